"""The value of later years, beside simply running the ages on for 60 more."""

import numpy as np

from goalspy.models.compiled.bundles import new_table
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.ages.year import History, run_history
from goalspy.models.goals.projection.region import Region

YEARS = 60


def live(ages, year, role):
    """The year's counts, as (count, sex, age band)."""
    run_history(ages, History(new_table(1, len(ages.census.memory)), new_table(len(ages.people.memory))), year, role)
    return ages.census.counts[..., 0].copy()


def _valued(adults, children, people):
    never, interrupted = people.status[:, :, : of.BANDS, None, None].swapaxes(0, 1)
    untreated = people.adults[:, of.UNTREATED]
    by_status = [untreated * each for each in (1 - never - interrupted, never, interrupted)]
    grown = np.stack([*by_status, people.adults[:, of.STARTED :].sum(axis=1)], axis=1)
    return sum(each.reshape(of.LATER, -1).sum(axis=1) for each in (adults * grown, children * people.children))


def _run_on(past, ages, rate):
    """The last year over and over. Mothers infect nobody, and adults have the same infections whatever went before."""
    last, factors, total = len(ages.orders.infections) - 1, past.factors[True][-1], np.zeros(of.LATER)
    for year in range(1, YEARS + 1):
        counts = live(ages, last, of.FOLLOWING)
        treated = counts[of.ON_ART] * factors[of.ON_ART]
        untreated = (counts[[of.IN_STAGE + of.EARLY, of.IN_STAGE + of.LATE]] * factors[of.DISABILITY]).sum(axis=(1, 2))
        lost = (counts[of.LIFE_YEARS_WORTH] * factors[of.LIFE_YEARS_WORTH]).sum()
        total += np.array([lost, *untreated, treated[:, 1:].sum(), treated[:, 0].sum()]) / (1 + rate) ** year
    return total


def _changed(people, name):
    if name == "A tenth more undiagnosed adults":
        added = 0.1 * people.adults[:, of.UNTREATED, :2]
        people.adults[:, of.UNTREATED, :2] += added
        people.status[..., :2] /= 1.1
    elif name == "A fiftieth more adults on ART":
        people.adults[:, of.STARTED :] *= 1.02
    elif name == "A tenth more children with HIV":
        people.children[:] *= 1.1


def at_the_end(study):
    """The region's past, and its ages after the Baseline's last year."""
    design = study._current({}).design
    past = Region(design, design.regions[0]).past
    ages = past._ages(1)
    ages.people.memory[:] = past.history.people
    for year in range(len(past.history.censuses), len(ages.orders.infections)):
        live(ages, year, of.REFERENCE)
    return past, ages


def compare(study):
    """For some changes to those alive at the end: the DALYs and years on ART that they add, valued and run on."""
    past, ages = at_the_end(study)
    rate = past._design.money.discount_rate
    pregnancy, end, found, values = ages.pregnancy, ages.people.memory.copy(), {}, past.later
    pregnancy.at_birth[:] = pregnancy.from_feeding[:] = 0
    for name in (
        "",
        "A tenth more undiagnosed adults",
        "A fiftieth more adults on ART",
        "A tenth more children with HIV",
    ):
        ages.people.memory[:] = end
        _changed(ages.people, name)
        found[name] = np.array([_valued(*values, ages.people), _run_on(past, ages, rate)])
    # Disability weights like Spectrum's.
    weights = np.array([[1, 0.221, 0.547, 0.053, 0.053], [0, 0, 0, 1, 1]]).T
    usual = found.pop("")
    return {name: (both - usual) @ weights for name, both in found.items()}
