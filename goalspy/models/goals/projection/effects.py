"""The Interventions sheet as the engine's entries. With ages, an effect reaches only those who are paid for."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.models.goals.design import Effect, GoalsDesign, Lever, Reach
from goalspy.models.goals.engine.ages import state as ages
from goalspy.models.goals.engine.groups import structure as engine
from goalspy.models.goals.engine.groups.structure import Effects
from goalspy.models.goals.projection.plan import Plan
from goalspy.models.goals.read.reach import AGE_CLASSES
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.labels import AGE_BANDS, AIMED_AT, BANDS, PREGNANT, SEXES

BEHAVIOURS = {
    plans.CONDOM_EFFECT: engine.CONDOMS,
    plans.STI_EFFECT: engine.STI_CARE,
    plans.PARTNER_EFFECT: engine.PARTNERS,
    plans.SHARING_EFFECT: engine.SHARING,
    plans.DEBUT_EFFECT: engine.DEBUT,
}
DIRECT = {
    plans.TESTS_EFFECT: ages.TESTS,
    plans.CONTACTS_EFFECT: ages.CONTACTS,
    plans.RETENTION_EFFECT: ages.INTERRUPTING,
    plans.RETURN_EFFECT: ages.RETURNING,
    plans.ADVANCED_EFFECT: ages.DYING_LATE,
    plans.SUPPRESSION_EFFECT: engine.UNSUPPRESSED,
    plans.SUSCEPTIBILITY_EFFECT: engine.SUSCEPTIBLE,
}
Weights = Mapping[Lever, float]


class Shares(NamedTuple):
    """Of each sex at 15-49: those in each cell of `AGE_BANDS`, and women who are pregnant or breastfeeding."""

    in_cell: Array
    expecting: float


def build_effects(design: GoalsDesign, baseline: Plan, shares: Shares, kinds: Mapping[str, int]) -> Effects:
    entries = []
    for size, effect in enumerate(design.effects):
        for target, weights in _Targets(design, effect, shares) if effect.behaviour in kinds else ():
            # A part's coverage takes the place of the whole's among its people.
            parts = sum(w for lever, w in weights.items() if design.reach[effect.programme][lever].is_part)
            whole = Lever(effect.programme)
            terms = {**weights, whole: weights.get(whole, 0.0) - parts}
            if own := [(baseline.position(lever), w) for lever, w in terms.items() if w and baseline.position(lever)]:
                entries.append((size, kinds[effect.behaviour], target, own))
    size_of, kind_of, target_of = np.array([entry[:3] for entry in entries], dtype=np.int64).reshape(-1, 3).T
    levers, factors = np.array([term for *_, own in entries for term in own], dtype=float).reshape(-1, 2).T
    starts = np.cumsum([0, *(len(own) for *_, own in entries)])
    return Effects(size_of, kind_of, target_of, starts, levers.astype(np.int64), factors)


class _Targets:
    """One effect's, each with the share of it that each of the programme's levers reaches."""

    def __init__(self, design: GoalsDesign, effect: Effect, shares: Shares) -> None:
        self._design, self._effect, self._shares = design, effect, shares
        self._reach, self._names = design.reach[effect.programme], [group.name for group in design.groups]

    def __iter__(self) -> Iterator[tuple[int, Weights]]:
        design, (audience, behaviour) = self._design, (self._effect.audience, self._effect.behaviour)
        groups = [g for g, group in enumerate(design.groups) if audience in ("", group.audience)]
        if behaviour in plans.CARE_EFFECTS:
            yield from ((lever.cell, {lever: 1.0}) for lever in self._reach)
        elif behaviour == plans.SUSCEPTIBILITY_EFFECT:
            yield from self._protected(groups)
        if behaviour in (plans.STI_EFFECT, plans.DEBUT_EFFECT, plans.PARTNER_EFFECT):
            yield from ((g, self._of_sides([g])) for g in groups)
        for k, each in enumerate(design.partnerships):
            acts = (plans.SHARING_EFFECT,) if each.injecting else (plans.CONDOM_EFFECT, plans.PARTNER_EFFECT)
            if each.audience == audience and behaviour in acts:
                yield len(design.groups) + k, self._of_sides([each.seeker, each.partner])

    def _protected(self, groups: Sequence[int]) -> Iterator[tuple[int, Weights]]:
        """Protection for an age band acts on that band itself, unless an audience narrows it."""
        by_age = {
            lever: reach.members[0]
            for lever, reach in self._reach.items()
            if self._design.ages and not self._effect.audience and set(reach.members) & set(AIMED_AT)
        }
        for g in groups:
            yield g, {lever: self._in_group(each, g) for lever, each in self._reach.items() if lever not in by_age}
        for a, names in enumerate(AGE_CLASSES if by_age else ()):
            yield len(self._names) + a, {lever: 1.0 for lever, name in by_age.items() if name in names}

    def _of_sides(self, sides: Sequence[int]) -> Weights:
        """A programme for a group reaches all its partnerships. One for a sex or age reaches its share of each side."""
        if not self._design.ages:
            return dict.fromkeys(self._reach, 1.0)
        shares = {lever: [self._in_group(each, g) for g in sides] for lever, each in self._reach.items()}
        whole, weights = Lever(self._effect.programme), dict[Lever, float]()
        for lever, each in self._reach.items():
            if each.is_part:
                weights[lever] = weights[whole] * sum(shares[lever]) / (sum(shares[whole]) or 1)
            else:
                is_for_groups = set(each.members) <= set(self._names)
                weights[lever] = max(shares[lever]) if is_for_groups else float(np.mean(shares[lever]))
        return weights

    def _in_group(self, reach: Reach, g: int) -> float:
        """The groups have no ages, so each has its sex's."""
        sex, share = self._design.groups[g].sex, 0.0
        for name in reach.members:
            if name in self._names:
                share += name == self._names[g]
            elif name == PREGNANT:
                share += self._shares.expecting * (SEXES[sex] == SEXES[1])
            else:
                share += sum(self._shares.in_cell[cell] for cell in AGE_BANDS[name] if cell // len(BANDS) == sex)
        return share if reach.members else 1.0
