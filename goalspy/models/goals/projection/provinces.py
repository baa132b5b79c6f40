"""Shares the nation's past among its provinces, so that each ends with its own part and all add up in every year."""

from dataclasses import replace

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.models.goals.design import GoalsDesign, Lever
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.projection.past import REPORTED, Past
from goalspy.models.goals.projection.plan import ART_LEVERS, Plan
from goalspy.models.goals.projection.region import Region
from goalspy.models.goals.sheets.labels import BANDS
from goalspy.models.goals.sheets.plans import SUPPRESSION

#: Assumptions: the years over which today's incidence is reached, the share of people with a high prevalence who are
#: ever infected, relative to it, and viral suppression where none is typed.
_TURNING_YEARS, _EVER, _SUPPRESSED = 10, 2.0, 0.9
_CLOSE, _MOST_ROUNDS = 5e-4, 25
_YOUNGER, _ADULTS = slice(1, 3), slice(1, None)


class Split:
    """Each province has the nation's rates, its own ART, and a level of past risk that is solved for.

    Counts here are (province, year, count, sex, age band), from the ages' first year to the last of the estimates.
    """

    def __init__(self, design: GoalsDesign) -> None:
        self._design, self.nation = design, Region(design, design.parameters.regions[0])
        assert self.nation.past
        self._whole, self._names = self.nation.past, list(design.provinces)
        self._national, self._steps = _counts(self._whole), len(self._whole.counts())
        self._typed = [self._baseline(name) for name in self._names]
        people, self._with_hiv = np.array([(each.people, each.with_hiv) for each in design.provinces.values()]).T
        sizes, risks = people, np.tile((self._with_hiv / people)[:, None], 2)
        counts = np.multiply.outer(self._with_hiv, self._national)
        infectious = self._infectious()
        for _ in range(_MOST_ROUNDS):
            self._sizes, self._infections = sizes, self._shared_infections(people, risks, infectious)
            self._needs = _shares(counts[:, -self._steps :, of.PLHIV, :, _ADULTS].sum(axis=-1) + 1e-30)
            earlier, counts = counts, np.stack([_counts(self._past(p)) for p in range(len(people))])
            adults = counts[:, -1, ..., _ADULTS].sum(axis=-1)
            too_small = people / _shares(adults[:, of.POPULATION].sum(axis=1))
            #: (province, sex): its typed part of the adults with HIV, over the part that it has.
            self.shortfall = self._with_hiv[:, None] / _shares(adults[:, of.PLHIV])
            misses = (
                too_small,
                self.shortfall,
                ratio(*(each[:, -2, of.PLHIV].sum(axis=-1) for each in (counts, earlier))),
            )
            if max(np.abs(each - 1).max() for each in misses) < _CLOSE:
                break
            # Where prevalence is high, more risk adds less to it.
            steepness = 1.1 / (1 - _EVER * ratio(adults[:, of.PLHIV], adults[:, of.POPULATION])).clip(0.4)
            sizes, risks = _shares(sizes * too_small), (risks * self.shortfall**steepness).clip(1e-6, 1e4)
        self._scale(counts[:, -self._steps :, :REPORTED])

    def region(self, name: str) -> Region:
        p = self._names.index(name)
        factors = self._factors.copy()
        factors[:, of.ON_ART] = self._on_art[p]
        return Region(self._design, name, self._past(p, factors))

    def _baseline(self, name: str) -> Plan:
        """Where the nation's has a number of people, each province has the share that this comes to."""
        baseline = self._design.scenarios[0]
        plan = Plan.of(self._design, baseline, name)
        coverage = plan.coverage.copy()
        for lever in baseline.coverage[name].counted:
            coverage[:, plan.position(lever)] = self.nation.baseline.path(lever)
        return replace(plan, coverage=coverage)

    def _past(self, p: int, factors: Array | None = None) -> Past:
        """National numbers on ART were shared by today's people with HIV. Here they go by each year's."""
        coverage = self._typed[p].coverage.copy()
        for s in np.flatnonzero(self._design.scenarios[0].coverage[self._names[p]].follows_art):
            coverage[: self._steps - 1, ART_LEVERS[s, 1:]] *= self._needs[p, :-1, s, None, None] / self._with_hiv[p]
        baseline = replace(self._typed[p], coverage=coverage)
        return self._whole.of_part(baseline, self._sizes[p], self._infections[p], factors)

    def _shared_infections(self, people: Array, risks: Array, infectious: Array) -> Array:
        """At 15-49, as (province, year, sex). Risk acts on odds, since nobody is infected twice."""
        everyone, infected = (self._national[:, each, :, _YOUNGER].sum(axis=-1) for each in (of.POPULATION, of.PLHIV))
        ever = (_EVER * ratio(infected, everyone)).clip(max=0.95)
        past = (people[:, None] * risks)[:, None] / (1 + (risks[:, None] - 1) * ever) * infectious
        typed = [each.infections for each in self._design.provinces.values()]
        today = self._with_hiv * infectious[:, -1, 0] if None in typed else np.array(typed)
        turned = np.clip(1 - np.arange(len(ever))[::-1, None] / _TURNING_YEARS, 0, 1)
        infections: Array = _shares(past ** (1 - turned) * today[:, None, None] ** turned) * self._whole.infections
        return infections

    def _infectious(self) -> Array:
        """The share of people with HIV whose virus is not suppressed, as (province, year, 1)."""

        def suppressed(plan: Plan) -> Array:
            by_sex: Array = np.mean([plan.path(Lever(SUPPRESSION, s))[steps, 0] for s in range(2)], axis=0)
            return by_sex if plan.suppresses else np.full_like(by_sex, _SUPPRESSED)

        steps = np.arange(self._steps - len(self._national), self._steps).clip(0)
        infected, need = (self._national[:, each, :, _ADULTS].sum(axis=-1) for each in (of.PLHIV, of.IN_NEED))
        share, own, joint = np.moveaxis(np.stack([plan.art[steps, ..., 0] for plan in self._typed]), -1, 0)
        treated = (share * need).sum(axis=-1) + (own.sum(axis=-1) + joint.max(axis=-1)) / self._with_hiv[:, None]
        covered = ratio(np.minimum(treated, need.sum(axis=-1)), infected.sum(axis=-1))
        left: Array = 1 - covered * np.stack([suppressed(plan) for plan in self._typed])
        return left.clip(0.01)[..., None]

    def _scale(self, counts: Array) -> None:
        """All have the factors that bring their sum to the nation's reported figures.

        People on ART cannot outnumber those with HIV, so their coverage moves as `read.sharing.follow` has it.
        """
        whole, national = counts.sum(axis=0), self._national[-self._steps :, :REPORTED]
        own = np.where(whole > 0, ratio(national, whole), 1.0)
        # The census has no figures of its own for these.
        own[:, of.DISABILITY], own[:, [of.AT_RISK, of.EXPECTING]] = own[:, of.PLHIV], 1
        factors = self._whole.factors[True][: self._steps] * own
        usual, treated = (ratio(each[..., of.ON_ART, :, :], each[..., of.PLHIV, :, :]) for each in (whole, counts))
        reported = np.minimum(usual * ratio(factors[:, of.ON_ART], factors[:, of.PLHIV]), 1)
        raised = factors[:, of.PLHIV] * ratio(1 - (1 - treated) * ratio(1 - reported, 1 - usual), treated)
        on_art = np.where((treated > 0) & (reported > usual), raised, factors[:, of.ON_ART])
        held = np.minimum(np.arange(len(self._design.years)), self._steps - 1)
        self._factors, self._on_art = factors[held], on_art[:, held]


def _counts(past: Past) -> Array:
    return past.counts(every_year=True).reshape(-1, of.COUNTS, 2, len(BANDS))


def _shares(figures: Array) -> Array:
    """Along the first axis."""
    return ratio(figures, figures.sum(axis=0, keepdims=True))
