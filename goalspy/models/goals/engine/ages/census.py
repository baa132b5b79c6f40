"""Adds the single ages up into the bands that are reported."""

from goalspy.models.compiled.bundles import Table
from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, total
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.care import in_band, undiagnosed
from goalspy.models.goals.engine.ages.state import ADULT, BANDS, CHUNKS, EARLY, IN_CARE, LATE, TIMINGS, Ages


@equation
def take_census(ages: Ages, year: int) -> None:
    by_age, axis, flows = ages.work.by_age, ages.axis, ages.demography
    for s in range(2):
        for c in range(CHUNKS):
            if c < ADULT:
                _count_stages(ages, ages.people.children[s], TIMINGS, s, c, year)
            else:
                _count_stages(ages, ages.people.adults[s], 1, s, c, year)
            with_hiv, deaths = ZERO, ZERO
            for stage in range(of.STAGES):
                with_hiv += by_age[of.IN_STAGE + stage, s, c]
                deaths += by_age[of.DYING_IN_STAGE + stage, s, c]
            by_age[of.PLHIV, s, c], by_age[of.POPULATION, s, c] = with_hiv, with_hiv + ages.people.uninfected[s, c]
            by_age[of.DEATHS, s, c] = deaths
            by_age[of.LIFE_YEARS, s, c] = deaths * flows.life_left[year, s, c]
            by_age[of.LIFE_YEARS_WORTH, s, c] = deaths * flows.life_worth[year, s, c]
            by_age[of.EXPECTING, s, c] = by_age[of.AT_RISK, s, c] * flows.expecting[year, c] * (s == of.WOMEN)
        _count_care(ages, s)
        for count in range(of.COUNTS):
            for band in range(len(axis.chunks)):
                people = ZERO
                for c in axis.chunks[band]:
                    people += by_age[count, s, c] * axis.in_band[band, c]
                ages.census.counts[count, s, band] = total(people)


@equation
def _count_care(ages: Ages, s: int) -> None:
    """Untreated children count as undiagnosed."""
    flows, untreated = ages.work.flows, ages.people.adults[s, of.UNTREATED]
    for j in range(BANDS):
        known, everyone = 1.0 - in_band(ages, undiagnosed(ages, s), j), ZERO
        for c in range(CHUNKS - ADULT):
            ages.work.by_age[of.DIAGNOSED, s, ADULT + c] += untreated[j, c] * known
            everyone += untreated[j, c]
        flows[of.OUT_OF_CARE, s] += total(everyone) * in_band(ages, ages.people.status[s, of.INTERRUPTED], j)
    flows[of.ADDED_TESTS, s], flows[of.TESTABLE, s] = ages.rates.tests[s, of.MORE], ages.rates.tests[s, of.FEWER]
    ages.people.last_year[s] = flows[of.DIAGNOSES, s]
    for flow in range(len(flows)):
        ages.census.flows[flow, s] = flows[flow, s]


@equation
def later_years(ages: Ages, of_adults: Table, of_children: Table) -> Lanes:
    """The people alive, each times a value: (sex, status, CD4 band, chunk), with the adults' in the order of care."""
    people, value = ages.people, ZERO
    for s in range(2):
        adults = people.adults[s]
        for j in range(BANDS):
            never = in_band(ages, people.status[s, of.NEVER_TREATED], j)
            interrupted = in_band(ages, people.status[s, of.INTERRUPTED], j)
            for c in range(CHUNKS - ADULT):
                each = (1.0 - never - interrupted) * of_adults[s, 0, j, c] + never * of_adults[s, 1, j, c]
                value += adults[of.UNTREATED, j, c] * (each + interrupted * of_adults[s, 2, j, c])
                for state in range(of.STARTED, len(adults)):
                    value += adults[state, j, c] * of_adults[s, 3, j, c]
            for state in range(len(people.children[s])):
                for c in range(ADULT):
                    value += people.children[s, state, j, c] * of_children[s, state, j, c]
    return ZERO + total(value)


@equation
def _count_stages(ages: Ages, people: Table, untreated_states: int, s: int, chunk: int, year: int) -> None:
    c, early, late, treated, eligible = chunk if chunk < ADULT else chunk - ADULT, ZERO, ZERO, ZERO, ZERO
    for j in range(BANDS):
        untreated = ZERO
        for state in range(untreated_states):
            untreated += people[state, j, c]
        for state in range(untreated_states, len(people)):
            treated += people[state, j, c]
        early += untreated * (1.0 - ages.axis.is_late[j, chunk])
        late += untreated * ages.axis.is_late[j, chunk]
        eligible += untreated * ages.care.eligible[year, s, j, chunk]
    by_age = ages.work.by_age
    by_age[of.IN_STAGE + EARLY, s, chunk], by_age[of.IN_STAGE + LATE, s, chunk] = early, late
    by_age[of.IN_STAGE + IN_CARE, s, chunk] = by_age[of.ON_ART, s, chunk] = treated
    by_age[of.IN_NEED, s, chunk] = eligible + treated
