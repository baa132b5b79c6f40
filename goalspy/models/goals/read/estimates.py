"""Checks and types the Estimates sheet, and says what the risk groups are fitted to in a workbook with Ages."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from goalspy.inputs.problems import NO_FIGURES
from goalspy.inputs.sheets.parameters import interpolate
from goalspy.inputs.sheets.targets import FITTED, UNCERTAINTY, Target
from goalspy.inputs.table import Row
from goalspy.models.goals.design import AgeInputs, Estimate
from goalspy.models.goals.read.context import Context
from goalspy.models.goals.sheets import model_settings
from goalspy.models.goals.sheets.ages import ESTIMATED
from goalspy.models.goals.sheets.labels import AGE_BANDS, SEXES

#: The groups' own infections are fitted to so many of the last estimates, with this Uncertainty (assumptions).
_YEARS_FITTED, _UNCERTAINTY, _MEMORY = 10, 1.0, 10


def read_estimates(context: Context, region: str, base_year: int) -> list[Estimate]:
    """The Population sheet's figures are among them."""
    table, estimates = context.tables["Estimates"], []
    taken: dict[tuple[str, int], Row] = {}
    for row in (row for row in table if row.text("Region") == region and not row.failed):
        name, population = ESTIMATED[row.text("Indicator")].name, row.text("Population")
        if not row.by_year():
            row.warn("Indicator", NO_FIGURES)
            continue
        for other in {taken.setdefault((name, cell), row) for cell in AGE_BANDS[population]} - {row}:
            row.error("Population", f"row {other.number} counts some of these people too. Keep one of them.")
        estimates.append(Estimate(name, population, row.by_year(), row))
    if table.sound("Region", "Population", "Indicator") and base_year and context.last_estimate:
        for sex in SEXES:
            _check_infections(drivers_of(estimates, sex), sex, (region, base_year), context)
    for row in context.tables["Population"]:
        if row.text("Region") == region and not row.failed:
            estimates.append(Estimate("population", row.text("Sex"), row.by_year(), row))
    return estimates


def drivers_of(estimates: Sequence[Estimate], sex: str) -> list[Estimate]:
    """The rows of one sex's infections at 15-49."""
    own = set(AGE_BANDS[sex])
    return [each for each in estimates if each.indicator == "new_infections" and own >= {*AGE_BANDS[each.population]}]


def past_infections(estimates: Sequence[Estimate], sex: str, years: Sequence[int]) -> list[float]:
    """At 15-49. There are none before a row's first figure."""
    paths = [interpolate({min(each.by_year) - 1: 0.0, **each.by_year}, years) for each in drivers_of(estimates, sex)]
    return [sum(figures) for figures in zip(*paths, strict=True)]


def _check_infections(rows: Sequence[Estimate], sex: str, where: tuple[str, int], context: Context) -> None:
    region, base_year = where
    first, last = context.estimated_years(region).start, context.estimated_years(region).stop - 1
    if {cell for each in rows for cell in AGE_BANDS[each.population]} != set(AGE_BANDS[sex]):
        text = f"{region} needs New infections for {sex}, or for {sex} 15-24 and {sex} 25-49. Add the rows."
        context.tables["Estimates"].error(text, under="Population")
        return
    for each in rows:
        if max(each.by_year) < last:
            text = (
                f"the figures do not reach {last}. Fill in that year, or change {model_settings.LAST_ESTIMATE.label}."
            )
            each.row.error(max(each.by_year), text)
        if early := [year for year, count in each.by_year.items() if count and year <= base_year]:
            each.row.error(early[0], f"the first population on Ages, of {base_year}, must be before any infections.")
    if not any(past_infections(rows, sex, range(base_year, first))):
        text = f"there are no {sex} infections before First year, so the risk groups have no epidemic to start from."
        rows[0].row.error("Indicator", f"{text} Fill in the earlier years, or choose a later First year.")
    elif not past_infections(rows, sex, [last])[0]:
        text = f"with no {sex} infections in {last}, no plan could change any."
        rows[0].row.error(last, f"{text} Fill it in, or choose an earlier {model_settings.LAST_ESTIMATE.label}.")


def targets_with_ages(
    typed: Mapping[str, Sequence[Target]], ages: Mapping[str, AgeInputs], context: Context
) -> dict[str, list[Target]]:
    """No range changes the ages' past, so only the risk groups' figures can be fitted."""
    targets = {region: [_as_fitted(target) for target in typed.get(region, ())] for region in ages}
    error, weight = math.log1p(_UNCERTAINTY) / 1.96, float(UNCERTAINTY.default or 0) / _UNCERTAINTY
    for (region, inputs), sex in product(ages.items(), SEXES):
        years = context.estimated_years(region)[-_YEARS_FITTED:]
        counts = zip(years, past_infections(inputs.estimates, sex, years), strict=True)
        figures, row = {year: count for year, count in counts if count}, drivers_of(inputs.estimates, sex)[0].row
        targets[region].append(Target(sex, ESTIMATED["New infections"], figures, error, _MEMORY, row, weight))
    return targets


def _as_fitted(target: Target) -> Target:
    if not target.weight or target.population not in AGE_BANDS or "gud" in target.indicator.name:
        return target
    text = (
        "with Ages, only the risk groups are fitted, so this row is just shown beside the model. To change the past, "
        f"edit Estimates. To silence this, set {FITTED.label} to no."
    )
    target.row.warn("Population", text)
    return replace(target, weight=0.0)
