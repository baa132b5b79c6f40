"""People by stage of HIV and time in it: progression, death, and starting or stopping ART."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from goalspy.analysis.space import Array
from goalspy.inputs.parameters import Quantity
from goalspy.models.goals.arrays import Indices, aligned_zeros, indices, kernel, ratio
from goalspy.models.goals.design import Stage
from goalspy.models.goals.survival import Survival

UNINFECTED, PRIMARY = 0, 1
#: A cohort is followed until fewer than one in 2^40 remain in its stage. The rest then move on.
_HALVINGS = 40


@dataclass(frozen=True)
class Block:
    """A stage's slots. With a constant rate, time in the stage does not matter, and `initial` is also `newest`."""

    #: Holds those who enter during a year; empty between years.
    arrivals: int
    #: Those in the stage since before the run.
    initial: int
    #: The first of `cohorts` slots, one for each year in the stage.
    newest: int
    cohorts: int

    def occupied(self, step: int) -> slice:
        return slice(self.initial, self.newest + min(step + 1, self.cohorts))


class Course:
    """Lays the stages out along the `slot` axis of people (slot, group, draw), and moves people along them."""

    def __init__(
        self, stages: Sequence[Stage], years: int, extremes: Callable[[Quantity], tuple[float, float]]
    ) -> None:
        self.stages, self._years = stages, years
        self.eligible = indices(i for i, stage in enumerate(stages) if stage.eligible)
        self.on_art = indices(i for i, stage in enumerate(stages) if stage.on_art)
        self.blocks = [Block(PRIMARY, PRIMARY, PRIMARY, 1)]
        self.slots = PRIMARY + 1
        for stage in stages[1:]:
            start = self.slots
            if extremes(stage.shape) == (1, 1):
                block = Block(start, start + 1, start + 1, 1)
            else:
                longest = max(extremes(median)[1] for median in stage.years) * _HALVINGS ** (
                    1 / extremes(stage.shape)[0]
                )
                block = Block(start, start + 1, start + 2, min(years, max(1, math.ceil(longest - 0.5))))
            self.blocks.append(block)
            self.slots = block.newest + block.cohorts
        self._first = self.blocks[stages[0].next_stage or 0]
        self._links = [self._links_in(step) for step in range(years)]
        spans = [[block.occupied(step) for block in self.blocks] for step in range(years)]
        self._spans = np.array([[(span.start, span.stop) for span in year] for year in spans], dtype=np.intp)
        every = np.arange(self.slots)
        #: The slots that can hold anyone in each year.
        self.occupied = [np.concatenate([[UNINFECTED], *(every[span] for span in year)]) for year in spans]

    def census(self, people: Array, step: int, reach: int) -> Array:
        """People with HIV by stage (stage, group, draw), given that only the first `reach` groups have any."""
        return _add_up(people, self._spans[step], reach)

    def chances(self, survival: Survival) -> Array:
        """The chances that `progress` looks up: (stay or die, row, sex, draw)."""
        parts = []
        for block, timed, initial in zip(self.blocks[1:], survival.by_duration, survival.initial, strict=False):
            table = np.stack([timed.stay, timed.die])[:, : self._years + 1]
            if block.initial != block.newest:
                table[0, block.cohorts :] *= block.cohorts == self._years
            parts += [table, np.stack([initial.stay, initial.die])]
        return np.ascontiguousarray(np.concatenate(parts, axis=1))

    def progress(
        self, people: Array, step: int, infections: Array, primary: Array, chances: Array, staying: Array, sex: Indices
    ) -> Array:
        """Take people through a year in place, and return AIDS deaths (group, draw).

        `sex` covers the groups that can have HIV. Of the year's infections, those of its last `primary` years are
        still in primary infection when it ends.
        """
        _infect(people, infections, primary, staying, sex, self._first.arrivals, self._first.newest)
        return _follow_links(people, self._links[step], chances, staying, sex)

    def treat(self, people: Array, step: int, coverage: float) -> None:
        """Start or stop ART in place, so that each group's coverage of those in need is as given."""
        counts = self.census(people, step, people.shape[1])
        eligible, treated = counts[self.eligible].sum(axis=0), counts[self.on_art].sum(axis=0)
        gap = coverage * eligible - (1 - coverage) * treated
        starting, stopping = ratio(np.maximum(gap, 0), eligible), ratio(np.maximum(-gap, 0), treated)
        switching = {
            i: (stopping if stage.on_art else starting) for i, stage in enumerate(self.stages) if stage.switches_to
        }
        for i, share in switching.items():
            people[self.blocks[i].occupied(step)] *= np.maximum(1 - share, 0)
        for i, share in switching.items():
            people[self.blocks[self.stages[i].switches_to or 0].newest] += counts[i] * share

    def _links_in(self, step: int) -> Indices:
        """A year's moves as rows of (slot, slot of those who stay, slot of those who move on, row of chances).

        A stage's oldest cohort goes first, to make room. Its arrivals go last, once earlier stages have sent them.
        """
        links = []
        for i, (stage, block) in enumerate(zip(self.stages[1:], self.blocks[1:], strict=True)):
            timed = i * (2 * self._years + 1)
            onward = -1 if stage.next_stage is None else self.blocks[stage.next_stage].arrivals
            if block.initial != block.newest:
                links.append((block.initial, block.initial, onward, timed + self._years + 1 + step))
            for age in reversed(range(min(step + 1, block.cohorts))):
                older = block.newest + min(age + 1, block.cohorts - 1)
                links.append((block.newest + age, older, onward, timed + age + 1))
            links.append((block.arrivals, block.newest, onward, timed))
        return np.array(links, dtype=np.intp)


@kernel
def _add_up(people: Array, spans: Indices, reach: int) -> Array:
    _, groups, draws = people.shape
    counts = aligned_zeros((len(spans), groups, draws))
    for g in range(reach):
        for j in range(len(spans)):
            for slot in range(spans[j, 0], spans[j, 1]):
                for d in range(draws):
                    counts[j, g, d] += people[slot, g, d]
    return counts


@kernel
def _infect(
    people: Array, infections: Array, primary: Array, staying: Array, sex: Indices, arrivals: int, newest: int
) -> None:
    """Last year's primary infections rejoin their cohort, and this year's infections take their place."""
    draws = people.shape[2]
    for g, s in enumerate(sex):
        for d in range(draws):
            people[newest, g, d] += people[PRIMARY, g, d]
        for d in range(draws):
            people[PRIMARY, g, d] = infections[g, d] * primary[s, d] * staying[d]
        for d in range(draws):
            people[arrivals, g, d] = infections[g, d] * (1 - primary[s, d])
    for g in range(people.shape[1]):
        for d in range(draws):
            people[UNINFECTED, g, d] = (people[UNINFECTED, g, d] - infections[g, d]) * staying[d]


@kernel
def _follow_links(people: Array, links: Indices, chances: Array, staying: Array, sex: Indices) -> Array:
    _, groups, draws = people.shape
    deaths, scratch = aligned_zeros((groups, draws)), aligned_zeros((2, draws))
    stayers, movers = scratch[0], scratch[1]
    shared = chances.shape[3] == 1
    for g, s in enumerate(sex):
        for link in range(len(links)):
            slot, older, onward, row = links[link, 0], links[link, 1], links[link, 2], links[link, 3]
            shared_stay, shared_die = chances[0, row, s, 0], chances[1, row, s, 0]
            for d in range(draws):
                stay = shared_stay if shared else chances[0, row, s, d]
                die = shared_die if shared else chances[1, row, s, d]
                here = people[slot, g, d]
                stayers[d] = here * stay * staying[d]
                movers[d] = here * (1 - stay) * (1 - die)
                deaths[g, d] += here * (1 - stay) * die
                people[slot, g, d] = 0.0
            for d in range(draws):
                people[older, g, d] += stayers[d]
            if onward >= 0:
                for d in range(draws):
                    people[onward, g, d] += movers[d]
    return deaths
