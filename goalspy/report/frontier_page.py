"""The Frontier sheet: the best plans for budgets from half to double."""

from collections.abc import Mapping, Sequence

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.planning.choices import DALYS
from goalspy.analysis.planning.solution import IMPOSSIBLE, RATIONED, Found, Solution
from goalspy.report.assemble import FRONTIER_PAGE
from goalspy.report.charts import Chart, Charts, Series, Ticks
from goalspy.report.formats import FINE_CHANGE, WHOLE, Scale, in_words, money_scale, scale_for
from goalspy.report.layout import Block, Page, Text
from goalspy.report.listings import Item, Line, Listing
from goalspy.report.plan_wording import (
    MOVED,
    OUTCOMES,
    burden,
    least_money,
    listed,
    money,
    programmes,
    say,
    shown_change,
    spending_format,
)

#: Less of a budget than this is not worth naming.
_SLIGHT = 1e-4
_MOST_NAMED = 4
#: Deeper cuts than to this share have their own charts, since they would flatten all that more money buys.
_SHALLOW = 0.95
_NOTES = {
    RATIONED: "With {shares} of the budget, the best plan treats fewer people than the Baseline. The table below says "
    "how many.",
    IMPOSSIBLE: "With {shares} of the budget, the floors and fixed programmes cannot be paid for.",
}
#: For each of `OUTCOMES`, and each of `PATIENTS`.
_CHANGES = (
    "New infections, against the current plan",
    "AIDS deaths, against the current plan",
    "DALYs, against the current plan",
)
_OFF_ART = ("Fewer adults on ART, in the worst year", "Fewer children on ART, in the worst year")


def frontier_page(solution: Solution, caption: str) -> Page:
    points = solution.frontier
    scale = money_scale(max(plan.budget for plan in points.values()), solution.currency)
    possible = {share: plan for share, plan in points.items() if plan.exists}
    blocks: list[Block] = [Text(_lead(solution, possible), "lead")]
    for note, sentence in _NOTES.items():
        if shares := [f"{share:.0%}" for share, plan in points.items() if plan.note == note]:
            blocks.append(Text(say(sentence, shares=", ".join(shares)), "caution"))
    blocks += _charts(solution, "With about the same money, or more", [s for s in possible if s >= _SHALLOW])
    if min(possible) < _SHALLOW:
        blocks += _charts(solution, "With a deep cut", [s for s in possible if s <= 1])
    blocks += [Text("What each budget achieves, and how it is split", "heading"), _totals(solution, possible, scale)]
    blocks += _split(solution, possible, scale)
    title = say("Less money, more money: the fewest {aim}", aim=solution.brief.aim)
    return Page(FRONTIER_PAGE, title, f"{caption}.", (54, *[11] * len(points)), blocks)


def _lead(solution: Solution, possible: Mapping[float, Found]) -> str:
    """What the first cut costs and what gives way, and what the first extra money buys."""
    shares, labels, whole = list(solution.frontier), programmes(solution)[:-1], possible[1.0].by_line
    below, above = (shares[shares.index(1.0) + step] for step in (-1, 1))

    def named(amounts: Array, chosen: np.ndarray) -> str:
        chosen = chosen & (amounts > _SLIGHT * np.nansum(whole))
        return listed([labels[i] for i in np.argsort(-amounts[:-1]).tolist() if chosen[i]][:_MOST_NAMED])

    paragraphs = []
    if below in possible:
        less, sentences = possible[below].by_line, [_step(solution, below)]
        if lowered := named(whole - less, less < (1 - MOVED) * whole):
            sentences.append(say("The cut falls most on: {programmes}.", programmes=lowered))
            if spared := named(less, (less > 0) & (less >= (1 - MOVED) * whole)):
                sentences.append(say("It spares, by choice or for a limit: {programmes}.", programmes=spared))
        paragraphs.append(" ".join(sentences))
    more = possible.get(above, possible[1.0]).by_line
    if added := named(more - whole, more > (1 + MOVED) * whole):
        paragraphs.append(" ".join([_step(solution, above), say("It adds most to: {programmes}.", programmes=added)]))
    else:
        paragraphs.append("More money buys nothing more.")
    return "\n".join(paragraphs)


def _step(solution: Solution, share: float) -> str:
    plan, whole = solution.frontier[share], solution.frontier[1.0]
    added = burden(solution, plan) - burden(solution, whole)
    if abs(added) < 1:
        sentence = "With {share:.0%} of the budget, or {budget} a year, the best plan has as many {aim} as with 100%."
    elif added > 0:
        sentence = (
            "With {share:.0%} of the budget, or {budget} a year, the best plan has {count} more {aim} than with 100%."
        )
    else:
        sentence = (
            "With {share:.0%} of the budget, or {budget} a year, the best plan has {count} fewer {aim} than with 100%."
        )
    count, budget = in_words(abs(added)), money(solution, plan.budget)
    return say(sentence, share=share, budget=budget, count=count, aim=solution.brief.aim)


def _change(solution: Solution, share: float, outcome: int) -> float | None:
    return shown_change(solution.frontier[share].figures[1 + outcome], solution.current.figures[1 + outcome])


def _charts(solution: Solution, heading: str, shares: Sequence[float]) -> list[Block]:
    """Each outcome has its own axis, since infections can move many times as far as deaths."""
    budgets, charts = [round(100 * share) for share in shares], []
    for outcome, name in enumerate(OUTCOMES):
        # In points, since an axis in steps of 0.1 can miss zero by a hair and read "-0%".
        changes = [100 * (_change(solution, share, outcome) or 0.0) for share in shares]
        given = [own if share == 1 else None for share, own in zip(shares, changes, strict=True)]
        charts.append(
            Chart(
                name,
                "Change from the current plan",
                '+#,##0"%";-#,##0"%";0"%"',
                budgets,
                [Series("The best plan for each budget", changes, 1), Series("Your budget", given, 2)],
                along="Share of your budget",
                along_format='0"%"',
                along_ticks=Ticks.around(budgets, 6),
                ticks=Ticks.around(changes, 6),
            )
        )
    return [Text(heading, "heading"), Charts(charts, across=len(charts), height=14)]


def _across(solution: Solution, heading: str, rows: Sequence[tuple[str, Mapping[float, Item], str]]) -> Listing:
    """Each row has its label, its figures by share of the budget, and its number format."""
    shares = solution.frontier
    lines = [Line([label, *map(figures.get, shares)], number_format=digits) for label, figures, digits in rows]
    return Listing.across(heading, [f"{share:.0%}" for share in shares], lines)


def _totals(solution: Solution, possible: Mapping[float, Found], scale: Scale) -> Listing:
    budgets = {share: plan.budget for share, plan in solution.frontier.items()}
    spent = {share: plan.figures[0] for share, plan in possible.items()}
    rows: list[tuple[str, Mapping[float, Item], str]] = [
        (say("Budget, {unit}", unit=scale.name), budgets, scale.number_format),
        (say("Spent, {unit}", unit=scale.name), spent, scale.number_format),
        *((label, {s: _change(solution, s, i) for s in possible}, FINE_CHANGE) for i, label in enumerate(_CHANGES)),
    ]
    if saved := {s: plan.proportional[DALYS] for s, plan in possible.items() if plan.is_a_cut(solution.current)}:
        unit = scale_for(max(saved.values()))
        label = (
            "DALYs saved over a cut in proportion, {unit}" if unit.size > 1 else "DALYs saved over a cut in proportion"
        )
        rows.append((say(label, unit=unit.name), saved, unit.number_format))
    for i, label in enumerate(_OFF_ART):
        if any((lost := {share: plan.off_art[i].max() for share, plan in possible.items()}).values()):
            rows.append((label, lost, f'{WHOLE};-{WHOLE};"-"'))
    return _across(solution, "Share of each year's Funds" if solution.is_yearly else "Share of the budget", rows)


def _split(solution: Solution, possible: Mapping[float, Found], scale: Scale) -> list[Block]:
    """Programmes in the order in which growing budgets first pay for them, and then by size."""
    labels, digits = programmes(solution), spending_format(scale, least_money(solution))
    spending = np.stack([plan.by_line for plan in possible.values()], axis=1)
    is_paid = spending > least_money(solution)
    order = sorted(range(len(labels) - 1), key=lambda i: (is_paid[i].argmax(), -np.nansum(spending[i])))
    rows = [
        (labels[i], dict(zip(possible, spending[i], strict=True)), digits) for i in (*order, -1) if is_paid[i].any()
    ]
    blocks: list[Block] = [_across(solution, say("The split, {unit} a year", unit=scale.name), rows)]
    if never := listed(labels[i] for i in order if not is_paid[i].any() and not np.isnan(spending[i]).all()):
        blocks.append(Text(say("No budget pays for: {programmes}.", programmes=never)))
    return blocks
