"""Adults' infections, progression, deaths and ART, in ten steps a year."""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, some, total
from goalspy.models.goals.engine.ages import care
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.dying import MOST_DYING, set_death_rates
from goalspy.models.goals.engine.ages.solving import solve_rates
from goalspy.models.goals.engine.ages.state import (
    ADULT,
    BANDS,
    CHUNKS,
    SETTLED,
    SETTLING,
    STARTED,
    STEPS,
    UNTREATED,
    Ages,
)
from goalspy.models.goals.engine.arithmetic import clear, ratio

#: The share who finish six months on ART in a step, and the most who interrupt it.
_ADVANCING, _MOST_STOPPING = 2 / STEPS, 0.25
#: Retention can at best halve deaths on ART (an assumption).
_FEWEST_DEATHS = 0.5


@equation
def live_as_adults(ages: Ages, year: int, draw: int, role: int) -> None:
    need = _count(ages, 0, year), _count(ages, 1, year)
    for s in range(2):
        of_both, testing, returning = ratio(need[s], need[0] + need[1]), (ZERO, ZERO), 1.0
        _count(ages, s, year)
        _set_protection(ages, s, year)
        _set_interruption(ages, s, year, role)
        set_death_rates(ages, s, year, role)
        if role == of.FOLLOWING:
            testing, returning = care.change_in_testing(ages, s, year), care.relative(ages, of.RETURNING, s)
        elif role <= of.SOLVING:
            clear(ages.rates.tests[s])
        for step in range(STEPS):
            _infect(ages, s, year, 1.0 * (step == STEPS - 1) if ages.care.infects_last else 1 / STEPS)
            _progress(ages, s, year)
            _count(ages, s, year)
            care.carry_status(ages, s)
            if role <= of.SOLVING:
                solve_rates(ages, s, year, step, draw, of_both, role)
            starting = care.move_through_care(ages, s, step, testing, returning)
            _switch(ages, s, year, starting, ages.rates.stopping[s, step])


@equation
def _count(ages: Ages, s: int, year: int) -> float:
    """Adds each band up over the ages, and returns the number who are on ART or may start it."""
    people, eligible, bands = ages.people.adults[s], ages.care.eligible[year, s], ages.work.bands
    for row in range(of.STAYED):
        bands[row] = 0.0
    for j in range(BANDS):
        untreated, waiting, deaths, treated, lane = ZERO, ZERO, ZERO, ZERO, ages.axis.is_lane[j]
        for c in range(CHUNKS - ADULT):
            may = people[UNTREATED, j, c] * eligible[j, ADULT + c]
            untreated += people[UNTREATED, j, c]
            waiting += may
            deaths += may * ages.adults.dying[s, UNTREATED, j, c]
            treated += people[STARTED, j, c] + people[SETTLING, j, c] + people[SETTLED, j, c]
        bands[of.OFF_ART] += lane * total(untreated)
        bands[of.WAITING] += lane * total(waiting)
        bands[of.EXPECTED] += lane * total(deaths)
        bands[of.TREATED] += lane * total(treated)
    return total(bands[of.WAITING] + bands[of.TREATED])


@equation
def _set_protection(ages: Ages, s: int, year: int) -> None:
    """The share of each age's infections left by what is given to an age band, or in pregnancy and breastfeeding."""
    left = ages.orders.unprotected
    for c in range(ADULT, CHUNKS):
        by_age = ZERO
        for band in range(of.YOUNG, of.OLDER + 1):
            by_age += ages.axis.in_band[band, c] * left[s * of.OLDER + band - of.YOUNG]
        expecting = ages.demography.expecting[year, c] * (s == of.WOMEN)
        ages.work.unprotected[c - ADULT] = by_age * (1.0 - expecting * (1.0 - left[of.IN_PREGNANCY]))


@equation
def _set_interruption(ages: Ages, s: int, year: int, role: int) -> None:
    """People who come back die sooner than others on ART. Typed rates have those deaths for the Baseline alone."""
    for c in range(CHUNKS - ADULT):
        stopping = usual = min(ages.care.interrupting[year, s, ADULT + c], _MOST_STOPPING)
        if role == of.FOLLOWING:
            stopping = ages.care.interrupting_later[year, s, ADULT + c] * care.relative(ages, of.INTERRUPTING, s)
        stopping = ages.work.stopping[c] = min(stopping, _MOST_STOPPING)
        more = STEPS * (stopping - usual) * ages.care.after_interruption[year, s, ADULT + c]
        ages.work.deaths_on_art[c] = ages.orders.suppression[year, s] * max(1.0 + more, _FEWEST_DEATHS)


@equation
def _infect(ages: Ages, s: int, year: int, part: float) -> None:
    """Risk goes by age, at the level that gives the infections at 15-49. They wait in `work.infected`."""
    uninfected, relative, exposed = ages.people.uninfected[s], ages.demography.relative_incidence[year, s], ZERO
    for c in range(ADULT, CHUNKS):
        exposed += uninfected[c] * relative[c] * ages.axis.aged_15_49[c]
    level = ratio(ages.orders.infections[year, s] * part, total(exposed))
    for c in range(ADULT, CHUNKS):
        risk = min(level * relative[c] * ages.work.unprotected[c - ADULT], 1.0)
        infected = ages.work.infected[c - ADULT] = uninfected[c] * risk
        uninfected[c] -= infected
        ages.work.by_age[of.INFECTIONS, s, c] += infected


@equation
def _progress(ages: Ages, s: int, year: int) -> None:
    """Every flow is of the people as the step begins.

    People on ART keep the band in which they started. Of those on it for over a year, the share who interrupt it in the
    Baseline go one band higher, whether or not they do so in this plan. Otherwise interruption would seem to heal.
    """
    people, rates, work = ages.people.adults[s], ages.adults, ages.work
    deaths, recovered, bands = work.by_age, ages.people.recovered[s], work.bands
    for row in range(of.STAYED, len(bands)):
        bands[row] = 0.0
    clear(work.arriving)
    for j in range(BANDS):
        above, stayed, moved, stopped, risen = max(j - 1, 0), ZERO, ZERO, ZERO, ZERO
        for c in range(CHUNKS - ADULT):
            at, dying, shared, stopping = ADULT + c, work.dying[s, c], work.shared_deaths[s, c, j], work.stopping[c]
            untreated, started = people[UNTREATED, j, c], people[STARTED, j, c]
            settling, settled, spared = people[SETTLING, j, c], people[SETTLED, j, c], recovered[j, c]
            share = ratio(untreated, untreated + started + settling + settled) if ages.care.sickest_first else ZERO + 1
            off_art = min(max(share * dying[above, UNTREATED] + shared, dying[j, SETTLED]), MOST_DYING)
            died = (untreated - spared) * min(share * dying[j, UNTREATED] + shared, MOST_DYING) + spared * off_art
            deaths[of.DYING_IN_STAGE + (j >= of.UNDER_200), s, at] += died
            moving = (untreated - spared) * rates.progressing[s, j, c]

            healing = ages.care.interrupting[year, s, at]
            rising, further = settled * min(healing, stopping), settled * max(stopping - healing, 0.0)
            leaving = stopping * (started + settling) + further
            recovered[j, c] = spared * (1.0 - off_art - rates.progressing[s, above, c]) + further
            arriving = work.arriving[c] + work.infected[c] * rates.entering[s, j, c] + leaving
            people[UNTREATED, j, c] = untreated - died - moving + arriving
            people[UNTREATED, above, c] += rising
            work.arriving[c] = moving
            stayed += untreated - died - moving
            moved += moving
            stopped += leaving
            risen += rising

            staying = 1.0 - _ADVANCING - stopping
            people[STARTED, j, c] = started * (staying - dying[j, STARTED])
            people[SETTLING, j, c] = settling * (staying - dying[j, SETTLING]) + _ADVANCING * started
            people[SETTLED, j, c] = settled * (1.0 - healing - dying[j, SETTLED]) - further + _ADVANCING * settling
            people[SETTLED, above, c] += settled * max(healing - stopping, 0.0)
            died = started * dying[j, STARTED] + settling * dying[j, SETTLING] + settled * dying[j, SETTLED]
            deaths[of.DYING_IN_STAGE + of.IN_CARE, s, at] += died
        lane = ages.axis.is_lane
        bands[of.STAYED] += lane[j] * total(stayed)
        bands[of.MOVED] += lane[j] * total(moved)
        bands[of.STOPPED] += lane[j] * total(stopped) + lane[above] * total(risen)


@equation
def _switch(ages: Ages, s: int, year: int, by_band: Lanes, stopping: Lanes) -> None:
    """People whom a plan takes off ART keep their band, or a short cut would lower their deaths on ART for good."""
    people, recovered = ages.people.adults[s], ages.people.recovered[s]
    for j in range(BANDS):
        share = care.in_band(ages, by_band, j)
        for c in range(CHUNKS - ADULT):
            starting = ages.care.eligible[year, s, j, ADULT + c] * share
            people[STARTED, j, c] += people[UNTREATED, j, c] * starting
            people[UNTREATED, j, c] *= 1.0 - starting
            recovered[j, c] *= 1.0 - starting
    for j in range(BANDS if some(stopping > 0.0) else 0):
        for c in range(CHUNKS - ADULT):
            recovered[j, c] += people[SETTLED, j, c] * stopping
            for state in range(STARTED, len(people)):
                people[UNTREATED, j, c] += people[state, j, c] * stopping
                people[state, j, c] *= 1.0 - stopping
