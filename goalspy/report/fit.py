"""How the model meets its targets, and the values that calibration chose."""

from collections.abc import Mapping, Sequence

import pandas as pd

from goalspy.analysis.calibration import Fit
from goalspy.analysis.space import Array, Space
from goalspy.inputs.schema import SHARE
from goalspy.inputs.targets import Indicator, Target
from goalspy.inputs.text import some
from goalspy.report.layout import Block, Chart, Charts, Heading, Line, Listing, Page, Series, Text, count_axis

FIT_COLUMNS = ["region", "population", "year", "indicator", "target", "value"]
PARAMETER_COLUMNS = ["region", "parameter", "year", "unit", "value", "min", "max", "fitted"]
#: More charts than this make a workbook slow to open.
MOST_CHARTS = 60


def fit_table(targets: Mapping[str, Sequence[Target]], modelled: Mapping[str, Array]) -> pd.DataFrame:
    rows = []
    for region, values in modelled.items():
        points = [(t.population, y, t.indicator.name, goal) for t in targets[region] for y, goal in t.by_year.items()]
        rows += [(region, *point, value) for point, value in zip(points, values.tolist(), strict=True)]
    return pd.DataFrame(rows, columns=FIT_COLUMNS).astype({"year": int, "target": float, "value": float})


def parameter_table(spaces: Mapping[str, Space], fits: Mapping[str, Fit]) -> pd.DataFrame:
    """The value used for each parameter that has a range, in the order of the Parameters sheet."""
    rows = []
    for region, space in spaces.items():
        values = space.scale(fits[region].point[:, None])[:, 0]
        for entry, value, fitted in sorted(
            zip(space.uncertain, values, fits[region].fitted, strict=True), key=lambda item: item[0].row.number
        ):
            rows.append((region, entry.name, entry.year, entry.unit.name, value, entry.low, entry.high, bool(fitted)))
    return pd.DataFrame(rows, columns=PARAMETER_COLUMNS).astype({"year": "Int64"})


def worst_years(fit: pd.DataFrame) -> pd.DataFrame:
    """The row of each series that misses its target most, with that relative `deviation`."""
    scored = fit.assign(deviation=fit["value"] / fit["target"] - 1)
    series = scored["deviation"].abs().groupby([fit["region"], fit["population"], fit["indicator"]], sort=False)
    return scored.loc[series.idxmax()]


def largest_miss(fit: pd.DataFrame) -> float:
    return float((fit["value"] / fit["target"] - 1).abs().max())


def fit_alerts(fit: pd.DataFrame, indicators: Sequence[Indicator], method: str, tolerance: float) -> list[str]:
    worst = worst_years(fit)
    poor = worst[worst["deviation"].abs() > tolerance]
    if poor.empty:
        return []
    row = poor.loc[[poor["deviation"].abs().idxmax()]].to_dict("records")[0]
    shown = next(indicator for indicator in indicators if indicator.name == row["indicator"])
    value, target = (f"{row[k]:.2%}" if shown.unit == SHARE else f"{row[k]:,.0f}" for k in ("value", "target"))
    where = some(list(poor["region"].unique()))
    advice = "Check the targets or widen the ranges" if method == "refine" else "Set Calibration to refine"
    return [
        f"POOR FIT in {where}: do not plan on these results. {shown.label} ({row['population']}, {row['region']}, "
        f"{row['year']}) is {value} against a target of {target}, off by {abs(row['deviation']):.1%} where the "
        f"tolerance is {SHARE.show(tolerance)}. {advice}, and see the Fit sheet."
    ]


def fit_page(fit: pd.DataFrame, indicators: Sequence[Indicator], alerts: Sequence[str], tolerance: float) -> Page:
    by_name = {indicator.name: indicator for indicator in indicators}
    blocks: list[Block] = [Text(alert, "warning") for alert in alerts]
    if fit.empty:
        blocks.append(Text("There are no targets, so nothing was fitted.", "lead"))
    else:
        labelled = fit.assign(deviation=fit["value"] / fit["target"] - 1)
        blocks += [
            Text("The worst year of each series", "heading"),
            _deviations(worst_years(fit), by_name, tolerance),
            Charts(_fit_charts(fit, by_name)[:MOST_CHARTS], across=3),
            Text("Every target", "heading"),
            _deviations(labelled, by_name, tolerance),
        ]
    subtitle = "The Baseline against its targets, before any normalisation. Deviation is relative to the target."
    return Page("Fit", "Fit to the targets", subtitle, (26, 26, 26, 14, 18, 18, 18, 24), blocks)


def _deviations(rows: pd.DataFrame, indicators: Mapping[str, Indicator], tolerance: float) -> Listing:
    labels = ("Region", "Population", "Indicator")
    headings = [*map(Heading, labels), Heading("Year", "0"), Heading("Target", "General"), Heading("Model", "General")]
    lines = []
    for row in rows.to_dict("records"):
        shown = indicators[row["indicator"]]
        verdict = "yes" if abs(row["deviation"]) <= tolerance else "NO"
        items = (row["region"], row["population"], shown.label, row["year"], row["target"], row["value"])
        lines.append(
            Line((*items, row["deviation"], verdict), number_format="0.00%" if shown.unit == SHARE else "#,##0")
        )
    return Listing([*headings, Heading("Deviation", "+0.00%;-0.00%;0.00%"), Heading("Within tolerance")], lines)


def _fit_charts(fit: pd.DataFrame, indicators: Mapping[str, Indicator]) -> list[Chart]:
    charts = []
    colours = {population: i + 1 for i, population in enumerate(fit["population"].unique())}
    for (region, name), rows in fit.groupby(["region", "indicator"], sort=False):
        shown = indicators[str(name)]
        years = list(range(rows["year"].min(), rows["year"].max() + 1))
        series = []
        for population, own in rows.groupby("population", sort=False):
            for column, label in (("value", "model"), ("target", "target")):
                by_year = dict(zip(own["year"], own[column], strict=True))
                values = [by_year.get(year) for year in years]
                series.append(Series(f"{population}, {label}", values, colours[population], points=column == "target"))
        axis = ("Percent", "0.0%") if shown.unit == SHARE else count_axis(rows["target"].max())
        charts.append(Chart(f"{shown.label}: {region}", *axis, years, series))
    return charts


def parameter_page(parameters: pd.DataFrame) -> Page:
    headings = [Heading("Region"), Heading("Parameter"), Heading("Year", "0"), Heading("Unit")]
    headings += [*(Heading(label, "General") for label in ("Value used", "Min", "Max")), Heading("How it was chosen")]
    lines = []
    for row in parameters.to_dict("records"):
        position = (row["value"] - row["min"]) / (row["max"] - row["min"])
        how = "fitted" if 0.01 < position < 0.99 else "fitted, at the end of its range"
        items = [row[column] for column in PARAMETER_COLUMNS[:-1]]
        digits = "0.0%" if row["unit"] == SHARE.name else "0.00000" if row["max"] < 0.01 else "#,##0.00"
        lines.append(Line([*items, how if row["fitted"] else "as typed, or mid-range"], number_format=digits))
    subtitle = "Each parameter that has a range. Other values may fit the targets as well: these are not measurements."
    widths = (18, 48, 8, 10, 13, 12, 12, 32)
    return Page("Fitted parameters", "Fitted parameters", subtitle, widths, [Listing(headings, lines, filtered=True)])
