"""Turns coverage that is typed as a number of people into shares of those there are."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.space import Values
from goalspy.inputs.sheets.parameters import Quantity
from goalspy.inputs.table import Row
from goalspy.models.goals.design import GoalsDesign, Lever, Provision, Typed
from goalspy.models.goals.projection.indicators import Tally, count, people_for, populations
from goalspy.models.goals.projection.plan import Plan
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets.labels import ALL, SEXES
from goalspy.models.goals.sheets.plans import CIRCUMCISION

#: The people depend a little on their coverage, so a plan is run this often. A fixed count suits every batch alike.
ROUNDS = 4


class Numbers:
    """One scenario's, in one region."""

    def __init__(self, design: GoalsDesign, provision: Provision) -> None:
        self._design, self._counted, self._years = design, provision.counted, np.array(design.years)
        self._start, self._products = design.years.index(design.plan_year), [each.name for each in design.products]
        self.levers = [lever for lever, typed in provision.counted.items() if typed and typed.is_number]
        people = [people_for(design, lever) for lever in self.levers]
        everyone = count("population", populations(design)[SEXES[0]], design)
        #: Its rows are each lever's people, and then all men and those of them who have just come of age.
        self.tally = Tally([*people, everyone, [("entrants", [0])]])

    def shares(self, plan: Plan, baseline: Plan | None, rows: Array, values: Values) -> tuple[Plan, dict[Row, Array]]:
        """From the tally's rows. Also returns how many more each typed row asks for than there are: (year, draw)."""
        coverage = np.broadcast_to(plan.coverage, (*plan.coverage.shape[:2], rows.shape[2])).copy()
        people, excess = dict(zip(self.levers, rows.swapaxes(0, 1), strict=False)), dict[Row, Array]()
        for lever, typed in self._counted.items():
            usual = baseline.path(lever) if baseline else None
            if not typed:
                coverage[:, plan.position(lever)] = usual
                continue
            path = np.interp(self._years, list(typed.by_year), list(typed.by_year.values()))[:, None]
            if typed.is_number:
                size = self._size(lever, typed, people, rows[:, -2])
                path = ratio(np.broadcast_to(path, size.shape), size) + (size <= 0) * (path > 0) * 2
                if lever.programme == CIRCUMCISION and usual is not None:
                    path = self._after_operations(path, usual, min(typed.by_year), rows, values)
                room = 1 - self._other_prep(lever, coverage, plan)
                beyond = np.maximum(path - room, 0) * np.maximum(size, 1) * (self._years >= min(typed.by_year))[:, None]
                excess[typed.row] = np.maximum(excess.get(typed.row, 0), beyond)
                path = np.minimum(path, np.maximum(room, 0))
            is_line = lever.programme != CIRCUMCISION or not typed.is_number
            coverage[:, plan.position(lever)] = self._from(usual, path, min(typed.by_year)) if is_line else path
        return replace(plan, coverage=coverage), excess

    def _size(self, lever: Lever, typed: Typed, people: Mapping[Lever, Array], men: Array) -> Array:
        """A row's number is shared evenly by all whom it sets. A part of a population is in the whole already."""
        reach = self._design.reach[lever.programme]
        own = [each for each in self.levers if self._counted[each] == typed]
        if lever.programme == CIRCUMCISION and typed.row.text("Population") in ("", ALL, SEXES[0]):
            return men - sum(people[each] for each in self.levers if each in reach and each not in own)
        size: Array = np.sum([people[e] for e in [e for e in own if not reach[e].is_part] or own], axis=0)
        return size

    def _other_prep(self, lever: Lever, coverage: Array, plan: Plan) -> Array | float:
        """Of the products that are typed as shares, or come earlier. Nobody uses two."""
        if lever.programme not in self._products:
            return 0.0
        later = self.levers[self.levers.index(lever) :]
        others = (Lever(name, lever.cell) for name in self._products)
        return sum((coverage[:, plan.position(each)] for each in others if each not in later), np.zeros(1))

    def _after_operations(self, added: Array, usual: Array, first: int, rows: Array, values: Values) -> Array:
        """Men stay circumcised, and boys come of age with the share who are so without the programme."""
        design, path = self._design, np.broadcast_to(usual, added.shape).copy()
        newcomers = np.clip(ratio(rows[:, -1], rows[:, -2]), 0, 1)
        for t in np.flatnonzero(self._years >= first).tolist():
            early = values.get(design.named.get(named.CIRCUMCISED_EARLY, Quantity(0.0)), design.years[t])
            before = np.minimum(path[t - 1], 1)
            path[t] = before + newcomers[t - (not design.counted_at_end)] * (early - before) + added[t]
        return path

    def _from(self, usual: Array | None, path: Array, first: int) -> Array:
        """Before its first typed year, the Baseline has that year's share. A plan goes to it in a straight line."""
        reached = path[min(max(first - self._years[0], 0), len(path) - 1)]
        if usual is not None:
            part = np.clip((self._years - self._years[self._start - 1]) / (first - self._years[self._start - 1]), 0, 1)
            line = usual[self._start - 1] + part[:, None] * (reached - usual[self._start - 1])
            reached = np.where((self._years < self._design.plan_year)[:, None], usual, line)
        return np.where((self._years < first)[:, None], reached, path)
