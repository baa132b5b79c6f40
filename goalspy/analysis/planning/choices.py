"""What a model tells the optimiser about one region: the choices that there are, and what any plan of them does."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from goalspy.analysis.arrays import Array, Indices, ratio
from goalspy.inputs.cells.edits import Cells
from goalspy.inputs.sheets.budget import Fund
from goalspy.inputs.sheets.entries import Entry

#: The draws that the search averages over, those behind the results' figures, the whole ensemble, and those in which
#: the advice is tried.
Sample = Literal["search", "reported", "ensemble", "doubts"]
#: The years of the plans, by position, in which coverage is chosen. Straight lines join them. With none, each line has
#: one level for all years.
Knots = tuple[int, ...]
#: An account's outcomes start with `budget.OUTCOMES`. Then come adults' infections and deaths, the DALYs of the plans'
#: own years, and the present value of treatment after them.
DALYS, NARROWER, LATER_COST = 2, slice(3, 6), 6


class CostLine(NamedTuple):
    programme: str
    population: str
    #: Its name on sheets.
    label: str
    #: "adults" or "children" if its coverage is that of their treatment.
    treats: str
    #: For such a line, the least coverage that the user will have: its Floor, or 1 if it is to be the Baseline's.
    floor: float


class Account(NamedTuple):
    """Each may have further axes, as for plans and draws."""

    #: (outcome)
    outcomes: Array
    #: (line and then support, year). An unknown cost is 0.
    costs: Array
    #: Those whom a line's coverage is a share of, and those covered: (line, year).
    size: Array
    covered: Array

    @property
    def supported(self) -> Array:
        """Each line's cost with its part of support."""
        return with_support(self.costs[:-1], self.costs[-1])

    def mean(self) -> "Account":
        """Over the last axis. It is laid out in memory as it would be from a worker, so that sums come out the same."""
        return Account(*(np.ascontiguousarray(each.mean(axis=-1)) for each in self))

    def at(self, position: int) -> "Account":
        """One along the last axis."""
        return Account(*(each[..., position] for each in self))


def with_support(costs: Array, support: Array) -> Array:
    """Support is a mark-up, so whoever pays for a line (the first axis) pays it too."""
    supported: Array = costs * (1 + ratio(support, costs.sum(axis=0)))
    return supported


@dataclass(frozen=True)
class Choices:
    """A plan is a shift in coverage for each choice. All at 0 are the Baseline, lifted to any floors.

    The choices of one line are together, one for each knot.
    """

    #: Each one's cost line.
    line: Indices
    #: The bounds that hold whatever the user protects.
    low: Array
    high: Array
    #: The shift that costs nothing whatever the rest of the plan is. It may be a little below `low`.
    stopped: Array
    #: The lower bound at the line's Floor.
    floor: Array
    #: Whether the user has fixed it, and whether a cut in it leaves fewer people on treatment.
    fixed: np.ndarray
    keeps_on_art: np.ndarray
    #: Whether a cut works by other means than a rise, so that there is a slope on each side of 0.
    kinked: np.ndarray
    #: Whether a rise above 0 must last, so that nobody is started on treatment only to be dropped.
    lasting: np.ndarray
    #: Whether its line is either raised or cut, and never both, since the cost would jump on the way between.
    one_way: np.ndarray
    #: Further limits: `shared @ shifts <= room`, where a kinked choice counts only above 0. For all regions together
    #: the matrix is sparse.
    shared: Any
    room: Array


class Allocation(Protocol):
    years: Sequence[int]
    #: Whether the outcomes include children's, and DALYs are for life.
    all_ages: bool
    discount_rate: float
    #: Those of all regions, and whether what is left of them can be spent later.
    funds: Sequence[Fund]
    carry_over: bool
    lines: Sequence[CostLine]
    #: For each line and then support: whether its cost is known, and the share of it that is marked as an assumption.
    known: np.ndarray
    assumed: Array

    def choices(self, knots: Knots) -> Choices: ...

    def account(self, knots: Knots, shifts: Array | None, sample: Sample, exact: bool) -> Account:
        """For shifts (choice, plan), or with None the Baseline. It has axes of plans and draws.

        Unless it is to be `exact`, as the plan would be written, it may follow shifts a little beyond `Choices.shared`.
        """

    def in_proportion(self, shares: Array) -> Account:
        """Of the plan that gives each line a share (line, year) of the Baseline's money, over the search's draws."""

    def inputs(self, sample: Sample) -> tuple[Sequence[Entry], Array]:
        """Those that are uncertain, and their values (input, draw)."""

    def rows(self, knots: Knots, shifts: Array) -> list[Cells]:
        """One plan, as a user would type it."""
