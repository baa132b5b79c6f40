"""All regions' choices as one plan. Only the budget ties regions together, so each runs its own part of any work."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypeVar

import numpy as np

from goalspy.analysis.arrays import Array, Indices, ratio
from goalspy.analysis.planning.choices import Account, Allocation, Choices, Knots, Sample
from goalspy.analysis.planning.purse import Purse
from goalspy.analysis.threads import side_by_side
from goalspy.analysis.workers import Workers

T = TypeVar("T")
#: Gives a region's allocation by its position, the same one each time. It can be pickled.
Source = Callable[[int], Allocation]


@dataclass(frozen=True)
class Regions:
    source: Source
    names: Sequence[str]
    workers: Workers
    #: Called before each piece of work, to report progress and to hear a stop.
    tick: Callable[[], None]

    def each(self, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> list[T]:
        """Calls a function with a region's allocation and more. A task is the region's position and those others."""
        self.tick()
        if self.workers.is_cluster:
            return list(self.workers.spread(_call, self.source, [(function, *task) for task in tasks]))
        return side_by_side(lambda task: _call(self.source, function, *task), tasks)


def _call(source: Source, function: Callable[..., T], region: int, *arguments: object) -> T:
    return function(source(region), *arguments)


def mean_account(allocation: Allocation, knots: Knots, shifts: Array | None, sample: Sample, exact: bool) -> Account:
    """With an axis of plans."""
    return allocation.account(knots, shifts, sample, exact).mean()


class Bounds(NamedTuple):
    low: Array
    high: Array


class Plan(NamedTuple):
    #: Those of all regions in turn.
    shifts: Array
    #: Each region's, as the results report it.
    accounts: Sequence[Account]

    @property
    def outcomes(self) -> Array:
        outcomes: Array = np.sum([account.outcomes for account in self.accounts], axis=0)
        return outcomes

    @property
    def costs(self) -> Array:
        """With support, as (region, line, year)."""
        return np.stack([account.supported for account in self.accounts])

    @property
    def coverage(self) -> Array:
        """(region, line, year)"""
        return np.stack([ratio(account.covered, account.size) for account in self.accounts])

    @property
    def yearly(self) -> Array:
        yearly: Array = self.costs.sum(axis=(0, 1))
        return yearly


class Portfolio:
    """The choices of all regions in turn."""

    def __init__(self, regions: Regions, knots: Knots) -> None:
        from scipy import sparse

        self.regions, self.knots, self.years = regions, knots, len(regions.source(0).years)
        own = [regions.source(r).choices(knots) for r in range(len(regions.names))]
        joined = {
            field.name: np.concatenate([getattr(each, field.name) for each in own])
            for field in fields(Choices)
            if field.name != "shared"
        }
        self.choices = Choices(**joined, shared=sparse.block_diag([each.shared for each in own], format="csr"))
        ends = np.cumsum([0, *(len(each.line) for each in own)])
        #: Where each region's choices are, and each choice's region.
        self.parts = [slice(*ends[r : r + 2]) for r in range(len(own))]
        self.region = np.repeat(np.arange(len(own)), np.diff(ends))
        #: The choices of one line in one region make a run. Each choice's run, and each run's first choice.
        self.starts, self.run = np.unique(
            self.region * len(regions.source(0).lines) + self.choices.line, return_index=True, return_inverse=True
        )[1:]

    @property
    def own_year(self) -> Indices:
        """Each choice's knot. That of a single level is the first year."""
        return np.tile(self.knots or [0], len(self.starts))

    @property
    def years_each(self) -> Array:
        """How many years' worth of coverage each choice moves."""
        edges = np.array([-1, *self.knots, self.years] if self.knots else [-self.years, 0, self.years])
        return np.tile((edges[2:] - edges[:-2]) / 2, len(self.starts))

    def accounts(self, shifts: Array | None, sample: Sample, exact: bool = True) -> list[Account]:
        """Each region's, for one plan or with None for the Baseline."""
        tasks = [
            (r, self.knots, None if shifts is None else shifts[part, None], sample, exact)
            for r, part in enumerate(self.parts)
        ]
        return [account.at(0) for account in self.regions.each(mean_account, tasks)]

    def judge(self, shifts: Array | None, sample: Sample = "reported") -> Plan:
        """None stands for the Baseline, which floors do not bind."""
        return Plan(np.zeros(len(self.run)) if shifts is None else shifts, self.accounts(shifts, sample))

    def bounds(self, protected: np.ndarray | bool, kept: np.ndarray | bool, purse: Purse | None = None) -> Bounds:
        """With the floors and fixing of the `protected` choices, and no cut in treatment in the `kept` years.

        What no money in the `purse` may pay for is stopped, unless it is protected.
        """
        choices, own_year = self.choices, self.own_year
        held = choices.fixed & protected
        low = np.where(protected, choices.floor, choices.low)
        low = np.where(held | (choices.keeps_on_art & np.broadcast_to(kept, self.years)[own_year]), 0.0, low)
        high = np.where(held, 0.0, choices.high)
        if not purse:
            return Bounds(low, high)
        is_stopped = (
            ~purse.has_money[purse.purposes[self.region, choices.line], own_year] & (low == choices.low) & ~held
        )
        return Bounds(*(np.where(is_stopped, choices.stopped, each) for each in (low, high)))

    def protects(self, kept: np.ndarray) -> bool:
        """Whether the user has protected anything."""
        return not np.array_equal(self.bounds(True, kept), self.bounds(False, False))

    def sided(self, bounds: Bounds, shifts: Array) -> Bounds:
        """The bounds that keep a one-way line on the side that it is on."""
        lean = np.add.reduceat(shifts, self.starts)[self.run] * self.choices.one_way
        low = np.where(lean > 0, bounds.low.clip(0), bounds.low)
        return Bounds(low, np.where(lean < 0, bounds.high.clip(max=0), bounds.high))
