"""The optimiser's result tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from goalspy.analysis.planning.choices import DALYS
from goalspy.analysis.planning.solution import CURRENT, Found, Solution
from goalspy.report.economics import SUPPORT

#: These have adults' infections and deaths, and the DALYs of the plans' years.
_PLANS = ["plan", "budget", "cost", "new_infections", "aids_deaths", "dalys", "chance_of_less", "note"]
#: With ages these follow.
_ALL_AGES = ["all_ages_new_infections", "all_ages_aids_deaths", "lifetime_dalys"]
_SAVED = "dalys_saved_over_proportional"
_LINE = ["region", "programme", "population"]
COLUMNS = {
    "allocation": ["plan", *_LINE, "spending", "coverage"],
    "plan_years": ["plan", "year", "budget", "cost", "unspent", "adults_off_art", "children_off_art"],
    "priorities": [*_LINE, "step", "cost", "dalys_averted", "cost_per_daly", "lifetime_cost_per_daly"],
    "protections": ["protection", "new_infections", "aids_deaths", "dalys"],
    "moves": [*_LINE, "change", "holds", "hangs_on", "assumption"],
}


def named_plans(solution: Solution) -> dict[str, Found]:
    """The current plan, and those that became scenarios."""
    return {CURRENT: solution.current, **{solution.names[name]: plan for name, plan in solution.written.items()}}


def every_plan(solution: Solution) -> dict[str, Found]:
    return named_plans(solution) | {f"Frontier {share:.0%}": plan for share, plan in solution.frontier.items()}


def plan_tables(solution: Solution) -> dict[str, pd.DataFrame]:
    every, names = every_plan(solution), [*(line[:2] for line in solution.lines), (SUPPORT, "")]
    plans = {name: plan for name, plan in every.items() if plan.exists}

    def line(region: int, number: int) -> tuple[str, ...]:
        return solution.regions[region], *names[number]

    rows: Mapping[str, list[tuple[object, ...]]] = {
        "allocation": [
            (name, *line(r, i), plan.spending[r, i].mean(), plan.coverage[r, i, -1])
            for name, plan in plans.items()
            for r, i in np.ndindex(len(solution.regions), len(names))
        ],
        "plan_years": [
            (name, *figures)
            for name, plan in plans.items()
            for figures in zip(solution.years, plan.available, plan.yearly, plan.unspent, *plan.off_art, strict=True)
        ],
        "priorities": [
            (*line(step.region, step.line), "add" if step.adds else "protect", *step[4:])
            for step in solution.priorities
        ],
        "protections": [(each.name, *each.outcomes[: DALYS + 1]) for each in solution.protections],
        "moves": [
            (
                *line(m.region, m.line),
                m.change,
                m.holds,
                *((m.hangs_on.name, m.hangs_on.assumed) if m.hangs_on else ("", False)),
            )
            for m in solution.robustness.moves
        ],
    }
    totals = [
        (name, p.budget, p.figures[0], *p.narrower, p.chance, p.note, *p.figures[1:], p.proportional[DALYS])
        for name, p in every.items()
    ]
    table = pd.DataFrame(totals, columns=[*_PLANS, *_ALL_AGES, _SAVED])[
        [*_PLANS, *_ALL_AGES * solution.all_ages, _SAVED]
    ]
    return {"plans": table, **{name: pd.DataFrame(rows[name], columns=columns) for name, columns in COLUMNS.items()}}
