"""The plans that Optimise reports: for the budget, for a target, and for budgets from half to double."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.ensemble import ensemble_size
from goalspy.analysis.job import Job
from goalspy.analysis.optimisation import BURDEN, COST, FIGURES, Allocation, Choice, Search
from goalspy.analysis.sampling import stream
from goalspy.analysis.threads import end_if_stopped, is_assistant, side_by_side
from goalspy.inputs.problems import InputError, Message, Place
from goalspy.inputs.sheets import budget as money
from goalspy.inputs.sheets.settings import Settings

CURRENT, OPTIMAL, CHEAPEST = "Current", "Optimal", "Cheapest"
#: The frontier's budgets, as shares of the one given.
SHARES = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0)
RATIONED, IMPOSSIBLE = "takes people off ART", "below the least cost"


@dataclass(frozen=True)
class Found:
    #: Money for an average year. NaN for a plan that had none to keep to.
    budget: float
    #: For each region. Empty, like what follows, where there is no plan.
    shifts: Sequence[Array]
    #: The cost in an average year and each of the outcomes.
    figures: Array
    #: Adults' infections and deaths, and the DALYs of the plans' own years.
    narrower: Array
    #: For each region, as (spending or coverage, line).
    lines: Sequence[Array]
    note: str = ""
    #: The share of an ensemble in which it does better than the Baseline.
    chance: float = np.nan


@dataclass(frozen=True)
class Solution:
    brief: money.Brief
    currency: str
    regions: Sequence[str]
    years: Sequence[int]
    #: Each line's programme, population and name on sheets.
    lines: Sequence[tuple[str, str, str]]
    current: Found
    #: The plans that become scenarios, and the names that those were given.
    written: Mapping[str, Found]
    #: By share of the budget.
    frontier: Mapping[float, Found]
    #: The cheapest plan within the limits.
    least: Found
    alerts: Sequence[str]
    #: Whether the outcomes include children's, and DALYs are for life.
    all_ages: bool
    names: Mapping[str, str] = field(default_factory=dict)

    def describe(self, name: str) -> str:
        if name == CHEAPEST:
            return f"The cheapest way to {100 * (self.brief.reduction or 0):.4g}% fewer {self.brief.aim}"
        return f"The fewest {self.brief.aim} for {self.written[name].budget:,.0f} {self.currency} a year"


def solve(
    regions: Mapping[str, Allocation], job: Job, settings: Settings, progress: Callable[[str, float], None]
) -> Solution:
    brief, first, has_ensemble = money.read_brief(settings), next(iter(regions.values())), ensemble_size(job)[0]
    if not any((region.high > region.low).any() for region in regions.values()):
        text = "there is nothing to choose. Give a programme a unit cost, room to move, and no under Fixed."
        raise InputError(Message(Place("Costs"), text))
    stage = "Searching for the best plan", 0.0

    def tell(task: str, done: float) -> None:
        nonlocal stage
        stage = task, done

    def tick() -> None:
        end_if_stopped()
        if not is_assistant():
            progress(*stage)

    random = stream(job.options.seed, "plans")
    search = Search(list(regions.values()), brief.weights, brief.keep_on_art, random, tick)
    currency, current = settings.text(money.CURRENCY), search.judge(None)
    budget = brief.amount or brief.relative * float(current.figures[COST])
    best = search.least(BURDEN, budget)
    if not best:
        raise _too_little(search, brief, budget, settings)
    choices = _frontier(search, budget, best, tell) if brief.frontier else {1.0: best}

    def found(choice: Choice | None, budget: float, with_chance: bool = False) -> Found:
        figures, narrower = np.split(choice.outcomes if choice else np.full(FIGURES, np.nan), [1 + len(money.OUTCOMES)])
        if not choice:
            return Found(budget, [], figures, narrower, [], IMPOSSIBLE)
        chance = search.chance_of_less(choice.shifts) if with_chance and has_ensemble else np.nan
        note = RATIONED * bool((choice.shifts < search.low - 1e-9).any())
        return Found(budget, search.by_region(choice.shifts), figures, narrower, choice.lines, note, chance)

    written, alerts = {OPTIMAL: found(choices[1.0], budget, True)}, []
    if brief.reduction:
        tell("Searching for the cheapest plan", 1)
        cheapest = search.least(COST, (1 - brief.reduction) * float(current.figures[BURDEN]))
        if not cheapest:
            raise _too_far(search, current, brief, settings)
        written[CHEAPEST] = found(cheapest, np.nan, True)
    if (spent := written[OPTIMAL].figures[COST]) < 0.99 * budget:
        alerts.append(
            f"The best plan spends only {spent / budget:.0%} of the budget. Whatever else would help is fixed, or "
            "at its ceiling or growth limit."
        )
    frontier = {share: found(choice, share * budget) for share, choice in choices.items()} if brief.frontier else {}
    least = found(search.extreme(COST), np.nan)
    return Solution(
        brief,
        currency,
        list(regions),
        first.years,
        first.names,
        found(current, np.nan),
        written,
        frontier,
        least,
        alerts,
        first.all_ages,
    )


def _frontier(
    search: Search, budget: float, best: Choice, tell: Callable[[str, float], None]
) -> dict[float, Choice | None]:
    """Outwards from the budget given, each from its neighbour. What less money buys is open to more money too."""
    choices: dict[float, Choice | None] = {1.0: best}
    middle = SHARES.index(1.0)

    def walk(side: Sequence[float]) -> None:
        near = best
        for share in side:
            tell("Drawing the frontier", len(choices) / len(SHARES))
            choices[share] = search.least(BURDEN, share * budget, [near])
            near = choices[share] or near

    side_by_side(walk, [SHARES[middle - 1 :: -1], SHARES[middle + 1 :]])
    poorer: Choice | None = None
    for share in SHARES:
        if not (own := choices[share]):
            choices[share] = search.rationed(share * budget)
            continue
        if poorer and poorer.figures[BURDEN] < own.figures[BURDEN]:
            own = choices[share] = search.least(BURDEN, share * budget, [poorer])
        poorer = own
    return {share: choices[share] for share in SHARES}


def _too_little(search: Search, brief: money.Brief, budget: float, settings: Settings) -> InputError:
    least, currency = np.ceil(search.extreme(COST).figures[COST]), settings.text(money.CURRENCY)
    limits, remedy = "floors and fixed programmes", "lower a Floor or free a Fixed programme on Costs"
    if brief.keep_on_art:
        limits, remedy = (
            f"keeping everyone on ART as in the Baseline, {limits}",
            f"{remedy}, or set {money.KEEP_ON_ART.label} to no",
        )
    text = (
        f"{budget:,.0f} {currency} a year is too little: {limits} cost at least {least:,.0f} a year "
        f"({least / search.judge(None).figures[COST]:.1%} of the Baseline's spending). Raise the budget, {remedy}."
    )
    return InputError(Message(settings.place(money.BUDGET if brief.amount else money.RELATIVE_BUDGET), text))


def _too_far(search: Search, current: Choice, brief: money.Brief, settings: Settings) -> InputError:
    cost, burden = search.extreme(BURDEN).figures
    text = (
        f"no plan gets this far. Within the limits on Costs, the most is {1 - burden / current.figures[BURDEN]:.1%} "
        f"fewer {brief.aim}, for {cost:,.0f} {settings.text(money.CURRENCY)} a year. Lower the target, or clear it."
    )
    return InputError(Message(settings.place(money.REDUCTION), text))
