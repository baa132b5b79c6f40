"""Birthdays, deaths from other causes, births and migration."""

from goalspy.models.compiled.bundles import Table
from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, shifted, total
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import (
    ADULT,
    BANDS,
    CHUNKS,
    OLDEST,
    SETTLED,
    TIMINGS,
    UNTREATED,
    WOMEN,
    Ages,
)


@equation
def adults_with_hiv(ages: Ages, s: int, c: int) -> Lanes:
    people, everyone = ages.people.adults[s], ZERO
    for state in range(len(people)):
        for j in range(BANDS):
            everyone += people[state, j, c]
    return everyone


@equation
def grow_older(ages: Ages, year: int) -> None:
    """Births follow the mean of the women before and after their birthdays."""
    uninfected, flows, by_age = ages.people.uninfected, ages.demography, ages.work.by_age
    for c in range(CHUNKS - ADULT):
        ages.work.women_before[c] = adults_with_hiv(ages, WOMEN, c)
        by_age[of.BIRTHS, WOMEN, ADULT + c] = uninfected[WOMEN, ADULT + c] + ages.work.women_before[c]
    for s in range(2):
        _age_adults(ages, s, year)
        _age_children(ages, s, year)
        for c in range(CHUNKS - 1, -1, -1):
            younger = uninfected[s, c - 1] if c else ZERO
            uninfected[s, c] = _aged(younger, uninfected[s, c], c, ages) * flows.surviving[year, s, c]
        by_age[of.ENTRANTS, s, ADULT] = uninfected[s, ADULT] * ages.axis.is_age[15, ADULT]

    births = ZERO
    for c in range(ADULT, CHUNKS):
        women = 0.5 * (by_age[of.BIRTHS, WOMEN, c] + uninfected[WOMEN, c] + adults_with_hiv(ages, WOMEN, c - ADULT))
        by_age[of.BIRTHS, WOMEN, c] = women * flows.fertility[year, c]
        births += by_age[of.BIRTHS, WOMEN, c]
    for s in range(2):
        uninfected[s, 0] += total(births) * flows.born[year, s] * flows.surviving[year, s, 0] * ages.axis.is_age[0, 0]
        for c in range(CHUNKS):
            by_age[of.AT_RISK, s, c] = uninfected[s, c]


@equation
def _aged(younger: Lanes, own: Lanes, chunk: int, ages: Ages) -> Lanes:
    """The oldest stay where they are."""
    oldest: Table = ages.axis.is_age[OLDEST]
    if chunk < CHUNKS - 1:
        return shifted(younger, own)
    staying: Lanes = own * oldest[chunk]
    return shifted(younger, own - staying) + staying


@equation
def _age_adults(ages: Ages, s: int, year: int) -> None:
    """Children on ART come of age as adults who have been on it for over a year."""
    people, children = ages.people.adults[s], ages.people.children[s]
    for state in range(len(people)):
        for j in range(BANDS):
            younger = ZERO
            for origin in range(len(children)):
                if state == (UNTREATED if origin < TIMINGS else SETTLED):
                    for band in range(BANDS):
                        younger += children[origin, band, ADULT - 1] * ages.at_15[band, j]
            _age_row(ages, people[state, j], younger, ages.adults.surviving[s, state, j], s, year)
            ages.work.by_age[of.ENTERING, s, ADULT] += people[state, j, 0] * ages.axis.is_age[15, ADULT]
    for j in range(BANDS):
        _age_row(ages, ages.people.recovered[s, j], ZERO, ages.adults.surviving[s, UNTREATED, j], s, year)


@equation
def _age_row(ages: Ages, people: Table, children: Lanes, surviving: Table, s: int, year: int) -> None:
    younger, flows = children, ages.demography
    for c in range(CHUNKS - ADULT):
        own, left = people[c], flows.surviving[year, s, ADULT + c] * flows.surviving_with_hiv[year, s, ADULT + c]
        people[c] = _aged(younger, own, ADULT + c, ages) * left * surviving[c]
        younger = own


@equation
def _age_children(ages: Ages, s: int, year: int) -> None:
    """At 5, their bands of CD4 percent give way to bands of CD4 count."""
    people, flows, fives = ages.people.children[s], ages.demography, ages.work.by_band
    for state in range(len(people)):
        for j in range(BANDS):
            younger = ZERO
            for c in range(ADULT):
                own, left = people[state, j, c], flows.surviving[year, s, c] * flows.surviving_with_hiv[year, s, c]
                people[state, j, c] = shifted(younger, own) * left
                younger = own
            fives[j] = people[state, j, 0] * ages.axis.is_age[5, 0]
            people[state, j, 0] -= fives[j]
        for j in range(BANDS):
            for band in range(BANDS):
                people[state, j, 0] += fives[band] * ages.at_5[band, j]


@equation
def migrate(ages: Ages, year: int) -> None:
    """Migrants are like everyone else of their sex and age."""
    people = ages.people
    for s in range(2):
        factors = ages.demography.migration[year, s]
        for c in range(CHUNKS):
            people.uninfected[s, c] *= factors[c]
        for state in range(len(people.children[s])):
            _multiply(people.children[s, state], factors, 0)
        for state in range(len(people.adults[s])):
            _multiply(people.adults[s, state], factors, ADULT)
        _multiply(people.recovered[s], factors, ADULT)


@equation
def _multiply(people: Table, factors: Table, first: int) -> None:
    for j in range(BANDS):
        for c in range(len(people[j])):
            people[j, c] *= factors[first + c]
