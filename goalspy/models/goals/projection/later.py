"""What one person with HIV at the end of the plans goes on to live through, discounted to their last year.

Everyone then has the rates of the Baseline's last year, for life. Nobody else is infected.
"""

from functools import reduce

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.models.compiled.lanes import WIDTH
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import ADULT, BANDS, OLDEST, STEPS, TREATED_CHILD, Ages
from goalspy.models.goals.projection.rates import in_lanes

#: An adult's statuses. Children have as many as the engine gives them.
_UNDIAGNOSED, _DIAGNOSED, _INTERRUPTED, _TREATED, _STATUSES = range(5)
_CHILD_STATUSES, _GROWN = TREATED_CHILD + 1, 15
#: Those aged 80+ are followed for so many years, and at most this share outlive each.
_OLD_YEARS, _MOST_SURVIVING = 40, 0.9
_SAME = np.eye(BANDS)
#: (from, to)
_LOWER, _HIGHER = np.eye(BANDS, k=1), _SAME[np.maximum(np.arange(BANDS) - 1, 0)]


def later_values(ages: Ages, factors: Array, discount_rate: float) -> tuple[Array, Array]:
    """Adults' and children's, as (one of `LATER`, sex, status, CD4 band, chunk), from `ages` after the last year.

    `factors` scale the counts, as (count, sex, age band).
    """
    values = [np.zeros((of.LATER, 2, statuses, BANDS, OLDEST + 1)) for statuses in (_STATUSES, _CHILD_STATUSES)]
    for s in range(2):
        life = _Life(ages, s, np.tensordot(factors[:, s], _by_age(ages.axis.in_band), 1))
        value = np.zeros((_STATUSES * BANDS, of.LATER))
        for age in [*[OLDEST] * _OLD_YEARS, *range(OLDEST - 1, -1, -1)]:
            value = life.year_before(min(age + 1, OLDEST), value) / (1 + discount_rate)
            values[age < _GROWN][:, s, ..., age] = value.T.reshape(of.LATER, -1, BANDS)
    return in_lanes(values[0], slice(ADULT, None)), in_lanes(values[1], slice(ADULT))


def _by_age(table: Array, first_chunk: int = 0) -> Array:
    """From (..., chunk, lane) to (..., age)."""
    flat = table.reshape(*table.shape[:-2], -1)
    padded = np.zeros((*flat.shape[:-1], of.CHUNKS * WIDTH))
    padded[..., first_chunk * WIDTH : first_chunk * WIDTH + flat.shape[-1]] = flat
    return padded[..., 1 : OLDEST + 2]


def _chances(statuses: int, *flows: tuple[int, int, Array, Array]) -> Array:
    """(age, from, to), for each status's bands in turn. A flow is from, to, its chances (band, age) and its bands."""
    table = np.zeros((OLDEST + 1, statuses, BANDS, statuses, BANDS))
    for origin, goal, chances, bands in flows:
        table[:, origin, :, goal] += np.broadcast_to(chances, (BANDS, OLDEST + 1)).T[:, :, None] * bands
    return table.reshape(OLDEST + 1, statuses * BANDS, -1)


class _Life:
    """One sex's chances. Tables are (CD4 band, age)."""

    def __init__(self, ages: Ages, s: int, factors: Array) -> None:
        self._ages, self._s, self._factors, people = ages, s, factors, ages.demography
        self._eligible, self._is_late = _by_age(ages.care.eligible[-1, s]), _by_age(ages.axis.is_late)
        self._surviving = _by_age(people.surviving[-1, s] * people.surviving_with_hiv[-1, s])
        self._migration, self._worth = _by_age(people.migration[-1, s]), _by_age(people.life_worth[-1, s])
        self._surviving[-1] = min(self._surviving[-1], _MOST_SURVIVING / max(self._migration[-1], 1))
        self._other_deaths = _by_age(ages.adults.surviving[s], ADULT)[[*[of.UNTREATED] * _TREATED, of.SETTLED]]
        self._years = self._adults_year(), self._childrens_year()

    def year_before(self, age: int, value: Array) -> Array:
        """From the value of each state (state, one of `LATER`) at the end of the year of this age."""
        is_child, factors = age < _GROWN, self._factors[:, age]
        year, counted = self._years[is_child][age], np.zeros((len(value) // BANDS, BANDS, of.LATER))
        counted[:-1, :, of.LATER_LATE] = self._is_late[:, age] * factors[of.DISABILITY]
        counted[:-1, :, of.LATER_EARLY] = (1 - self._is_late[:, age]) * factors[of.DISABILITY]
        counted[-1, :, of.LATER_CHILD_ART if is_child else of.LATER_ON_ART] = factors[of.ON_ART]
        value = year @ (value + counted.reshape(value.shape)) * self._migration[age]
        value[:, of.LATER_LOST] += (1 - year.sum(axis=1)) * self._worth[age] * factors[of.LIFE_YEARS_WORTH]
        by_status = value.reshape(counted.shape) * self._surviving[age]
        if not is_child:
            by_status *= self._other_deaths[..., age, None]
        if age == _GROWN:
            known = self._ages.people.status[self._s, :, :BANDS, None]
            untreated = (1 - known.sum(axis=0)) * by_status[_UNDIAGNOSED] + (known * by_status[1:_TREATED]).sum(axis=0)
            by_status = self._ages.at_15 @ np.stack([*[untreated] * TREATED_CHILD, by_status[_TREATED]])
        elif age == 5:
            by_status = self._ages.at_5 @ by_status
        return np.reshape(by_status, (-1, of.LATER))

    def _adults_year(self) -> Array:
        disease = self._adults_disease()
        return reduce(np.matmul, (each for step in range(STEPS) for each in (disease, self._adults_care(step))))

    def _adults_disease(self) -> Array:
        ages, s = self._ages, self._s
        people, dying = _by_age(ages.people.adults[s], ADULT), _by_age(ages.work.dying[s].transpose(2, 1, 0, 3), ADULT)
        shared, untreated, on_art = _by_age(ages.work.shared_deaths[s].swapaxes(0, 1), ADULT), dying[0], dying[-1]
        spared, known = np.zeros_like(untreated), ages.people.status[s, :, :BANDS, None]
        if ages.care.sickest_first:
            # Their deaths go with the square of the untreated, so one more person changes those of the others.
            share = ratio(people[of.UNTREATED], people.sum(axis=0))
            untreated, spared = untreated * share * (2 - share), untreated * share**2
        moving = _by_age(ages.adults.progressing[s], ADULT)
        staying = np.maximum(1 - moving - untreated - shared, 0)
        healing, stopping = (_by_age(each[-1, s]) for each in (ages.care.interrupting, ages.care.interrupting_later))
        # Children's figures are for a year, and are not used here.
        healing[:_GROWN] = stopping[:_GROWN] = 0
        rising = np.minimum(healing, stopping)
        return _chances(
            _STATUSES,
            *((k, k, each, bands) for k in range(_TREATED) for each, bands in ((staying, _SAME), (moving, _LOWER))),
            *((_TREATED, k, spared * each, _SAME) for k, each in enumerate([1 - known.sum(axis=0), *known])),
            (_TREATED, _TREATED, 1 - on_art - np.maximum(healing, stopping), _SAME),
            (_TREATED, _TREATED, healing - rising, _HIGHER),
            (_TREATED, _INTERRUPTED, rising, _HIGHER),
            (_TREATED, _INTERRUPTED, stopping - rising, _SAME),
        )

    def _adults_care(self, step: int) -> Array:
        rates = self._ages.rates
        found, starting, returning, stopped = (
            each[self._s, step, :BANDS, None] for each in (rates.found, rates.starting, rates.returning, rates.stopping)
        )
        starting, returning = starting * self._eligible, returning * self._eligible
        return _chances(
            _STATUSES,
            (_UNDIAGNOSED, _UNDIAGNOSED, 1 - found, _SAME),
            (_UNDIAGNOSED, _DIAGNOSED, found * (1 - starting), _SAME),
            (_UNDIAGNOSED, _TREATED, found * starting, _SAME),
            (_DIAGNOSED, _DIAGNOSED, 1 - starting, _SAME),
            (_DIAGNOSED, _TREATED, starting, _SAME),
            (_INTERRUPTED, _INTERRUPTED, 1 - returning, _SAME),
            (_INTERRUPTED, _TREATED, returning, _SAME),
            (_TREATED, _TREATED, 1 - stopped, _SAME),
            (_TREATED, _INTERRUPTED, stopped, _SAME),
        )

    def _childrens_year(self) -> Array:
        ages, s, care = self._ages, self._s, self._ages.care
        dying, progressing = _by_age(ages.children.dying[s]), _by_age(ages.children.progressing[s])
        untreated, first_year, later, unprotected, interrupting, weights = (
            _by_age(each[-1, s])
            for each in (
                *(care.untreated_deaths, care.first_year_deaths, care.later_deaths),
                *(care.unprotected, care.interrupting, care.starting),
            )
        )
        died = np.minimum(dying[:TREATED_CHILD] * untreated * unprotected, 1)
        moving = np.minimum((1 - died / 2) * progressing, 1 - died)
        alive, timings = 1 - np.minimum(dying[TREATED_CHILD] * later, 1), range(TREATED_CHILD)
        disease = _chances(
            _CHILD_STATUSES,
            *((k, k, 1 - died[k] - moving[k], _SAME) for k in timings),
            *((k, k, moving[k], _LOWER) for k in timings),
            (TREATED_CHILD, TREATED_CHILD, alive * (1 - interrupting), _SAME),
            (TREATED_CHILD, 0, alive * interrupting, _SAME),
        )
        level, stopped = ages.rates.children[:, 0]
        starting = np.minimum(level * weights, 1) * self._eligible
        started = starting * (1 - np.minimum(dying[-1] * first_year * unprotected, 1))
        treatment = _chances(
            _CHILD_STATUSES,
            *((k, k, 1 - starting, _SAME) for k in timings),
            *((k, TREATED_CHILD, started, _SAME) for k in timings),
            (TREATED_CHILD, TREATED_CHILD, 1 - stopped, _SAME),
            (TREATED_CHILD, 0, stopped, _SAME),
        )
        return disease @ treatment
