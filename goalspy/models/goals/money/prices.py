"""What it costs to reach people with each programme."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.space import Values
from goalspy.inputs.sheets.parameters import Quantity
from goalspy.models.goals.design import GoalsDesign, Money
from goalspy.models.goals.money.reach import Usage
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets.plans import ART, CHILD_ART, CIRCUMCISION

#: A programme that is at its ceiling already has its rise in cost spread over this much more coverage.
_LEAST_ROOM = 0.01


@dataclass(frozen=True)
class Bill:
    """For each year of the plans."""

    #: People, births or operations, and their cost: (year, line, draw). A line without terms has 0, not a price.
    units: Array
    costs: Array
    #: (year, draw)
    support: Array

    @property
    def total(self) -> Array:
        total: Array = self.costs.sum(axis=1) + self.support
        return total


class Prices:
    """One region's, for a batch of draws. Usage runs from the year before the plans."""

    def __init__(self, design: GoalsDesign, money: Money, region: str, values: Values) -> None:
        terms, start = money.terms[region], design.years.index(design.plan_year)
        self._at_end, nothing = design.counted_at_end, Quantity(0.0)

        def by_year(quantities: Sequence[Quantity]) -> Array:
            return np.stack([values.stack(quantities, year) for year in design.years[start:]])

        typed = np.array([each.by_year[start:] if each else [0.0] * len(design.years[start:]) for each in terms]).T
        #: (year, line, draw)
        self.unit_costs = by_year([each.unit_cost if each else nothing for each in terms]) * typed[:, :, None]
        self._each = self.unit_costs * by_year([each.units if each else nothing for each in terms])
        self._rise = values.stack([each.rise if each else Quantity(1.0) for each in terms], design.plan_year) - 1
        self._ceiling = np.array([[each.ceiling if each else 1.0] for each in terms])
        self._support = by_year(money.support).sum(axis=1)
        self._operates = np.array([[line.programme == CIRCUMCISION] for line in money.lines])
        self._treats = [np.array([[line.programme == name] for line in money.lines]) for name in (ART, CHILD_ART)]
        self.early = by_year([design.named.get(named.CIRCUMCISED_EARLY, nothing)])

    def bill(self, usage: Usage) -> Bill:
        units, costs = self.cost(usage, usage.coverage[1:])
        return Bill(units, costs, costs.sum(axis=1) * self._support)

    def later_costs(self, usage: Usage) -> Array:
        """Of treating those alive at the end, at the last year's unit costs with support: (line, draw)."""
        sizes = [usage.size[-1] * lines for lines in self._treats]
        years = sum(ratio(size, size.sum(axis=0)) * later for size, later in zip(sizes, usage.later[2:], strict=True))
        costs: Array = years * self._each[-1] * (1 + self._support[-1])
        return costs

    def newcomers(self, usage: Usage) -> Array:
        """The share of men who have entered since the year before's count, as (year, draw)."""
        return usage.newcomers[1:] if self._at_end else usage.newcomers[:-1]

    def unaided(self, usage: Usage) -> Array:
        """Coverage if nobody is reached: for circumcision, what is left of the year before's once boys have entered."""
        newcomers = self.newcomers(usage)[:, None]
        before = usage.coverage[:-1]
        left: Array = self._operates * (before + newcomers * (self.early - before))
        return left

    def cost(self, usage: Usage, coverage: Array) -> tuple[Array, Array]:
        """The units and cost of each year's coverage (year, line, draw), if all else is as in `usage`."""
        today, unaided = usage.coverage[0], self.unaided(usage)
        reached = np.maximum(coverage - unaided, 0)
        room = np.maximum(self._ceiling - today, _LEAST_ROOM)

        def climbed(share: Array) -> Array:
            """The area under a line that goes from 0 at today's coverage to 1 at the ceiling, and is then level."""
            beyond = np.maximum(share - today, 0)
            rising = np.minimum(beyond, room)
            area: Array = rising**2 / (2 * room) + beyond - rising
            return area

        size, dearer = usage.size[1:], climbed(unaided + reached) - climbed(unaided)
        return size * reached, self._each * size * (reached + self._rise * dearer)
