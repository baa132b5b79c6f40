"""One region's programmes as the optimiser sees them: each one's coverage may be shifted from the Baseline's."""

from collections.abc import Callable, Sequence

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.economics import present_values
from goalspy.analysis.optimisation import FIGURES, Account, Sample
from goalspy.analysis.space import Space, Values
from goalspy.inputs.cells.edits import Cells
from goalspy.inputs.schema import Value
from goalspy.inputs.sheets.parameters import corners
from goalspy.inputs.table import Column
from goalspy.models.goals.design import CostLine, GoalsDesign, Lever, Money, Terms
from goalspy.models.goals.money.limits import limited, within_one
from goalspy.models.goals.money.plan_runs import Future
from goalspy.models.goals.money.prices import Bill, Prices
from goalspy.models.goals.money.reach import HEALTH, Usage, is_treatment
from goalspy.models.goals.projection.region import Region
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.plans import ART, CIRCUMCISION

_DECIMALS = 11
_FINDING_AND_KEEPING = (plans.TESTS_EFFECT, plans.CONTACTS_EFFECT, plans.RETENTION_EFFECT, plans.RETURN_EFFECT)


class Allocation:
    def __init__(self, region: Region, money: Money, space: Space, points: Callable[[Sample], Array]) -> None:
        self._region, self._money, self._space, self._points = region, money, space, points
        self._futures: dict[int, tuple[Array, Array, Future]] = {}
        self._batches: dict[tuple[int, int], tuple[Values, Prices]] = {}
        self._future = future = self._sample("reported")[1]
        self.years: Sequence[int] = region.design.years[region.plan_step :]
        self.all_ages = bool(region.design.ages)
        self.names: Sequence[tuple[str, str, str]] = [
            (line.programme, line.population, line.label) for line in money.lines
        ]
        priced = zip(money.lines, money.terms[region.name], strict=True)
        self._lines = [(line, terms) for line, terms in priced if terms and not terms.fixed]
        #: The levers of those lines, and each one's line. The arrays that follow are (year, lever, 1) or (lever, 1).
        self._levers = [lever for line, _ in self._lines for lever in line.levers]
        self._line = np.array([i for i, (line, _) in enumerate(self._lines) for _ in line.levers], dtype=int)
        self._usual, floors = np.empty((2, 1 + len(self.years), len(self._levers), 1))
        for i, lever in enumerate(self._levers):
            self._usual[:, i] = future.usual(lever).mean(axis=1, keepdims=True)
            floors[1:, i] = self._lowest(lever, self._usual[:, i], self._lines[self._line[i]][1])
        limits = np.reshape([(terms.floor, terms.ceiling, terms.growth) for _, terms in self._lines], (-1, 3))
        self._floor, self._ceiling, self._growth = limits[self._line].T[..., None]
        self._nearest = self._raised(0.0)
        #: How far each lever can fall in each year.
        self._falls = self._nearest - limited(self._usual, floors[1:], self._ceiling, self._growth)
        self.low, self.high = -self._furthest(self._falls), self._furthest(self._raised(1.0) - self._nearest)
        self.kept = np.where([_keeps_on_art(line, region.design) for line, _ in self._lines], 0.0, self.low)
        self.shared, self.room = self._prep_limits()

    def means(self, shifts: Array) -> Array:
        outcomes = self._outcomes(*self._run(self._shares(shifts), shifts.shape[1], "search"))
        means: Array = outcomes.reshape(FIGURES, shifts.shape[1], -1).mean(axis=-1)
        return means

    def account(self, shifts: Array | None, sample: Sample) -> Account:
        future = self._sample(sample)[1]
        usage, bill = future.usage, future.prices.bill(future.usage)
        if shifts is not None:
            usage, bill = self._run(self._changes(shifts), 1, sample)
        known = [terms is not None for terms in self._money.terms[self._region.name]]
        spending = [*np.where(known, bill.costs.mean(axis=(0, 2)), np.nan), bill.support.mean()]
        coverage = ratio((usage.size * usage.coverage)[-1].mean(axis=-1), usage.size[-1].mean(axis=-1))
        return Account(self._outcomes(usage, bill), np.array([spending, [*coverage, np.nan]]))

    def _run(self, shares: dict[Lever, Array], count: int, sample: Sample) -> tuple[Usage, Bill]:
        """Each of so many plans' draws in turn, along one axis."""
        matrix, future = self._sample(sample)
        draws, region = matrix.shape[1], self._region
        if (id(future), count) not in self._batches:
            values = Values(self._space, np.tile(matrix, count))
            self._batches[id(future), count] = values, Prices(region.design, self._money, region.name, values)
        values, prices = self._batches[id(future), count]
        shares = {lever: np.repeat(path, draws, axis=1) for lever, path in shares.items()}
        usage = future.run(
            region.baseline.with_shares(shares, region.plan_step), values, np.tile(np.arange(draws), count)
        )
        return usage, prices.bill(usage)

    def rows(self, shifts: Array) -> list[Cells]:
        """Coverage rows for what differs from the Baseline. One row serves for a programme that is alike for all."""
        design, shares, years = self._region.design, self._changes(shifts), self.years
        usual = dict(zip(self._levers, self._usual.swapaxes(0, 1), strict=True))
        rows: list[Cells] = []
        for line, _ in self._lines:
            reach = design.reach[line.programme]
            changed = {reach[lever].names[0]: lever for lever in line.levers if lever in shares}
            is_for_all = len(changed) == len(reach) and all("" in each.names for each in reach.values())
            if is_for_all and len({usual[lever].tobytes() for lever in reach}) == 1:
                changed = {"": line.levers[0]} if len({shares[lever].tobytes() for lever in reach}) == 1 else changed
            for population, lever in changed.items():
                row: dict[Column, Value] = {"Programme": line.programme, "Population": population}
                row["Region"] = self._region.name if len(design.regions) > 1 else ""
                typed = corners(dict(zip(years, shares[lever][:, 0].tolist(), strict=True)), keep=(years[0], years[-1]))
                row.update((year, round(share, _DECIMALS)) for year, share in typed.items())
                rows.append(row)
        return rows

    def _sample(self, sample: Sample) -> tuple[Array, Future]:
        """Samples that are the same draws share one run of the Baseline."""
        points = self._points(sample)
        if id(points) not in self._futures:
            matrix = self._space.scale(points)
            self._futures[id(points)] = points, matrix, Future(self._region, self._money, Values(self._space, matrix))
        return self._futures[id(points)][1:]

    def _shares(self, shifts: Array) -> dict[Lever, Array]:
        """Each lever's coverage, as (year of the plans, plan).

        A cut goes the same part of the way to the floor in every year. By equal points, what is left of a deep cut
        would be spent in the last years, where it does least, and the search would never bring a programme back.
        """
        own, low = shifts[self._line], np.where(self.low, self.low, -1)[self._line, None]
        shares = (self._raised(own.clip(0)) - self._falls * np.minimum(own, 0) / low).clip(0)
        return within_one(
            self._region, self._region.baseline, dict(zip(self._levers, shares.swapaxes(0, 1), strict=True))
        )

    def _changes(self, shifts: Array) -> dict[Lever, Array]:
        """One plan's coverage where it is not the Baseline's, so that a number on ART that it leaves alone stays one."""
        shares = self._shares(shifts[:, None])
        usual = zip(self._levers, self._usual[1:].swapaxes(0, 1), strict=True)
        return {lever: shares[lever] for lever, path in usual if np.abs(shares[lever] - path).max() > 1e-10}

    def _raised(self, shifts: Array | float) -> Array:
        """Above the Baseline or the floor, whichever is higher."""
        usual = self._usual[1:]
        return limited(self._usual, usual + (np.maximum(self._floor - usual, 0) + shifts), self._ceiling, self._growth)

    def _lowest(self, lever: Lever, usual: Array, terms: Terms) -> Array:
        """Men stay circumcised, so without operations their share falls only as boys come of age."""
        floor: Array = np.full_like(usual[1:], terms.floor)
        if lever.programme == CIRCUMCISION:
            usage, left = self._future.usage, usual[0]
            newcomers, early = self._future.prices.newcomers(usage), self._future.prices.early
            for t in range(len(floor)):
                left = left + newcomers[t].mean() * (early[t].mean() - left)
                floor[t] = np.maximum(floor[t], np.minimum(left, usual[t + 1]))
        return floor

    def _furthest(self, moves: Array) -> Array:
        """For each line, the shift beyond which nothing more changes."""
        return np.array([moves[:, self._line == i].max() for i in range(len(self._lines))])

    def _prep_limits(self) -> tuple[Array, Array]:
        """A group's PrEP of all kinds stays within the highest of their ceilings."""
        products, start = {product.name for product in self._region.design.products}, self._region.plan_step
        provided = {lever: self._region.baseline.path(lever)[start:] for lever in self._region.baseline.levers}
        provided |= zip(self._levers, self._nearest.swapaxes(0, 1), strict=True)
        shared, room = [], []
        for group in sorted({lever.cell for lever in self._levers if lever.programme in products}):
            levers = {Lever(product, group) for product in products}
            reaches = [bool(levers.intersection(line.levers)) for line, _ in self._lines]
            if sum(reaches) > 1:
                paths = [path for lever, path in provided.items() if lever in levers]
                ceiling = max(terms.ceiling for (_, terms), own in zip(self._lines, reaches, strict=True) if own)
                shared.append(reaches)
                room.append(max(ceiling - float(np.max(np.sum(paths, axis=0))), 0))
        return np.array(shared, dtype=float).reshape(len(room), len(self._lines)), np.array(room)

    def _outcomes(self, usage: Usage, bill: Bill) -> Array:
        """With ages, DALYs are discounted and for life."""
        health, rate = usage.health[1:].sum(axis=0), self._money.discount_rate
        dalys = in_plans = health[HEALTH.index("dalys")]
        if self.all_ages:
            by_year = usage.health[1:, [HEALTH.index("life_years_worth"), HEALTH.index("disability")]].sum(axis=1)
            by_year[-1] += usage.later[:2].sum(axis=0)
            dalys = present_values(by_year, rate)
        return np.vstack([bill.total.mean(axis=0), health[:2], dalys, health[len(HEALTH) :], in_plans])


def _keeps_on_art(line: CostLine, design: GoalsDesign) -> bool:
    """Whether a cut in it leaves fewer people on ART."""
    effects = {each.behaviour for each in design.effects if each.programme == line.programme}
    return is_treatment(line, design) or not effects.isdisjoint(_FINDING_AND_KEEPING)
