"""A region's years of estimates, which are run once, and the factors that scale them to the estimates."""

import copy
from functools import cached_property

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.models.compiled.bundles import new_table
from goalspy.models.compiled.lanes import WIDTH
from goalspy.models.goals.design import GoalsDesign, Lever
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import Ages, Census, Orders, People, Usual, Work
from goalspy.models.goals.engine.ages.year import History, run_history
from goalspy.models.goals.engine.national import Nation
from goalspy.models.goals.projection.effects import Shares
from goalspy.models.goals.projection.later import later_values
from goalspy.models.goals.projection.plan import KNOWLEDGE_LEVERS, Plan
from goalspy.models.goals.projection.rates import Rates, in_lanes
from goalspy.models.goals.read.estimates import past_infections
from goalspy.models.goals.sheets.labels import AGE_BANDS, BANDS, SEXES
from goalspy.models.goals.sheets.plans import CHILD_ART, PMTCT

#: Each indicator of the estimates: its own count in a census, and those that are scaled with it unless they
#: have an estimate of their own.
SCALED = {
    "population": (of.POPULATION,),
    "plhiv": (of.PLHIV, of.DISABILITY, of.ON_ART),
    "new_infections": (of.INFECTIONS,),
    "aids_deaths": (of.DEATHS, of.LIFE_YEARS, of.LIFE_YEARS_WORTH),
    "on_art": (of.ON_ART,),
}
REPORTED = of.BIRTHS
#: Of fewer people than this, no ratio is taken.
_NOBODY = 1e-6
_SIZES = {
    **{"sex": 2, "three": 3, "cd4": of.BANDS, "census": of.COUNTS, "ages": len(BANDS)},
    **{"chunk": of.CHUNKS, "child_chunk": of.ADULT, "adult_chunk": of.CHUNKS - of.ADULT},
    **{"adult_state": of.SETTLED + 1, "child_state": of.TREATED_CHILD + 1},
    **{"one": 1, "two": 2, "step": of.STEPS, "flow": of.FLOWS, "later": of.LATER, "band_count": of.BAND_COUNTS},
}


class Past:
    """Threads can share it."""

    def __init__(self, design: GoalsDesign, region: str, baseline: Plan) -> None:
        self._design, self._inputs, self.baseline = design, design.ages[region], baseline
        rates = Rates(design, self._inputs)
        self._years, self._new_ages, self._first = rates.years, rates.new_ages(), in_lanes(rates.first_population())
        self._past = range(self._years[0], design.last_estimate + 1)
        #: At 15-49: (year, sex).
        self.infections = np.array([past_infections(self._inputs.estimates, sex, self._past) for sex in SEXES]).T
        self._offset = self._years.index(design.years[0])
        self.history = self.run()
        #: By whether results are scaled: (step, count, sex, age band).
        self.factors = {False: np.ones((len(design.years), REPORTED, 2, len(BANDS)))}
        self.factors[True] = self._factors() if design.scaled else self.factors[False]

    def of_part(self, baseline: Plan, size: float, infections: Array, factors: Array | None) -> "Past":
        """That of a province, which has the same rates and this part of the first population."""
        part = copy.copy(self)
        for cached in ("later", "changes_interruption"):
            vars(part).pop(cached, None)
        part.baseline, part._first, part.infections = baseline, size * self._first, infections
        part.history = part.run()
        part.factors = self.factors if factors is None else {**self.factors, True: factors}
        return part

    def run(self) -> History:
        ages = self._ages(1)
        ages.people.uninfected[:] = self._first
        history = History(new_table(len(self._past), len(ages.census.memory)), new_table(len(ages.people.memory)))
        run_history(ages, history, 0, of.ESTIMATED)
        return history

    @cached_property
    def later(self) -> tuple[Array, Array]:
        """The value of later years, for every draw, from a Baseline that keeps the last estimates' infections."""
        ages, money = self._ages(1), self._design.money
        ages.people.memory[:] = self.history.people
        ahead = History(new_table(len(self._years) - len(self._past), len(ages.census.memory)), ages.people.memory)
        run_history(ages, ahead, len(self._past), of.REFERENCE)
        return later_values(ages, self.factors[True][-1], money.discount_rate if money else 0.0)

    @cached_property
    def changes_interruption(self) -> bool:
        care = self._ages(1).care
        return bool((care.interrupting != care.interrupting_later).any())

    def shares(self) -> Shares:
        """In the last year of estimates."""
        counts = self.counts()[-1].reshape(of.COUNTS, 2, len(BANDS)) * [0, 1, 1, 0]
        people, women = counts[of.POPULATION], counts[:, of.WOMEN].sum(axis=1)
        expecting = women[of.EXPECTING] / max(women[of.AT_RISK], _NOBODY)
        return Shares(ratio(people, people.sum(axis=1, keepdims=True)).ravel(), float(expecting))

    def new_tables(self, kind: type[Usual | of.Rates], draws: int, steps: range) -> Array:
        """Room for each draw's, in those of these steps that follow the estimates."""
        cells = sum(each.size for each in kind.places(_SIZES).values())
        return new_table(draws, max(self._offset + steps.stop - len(self._past), 0), cells)

    def counts(self, every_year: bool = False) -> Array:
        """Unscaled, by default from the run's first year: (step, count, sex and age band)."""
        cells = Census.places(_SIZES)["counts"].reshape(of.COUNTS, -1)
        return self.history.censuses[0 if every_year else self._offset :, cells, 0]

    def new_nation(self) -> Nation:
        """With room for one batch at a time."""
        ages, lanes = self._ages(WIDTH), np.eye(WIDTH)
        return Nation(
            ages=ages,
            history=self.history,
            first_year=self._offset,
            groups_start=self._design.years.index(self._design.groups_start),
            factors=self.factors[False],
            usual=new_table(0, 0, 0),
            draws=np.arange(0),
            rates=new_table(0, 0, 0),
            solutions=np.arange(0),
            switching=new_table(0, 0, 0, 0),
            later_adults=new_table(0, 0, 0, 0, 0),
            later_children=new_table(0, 0, 0, 0, 0),
            census=Census.zeros(_SIZES),
            people=new_table(WIDTH, len(ages.people.memory)),
            is_lane=lanes,
            from_lane=lanes.cumsum(axis=1),
        )

    def _ages(self, draws: int) -> Ages:
        """With the Baseline's orders. There is no ART before the run's first year."""
        years, run, baseline = len(self._years), slice(self._offset, None), self.baseline
        effects = np.ones((2, of.EFFECTS, 2))
        effects[:, : of.CONTACTS + 1] = 0
        orders = Orders(
            infections=self.infections[np.minimum(np.arange(years), len(self._past) - 1)],
            coverage=np.zeros((draws, years, 2, of.KNOWN + 1)),
            usual_coverage=np.zeros((years, 2, of.KNOWN + 1)),
            sets_knowledge=np.zeros(2, dtype=np.int64),
            suppression=np.ones((years, 2)),
            pregnancy=np.zeros((years, 2)),
            child_art=np.zeros(years),
            effects=effects,
            unprotected=np.ones(of.IN_PREGNANCY + 1),
        )
        orders.usual_coverage[run, :, : of.KNOWN] = baseline.art[..., 0]
        orders.usual_coverage[run, :, of.KNOWN] = baseline.coverage[:, KNOWLEDGE_LEVERS, 0]
        orders.coverage[:] = orders.usual_coverage
        orders.pregnancy[run], orders.child_art[run] = (
            baseline.path(Lever(PMTCT)),
            baseline.path(Lever(CHILD_ART))[:, 0],
        )
        return self._new_ages(orders, *(each.zeros(_SIZES) for each in (of.Rates, Usual, People, Work, Census)))

    def _factors(self) -> Array:
        """Between the years that have an estimate a factor runs in a straight line, and beyond them it holds."""
        years, counts = np.array(self._design.years), self.counts()
        factors = np.ones((len(years), REPORTED, 2 * len(BANDS)))
        for each in sorted(self._inputs.estimates, key=lambda each: each.indicator == "on_art"):
            scaled, cells = SCALED[each.indicator], list(AGE_BANDS[each.population])
            own = dict(zip(self._design.years, counts[:, scaled[0], cells].sum(axis=1), strict=False))
            known = {year: figure / own[year] for year, figure in each.by_year.items() if own.get(year, 0) > _NOBODY}
            for count in scaled if known else ():
                factors[:, count, cells] = np.interp(years, list(known), list(known.values()))[:, None]
        return factors.reshape(len(years), REPORTED, 2, len(BANDS))
