"""One region as the optimiser sees it: what any plan costs and does, and the rows that would type it."""

from collections.abc import Callable, Sequence

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.economics import present_values
from goalspy.analysis.planning.choices import Account, Choices, CostLine, Knots, Sample
from goalspy.analysis.space import Space, Values
from goalspy.analysis.threads import side_by_side
from goalspy.inputs.cells.edits import Cells
from goalspy.inputs.schema import Value
from goalspy.inputs.sheets.entries import Entry
from goalspy.inputs.sheets.parameters import corners
from goalspy.inputs.table import Column
from goalspy.models.goals.design import Money
from goalspy.models.goals.money.plan_runs import Future
from goalspy.models.goals.money.prices import Prices
from goalspy.models.goals.money.reach import HEALTH, Usage, is_treatment
from goalspy.models.goals.money.shifts import Shifts
from goalspy.models.goals.money.spending import bought
from goalspy.models.goals.projection.region import Region
from goalspy.models.goals.sheets.plans import ART, PMTCT

_DECIMALS = 11
#: Plans are run so many draws at a time, whatever the number of cores.
_BATCH = 48


class Allocation:
    def __init__(self, region: Region, money: Money, space: Space, points: Callable[[Sample], Array]) -> None:
        self._region, self._money, self._space, self._points = region, money, space, points
        self._futures: dict[int, tuple[Array, Values, Future]] = {}
        self._shifts: dict[Knots, Shifts] = {}
        design, terms = region.design, money.terms[region.name]
        self.years: Sequence[int] = design.years[region.plan_step :]
        self.all_ages, self.discount_rate = bool(design.ages), money.discount_rate
        self.funds, self.carry_over = money.funds, money.carry_over
        self.lines: Sequence[CostLine] = [
            CostLine(line.programme, line.population, line.label, "", 0.0)
            if not is_treatment(line, design)
            else CostLine(
                line.programme,
                line.population,
                line.label,
                "adults" if line.programme == ART else "children",
                max(own.floor, own.fixed) if own else 0.0,
            )
            for line, own in zip(money.lines, terms, strict=True)
        ]
        self.known = np.array([*(each is not None for each in terms), True])
        mark_ups = self._sample("search")[0].stack(money.support, design.plan_year).mean(axis=1)
        support = ratio(mark_ups @ np.array(money.support_assumed, dtype=float), mark_ups.sum())
        self.assumed: Array = np.array([*(bool(each and each.assumed) for each in terms), support], dtype=float)

    def choices(self, knots: Knots) -> Choices:
        return self._shifted(knots).choices

    def account(self, knots: Knots, shifts: Array | None, sample: Sample, exact: bool) -> Account:
        region, (values, future) = self._region, self._sample(sample)
        if shifts is None:
            return self._account(future.usage, future.prices, 1)
        shares, draws, count = self._shifted(knots).shares(shifts, exact), values.draws, shifts.shape[1]

        def run(plans: np.ndarray) -> Account:
            """Each plan's draws in turn, along one axis."""
            own = Values(self._space, np.tile(values.matrix, len(plans)))
            paths = {lever: np.repeat(path[:, plans], draws, axis=1) for lever, path in shares.items()}
            plan = region.baseline.with_shares(paths, region.plan_step) if paths else region.baseline
            usage = future.run(plan, own, np.tile(np.arange(draws), len(plans)))
            prices = future.prices if 1 in (draws, len(plans)) else Prices(region.design, self._money, region.name, own)
            return self._account(usage, prices, len(plans))

        parts = side_by_side(run, np.array_split(np.arange(count), min(count, -(-count * draws // _BATCH))))
        return Account(*(np.concatenate(each, axis=-2) for each in zip(*parts, strict=True)))

    def in_proportion(self, shares: Array) -> Account:
        region, (values, future) = self._region, self._sample("search")
        money = shares * future.prices.bill(future.usage).costs.mean(axis=-1).T
        spending = {
            i: np.append(np.zeros(region.plan_step), money[i]).tolist()
            for i, line in enumerate(self.lines)
            if self.known[i] and money[i].any() and shares[i].min() < 1 and (self.all_ages or line.programme != PMTCT)
        }
        plan = bought(future, region.baseline, spending, values) if spending else region.baseline
        return self._account(future.run(plan, values, np.arange(values.draws)), future.prices, 1)

    def inputs(self, sample: Sample) -> tuple[Sequence[Entry], Array]:
        return self._space.uncertain, self._space.scale(self._points(sample))

    def rows(self, knots: Knots, shifts: Array) -> list[Cells]:
        """Coverage rows for what differs from the Baseline. One row serves for a programme that is alike for all."""
        design, years, shifted = self._region.design, self.years, self._shifted(knots)
        shares = shifted.shares(shifts[:, None], exact=True)
        rows: list[Cells] = []
        for own in shifted.lines:
            line, reach = own.line, design.reach[own.line.programme]
            changed = {reach[lever].names[0]: lever for lever in line.levers if lever in shares}
            is_for_all = len(changed) == len(reach) and all("" in each.names for each in reach.values())
            if is_for_all and not np.ptp(own.usual, axis=1).any():
                changed = {"": line.levers[0]} if len({shares[lever].tobytes() for lever in reach}) == 1 else changed
            for population, lever in changed.items():
                row: dict[Column, Value] = {"Programme": line.programme, "Population": population}
                row["Region"] = self._region.name if len(design.regions) > 1 else ""
                typed = corners(dict(zip(years, shares[lever][:, 0].tolist(), strict=True)), keep=(years[0], years[-1]))
                row.update((year, round(share, _DECIMALS)) for year, share in typed.items())
                rows.append(row)
        return rows

    def _shifted(self, knots: Knots) -> Shifts:
        if knots not in self._shifts:
            self._shifts[knots] = Shifts(self._sample("reported")[1], knots)
        return self._shifts[knots]

    def _sample(self, sample: Sample) -> tuple[Values, Future]:
        """Samples that are the same draws share one run of the Baseline. The search's is kept."""
        points = self._points(sample)
        if id(points) in self._futures:
            return self._futures[id(points)][1:]
        values = self._space.values(points)
        future = Future(self._region, self._money, values)
        if sample in ("search", "reported"):
            self._futures[id(points)] = points, values, future
        return values, future

    def _account(self, usage: Usage, prices: Prices, plans: int) -> Account:
        """With ages, DALYs are discounted and for life."""
        health, rate, bill = usage.health[1:].sum(axis=0), self.discount_rate, prices.bill(usage)
        dalys = in_plans = health[HEALTH.index("dalys")]
        if self.all_ages:
            by_year = usage.health[1:, [HEALTH.index("life_years_worth"), HEALTH.index("disability")]].sum(axis=1)
            by_year[-1] += usage.later[:2].sum(axis=0)
            dalys = present_values(by_year, rate)
        later = prices.later_costs(usage).sum(axis=0) / (1 + rate) ** (len(self.years) - 1)
        outcomes = np.vstack([health[:2], dalys, health[len(HEALTH) :], in_plans, later])
        by_line = np.concatenate([bill.costs, bill.support[:, None]], axis=1), usage.size[1:]
        figures = outcomes, *(each.swapaxes(0, 1) for each in (*by_line, usage.size[1:] * usage.coverage[1:]))
        return Account(*(each.reshape(*each.shape[:-1], plans, -1) for each in figures))
