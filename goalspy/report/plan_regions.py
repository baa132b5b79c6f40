"""The part of the Optimal plan sheet that says how money moves between regions, and what fairness to them costs."""

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.planning.choices import DALYS
from goalspy.analysis.planning.solution import CURRENT, OPTIMAL, Solution
from goalspy.inputs.schema import SHARE
from goalspy.inputs.sheets.budget import MOST_LOST
from goalspy.report.formats import CHANGE, Scale, in_words
from goalspy.report.layout import Block, Text
from goalspy.report.listings import Column, Listing, grouped

_ROUNDING = 0.005


def between_regions(solution: Solution, scale: Scale) -> list[Block]:
    if len(solution.regions) < 2:
        return []
    usual, best = (np.nansum(plan.spending, axis=1) for plan in (solution.current, solution.written[OPTIMAL]))
    worst = np.where(usual > 0, ratio(best, usual) - 1, 0).min(axis=1)
    usual, best = usual.mean(axis=1), best.mean(axis=1)
    changes = np.where(usual > 0, ratio(best, usual) - 1, 0)
    order = np.argsort(-changes, kind="stable")
    money = {CURRENT: usual[order], solution.names[OPTIMAL]: best[order]}
    columns = [
        Column("Region", [solution.regions[r] for r in order.tolist()]),
        *grouped(f"{scale.name} a year", scale.finer_format, money),
        *grouped("Change", CHANGE, {"On average": changes[order], "In its worst year": worst[order]}),
    ]
    ends = " to ".join(f"{changes[r]:+.0%} in {solution.regions[r]}" for r in order[[0, -1]].tolist())
    lead = f"The change in spending runs from {ends}. {_fairness(solution, worst if solution.is_yearly else changes)}"
    return [Text("Between regions", "heading"), Text(lead, "lead"), Listing.of(columns)]


def _fairness(solution: Solution, changes: Array) -> str:
    brief = solution.brief
    if brief.most_lost is None:
        return f"To limit any one's loss, fill in {MOST_LOST.label} on Settings."
    limit = (
        f"each region's loss to {SHARE.show(brief.most_lost)} {'in every year' if solution.is_yearly else 'on average'}"
    )
    is_met = -changes.min() <= brief.most_lost + _ROUNDING
    limit = f"Limiting {limit}" if is_met else f"The money cannot limit {limit}. Coming as near to that as it can"
    added = next((each.outcomes for each in solution.protections if each.name == MOST_LOST.label), None)
    if added is None:
        return f"{limit} costs next to nothing in health."
    cost, burden = (float(each[: DALYS + 1] @ brief.weights) for each in (added, solution.written[OPTIMAL].figures[1:]))
    return f"{limit} costs {in_words(cost)} {brief.aim}, or {cost / (burden - cost):.1%} more than with no limit."
