"""The best plan for each budget, checked before it is shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.planning.aims import RESERVE, Aim, Units
from goalspy.analysis.planning.choices import Account, Allocation
from goalspy.analysis.planning.neighbours import Neighbour, neighbours
from goalspy.analysis.planning.purse import Purse
from goalspy.analysis.planning.regions import Bounds, Plan, Portfolio
from goalspy.analysis.planning.search import SETTLED, Answer, Search
from goalspy.analysis.threads import side_by_side

#: The frontier's budgets, as shares of the one given.
SHARES = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0)
#: A year's money counts as spent if no more than this share is left.
SPENT = 0.02
#: A rival must do better by this share of the Baseline's burden to count.
_BETTER = 1e-4
#: The checks that an answer can fail.
UNSETTLED, UNSPENT, BEATEN, UNSTEADY = "unsettled", "unspent", "beaten", "unsteady"
_PATIENCE = 2
#: A cut in treatment of less than this may be avoidable.
_SHALLOW = 0.05


@dataclass(frozen=True)
class Checked:
    answer: Answer
    purse: Purse
    #: For each year: whether treatment was kept from cuts, and the money that was lacking where it could not be.
    kept: np.ndarray
    lacking: Array
    #: What a cut in proportion would add to each outcome. NaN if there is no such plan within the money.
    proportional: Array
    failed: frozenset[str] = frozenset()

    @property
    def plan(self) -> Plan:
        return self.answer.plan

    @property
    def is_affordable(self) -> bool:
        return not self.answer.rank[0]


class Budgets:
    def __init__(self, portfolio: Portfolio, units: Units, current: Plan, keep_on_art: bool) -> None:
        self.portfolio, self.units, self.current = portfolio, units, current
        self._kept = np.full(portfolio.years, keep_on_art)

    def best(self, purse: Purse) -> Checked:
        """From the Baseline, and from a cut in proportion."""
        return self._checked(purse, [self.current.shifts, self._cut(purse)], self._kept, SETTLED)

    def frontier(self, best: Checked, done: Callable[[float], None]) -> dict[float, Checked]:
        """Outwards from the budget given, each from its neighbour. What less money buys is open to more money too."""
        found, middle = {1.0: best}, SHARES.index(1.0)

        def walk(side: Sequence[float]) -> None:
            near = best
            for share in side:
                done(len(found) / len(SHARES))
                purse, kept = best.purse.scaled(share), near.kept if share < 1 else self._kept
                near = found[share] = self._checked(purse, [near.plan.shifts], kept, 2 * SETTLED)

        side_by_side(walk, [SHARES[middle - 1 :: -1], SHARES[middle + 1 :]])
        for poorer, share in pairwise(SHARES):
            less, own = found[poorer], found[share]
            is_open = (
                less.is_affordable and (less.plan.shifts >= self.portfolio.bounds(True, own.kept, own.purse).low).all()
            )
            if is_open and (self._is_worse(own, less) or not own.is_affordable):
                own = self._again(own, less.plan.shifts)
                if self._is_worse(own, less) or not own.is_affordable:
                    own = self._verified(own, own.answer._replace(plan=less.plan))
                found[share] = own
        return {share: found[share] for share in SHARES}

    def _is_worse(self, one: Checked, other: Checked) -> bool:
        return self.units.burden_of(one.plan) > self.units.burden_of(other.plan)

    def _checked(self, purse: Purse, starts: Sequence[Array], kept: np.ndarray, settled: float) -> Checked:
        portfolio, starts = self.portfolio, list({start.tobytes(): start for start in starts}.values())
        found = self._keeping(purse, starts, kept, settled)
        if not found.is_affordable:
            return found
        answer = found.answer
        if (start := self._other_side(answer)) is not None and len(starts) == 1:
            answer = min(answer, self._search(answer.aim, answer.bounds, [start], settled), key=_rank)
        answer = self._above_floors(answer, settled)
        proportional = self._in_proportion(purse) - portfolio.judge(answer.plan.shifts, "search").outcomes
        found = self._verified(replace(found, proportional=proportional), answer)
        for _ in range(_PATIENCE):
            better = self._leap(found.answer, neighbours(portfolio, found.answer, found.answer.bounds))
            if better is None or (again := self._again(found, better)).plan is found.plan:
                break
            found = again
        found = self._steadied(found, settled) if self._dips(found) else found
        for start in (None, self._cut(purse)):
            found = self._again(found, found.plan.shifts if start is None else start) if found.failed else found
        return replace(found, failed=found.failed | {UNSTEADY}) if self._dips(found) else found

    def _keeping(self, purse: Purse, starts: Sequence[Array], kept: np.ndarray, settled: float) -> Checked:
        """In a year that cannot keep everyone on treatment, that protection is lifted."""
        aim, portfolio, lacking = Aim.within(purse, self.units), self.portfolio, np.zeros(len(kept))
        while (answer := self._search(aim, portfolio.bounds(True, kept, purse), starts, settled)).rank[
            0
        ] and kept.any():
            gaps = purse.unfunded(purse.needs(answer.plan.costs)).sum(axis=0)
            lacking, short = np.where(lacking, lacking, gaps), gaps > 0
            # A year's coverage may hang on its neighbours', by a growth limit or by lying between them.
            while not (short & kept).any():
                short = np.convolve(short, [1, 1, 1])[1:-1] > 0
            kept = kept & ~short & bool(portfolio.knots)
        if answer.rank[0]:
            # A search that began by raising treatment may not have found its way to cutting it.
            answer = min(answer, self._search(aim, answer.bounds, [answer.bounds.low], settled), key=_rank)
        return Checked(answer, purse, kept, lacking, np.full_like(answer.plan.outcomes, np.nan))

    def _above_floors(self, answer: Answer, settled: float) -> Answer:
        """Cuts in testing and retention lower treatment too, so a cut in treatment itself must leave room for them."""
        portfolio = self.portfolio
        for _ in range(2 * _PATIENCE):
            short = below_floors(portfolio, answer.plan, self.current)
            short = short if portfolio.knots else short.max(axis=-1, keepdims=True)
            short, (low, high) = short[portfolio.region, portfolio.choices.line, portfolio.own_year], answer.bounds
            raised = np.where(short > 0, np.clip(answer.plan.shifts + 1.3 * short + 1e-3, low, low.clip(0)), low)
            if not (raised > np.maximum(low, answer.plan.shifts)).any():
                break
            again = self._search(answer.aim, Bounds(np.minimum(raised, high), high), [answer.plan.shifts], settled)
            if again.rank[0]:
                break
            answer = again
        return answer

    def _other_side(self, answer: Answer) -> Array | None:
        """A start for the one-way lines that lean on 0 in some year, and so might do better on its other side."""
        by_run = answer.plan.shifts.reshape(len(self.portfolio.starts), -1)
        leans = (by_run == 0).any(axis=1) & by_run.any(axis=1) & (by_run.min(axis=1) > -_SHALLOW)
        turned = leans[self.portfolio.run] & self.portfolio.choices.one_way
        other = np.where(by_run.max(axis=1) > 0, -_SHALLOW / 5, 0.0)[self.portfolio.run]
        return np.where(turned, other, answer.plan.shifts) if turned.any() else None

    def _steady(self, found: Checked) -> Array:
        """The least shifts at which adults' treatment dips only where the money does.

        Stopping it for a year can seem to pay, since those who die cost nothing later.
        """
        portfolio, money = self.portfolio, found.purse.available / self.current.yearly.clip(1)
        middle = _middles(found.plan.shifts.reshape(len(portfolio.starts), -1)).ravel()
        is_held = portfolio.choices.one_way & (money > _middles(money) - SPENT)[portfolio.own_year]
        return np.where(is_held, np.minimum(middle - _SHALLOW / 2, 0), -np.inf)

    def _dips(self, found: Checked) -> bool:
        return bool((found.plan.shifts < self._steady(found) - _SHALLOW / 2).any())

    def _steadied(self, found: Checked, settled: float) -> Checked:
        low, high = found.answer.bounds
        bounds = Bounds(np.clip(self._steady(found), low, high), high)
        again = self._search(found.answer.aim, bounds, [found.plan.shifts], settled)
        return found if again.rank[0] else self._verified(found, again)

    def _search(self, aim: Aim, bounds: Bounds, starts: Sequence[Array], settled: float) -> Answer:
        answers = side_by_side(lambda start: Search(self.portfolio, aim, bounds, settled).run(start), starts)
        return min(answers, key=_rank)

    def _again(self, found: Checked, start: Array) -> Checked:
        answer = self._search(found.answer.aim, found.answer.bounds, [start], SETTLED)
        if answer.rank < found.answer.rank:
            return self._verified(found, answer)
        # A search that comes to rest on nothing better bears out the earlier one.
        is_borne_out = answer.settled and answer.rank <= (0, found.answer.rank[1] + _BETTER)
        return self._verified(found, found.answer._replace(settled=True)) if is_borne_out else found

    def _verified(self, found: Checked, answer: Answer) -> Checked:
        """With another answer in place of its own, and the checks that this one fails."""
        purse = found.purse
        proportional = found.proportional + found.plan.outcomes - answer.plan.outcomes
        left = purse.unspent(purse.payments(purse.needs(answer.plan.costs)))
        worth = answer.prices[1:].reshape(-1, self.portfolio.years) * self.portfolio.years
        is_wanted = worth > 3 * RESERVE
        # Whatever the search's own prices say, money is wanted where treatment is cut deeply.
        portfolio = self.portfolio
        cut = portfolio.choices.lasting & (answer.plan.shifts < -_SHALLOW)
        is_wanted[purse.purposes[portfolio.region, portfolio.choices.line][cut], portfolio.own_year[cut]] = True
        checks = {
            UNSETTLED: not answer.settled,
            UNSPENT: ((left * (purse.may_pay @ is_wanted)).sum(axis=0) > SPENT * purse.spendable).any(),
            BEATEN: self.units.weights @ proportional < -10 * _BETTER * self.units.burden,
        }
        failed = frozenset(name for name, has_failed in checks.items() if has_failed)
        return replace(found, answer=answer, proportional=proportional, failed=failed)

    def _leap(self, answer: Answer, near: Sequence[Neighbour]) -> Array | None:
        """The plan with each line's step taken, where at the search's own prices that would be a gain."""
        shifts = answer.plan.shifts.copy()
        for each in near:
            positions, change = answer.aim.own_figures(each.region, each.after)
            if answer.prices[positions] @ (change - answer.aim.own_figures(each.region, each.before)[1]) < -5 * _BETTER:
                shifts[each.choices] = each.shifts
        return shifts if (shifts != answer.plan.shifts).any() else None

    def _funded(self, purse: Purse) -> Array:
        """The share of each line's cost in the Baseline that there is money for: (region, line, year)."""
        needs = purse.needs(self.current.costs)
        shares: Array = 1 - ratio(purse.unfunded(needs), needs)[purse.purposes]
        return shares

    def _cut(self, purse: Purse) -> Array:
        """Shifts that come near a cut in proportion."""
        portfolio, choices = self.portfolio, self.portfolio.choices
        shifts: Array = choices.low * (1 - self._funded(purse)[portfolio.region, choices.line, portfolio.own_year])
        return shifts + 0.0

    def _in_proportion(self, purse: Purse) -> Array:
        """The outcomes if every programme, protected or not, loses the same share of its money."""
        tasks = list(enumerate(self._funded(purse)))
        plan = Plan(self.current.shifts, [each.at(0) for each in self.portfolio.regions.each(_in_proportion, tasks)])
        is_within = purse.unfunded(purse.needs(plan.costs)).sum() < SPENT / 2 * purse.available.sum()
        return plan.outcomes if is_within else np.full_like(plan.outcomes, np.nan)


def below_floors(portfolio: Portfolio, plan: Plan, current: Plan) -> Array:
    """How far the coverage of treatment that results is below its Floor and the Baseline's: (region, line, year)."""
    regions = portfolio.regions
    floors = np.array([[line.floor for line in regions.source(r).lines] for r in range(len(regions.names))])
    short = np.minimum(floors[..., None], current.coverage) - plan.coverage
    return np.where(short > 5e-4, short, 0.0)


def _middles(paths: Array) -> Array:
    """The median of the five years around each, along the last axis."""
    padded = np.pad(paths, [*[(0, 0)] * (paths.ndim - 1), (2, 2)], "edge")
    return np.asarray(np.median(sliding_window_view(padded, 5, axis=-1), axis=-1))


def _rank(answer: Answer) -> tuple[float, float]:
    return answer.rank


def _in_proportion(allocation: Allocation, shares: Array) -> Account:
    return allocation.in_proportion(shares).mean()
