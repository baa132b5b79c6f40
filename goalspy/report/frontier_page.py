"""The Frontier sheet: the best plans for budgets from half to double."""

from collections.abc import Mapping, Sequence

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.planning.choices import DALYS
from goalspy.analysis.planning.solution import IMPOSSIBLE, PATIENTS, RATIONED, Solution
from goalspy.report.assemble import FRONTIER_PAGE
from goalspy.report.charts import Chart, Charts, Series
from goalspy.report.economics import SUPPORT
from goalspy.report.formats import CHANGE, FINE_CHANGE, WHOLE, change, money_scale
from goalspy.report.layout import Block, Page, Text
from goalspy.report.listings import Item, Line, Listing

OUTCOMES = ("New infections", "AIDS deaths", "DALYs")
#: A programme's spending has changed if it moves by this share of itself.
MOVED = 0.02
#: Less of a budget than this is not worth naming.
_SLIGHT = 1e-4
_MOST_NAMED = 4


def frontier_page(solution: Solution, caption: str) -> Page:
    points, current = solution.frontier, solution.current
    scale = money_scale(max(plan.budget for plan in points.values()), solution.currency)
    possible = {share: plan for share, plan in points.items() if plan.exists}
    spending = {share: plan.by_line for share, plan in possible.items()}
    labels, budgets = [*(line.label for line in solution.lines), SUPPORT], [f"{share:.0%}" for share in points]

    def row(label: str, figures: Mapping[float, Item], number_format: str) -> Line:
        return Line([label, *map(figures.get, points)], number_format=number_format)

    changes = [{s: change(plan.figures[i], current.figures[i]) for s, plan in possible.items()} for i in (1, 2, 3)]
    # A deep cut would flatten all that more money buys.
    charts = [
        Chart(
            title,
            "Change from the current plan",
            CHANGE,
            [100 * share for share in shares],
            [Series(name, [changes[i][share] for share in shares], i + 1) for i, name in enumerate(OUTCOMES)],
            "Budget, %",
        )
        for title, shares in (
            ("With less", [s for s in possible if s <= 1]),
            ("With more", [s for s in possible if s >= 1]),
        )
        if len(shares) > 1
    ]
    blocks: list[Block] = [Text(_order(list(points), labels[:-1], spending), "lead")]
    meanings = {
        RATIONED: "the best plan treats fewer people than the Baseline. The table says how many",
        IMPOSSIBLE: "the floors and fixed programmes cannot be paid for",
    }
    for note, meaning in meanings.items():
        if shares := [f"{share:.0%}" for share, plan in points.items() if plan.note == note]:
            blocks.append(Text(f"With {', '.join(shares)} of the budget, {meaning}.", "caution"))
    saved = {share: plan.proportional[DALYS] if plan.is_a_cut(current) else None for share, plan in possible.items()}
    totals = [
        row(f"Budget, {scale.name}", {share: plan.budget for share, plan in points.items()}, scale.number_format),
        row("Spent", {share: plan.figures[0] for share, plan in possible.items()}, scale.number_format),
        *(row(f"{name}, change", own, FINE_CHANGE) for name, own in zip(OUTCOMES, changes, strict=True)),
        row("DALYs saved over a cut in proportion", saved, WHOLE),
        *(
            row(f"Fewer {who} on ART, in the worst year", {s: p.off_art[i].max() for s, p in possible.items()}, WHOLE)
            for i, who in enumerate(PATIENTS)
            if any(plan.off_art[i].any() for plan in possible.values())
        ),
    ]
    parts = [
        row(label, {share: own[i] for share, own in spending.items()}, scale.finer_format)
        for i, label in enumerate(labels)
        if any(own[i] > 0 for own in spending.values())
    ]
    heading = "Share of each year's Funds" if solution.is_yearly else "Share of the budget"
    blocks += [Charts(charts), Listing.across(heading, budgets, totals)]
    blocks += [Text("The split of each budget", "heading"), Listing.across(scale.name, budgets, parts)]
    title = f"Less money, more money: the fewest {solution.brief.aim}"
    return Page(FRONTIER_PAGE, title, f"{caption}.", (46, *[11] * len(points)), blocks)


def _order(shares: Sequence[float], labels: Sequence[str], spending: Mapping[float, Array]) -> str:
    """What gives way first in a cut, and what the first extra money buys."""
    whole = spending[1.0]
    below, above = (shares[shares.index(1.0) + step] for step in (-1, 1))

    def named(amounts: Array, chosen: np.ndarray) -> str:
        chosen = chosen & (amounts > _SLIGHT * np.nansum(whole))
        return "; ".join(
            [labels[i] for i in np.argsort(-amounts).tolist() if i < len(labels) and chosen[i]][:_MOST_NAMED]
        )

    less, more, sentences = spending.get(below, whole), spending.get(above, whole), []
    if lowered := named(whole - less, less < (1 - MOVED) * whole):
        sentences.append(f"From the best plan, a cut to {below:.0%} falls most on: {lowered}.")
        if spared := named(less, (less > 0) & (less >= (1 - MOVED) * whole)):
            sentences.append(f"It spares, by choice or for a limit: {spared}.")
    added = named(more - whole, more > (1 + MOVED) * whole)
    return " ".join(
        [*sentences, f"With {above:.0%}, add most to: {added}." if added else "More money buys nothing more."]
    )
