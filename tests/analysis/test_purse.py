"""Who pays for what."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from goalspy.analysis.planning.purse import Purse
from goalspy.inputs.sheets.budget import Fund


def paid(purse, costs):
    """(fund, region, line, year)"""
    costs = np.array(costs, dtype=float)
    needs = purse.needs(costs)
    return (purse.by_fund(purse.payments(needs)) / needs)[:, purse.purposes] * costs


def test_funders_share_in_proportion_and_so_does_the_gap():
    purse = Purse.of([Fund("A", [30, 30]), Fund("B", [10, 10])], 1, 2, "yearly")
    parts = paid(purse, [[[15, 60], [5, 20]]])
    assert parts[:, 0] == approx(np.array([[[11.25, 22.5], [3.75, 7.5]], [[3.75, 7.5], [1.25, 2.5]]]))
    assert purse.unfunded(purse.needs(np.array([[[15.0, 60], [5, 20]]]))).tolist() == [[0, 40]]


def test_money_that_is_carried_over_stays_its_funders():
    purse = Purse.of([Fund("A", [40, 0, 0]), Fund("B", [0, 10, 10])], 1, 1, "carried")
    # A has 30 left for the second year, against B's 10. Then they hold 15 and 15 against a need of 50.
    assert paid(purse, [[[10, 20, 50]]])[:, 0, 0] == approx(np.array([[10, 15, 15], [0, 5, 15]]))


def test_earmarked_money_goes_first_and_only_where_it_may():
    purse = Purse.of([Fund("Any", [50, 50]), Fund("First line", [40, 40], frozenset([0]))], 1, 2, "yearly")
    parts = paid(purse, [[[60, 10], [10, 80]]])
    assert parts[:, 0] == approx(np.array([[[20, 0], [10, 50]], [[40, 10], [0, 0]]]), abs=1e-4)


def test_earmarks_that_overlap_are_used_to_the_full():
    funds = [Fund("North", [10], region=0), Fund("First line", [10], frozenset([0]))]
    purse = Purse.of(funds, 2, 2, "yearly")
    # Only if the North's money leaves its first line to the other funder is everything paid.
    assert not purse.unfunded(purse.needs(np.array([[[6.0], [10]], [[4], [0]]]))).any()


@pytest.mark.parametrize("seed", range(12))
def test_as_much_is_paid_as_any_payments_could_and_no_fund_is_overdrawn(seed):
    random, timing = np.random.default_rng(seed), ("yearly", "carried")[seed % 2]
    funds = [
        Fund(
            str(i),
            random.uniform(0, 8e6, 3).tolist(),
            frozenset(random.choice(3, 2).tolist()) if random.random() < 0.6 else None,
            int(random.integers(2)) if random.random() < 0.4 else None,
        )
        for i in range(4)
    ]
    purse, costs = Purse.of(funds, 2, 3, timing), random.uniform(1e3, 5e6, (2, 3, 3))
    parts, window = paid(purse, costs), np.tri(3) if timing == "carried" else np.eye(3)
    allowed = np.array(
        [[[f.region in (None, r) and i in (f.lines or range(3)) for i in range(3)] for r in range(2)] for f in funds]
    )
    most = np.array([f.amounts for f in funds]) @ window.T
    assert not parts[~allowed].any()
    assert (parts.sum(axis=(1, 2)) @ window.T <= most + 1).all()
    assert (parts.sum(axis=0) <= costs * (1 + 1e-12)).all()
    rows = np.vstack([np.kron(np.ones(4), np.eye(18)), np.kron(np.eye(4), np.kron(np.ones(6), window))])
    bounds = [(0, None if may else 0) for may in np.repeat(allowed.ravel(), 3)]
    best = linprog(-np.ones(72), rows, np.append(costs, most), bounds=bounds)
    assert parts.sum() == approx(-best.fun, rel=1e-6)
