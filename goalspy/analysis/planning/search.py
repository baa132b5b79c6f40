"""Finds the best plan near a start, by a sequence of quadratic programmes."""

from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.planning.aims import Aim
from goalspy.analysis.planning.regions import Bounds, Plan, Portfolio
from goalspy.analysis.planning.slopes import Slopes, measure
from goalspy.analysis.planning.step import Step, nearest

#: The search ends when a step promises less than this share of the Baseline's figure.
SETTLED = 4e-5
#: It aims this far inside its limits, so that rounding the plan's figures cannot cross them.
_MARGIN = 1e-6
#: Reported figures that are further than this from the search's own send it on again.
_CLOSE = 1e-3
_MOST_STEPS, _MOST_TRIES, _MOST_ROUNDS, _MOST_REPAIRS = 40, 5, 3, 8
#: How much a choice's cost counts, beside its burden, in the first guess at its curvature.
_COST_COUNTS = 0.1
#: The steps at which even those choices are measured that lie at a bound and are far from worth moving.
_THOROUGH = frozenset((0, 2, 7, 15, 27))


class Answer(NamedTuple):
    plan: Plan
    aim: Aim
    bounds: Bounds
    #: What a unit of each of the aim's figures is worth at the margin.
    prices: Array
    #: The plan that slightly less money would give.
    poorer: Array
    #: Whether the search came to rest, and did not run out of steps.
    settled: bool

    @property
    def rank(self) -> tuple[float, float]:
        return self.aim.rank(self.plan)


class _Rest(NamedTuple):
    """Where a descent ends, with the step from there that was not worth taking."""

    shifts: Array
    figures: Array
    step: Step
    #: As it was learnt, and as it was first guessed.
    curvature: Array
    guess: Array
    prices: Array
    settled: bool


class Search:
    """The curvature along each choice is guessed from its slopes, and learnt line by line from how they change.

    A step is taken only if the model bears out that curvature, so no step can undo much of what earlier ones gained.
    """

    def __init__(self, portfolio: Portfolio, aim: Aim, bounds: Bounds, settled: float = SETTLED) -> None:
        self._portfolio, self._aim, self._bounds, self._settled = portfolio, aim, bounds, settled
        choices = portfolio.choices
        self._spans = np.maximum(choices.high - choices.low, 1e-6).clip(max=0.5)
        #: Multiples of the first guess: for each run, for each choice that swings to and fro, and for each region.
        self._learnt, self._calmed = np.ones(len(portfolio.starts)), np.ones(len(choices.line))
        self._damped = np.ones(len(portfolio.parts))

    def run(self, start: Array) -> Answer:
        portfolio, aim = self._portfolio, self._aim
        first = plan = portfolio.judge(nearest(portfolio, self._bounds, start))
        figures = self._figures(plan.shifts)
        offset = aim.figures(plan.accounts).sum(axis=1) - figures.sum(axis=1)
        # The search's few draws put the figures a little off, by amounts that hardly depend on the plan.
        for _ in range(_MOST_ROUNDS):
            rest = self._descend(plan.shifts, figures, offset)
            plan, figures = portfolio.judge(rest.shifts), rest.figures
            offset, earlier = aim.figures(plan.accounts).sum(axis=1) - figures.sum(axis=1), offset
            if np.abs(offset - earlier).max() < _CLOSE:
                break
        less = (figures.sum(axis=1) + offset) * np.append(1.0, np.full(len(offset) - 1, 1.02))
        poorer = rest.step.best(less, rest.curvature).shifts if aim.purse else plan.shifts
        best = min(self._repaired(rest, plan), first, key=aim.rank)
        return Answer(best, aim, self._bounds, rest.prices, poorer, rest.settled)

    def _figures(self, shifts: Array) -> Array:
        return self._aim.figures(self._portfolio.accounts(shifts, "search", exact=False))

    def _descend(self, shifts: Array, figures: Array, offset: Array) -> _Rest:
        portfolio, aim, (low, high) = self._portfolio, self._aim, self._bounds
        slopes: Slopes | None = None
        wanted, moved, prices = high > low, np.zeros_like(shifts), aim.worth
        for number in range(_MOST_STEPS):
            wanted = (high > low) & (True if number in _THOROUGH or not slopes else self._live(shifts, slopes, prices))
            slopes, earlier = measure(portfolio, aim, self._bounds, shifts, wanted, slopes), slopes
            guess = self._guess(slopes)
            if earlier:
                self._learn(moved, guess, earlier, slopes, prices, shifts - moved)
            # Lines that are idle in all years are left out of the programme, which is then much smaller.
            active = self._active(shifts, slopes, prices) | (not number)
            step = Step(portfolio, aim, Bounds(*np.where(active, self._bounds, shifts)), shifts, slopes)
            self._damped = (self._damped / 4).clip(1)
            for attempt in range(_MOST_TRIES):
                # What the model does not bear out is most often a kink in treatment.
                damping = self._damped[portfolio.region] ** np.where(portfolio.choices.kinked, 1, 0.5)
                curvature = guess * self._learnt[portfolio.run] * self._calmed * damping
                move = step.best(figures.sum(axis=1) + offset + _MARGIN, curvature)
                prices, change = move.prices, move.shifts - shifts
                promised = np.array([curvature[part] @ change[part] ** 2 for part in portfolio.parts])
                is_small = promised.sum() < self._settled and np.abs(move.changes.sum(axis=1)).max() < 10 * _CLOSE
                is_small = is_small and not (self._active(shifts, slopes, prices) & ~active).any()
                if is_small or number == _MOST_STEPS - 1:
                    return _Rest(shifts, figures, step, curvature, guess, prices, bool(is_small))
                reached = self._figures(move.shifts)
                lost = prices @ (reached - figures - move.changes)
                if lost.sum() < promised.sum() or attempt == _MOST_TRIES - 1:
                    break
                self._damped *= np.where(lost > promised, ratio(1.5 * lost, promised).clip(2, 10), 1)
            self._calmed = np.where(change * moved < -1e-8, 2.5 * self._calmed, self._calmed / 1.5).clip(1, 1e3)
            shifts, figures, moved = move.shifts, reached, change
        raise AssertionError("The last step returns.")

    def _live(self, shifts: Array, slopes: Slopes, prices: Array) -> np.ndarray:
        """Whether a choice may be worth moving. One at a bound is not, while it loses twice what it gains."""
        net, gross = prices @ slopes.ahead, np.abs(prices) @ abs(slopes.ahead)
        low, high = self._bounds
        is_idle = ((shifts <= low) & (net > gross / 3)) | ((shifts >= high) & (net < -gross / 3))
        return np.asarray(~is_idle | self._portfolio.choices.kinked)

    def _active(self, shifts: Array, slopes: Slopes, prices: Array) -> np.ndarray:
        """Whether any choice of its line may be worth moving."""
        return np.logical_or.reduceat(self._live(shifts, slopes, prices), self._portfolio.starts)[self._portfolio.run]

    def _guess(self, slopes: Slopes) -> Array:
        """A choice whose gain and cost are far from balanced crosses about all its room in one step."""
        weights = np.append(1.0, np.full(len(self._aim.worth) - 1, _COST_COUNTS / self._portfolio.years))
        sizes = np.maximum(weights @ abs(slopes.ahead), weights @ abs(slopes.behind))
        guess: Array = (sizes + 1e-9) / self._spans / (1.0 if self._aim.purse else _COST_COUNTS)
        return guess

    def _learn(self, moved: Array, guess: Array, earlier: Slopes, slopes: Slopes, prices: Array, before: Array) -> None:
        portfolio = self._portfolio
        # The slopes on the two sides of a kink are not to be compared.
        is_smooth = ~(portfolio.choices.kinked & ((before == 0) | (before + moved == 0)))
        moved = moved * is_smooth
        turned = np.add.reduceat(moved * (prices @ (slopes.ahead - earlier.ahead)), portfolio.starts)
        expected = np.add.reduceat(guess * moved**2, portfolio.starts)
        seen = ratio(turned, expected).clip(self._learnt / 3, self._learnt * 3)
        self._learnt = np.where(expected > 1e-14, seen, self._learnt).clip(0.03, 300)

    def _repaired(self, rest: _Rest, plan: Plan) -> Plan:
        """The last step, corrected by what the reported figures turn out to be until they are within the limits.

        After the first, each try is stiffer, above all at kinks, so that it comes down to the least move that would do.
        """
        portfolio, aim, tried = self._portfolio, self._aim, [plan]
        figures, stiff = aim.figures(plan.accounts).sum(axis=1), rest.guess * np.where(portfolio.choices.kinked, 10, 1)
        for repair in range(_MOST_REPAIRS):
            curvature = stiff * 30 * 4 ** min(repair, 3) if repair else 2 * np.maximum(rest.curvature, stiff)
            move = rest.step.best(figures + _MARGIN * 3**repair, curvature)
            tried.append(portfolio.judge(move.shifts))
            missed = aim.missed(tried[-1])
            if not missed or (repair > 2 and missed > max(_CLOSE, 0.9 * aim.missed(tried[-2]))):
                break
            if repair:
                figures = aim.figures(tried[-1].accounts).sum(axis=1) - move.changes.sum(axis=1)
        return min(tried, key=aim.rank)
