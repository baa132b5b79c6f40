"""What a plan takes from the Baseline, and how draws are laid out for the engine."""

from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array, Indices
from goalspy.models.compiled.lanes import WIDTH


class Solved(NamedTuple):
    """Rates of care, as `Nation` has them. Draws of several plans can share a solution."""

    rates: Array
    #: (step, sex, two, solution)
    switching: Array
    solutions: Indices

    def taken(self, draws: Indices) -> "Solved":
        return self._replace(solutions=self.solutions[draws])


class Outset(NamedTuple):
    #: The Baseline's net entrants: (year, sex, draw).
    entrants: Array
    #: Which of the Baseline's draws these are.
    draws: Indices
    #: With ages: what its care leaves for the plans, and the rates that were solved last.
    usual: Array
    solved: Solved
    #: For a plan that is run from `Region.fork`, its people just before: (cell, epidemic or twin, draw).
    people: Array | None = None

    def taken(self, draws: Indices) -> "Outset":
        """For these of its draws, which may repeat."""
        people = None if self.people is None else self.people[..., draws]
        return Outset(self.entrants[..., draws], self.draws[draws], self.usual, self.solved.taken(draws), people)


def in_chunks(array: Array) -> Array:
    """From (..., draw) to (..., chunk, lane). The last draw fills any lanes left over."""
    *shape, draws = array.shape
    chunks = -(-draws // WIDTH)
    filled = np.empty((*shape, chunks * WIDTH))
    filled[..., :draws], filled[..., draws:] = array, array[..., -1:]
    return filled.reshape(*shape, chunks, WIDTH)


def by_draw(array: Array, draws: int) -> Array:
    *shape, chunks, _ = array.shape
    return array.reshape(*shape, chunks * WIDTH)[..., :draws]
