"""Runs the risk groups and the ages together. The groups give the infections, and the ages all that follows.

In the years of the estimates the ages have been run already, so a batch costs no more than its groups.
"""

from goalspy.analysis.arrays import Array, Indices
from goalspy.models.compiled import kernel
from goalspy.models.compiled.bundles import Bundle, Table
from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import WIDTH, ZERO, Lanes, total, where
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.census import later_years
from goalspy.models.goals.engine.ages.state import Ages, Census
from goalspy.models.goals.engine.ages.year import History, live_a_year
from goalspy.models.goals.engine.arithmetic import copy
from goalspy.models.goals.engine.batch import Batch, keep_rows, read_year, take_draws
from goalspy.models.goals.engine.groups import following
from goalspy.models.goals.engine.groups.ageing import of_sex
from goalspy.models.goals.engine.groups.counts import count_people, report
from goalspy.models.goals.engine.groups.mixing import balance, meet
from goalspy.models.goals.engine.groups.moves import regroup
from goalspy.models.goals.engine.groups.programmes import deaths_with_suppression
from goalspy.models.goals.engine.groups.state import Epidemic, Run
from goalspy.models.goals.engine.groups.sti import run_stis
from goalspy.models.goals.engine.groups.structure import CLOSING, OPENING
from goalspy.models.goals.engine.groups.transmission import transmit
from goalspy.models.goals.engine.reporting import report_ages


class Nation(Bundle):
    ages: Ages
    history: History
    #: The ages' year in the run's first step, and the step in which the groups start afresh, if that is later.
    first_year: int
    groups_start: int
    #: What the reported counts are multiplied by: (step, count, sex, age band).
    factors: Array
    #: What plans take from the Baseline: (its draw, year after the estimates, cell of `Usual`), and where each of the
    #: batch's draws is in that. The last chunk's spare lanes are not run.
    usual: Table
    draws: Indices
    #: The rates of care, which a run solves for or follows: (solution, year after the estimates, cell of `Rates`),
    #: and each draw's solution. The shares who start and stop ART by mid-year go with them: (chunk, step, sex, two).
    rates: Table
    solutions: Indices
    switching: Table
    #: The value of one person's later years: (one of `LATER`, sex, status, CD4 band, chunk). Empty without costs.
    later_adults: Table
    later_children: Table
    #: The latest census of the chunk's draws, and each one's people by age: (lane, cell).
    census: Census
    people: Table
    #: 1 in one lane, and from that lane on: (lane).
    is_lane: Table
    from_lane: Table


@kernel
def project_nation(batch: Batch, nation: Nation, run: Run) -> None:
    for chunk in range(len(batch.entrants[0, 0])):
        take_draws(batch, run, chunk)
        _run_years(batch, nation, run, chunk)


@equation
def _run_years(batch: Batch, nation: Nation, run: Run, chunk: int) -> None:
    epidemic, census = batch.epidemic, nation.census
    copy(nation.history.censuses[nation.first_year + run.start - 1], census.memory)
    for step in range(run.start, run.start + len(batch.rows)):
        read_year(run, step, chunk)
        if not step or step == nation.groups_start:
            following.share_first_census(epidemic, run, census.counts)
        for cell in range(len(batch.outset) if step == run.start else 0):
            epidemic.people.memory[cell] = batch.outset[cell, 0, chunk]
        _live_through(epidemic, nation, run, step, chunk)
        report(epidemic, run)
        report_ages(epidemic.year, run, census, nation.factors[step])
        keep_rows(batch, step - run.start, chunk)
    for cell in range(len(batch.ending)):
        batch.ending[cell, 0, chunk] = batch.ending[cell, 1, chunk] = epidemic.people.memory[cell]


@equation
def _live_through(epidemic: Epidemic, nation: Nation, run: Run, step: int, chunk: int) -> None:
    """A year, as the steps that docs/ages.md letters."""
    year, census = nation.first_year + step, nation.census.counts
    is_history = year < len(nation.history.censuses)
    balance(epidemic, run)  # a
    regroup(epidemic, run, step, OPENING)
    if run.plan.role <= of.SOLVING:
        following.foresee_art(run, census, nation.switching[chunk, step])
    following.switch_art(epidemic, run, nation.switching[chunk, step])
    count_people(epidemic, run, step, OPENING)
    run_stis(epidemic, run)  # b
    meet(epidemic, epidemic, run, step)
    transmit(epidemic, run)
    if is_history:
        copy(nation.history.censuses[year], nation.census.memory)
    following.correct_infections(epidemic, run, census, is_history)  # c
    for lane in range(0 if is_history else min(len(nation.draws) - chunk * WIDTH, WIDTH)):
        _order(epidemic, nation, run, step, lane)
        _project_ages(nation, year, lane, chunk * WIDTH + lane, run.plan.role)  # d
    following.follow_census(epidemic, run, census)  # e
    balance(epidemic, run)
    regroup(epidemic, run, step, CLOSING)
    count_people(epidemic, run, step, CLOSING)


@equation
def _order(epidemic: Epidemic, nation: Nation, run: Run, step: int, lane: int) -> None:
    """Tells the ages one draw's infections and programmes."""
    orders, year, own = nation.ages.orders, nation.first_year + step, nation.is_lane[lane]
    coverage, levers = run.now.coverage, run.programmes
    for s in range(2):
        orders.infections[year, s] = _in(own, of_sex(epidemic.year.new_infections, s, run.network))
        orders.suppression[year, s] = _in(own, deaths_with_suppression(s, run, step))
        for part in range(of.KNOWN):
            orders.coverage[lane, year, s, part] = _in(own, coverage[levers.art[s, part]])
        orders.coverage[lane, year, s, of.KNOWN] = _in(own, coverage[levers.knowledge[s]])
        orders.sets_knowledge[s] = run.plan.sets_knowledge[s]
        for whose in range(2):
            for kind in range(of.EFFECTS):
                orders.effects[whose, kind, s] = _in(own, run.now.direct[whose, kind, s])
    for a in range(len(orders.unprotected)):
        orders.unprotected[a] = _in(own, run.now.ages_unprotected[a])
    orders.pregnancy[year, of.OWN] = _in(own, coverage[levers.pregnancy])
    orders.child_art[year] = _in(own, coverage[levers.child_art])


@equation
def _project_ages(nation: Nation, year: int, lane: int, draw: int, role: int) -> None:
    ages, since = nation.ages, year - len(nation.history.censuses)
    usual, rates = nation.usual[nation.draws[draw], since], nation.rates[nation.solutions[draw], since]
    copy(nation.people[lane] if since else nation.history.people, ages.people.memory)
    copy(usual, ages.usual.memory)
    copy(rates, ages.rates.memory)
    live_a_year(ages, year, lane, role)
    copy(ages.people.memory, nation.people[lane])
    if role != of.FOLLOWING:
        copy(ages.rates.memory, rates)
    if role == of.REFERENCE:
        copy(ages.usual.memory, usual)
    for kind in range(len(nation.later_adults)):
        ages.census.later[kind] = ZERO
        if year == len(ages.orders.infections) - 1:
            ages.census.later[kind] = later_years(ages, nation.later_adults[kind], nation.later_children[kind])
    counted = nation.census.memory
    for cell in range(len(counted)):
        counted[cell] = where(nation.from_lane[lane] > 0.0, ages.census.memory[cell], counted[cell])


@equation
def _in(lane: Lanes, x: Lanes) -> float:
    return total(where(lane > 0.0, x, 0.0))
