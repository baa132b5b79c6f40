"""Charts of the scenarios over the years."""

from collections.abc import Sequence

from goalspy.inputs.language import tr
from goalspy.models.goals.results.outcomes import Outcomes
from goalspy.report.charts import Chart
from goalspy.report.formats import count_axis

#: More bands than this in one chart hide each other.
MOST_BANDS = 3
#: How many years before the plans a chart shows.
_YEARS_BEFORE = 8


def whom(outcomes: Outcomes) -> str:
    return (
        tr("all ages")
        if outcomes.design.ages
        else tr("adults aged 15+")
        if outcomes.design.demography
        else tr("adults")
    )


def trend(
    outcomes: Outcomes,
    name: str,
    title: str,
    where: tuple[int, int],
    scenarios: Sequence[int] = (),
    axis: tuple[str, str] | None = None,
) -> Chart:
    """Lines for a region and population, by default of each charted scenario.

    A plan's line starts where it leaves the Baseline. Among many lines,
    the Baseline and the plan with fewest infections get a band.
    """
    design, region, who = outcomes.design, where[0], 0 if name == "prevalence" else where[1]
    # A long history would dwarf the plans.
    skipped = max(design.years.index(design.plan_year) - _YEARS_BEFORE, 0)
    years, figures = design.years[skipped:], outcomes.figures[name][region, :, who, skipped:]
    banded = scenarios or outcomes.compared.drawn
    if len(banded) > MOST_BANDS:
        infections = outcomes.figures["new_infections"][region, :, who].sum(axis=-1)
        banded = [0, min(banded[1:], key=infections.__getitem__)]
    bands = {s: outcomes.bands[name][:, region, s, who, skipped:] for s in banded if outcomes.bands}
    series = outcomes.compared.series(figures, scenarios, years.index(design.plan_year) - 1, bands)
    if name == "prevalence":
        return Chart(title, f"Percent of {'ages 15-49' if design.has_bands else 'adults'}", "0.0%", years, series)
    word, number_format = axis or count_axis(figures.max())
    return Chart(title, tr("{unit} a year", unit=word), number_format, years, series)
