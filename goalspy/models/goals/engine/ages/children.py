"""Children's progression, deaths and ART, in one step a year."""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, some, total, where
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import ADULT, BANDS, TIMINGS, TREATED_CHILD, Ages
from goalspy.models.goals.engine.arithmetic import ratio

#: The state of `Disease.dying` for those who have just started ART.
_STARTERS = TREATED_CHILD + 1


@equation
def live_as_children(ages: Ages, year: int, role: int) -> None:
    for s in range(2):
        for c in range(ADULT):
            _progress(ages, s, c, year)
    if role != of.FOLLOWING:
        _decide(ages, year)
    if role <= of.REFERENCE:
        ages.usual.children[0] = ages.rates.children[0]
    for s in range(2):
        for c in range(ADULT):
            _switch(ages, s, c, year)


@equation
def _decide(ages: Ages, year: int) -> None:
    """Children start or stop ART, so that the plan's share of them are on it."""
    everyone, treated = ZERO, ZERO
    for s in range(2):
        for j in range(BANDS):
            for c in range(ADULT):
                everyone += _untreated(ages, s, j, c) + ages.people.children[s, TREATED_CHILD, j, c]
                treated += ages.people.children[s, TREATED_CHILD, j, c]
    gap = ages.orders.child_art[year] * total(everyone) - total(treated)
    ages.rates.children[0] = _starting_level(ages, year, max(gap, 0.0))
    ages.rates.children[1] = min(ratio(max(-gap, 0.0), total(treated)), 1.0)


@equation
def _untreated(ages: Ages, s: int, j: int, c: int) -> Lanes:
    everyone = ZERO
    for timing in range(TIMINGS):
        everyone += ages.people.children[s, timing, j, c]
    return everyone


@equation
def _progress(ages: Ages, s: int, c: int, year: int) -> None:
    """Progression acts on the mean of those before and after deaths. Those who stop ART count as infected at birth."""
    people, rates, care, deaths = ages.people.children[s], ages.children, ages.care, ages.work.by_age
    relative = care.untreated_deaths[year, s, c] * care.unprotected[year, s, c]
    for timing in range(TIMINGS):
        arriving = ZERO
        for j in range(BANDS):
            here = people[timing, j, c]
            died = here * min(rates.dying[s, timing, j, c] * relative, 1.0)
            moving = min((here - 0.5 * died) * rates.progressing[s, j, c], here - died)
            people[timing, j, c] = here - died - moving + arriving
            deaths[of.DYING_IN_STAGE, s, c] += died
            arriving = moving
    for j in range(BANDS):
        here = people[TREATED_CHILD, j, c]
        died = here * min(rates.dying[s, TREATED_CHILD, j, c] * care.later_deaths[year, s, c], 1.0)
        stopping = (here - died) * care.interrupting[year, s, c]
        people[TREATED_CHILD, j, c] = here - died - stopping
        people[0, j, c] += stopping
        deaths[of.DYING_IN_STAGE + of.IN_CARE, s, c] += died


@equation
def _starting_level(ages: Ages, year: int, starts: float) -> float:
    """The λ at which the shares min(1, λ x an age's weight) of the eligible make up the starts."""
    waiting, weights = ages.work.by_age[of.IN_NEED], ages.care.starting[year]
    for s in range(2):
        for c in range(ADULT):
            for j in range(BANDS):
                waiting[s, c] += _untreated(ages, s, j, c) * ages.care.eligible[year, s, j, c]
    level, overflows = 0.0, starts > 0.0
    while overflows:
        full, weight, before, overflows = ZERO, ZERO, level, False
        for s in range(2):
            for c in range(ADULT):
                full += where(before * weights[s, c] < 1.0, 0.0, waiting[s, c])
                weight += where(before * weights[s, c] < 1.0, waiting[s, c] * weights[s, c], 0.0)
        level = max(before, min(ratio(starts - total(full), total(weight)), 1e30))
        for s in range(2):
            for c in range(ADULT):
                overflows |= some(where(before * weights[s, c] < 1.0, level * weights[s, c], 0.0) > 1.0)
    return level


@equation
def _switch(ages: Ages, s: int, c: int, year: int) -> None:
    """The first year's deaths are those of the children who would start in the Baseline, whether or not they do."""
    people, care, deaths = ages.people.children[s], ages.care, ages.work.by_age
    relative, weight = care.first_year_deaths[year, s, c] * care.unprotected[year, s, c], care.starting[year, s, c]
    for j in range(BANDS):
        eligible, untreated = care.eligible[year, s, j, c], _untreated(ages, s, j, c)
        share, usual = min(ages.rates.children[0] * weight, 1.0), min(ages.usual.children[0] * weight, 1.0)
        risk = eligible * min(ages.children.dying[s, _STARTERS, j, c] * relative, 1.0)
        on_art, waiting = risk * min(share, usual), risk * max(usual - share, 0.0)
        stopped = people[TREATED_CHILD, j, c] * ages.rates.children[1]
        for timing in range(TIMINGS):
            people[timing, j, c] *= 1.0 - eligible * share - waiting
        people[TREATED_CHILD, j, c] += untreated * (eligible * share - on_art) - stopped
        people[0, j, c] += stopped
        deaths[of.DYING_IN_STAGE + of.IN_CARE, s, c] += untreated * on_art
        deaths[of.DYING_IN_STAGE, s, c] += untreated * waiting
