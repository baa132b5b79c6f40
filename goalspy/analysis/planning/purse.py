"""The money that there is, what it may be spent on and when, and who pays for what."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from goalspy.analysis.arrays import Array, Indices, ratio
from goalspy.analysis.planning.quadratic import minimise
from goalspy.inputs.sheets.budget import Fund

#: Whether money is for its own year, for that and later ones, or for any.
Timing = Literal["yearly", "carried", "average"]
#: A smaller share of the largest need is the solver's rounding.
_ROUNDING = 1e-7
#: The regions' least amounts together leave this share of the money free, so that they can all be met.
_PLAY = 0.004


@dataclass(frozen=True, eq=False)
class Purse:
    """Funds with the same earmark make a pot. Lines that the same pots may pay for make a purpose."""

    #: Each line's purpose, as (region, line).
    purposes: Indices
    #: (pot, purpose)
    may_pay: np.ndarray
    #: (pot, year)
    amounts: Array
    timing: Timing
    funds: Sequence[Fund]
    #: Each fund's pot.
    pots: Indices
    #: If a region's loss is limited: the share that it keeps, and what each spends in the Baseline (region, year).
    fairness: tuple[float, Array] | None = None

    @classmethod
    def of(cls, funds: Sequence[Fund], regions: int, lines: int, timing: Timing) -> "Purse":
        earmarks = list(dict.fromkeys((fund.lines, fund.region) for fund in funds))
        pots = np.array([earmarks.index((fund.lines, fund.region)) for fund in funds])
        allowed = np.zeros((len(earmarks), regions, lines), dtype=bool)
        for own, (named, region) in zip(allowed, earmarks, strict=True):
            own[np.ix_(range(regions) if region is None else [region], sorted(named or range(lines)))] = True
        may_pay, purposes = np.unique(allowed.reshape(len(earmarks), -1), axis=1, return_inverse=True)
        amounts = np.eye(len(earmarks))[:, pots] @ np.array([fund.amounts for fund in funds])
        return cls(purposes.reshape(regions, lines), may_pay, amounts, timing, funds, pots)

    @property
    def available(self) -> Array:
        """For each year."""
        available: Array = self.amounts.sum(axis=0)
        return available

    @property
    def spendable(self) -> Array:
        """For each year, the money that what is `unspent` then is a part of."""
        return self.available if self.timing != "carried" else self.available.cumsum()

    @property
    def has_money(self) -> np.ndarray:
        """Whether there is any for a purpose in a year."""
        amounts = self.amounts.cumsum(axis=1) if self.timing == "carried" else self.amounts
        return np.asarray(self.may_pay.T @ amounts > 0)

    @property
    def is_earmarked(self) -> bool:
        return not self.may_pay.all()

    @property
    def for_programmes(self) -> np.ndarray:
        """For each pot, whether its funders have named what it is to buy."""
        return np.isin(range(len(self.amounts)), self.pots[[fund.lines is not None for fund in self.funds]])

    @property
    def window(self) -> Array:
        """Each row sums the years whose spending must stay within the same years' money."""
        years = self.amounts.shape[1]
        windows = {"yearly": np.eye(years), "carried": np.tri(years), "average": np.ones((1, years))}
        return windows[self.timing]

    def scaled(self, share: float) -> "Purse":
        funds = [replace(fund, amounts=[share * amount for amount in fund.amounts]) for fund in self.funds]
        return replace(self, amounts=share * self.amounts, funds=funds)

    def pooled(self) -> "Purse":
        """The same money without earmarks."""
        regions, lines = self.purposes.shape
        purse = Purse.of([Fund(fund.funder, fund.amounts) for fund in self.funds], regions, lines, self.timing)
        return purse.fair(*self.fairness) if self.fairness else purse

    def fair(self, kept: float, usual: Array) -> "Purse":
        """With a limit on each region's loss. Every region then has purposes of its own."""
        kinds = self.may_pay.shape[1]
        codes, purposes = np.unique(self.purposes + kinds * np.arange(len(usual))[:, None], return_inverse=True)
        may_pay = self.may_pay[:, codes % kinds]
        return replace(self, purposes=purposes.reshape(self.purposes.shape), may_pay=may_pay, fairness=(kept, usual))

    @property
    def periods(self) -> Array:
        """Each row sums the years over which a region's loss is measured."""
        return self.window if self.timing == "average" else np.eye(self.amounts.shape[1])

    @property
    def kept(self) -> Array:
        """For each period, the share that every region keeps. Where the money itself falls further, all lose alike."""
        assert self.fairness
        share, usual = self.fairness
        return np.minimum(share, (1 - _PLAY) * ratio(self.periods @ self.available, self.periods @ usual.sum(axis=0)))

    @property
    def least(self) -> Array:
        """What each region must spend, as (region, period)."""
        return self.fairness[1] @ self.periods.T * self.kept if self.fairness else np.empty((0, len(self.periods)))

    def below_least(self, costs: Array) -> Array:
        """From (region, line, year) to (region, period)."""
        return (self.least - costs.sum(axis=1) @ self.periods.T).clip(0) if self.fairness else self.least

    def needs(self, costs: Array) -> Array:
        """From (region, line, year) to (purpose, year)."""
        needs = np.zeros((self.may_pay.shape[1], costs.shape[-1]))
        np.add.at(needs, self.purposes, costs)
        return needs

    def sums(self) -> tuple[Any, Any]:
        """Matrices that add up payments, (allowed pair of pot and purpose, year): by need, and by pot and window."""
        from scipy import sparse

        pots, purposes = np.nonzero(self.may_pay)
        by_purpose, by_pot = np.eye(self.may_pay.shape[1])[:, purposes], np.eye(len(self.amounts))[:, pots]
        years = sparse.eye_array(self.amounts.shape[1])
        return sparse.kron(by_purpose, years, "csr"), sparse.kron(by_pot, sparse.csr_array(self.window), "csr")

    def payments(self, needs: Array) -> Array:
        """(pot, purpose, year). They meet as much of the needs as can be met.

        Earlier years come first, earmarked money is used before the rest, and what is lacking is shared in proportion.
        """
        if self.is_earmarked:
            return self._shared_out(needs)
        total, money, paid = needs.sum(axis=0), self.available, np.empty(needs.shape[1])
        if self.timing == "average":
            paid = total * min(1.0, float(ratio(money.sum(), total.sum())))
        else:
            left = 0.0
            for t, need in enumerate(total):
                left = left * (self.timing == "carried") + money[t]
                paid[t] = min(need, left)
                left -= paid[t]
        # Pots that may all pay for everything do so in proportion to what they hold.
        parts = self._drawn(self.amounts, paid) if len(self.amounts) > 1 else paid[None]
        payments: Array = ratio(parts, total)[:, None] * needs
        return payments

    def _shared_out(self, needs: Array) -> Array:
        from scipy import sparse

        unit, years = max(float(needs.max()), 1.0), needs.shape[1]
        pots, purposes = np.nonzero(self.may_pay)
        by_need, by_pot = self.sums()
        wanted = (needs / unit).ravel()
        # The unknowns are the share of a need that each pot pays, and then the share that is lacking.
        sizes = np.concatenate([(needs / unit)[purposes].ravel(), wanted])
        breadth = (self.may_pay.sum(axis=1) / self.may_pay.shape[1] + self.may_pay.all(axis=1))[pots]
        prices = np.concatenate([np.repeat(breadth, years), np.tile(10.0 + years - np.arange(years), len(needs))])
        evenness = np.concatenate([np.full(len(pots) * years, 0.01), np.full(needs.size, 0.5)])
        rows = sparse.block_array(
            [[-by_need, -sparse.eye_array(needs.size)], [by_pot * sizes[: by_pot.shape[1]], None]]
        )
        most = np.concatenate([-np.ones(needs.size), (self.amounts @ self.window.T).ravel() / unit])
        found = minimise(evenness * sizes, prices * sizes, rows, most, np.zeros(len(sizes)), np.ones(len(sizes)))
        shares = np.where(found.point * sizes < _ROUNDING / 10, 0, found.point)
        paid = np.zeros((*self.may_pay.shape, years))
        paid[pots, purposes] = shares[: -needs.size].reshape(-1, years)
        whole = paid.sum(axis=0) + shares[-needs.size :].reshape(needs.shape)
        payments: Array = ratio(paid, whole) * needs
        return payments

    def unfunded(self, needs: Array) -> Array:
        """(purpose, year)"""
        lacking = needs - self.payments(needs).sum(axis=0)
        return np.where(lacking > (_ROUNDING if self.is_earmarked else 1e-13) * needs.max(), lacking, 0.0)

    def unspent(self, payments: Array) -> Array:
        """(pot, year). Money that can wait is lost only at the end, and that for an average year in all alike."""
        left = self.amounts - payments.sum(axis=1)
        if self.timing == "carried":
            left = left.sum(axis=1, keepdims=True) * np.eye(left.shape[1])[-1]
        elif self.timing == "average":
            left = np.broadcast_to(left.mean(axis=1, keepdims=True), left.shape)
        return np.asarray(left.clip(0))

    def by_fund(self, payments: Array) -> Array:
        """(fund, purpose, year). The funds of a pot pay in proportion to what they hold."""
        parts = np.empty((len(self.funds), *payments.shape[1:]))
        for pot, paid in enumerate(payments):
            members = np.flatnonzero(self.pots == pot)
            drawn = self._drawn(np.array([self.funds[i].amounts for i in members.tolist()]), paid.sum(axis=0))
            parts[members] = ratio(drawn, drawn.sum(axis=0))[:, None] * paid
        return parts

    def _drawn(self, amounts: Array, paid: Array) -> Array:
        """What each of some holders (holder, year) gives towards each year's payment."""
        drawn, held = np.empty(amounts.shape), np.zeros(len(amounts))
        for t, due in enumerate(paid):
            held = (held * (self.timing == "carried")).clip(0) + amounts[:, t]
            drawn[:, t] = due * ratio(held, held.sum())
            held = held - drawn[:, t]
        return drawn
