"""The years that totals are given for: those of the plans, and those of a report."""

from collections.abc import Sequence
from typing import NamedTuple

from goalspy.analysis.arrays import Array


class Period(NamedTuple):
    first: int
    last: int

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"

    def within(self, years: Sequence[int]) -> slice:
        return slice(years.index(self.first), years.index(self.last) + 1)

    def total(self, figures: Array, years: Sequence[int]) -> Array:
        """Over the last axis, which has these years."""
        total: Array = figures[..., self.within(years)].sum(axis=-1)
        return total


def periods_of(plans: Sequence[int], report: Sequence[int]) -> list[Period]:
    """The report's first and the whole plan last. There is one if they are the same."""
    return list(dict.fromkeys(Period(years[0], years[-1]) for years in (report, plans)))
