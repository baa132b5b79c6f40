"""A region's inputs by age as the engine's tables."""

from functools import partial
from itertools import pairwise

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.models.compiled.bundles import new_table
from goalspy.models.compiled.lanes import WIDTH
from goalspy.models.goals.design import AgeInputs, GoalsDesign
from goalspy.models.goals.engine.ages.state import (
    ADULT,
    ART_BEFORE,
    BANDS,
    CHUNKS,
    OLDEST,
    PERIODS,
    STEPS,
    UNDER_200,
    Ages,
    Axis,
    Care,
    Demography,
    Disease,
    Pregnancy,
)
from goalspy.models.goals.sheets import ages as of
from goalspy.models.goals.sheets.ages import Measure

_AGES = np.arange(OLDEST + 1)
_FIRST_AGES = (0, 15, 25, 50, OLDEST + 1)
#: The lower edge of each CD4 band, under 5, at 5-14 and later.
_EDGES = np.repeat(
    [[0.3, 0.26, 0.21, 0.16, 0.11, 0.05, 0], [1000, 1000, 750, 500, 350, 200, 0], [500, 350, 250, 200, 100, 50, 0]],
    [5, 10, OLDEST - 14],
    axis=0,
).T
#: Spectrum's shares of each band of CD4 percent that go to each band of CD4 count at 5, and of those at 15.
_AT_5 = [
    [0, 608, 185, 106, 56, 18, 27],
    [0, 339, 223, 293, 94, 35, 16],
    [0, 200, 256, 364, 107, 58, 15],
    [0, 95, 169, 308, 250, 145, 33],
    [0, 39, 90, 276, 260, 256, 79],
    [0, 19, 19, 99, 165, 363, 335],
    [0, 0, 1, 10, 7, 50, 932],
]
_AT_15 = [*[[1, 0, 0, 0, 0, 0, 0]] * 4, [0, 1, 0, 0, 0, 0, 0], [0, 0, 2, 1, 0, 0, 0], [0, 0, 0, 0, 35, 21, 44]]
#: Some files have ages at which nobody dies. No death loses more than the years to this age, or at 80+ than ten.
_LONGEST_LIFE, _MOST_AT_80 = 87, 10
#: In years.
_PREGNANCY = 0.75


def in_lanes(by_age: np.ndarray, chunks: slice = slice(None)) -> Array:
    """From (..., age) to (..., chunk, lane)."""
    padded = np.zeros((*by_age.shape[:-1], CHUNKS * WIDTH))
    padded[..., 1 : OLDEST + 2] = by_age
    table = new_table(*by_age.shape[:-1], len(range(CHUNKS)[chunks]))
    table[:] = padded.reshape(*by_age.shape[:-1], CHUNKS, WIDTH)[..., chunks, :]
    return table


class Rates:
    """For the years from the one after the first population."""

    def __init__(self, design: GoalsDesign, inputs: AgeInputs) -> None:
        self._design, self._inputs = design, inputs
        self.years = range(inputs.base_year + 1, design.years[-1] + 1)

    def new_ages(self) -> partial[Ages]:
        """It lacks only what a run writes to."""
        at_5, at_15 = (np.array(rows) / np.sum(rows, axis=1, keepdims=True) for rows in (_AT_5, _AT_15))
        parts = self._demography(), self._adults(), self._children(), at_5, at_15, self._care(), self._pregnancy()
        return partial(Ages, _axis(), *parts)

    def first_population(self) -> Array:
        """(sex, age)"""
        people = np.zeros((2, len(_AGES)))
        for s, rows in enumerate(self._inputs.measures[of.FIRST_POPULATION]):
            for (start, typed), end in zip(rows.items(), [*list(rows)[1:], len(_AGES)], strict=True):
                people[s, start:end] = typed[self._inputs.base_year] / (end - start)
        return people

    def _table(self, measure: Measure, columns: range | None = None) -> Array:
        """(year or CD4 band, sex, age). It is zero at the ages to which the measure does not apply."""
        columns, ages = columns or self.years, measure.ages
        table = np.zeros((len(columns), 2, len(_AGES)))
        table[..., ages.start : ages.stop] = measure.default or 0
        for s, rows in enumerate(self._inputs.measures[measure]):
            for (start, typed), end in zip(rows.items(), [*list(rows)[1:], ages.stop], strict=False):
                table[:, s, start:end] = np.interp(columns, list(typed), list(typed.values()))[:, None]
        return table

    def _by_band(self, *measures: Measure) -> Array:
        """(sex, measure, CD4 band, age)"""
        return np.stack([self._table(each, range(BANDS)) for each in measures]).transpose(2, 0, 1, 3)

    def _demography(self) -> Demography:
        surviving, boys = 1 - self._table(of.OTHER_DEATHS), self._table(of.BOYS)[:, 0, 0]
        left, years_fed = _life_expectancy(surviving), self._table(of.FEEDING)[:, 0].sum(axis=1) / 12
        rate = self._design.money.discount_rate if self._design.money else 0
        return Demography(
            surviving=in_lanes(surviving),
            surviving_with_hiv=in_lanes(1 - self._table(of.EXTRA_DEATHS)),
            migration=in_lanes(1 + self._table(of.MIGRATION)),
            fertility=in_lanes(self._table(of.FERTILITY)[:, 1]),
            fertility_with_hiv=in_lanes(self._table(of.FERTILITY_WITH_HIV)[:, 1]),
            expecting=in_lanes(np.minimum(self._table(of.FERTILITY)[:, 1] * (_PREGNANCY + years_fed[:, None]), 1)),
            born=np.column_stack([boys, 1 - boys]),
            relative_incidence=in_lanes(self._table(of.INCIDENCE)),
            life_left=in_lanes(left),
            life_worth=in_lanes(-np.expm1(-left * np.log1p(rate)) * (1 + rate) / rate if rate else left),
        )

    def _disease(self, entering: Measure, progressing: Array, dying: Array, chunks: slice) -> Disease:
        shares = self._by_band(entering)[:, 0]
        progressing[:, -1] = 0
        untreated, on_art = of.EXCESS_DEATHS
        before, after = of.RELATIVE_FERTILITY
        tables = (
            shares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-9),
            progressing,
            dying,
            np.exp(-self._by_band(untreated, on_art, on_art, on_art)),
            self._by_band(before, before, after, after),
        )
        return Disease(*(in_lanes(table, chunks) for table in tables))

    def _adults(self) -> Disease:
        progressing = -np.expm1(-self._by_band(of.ADULT_PROGRESSION)[:, 0] / STEPS)
        return self._disease(
            of.ADULT_ENTERING, progressing, self._by_band(*of.ADULT_DEATHS) / STEPS, slice(ADULT, None)
        )

    def _children(self) -> Disease:
        progressing = self._by_band(of.CHILD_PROGRESSION)[:, 0]
        return self._disease(of.CHILD_ENTERING, progressing, self._by_band(*of.CHILD_DEATHS), slice(ADULT))

    def _care(self) -> Care:
        """A band is eligible if its lower edge is below the threshold."""
        table, design = self._table, self._design
        threshold = table(of.PERCENT_THRESHOLD) + table(of.COUNT_THRESHOLD)
        pregnant = table(of.EXEMPT_PREGNANT) * table(of.FERTILITY) * [[0], [1]]
        exempt = 1 - (1 - table(of.EXEMPT)) * (1 - pregnant)
        interruption, suppression = table(of.INTERRUPTION), table(of.SUPPRESSION_TREND)
        typed = np.where(_AGES < 15, interruption, -np.log1p(-interruption) / STEPS)
        level = typed[np.minimum(np.arange(len(typed)), self.years.index(design.plan_year - 1))]
        ill = np.zeros((2, WIDTH))
        ill[:, :BANDS] = -np.expm1(-self._by_band(of.FALLING_ILL)[:, 0, :, of.FALLING_ILL.ages[0]] / STEPS)
        return Care(
            eligible=in_lanes(np.where(threshold[:, :, None] > _EDGES, 1, exempt[:, :, None])),
            interrupting=in_lanes(np.where(_AGES < 15, typed, level)),
            interrupting_later=in_lanes(typed),
            after_interruption=in_lanes(table(of.AFTER_INTERRUPTION)),
            falling_ill=ill,
            untreated_deaths=in_lanes(table(of.UNTREATED_TREND)),
            first_year_deaths=in_lanes(table(of.FIRST_YEAR_TREND) * suppression),
            later_deaths=in_lanes(table(of.LATER_TREND) * suppression),
            unprotected=in_lanes(1 - table(of.COTRIMOXAZOLE) * table(of.COTRIMOXAZOLE_EFFECT)),
            starting=in_lanes(table(of.STARTING) + 1e-9),
            priority=np.array([design.art_priority]),
            holds_chances=design.hold_chances,
            lowest_first=design.lowest_first,
            sickest_first=design.sickest_first,
            infects_last=design.infects_last,
        )

    def _pregnancy(self) -> Pregnancy:
        rows = self._inputs.regimens
        typed = [each.shares for each in rows[len(of.WITHOUT_ARVS) :]]
        shares = np.column_stack([np.interp(self.years, list(each), list(each.values())) for each in typed])
        before = shares[:, ART_BEFORE] / shares.sum(axis=1)
        shares[:, ART_BEFORE] = 0
        shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-200)
        shares[:, ART_BEFORE] = 1
        for name, measure in zip(("ART before pregnancy", "ART in pregnancy"), of.RETAINED, strict=True):
            shares[:, of.REGIMENS.index(name)] *= self._table(measure)[:, 0, 0]

        def by_period(measure: Measure) -> Array:
            means: Array = self._table(measure)[:, 0, : 2 * PERIODS].reshape(-1, PERIODS, 2).mean(axis=-1)
            return means

        at_birth, from_feeding = np.array([each[:2] for each in rows], dtype=float).T
        feeding, on_arvs, stopping = map(by_period, (of.FEEDING, of.FEEDING_ON_ARVS, of.STOPPING))
        return Pregnancy(at_birth, from_feeding, before, shares, feeding, on_arvs, stopping)


def _axis() -> Axis:
    in_band = np.array([(first <= _AGES) & (end > _AGES) for first, end in pairwise(_FIRST_AGES)])
    is_late = np.arange(BANDS)[:, None] >= np.where((_AGES >= 5) & (_AGES < 15), BANDS - 1, UNDER_200)
    used = [np.flatnonzero(row.any(axis=1)) for row in in_lanes(in_band)]
    return Axis(
        is_age=in_lanes(np.eye(len(_AGES))),
        in_band=in_lanes(in_band),
        aged_15_49=in_lanes(in_band[1:3].sum(axis=0)),
        is_late=in_lanes(is_late),
        chunks=np.array([[*row, *[-1] * (CHUNKS - len(row))] for row in used]),
        is_lane=np.eye(WIDTH),
        is_advanced=np.eye(WIDTH)[UNDER_200:].sum(axis=0, keepdims=True),
    )


def _life_expectancy(surviving: Array) -> Array:
    """At each age, without AIDS and with the year's own death rates."""
    left = np.empty_like(surviving)
    left[..., -1] = 1 / np.maximum(1 - surviving[..., -1], 1 / (_MOST_AT_80 + 0.5)) - 0.5
    for age in reversed(range(OLDEST)):
        left[..., age] = 0.5 + surviving[..., age + 1] * (0.5 + left[..., age + 1])
    return np.minimum(left, np.maximum(_LONGEST_LIFE - _AGES, _MOST_AT_80))
