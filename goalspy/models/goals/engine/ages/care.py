"""Adults' flows from undiagnosed to diagnosed, onto ART, off it and back, in one step.

Here the lanes are CD4 bands. Within a sex and band, the untreated of all ages have the same shares in each status.
"""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, shifted, some, total, where
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import BANDS, INTERRUPTED, NEVER_TREATED, STEPS, WOMEN, Ages
from goalspy.models.goals.engine.arithmetic import ratio

#: How many times as likely the diagnosed are to start as the interrupted are to return (an assumption).
LINKING = 3.0
#: A band with less than this share left is empty, and so undiagnosed. Its statuses would be rounding errors.
_EMPTY = 1e-7


@equation
def in_band(ages: Ages, by_band: Lanes, j: int) -> float:
    return total(by_band * ages.axis.is_lane[j])


@equation
def undiagnosed(ages: Ages, s: int) -> Lanes:
    """As a share of the untreated."""
    share: Lanes = max(1.0 - ages.people.status[s, NEVER_TREATED] - ages.people.status[s, INTERRUPTED], 0.0)
    return share


@equation
def carry_status(ages: Ages, s: int) -> None:
    """People take their status to the next band. The newly infected are undiagnosed."""
    bands, status = ages.work.bands, ages.people.status[s]
    for k in range(len(status)):
        people = status[k] * bands[of.STAYED] + shifted(ZERO, status[k] * bands[of.MOVED])
        status[k] = min(ratio(max(people + bands[of.STOPPED] * (k == INTERRUPTED), 0.0), bands[of.OFF_ART]), 1.0)
    ages.work.flows[of.INTERRUPTIONS, s] += total(bands[of.STOPPED])


@equation
def solve_rates(ages: Ages, s: int, step: int, wanted: float, known: float, role: int) -> None:
    """The chances that put `wanted` people on ART, with a share `known` diagnosed. Those who start must know."""
    bands, status, rates = ages.work.bands, ages.people.status[s], ages.rates
    treated, unaware = total(bands[of.TREATED]), undiagnosed(ages, s)
    starting = _starting_shares(ages, max(wanted - treated, 0.0))
    rates.stopping[s, step] = min(ratio(max(treated - wanted, 0.0), treated), 1.0)

    pool, everyone = bands[of.OFF_ART] * unaware, treated + total(bands[of.OFF_ART])
    least, most_left, untreated = ages.care.falling_ill[s], ZERO + (1.0 - known) * everyone, everyone - wanted
    if role == of.SOLVING and not ages.orders.sets_knowledge[s]:
        least, most_left = ages.usual.found[s, step], ages.usual.undiagnosed[s, step] * max(untreated, 1e-9)
    left = total(pool * (1.0 - least))
    found = least + (1.0 - least) * ratio(max(left - most_left, 0.0), ZERO + left)
    found = max(found, min(ratio(starting - status[NEVER_TREATED] - status[INTERRUPTED], unaware), 1.0))
    if role == of.SOLVING:
        _count_tests(ages, s, step, pool, found)
    else:
        ages.usual.found[s, step] = found
        ages.usual.undiagnosed[s, step] = total(pool * (1.0 - found)) / max(untreated, 1e-9)

    diagnosed = status[NEVER_TREATED] + unaware * found
    level = ratio(starting, LINKING * diagnosed + status[INTERRUPTED])
    rates.found[s, step], rates.starting[s, step] = found, min(LINKING * level, 1.0)
    rates.returning[s, step] = min(max(level, ratio(starting - diagnosed, status[INTERRUPTED])), 1.0)


@equation
def _starting_shares(ages: Ages, starts: float) -> Lanes:
    """Of those who may start: min(1, λ x weight), where a band's weight is 1 - w + w μ / mean μ."""
    waiting, deaths, priority = ages.work.bands[of.WAITING], ages.work.bands[of.EXPECTED], ages.care.priority[0]
    if ages.care.lowest_first:
        shares = ZERO
        for j in range(BANDS - 1, -1, -1):
            shares += ages.axis.is_lane[j] * min(ratio(starts, in_band(ages, waiting, j)), 1.0)
            starts = max(starts - in_band(ages, waiting, j), 0.0)
        return shares
    relative = ratio(deaths, waiting) * min(ratio(total(waiting), total(deaths)), 1e12)
    weights, level, overflows = 1.0 - priority + priority * relative + 1e-9, 0.0, starts > 0.0
    while overflows:
        room = where(level * weights < 1.0, 1.0, ZERO)
        full = total(waiting * (1.0 - room))
        level = max(level, min(ratio(starts - full, total(waiting * weights * room)), 1e30))
        overflows = some(room * level * weights > 1.0)
    return min(level * weights, 1.0)


@equation
def _count_tests(ages: Ages, s: int, step: int, pool: Lanes, found: Lanes) -> None:
    """A typed target pays for the diagnoses that it adds to the Baseline's, or saves a share of its tests."""
    usual, tests = ages.usual.found[s, step], ages.rates.tests[s]
    more = total(pool * (found - usual))
    tests[of.MORE] += ratio(max(more, 0.0), total(pool))
    tests[of.FEWER] += min(ratio(max(-more, 0.0), total(pool * (usual - ages.care.falling_ill[s]))), 1.0) / STEPS


@equation
def change_in_testing(ages: Ages, s: int, year: int) -> tuple[Lanes, Lanes]:
    """The share of the Baseline's testing that a plan loses, and the chance in a step that it adds."""
    orders, last, bands = ages.orders, ages.people.last_year, ages.work.bands
    everyone = ZERO + total(bands[of.OFF_ART] + bands[of.TREATED])
    clients, births = ratio(last[1 - s], everyone), ratio(last[of.LAST_MOTHERS], everyone) * (s == WOMEN)
    own, usual = orders.effects[of.OWN], orders.effects[of.USUAL]
    after = own[of.TESTS, s] + own[of.CONTACTS, 1 - s] * clients + orders.pregnancy[year, of.OWN] * births
    before = usual[of.TESTS, s] + usual[of.CONTACTS, 1 - s] * clients + orders.pregnancy[year, of.USUAL] * births
    return ratio(max(before - after, 0.0), before), min(max(after - before, 0.0) / STEPS, 1.0)


@equation
def relative(ages: Ages, kind: int, s: int) -> float:
    """What the plan's programmes do to a rate, beside the Baseline's."""
    effects = ages.orders.effects
    factor: float = (effects[of.OWN, kind, s] + 1e-9) / (effects[of.USUAL, kind, s] + 1e-9)
    return factor


@equation
def move_through_care(ages: Ages, s: int, step: int, testing: tuple[Lanes, Lanes], return_factor: float) -> Lanes:
    """Returns the share who start ART, of those who may."""
    bands, status, rates, flows = ages.work.bands, ages.people.status[s], ages.rates, ages.work.flows
    ill, untreated, waiting = ages.care.falling_ill[s], bands[of.OFF_ART], bands[of.WAITING]
    found = max(rates.found[s, step] - testing[0] * (ages.usual.found[s, step] - ill), ill)
    found = undiagnosed(ages, s) * (found + (1.0 - found) * testing[1])
    diagnosed, interrupted = status[NEVER_TREATED] + found, status[INTERRUPTED]
    starting = diagnosed * rates.starting[s, step]
    returning = interrupted * min(rates.returning[s, step] * return_factor, 1.0)
    stopped, both = bands[of.TREATED] * rates.stopping[s, step], min(starting + returning, 1.0)

    after = max(untreated - waiting * both + stopped, _EMPTY * untreated)
    status[NEVER_TREATED] = min(ratio(max(untreated * diagnosed - waiting * starting, 0.0), after), 1.0)
    status[INTERRUPTED] = ratio(max(untreated * interrupted - waiting * returning, 0.0) + stopped, after)
    status[INTERRUPTED] = min(status[INTERRUPTED], 1.0 - status[NEVER_TREATED])
    flows[of.DIAGNOSES, s] += total(untreated * found)
    flows[of.FIRST_STARTS, s] += total(waiting * starting)
    flows[of.RETURNS, s] += total(waiting * returning)
    flows[of.LATE_STARTS, s] += total(waiting * both * ages.axis.is_advanced[0])
    flows[of.INTERRUPTIONS, s] += total(stopped)
    return both
