"""Adults' flows from undiagnosed to diagnosed, onto ART, off it and back, in one step.

Here the lanes are CD4 bands. Within a sex and band, the untreated of all ages have the same shares in each status.
"""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes, shifted, total
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.state import INTERRUPTED, NEVER_TREATED, STEPS, WOMEN, Ages
from goalspy.models.goals.engine.arithmetic import ratio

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
