"""The Optimal plan sheet, and a report with all that the optimiser adds to it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from goalspy.analysis.planning.budgets import SPENT
from goalspy.analysis.planning.choices import DALYS
from goalspy.analysis.planning.solution import CHEAPEST, OPTIMAL, PATIENTS, Found, Solution
from goalspy.inputs.sheets import budget
from goalspy.inputs.text import spans
from goalspy.report.assemble import OPTIMAL_PAGE, PRIORITIES_PAGE, YEARS_PAGE, Report
from goalspy.report.charts import Bars, Charts, Series
from goalspy.report.economics import SUPPORT
from goalspy.report.formats import FINE_CHANGE, WHOLE, Scale, change, in_words, money_scale
from goalspy.report.frontier_page import MOVED, OUTCOMES, frontier_page
from goalspy.report.layout import Block, Page, Text
from goalspy.report.listings import Heading, Line, Listing
from goalspy.report.plan_regions import between_regions
from goalspy.report.plan_tables import every_plan, named_plans, plan_tables
from goalspy.report.priorities_page import priorities_page, verdict
from goalspy.report.record import whole
from goalspy.report.years_page import years_page

_MOST_BARS, _MOST_WARNINGS = 7, 3


def add_plans(report: Report, solution: Solution) -> Report:
    caption = f"Adults, {solution.years[0]}-{solution.years[-1]}, not discounted"
    if solution.all_ages:
        caption = f"All ages, {solution.years[0]}-{solution.years[-1]}, with DALYs discounted and for life"
    caption += ". Money is for an average year"
    losses, funders = _losses(solution), whole(report.tables["funders"])
    cautions = [*solution.alerts, *_unspent(solution), *_beyond_funds(solution, funders)]
    pages = [_plan_page(solution, caption, report, losses, cautions)]
    pages += [years_page(solution, funders), priorities_page(solution, caption)]
    pages += [frontier_page(solution, caption)] if solution.frontier else []
    headings = [Heading("Plan"), *(Heading(label, ",.0f") for label in (f"{solution.currency} a year", *OUTCOMES))]
    lines = [Line([name, *plan.figures]) for name, plan in every_plan(solution).items() if plan.exists]
    return replace(
        report,
        tables={**report.tables, **plan_tables(solution)},
        pages=[*pages, *report.pages],
        headline=(caption, Listing(headings, lines)),
        alerts=[*losses, *report.alerts, *cautions],
    )


def _losses(solution: Solution) -> list[str]:
    """Who loses treatment, and when."""
    texts = []
    for name, plan in solution.written.items():
        parts = []
        for who, lost, usual in zip(PATIENTS, plan.off_art, solution.current.on_art, strict=True):
            if years := [year for year, count in zip(solution.years, lost, strict=True) if count]:
                worst = int(lost.argmax())
                share = f"{lost[worst] / usual[worst]:.0%}" if lost[worst] > 0.01 * usual[worst] else "under 1%"
                text = (
                    f"In {solution.years[worst]}, {in_words(lost[worst])} fewer {who} are on ART than in the Baseline"
                )
                parts.append(f"{text} ({share} of them)." + f" There are fewer in {spans(years)}." * (len(years) > 1))
        if parts:
            spared = " No fewer children are treated." * solution.all_ages
            if plan.off_art[1].any():
                spared = " To spare children, set Child ART to Fixed on Costs; Optimal plan then says what that costs."
            start = f"People lose treatment under “{solution.names[name]}”."
            texts.append(f"{start} {' '.join(parts)}{spared}")
    return texts


def _unspent(solution: Solution) -> list[str]:
    best = solution.written[OPTIMAL]
    years = [
        year for year, flag in zip(solution.years, best.unspent > SPENT * solution.purse.spendable, strict=True) if flag
    ]
    if not years:
        return []
    amount = f"{in_words(best.unspent.sum())} {solution.currency} unspent, in {spans(years)}"
    if not solution.is_yearly:
        amount = f"{best.unspent.mean() / best.budget:.0%} of the budget unspent"
    reasons = "at a limit" + ", outside its earmark" * solution.purse.is_earmarked
    text = (
        f"The best plan leaves {amount}. Whatever else it could buy is {reasons}, or averts next to nothing: "
        f"{solution.brief.aim} averted would cost over {in_words(solution.reserve)} {solution.currency} each."
    )
    could_wait = solution.purse.timing == "yearly" and years != list(solution.years[solution.years.index(years[0]) :])
    return [text + f" If the money can wait, set {budget.CARRY_OVER.label} to yes." * could_wait]


def _beyond_funds(solution: Solution, funders: pd.DataFrame) -> list[str]:
    rows = funders[(funders["scenario"] == solution.names[OPTIMAL]) & (funders["funder"] == budget.UNFUNDED)]
    if solution.is_yearly or rows.empty:
        return []
    return [
        f"The best plan costs more than the Funds can pay in {spans(sorted(set(rows['year'])))}. To plan within them, "
        f"clear both Budget settings and set {budget.WITHIN_FUNDS.label} to yes, or give the budget as “funds”."
    ]


def _plan_page(
    solution: Solution, caption: str, report: Report, losses: Sequence[str], cautions: Sequence[str]
) -> Page:
    plans, current = named_plans(solution), solution.current
    labels = [*(line.label for line in solution.lines), SUPPORT]
    scale = money_scale(max(plan.figures[0] for plan in plans.values()), solution.currency)
    blocks: list[Block] = [*(Text(loss, "warning") for loss in losses), Text(_lead(solution), "lead")]
    blocks += [Text(alert, "warning") for alert in report.alerts]
    blocks += [Text(caution, "caution") for caution in cautions]
    headings = [Heading("Plan"), Heading(scale.name, scale.number_format, "Cost a year")]
    headings += [Heading(name, WHOLE, "In all") for name in OUTCOMES]
    headings += [Heading(name, FINE_CHANGE, "Change") for name in OUTCOMES]
    lines = [
        Line([name, *plan.figures, *(map(change, plan.figures[1:], current.figures[1:]) if i else [None] * 3)], i)
        for i, (name, plan) in enumerate(plans.items())
    ]
    blocks += [Listing(headings, lines), Text(f"{verdict(solution)} The {PRIORITIES_PAGE} sheet has the details.")]
    # This sheet opens first, and a plan is only as good as its inputs.
    doubts = sorted(report.input_warnings, key=lambda warning: "cost" not in warning.casefold())
    blocks += [Text(warning, "caution") for warning in doubts[:_MOST_WARNINGS]]
    if len(doubts) > _MOST_WARNINGS:
        blocks.append(Text(f"The Run sheet lists all {len(doubts)} warnings about the inputs.", "caution"))
    blocks += [*between_regions(solution, scale), *_protections(solution)]
    blocks += _spending(solution, plans, labels, scale)
    blocks.append(Text(_rules(solution)))
    one_page = len(solution.regions) == 1
    return Page(OPTIMAL_PAGE, "The best use of the budget", f"{caption}.", (46, *[14] * 7), blocks, one_page)


def _lead(solution: Solution) -> str:
    brief, current = solution.brief, solution.current
    lost = "DALYs (healthy years lost)" if brief.aim == "DALYs" else brief.aim

    def effect(plan: Found) -> str:
        own = change(*(float(each.figures[1:] @ brief.weights) for each in (plan, current))) or 0.0
        text = f"{abs(own):.1%} {'more' if own > 0 else 'fewer'} {lost} than the current plan"
        return text + ("" if np.isnan(plan.chance) else f", and has fewer in {plan.chance:.0%} of the ensemble's draws")

    best = solution.written[OPTIMAL]
    money = f"{in_words(best.figures[0])} {solution.currency} a year"
    text = f"Within each year's Funds, at an average of {money}," if solution.is_yearly else f"For {money},"
    text += f" the best plan gives {effect(best)}."
    saved = float(best.proportional[: DALYS + 1] @ brief.weights)
    if best.is_a_cut(current) and saved > 0:
        text += f" It has {in_words(saved)} fewer than if every programme were cut in proportion."
    if cheapest := solution.written.get(CHEAPEST):
        text += f" The cheapest way to the target costs {in_words(cheapest.figures[0])}: it gives {effect(cheapest)}."
    return text


def _protections(solution: Solution) -> list[Block]:
    if not solution.protections:
        return []
    headings = [Heading("Protection"), *(Heading(name, WHOLE, "It adds") for name in OUTCOMES)]
    lines = [Line([each.name, *each.outcomes[: len(OUTCOMES)]]) for each in solution.protections]
    text = "Each row compares the plan with the best one for the same money without that protection."
    return [Text("What your protections cost in health", "heading"), Listing(headings, lines), Text(text)]


def _spending(solution: Solution, plans: Mapping[str, Found], labels: Sequence[str], scale: Scale) -> list[Block]:
    spending = np.stack([plan.by_line for plan in plans.values()])
    ranked = [
        i for i in np.argsort(-spending.max(axis=0)).tolist() if spending[:, i].max() > 0 and labels[i] != SUPPORT
    ]
    # One programme, usually ART, would flatten all the other bars.
    large = [i for i in ranked if spending[:, i].max() > spending[:, ranked[0]].max() / 5]
    charts = [
        Bars(
            title,
            scale.name,
            scale.axis_format,
            [labels[i] for i in shown],
            [Series(name, spending[p, shown].tolist(), p) for p, name in enumerate(plans)],
            limits=(0, None),
            side_by_side=True,
        )
        for title, shown in (("Spending a year", large), ("The smaller programmes", ranked[len(large) :][:_MOST_BARS]))
        if shown
    ]
    blocks: list[Block] = [Text("Where the money goes", "heading")]
    best, current = (np.nansum(plan.spending, axis=0) for plan in (solution.written[OPTIMAL], solution.current))
    idle = {i: np.array(solution.years)[best[i] < MOVED * current[i]].tolist() for i in ranked}
    stopped = [
        labels[i] + f" ({spans(years)})" * (len(years) < len(solution.years)) for i, years in idle.items() if years
    ]
    if stopped:
        text = f"The plan stops paying for: {'; '.join(stopped)}. The model counts only their effect on HIV"
        text += " in these years" * (not solution.all_ages)
        blocks.append(Text(f"{text}. To keep one for other reasons, give it a Floor on Costs.", "caution"))
    blocks.append(Charts(charts, across=max(len(charts), 1)))
    headings = [Heading("Programme"), *(Heading(name, scale.finer_format, scale.name) for name in plans)]
    headings += [Heading(name, "0.0%", f"Coverage in {solution.years[-1]}") for name in plans]
    for r, region in enumerate(solution.regions):
        money = np.stack([plan.spending[r].mean(axis=-1) for plan in plans.values()], axis=1)
        coverage = np.stack([plan.coverage[r, :, -1] for plan in plans.values()], axis=1)
        lines = [
            Line([label, *("not costed" if np.isnan(each) else each for each in money[i]), *coverage[i]])
            for i, label in enumerate(labels)
            if np.nan_to_num([money[i], coverage[i]]).any()
        ]
        blocks += [Text(region, "heading")] * (len(solution.regions) > 1)
        blocks.append(Listing(headings, [*lines, Line(["Total", *np.nansum(money, axis=0), *[None] * len(plans)])]))
    return blocks


def _rules(solution: Solution) -> str:
    names = " and ".join(f"“{name}”" for name in solution.names.values())
    art = "ART is cut only if the money cannot keep it" if solution.brief.keep_on_art else "ART may be cut"
    later = f"Health after {solution.years[-1]} is not counted, which is hardest on prevention"
    if solution.all_ages:
        later = f"Infections after {solution.years[-1]} are not counted"
    timing = {
        "average": f"The budget holds for the average year; {YEARS_PAGE} has each year",
        "yearly": "Each year keeps within its own Funds",
        "carried": "Each year keeps within its Funds and what earlier years left",
    }
    return (
        f"The current plan is the Baseline. {art}, and floors, ceilings and growth limits hold. "
        f"{timing[solution.purse.timing]}. {later}. The result is only as good as the unit costs. Scenarios and "
        f"Coverage have the rows for {names}. ART's ceiling and growth limit bind the coverage written there, and "
        "testing and retention can add to it."
    )
