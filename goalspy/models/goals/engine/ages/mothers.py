"""Births to women with HIV, and the infections of their children."""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, total
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.care import in_band
from goalspy.models.goals.engine.ages.demography import adults_with_hiv
from goalspy.models.goals.engine.ages.state import ADULT, BANDS, CHUNKS, FIRST_REGIMEN, PERIODS, UNTREATED, WOMEN, Ages
from goalspy.models.goals.engine.arithmetic import ratio

#: The years of a pregnancy, and of a period of feeding.
_PREGNANCY, _PERIOD = 0.75, 2 / 12
#: Transmission in the first six weeks counts as at birth, which leaves a quarter of the first period.
_FIRST_PART = 0.25


@equation
def infect_children(ages: Ages, year: int, role: int) -> None:
    mothers, risks = _count_mothers(ages, year), ages.pregnancy
    shares = _untreated_shares(ages)
    at_birth, feeding = 0.0, 0.0
    for row in range(len(shares)):
        at_birth += shares[row] * risks.at_birth[row]
        feeding += shares[row] * risks.from_feeding[row]

    before, others = _covered(ages, year, role)
    ages.work.flows[of.MOTHERS_COVERED, WOMEN] = mothers * (before + others)
    ages.people.last_year[of.LAST_MOTHERS] = mothers
    # Options A and B work less well once they go beyond the women with a CD4 count over 350.
    regimens = risks.regimens[year]
    excess = max(others * (regimens[of.OPTION_A] + regimens[of.OPTION_B]) / max(shares[of.FROM_350], 0.01), 1.0)
    covered, infected, feeding_on_arvs = 0.0, 0.0, 0.0
    for r in range(len(regimens)):
        share, is_option = (
            (before if r == of.ART_BEFORE else others) * regimens[r],
            r == of.OPTION_A or r == of.OPTION_B,
        )
        covered += share
        infected += share * min(risks.at_birth[FIRST_REGIMEN + r] * (excess if is_option else 1), 1.0)
        feeding_on_arvs += share * risks.from_feeding[FIRST_REGIMEN + r]
    infected += (1.0 - covered) * at_birth

    newly_infected, years_fed = _newly_infected(ages, year, mothers), 0.0
    _infect(ages, year, 0, 0, mothers * infected + newly_infected * _PREGNANCY * risks.at_birth[of.NEWLY_INFECTED])
    retained = 1.0
    for period in range(PERIODS):
        retained *= max(1.0 - 2.0 * risks.stopping[year, period], 0.0) if period else 1.0
        risk = retained * feeding_on_arvs * risks.feeding_on_arvs[year, period]
        risk += max(1.0 - retained * covered - infected, 0.0) * feeding * risks.feeding[year, period]
        risk = min(2.0 * risk * (1.0 if period else _FIRST_PART), 1.0 - infected)
        infected += risk
        years_fed += _PERIOD * risks.feeding[year, period]
        _infect(ages, year, min(1 + period // 3, of.TIMINGS - 1), period // 6, mothers * risk)
    _infect(ages, year, 1, 0, newly_infected * years_fed * risks.from_feeding[of.NEWLY_INFECTED])


@equation
def _covered(ages: Ages, year: int, role: int) -> tuple[float, float]:
    """The shares of mothers who were on ART before, and who get ARVs through antenatal care.

    The first follows women's ART. A typed cut in that leaves fewer places for the second too. A typed cut in ARVs in
    pregnancy is an upper limit, so that the same loss is not counted twice.
    """
    own, typed, usual = _women_on_art(ages), ages.orders.pregnancy[year, of.OWN], ages.orders.pregnancy[year, of.USUAL]
    if role <= of.SOLVING:
        ages.rates.women[0] = own
    if role <= of.REFERENCE:
        ages.usual.women[0] = own
    solved, reference = in_band(ages, ages.rates.women[0], 0), in_band(ages, ages.usual.women[0], 0)
    before = max(typed, usual) * ages.pregnancy.on_art_before[year]
    antenatal = ratio(max(typed, usual) - before, 1.0 - before) * (1.0 - _part(reference - solved, reference))
    before += (1.0 - before) * _part(own - reference, 1.0 - reference) - before * _part(reference - own, reference)
    both = before + (1.0 - before) * antenatal
    kept = min(ratio(typed * max(both / usual, 1.0), both), 1.0) if typed < usual else 1.0
    return kept * before, kept * (both - before)


@equation
def _part(gain: float, room: float) -> float:
    """Where the Baseline treats all women or none, a difference from it is rounding."""
    return max(gain, 0.0) / max(room, 1e-6)


@equation
def _women_on_art(ages: Ages) -> float:
    women, treated, everyone = ages.people.adults[WOMEN], ZERO, ZERO
    for c in range(CHUNKS - ADULT):
        with_hiv, untreated = adults_with_hiv(ages, WOMEN, c), ZERO
        for j in range(BANDS):
            untreated += women[UNTREATED, j, c]
        everyone += with_hiv * ages.axis.aged_15_49[ADULT + c]
        treated += (with_hiv - untreated) * ages.axis.aged_15_49[ADULT + c]
    share: float = ratio(total(treated), total(everyone))
    return share


@equation
def _count_mothers(ages: Ages, year: int) -> float:
    """H f F / (F p + 1 - p), for the year's mean number with HIV, their relative fertility F and prevalence p."""
    women, everyone = ages.people.adults[WOMEN], ZERO
    for c in range(CHUNKS - ADULT):
        with_hiv, weighed = ZERO, ZERO
        for state in range(len(women)):
            for j in range(BANDS):
                with_hiv += women[state, j, c]
                weighed += women[state, j, c] * ages.adults.fertility[WOMEN, state, j, c]
            if state == of.STARTED:
                weighed *= ages.demography.fertility_with_hiv[year, ADULT + c]
        uninfected = ages.people.uninfected[WOMEN, ADULT + c]
        relative = ratio(weighed, with_hiv) * ratio(uninfected + with_hiv, uninfected + weighed)
        births = 0.5 * (ages.work.women_before[c] + with_hiv) * ages.demography.fertility[year, ADULT + c] * relative
        ages.work.by_age[of.MOTHERS, WOMEN, ADULT + c] = births
        everyone += births
    return total(everyone)


@equation
def _untreated_shares(ages: Ages) -> tuple[float, float, float]:
    """Of untreated women aged 15-49, those with a CD4 count from 350, from 200 and below."""
    women, high, middle, low = ages.people.adults[WOMEN, UNTREATED], 1e-9, 0.0, 0.0
    for j in range(BANDS):
        in_band = ZERO
        for c in range(CHUNKS - ADULT):
            in_band += women[j, c] * ages.axis.aged_15_49[ADULT + c]
        high += total(in_band) * (j < of.UNDER_350)
        middle += total(in_band) * (of.UNDER_350 <= j < of.UNDER_200)
        low += total(in_band) * (j >= of.UNDER_200)
    everyone = high + middle + low
    return high / everyone, middle / everyone, low / everyone


@equation
def _newly_infected(ages: Ages, year: int, mothers: float) -> float:
    """Infections a year among the other mothers, whose incidence is that of women weighed by fertility.

    Their own protection is in that only for the share of women who are pregnant or breastfeeding.
    """
    by_age, births, infections, at_risk = ages.work.by_age, ZERO, ZERO, ZERO
    left = ages.orders.unprotected[of.IN_PREGNANCY]
    for c in range(ADULT, CHUNKS):
        births += by_age[of.BIRTHS, WOMEN, c]
        relative = ratio(ZERO + left, 1.0 - ages.demography.expecting[year, c] * (1.0 - left))
        infections += by_age[of.INFECTIONS, WOMEN, c] * ages.demography.fertility[year, c] * relative
        at_risk += ages.people.uninfected[WOMEN, c] * ages.demography.fertility[year, c]
    return max(total(births) - mothers, 0.0) * min(ratio(total(infections), total(at_risk)), 1.0)


@equation
def _infect(ages: Ages, year: int, timing: int, age: int, number: float) -> None:
    """Even those of the second and third years of life are infected in the year of these births."""
    people = ages.people
    for s in range(2):
        infected = min(number * ages.demography.born[year, s] * ages.axis.is_age[age, 0], people.uninfected[s, 0])
        people.uninfected[s, 0] -= infected
        ages.work.by_age[of.INFECTIONS, s, 0] += infected
        for j in range(BANDS):
            people.children[s, timing, j, 0] += infected * ages.children.entering[s, j, 0]
