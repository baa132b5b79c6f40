"""Whether the best plan's moves are still gains when the uncertain inputs take other values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.planning.aims import RESERVE, Aim
from goalspy.analysis.planning.choices import Allocation, Knots
from goalspy.analysis.planning.regions import Bounds, Plan, Portfolio
from goalspy.analysis.planning.search import Answer
from goalspy.analysis.planning.step import nearest
from goalspy.inputs.sheets.declaring import is_assumed
from goalspy.inputs.sheets.entries import Entry

#: A move holds if it is a gain in this share of the draws.
NEARLY_ALL = 0.9
_MOST_MOVES, _MOST_INPUTS = 10, 5
#: A move is of at least this share of the line's spending, and of the Baseline's in all.
_OF_LINE, _OF_ALL = 0.02, 2e-4
#: An input is named only if it correlates this much with a move's gain, which chance alone hardly ever gives.
_LINKED = 0.33


class Doubt(NamedTuple):
    """An uncertain input."""

    name: str
    place: str
    assumed: bool


class Move(NamedTuple):
    region: int
    line: int
    #: In the line's spending in an average year, from the Baseline's.
    change: float
    #: The share of draws in which it is a gain.
    holds: float
    #: Unless it holds in nearly all, the input that its gain follows most.
    hangs_on: Doubt | None


class Robustness(NamedTuple):
    draws: int
    moves: Sequence[Move]
    #: The inputs most worth measuring, with the burden that knowing each would be expected to avert.
    worth_measuring: Sequence[tuple[Doubt, float]]


def robustness(portfolio: Portfolio, answer: Answer, current: Plan) -> Robustness:
    """A move's gain is what undoing it alone would lose, with money valued at that draw's own margin."""
    doubts, values = _inputs(portfolio)
    moves = _largest_moves(portfolio, answer, current) if doubts else []
    if not moves:
        return Robustness(0, [], [])
    tasks = []
    for r, part in enumerate(portfolio.parts):
        batch = [answer.plan.shifts, answer.poorer, *(undone for move, undone in moves if move.region == r)]
        tasks.append((r, portfolio.knots, np.stack(batch, axis=1)[part], answer.aim, answer.prices, r))
    # Each is (burden or priced money, plan, draw), less the best plan's.
    changes = [each[:, 1:] - each[:, :1] for each in portfolio.regions.each(_priced, tasks)]
    lost, saved = np.sum([each[:, 0] for each in changes], axis=0)
    is_scarce = answer.prices[1:].sum() > 3 * RESERVE and (saved < 0).all() and lost.mean() > 0
    rate = (lost / -saved).clip(0) if is_scarce else np.ones_like(lost)
    # The search has found the rate for the plan as a whole. The draws say only how far theirs is from it.
    rate = rate / np.median(rate) if np.median(rate) > 0 else np.ones_like(rate)
    burden, money = np.concatenate([each[:, 1:] for each in changes], axis=1)
    gains = burden + rate * money

    links = _standard(gains) @ _standard(values).T / gains.shape[1]
    links *= np.abs(links) > _LINKED
    found = []
    for (move, _), own, link in zip(moves, gains, links, strict=True):
        holds = float((own > 0).mean())
        hangs_on = doubts[int(np.abs(link).argmax())] if holds < NEARLY_ALL and link.any() else None
        found.append(move._replace(holds=holds, hangs_on=hangs_on))
    # Knowing an input is worth the losses that it would show in time, taking gains to follow it in a straight line.
    worth = np.zeros(len(doubts))
    for own, link in zip(gains, links, strict=True):
        expected = own.mean() + own.std() * link[:, None] * _standard(values)
        worth += (-expected).clip(0).mean(axis=1) - max(-own.mean(), 0)
    ranked = [i for i in np.argsort(-worth)[:_MOST_INPUTS].tolist() if worth[i] > 1e-7]
    return Robustness(
        gains.shape[1],
        sorted(found, key=lambda move: -abs(move.change)),
        [(doubts[i], float(worth[i]) * answer.aim.units.burden) for i in ranked],
    )


def _largest_moves(portfolio: Portfolio, answer: Answer, current: Plan) -> list[tuple[Move, Array]]:
    """In the order of their regions, each with the plan that undoes it."""
    shifts = answer.plan.shifts
    found: list[tuple[Move, Array]] = []
    after, before = (np.stack([each.costs.mean(axis=1) for each in plan.accounts]) for plan in (answer.plan, current))
    places = portfolio.region[portfolio.starts], portfolio.choices.line[portfolio.starts]
    changes, least = (after - before)[places], np.maximum(_OF_LINE * before[places], _OF_ALL * before.sum())
    for run in np.argsort(-np.abs(changes), kind="stable").tolist():
        own = portfolio.run == run
        if len(found) == _MOST_MOVES or abs(changes[run]) < least[run]:
            continue
        alone = Bounds(*(np.where(own, end, shifts) for end in answer.bounds))
        undone = nearest(portfolio, alone, np.where(own, 0.0, shifts))
        # Spending that only follows from other moves, as on ART after more testing, is no move.
        if np.abs(undone - shifts).max() > 2e-3 and np.sign((shifts - undone).sum()) == np.sign(changes[run]):
            found.append((Move(int(places[0][run]), int(places[1][run]), float(changes[run]), 0.0, None), undone))
    return sorted(found, key=lambda each: each[0].region)


def _priced(allocation: Allocation, knots: Knots, shifts: Array, aim: Aim, prices: Array, region: int) -> Array:
    account = allocation.account(knots, shifts, "doubts", True)
    flat = type(account)(*(each.reshape(*each.shape[:-2], -1) for each in account))
    positions, figures = aim.own_figures(region, flat)
    return np.stack([figures[0], prices[positions[1:]] @ figures[1:]]).reshape(2, shifts.shape[1], -1)


def _inputs(portfolio: Portfolio) -> tuple[list[Doubt], Array]:
    """Those that vary. One that regions share has the same draws in each, unless each has fitted it."""
    found: dict[tuple[str, bytes], tuple[Doubt, Array]] = {}
    regions = portfolio.regions.names
    for r, region in enumerate(regions):
        for entry, values in zip(*portfolio.regions.source(r).inputs("doubts"), strict=True):
            if np.ptp(values) > 0:
                name = entry.label, values.tobytes()
                found[name] = _doubt(entry, region if len(regions) > 1 and name not in found else ""), values
    return [doubt for doubt, _ in found.values()], np.array([values for _, values in found.values()])


def _doubt(entry: Entry, region: str) -> Doubt:
    return Doubt(f"{entry.label}, {region}" if region else entry.label, entry.place.address, is_assumed(entry.row))


def _standard(rows: Array) -> Array:
    return ratio(rows - rows.mean(axis=1, keepdims=True), rows.std(axis=1, keepdims=True))
