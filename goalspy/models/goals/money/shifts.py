"""The coverage that the optimiser's shifts stand for, and the bounds and limits of those shifts."""

from collections.abc import Sequence

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.planning.choices import Choices, Knots
from goalspy.models.goals.design import CostLine, GoalsDesign, Lever, Terms
from goalspy.models.goals.money.limits import limited, within_one
from goalspy.models.goals.money.plan_runs import Future
from goalspy.models.goals.money.reach import is_treatment
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.plans import ART, CIRCUMCISION, PMTCT

_FINDING_AND_KEEPING = (plans.TESTS_EFFECT, plans.CONTACTS_EFFECT, plans.RETENTION_EFFECT, plans.RETURN_EFFECT)
#: Less room than this is rounding.
_NONE = 1e-9
_JUST_BELOW = 1e-7
#: The share of men who stay circumcised without operations differs between plans, by less than this in a year.
_SURELY = 1e-3


class Shifts:
    """One region's, for every line that has a cost."""

    def __init__(self, future: Future, knots: Knots) -> None:
        self._region = region = future.region
        years, design = len(region.design.years) - region.plan_step, region.design
        #: What a shift of 1 at each knot does in each year, as (year, knot).
        self._spread = np.ones((years, 1))
        if knots:
            self._spread = np.stack([np.interp(range(years), knots, each) for each in np.eye(len(knots))], axis=1)
        self.lines = [
            _Line(future, number, terms, self._spread, bool(knots))
            for number, terms in enumerate(future.money.terms[region.name])
            if terms and (design.ages or future.money.lines[number].programme != PMTCT)
        ]
        self._count = count = self._spread.shape[1]

        def by_line(values: Sequence[object], kind: type = bool) -> np.ndarray:
            return np.repeat(np.array(values, dtype=kind), count)

        low, floor, high = np.reshape([line.bounds for line in self.lines], (-1, 3, count)).swapaxes(0, 1)
        treats = [is_treatment(each.line, design) for each in self.lines]
        self.choices = Choices(
            line=by_line([each.number for each in self.lines], int),
            low=low.ravel(),
            high=high.ravel(),
            stopped=low.ravel() - _SURELY * by_line([each.line.programme == CIRCUMCISION for each in self.lines]),
            floor=floor.ravel(),
            fixed=by_line([each.terms.fixed for each in self.lines]),
            keeps_on_art=by_line([_keeps_on_art(each.line, design) for each in self.lines]),
            kinked=by_line([each.resumes for each in self.lines]),
            lasting=by_line(treats),
            one_way=by_line([each.is_one_way for each in self.lines]),
            **dict(zip(("shared", "room"), self._limits(floor.ravel(), high.ravel()), strict=True)),
        )

    def shares(self, shifts: Array, exact: bool) -> dict[Lever, Array]:
        """Each lever's coverage, as (year of the plans, plan), where any of the plans differs from the Baseline.

        A number on ART that they leave alone thus stays a number.
        """
        shares: dict[Lever, Array] = {}
        for line, own in zip(self.lines, shifts.reshape(len(self.lines), self._count, shifts.shape[1]), strict=True):
            if own.any() or line.is_lifted:
                shares |= zip(line.line.levers, line.coverage(own, exact).swapaxes(0, 1), strict=True)
        shares = within_one(self._region, self._region.baseline, shares)
        usual = {lever: line.usual[1:, i] for line in self.lines for i, lever in enumerate(line.line.levers)}
        return {lever: path for lever, path in shares.items() if np.abs(path - usual[lever]).max() > 1e-10}

    def _limits(self, floor: Array, high: Array) -> tuple[Array, Array]:
        """Those of each line, and that a group's PrEP of all kinds stays within the highest of their ceilings."""
        region, places = self._region, np.eye(len(self.lines))
        parts = [(np.kron(places[i], rows), room) for i, line in enumerate(self.lines) for rows, room in line.limits]
        products = {product.name for product in region.design.products}
        provided = {lever: region.baseline.path(lever)[region.plan_step :, 0] for lever in region.baseline.levers}
        for line in self.lines:
            provided |= zip(line.line.levers, line.nearest[..., 0].T, strict=True)
        for group in sorted({lever.cell for lever in provided if lever.programme in products}):
            levers = {Lever(product, group) for product in products}
            reaches = np.array([bool(levers.intersection(each.line.levers)) for each in self.lines], dtype=bool)
            if reaches.sum() > 1:
                ceiling = max(each.terms.ceiling for each, own in zip(self.lines, reaches, strict=True) if own)
                taken = np.sum([path for lever, path in provided.items() if lever in levers], axis=0)
                parts.append((np.kron(reaches, self._spread), ceiling - taken))
        rows = np.vstack([np.zeros((0, len(high))), *(rows for rows, _ in parts)])
        room = np.maximum(np.concatenate([np.zeros(0), *(room for _, room in parts)]), (rows @ floor).clip(0))
        # Of rows that are alike only the tightest counts, and none that the bounds already meet.
        order = np.argsort(room, kind="stable")
        kept = order[np.unique(rows[order].round(12), axis=0, return_index=True)[1]] if len(room) else order
        low = np.concatenate([np.zeros(0), *(line.bounds[0] for line in self.lines)])
        kept = kept[(rows.clip(0) @ high + rows.clip(max=0) @ low > room + _NONE)[kept]]
        return rows[kept], room[kept]


class _Line:
    """A rise adds the same points to each of its levers. A cut takes each the same part of the way to the floor.

    By equal points, what is left of a deep cut would be spent where the Baseline is highest, whatever it did there.
    Beyond the floor, which only a search without the user's protections tries, a cut goes on towards nothing.
    Its arrays are (year, lever, 1).
    """

    def __init__(self, future: Future, number: int, terms: Terms, spread: Array, is_yearly: bool) -> None:
        self.number, self.terms, self.line = number, terms, future.money.lines[number]
        self.resumes = self.line.programme in plans.RESUMING
        self._spread, self._is_yearly, years = spread, is_yearly, len(spread)
        self.usual = np.stack([future.usual(lever).mean(axis=1, keepdims=True) for lever in self.line.levers], axis=1)
        usual, floor = self.usual[1:], 0.0 if terms.fixed else terms.floor
        self.nearest = self._limited(np.maximum(usual, floor))
        #: After a cut, a year with the Baseline's ART or more is billed for finding everyone infected meanwhile.
        self.is_one_way = self.line.programme == ART and bool(future.region.design.ages)
        self.is_lifted = bool((self.nearest > usual).any())
        #: What a shift in one year does to coverage in each. Circumcision's shifts are operations, and those last.
        self._memory, bare = np.eye(years), np.zeros_like(usual)
        if self.line.programme == CIRCUMCISION:
            bare, memory = self._without_operations(future)
            self._memory = memory if is_yearly else self._memory
        lowest = np.minimum(self._limited(np.maximum(bare, floor)), self.nearest)
        #: How far a shift can take each lever down in each year: to the floor, and from there on.
        self._falls = [self._undone(self.nearest - lowest).clip(0), self._undone((lowest - bare).clip(0)).clip(0)]
        self._depths = [self._furthest(each) for each in self._falls]
        rises = self._limited(np.ones_like(usual)) - self.nearest
        high = self._furthest(rises)
        if is_yearly and is_treatment(self.line, future.region.design):
            high = np.maximum.accumulate(high)
        #: The least shift at each knot, the least above the floor, and the most.
        self.bounds = -self._depths[0] - self._depths[1], -self._depths[0], high
        #: As `Choices.shared` and `room`, for growth and for a ceiling that operations approach.
        self.limits: list[tuple[Array, Array]] = []
        if is_yearly:
            effect, path = self._memory @ spread, np.concatenate([self.usual[:1], self.nearest])
            spare = np.maximum(terms.growth, np.diff(self.usual, axis=0)) - np.diff(path, axis=0)
            self.limits.append((np.diff(effect, axis=0, prepend=0), spare.min(axis=(1, 2))))
            if self.line.programme == CIRCUMCISION:
                self.limits.append((effect, rises.max(axis=(1, 2))))

    def coverage(self, shifts: Array, exact: bool) -> Array:
        """From (knot, plan) to (year, lever, plan)."""
        spread, first, second = self._spread, *(depth[:, None] for depth in self._depths)
        cuts = (-shifts).clip(0)
        parts = ratio(np.minimum(cuts, first), first), ratio(cuts - first, second).clip(0, 1)
        rise = (spread @ (shifts.clip(0) - (cuts - first - second).clip(0)))[:, None]
        fall = sum(falls * (spread @ part)[:, None] for falls, part in zip(self._falls, parts, strict=True))
        if not self._is_yearly:
            return np.asarray(self._limited(self.nearest + rise) - fall).clip(0)
        wanted = (self.nearest + np.tensordot(self._memory, rise - fall, 1)).clip(0)
        if self.is_one_way:
            was_cut = np.logical_or.accumulate(wanted < self.nearest - _NONE)
            wanted = np.where(was_cut, np.minimum(wanted, (self.nearest - _JUST_BELOW).clip(0)), wanted)
        if exact:
            return self._limited(wanted)
        # A difference that is taken at one of `limits` must see beyond it.
        return limited(self.usual, wanted, 1.0 if self.line.programme == CIRCUMCISION else self.terms.ceiling, 1.0)

    def _limited(self, wanted: Array) -> Array:
        return limited(self.usual, wanted, self.terms.ceiling, self.terms.growth, self.resumes)

    def _undone(self, changes: Array) -> Array:
        """The shifts in each year that would change coverage by so much."""
        return np.tensordot(np.linalg.inv(self._memory), changes, 1)

    def _furthest(self, moves: Array) -> Array:
        """For each knot, the shift beyond which nothing more changes."""
        furthest = (self._spread * moves.max(axis=1)).max(axis=0)
        return np.where(furthest > _NONE, furthest, 0.0)

    def _without_operations(self, future: Future) -> tuple[Array, Array]:
        """Men stay circumcised, so their share then falls only as boys come of age."""
        newcomers = future.prices.newcomers(future.usage).mean(axis=-1)
        early, left = future.prices.early.mean(axis=(1, 2)), self.usual[0]
        bare, memory = np.empty_like(self.usual[1:]), np.eye(len(newcomers))
        for t, share in enumerate(newcomers):
            left = left + share * (early[t] - left)
            bare[t] = np.minimum(left, self.usual[t + 1])
            memory[t, :t] = memory[t - 1, :t] * (1 - share)
        return bare, memory


def _keeps_on_art(line: CostLine, design: GoalsDesign) -> bool:
    """Whether a cut in it leaves fewer people on ART."""
    effects = {each.behaviour for each in design.effects if each.programme == line.programme}
    return is_treatment(line, design) or not effects.isdisjoint(_FINDING_AND_KEEPING)
