"""With ages, the groups have no disease or demography of their own. They share out what a census counts at 15-49.

Their stages are then the primary one and those of the census, and the primary one is a part of the census's first.
"""

from goalspy.models.compiled.bundles import Table
from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, where
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import EARLY, IN_CARE, LATE, STAGES
from goalspy.models.goals.engine.arithmetic import clear, ratio, share_out
from goalspy.models.goals.engine.groups.ageing import of_sex
from goalspy.models.goals.engine.groups.mixing import balance
from goalspy.models.goals.engine.groups.state import Epidemic, Run
from goalspy.models.goals.engine.groups.structure import LATER, PRIMARY, UNINFECTED
from goalspy.models.goals.engine.groups.treatment import wanted_coverage


@equation
def at_15_49(counts: Table, count: int, s: int) -> Lanes:
    people: Lanes = counts[count, s, of.YOUNG] + counts[count, s, of.PRIME]
    return people


@equation
def from_15(counts: Table, count: int, s: int) -> Lanes:
    people: Lanes = at_15_49(counts, count, s) + counts[count, s, of.OLDER]
    return people


@equation
def _in_stage(epidemic: Epidemic, stage: int, run: Run) -> Table:
    row: Table = epidemic.people.by_slot[run.course.initial[LATER + stage]]
    return row


@equation
def share_first_census(epidemic: Epidemic, run: Run, census: Table) -> None:
    """The groups' typed prevalences are scaled together, so that each sex has its people with HIV."""
    people, sizes, network = epidemic.people, epidemic.year.population, run.network
    clear(people.memory)
    for s in range(2):
        people.adults[s] = at_15_49(census, of.POPULATION, s)
    balance(epidemic, run)
    members, weights, prevalence = run.work.by_group[0], run.work.by_group[1], run.work.by_group[2]
    for s in range(2):
        for g in range(len(sizes)):
            members[g], weights[g] = sizes[g] * (network.sex[g] == s), run.inputs.starting_hiv[g] + 1e-12
        with_hiv = at_15_49(census, of.PLHIV, s)
        share_out(with_hiv, members, weights, prevalence)
        for g in network.of_sex[s]:
            people.heads[g], people.by_slot[UNINFECTED, g] = sizes[g], sizes[g] * (1.0 - prevalence[g])
            for stage in range(STAGES):
                share = ratio(at_15_49(census, of.IN_STAGE + stage, s), with_hiv)
                _in_stage(epidemic, stage, run)[g] = sizes[g] * prevalence[g] * share
            people.by_slot[PRIMARY, g] = ZERO
    for sti in range(len(people.stis)):
        for g in range(network.active):
            people.stis[sti, g] = run.inputs.starting_sti[sti, g]


@equation
def foresee_art(run: Run, census: Table, switching: Table) -> None:
    """The shares who start and stop ART by the middle of the year, from the last census: (sex, start or stop)."""
    need = run.work.by_sex
    for s in range(2):
        need[s] = from_15(census, of.IN_NEED, s)
    for s in range(2):
        treated = from_15(census, of.ON_ART, s)
        gap = 0.5 * (wanted_coverage(s, need, run) * need[s] - treated)
        switching[s, 0] = min(ratio(max(gap, 0.0), from_15(census, of.PLHIV, s) - treated), 1.0)
        switching[s, 1] = ratio(max(-gap, 0.0), treated)


@equation
def switch_art(epidemic: Epidemic, run: Run, switching: Table) -> None:
    early, late = _in_stage(epidemic, EARLY, run), _in_stage(epidemic, LATE, run)
    treated, sex = _in_stage(epidemic, IN_CARE, run), run.network.sex
    for g in range(len(sex)):
        starting, stopped = switching[sex[g], 0], treated[g] * switching[sex[g], 1]
        treated[g] += (early[g] + late[g]) * starting - stopped
        early[g] += stopped - early[g] * starting
        late[g] *= 1.0 - starting


@equation
def correct_infections(epidemic: Epidemic, run: Run, census: Table, is_history: bool) -> None:
    """In a year of estimates, the correction is what gives the census's infections. After them it holds."""
    year, network, correction = epidemic.year, run.network, epidemic.people.correction
    for s in range(2):
        year.own_infections[s] = of_sex(year.new_infections, s, network)
        if is_history:
            correction[s] = min(ratio(at_15_49(census, of.INFECTIONS, s), year.own_infections[s]), 1e12)
    for g in range(network.active):
        corrected = min(year.new_infections[g] * correction[network.sex[g]], year.at_risk[g])
        for side in range(network.first_side[g], network.first_side[g + 1]):
            year.sources[side] *= ratio(corrected, year.new_infections[g])
        year.new_infections[g] = corrected


@equation
def follow_census(epidemic: Epidemic, run: Run, census: Table) -> None:
    """Those who turn 15 join the inactive. All others who come or go, but for AIDS deaths, do so from all alike."""
    people, year, network = epidemic.people, epidemic.year, run.network
    uninfected, primary, early = people.by_slot[UNINFECTED], people.by_slot[PRIMARY], _in_stage(epidemic, EARLY, run)
    # Protection that goes by age leaves fewer infections than the groups gave.
    left = run.work.by_sex
    for s in range(2):
        left[s] = min(ratio(at_15_49(census, of.INFECTIONS, s), of_sex(year.new_infections, s, network)), 1.0)
    for side in range(len(year.sources)):
        year.sources[side] *= left[network.sex[network.side_group[side]]]
    for g in range(len(uninfected)):
        year.new_infections[g] *= left[network.sex[g]]
        uninfected[g] -= year.new_infections[g]
        early[g] += primary[g] + year.new_infections[g]
    for s in range(2):
        people.adults[s] = at_15_49(census, of.POPULATION, s)
        without_hiv = max(people.adults[s] - at_15_49(census, of.PLHIV, s), 0.0)
        entrants = min(census[of.ENTRANTS, s, of.YOUNG], without_hiv)
        kept = ratio(without_hiv - entrants, of_sex(uninfected, s, network))
        for g in network.of_sex[s]:
            uninfected[g] *= kept
        uninfected[network.active + s] += entrants
        year.entrants[s] = entrants
        _come_and_go(epidemic, s, run, census)
        _change_stages(epidemic, s, run, census)
        for g in network.of_sex[s]:
            people.heads[g] = uninfected[g]
            for stage in range(STAGES):
                people.heads[g] += _in_stage(epidemic, stage, run)[g]
            primary[g] = min(year.new_infections[g] * run.inputs.years[0, s], early[g])
            early[g] -= primary[g]


@equation
def _come_and_go(epidemic: Epidemic, s: int, run: Run, census: Table) -> None:
    """People with HIV then number those of the census and the year's AIDS deaths.

    Those who turn 15 have their sex's stages. With their own, others would get the ART that they go on to start.
    """
    entrants, before = census[of.ENTERING, s, of.YOUNG], ZERO
    for stage in range(STAGES):
        before += of_sex(_in_stage(epidemic, stage, run), s, run.network)
    staying = at_15_49(census, of.PLHIV, s) + at_15_49(census, of.DEATHS, s) - entrants
    kept = min(ratio(max(staying, 0.0), before), 1e12)
    for stage in range(STAGES):
        row = _in_stage(epidemic, stage, run)
        share = where(before > 0.0, ratio(of_sex(row, s, run.network), before), 1.0 * (stage == EARLY))
        for g in run.network.of_sex[s]:
            row[g] *= kept
        row[run.network.active + s] += entrants * share


@equation
def _change_stages(epidemic: Epidemic, s: int, run: Run, census: Table) -> None:
    """A stage that has too many gives up the same share in every group, to those with too few. Then its dead go."""
    network, keeps, takes, dying = run.network, run.work.by_stage[0], run.work.by_stage[1], run.work.by_stage[2]
    lacking = ZERO
    for stage in range(STAGES):
        deaths = at_15_49(census, of.DYING_IN_STAGE + stage, s)
        wanted = at_15_49(census, of.IN_STAGE + stage, s) + deaths
        there = of_sex(_in_stage(epidemic, stage, run), s, network)
        keeps[stage], takes[stage] = min(ratio(wanted, there), 1.0), max(wanted - there, 0.0)
        dying[stage] = ratio(deaths, wanted)
        lacking += takes[stage]
    for g in network.of_sex[s]:
        pooled, died = ZERO, ZERO
        for stage in range(STAGES):
            pooled += _in_stage(epidemic, stage, run)[g] * (1.0 - keeps[stage])
        for stage in range(STAGES):
            row = _in_stage(epidemic, stage, run)
            everyone = row[g] * keeps[stage] + pooled * ratio(takes[stage], lacking)
            row[g] = everyone * (1.0 - dying[stage])
            died += everyone * dying[stage]
        epidemic.year.aids_deaths[g] = died
