"""One step of the search: the best move if the figures kept their slopes, as a quadratic programme."""

from typing import Any, NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.planning.aims import Aim
from goalspy.analysis.planning.choices import Choices
from goalspy.analysis.planning.quadratic import minimise
from goalspy.analysis.planning.regions import Bounds, Portfolio
from goalspy.analysis.planning.slopes import Slopes, on_kink

#: A change in a shift from one year to the next must gain this share of what so much coverage is worth in a year.
_SWING = 0.4
#: The objective is multiplied by this, so that the solver's tolerance does not blur the smallest programmes.
_MAGNIFIED = 1e3
_NOTHING = 1e-7


class Move(NamedTuple):
    shifts: Array
    #: What each region's figures should change by: (figure, region).
    changes: Array
    #: What a unit of each figure adds to the objective, with the limits priced in.
    prices: Array


class Step:
    """From one plan. Its unknowns are a move for each free choice, and a second, downwards, for each on a kink."""

    def __init__(self, portfolio: Portfolio, aim: Aim, bounds: Bounds, shifts: Array, slopes: Slopes) -> None:
        from scipy import sparse

        bounds = portfolio.sided(bounds, shifts)
        self._portfolio, self._aim, self._bounds, self._shifts = portfolio, aim, bounds, shifts
        choices, is_free, is_both = portfolio.choices, bounds.high > bounds.low, on_kink(portfolio, bounds, shifts)
        free, both = np.flatnonzero(is_free), np.flatnonzero(is_both)
        self._choice = np.concatenate([free, both])
        # Slopes on one side of a kink say nothing of the other, so no step crosses one.
        low = np.where(is_both | (choices.kinked & (shifts > 0)), bounds.low.clip(0), bounds.low)
        high = np.where(choices.kinked & (shifts < 0), bounds.high.clip(max=0), bounds.high)
        self._low = np.append((low - shifts)[free], bounds.low[both])
        self._high = np.append((high - shifts)[free], np.zeros(len(both)))
        self._slopes = sparse.hstack([slopes.ahead[:, free], slopes.behind[:, both]], format="csc")
        self._moving = sparse.eye_array(len(shifts), format="csc")[:, self._choice]
        counted = sparse.diags_array(np.append(((low >= 0) | ~choices.kinked)[free], np.zeros(len(both))))
        # Each choice's change from the year before. The first is from the Baseline, which a single level is not.
        follows = np.append(False, portfolio.run[1:] == portfolio.run[:-1])
        changes = sparse.eye_array(len(shifts), format="csr") - sparse.diags_array(1.0 * follows[1:], offsets=-1)
        swinging = np.flatnonzero((is_free | (np.roll(is_free, 1) & follows)) & bool(portfolio.knots))
        swings, lasting = changes[swinging], -changes[np.flatnonzero(follows & choices.lasting)]
        limits: Any = sparse.vstack([choices.shared, lasting], format="csr")
        self._limits = limits @ self._moving @ counted
        self._room = (np.append(choices.room, np.zeros(lasting.shape[0])) - limits @ _counted(choices, shifts)).clip(0)
        self._swings, self._swung = swings @ self._moving, swings @ shifts
        worth = np.abs(slopes.ahead[[0]].toarray()[0]) / portfolio.years_each
        self._swing_fees = _SWING * np.where(follows, np.minimum(worth, np.roll(worth, 1)), worth)[swinging]

    def best(self, figures: Array, curvature: Array) -> Move:
        """For a plan with these figures. `curvature` is what holds each choice back."""
        low, high = self._low.copy(), self._high.copy()
        moves, prices = self._solve(figures, curvature, low, high)
        portfolio, is_kinked = self._portfolio, self._portfolio.choices.kinked[self._choice]
        # A one-way line takes its side as a whole, and any other kinked choice by itself.
        whole = np.where(portfolio.choices.one_way, portfolio.starts[portfolio.run], np.arange(len(self._shifts)))
        whole = whole[self._choice]
        up, down = (np.bincount(whole, each * is_kinked)[whole] for each in (moves.clip(0), moves.clip(max=0)))
        is_undecided = is_kinked & (np.bincount(whole, self._shifts[self._choice] != 0)[whole] == 0)
        if (is_undecided & (np.minimum(up, -down) > _NOTHING)).any():
            # Both ways at once can look like a gain, so each is held to the way that it leans.
            high[is_undecided & (up + down < 0)] = low[is_undecided & (up + down >= 0)] = 0
            moves, prices = self._solve(figures, curvature, low, high)
        # An interior-point method stops just short of a bound.
        sizes = abs(self._slopes).sum(axis=0)
        for end in (0.0, -self._shifts[self._choice], low, high):
            gap = np.abs(moves - end)
            moves = np.where((gap * sizes < _NOTHING / 10) & (gap < 1e-4) & (low <= end) & (end <= high), end, moves)
        shifts = np.clip(self._shifts + self._moving @ moves, *self._bounds)
        shifts = np.where(np.abs(shifts) < _NOTHING / 10, 0.0, shifts)
        by_region = np.eye(len(portfolio.parts))[portfolio.region[self._choice]] * moves[:, None]
        return Move(np.clip(shifts, *portfolio.sided(self._bounds, shifts)), self._slopes @ by_region, prices)

    def _solve(self, figures: Array, curvature: Array, low: Array, high: Array) -> tuple[Array, Array]:
        from scipy import sparse

        aim, swings = self._aim, sparse.eye_array(len(self._swung))
        rows = sparse.block_array(
            [
                [aim.on_figures @ self._slopes, aim.on_others, None],
                [self._limits, None, None],
                [self._swings, None, -swings],
                [-self._swings, None, -swings],
            ]
        )
        most = np.concatenate([aim.most - aim.on_figures @ figures, self._room, -self._swung, self._swung])
        slopes = np.concatenate([aim.worth @ self._slopes, aim.fees, self._swing_fees])
        others = np.zeros(len(slopes) - len(low))
        found = minimise(
            _MAGNIFIED * np.append(curvature[self._choice], others),
            _MAGNIFIED * slopes,
            rows,
            most,
            np.append(low, others),
            np.append(high, others + np.inf),
        )
        return found.point[: len(low)], aim.worth + found.prices[: len(aim.most)] @ aim.on_figures / _MAGNIFIED


def _counted(choices: Choices, shifts: Array) -> Array:
    """As the shared limits see them."""
    return np.where(choices.kinked, shifts.clip(0), shifts)


def nearest(portfolio: Portfolio, bounds: Bounds, shifts: Array) -> Array:
    """The plan nearest to some shifts that is within the bounds and the limits that choices share."""
    choices, shifts = portfolio.choices, np.clip(shifts, *bounds)
    counted, free = _counted(choices, shifts), (bounds.high > bounds.low) & ~(choices.kinked & (shifts <= 0))
    near = np.flatnonzero(abs(choices.shared) @ free)
    if (choices.shared @ counted > choices.room + 1e-6)[near].any():
        rows, held = choices.shared[near][:, free], (choices.shared @ np.where(free, 0.0, counted))[near]
        low, high = (_counted(choices, end)[free] for end in bounds)
        # Where bounds and limits cannot both be met, the bounds win.
        room = np.maximum(choices.room[near] - held, rows @ np.clip(0.0, low, high))
        shifts[free] = minimise(np.ones(free.sum()), -shifts[free], rows, room, low, high).point
    by_run = shifts.reshape(len(portfolio.starts), -1)
    lasting = np.minimum(by_run, np.minimum.accumulate(by_run.clip(0)[:, ::-1], axis=1)[:, ::-1])
    shifts = np.where(choices.lasting, lasting.ravel(), shifts)
    return np.clip(shifts, *portfolio.sided(bounds, shifts))
