"""A scenario's costs as rows of counts, which can be added up over regions."""

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.space import Values
from goalspy.models.goals.design import GoalsDesign, Money
from goalspy.models.goals.money.prices import Prices
from goalspy.models.goals.money.reach import Meter, is_treatment
from goalspy.models.goals.projection.plan import Plan
from goalspy.report.economics import WORTH

#: Each line has a row for its size, people covered, units, size times unit cost, later cost, and cost. Support follows,
#: and then one for each of `WORTH`. What comes after the last year is in that year's rows.
KINDS = 6


def ledger_size(money: Money) -> int:
    return KINDS * len(money.lines) + 1 + len(WORTH)


class Ledger:
    """One region's, for a batch of draws."""

    def __init__(self, design: GoalsDesign, money: Money, region: str, values: Values) -> None:
        self.meter, self._prices = Meter(design, money), Prices(design, money, region, values)
        self._is_art = [is_treatment(line, design) for line in money.lines]

    def rows(self, counts: Array, plan: Plan) -> Array:
        """(year of the plans, row, draw), from the meter's rows since the year before."""
        usage = self.meter.read(counts, plan)
        bill, (infections, deaths, _, life_years, disability, *_) = (
            self._prices.bill(usage),
            usage.health[1:].swapaxes(0, 1),
        )
        # The support on treatment is saved with it.
        treatment = bill.costs[:, self._is_art].sum(axis=1) * (1 + ratio(bill.support, bill.costs.sum(axis=1)))
        is_last = (np.arange(len(treatment)) == len(treatment) - 1)[:, None]
        later_costs, lost = is_last[..., None] * self._prices.later_costs(usage), is_last * usage.later[0]
        later = later_costs.sum(axis=1), lost, lost + is_last * usage.later[1]
        worth = np.stack(
            [bill.total, treatment, infections, deaths, life_years, life_years + disability, *later], axis=1
        )
        size = usage.size[1:]
        by_line = size, size * usage.coverage[1:], bill.units, size * self._prices.unit_costs, later_costs, bill.costs
        return np.concatenate([*by_line, bill.support[:, None], worth], axis=1)


def cost_rows(rows: Array) -> Array:
    """Of a ledger's rows, each line's cost, support and the total."""
    lines = (len(rows) - 1 - len(WORTH)) // KINDS
    return rows[(KINDS - 1) * lines : KINDS * lines + 2]
