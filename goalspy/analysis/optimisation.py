"""Finds the plan with the least burden for a budget, or the least cost for a burden."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple, Protocol

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.threads import side_by_side
from goalspy.inputs.cells.edits import Cells
from goalspy.inputs.sheets.budget import OUTCOMES

#: The draws that the search averages over, those behind the results' figures, and the whole ensemble.
Sample = Literal["search", "reported", "ensemble"]
COST, BURDEN = 0, 1
#: An account has the cost in an average year, each of `OUTCOMES`, and then adults' infections and deaths and the
#: DALYs of the plans' own years.
FIGURES = 1 + 2 * len(OUTCOMES)

_STEP = 1e-6
#: The search aims this far inside its limit, so that rounding the plan's figures cannot cross it.
_MARGIN = 1e-7
#: A plan that leaves less of its limit unused than this is not searched for again.
_CLOSE = 2e-4
#: Changes, as shares of the Baseline's cost and burden.
_STALLED, _WORTH_A_RESTART = 2e-7, 1e-5
_RANDOM_PLANS, _RANDOM_STARTS, _MOST_RUNS, _RESTARTS, _ROUNDS, _HALVINGS = 64, 2, 60, 6, 4, 24


class Account(NamedTuple):
    #: (one of `FIGURES`, draw)
    outcomes: Array
    #: Mean spending in an average year and coverage in the last, for each line and then support. Unknown is NaN.
    lines: Array


class Allocation(Protocol):
    """One region's choices. A plan is a shift for each, and all shifts at 0 are the Baseline, lifted to any floors."""

    #: The bounds of the shifts, and the lower bound that takes nobody off treatment.
    low: Array
    high: Array
    kept: Array
    #: Further limits: `shared @ shifts <= room`. No entry of `shared` is negative.
    shared: Array
    room: Array
    years: Sequence[int]
    #: Whether the outcomes include children's, and DALYs are for life.
    all_ages: bool
    #: Each line's programme, population and name on sheets.
    names: Sequence[tuple[str, str, str]]

    def means(self, shifts: Array) -> Array:
        """For shifts (choice, plan): an account's outcomes over the search's draws, as (figure, plan)."""

    def account(self, shifts: Array | None, sample: Sample) -> Account:
        """Of one plan, or with None of the Baseline."""

    def rows(self, shifts: Array) -> list[Cells]:
        """One plan, as a user would type it."""


@dataclass(frozen=True)
class Choice:
    shifts: Array
    #: The cost and the burden, as the results report them.
    figures: Array
    #: As in an account: the mean outcomes of all regions together, and each region's lines.
    outcomes: Array
    lines: Sequence[Array]


class Search:
    """Over all regions at once, by sequential quadratic programming with differences taken in one batch."""

    def __init__(
        self,
        regions: Sequence[Allocation],
        weights: Sequence[float],
        keep_on_art: bool,
        random: np.random.Generator,
        tick: Callable[[], None],
    ) -> None:
        from scipy.linalg import block_diag

        self._regions, self._random, self._tick = regions, random, tick
        self._ends = np.cumsum([len(region.low) for region in regions])[:-1]
        self._fold = np.array([[1.0, *[0.0] * (FIGURES - 1)], [0.0, *weights, *[0.0] * len(OUTCOMES)]])
        self._least_allowed = np.concatenate([region.low for region in regions])
        self.low = np.concatenate([region.kept if keep_on_art else region.low for region in regions])
        self.high = np.concatenate([region.high for region in regions])
        self._shared = block_diag(*(region.shared for region in regions))
        self._room = np.maximum(np.concatenate([region.room for region in regions]), self._shared @ self.low)
        self._nearest = np.zeros_like(self.low)
        figures, slopes = self._slopes(self._nearest)
        self._units = np.where(figures > 0, figures, 1.0)
        # The curvature along a shift is about in proportion to the money and health that it moves.
        span = np.maximum(self.high - self.low, _STEP)
        self._scale = np.sqrt(((np.abs(slopes) / self._units[:, None]).sum(axis=0) * span).clip(1e-6)) / span
        self._extremes: dict[int, Choice] = {}

    def by_region(self, shifts: Array) -> list[Array]:
        return np.split(shifts, self._ends)

    def _accounts(self, shifts: Array | None, sample: Sample) -> tuple[Array, list[Array]]:
        self._tick()
        parts = [None] * len(self._regions) if shifts is None else self.by_region(shifts)
        accounts = [region.account(own, sample) for region, own in zip(self._regions, parts, strict=True)]
        return np.sum([each.outcomes for each in accounts], axis=0), [each.lines for each in accounts]

    def judge(self, shifts: Array | None) -> Choice:
        """None stands for the Baseline, which floors do not bind."""
        outcomes, lines = self._accounts(shifts, "reported")
        means = outcomes.mean(axis=-1)
        return Choice(self._nearest if shifts is None else shifts, self._fold @ means, means, lines)

    def chance_of_less(self, shifts: Array) -> float:
        """The share of the ensemble in which a plan has less burden than the Baseline."""
        own, usual = (self._fold[BURDEN] @ self._accounts(each, "ensemble")[0] for each in (shifts, None))
        return float((own < usual * (1 - 1e-12)).mean())

    def extreme(self, figure: int) -> Choice:
        """The least cost or burden of any plan. The cheapest may keep prevention that saves treatment."""
        if figure not in self._extremes:
            start = self.low if figure == COST else self._nearest
            found = [self.judge(each) for each in (start, self._descend(figure, np.inf, start)) if self._allows(each)]
            self._extremes[figure] = min(found or [self.judge(self.low)], key=lambda choice: choice.figures[figure])
        return self._extremes[figure]

    def least(self, figure: int, limit: float, near: Sequence[Choice] = ()) -> Choice | None:
        """The plan with the least of one figure whose other is within a limit. None if there is no such plan.

        The search starts from plans `near` it, or else from the Baseline and the best of some random plans.
        """
        other = 1 - figure
        known = [self.extreme(other), *(near or [self.judge(self._nearest)])]
        if known[0].figures[other] > limit:
            return None
        if known[0].figures[other] > limit - _CLOSE * abs(limit):
            return self._best_of(known, figure, limit)
        starts = [each.shifts for each in known[1:]] + ([] if near else self._random_starts(figure, limit))
        gap = known[-1].figures[other] - self._means(known[-1].shifts[:, None])[other, 0]
        # The method thrashes if it is set a limit that no plan meets.
        lowest = self._means(known[0].shifts[:, None])[other, 0] + _CLOSE * abs(limit) / 2
        aim = max(limit - _MARGIN * abs(limit) - gap, lowest)
        ends = np.stack(side_by_side(partial(self._descend, figure, aim), starts), axis=1)
        scores = self._means(ends)
        missed = (scores[other] > aim + _CLOSE * self._units[other]) | ~self._allows(ends)
        best = self.judge(ends[:, np.lexsort((scores[figure], missed))[0]])
        # The search's few draws put the limit a little off, by an amount that hardly depends on the plan.
        for _ in range(_ROUNDS):
            excess, searched = best.figures[other] - limit, self._means(best.shifts[:, None])[other, 0]
            if excess <= 0 and (-excess < _CLOSE * abs(limit) or searched < aim - _CLOSE * abs(limit)):
                break
            aim = max(searched - excess - _CLOSE * abs(limit) / 4, lowest)
            best = self.judge(self._descend(figure, aim, best.shifts))
        return self._best_of([*known, self._within(best, known[0], other, limit)], figure, limit)

    def _best_of(self, choices: Sequence[Choice], figure: int, limit: float) -> Choice:
        options = [each for each in choices if each.figures[1 - figure] <= limit and self._allows(each.shifts)]
        return min(options, key=lambda choice: (choice.figures[figure], choice.figures[1 - figure]))

    def rationed(self, budget: float) -> Choice | None:
        """For a budget that cannot keep everyone on treatment: the cheapest plan, less as much treatment as needed."""
        cheapest = self.extreme(COST)
        bare = self.judge(np.where(self._least_allowed < self.low, self._least_allowed, cheapest.shifts))
        return self._within(cheapest, bare, COST, budget) if bare.figures[COST] <= budget else None

    def _within(self, choice: Choice, safe: Choice, figure: int, limit: float) -> Choice:
        """The plan nearest to a choice, on the way to a safe one, that is within a limit. By false position."""
        limit -= _MARGIN * abs(limit) / 2
        for _ in range(_HALVINGS):
            over, under = choice.figures[figure] - limit, limit - safe.figures[figure]
            if over <= 0:
                return choice
            if under < _CLOSE * abs(limit) / 10:
                break
            share = min((over + _CLOSE * abs(limit) / 20) / (over + under), 1)
            between = self.judge(choice.shifts + share * (safe.shifts - choice.shifts))
            choice, safe = (between, safe) if between.figures[figure] > limit else (choice, between)
        return safe

    def _allows(self, shifts: Array) -> np.ndarray:
        allowed: np.ndarray = (self._room + _STEP >= (self._shared @ shifts).T).all(axis=-1)
        return allowed

    def _means(self, shifts: Array) -> Array:
        self._tick()
        parts = zip(self._regions, self.by_region(shifts), strict=True)
        means: Array = self._fold @ np.sum([region.means(own) for region, own in parts], axis=0)
        return means

    def _slopes(self, shifts: Array) -> tuple[Array, Array]:
        """The cost and burden, and their slopes (figure, choice). Each region runs only its own differences."""
        self._tick()
        steps = np.where(shifts + _STEP > self.high, -_STEP, _STEP)
        figures, slopes = np.zeros(2), []
        for region, own, step in zip(self._regions, self.by_region(shifts), self.by_region(steps), strict=True):
            batch = np.column_stack([own, own[:, None] + np.diag(step)])
            means = self._fold @ region.means(batch)
            figures += means[:, 0]
            slopes.append((means[:, 1:] - means[:, :1]) / step)
        return figures, np.concatenate(slopes, axis=1)

    def _random_starts(self, figure: int, limit: float) -> list[Array]:
        """Those that do best once their distance from the limit is priced at the rate that they show together."""
        plans = self._random.uniform(self.low, self.high, (_RANDOM_PLANS, len(self.low))).T
        means = self._means(plans) / self._units[:, None]
        over = means[1 - figure] - limit / self._units[1 - figure]
        rate = np.std(means[figure]) / max(float(np.std(over)), 1e-12)
        return list(plans.T[np.argsort(means[figure] + rate * np.abs(over))[:_RANDOM_STARTS]])

    def _descend(self, figure: int, limit: float, start: Array) -> Array:
        """A kink can spoil what the method has learnt of curvature, so it starts afresh until that gains nothing."""
        shifts, reached = self._descend_once(figure, limit, start)
        for _ in range(_RESTARTS):
            before, (shifts, reached) = reached, self._descend_once(figure, limit, shifts)
            if before - reached < _WORTH_A_RESTART:
                break
        for plain in (self.low, self.high, self._nearest):
            shifts = np.where(np.abs(shifts - plain) < 1e-9, plain, shifts)
        return shifts

    def _descend_once(self, figure: int, limit: float, start: Array) -> tuple[Array, float]:
        from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize

        scale, other, runs, most_runs = self._scale, 1 - figure, 0, _MOST_RUNS + 2 * len(start)
        latest: dict[bytes, tuple[Array, Array]] = {}

        def at(point: Array) -> tuple[Array, Array]:
            nonlocal runs
            if (name := point.tobytes()) not in latest:
                runs += 1
                figures, slopes = self._slopes(np.clip(point / scale, self.low, self.high))
                latest.clear()
                latest[name] = figures / self._units, slopes / self._units[:, None] / scale
            return latest[name]

        limits: list[LinearConstraint | NonlinearConstraint] = []
        if np.isfinite(limit):
            most = limit / self._units[other]
            limits.append(NonlinearConstraint(lambda x: at(x)[0][[other]], -np.inf, most, lambda x: at(x)[1][[other]]))
        if len(self._room):
            limits.append(LinearConstraint(self._shared / scale, ub=self._room))

        def aim(point: Array) -> tuple[float, Array]:
            return float(at(point)[0][figure]), at(point)[1][figure].copy()

        path = [(start * scale, at(start * scale)[0])]

        def note(xk: Array) -> None:
            """At a kink the method would go on trying ever shorter steps."""
            path.append((xk.copy(), at(xk)[0]))
            if (len(path) > 2 and np.abs(path[-1][1] - path[-3][1]).sum() < _STALLED) or runs > most_runs:
                raise _Stalled

        bounds = Bounds(self.low * scale, self.high * scale)
        try:
            end = minimize(
                aim,
                start * scale,
                jac=True,
                bounds=bounds,
                constraints=limits,
                method="SLSQP",
                callback=note,
                tol=_STALLED / 10,
                options={"maxiter": most_runs},
            ).x
        except _Stalled:
            end = path[-1][0]
        return np.clip(end / scale, self.low, self.high), float(at(end)[0][figure])


class _Stalled(Exception):
    pass
