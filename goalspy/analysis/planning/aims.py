"""What a search is after, as a linear programme over a plan's figures: its burden, then costs by purpose and year."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array, Indices
from goalspy.analysis.planning.choices import Account
from goalspy.analysis.planning.purse import Purse
from goalspy.analysis.planning.regions import Plan

#: Money is left unspent if 1% more of the Baseline's spending would avert less than this many percent of its burden.
#: It is an assumption.
RESERVE = 0.01
#: The price of missing a limit, on the same scale. Nothing that money can buy is worth as much.
_DEAR = 300.0
#: That of taking too much from a region, which gives way before the money does. The search aims a little above it.
_UNFAIR, _ABOVE = _DEAR / 3, 1 + 5e-4


class Units(NamedTuple):
    """Figures are shares of the Baseline's burden, and of its spending in an average year."""

    weights: Array
    burden: float
    money: float

    @classmethod
    def of(cls, weights: Sequence[float], current: Plan) -> "Units":
        padded = np.append(weights, np.zeros(len(current.outcomes) - len(weights)))
        return cls(padded, float(padded @ current.outcomes) or 1.0, float(current.yearly.mean()) or 1.0)

    def burden_of(self, plan: Plan) -> float:
        return float(self.weights @ plan.outcomes)


@dataclass(frozen=True, eq=False)
class Aim:
    """The least `worth @ figures + fees @ others`, with `on_figures @ figures + on_others @ others <= most`.

    The others, none of them negative, are payments and shortfalls. The first limits are those that a plan must meet.
    """

    units: Units
    #: Each line's purpose, as (region, line).
    purposes: Indices
    worth: Array
    fees: Array
    on_figures: Any
    on_others: Any
    most: Array
    #: What the limits come from: money, or else the most burden allowed.
    purse: Purse | None = None
    target: float = np.inf

    @classmethod
    def within(cls, purse: Purse, units: Units) -> "Aim":
        """The least burden for the money."""
        from scipy import sparse

        years, (by_need, by_pot) = purse.amounts.shape[1], purse.sums()
        needs = sparse.eye_array(by_need.shape[0])
        reserve = RESERVE * ~purse.for_programmes[np.nonzero(purse.may_pay)[0]]
        members = np.zeros((len(purse.least), purse.may_pay.shape[1]))
        members[np.arange(len(members))[:, None], purse.purposes[: len(members)]] = 1
        by_region = sparse.kron(members, purse.periods, "csr")
        lacks = sparse.eye_array(by_region.shape[0])
        fees = [np.repeat(reserve, years), np.full(needs.shape[0], _DEAR), np.full(lacks.shape[0], _UNFAIR)]
        on_costs = sparse.vstack([needs, sparse.csr_array((by_pot.shape[0], needs.shape[0])), -by_region])
        most = [np.zeros(needs.shape[0]), (purse.amounts @ purse.window.T).ravel(), -_ABOVE * purse.least.ravel()]
        return cls(
            units,
            purse.purposes,
            worth=np.append(1.0, np.zeros(needs.shape[0])),
            fees=np.concatenate(fees) / years,
            on_figures=sparse.hstack([sparse.csr_array((on_costs.shape[0], 1)), on_costs], format="csr"),
            on_others=sparse.block_array(
                [[-by_need, -needs, None], [by_pot, None, None], [None, None, -lacks]], format="csr"
            ),
            most=np.concatenate(most) / units.money,
            purse=purse,
        )

    @classmethod
    def reaching(cls, target: float, units: Units, like: Plan) -> "Aim":
        """The least cost for a burden."""
        from scipy import sparse

        *lines, years = like.costs.shape
        return cls(
            units,
            np.zeros(lines, dtype=np.intp),
            worth=np.append(0.0, np.full(years, 1 / years)),
            fees=np.array([_DEAR / RESERVE]),
            on_figures=sparse.eye_array(1, years + 1, format="csr"),
            on_others=sparse.csr_array([[-1.0]]),
            most=np.array([target / units.burden]),
            target=target,
        )

    def own_figures(self, region: int, account: Account) -> tuple[Indices, Array]:
        """Which of the figures a region adds to, and what it adds, with any axis of plans that the account has."""
        purposes, own = np.unique(self.purposes[region], return_inverse=True)
        costs = np.tensordot(np.eye(len(purposes))[:, own], account.supported, 1) / self.units.money
        years, burden = costs.shape[1], self.units.weights @ account.outcomes / self.units.burden
        positions = np.append(0, 1 + purposes[:, None] * years + np.arange(years))
        return positions, np.concatenate([burden[None], costs.reshape(-1, *costs.shape[2:])])

    def figures(self, accounts: Sequence[Account]) -> Array:
        """(figure, region)"""
        figures = np.zeros((len(self.worth), len(accounts)))
        for r, account in enumerate(accounts):
            positions, own = self.own_figures(r, account)
            figures[positions, r] = own
        return figures

    def missed(self, plan: Plan) -> float:
        """How far a plan is from meeting the limits, in the figures' units. It is 0 if it meets them."""
        if self.purse:
            return float(self.purse.unfunded(self.purse.needs(plan.costs)).sum(axis=0).mean()) / self.units.money
        return max(self.units.burden_of(plan) - self.target, 0) / self.units.burden

    def rank(self, plan: Plan) -> tuple[float, float]:
        """Less is better."""
        cost = float(plan.yearly.mean()) / self.units.money
        if not self.purse:
            return self.missed(plan), cost
        paid = self.purse.payments(self.purse.needs(plan.costs))[~self.purse.for_programmes]
        reserved = RESERVE * float(paid.sum(axis=(0, 1)).mean()) / self.units.money
        unfair = _UNFAIR * float(self.purse.below_least(plan.costs).sum()) / self.units.money / plan.costs.shape[-1]
        return self.missed(plan), self.units.burden_of(plan) / self.units.burden + reserved + unfair
