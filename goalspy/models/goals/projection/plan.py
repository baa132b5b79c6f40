"""A scenario's coverage in one region as an array, which may differ from draw to draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from goalspy.analysis.arrays import Array, Indices
from goalspy.inputs.sheets.parameters import Quantity
from goalspy.models.goals.design import GoalsDesign, Lever, Scenario
from goalspy.models.goals.sheets.plans import ART, CHILD_ART, SUPPRESSION

#: The `lever` axis starts with one that nobody provides, and then ART's: (sex, part of `design.Treatment`). For the
#: ages, each sex's knowledge of status and children's ART follow.
ART_LEVERS = 1 + np.arange(6).reshape(2, 3)
KNOWLEDGE_LEVERS = 1 + ART_LEVERS.size + np.arange(2)
_CHILD_ART = int(KNOWLEDGE_LEVERS[-1]) + 1
_OTHERS = _CHILD_ART + 1


@dataclass(frozen=True, eq=False)
class Plan:
    #: (year, lever, draw). The draw axis has length 1 where all draws are alike.
    coverage: Array
    #: Where the levers other than adults' ART are. All of a region's plans have the same.
    levers: Mapping[Lever, int]
    #: The Scenarios sheet's cells, by label.
    cells: Mapping[str, Quantity]
    #: Without any Viral suppression, ART is as its stages say. A coverage of 0 would mean that none are suppressed.
    suppresses: bool
    sets_knowledge: Sequence[bool]

    @classmethod
    def of(cls, design: GoalsDesign, scenario: Scenario, region: str) -> "Plan":
        """Coverage that hangs on a number of people is left at zero."""
        known = [lever for each in design.scenarios for lever in each.coverage[region].levers]
        known += [lever for line in (design.money.lines if design.money else ()) for lever in line.levers]
        placed = {Lever(CHILD_ART): _CHILD_ART} if design.ages else {}
        others = dict.fromkeys(each for each in known if each.programme != ART and each not in placed)
        levers = placed | {lever: i for i, lever in enumerate(others, _OTHERS)}
        provision, coverage = scenario.coverage[region], np.zeros((len(design.years), _OTHERS + len(others), 1))
        coverage[:, ART_LEVERS, 0] = np.moveaxis(np.array(provision.art), -1, 0)
        for lever, path in provision.levers.items():
            coverage[:, levers[lever], 0] = 0 if lever in provision.counted else path
        for position, path in zip(KNOWLEDGE_LEVERS, provision.known, strict=True):
            coverage[:, position, 0] = path or 0
        usual = design.scenarios[0].coverage[region]
        # A step of the cascade that is typed as it is in the Baseline sets nothing.
        sets = [
            provision.sets_knowledge[s]
            and (provision.known[s] != usual.known[s] or provision.differs(usual, Lever(ART, s)))
            for s in range(2)
        ]
        return cls(coverage, levers, scenario.levers, Lever(SUPPRESSION) in provision.levers, sets)

    @property
    def art(self) -> Array:
        """(year, sex, part of `design.Treatment`, draw)"""
        return self.coverage[:, ART_LEVERS]

    @property
    def prevention(self) -> Array:
        """The coverage of everything but ART."""
        return self.coverage[:, _OTHERS:]

    def position(self, lever: Lever) -> int:
        return self.levers.get(lever, 0)

    def path(self, lever: Lever) -> Array:
        """(year, draw), for a lever other than ART."""
        return self.coverage[:, self.position(lever)]

    def changes(self) -> np.ndarray:
        """For each year, whether anything but ART differs from the year before."""
        return np.append(False, (self.prevention[1:] != self.prevention[:-1]).any(axis=(1, 2)))

    def but_for_art(self, other: "Plan") -> bool:
        """Whether the two are the same but for ART."""
        alike = (self.cells, self.suppresses) == (other.cells, other.suppresses)
        return alike and bool((self.prevention == other.prevention).all())

    def equals(self, other: "Plan") -> bool:
        return self.but_for_art(other) and bool((self.coverage == other.coverage).all())

    def distinct(self, draws: Indices) -> tuple[Indices, Indices]:
        """For a batch with these of the Baseline's draws: the first of each kind, and the kind of each."""
        cells = self.coverage.reshape(-1, self.coverage.shape[-1])
        keys = np.vstack([draws, *cells[np.ptp(cells, axis=1) > 0]])
        first, same = np.unique(keys, axis=1, return_index=True, return_inverse=True)[1:]
        return first, same.ravel()

    def taken(self, draws: Indices) -> "Plan":
        return replace(self, coverage=self.coverage[..., draws]) if self.coverage.shape[-1] > 1 else self

    def with_art_of(self, other: "Plan", children: bool = False) -> "Plan":
        coverage = np.broadcast_to(self.coverage, (*self.coverage.shape[:2], other.coverage.shape[2])).copy()
        coverage[:, : _CHILD_ART + children] = other.coverage[:, : _CHILD_ART + children]
        return replace(self, coverage=coverage, sets_knowledge=other.sets_knowledge)

    def with_shares(self, shares: Mapping[Lever, Array], start: int) -> "Plan":
        """With other coverage (year, draw) from a step on."""
        draws = max(each.shape[-1] for each in (self.coverage, *shares.values()))
        coverage = np.broadcast_to(self.coverage, (*self.coverage.shape[:2], draws)).copy()
        for lever, share in shares.items():
            if lever.programme == ART:
                coverage[start:, ART_LEVERS[lever.cell, 1:]] = 0
            coverage[start:, ART_LEVERS[lever.cell, 0] if lever.programme == ART else self.levers[lever]] = share
        sets = [own and Lever(ART, s) not in shares for s, own in enumerate(self.sets_knowledge)]
        suppresses = self.suppresses or Lever(SUPPRESSION) in shares
        return replace(self, coverage=coverage, suppresses=suppresses, sets_knowledge=sets)
