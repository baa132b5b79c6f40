"""The optimiser's tables, and the Optimal plan and Frontier sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from goalspy.analysis.arrays import Array
from goalspy.analysis.frontier import CHEAPEST, CURRENT, IMPOSSIBLE, OPTIMAL, RATIONED, Found, Solution
from goalspy.report.assemble import PLAN_PAGES, Report
from goalspy.report.charts import Bars, Chart, Charts, Series
from goalspy.report.economics import SUPPORT
from goalspy.report.formats import CHANGE, FINE_CHANGE, WHOLE, Scale, in_words, money_scale
from goalspy.report.layout import Block, Page, Text
from goalspy.report.listings import Heading, Item, Line, Listing

PLAN_COLUMNS = ["plan", "budget", "cost", "new_infections", "aids_deaths", "dalys", "chance_of_less", "note"]
#: With ages these follow. The first three are still adults' infections and deaths, and DALYs in the plans' years.
_ALL_AGES = ["all_ages_new_infections", "all_ages_aids_deaths", "lifetime_dalys"]
ALLOCATION_COLUMNS = ["plan", "region", "programme", "population", "spending", "coverage"]
_OUTCOMES = ("New infections", "AIDS deaths", "DALYs")
#: A programme's spending has changed if it moves by this share of itself.
_MOVED = 0.02
#: Less of a budget than this is not worth naming.
_SLIGHT = 1e-4
_MOST_BARS, _MOST_NAMED, _MOST_WARNINGS = 7, 4, 3


def add_plans(report: Report, solution: Solution) -> Report:
    plans = {CURRENT: solution.current, **{solution.names[name]: plan for name, plan in solution.written.items()}}
    every = plans | {f"Frontier {share:.0%}": plan for share, plan in solution.frontier.items()}
    names = [*(line[:2] for line in solution.lines), (SUPPORT, "")]
    totals = [
        (name, plan.budget, plan.figures[0], *plan.narrower, plan.chance, plan.note, *plan.figures[1:])
        for name, plan in every.items()
    ]
    parts = [
        (name, region, *line, *figures)
        for name, plan in every.items()
        for region, lines in zip(solution.regions, plan.lines, strict=False)
        for line, figures in zip(names, lines.T, strict=True)
    ]
    tables = {
        "plans": pd.DataFrame(totals, columns=PLAN_COLUMNS + _ALL_AGES)[PLAN_COLUMNS + _ALL_AGES * solution.all_ages],
        "allocation": pd.DataFrame(parts, columns=ALLOCATION_COLUMNS),
    }
    caption = f"Adults, {solution.years[0]}-{solution.years[-1]}, not discounted"
    if solution.all_ages:
        caption = f"All ages, {solution.years[0]}-{solution.years[-1]}, with DALYs discounted and for life"
    caption += ". Money is for an average year"
    funds = report.tables["funding"]["available"].mean()
    if (cost := solution.written[OPTIMAL].figures[0]) > funds:
        text = f"The best plan costs {in_words(cost)} a year, but Funds average {in_words(funds)}."
        solution = replace(solution, alerts=[*solution.alerts, f"{text} To plan within them, give a Budget."])
    pages = [_plan_page(solution, plans, caption, report)]
    pages += [_frontier_page(solution, caption)] if solution.frontier else []
    headings = [Heading("Plan"), *(Heading(label, ",.0f") for label in (f"{solution.currency} a year", *_OUTCOMES))]
    headline = caption, Listing(headings, [Line([name, *plan.figures]) for name, plan in every.items() if plan.lines])
    return replace(report, tables={**report.tables, **tables}, pages=[*pages, *report.pages], headline=headline)


def _spending(plan: Found) -> Array:
    """By line and then support, over all regions. NaN where no cost is known."""
    by_region = np.array(plan.lines)[:, 0]
    return np.where(np.isnan(by_region).all(axis=0), np.nan, np.nansum(by_region, axis=0))


def _change(after: float, before: float) -> float | None:
    return after / before - 1 if before else None


def _plan_page(solution: Solution, plans: Mapping[str, Found], caption: str, report: Report) -> Page:
    labels, current = [*(line[2] for line in solution.lines), SUPPORT], solution.current
    scale = money_scale(max(plan.figures[0] for plan in plans.values()), solution.currency)
    blocks: list[Block] = [*(Text(alert, "warning") for alert in report.alerts if alert not in solution.alerts)]
    # This sheet opens first, and a plan is only as good as its inputs.
    doubts = sorted(report.input_warnings, key=lambda warning: "cost" not in warning.casefold())
    blocks += [Text(warning, "caution") for warning in doubts[:_MOST_WARNINGS]]
    if len(doubts) > _MOST_WARNINGS:
        blocks.append(Text(f"The Run sheet lists all {len(doubts)} warnings about the inputs.", "caution"))
    blocks += [*(Text(alert, "caution") for alert in solution.alerts), Text(_lead(solution), "lead")]
    headings = [Heading("Plan"), Heading(scale.name, scale.number_format, "Cost a year")]
    headings += [Heading(name, WHOLE, "In all") for name in _OUTCOMES]
    headings += [Heading(name, FINE_CHANGE, "Change") for name in _OUTCOMES]
    lines = [
        Line([name, *plan.figures, *(map(_change, plan.figures[1:], current.figures[1:]) if i else [None] * 3)], i)
        for i, (name, plan) in enumerate(plans.items())
    ]
    blocks.append(Listing(headings, lines))

    spending = np.stack([_spending(plan) for plan in plans.values()])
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
    if stopped := [labels[i] for i in ranked if spending[1, i] < _MOVED * spending[0, i]]:
        text = f"The plan stops paying for: {'; '.join(stopped)}. The model counts only their effect on HIV"
        text += " in these years" * (not solution.all_ages)
        blocks.append(Text(f"{text}. To keep one for other reasons, give it a Floor on Costs.", "caution"))
    blocks += [Text("Where the money goes", "heading"), Charts(charts, across=max(len(charts), 1))]
    for r, region in enumerate(solution.regions):
        blocks += [Text(region, "heading")] * (len(solution.regions) > 1)
        blocks.append(_by_programme(solution, {name: plan.lines[r] for name, plan in plans.items()}, labels, scale))
    blocks.append(Text(_rules(solution)))
    one_page = len(solution.regions) == 1
    return Page(PLAN_PAGES[0], "The best use of the budget", f"{caption}.", (46, *[14] * 7), blocks, one_page)


def _by_programme(solution: Solution, plans: Mapping[str, Array], labels: Sequence[str], scale: Scale) -> Listing:
    headings = [Heading("Programme"), *(Heading(name, scale.finer_format, scale.name) for name in plans)]
    headings += [Heading(name, "0.0%", f"Coverage in {solution.years[-1]}") for name in plans]
    figures = np.stack(list(plans.values()), axis=1)
    lines = [
        Line([label, *("not costed" if np.isnan(each) else each for each in figures[0, :, i]), *figures[1, :, i]])
        for i, label in enumerate(labels)
        if np.nan_to_num(figures[0, :, i]).any()
        or np.nan_to_num(figures[1, :, i]).any()
        or not np.isnan(figures[0, 0, i])
    ]
    return Listing(headings, [*lines, Line(["Total", *np.nansum(figures[0], axis=1), *[None] * len(plans)])])


def _lead(solution: Solution) -> str:
    brief, current = solution.brief, solution.current

    def effect(plan: Found) -> str:
        change = _change(*(float(each.figures[1:] @ brief.weights) for each in (plan, current))) or 0.0
        text = f"{abs(change):.1%} {'more' if change > 0 else 'fewer'} {brief.aim} than the current plan"
        return text + ("" if np.isnan(plan.chance) else f", and has fewer in {plan.chance:.0%} of the ensemble's draws")

    best = solution.written[OPTIMAL]
    text = f"For {in_words(best.figures[0])} {solution.currency} a year, the best plan gives {effect(best)}."
    if cheapest := solution.written.get(CHEAPEST):
        text += f" The cheapest way to the target costs {in_words(cheapest.figures[0])}: it gives {effect(cheapest)}."
    return text


def _rules(solution: Solution) -> str:
    names = " and ".join(f"“{name}”" for name in solution.names.values())
    art = "ART is never set below the Baseline's" if solution.brief.keep_on_art else "ART may be cut"
    later = f"Health after {solution.years[-1]} is not counted, which is hardest on prevention"
    if solution.all_ages:
        art += ", nor are testing and retention" * solution.brief.keep_on_art
        later = f"Infections after {solution.years[-1]} are not counted"
    return (
        f"The current plan is the Baseline. {art}, and floors, ceilings and growth limits hold. The budget holds for "
        f"the average year; Resource needs has each year. {later}. The result is only as good as the unit costs. "
        f"Scenarios and Coverage have the rows for {names}. ART's limits bind the coverage written there, and other "
        "programmes can move what results."
    )


def _frontier_page(solution: Solution, caption: str) -> Page:
    points, current = solution.frontier, solution.current
    scale = money_scale(max(plan.budget for plan in points.values()), solution.currency)
    possible = {share: plan for share, plan in points.items() if plan.lines}
    spending = {share: _spending(plan) for share, plan in possible.items()}
    labels, budgets = [*(line[2] for line in solution.lines), SUPPORT], [f"{share:.0%}" for share in points]

    def row(label: str, figures: Mapping[float, Item], number_format: str) -> Line:
        return Line([label, *map(figures.get, points)], number_format=number_format)

    changes = [{s: _change(plan.figures[i], current.figures[i]) for s, plan in possible.items()} for i in (1, 2, 3)]
    series = [
        Series(name, list(change.values()), i + 1)
        for i, (name, change) in enumerate(zip(_OUTCOMES, changes, strict=True))
    ]
    chart = Chart("Change from the current plan", "Change", CHANGE, [100 * s for s in possible], series, "Budget, %")
    blocks: list[Block] = [Text(_order(solution, labels[:-1], spending), "lead")]
    meanings = {
        RATIONED: "cannot keep everyone on ART. Its column is the cheapest plan, with ART cut as little as possible",
        IMPOSSIBLE: "cannot pay for the floors and fixed programmes",
    }
    for note, meaning in meanings.items():
        if shares := [share for share, plan in points.items() if plan.note == note]:
            blocks.append(Text(f"A budget of {max(shares):.0%} or less {meaning}.", "caution"))
    totals = [
        row(f"Budget, {scale.name}", {share: plan.budget for share, plan in points.items()}, scale.number_format),
        row("Spent", {share: plan.figures[0] for share, plan in possible.items()}, scale.number_format),
        *(row(f"{name}, change", change, FINE_CHANGE) for name, change in zip(_OUTCOMES, changes, strict=True)),
    ]
    parts = [
        row(label, {share: own[i] for share, own in spending.items()}, scale.finer_format)
        for i, label in enumerate(labels)
        if any(own[i] > 0 for own in spending.values())
    ]
    blocks += [Charts([chart], across=1), Listing.across("Share of the budget", budgets, totals)]
    blocks += [Text("The split of each budget", "heading"), Listing.across(scale.name, budgets, parts)]
    title = f"Less money, more money: the fewest {solution.brief.aim}"
    return Page(PLAN_PAGES[1], title, f"{caption}.", (46, *[9] * len(points)), blocks)


def _order(solution: Solution, labels: Sequence[str], spending: Mapping[float, Array]) -> str:
    """What gives way first in a cut, and what the first extra money buys."""
    whole, shares = spending[1.0], list(solution.frontier)
    below, above = (shares[shares.index(1.0) + step] for step in (-1, 1))

    def named(amounts: Array, chosen: np.ndarray) -> str:
        chosen = chosen & (amounts > _SLIGHT * np.nansum(whole))
        return "; ".join(
            [labels[i] for i in np.argsort(-amounts).tolist() if i < len(labels) and chosen[i]][:_MOST_NAMED]
        )

    cut = solution.least if solution.frontier[below].note else solution.frontier[below]
    budget, least, less = solution.frontier[1.0].budget, solution.least.figures[0], _spending(cut)
    sentences = []
    if lowered := named(whole - less, less < (1 - _MOVED) * whole):
        sentences.append(f"From the best plan, a cut to {cut.figures[0] / budget:.0%} falls most on: {lowered}.")
        if spared := named(less, (less > 0) & (less >= (1 - _MOVED) * whole)):
            sentences.append(f"It spares, by choice or for a limit: {spared}.")
    kept = "Keeping the Baseline's ART, with floors" if solution.brief.keep_on_art else "Keeping to floors"
    amount = f"{in_words(least)} {solution.currency} a year"
    sentences.append(f"{kept} and fixed programmes, takes {amount}: {least / budget:.0%} of the budget.")
    added = named(spending[above] - whole, spending[above] > (1 + _MOVED) * whole)
    return " ".join(
        [*sentences, f"With {above:.0%}, add most to: {added}." if added else "More money buys nothing more."]
    )
