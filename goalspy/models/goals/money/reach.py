"""Whom each programme reaches in the years of the plans."""

from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.models.goals.design import CostLine, GoalsDesign, Lever, Money
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.projection.indicators import (
    Members,
    Row,
    adults_of,
    count,
    everyone_of,
    flow,
    people_for,
    populations,
)
from goalspy.models.goals.projection.plan import Plan
from goalspy.models.goals.sheets.labels import CHILDREN, SEXES
from goalspy.models.goals.sheets.plans import ART, CHILD_ART, CIRCUMCISION, PMTCT, TESTING

#: What is added up over the years of the plans, for everyone. The first two follow once more, for adults alone.
HEALTH = ("new_infections", "aids_deaths", "dalys", "life_years_worth", "disability")


class Usage(NamedTuple):
    """Each has a first axis of years, from the one before the plans."""

    #: The people that a line's coverage is a share of, and that coverage: (year, line, draw).
    size: Array
    coverage: Array
    #: The share of men who entered at the year's end: (year, draw).
    newcomers: Array
    #: The share of those in need who are on ART: (year, sex, draw).
    treated: Array
    #: (year, one of `HEALTH`, draw)
    health: Array
    #: With ages, the later years of those alive at the end, at their worth then: life lost, disability, and adults' and
    #: children's on ART. (one of those, draw).
    later: Array


def is_treatment(line: CostLine, design: GoalsDesign) -> bool:
    """Without ages, Child ART can only be a programme of the user's own."""
    return line.programme == ART or (line.programme == CHILD_ART and bool(design.ages))


class Meter:
    """Asks a projection for the counts that usage follows from."""

    def __init__(self, design: GoalsDesign, money: Money) -> None:
        self._design, self._populations = design, populations(design)
        self._levers = [lever for line in money.lines for lever in line.levers]
        lines = [i for i, line in enumerate(money.lines) for _ in line.levers]
        self._line_of_lever = np.eye(len(money.lines))[:, lines]
        # A part of a population is in the whole's lever too.
        self._apart = np.eye(len(self._levers))
        for i, lever in enumerate(self._levers):
            if design.reach[lever.programme][lever].is_part:
                self._apart[self._levers.index(Lever(lever.programme)), i] = -1
        self._is_typed = np.array([[not self._follows(line)] for line in money.lines])
        later = [[("later", [kind])] for kind in (of.LATER_LOST, of.LATER_ON_ART, of.LATER_CHILD_ART)]
        parts: list[list[Row]] = [
            [people_for(design, lever) for lever in self._levers],
            [self._size(line) for line in money.lines],
            [self._follows(line) or self._added(line) for line in money.lines],
            [count("population", self._populations["male"], design), [("entrants", [0])]],
            [self._on_art(s) for s in range(2)],
            [[("in_need", [s])] for s in range(2)],
            [count(name, self._populations[everyone_of(design)], design) for name in HEALTH]
            + [count(name, self._populations[adults_of(design)], design) for name in HEALTH[:2]],
            [later[0], [("later_disability", [0])], *later[1:]],
        ]
        self.rows: list[Row] = [row for part in parts for row in part]
        self._ends = np.cumsum([len(part) for part in parts])[:-1]

    def _on_art(self, sex: int) -> Row:
        return count("on_art", self._populations[adults_of(self._design, SEXES[sex])], self._design)

    def _size(self, line: CostLine) -> Row:
        """Circumcision for all men includes the inactive."""
        design, reach = self._design, self._design.reach[line.programme]
        people = [cells for lever in line.levers if not reach[lever].is_part for cells in people_for(design, lever)]
        if line.programme == CIRCUMCISION and line.population in ("", SEXES[0]):
            people += count("population", Members([len(design.groups)]), design)
        return people

    def _follows(self, line: CostLine) -> Row:
        """Those who are covered, where that follows from the plan and need not be as typed."""
        if line.programme == ART:
            return [cells for lever in line.levers for cells in self._on_art(lever.cell)]
        if is_treatment(line, self._design):
            return count("on_art", self._populations[CHILDREN], self._design)
        return flow("mothers_covered", [1]) if line.programme == PMTCT and self._design.ages else []

    def _added(self, line: CostLine) -> Row:
        """The tests that a typed target needs."""
        is_testing = line.programme == TESTING and self._design.reach[TESTING][line.levers[0]].counts == "testable"
        return flow("added_tests", [lever.cell for lever in line.levers]) if is_testing else []

    def read(self, rows: Array, plan: Plan) -> Usage:
        """From its rows (year, row, draw), which end with the run."""
        weights, size, counted, men, on_art, in_need, health, later = np.split(rows, self._ends, axis=1)
        shares, weights = (
            plan.coverage[-len(rows) :, [plan.position(each) for each in self._levers]],
            self._apart @ weights,
        )
        everyone, covered = self._line_of_lever @ weights, self._line_of_lever @ (weights * shares)
        coverage = self._is_typed * ratio(covered, everyone) + ratio(counted, size)
        newcomers = np.clip(ratio(men[:, 1], men[:, 0]), 0, 1)
        return Usage(size, coverage, newcomers, ratio(on_art, in_need), health, later[-1])
