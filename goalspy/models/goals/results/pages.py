"""The Goals model's Summary and By region sheets, and its charts over the years."""

from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter

import pandas as pd

from goalspy.models.goals.results.group_pages import by_age, by_group, by_partnership
from goalspy.models.goals.results.outcomes import Outcomes
from goalspy.models.goals.sheets.labels import BANDS, RANKED_PAGE
from goalspy.report.charts import MOST_CHARTS, MOST_LINES, Chart, Charts
from goalspy.report.formats import CHANGE, FINE_CHANGE, Record, count_axis, in_words, quoted, scale_for
from goalspy.report.intervals import precision_alerts
from goalspy.report.layout import MEASURES, Block, Findings, Framing, Page, Text
from goalspy.report.listings import Column, Listing, grouped, of_plans
from goalspy.report.record import ends_of

#: More bands than this in one chart hide each other.
_MOST_BANDS = 3
#: How many years before the plans a chart shows.
_YEARS_BEFORE = 8


def report(outcomes: Outcomes, framing: Framing) -> Findings:
    summary, compared, alerts = outcomes.totals(outcomes.everyone), outcomes.compared, list(outcomes.alerts)
    count = len(compared.scenarios)
    by_region = [summary.iloc[start : start + count] for start in range(0, len(summary), count)]
    if outcomes.uncertainty:
        whole = -1, outcomes.everyone
        alerts += precision_alerts(compared, outcomes.uncertainty.comparisons, framing.calibration)
        charts = [_trend(outcomes, m.name, m.label, whole, [0, plan]) for plan in compared.drawn[1:] for m in MEASURES]
        compared = replace(compared, charts=charts)
    summary_page = _summary(outcomes, by_region[-1], framing, alerts)
    ages = [by_age(outcomes, _age_charts(outcomes))] if outcomes.design.ages else []
    return Findings(
        tables={"results": outcomes.results(), "summary": outcomes.summary(), "partnerships": outcomes.partnerships()},
        pages=[summary_page, _by_region(outcomes, by_region), *ages, by_group(outcomes), by_partnership(outcomes)],
        headline=(compared.caption, _headline(outcomes, by_region[-1])),
        compared=compared,
        alerts=alerts,
        facts={f"Normalisation of {name}": round(factor, 4) for name, factor in outcomes.factors.items()},
        data=outcomes.abridged(),
        beside=outcomes.beside.fit_rows() if outcomes.beside else None,
    )


def _whom(outcomes: Outcomes) -> str:
    return "all ages" if outcomes.design.ages else "adults aged 15+" if outcomes.design.demography else "adults"


def _headline(outcomes: Outcomes, whole: pd.DataFrame) -> Listing:
    columns = []
    for measure, label in zip(MEASURES, ("Infections", "AIDS deaths"), strict=True):
        change = f"{measure.short}_change"
        columns += [Column(label, whole[measure.name], ",.0f"), Column("Change", of_plans(whole[change]), "+.1%")]
        if outcomes.uncertainty:
            intervals = (f"{low:+.0%} to {high:+.0%}" for low, high in ends_of(whole, change))
            columns.append(Column("95% interval", of_plans(intervals), ""))
    return outcomes.compared.listing(columns)


def _comparison(outcomes: Outcomes, table: pd.DataFrame, region: int) -> list[Column]:
    """`table` has the region's rows of the summary."""
    scale, columns = scale_for(table["new_infections"].iloc[0]), []
    for measure in MEASURES:
        group, averted = f"{measure.label}, {outcomes.period}{scale.suffix}", f"{measure.short}_averted"
        totals = {"Total": list(table[measure.name]), "Averted": of_plans(table[averted])}
        columns += grouped(group, scale.number_format, totals)
        if outcomes.uncertainty:
            intervals = (" to ".join(map(scale.show, ends)) for ends in ends_of(table, averted))
            columns.append(Column("95% interval", of_plans(intervals), "@", group))
        change = table[f"{measure.short}_change"]
        columns.append(Column("Change", of_plans(change), CHANGE if change.abs().max() >= 0.05 else FINE_CHANGE, group))
    extras = {f"On ART, {outcomes.design.years[-1]}": outcomes.figures["on_art"][region, :, outcomes.everyone, -1]}
    if outcomes.design.has_births:
        extras[f"Child infections, {outcomes.period}"] = outcomes.over_plan("child_infections")[region, :, 0]
    return [*columns, *(Column(scale.name, counts, scale.number_format, group) for group, counts in extras.items())]


def _age_charts(outcomes: Outcomes) -> Charts:
    charts = [
        _trend(outcomes, each.name, f"{each.label}, ages {band}", (-1, outcomes.populations.index(band)))
        for band in BANDS
        for each in MEASURES
    ]
    return Charts(charts)


def _trend(outcomes: Outcomes, name: str, title: str, where: tuple[int, int], scenarios: Sequence[int] = ()) -> Chart:
    """Lines for a region and population, by default of each charted scenario.

    A plan's line starts where it leaves the Baseline. Among many lines,
    the Baseline and the plan with fewest infections get a band.
    """
    design, region, who = outcomes.design, where[0], 0 if name == "prevalence" else where[1]
    # A long history would dwarf the plans.
    skipped = max(design.years.index(design.plan_year) - _YEARS_BEFORE, 0)
    years, figures = design.years[skipped:], outcomes.figures[name][region, :, who, skipped:]
    banded = scenarios or outcomes.compared.drawn
    if len(banded) > _MOST_BANDS:
        infections = outcomes.figures["new_infections"][region, :, who].sum(axis=-1)
        banded = [0, min(banded[1:], key=infections.__getitem__)]
    bands = {s: outcomes.bands[name][:, region, s, who, skipped:] for s in banded if outcomes.bands}
    series = outcomes.compared.series(figures, scenarios, years.index(design.plan_year) - 1, bands)
    if name == "prevalence":
        return Chart(title, f"Percent of {'ages 15-49' if design.has_bands else 'adults'}", "0.0%", years, series)
    word, number_format = count_axis(figures.max())
    return Chart(title, f"{word} a year", number_format, years, series)


def _lead(outcomes: Outcomes, whole: Sequence[Record]) -> str:
    """The finding in words."""
    baseline = whole[0]
    text = (
        f"The Baseline has {in_words(baseline['new_infections'])} new HIV infections and "
        f"{in_words(baseline['aids_deaths'])} AIDS deaths over {outcomes.period}."
    )
    plans = [record for record, s in zip(whole[1:], outcomes.design.scenarios[1:], strict=True) if s.charted]
    gains: dict[str, list[str]] = {}
    for short in (measure.short for measure in MEASURES if plans):
        best = max(plans, key=itemgetter(f"{short}_averted"))
        if best[f"{short}_averted"] >= 1:
            count, share = in_words(best[f"{short}_averted"]), f"{-best[f'{short}_change']:.0%}"
            if outcomes.uncertainty:
                ends = " to ".join(in_words(best[f"{short}_averted_{end}"]) for end in ("low", "high"))
                share = f"{share}; 95% interval {ends}"
            gain = f"the most {short} ({count}, or {share})" if len(plans) > 1 else f"{count} {short} ({share})"
            gains.setdefault(best["scenario"], []).append(gain)
    for name, parts in gains.items():
        text += f" “{name}” averts {' and '.join(parts)}."
    for measure in MEASURES:
        if worse := quoted(record for record in plans if record[f"{measure.short}_change"] >= 0.005):
            text += f" {measure.label} rise under {worse}."
    return text


def _summary(outcomes: Outcomes, whole: pd.DataFrame, framing: Framing, alerts: Sequence[str]) -> Page:
    design, compared = outcomes.design, outcomes.compared
    notes = ["Model projections, not forecasts.", framing.method]
    if outcomes.factors:
        factors = " and ".join(f"{name} (× {factor:.2f})" for name, factor in outcomes.factors.items())
        notes.append(f"To match reference figures for {design.reference_year}, {factors} are scaled.")
    if outcomes.beside:
        notes.append(outcomes.beside.note())
    if design.provinces:
        notes.append(f"The provinces are a split of the national epidemic: {RANKED_PAGE} says what that assumes.")
    if not all(scenario.charted for scenario in design.scenarios):
        notes.append("Grey rows are variants, left out of the charts.")
    if sum(scenario.charted for scenario in design.scenarios) > MOST_LINES:
        notes.append(f"The charts have room for the first {MOST_LINES} scenarios.")
    if outcomes.uncertainty and len(compared.drawn) > _MOST_BANDS:
        notes.append("Two lines have 95% bands here; the Intervals sheet has the others.")
    if design.import_warnings:
        framing = replace(framing, about_inputs=f"From the Spectrum file: {'; '.join(design.import_warnings)}.")
    blocks: list[Block] = [
        Text(_lead(outcomes, whole.to_dict("records")), "lead"),
        Charts([_trend(outcomes, measure.name, measure.label, (-1, outcomes.everyone)) for measure in MEASURES]),
        compared.listing([compared.descriptions, *_comparison(outcomes, whole, -1)]),
    ]
    widths: tuple[int, ...] = (35, 56, *[9, 9, 15, 9] * 2, 12) if outcomes.uncertainty else (35, 56, *[12] * 6, 14)
    if design.has_births:
        widths = (24, *widths[1:], 25)
    subtitle = f"{outcomes.where}. Each plan is compared with the Baseline, for {_whom(outcomes)}."
    return framing.summary(subtitle, widths, alerts, blocks, notes)


def _by_region(outcomes: Outcomes, tables: Sequence[pd.DataFrame]) -> Page:
    charted = {measure.name: measure.label for measure in MEASURES} | {"prevalence": "HIV prevalence"}
    blocks: list[Block] = []
    for r, region in enumerate(outcomes.design.regions):
        blocks += [Text(region, "heading"), outcomes.compared.listing(_comparison(outcomes, tables[r], r))]
        if r * len(charted) < MOST_CHARTS:
            charts = [
                _trend(outcomes, name, f"{label}: {region}", (r, outcomes.everyone)) for name, label in charted.items()
            ]
            blocks.append(Charts(charts, across=3))
    widths = [44, *[13, 13, 20, 13] * 2, 14] if outcomes.uncertainty else [44, *[18] * 7]
    subtitle = f"For {_whom(outcomes)}. Each plan is compared with the Baseline."
    return Page("By region", "Results by region", subtitle, widths + [25] * outcomes.design.has_births, blocks)
