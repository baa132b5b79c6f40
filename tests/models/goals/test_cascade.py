"""The flows of care in a year of the ages, against conservation and hand calculations."""

import numpy as np
import pytest

from goalspy.models.goals.engine.ages import state as of
from tests.helpers.later_years import at_the_end, live
from tests.helpers.mozambique import LOADED

MEN, BAND, CHUNK = 0, 2, 2


@pytest.fixture
def ages():
    """The example's people in its last year. Nobody migrates, dies of other causes or has HIV as a child."""
    ages = at_the_end(LOADED)[1]
    for table in (ages.demography.surviving, ages.demography.surviving_with_hiv, ages.demography.migration):
        table[:] = 1
    ages.adults.surviving[:], ages.people.children[:] = 1, 0
    return ages


@pytest.fixture
def cohort(ages):
    """1,000 undiagnosed men, whom nothing befalls until a test gives them rates."""
    care, people = ages.care, ages.people
    for table in (people.memory, ages.rates.memory, ages.orders.infections, ages.adults.dying, ages.adults.progressing):
        table[:] = 0
    care.falling_ill[:] = care.interrupting[:] = care.interrupting_later[:] = ages.usual.found[:] = 0
    people.adults[MEN, of.UNTREATED, BAND, CHUNK, 0] = 1000
    return ages


def year(ages, role=of.FOLLOWING):
    return live(ages, len(ages.orders.infections) - 1, role)[:, :, 1:].sum(axis=-1)


def cascade(ages):
    """Each sex's undiagnosed, diagnosed but never treated, interrupted and treated."""
    people = ages.people.adults.sum(axis=(-1, -2))
    known = (ages.people.status[:, :, : of.BANDS] * people[:, of.UNTREATED, None]).sum(axis=-1).T
    return np.array([people[:, of.UNTREATED].sum(axis=1) - known.sum(axis=0), *known, people[:, 1:].sum(axis=(1, 2))])


@pytest.mark.parametrize(("role", "on_art"), [(of.FOLLOWING, None), (of.SOLVING, 0.97), (of.SOLVING, 0.3)])
def test_each_step_of_the_cascade_changes_by_its_flows(ages, role, on_art):
    ages.adults.dying[:] = 0
    ages.orders.effects[of.OWN] *= 1.3
    ages.orders.coverage[0, -1, :, 0] = on_art or ages.orders.coverage[0, -1, :, 0]
    for _ in range(3):
        ages.people.children[:] = 0
        before, infections = cascade(ages), year(ages, role)[of.INFECTIONS]
        found, started, returned, stopped = ages.census.flows[: of.LATE_STARTS, :, 0]
        flows = [infections - found, found - started, stopped - returned, started + returned - stopped]
        assert min(found.min(), stopped.min()) > 1000
        np.testing.assert_allclose(cascade(ages) - before, flows, atol=0.01)


def test_those_on_art_change_by_their_flows_and_deaths(ages):
    before, deaths = cascade(ages)[-1], year(ages)[of.DYING_IN_STAGE + of.IN_CARE]
    _, started, returned, stopped = ages.census.flows[: of.LATE_STARTS, :, 0]
    assert deaths.min() > 1000
    np.testing.assert_allclose(cascade(ages)[-1] - before, started + returned - stopped - deaths, atol=0.01)


def test_a_tenth_found_in_each_step_and_half_of_those_waiting_started(cohort):
    cohort.rates.found[:], cohort.rates.starting[:] = 0.1, 0.5
    year(cohort)
    waiting = sum(100 * 0.9**step * 0.5 ** (10 - step) for step in range(10))
    assert cascade(cohort)[:, MEN] == pytest.approx([1000 * 0.9**10, waiting, 0, 1000 - 1000 * 0.9**10 - waiting])


@pytest.mark.parametrize(("tests", "chance"), [(0.0, 0.02), (0.15, 0.06), (0.8, 0.1 + 0.9 * 0.05)])
def test_testing_beside_the_baselines_three_tenths(cohort, tests, chance):
    """Illness finds 2% in a step, and the Baseline 10% in all."""
    cohort.care.falling_ill[:], cohort.rates.found[:], cohort.usual.found[:] = 0.02, 0.1, 0.1
    cohort.orders.effects[:, of.TESTS] = [[tests], [0.3]]
    year(cohort)
    assert cascade(cohort)[0, MEN] == pytest.approx(1000 * (1 - chance) ** 10)


@pytest.mark.parametrize(("retention", "tracing"), [(1, 1), (0.5, 1), (1, 2)])
def test_interruption_and_return_come_to_rest_where_they_balance(cohort, retention, tracing):
    cohort.rates.found[:], cohort.rates.starting[:], cohort.rates.returning[:] = 1, 1, 0.2
    cohort.care.interrupting[:] = cohort.care.interrupting_later[:] = 0.02
    cohort.orders.effects[of.OWN, [of.INTERRUPTING, of.RETURNING]] = [[retention], [tracing]]
    for _ in range(8):
        year(cohort)
    *_, interrupted, treated = cascade(cohort)[:, MEN]
    stopping, returning = 0.02 * retention, 0.2 * tracing
    # Some of those who stop in a step are back by its end.
    assert interrupted / treated == pytest.approx(stopping * (1 - returning) / returning, rel=1e-6)
