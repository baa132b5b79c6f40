"""The Costs and Support sheets: the file's prices where it has them, and marked assumptions elsewhere."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.inputs.schema import SHARE, Value
from goalspy.inputs.sheets.scenarios import BASELINE
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.labels import SEXES
from goalspy.spectrum import defaults
from goalspy.spectrum import goals as g
from goalspy.spectrum.defaults import Costing, Guess, Limits
from goalspy.spectrum.draft import Draft, Span, by_year, rounded
from goalspy.spectrum.goals import Goals, Prices
from goalspy.spectrum.tables.art import Cascade
from goalspy.spectrum.tables.prevention import Provided

DOLLARS, _FILE = "US$", "Spectrum file"
#: In US$. A price above this for a condom or a needle is taken to be for a person.
_DEAREST_ITEM = 5
#: Circumcision until this year is taken to owe nothing to an HIV programme (an assumption).
_BEFORE_PROGRAMMES = 2005
_ROUNDING = 1e-4
_NUMBERS = {
    plans.ART: g.ART_COST,
    plans.CHILD_ART: g.CHILD_ART_COST,
    plans.CIRCUMCISION: g.CIRCUMCISION_COST,
    **{name: number for name, (_, number, _) in g.PROGRAMMES.items()},
    **{name: number for number, name in g.PRODUCTS.items()},
}


@dataclass(frozen=True)
class _Price:
    """Without a cost or years, the programme is left for the checks to flag."""

    source: str
    cost: Value | None = None
    years: Mapping[int, float] = field(default_factory=dict)
    units: Guess | None = None


def currency(goals: Goals | None, span: Span) -> str:
    return DOLLARS if _in_dollars(_prices(goals), span) else "local currency"


def add_costs(draft: Draft, cascade: Cascade, provided: Provided, goals: Goals | None) -> None:
    """After the plans, whose coverage the limits must allow."""
    span, prices = draft.span, _prices(goals)
    pricer, coverage = _Pricer(span, prices), _Coverage(draft, cascade, provided)
    chosen: dict[str, _Price] = {}
    for name, costing in _lines(draft, coverage):
        price = chosen[name] = pricer.price(name, costing)
        cells: dict[str, Value | None] = {"Programme": name, "Population": costing.population, "Unit cost": price.cost}
        cells |= coverage.limits(name, _whose(name, costing), costing.limits)
        cells |= {"Units each": price.units and str(price.units)}
        cells["Source"] = f"{price.source}; the limits are assumptions"
        draft.add("Costs", cells, price.years)
    if (plans.CIRCUMCISION, "") in provided:
        year = min(span.first, _BEFORE_PROGRAMMES)
        own = goals.programmes if goals else None
        share = span.at((own or defaults.programmes(span.file)).coverage[g.CIRCUMCISED], [year])[0]
        source = f"{_FILE}: the share of men in {year}" if own else defaults.SOURCE
        draft.certain(named.CIRCUMCISED_EARLY, share, source)
    _add_support(draft, prices)
    _describe(draft, prices, chosen)
    # Optimise writes its plan there.
    draft.spare_years["Coverage"] = {*draft.spare_years.get("Coverage", ()), *span.plan_years}


def _prices(goals: Goals | None) -> Prices | None:
    return goals.programmes.prices if goals and goals.programmes else None


def _in_dollars(prices: Prices | None, span: Span) -> bool:
    """A file's choice of currency means nothing if it has no costs."""
    if not prices or prices.usual_currency:
        return True
    series = (*prices.unit_costs.values(), prices.drugs, prices.per_mother)
    return not any(span.at(each, span.plan_years).any() for each in series)


def _lines(draft: Draft, coverage: "_Coverage") -> Iterator[tuple[str, Costing]]:
    audiences = {row.get("Audience") for row in draft.rows("Interventions")}
    for name, costing in defaults.COSTINGS.items():
        if not coverage.populations(name) and name != plans.ART:
            continue
        if costing.population == defaults.INJECTING and defaults.INJECTING not in audiences:
            costing = costing._replace(population=g.GROUPS[g.INJECTING_MEN])
        yield name, costing
    for name in g.PRODUCTS.values():
        cost = defaults.PREP_COSTS.get(name)
        limits = defaults.PREP_LIMITS | (defaults.INJECTION_LIMITS if name == g.PRODUCTS[g.SIX_MONTHLY] else {})
        for group in dict.fromkeys([*(limits if cost else ()), *coverage.populations(name)]):
            yield name, Costing(cost, limits.get(group, defaults.OTHER_PREP_LIMITS), group)
        if cost:
            yield name, Costing(cost, defaults.OTHER_PREP_LIMITS)


def _whose(name: str, costing: Costing) -> str | None:
    """The Population on Coverage that a row is for, or None for all of them."""
    return costing.population if name in g.PRODUCTS.values() else None


class _Pricer:
    def __init__(self, span: Span, prices: Prices | None) -> None:
        self._span, self._prices, self._in_dollars = span, prices, _in_dollars(prices, span)

    def price(self, name: str, costing: Costing) -> _Price:
        price = self._from_file(name) or self._assumed(name, costing.cost)
        if costing.part:
            who, share = costing.part
            return replace(price, units=share, source=f"{price.source}; Units each, the share {who}, is an assumption")
        return price

    def _entered(self, series: Array | None) -> dict[int, float]:
        """The plans' years that have a figure."""
        years = self._span.plan_years
        figures = self._span.at(series, years) if series is not None else ()
        return {year: float(cost) for year, cost in zip(years, figures, strict=False) if cost > 0}

    def _unit_costs(self, name: str) -> dict[int, float]:
        if not self._prices:
            return {}
        is_birth = name == plans.PMTCT
        return self._entered(
            self._prices.per_mother if is_birth else self._prices.unit_costs.get(_NUMBERS.get(name, 0))
        )

    def _typed(self, costs: Mapping[int, float], source: str) -> _Price:
        if len(costs) < len(self._span.plan_years):
            source += "; its years with no cost follow the others"
        years = self._span.plan_years
        typed = by_year(years, np.interp(years, list(costs), list(costs.values())))
        return _Price(source, years=typed) if len(typed) > 1 else _Price(source, next(iter(typed.values())))

    def _from_file(self, name: str) -> _Price | None:
        costs, unit = self._unit_costs(name), g.PROGRAMMES[name][2] if name in g.PROGRAMMES else ""
        if not costs:
            return self._itemised_art(self._prices) if name == plans.ART and self._prices else None
        if unit == "teacher":
            return _Price("No cost: Spectrum's is for a teacher trained. Give one for each adult in the Population")
        if unit not in defaults.ITEMS_EACH:
            return self._typed(costs, _FILE + ": services for a mother" * (name == plans.PMTCT))
        if unit == "needle" and not self._in_dollars:
            return _Price(f"No cost: the file's {max(costs.values()):g} may be for a needle or for a person")
        is_dear = [self._in_dollars and cost > _DEAREST_ITEM for cost in costs.values()]
        if all(is_dear):
            return self._typed(costs, f"{_FILE}; too much for a {unit}, so by assumption for a person")
        if any(is_dear):
            return _Price(f"No cost: the file's seems to be for a {unit} in some years and for a person in others")
        price = self._typed(costs, f"{_FILE}, for a {unit}; Units each is an assumption")
        return replace(price, units=defaults.ITEMS_EACH[unit])

    def _itemised_art(self, prices: Prices) -> _Price | None:
        """Drugs alone are never the whole cost."""
        drugs = self._entered(prices.drugs)
        if not drugs:
            return None
        items = self._entered(prices.drugs + prices.laboratory + prices.visits + prices.inpatient_care)
        costs = {year: items[year] for year in drugs}
        if drugs.keys() <= self._entered(prices.visits).keys():
            return self._typed(costs, f"{_FILE}: first-line drugs, visits, and any laboratory and in-patient costs")
        what = "first-line drugs" + " and other items" * (costs != drugs)
        mean = float(np.mean(list(costs.values())))
        care = defaults.ART_CARE if self._in_dollars else Guess(*(rounded(mean * x, 3) for x in (1, 0.5, 1.6)))
        source = f"{_FILE} for {what}, plus an assumption of {care} for care"
        price = self._typed({year: cost + care.value for year, cost in costs.items()}, source)
        if price.years:
            return replace(price, units=Guess(*(rounded((mean + x) / (mean + care.value), 3) for x in care)))
        return replace(price, cost=str(Guess(*(mean + x for x in care))))

    def _assumed(self, name: str, cost: Guess | None) -> _Price:
        if (
            name == g.PRODUCTS[g.SIX_MONTHLY]
            and not self._in_dollars
            and (oral := self._unit_costs(g.PRODUCTS[g.ORAL]))
        ):
            like = Guess(*(rounded(float(np.mean(list(oral.values()))) * x, 3) for x in (1, 0.5, 1.5)))
            return _Price("assumption: as much as the file's oral PrEP", str(like))
        if name == plans.CHILD_ART and (adults := self._from_file(plans.ART)):
            return replace(adults, source="assumption: as much as an adult's")
        if cost and self._in_dollars:
            return _Price(
                f"assumption: {basis}" if (basis := defaults.COST_BASES.get(name)) else "assumption", str(cost)
            )
        if name in g.PROGRAMMES and g.PROGRAMMES[name][2] == "teacher":
            return _Price("No cost: the file has none. Give one for each adult in the Population")
        return _Price("No cost: the file has none")


class _Coverage:
    """What the Baseline and the ready-made plans provide, from the year before the plans."""

    def __init__(self, draft: Draft, cascade: Cascade, provided: Provided) -> None:
        span = draft.span
        years, start = span.years[span.years.index(span.plan - 1) :], span.years.index(span.plan - 1)
        usual = provided | {(plans.ART, sex): cascade.coverage[s] for s, sex in enumerate(SEXES)} | cascade.steps
        self._usual = {key: path[start:] for key, path in usual.items()}
        self._planned: dict[tuple[str, str, str], Array] = {}
        for row in draft.rows("Coverage"):
            scenario, name, who = (str(row.get(label, "")) for label in ("Scenario", "Programme", "Population"))
            if scenario != BASELINE:
                typed = {years[0]: self._usual.get((name, who), [0.0])[0]}
                typed |= {year: float(share) for year, share in row.items() if isinstance(year, int)}
                self._planned[scenario, name, who] = np.interp(years, list(typed), list(typed.values()))
        for (scenario, name, sex), path in list(self._planned.items()):
            if name == plans.ART_OF_DIAGNOSED:
                known = self._planned.get((scenario, plans.KNOWLEDGE, sex), self._usual[plans.KNOWLEDGE, sex])
                self._planned[scenario, plans.ART, sex] = known * path

    def populations(self, programme: str) -> list[str]:
        keys = (*self._usual, *(key[1:] for key in self._planned))
        return [who for name, who in keys if name == programme]

    def limits(self, programme: str, population: str | None, typical: Limits) -> dict[str, Value | None]:
        """Widened to allow the ready-made plans."""

        def is_own(name: str, who: str) -> bool:
            return name == programme and population in (None, who)

        usual = [path for key, path in self._usual.items() if is_own(*key)] or [np.zeros(1)]
        # A Baseline that rises should not meet the dearest people long before it ends.
        overall = np.mean(usual, axis=0)
        highs, steps = [typical.ceiling, *overall[overall > overall[0] + _ROUNDING]], [typical.growth]
        for (_, name, who), path in self._planned.items():
            if is_own(name, who):
                is_extra = path > self._usual.get((name, who), 0) + _ROUNDING
                highs.extend(path[is_extra])
                steps.extend(np.diff(path)[is_extra[1:]])
        return {
            "Cost at the ceiling": typical.rise,
            "Ceiling": _percent_above(max(highs)),
            "Growth limit": _percent_above(max(steps)),
        }


def _percent_above(share: float) -> float:
    return min(math.ceil(100 * (share - _ROUNDING)) / 100, 1)


def _add_support(draft: Draft, prices: Prices | None) -> None:
    span, item = draft.span, "Support costs"
    mark_ups, lump_sums = (
        {name: own for name, series in items.items() if (own := span.at(series, span.plan_years)).any()}
        for items in ((prices.mark_ups, prices.lump_sums) if prices else ({}, {}))
    )
    for name, shares in mark_ups.items():
        typed = by_year(span.plan_years, shares)
        cell: Value = draft.trend(f"Mark-up, {name.lower()}", SHARE, typed, _FILE) if len(typed) > 1 else shares[0]
        draft.add("Support", {"Item": name, "Mark-up": cell, "Source": _FILE})
    if mark_ups:
        draft.imported(item, "The percentages, as mark-ups on all programmes. Items added by a user are not read.")
    else:
        for name, share in defaults.SUPPORT.items():
            draft.add("Support", {"Item": name, "Mark-up": share, "Source": "assumption"})
        draft.assumed(item, f"{sum(defaults.SUPPORT.values()):.0%} in all, since the file has no mark-ups.")
    if lump_sums:
        text = f"the Spectrum file has amounts of money for: {'; '.join(lump_sums)}. They were left out."
        draft.warn(item, f"{text} Give them as percentages on Support.")


def _describe(draft: Draft, prices: Prices | None, chosen: Mapping[str, _Price]) -> None:
    own, assumed, lacking = (
        "; ".join(name for name, price in chosen.items() if price.source.startswith(start))
        for start in (_FILE, "assumption", "No cost")
    )
    if own:
        text = "Zero counts as not entered. Source on Costs says what was assumed besides, such as condoms a person."
        draft.imported("Unit costs", f"{own}. {text}")
    if assumed:
        draft.assumed("Unit costs", f"{assumed}. The file has none for these, so they have ranges.")
    if lacking:
        draft.left_behind(
            "Some unit costs", f"{lacking}. Source on Costs says why. They are flagged if a scenario uses them."
        )
    if "assumption" in (source := chosen[plans.ART].source) and source.startswith(_FILE):
        draft.assumed("Cost of ART", f"{source}. If the file's figure includes care already, take that off.")
    elif source.startswith("assumption"):
        which = "the unit costs marked assumption, ART's among them," if own else "all unit costs"
        text = f"{which} are placeholders, not this country's, since the Spectrum file lacks them. Replace them on "
        draft.warn("Placeholder costs", f"{text}Costs before using any cost, or a plan from Optimise.")
    _describe_currency(draft, prices)
    draft.assumed(
        "Limits and target populations",
        "Every ceiling, growth limit, cost at the ceiling and Population on Costs. The limits allow the ready-made "
        "plans. No programme has a Floor or is Fixed, so Optimise may cut any of them"
        f"{'' if prices else '. The coverage of circumcision is not known, so check it before acting on its advice'}.",
    )
    if prices:
        draft.left_behind(
            "Other costs",
            "Second-line drugs, care for TB and other infections, infants' tests and drugs, STI "
            "treatment and mitigation. Totals are therefore less than a whole national programme's.",
        )


def _describe_currency(draft: Draft, prices: Prices | None) -> None:
    if not _in_dollars(prices, draft.span):
        draft.warn(
            "Currency",
            f"the Spectrum file's unit costs are set to a currency that may not be {DOLLARS}. They were kept as they "
            f"are, and no default in {DOLLARS} was added. Compare them with what Spectrum shows, name the Currency on "
            "Settings, and fill in the blank costs.",
        )
    elif prices and not prices.usual_currency:
        text = f"the Spectrum file is set to another currency, but has no costs. Those here are in {DOLLARS}."
        draft.warn("Currency", text)
    else:
        why = "The file uses the first currency of Spectrum's list, without naming it. " * bool(prices)
        draft.assumed("Currency", f"{DOLLARS}. {why}Nothing is adjusted for inflation.")
