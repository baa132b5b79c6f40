"""With ages, a year's reported figures are the census's, scaled to the estimates. The groups' add up to them."""

from goalspy.analysis.arrays import Array
from goalspy.models.compiled.bundles import Table
from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import Census
from goalspy.models.goals.engine.arithmetic import copy, ratio, share_out
from goalspy.models.goals.engine.groups.ageing import of_sex
from goalspy.models.goals.engine.groups.following import at_15_49, from_15
from goalspy.models.goals.engine.groups.state import Run, Year
from goalspy.models.goals.engine.groups.structure import LATER, Network

_NOBODY = 1e-9


@equation
def report_ages(year: Year, run: Run, counted: Census, factors: Array) -> None:
    """`factors` are (count, sex, age band)."""
    counts, network, census = year.by_age, run.network, counted.counts
    for s in range(2):
        for band in range(len(counts[0, s])):
            disability = ZERO
            for stage in range(of.STAGES):
                disability += census[of.IN_STAGE + stage, s, band] * _disability(stage, run)
            for count in range(len(counts)):
                year.unscaled[count, s, band] = disability if count == of.DISABILITY else census[count, s, band]
                counts[count, s, band] = year.unscaled[count, s, band] * factors[count, s, band]
            counts[of.ON_ART, s, band] = min(counts[of.ON_ART, s, band], counts[of.PLHIV, s, band])
            uninfected = counts[of.POPULATION, s, band] - counts[of.PLHIV, s, band]
            counts[of.AT_RISK, s, band] *= _over(uninfected, census[of.POPULATION, s, band] - census[of.PLHIV, s, band])
        # Coverage stays as the plan has it.
        treated, need = from_15(census, of.ON_ART, s), from_15(census, of.IN_NEED, s)
        year.in_need[s] = need * _over(from_15(counts, of.ON_ART, s), treated)

        infections = ratio(at_15_49(counts, of.INFECTIONS, s), of_sex(year.new_infections, s, network))
        for side in range(len(year.sources)):
            if network.sex[network.side_group[side]] == s:
                year.sources[side] *= infections
        _spread(year.new_infections, year.new_infections, at_15_49(counts, of.INFECTIONS, s), s, network)
        for g in network.of_sex[s]:
            year.on_art[g] = ratio(year.on_art[g], year.plhiv[g])
            year.plhiv[g] = ratio(year.plhiv[g], year.population[g])
        _spread(year.population, year.population, at_15_49(counts, of.POPULATION, s), s, network)
        _spread_within(year.plhiv, year.population, at_15_49(counts, of.PLHIV, s), s, run)
        _spread_within(year.on_art, year.plhiv, at_15_49(counts, of.ON_ART, s), s, run)
        for g in network.of_sex[s]:
            factor = _over(year.population[g] - year.plhiv[g], year.uninfected[g])
            year.at_risk[g] *= factor
            year.on_prep[g] *= factor
        _report_programmes(year, run, counted, s)
        _spread(year.disability, year.disability, at_15_49(counts, of.DISABILITY, s), s, network)
        _spread(year.aids_deaths, year.aids_deaths, at_15_49(counts, of.DEATHS, s), s, network)
        _spread(year.life_years_lost, year.aids_deaths, at_15_49(counts, of.LIFE_YEARS, s), s, network)
    infected = counts[of.INFECTIONS, of.MEN, of.CHILDREN] + counts[of.INFECTIONS, of.WOMEN, of.CHILDREN]
    _spread(year.child_infections, year.plhiv, infected, of.WOMEN, network)
    _spread(year.mothers, year.plhiv, from_15(census, of.MOTHERS, of.WOMEN), of.WOMEN, network)
    later = counted.later
    copy(later, year.later)
    year.later_disability[0] = (later[of.LATER_ON_ART] + later[of.LATER_CHILD_ART]) * _disability(of.IN_CARE, run)
    for stage in range(of.IN_CARE):
        year.later_disability[0] += later[of.LATER_EARLY + stage] * _disability(stage, run)


@equation
def _disability(stage: int, run: Run) -> Lanes:
    weight: Lanes = run.inputs.disability[run.course.kind_of[run.course.initial[LATER + stage]]]
    return weight


@equation
def _report_programmes(year: Year, run: Run, counted: Census, s: int) -> None:
    """The untreated keep their share who know. PrEP for a group is spread over its ages, and for an age over groups."""
    counts, census, now, network = year.by_age, counted.counts, run.now, run.network
    at_risk, expecting = counts[of.AT_RISK, s], counts[of.EXPECTING, s]
    in_groups = ratio(of_sex(year.on_prep, s, network), at_15_49(counts, of.AT_RISK, s))
    for band in range(len(at_risk)):
        known = ratio(census[of.DIAGNOSED, s, band], census[of.PLHIV, s, band] - census[of.ON_ART, s, band])
        treated = counts[of.ON_ART, s, band]
        counts[of.DIAGNOSED, s, band] = treated + (counts[of.PLHIV, s, band] - treated) * min(known, 1.0)
        counts[of.SUPPRESSED, s, band] = treated * now.suppressed[s]
        expecting[band] = at_risk[band] * ratio(census[of.EXPECTING, s, band], census[of.AT_RISK, s, band])
        if band != of.CHILDREN:
            use = now.ages_prep_use[s * of.OLDER + band - of.YOUNG] + in_groups * (band != of.OLDER)
            counts[of.ON_PREP, s, band] = at_risk[band] * use + expecting[band] * now.ages_prep_use[of.IN_PREGNANCY]
    by_age = ratio(at_15_49(counts, of.ON_PREP, s), at_15_49(counts, of.AT_RISK, s)) - in_groups
    treated = at_15_49(counts, of.ON_ART, s)
    known = ratio(at_15_49(counts, of.DIAGNOSED, s) - treated, at_15_49(counts, of.PLHIV, s) - treated)
    for g in network.of_sex[s]:
        year.on_prep[g] += year.at_risk[g] * max(by_age, 0.0)
        year.diagnosed[g] = year.on_art[g] + (year.plhiv[g] - year.on_art[g]) * known
        year.suppressed[g] = year.on_art[g] * now.suppressed[s]

    flows, programmes = counted.flows, run.programmes
    for flow in range(len(flows)):
        year.flows[flow, s] = flows[flow, s]
    tests = -now.coverage[programmes.testing[s]] * flows[of.TESTABLE, s]
    if programmes.testing_entry[0] >= 0:
        tests += flows[of.ADDED_TESTS, s] / max(run.inputs.effect[programmes.testing_entry[0]], 0.01)
    year.flows[of.TESTABLE, s] = max(from_15(counts, of.POPULATION, s) - from_15(counts, of.DIAGNOSED, s), 0.0)
    year.flows[of.ADDED_TESTS, s] = tests * year.flows[of.TESTABLE, s]


@equation
def _over(scaled: Lanes, unscaled: Lanes) -> Lanes:
    """It is 1 where there is nobody."""
    return (max(scaled, 0.0) + _NOBODY) / (max(unscaled, 0.0) + _NOBODY)


@equation
def _spread(by_group: Table, weights: Table, people: Lanes, s: int, network: Network) -> None:
    everyone = of_sex(weights, s, network)
    for g in network.of_sex[s]:
        by_group[g] = people * ratio(weights[g], everyone)


@equation
def _spread_within(part: Table, whole: Table, people: Lanes, s: int, run: Run) -> None:
    """`part` comes as shares of `whole`. They are scaled together, none beyond 1, and become counts."""
    members, weights, shares = run.work.by_group[0], run.work.by_group[1], run.work.by_group[2]
    for g in range(len(shares)):
        members[g], weights[g] = ZERO, ZERO
    for g in run.network.of_sex[s]:
        members[g], weights[g] = whole[g], min(part[g], 1.0) + 1e-30
    share_out(people, members, weights, shares)
    for g in run.network.of_sex[s]:
        part[g] = whole[g] * shares[g]
