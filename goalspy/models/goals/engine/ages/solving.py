"""Finds the chances of diagnosis, starting and return that give typed coverage, in one step. Lanes are CD4 bands."""

from goalspy.analysis.arrays import Array
from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, some, total, where
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.care import in_band, undiagnosed
from goalspy.models.goals.engine.ages.state import BANDS, INTERRUPTED, NEVER_TREATED, STEPS, Ages
from goalspy.models.goals.engine.arithmetic import ratio

#: How many times as likely the diagnosed are to start as the interrupted are to return (an assumption).
LINKING = 3.0
_ROUNDING = 1e-9


@equation
def solve_rates(ages: Ages, s: int, year: int, step: int, draw: int, of_both: float, role: int) -> None:
    """`of_both` is the sex's share of a number for both sexes. A plan starts with the Baseline's rates in hand."""
    orders, bands = ages.orders, ages.work.bands
    in_need = total(bands[of.WAITING] + bands[of.TREATED])
    wanted, known = _typed(orders.coverage[draw], s, year, step, in_need, of_both)
    if role != of.SOLVING:
        _solve_baseline(ages, s, step, wanted, known)
        return
    at_end, known_at_end = _typed(orders.coverage[draw], s, year, STEPS - 1, in_need, of_both)
    usual, usually_known = _typed(orders.usual_coverage, s, year, STEPS - 1, in_need, of_both)
    more, so_far = ratio(at_end - usual, in_need), ages.people.typed[s]
    differs = abs(more) > _ROUNDING or (orders.sets_knowledge[s] and abs(known_at_end - usually_known) > _ROUNDING)
    # Fixed coverage would turn the infections that the other sex's ART averts into fewer starts, and more deaths.
    so_far[of.CHANGED] = max(so_far[of.CHANGED], 1.0 * (differs or not ages.care.holds_chances))
    so_far[of.CUT] = max(so_far[of.CUT], 1.0 * (more < -_ROUNDING or not ages.care.holds_chances))
    if some(so_far[of.CHANGED] > 0.0):
        _solve_plan(ages, s, step, wanted, known, more < -_ROUNDING)


@equation
def _typed(coverage: Array, s: int, year: int, step: int, in_need: float, of_both: float) -> tuple[float, float]:
    """The number on ART and the share diagnosed. They go in straight lines from the last count's to this one's."""
    before, after, part = coverage[max(year - 1, 0), s], coverage[year, s], (step + 1) / STEPS
    first = before[0] * in_need + before[1] + before[2] * of_both
    last = after[0] * in_need + after[1] + after[2] * of_both
    return first + part * (last - first), before[of.KNOWN] + part * (after[of.KNOWN] - before[of.KNOWN])


@equation
def _solve_baseline(ages: Ages, s: int, step: int, wanted: float, known: float) -> None:
    bands = ages.work.bands
    everyone, starting = total(bands[of.TREATED] + bands[of.OFF_ART]), _starting_shares(ages, wanted, ZERO + 1.0)
    found = _found(ages, s, ages.care.falling_ill[s], ZERO + (1.0 - known) * everyone)
    found = ages.usual.found[s, step] = max(found, _needed(ages, s, starting))
    left = total(bands[of.OFF_ART] * undiagnosed(ages, s) * (1.0 - found))
    ages.usual.undiagnosed[s, step] = left / max(everyone - wanted, 1e-9)
    _set_rates(ages, s, step, wanted, found, starting)


@equation
def _solve_plan(ages: Ages, s: int, step: int, wanted: float, known: float, is_less: bool) -> None:
    """Only those who know can start. Until a plan cuts ART, nobody's chances are worse than in the Baseline."""
    bands, rates, usual = ages.work.bands, ages.rates, ages.usual.found[s, step]
    # A target buys no more than about one further test a year for everyone.
    spare = max((step + 1) / STEPS - rates.tests[s, of.MORE], 0.0)
    everyone, most = total(bands[of.TREATED] + bands[of.OFF_ART]), usual + (1.0 - usual) * spare
    if ages.orders.sets_knowledge[s]:
        found = _found(ages, s, ages.care.falling_ill[s], ZERO + (1.0 - known) * everyone)
        found = max(found, min(_needed(ages, s, _starting_shares(ages, wanted, ZERO + 1.0)), usual))
    elif is_less:
        found = usual
    else:
        found = _found(ages, s, usual, ages.usual.undiagnosed[s, step] * max(everyone - wanted, 1e-9))
    found = min(found, most)
    _count_tests(ages, s, step, bands[of.OFF_ART] * undiagnosed(ages, s), found)
    starting, returning, stopping = rates.starting[s, step], rates.returning[s, step], rates.stopping[s, step]
    _set_rates(ages, s, step, wanted, found, _starting_shares(ages, wanted, 1.0 - undiagnosed(ages, s) * (1.0 - found)))
    if not some(ages.people.typed[s, of.CUT] > 0.0):
        rates.starting[s, step] = max(rates.starting[s, step], starting)
        rates.returning[s, step] = max(rates.returning[s, step], returning)
        rates.stopping[s, step] = min(rates.stopping[s, step], stopping)


@equation
def _found(ages: Ages, s: int, least: Lanes, most_left: Lanes) -> Lanes:
    """The same share of those whom the least leaves are found in every band."""
    left = total(ages.work.bands[of.OFF_ART] * undiagnosed(ages, s) * (1.0 - least))
    return least + (1.0 - least) * ratio(max(left - most_left, 0.0), ZERO + left)


@equation
def _needed(ages: Ages, s: int, starting: Lanes) -> Lanes:
    """The share of the undiagnosed who must be found for these shares to start."""
    status = ages.people.status[s]
    return min(ratio(starting - status[NEVER_TREATED] - status[INTERRUPTED], undiagnosed(ages, s)), 1.0)


@equation
def _set_rates(ages: Ages, s: int, step: int, wanted: float, found: Lanes, starting: Lanes) -> None:
    status, rates, treated = ages.people.status[s], ages.rates, total(ages.work.bands[of.TREATED])
    diagnosed = status[NEVER_TREATED] + undiagnosed(ages, s) * found
    level = ratio(starting, LINKING * diagnosed + status[INTERRUPTED])
    rates.found[s, step], rates.starting[s, step] = found, min(LINKING * level, 1.0)
    rates.returning[s, step] = min(max(level, ratio(starting - diagnosed, status[INTERRUPTED])), 1.0)
    rates.stopping[s, step] = min(ratio(max(treated - wanted, 0.0), treated), 1.0)


@equation
def _starting_shares(ages: Ages, wanted: float, most: Lanes) -> Lanes:
    """Of those who may start: min(most, λ x weight), where a band's weight is 1 - w + w μ / mean μ."""
    waiting, deaths, priority = ages.work.bands[of.WAITING], ages.work.bands[of.EXPECTED], ages.care.priority[0]
    starts = max(wanted - total(ages.work.bands[of.TREATED]), 0.0)
    if ages.care.lowest_first:
        shares = ZERO
        for j in range(BANDS - 1, -1, -1):
            shares += ages.axis.is_lane[j] * min(ratio(starts, in_band(ages, waiting, j)), most)
            starts = max(starts - in_band(ages, waiting * most, j), 0.0)
        return shares
    relative = ratio(deaths, waiting) * min(ratio(total(waiting), total(deaths)), 1e12)
    weights, level, overflows = 1.0 - priority + priority * relative + 1e-9, 0.0, starts > 0.0
    while overflows:
        room = where(level * weights < most, 1.0, ZERO)
        full = total(waiting * most * (1.0 - room))
        level = max(level, min(ratio(starts - full, total(waiting * weights * room)), 1e30))
        overflows = some(room * level * weights > most)
    return min(level * weights, most)


@equation
def _count_tests(ages: Ages, s: int, step: int, pool: Lanes, found: Lanes) -> None:
    """A typed target pays for the diagnoses that it adds to the Baseline's, or saves a share of its tests."""
    usual, tests = ages.usual.found[s, step], ages.rates.tests[s]
    more = total(pool * (found - usual))
    tests[of.MORE] += ratio(max(more, 0.0), total(pool))
    tests[of.FEWER] += min(ratio(max(-more, 0.0), total(pool * (usual - ages.care.falling_ill[s]))), 1.0) / STEPS
