"""The coverage that the Spending sheet's money buys."""

from collections.abc import Mapping, Sequence

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.space import Values
from goalspy.models.goals.design import Lever, Path
from goalspy.models.goals.money.limits import limited, within_one
from goalspy.models.goals.money.plan_runs import Future
from goalspy.models.goals.money.prices import Prices
from goalspy.models.goals.money.reach import Usage
from goalspy.models.goals.projection.plan import Plan
from goalspy.models.goals.sheets.plans import RESUMING

#: Coverage that money buys is sought until it moves by less than this, or for so many runs.
_SETTLED, _MOST_RUNS = 1e-8, 40
_HALVINGS = 34


def bought(future: Future, plan: Plan, spending: Mapping[int, Path], values: Values) -> Plan:
    """The plan with the coverage that the money buys, as far as ceilings and growth limits allow.

    The numbers to be reached depend a little on coverage, so the plan is run until they settle.
    """
    region, start, draws = future.region, future.region.plan_step, np.arange(values.draws)
    terms, lines = future.money.terms[region.name], list(spending)
    money = np.zeros((len(region.design.years) - start, len(terms), 1))
    for line, path in spending.items():
        money[:, line, 0] = path[start:]
    usage, shifts = future.usage, np.zeros_like(future.usage.coverage[1:])
    for _ in range(_MOST_RUNS):
        shifts += _affordable(future.prices, usage, money, lines) - usage.coverage[1:]
        shares: dict[Lever, Array] = {}
        for line in lines:
            own, moved = terms[line], []
            assert own
            # A workbook without ages keeps the numbers of its release.
            at_once = bool(region.design.ages) and future.money.lines[line].programme in RESUMING
            for lever in future.money.lines[line].levers:
                usual = future.usual(lever)
                wanted = np.maximum(usual[1:] + shifts[:, line], 0)
                shares[lever] = limited(usual, wanted, own.ceiling, own.growth, at_once)
                moved.append(shares[lever] - usual[1:])
            shifts[:, line] = shifts[:, line].clip(np.min(moved, axis=0), np.max(moved, axis=0))
        funded = plan.with_shares(within_one(region, plan, shares), start)
        earlier, usage = usage, future.run(funded, values, draws)
        if np.abs(usage.coverage - earlier.coverage).max() < _SETTLED:
            break
    return funded


def _affordable(prices: Prices, usage: Usage, money: Array, lines: Sequence[int]) -> Array:
    """The coverage that some lines' money would buy, if the numbers of people and last year's coverage stayed."""
    low, high = prices.unaided(usage), np.ones_like(usage.coverage[1:])
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        within = prices.cost(usage, middle)[1] <= money
        low, high = np.where(within, middle, low), np.where(within, high, middle)
    coverage = usage.coverage[1:].copy()
    coverage[:, lines] = low[:, lines]
    return coverage
