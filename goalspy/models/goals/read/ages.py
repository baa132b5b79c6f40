"""Checks and types the sheets of ages, other than Estimates."""

from collections.abc import Mapping, Sequence

from goalspy.inputs.sheets.parameters import interpolate
from goalspy.inputs.sheets.settings import VERSION
from goalspy.inputs.table import Row, Table
from goalspy.models.goals.design import AgeInputs, ByAge, Regimen
from goalspy.models.goals.read.context import Context
from goalspy.models.goals.read.estimates import read_estimates
from goalspy.models.goals.sheets import ages as of
from goalspy.models.goals.sheets import model_settings
from goalspy.models.goals.sheets.ages import MEASURES, Measure
from goalspy.models.goals.sheets.labels import SEXES

#: Shares that were rounded may miss 100% by this much.
_ROUNDING = 0.02
_SETTINGS = {
    model_settings.COUNTED: "at the end",
    model_settings.ART_POOL: "each sex",
    model_settings.ADJUST_CONTACTS: "no",
}


def read_ages(context: Context) -> dict[str, AgeInputs]:
    tables = context.tables
    if not context.has_ages:
        for row in (row for sheet in of.SHEETS for row in tables[sheet.name].rows[:1]):
            row.error(row.table.sheet.key[1], "this sheet goes with Ages, which is empty. Fill that in, or empty this.")
        return {}
    _check_workbook(context)
    figures = {row: _figures(row, measures) for name, measures in MEASURES.items() for row in tables[name]}
    inputs, listed = {}, dict[tuple[str, str, str], list[Row]]()
    for row in figures:
        listed.setdefault((row.table.sheet.name, str(row.values.get("Measure")), row.text("Region")), []).append(row)

    def rows(name: str, region: str, measure: Measure) -> list[Row]:
        """A region with any row of its own for a measure takes none of the others."""
        return listed.get((name, measure.label, region)) or listed.get((name, measure.label, ""), [])

    for region in context.regions if context.years else ():
        measures = {
            measure: _by_age(measure, rows(name, region, measure), figures, tables[name], region)
            for name, own in MEASURES.items()
            for measure in own
        }
        base_year = _base_year(rows("Ages", region, of.FIRST_POPULATION), context)
        estimates = read_estimates(context, region, base_year)
        inputs[region] = AgeInputs(base_year, measures, _regimens(tables["Pregnancy"], region), estimates)
    return inputs


def _check_workbook(context: Context) -> None:
    settings = context.settings
    for field, value in _SETTINGS.items():
        if settings.text(field) != value:
            settings.error(field, f'with Ages, {field.label} must be "{value}". Choose that.')
    if settings.whole(model_settings.REFERENCE_YEAR):
        text = "with Ages, results are scaled to Estimates. Clear the three Reference rows."
        settings.error(model_settings.REFERENCE_YEAR, text)
    if 0 < settings.whole(VERSION) < of.AGES.since:
        settings.error(VERSION, f"Ages need format {of.AGES.since}. Type that here.")
    for row in context.tables["Demography"].rows[:1]:
        row.error("Flow", "Ages takes the place of this sheet. Empty one of them.")


def _start(row: Row, measure: Measure) -> int:
    typed = row.amount(row.table.sheet.key[-1])
    return measure.ages[0] if typed is None else int(typed)


def _figures(row: Row, measures: Sequence[Measure]) -> Mapping[int, float]:
    """By year, or by the position of a CD4 band."""
    measure, sheet = next((each for each in measures if each.label == row.text("Measure")), None), row.table.sheet
    if not measure or row.failed:
        return {}
    ages = measure.ages
    if _start(row, measure) not in ages:
        advice = f"Give one from {ages[0]} to {ages[-1]}." if len(ages) > 1 else "Clear this cell."
        row.error(sheet.key[-1], f"{measure.label} does not apply there. {advice}")
    if row.text("Sex") and not measure.by_sex:
        row.error("Sex", f"{measure.label} is not by sex. Clear this cell.")
    if sheet.years:
        if not (typed := row.by_year()):
            row.error("Measure", "this row has no figures. Fill in at least one year, or remove it.")
        return typed
    bands = [field.label for field in sheet.fields if field.kind == "variant"]
    figures = {j: row.amount(band) or 0.0 for j, band in enumerate(bands)}
    for band in filter(row.blank, bands):
        row.gap(band, "this band has no figure. Fill it in, even if it is 0.")
    is_entering = measure in (of.ADULT_ENTERING, of.CHILD_ENTERING)
    if is_entering and not row.failed and abs(sum(figures.values()) - 1) > _ROUNDING:
        row.error(bands[0], f"this row adds up to {sum(figures.values()):.1%}. Make it 100%.")
    return figures


def _by_age(
    measure: Measure, rows: Sequence[Row], figures: Mapping[Row, Mapping[int, float]], table: Table, region: str
) -> ByAge:
    """A sex's own row takes the place of one for both that starts at the same age."""
    by_sex = []
    for sex in SEXES:
        own: dict[int, Row] = {}
        for row in (row for who in ("", sex) for row in rows if row.text("Sex") == who):
            earlier = own.get(start := _start(row, measure))
            if earlier and earlier.text("Sex") == row.text("Sex"):
                row.error(table.sheet.key[-1], f"this starts where row {earlier.number} does. Remove or change one.")
            own[start] = row
        if measure.default is None and measure.ages[0] not in own and table.sound(*table.sheet.key):
            who = f" ({sex})" * bool(rows and measure.by_sex)
            table.error(f"{region} has no row for {measure.label}{who} from {measure.ages[0]}. Add one.", "Measure")
        if measure is of.INCIDENCE and own and not any(row.failed for row in own.values()):
            _check_exposure([row for start, row in own.items() if start in of.FERTILE_AGES])
        by_sex.append({start: figures[own[start]] for start in sorted(own)})
    return by_sex


def _check_exposure(rows: Sequence[Row]) -> None:
    years = sorted({year for row in rows for year in row.by_year()})
    paths = [interpolate(typed, years) for row in rows if (typed := row.by_year())]
    for year, *figures in zip(years, *paths, strict=True):
        if not any(figures):
            rows[0].error(year, "this is zero at every age from 15 to 49, so nobody could be infected. Raise one.")
            return


def _base_year(rows: Sequence[Row], context: Context) -> int:
    years = [year for row in rows for year in row.by_year()]
    for row in rows:
        for year in row.by_year():
            if year != years[0]:
                row.error(
                    year, f"the first population is for one year, {years[0]}. Later ones follow. Clear this cell."
                )
            elif row is rows[0] and not 1 < context.years[0] - year <= 100:
                row.error(year, "this must be before HIV, and 2 to 100 years before First year. Change one of them.")
    return years[0] if years else 0


def _regimens(table: Table, region: str) -> list[Regimen]:
    rows = {row.text("ARVs"): row for where in ("", region) for row in table if row.text("Region") == where}
    if missing := [name for name in (*of.WITHOUT_ARVS, *of.REGIMENS) if name not in rows]:
        if table.sound("Region", "ARVs"):
            table.error(f"{region} has no row for: {'; '.join(missing)}. Add them.", "ARVs")
        return []
    for row in map(rows.__getitem__, of.WITHOUT_ARVS):
        for year in list(row.by_year())[:1]:
            row.error(year, "the share without ARVs follows from Coverage. Clear this row's years.")
    used = {name: typed for name in of.REGIMENS if (typed := rows[name].by_year())}
    if not any(row.failed for row in rows.values()):
        years = sorted({year for typed in used.values() for year in typed})
        for year, *shares in zip(years, *(interpolate(typed, years) for typed in used.values()), strict=True):
            if abs(sum(shares) - 1) > _ROUNDING:
                table.error(f"the regimens add up to {sum(shares):.1%} in {region}. Make them 100%.", year)
                break
        if not years:
            rows[of.REGIMENS[-1]].error("ARVs", "no regimen has a share. Fill in at least one year.")
    return [
        Regimen(row.amount(of.RISKS[0]) or 0.0, row.amount(of.RISKS[1]) or 0.0, row.by_year() or {0: 0.0})
        for row in map(rows.__getitem__, (*of.WITHOUT_ARVS, *of.REGIMENS))
    ]
