"""The plans that differ from the best one in a single line, and the list of priorities that they give."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array, Indices, ratio
from goalspy.analysis.economics import present_values
from goalspy.analysis.planning.choices import DALYS, LATER_COST, Account
from goalspy.analysis.planning.regions import Bounds, Portfolio, mean_account
from goalspy.analysis.planning.search import Answer
from goalspy.analysis.planning.step import nearest

#: The coverage that a step adds, if the limits allow.
ADDED = 0.1
#: A step that moves less than this share of the Baseline's spending, or of its DALYs, is rounding.
_SLIGHT = 1e-7


class Neighbour(NamedTuple):
    region: int
    line: int
    #: Whether it adds to the line, or else stops it.
    adds: bool
    #: The line's choices, and their shifts.
    choices: Indices
    shifts: Array
    #: The region's accounts in the best plan and in this one.
    before: Account
    after: Account


def neighbours(portfolio: Portfolio, answer: Answer, bounds: Bounds) -> list[Neighbour]:
    shifts, tasks, steps = answer.plan.shifts, [], []
    for r, part in enumerate(portfolio.parts):
        batch, own = [shifts[part]], []
        for run in np.unique(portfolio.run[part]):
            choices = np.flatnonzero(portfolio.run == run)
            for adds in (False, True):
                moved = shifts.copy()
                moved[choices] = shifts[choices] + ADDED if adds else bounds.low[choices]
                alone = (
                    np.where(portfolio.run == run, end, shifts) for end in (shifts if adds else bounds.low, bounds.high)
                )
                moved = nearest(portfolio, Bounds(*alone), moved)
                if np.abs(moved - shifts).max() > 1e-4:
                    batch.append(moved[part])
                    own.append((int(portfolio.choices.line[choices[0]]), adds, choices, moved[choices]))
        tasks.append((r, portfolio.knots, np.stack(batch, axis=1), "search", True))
        steps.append(own)
    return [
        Neighbour(r, *step, account.at(0), account.at(i))
        for r, account in enumerate(portfolio.regions.each(mean_account, tasks))
        for i, step in enumerate(steps[r], start=1)
    ]


class Priority(NamedTuple):
    """What a line of the best plan buys, or what more of it would. Both count its effects on all other spending."""

    region: int
    line: int
    adds: bool
    #: The line's coverage in an average year, without the step and with it.
    coverage: tuple[float, float]
    #: What it adds to the cost of an average year.
    cost: float
    dalys: float
    #: Discounted, for the plans' years and with the treatment that follows them. NaN if it averts nothing.
    cost_per_daly: float
    lifetime_cost_per_daly: float


def priorities(near: Sequence[Neighbour], rate: float) -> list[Priority]:
    """The best buys first. A step that saves both money and health is among the best, and one with no gain is last."""
    found = []
    for each in near:
        less, more = (each.before, each.after) if each.adds else (each.after, each.before)
        costs, gains = (more.costs - less.costs).sum(axis=0), less.outcomes - more.outcomes
        dalys = float(gains[DALYS]) * (abs(gains[DALYS]) > _SLIGHT / 100 * each.before.outcomes[DALYS])
        if not dalys and abs(costs.mean()) < _SLIGHT * each.before.costs.sum(axis=0).mean():
            continue
        cost = float(present_values(costs, rate))
        per_daly = [total / dalys if dalys > 0 else np.nan for total in (cost, cost - float(gains[LATER_COST]))]
        low, high = (float(ratio(own.covered[each.line], own.size[each.line]).mean()) for own in (less, more))
        found.append(Priority(each.region, each.line, each.adds, (low, high), float(costs.mean()), dalys, *per_daly))
    return sorted(found, key=lambda step: (step.adds, np.nan_to_num(step.cost_per_daly, nan=np.inf)))
