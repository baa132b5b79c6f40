"""Adults' chances of dying of AIDS in each step of a year."""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, total
from goalspy.models.goals.engine.ages import care
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import ADULT, BANDS, CHUNKS, SETTLED, STARTED, UNTREATED, Ages
from goalspy.models.goals.engine.arithmetic import ratio

#: The most who die in a step, which leaves enough for the other flows.
MOST_DYING = 0.5


@equation
def set_death_rates(ages: Ages, s: int, year: int, role: int) -> None:
    trends = ages.care
    for state in range(SETTLED + 1):
        trend = trends.first_year_deaths if state else trends.untreated_deaths
        by_age = (trends.later_deaths if state == SETTLED else trend)[year, s]
        for c in range(CHUNKS - ADULT):
            for j in range(BANDS):
                ages.work.dying[s, c, j, state] = min(ages.adults.dying[s, state, j, c] * by_age[ADULT + c], MOST_DYING)
    if role == of.REFERENCE:
        _note_mix(ages, s)
    if role != of.ESTIMATED:
        _share_excess(ages, s)


@equation
def _note_mix(ages: Ages, s: int) -> None:
    people, everyone = ages.people.adults[s], ages.work.bands[of.OFF_ART] + ages.work.bands[of.TREATED]
    for state in range(len(people)):
        by_band = ZERO
        for j in range(BANDS):
            in_band = ZERO
            for c in range(CHUNKS - ADULT):
                in_band += people[state, j, c]
            by_band += ages.axis.is_lane[j] * total(in_band)
        ages.usual.mix[s, state] = ratio(by_band, everyone)


@equation
def _share_excess(ages: Ages, s: int) -> None:
    """Typed rates are often higher on ART than without, because the sick start it. ART does not cause those deaths.

    So whatever the Baseline's people on ART lose beyond the untreated, or beyond those long on it, befalls their
    whole band alike, in every plan. Care for advanced disease lowers the part that is from the first year.
    """
    mix = ages.usual.mix[s]
    for j in range(BANDS):
        untreated = care.in_band(ages, mix[UNTREATED], j) if ages.care.sickest_first else 1.0
        spared = (1.0 - care.relative(ages, of.DYING_LATE, s)) * (j >= of.UNDER_200)
        shares = care.in_band(ages, mix[1], j), care.in_band(ages, mix[2], j), care.in_band(ages, mix[3], j)
        for c in range(CHUNKS - ADULT):
            dying, shared = ages.work.dying[s, c, j], ZERO
            most = min(dying[SETTLED], dying[UNTREATED] * untreated)
            for state in range(STARTED, SETTLED + 1):
                own = min(dying[state], most)
                shared += shares[state - STARTED] * (dying[state] * (1.0 - spared * (state < SETTLED)) - own)
                dying[state] = own
            shared = ages.work.shared_deaths[s, c, j] = max(shared, 0.0)
            for state in range(STARTED, SETTLED + 1):
                dying[state] = min((dying[state] + shared) * ages.work.deaths_on_art[c], MOST_DYING)
