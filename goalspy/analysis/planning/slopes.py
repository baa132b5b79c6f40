"""How a plan's figures move with each choice, by differences. Each region runs only its own, in one batch."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.planning.aims import Aim
from goalspy.analysis.planning.regions import Bounds, Portfolio, mean_account

#: A difference is taken over this share of the room that a line has. A smaller one would see the model's own rounding.
_STEP = 5e-4


@dataclass(frozen=True)
class Slopes:
    """Sparse matrices (figure, choice)."""

    #: In the direction that a choice can move, or upwards if it sits on a kink; and there downwards.
    ahead: Any
    behind: Any


def on_kink(portfolio: Portfolio, bounds: Bounds, shifts: Array) -> np.ndarray:
    on: np.ndarray = portfolio.choices.kinked & (shifts == 0) & (bounds.low < 0) & (bounds.high > 0)
    return on


def measure(
    portfolio: Portfolio, aim: Aim, bounds: Bounds, shifts: Array, wanted: np.ndarray, earlier: Slopes | None
) -> Slopes:
    """Of the `wanted` choices, among them all that are kinked and free. The others keep their `earlier` slopes."""
    from scipy import sparse

    choices, run, bounds = portfolio.choices, portfolio.run, portfolio.sided(bounds, shifts)
    step = _STEP * np.maximum.reduceat(choices.high - choices.low, portfolio.starts)[run]
    is_down = (shifts + step > bounds.high) | (choices.kinked & (shifts < 0) & (shifts + step > 0))
    both = on_kink(portfolio, bounds, shifts)
    is_down &= ~both
    tasks, layouts = [], []
    for r, part in enumerate(portfolio.parts):
        count = part.stop - part.start
        own, kinked = run[part], choices.kinked[part]
        # A rise in treatment for one year alone would be followed by a cut, so it is tried for all years from each.
        later = (own[:, None] == own) & np.tri(count, dtype=bool) & kinked
        moves = np.where(later | np.eye(count, dtype=bool), step[part, None], 0.0)
        has_next = np.append(own[1:] == own[:-1], False)[:count] & kinked
        sides = [wanted[part] & ~is_down[part], wanted[part] & (is_down | both)[part]]
        tried = [side | np.roll(side & has_next, 1) for side in sides]
        batch = np.hstack([np.zeros((count, 1)), moves[:, tried[0]], -moves[:, tried[1]]]) + shifts[part, None]
        tasks.append((r, portfolio.knots, batch, "search", False))
        layouts.append((tried, has_next))
    blocks: list[list[Any]] = [[], []]
    for r, account in enumerate(portfolio.regions.each(mean_account, tasks)):
        (positions, figures), (tried, has_next), part = aim.own_figures(r, account), layouts[r], portfolio.parts[r]
        changes = np.split(figures[:, 1:] - figures[:, :1], [tried[0].sum()], axis=1)
        up, down = np.zeros((2, len(figures), len(has_next)))
        for slopes, which, change, sign in zip((up, down), tried, changes, (1, -1), strict=True):
            slopes[:, which] = sign * change / step[part][which]
            slopes -= np.roll(slopes, -1, axis=1) * has_next
        placing = sparse.eye_array(len(aim.worth), format="csc")[:, positions]
        blocks[0].append(placing @ sparse.csc_array(np.where(is_down[part], down, up) * wanted[part]))
        blocks[1].append(placing @ sparse.csc_array(down * both[part]))
    ahead, behind = (sparse.hstack(each, format="csc") for each in blocks)
    return Slopes(ahead + earlier.ahead @ sparse.diags_array(1.0 * ~wanted) if earlier else ahead, behind)
