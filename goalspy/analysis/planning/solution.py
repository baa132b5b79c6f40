"""What Optimise reports: the plans for the budget, for a target and for budgets from half to double, and its advice."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.analysis.ensemble import ensemble_size
from goalspy.analysis.job import Job
from goalspy.analysis.planning import explaining
from goalspy.analysis.planning.aims import Aim, Units
from goalspy.analysis.planning.budgets import Budgets, Checked
from goalspy.analysis.planning.choices import DALYS, NARROWER, Allocation, CostLine, Knots
from goalspy.analysis.planning.neighbours import Priority, neighbours, priorities
from goalspy.analysis.planning.protections import Protection, protections
from goalspy.analysis.planning.purse import Purse
from goalspy.analysis.planning.regions import Plan, Portfolio, Regions, Source
from goalspy.analysis.planning.robustness import Robustness, robustness
from goalspy.analysis.planning.search import Search
from goalspy.analysis.threads import end_if_stopped, is_assistant
from goalspy.analysis.workers import Workers
from goalspy.inputs.language import later
from goalspy.inputs.problems import InputError, Message, Place
from goalspy.inputs.sheets import budget as money
from goalspy.inputs.sheets.settings import Settings

CURRENT, OPTIMAL, CHEAPEST = later("Current"), "Optimal", "Cheapest"
RATIONED, IMPOSSIBLE = "takes people off ART", "below the least cost"
#: Those who can lose treatment.
PATIENTS = ("adults", "children")
#: Coverage of treatment that is lower than the Baseline's by less than this is as good as the same.
_SAME_COVERAGE = 5e-4
#: So many years each have their own choices. The search's time grows with the square of their number.
_EACH_YEAR = 16


@dataclass(frozen=True)
class Found:
    """Where there is no plan, its lists are empty and its figures NaN."""

    #: Money for each year. NaN for a plan that had none to keep to.
    available: Array
    knots: Knots
    #: For each region.
    shifts: Sequence[Array]
    #: The cost in an average year and each of the outcomes.
    figures: Array
    #: Adults' infections and deaths, and the DALYs of the plans' own years.
    narrower: Array
    #: (region, line and then support, year). An unknown cost is NaN, and so is the coverage of support.
    spending: Array
    coverage: Array
    #: For each year: the money that is never spent, and how many fewer `PATIENTS` are treated than in the Baseline.
    unspent: Array
    off_art: Array
    #: How many of them are treated.
    on_art: Array
    #: What a cut in proportion would add to each outcome.
    proportional: Array
    #: The share of an ensemble in which it does better than the Baseline.
    chance: float = np.nan

    @property
    def budget(self) -> float:
        return float(self.available.mean())

    @property
    def exists(self) -> bool:
        return bool(self.shifts)

    @property
    def yearly(self) -> Array:
        yearly: Array = np.nansum(self.spending, axis=(0, 1))
        return yearly

    @property
    def by_line(self) -> Array:
        """The spending of all regions in an average year. NaN where none has a known cost."""
        by_region = self.spending.mean(axis=-1)
        return np.where(np.isnan(by_region).all(axis=0), np.nan, np.nansum(by_region, axis=0))

    def is_a_cut(self, current: "Found") -> bool:
        """Whether the money cannot pay for the current plan, so that a cut in proportion differs from it."""
        return bool(abs((self.figures[1 + DALYS] + self.proportional[DALYS]) / current.figures[1 + DALYS] - 1) > 1e-3)

    @property
    def note(self) -> str:
        return RATIONED * bool(self.off_art.any()) if self.exists else IMPOSSIBLE


@dataclass(frozen=True)
class Solution:
    brief: money.Brief
    currency: str
    regions: Sequence[str]
    years: Sequence[int]
    lines: Sequence[CostLine]
    purse: Purse
    current: Found
    #: The plans that become scenarios, and the names that those were given.
    written: Mapping[str, Found]
    #: By share of the budget.
    frontier: Mapping[float, Found]
    priorities: Sequence[Priority]
    protections: Sequence[Protection]
    robustness: Robustness
    #: The share of the best plan's cost that rests on an assumption.
    assumed: float
    #: The most that the best plan would pay to avert one of what it minimises.
    reserve: float
    alerts: Sequence[str]
    #: Whether the outcomes include children's, and DALYs are for life.
    all_ages: bool
    names: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_yearly(self) -> bool:
        return self.purse.timing != "average"

    def describe(self, name: str) -> str:
        if name == CHEAPEST:
            return f"The cheapest way to {100 * (self.brief.reduction or 0):.4g}% fewer {self.brief.aim}"
        if self.is_yearly:
            return f"The fewest {self.brief.aim} within each year's Funds"
        return f"The fewest {self.brief.aim} for {self.written[name].budget:,.0f} {self.currency} a year"


def solve(
    source: Source, job: Job, settings: Settings, workers: Workers, progress: Callable[[str, float], None]
) -> Solution:
    brief, first, stage = money.read_brief(settings), source(0), ("Searching for the best plan", 0.0)

    def tell(task: str, done: float) -> None:
        nonlocal stage
        stage = task, done

    def tick() -> None:
        end_if_stopped()
        if not is_assistant():
            progress(*stage)

    regions, is_yearly = Regions(source, job.inputs.regions, workers, tick), brief.within_funds and bool(first.funds)
    portfolio = Portfolio(regions, choose_knots(first) if is_yearly else ())
    if not np.subtract(*portfolio.bounds(True, False)).any():
        text = "there is nothing to choose. Give a programme a unit cost, room to move, and no under Fixed."
        raise InputError(Message(Place("Costs"), text))
    current = portfolio.judge(None)
    units, purse = Units.of(brief.weights, current), _purse(first, brief, current, is_yearly)
    if is_yearly:
        explaining.refuse_tiny(purse, current)
    if brief.most_lost is not None and len(regions.names) > 1:
        purse = purse.fair(1 - brief.most_lost, current.costs.sum(axis=1))
    budgets = Budgets(portfolio, units, current, brief.keep_on_art)
    best = budgets.best(purse)
    if not best.is_affordable:
        raise explaining.too_little(portfolio, best, current, brief, settings)
    frontier = {}
    if brief.frontier:
        frontier = budgets.frontier(best, lambda done: tell("Drawing the frontier", 0.2 + 0.6 * done))
        best = frontier[1.0]

    tell("Testing the advice", 0.8)
    written = {OPTIMAL: _found(portfolio, best.plan, current, best)}
    if brief.reduction:
        levels = Portfolio(regions, ()) if is_yearly else portfolio
        cheapest = _cheapest(levels, units, current, brief, settings)
        written[CHEAPEST] = _found(levels, cheapest, current)
    if ensemble_size(job)[0]:
        written = {name: _with_chance(regions, plan, units) for name, plan in written.items()}
    spent = np.stack([account.costs.sum(axis=1) for account in best.plan.accounts])
    return Solution(
        brief=brief,
        currency=settings.text(money.CURRENCY),
        regions=regions.names,
        years=first.years,
        lines=first.lines,
        purse=purse,
        current=_found(portfolio, current, current),
        written=written,
        frontier={share: _found(portfolio, each.plan, current, each) for share, each in frontier.items()},
        priorities=priorities(neighbours(portfolio, best.answer, portfolio.bounds(False, False)), first.discount_rate),
        protections=protections(portfolio, best),
        robustness=robustness(portfolio, best.answer, current),
        assumed=float(ratio(np.sum([own @ source(r).assumed for r, own in enumerate(spent)]), spent.sum())),
        reserve=explaining.reserve_price(units, portfolio.years),
        alerts=explaining.alerts(portfolio, frontier or {1.0: best}, current, brief, settings),
        all_ages=first.all_ages,
    )


def choose_knots(allocation: Allocation) -> Knots:
    """Each of the first years. Later, each in which the money turns, every second one, and the last."""
    amounts = np.array([fund.amounts for fund in allocation.funds])
    turns = np.abs(np.diff(amounts, 2, axis=1)).sum(axis=0) > 1e-3 * amounts.sum(axis=0).mean()
    knots: list[int] = []
    for year in range(len(allocation.years)):
        if year < _EACH_YEAR or year == len(allocation.years) - 1 or turns[year - 1] or year - knots[-1] == 2:
            knots.append(year)
    return tuple(knots)


def _purse(first: Allocation, brief: money.Brief, current: Plan, is_yearly: bool) -> Purse:
    regions, lines, years = current.costs.shape
    if is_yearly:
        return Purse.of(first.funds, regions, lines, "carried" if first.carry_over else "yearly")
    budget = brief.amount or brief.relative * float(current.yearly.mean())
    return Purse.of([money.Fund("", [budget] * years)], regions, lines, "average")


def _cheapest(portfolio: Portfolio, units: Units, current: Plan, brief: money.Brief, settings: Settings) -> Plan:
    aim = Aim.reaching((1 - (brief.reduction or 0)) * units.burden_of(current), units, current)
    bounds = portfolio.bounds(True, brief.keep_on_art)
    answer = Search(portfolio, aim, bounds).run(np.zeros_like(bounds.low))
    plan = Search(portfolio, aim, bounds).run(answer.plan.shifts).plan
    if aim.missed(plan):
        raise explaining.too_far(plan, units, brief, settings)
    return plan


def _found(portfolio: Portfolio, plan: Plan, current: Plan, checked: Checked | None = None) -> Found:
    regions, blank = portfolio.regions, np.full(portfolio.years, np.nan)
    known = np.array([regions.source(r).known for r in range(len(regions.names))])[..., None]
    _, costs, size, covered = (np.stack(each) for each in zip(*plan.accounts, strict=True))
    purse, exists = checked.purse if checked else None, not checked or checked.is_affordable
    scale = 1.0 if exists else np.nan
    return Found(
        available=purse.available if purse else blank,
        knots=portfolio.knots,
        shifts=[plan.shifts[part] for part in portfolio.parts if exists],
        figures=scale * np.append(plan.yearly.mean(), plan.outcomes[: len(money.OUTCOMES)]),
        narrower=scale * plan.outcomes[NARROWER],
        spending=scale * np.where(known, costs, np.nan),
        coverage=scale * np.concatenate([ratio(covered, size), np.full_like(costs[:, :1], np.nan)], axis=1),
        unspent=scale * purse.unspent(purse.payments(purse.needs(plan.costs))).sum(axis=0) if purse else blank,
        off_art=scale * _off_art(plan, current, regions.source(0).lines),
        on_art=scale * _of_patients(regions.source(0).lines) @ covered.sum(axis=0),
        proportional=checked.proportional if checked else np.full_like(plan.outcomes, np.nan),
    )


def _with_chance(regions: Regions, plan: Found, units: Units) -> Found:
    tasks = [(r, plan.knots, own, units.weights) for r, own in enumerate(plan.shifts)]
    own, usual = np.sum(regions.each(_burdens, tasks), axis=0)
    return replace(plan, chance=float((own < usual * (1 - 1e-12)).mean()))


def _burdens(allocation: Allocation, knots: Knots, shifts: Array, weights: Array) -> Array:
    """The plan's and the Baseline's, in each of the ensemble's draws."""
    plans = (allocation.account(knots, each, "ensemble", True) for each in (shifts[:, None], None))
    return np.stack([weights @ account.outcomes[:, 0] for account in plans])


def _off_art(plan: Plan, current: Plan, lines: Sequence[CostLine]) -> Array:
    """(one of `PATIENTS`, year). Fewer on treatment at the same coverage is prevention at work, and no loss."""
    lost = np.zeros(plan.accounts[0].size.shape)
    for own, usual in zip(plan.accounts, current.accounts, strict=True):
        is_lower = ratio(own.covered, own.size) < ratio(usual.covered, usual.size) - _SAME_COVERAGE
        lost += (usual.covered - own.covered).clip(0) * is_lower
    by_age = _of_patients(lines) @ lost
    return np.where(by_age >= 1, by_age, 0.0)


def _of_patients(lines: Sequence[CostLine]) -> Array:
    return np.array([[line.treats == who for line in lines] for who in PATIENTS], dtype=float)
