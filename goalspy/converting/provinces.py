"""Fills in a workbook's Provinces sheet from Naomi's estimates."""

from pathlib import Path

from goalspy.converting import naomi
from goalspy.converting.reading import Parsed
from goalspy.inputs.problems import InputError
from goalspy.inputs.sheets.import_notes import STATUSES
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.text import key, some
from goalspy.models import goals
from goalspy.models.goals.read.population import TOTALS
from goalspy.models.goals.sheets import model_settings, places
from goalspy.spectrum.rows import Cells, Rows

_OTHER_COUNTRY = "Naomi's country"
_COLUMNS = {
    naomi.POPULATION: places.PEOPLE_THERE,
    naomi.PREVALENCE: places.PREVALENCE,
    naomi.ON_ART: places.ON_ART,
    naomi.INCIDENCE: places.INCIDENCE,
}


def with_provinces(parsed: Parsed, path: Path, level: str) -> tuple[Parsed, list[str]]:
    """A row that is there already keeps what Naomi does not give. Also returns what the user must be told."""
    tables = parsed.tables
    if parsed.sheets.model is not goals.MODEL or not tables["Ages"].rows:
        raise InputError(f"{path} can only split a Goals workbook with ages. Convert a Spectrum file with it.")
    if len(regions := tables["Population"].names("Region")) > 1:
        raise InputError(
            f"{path} splits one national file, but there are {len(regions)} regions already. Use the national file."
        )
    settings = Settings(tables["Settings"])
    year = settings.whole(model_settings.LAST_ESTIMATE) or settings.whole(model_settings.PLAN_YEAR) - 1
    found = naomi.read_naomi(path, level or settings.text(model_settings.AREA_LEVEL), year)
    rows = Rows()
    rows.sheets = {name: [dict(row.values) for row in table] for name, table in tables.items()}
    rows.spare_years = {name: table.years for name, table in tables.items()}
    earlier = {key(str(row.get("Region", ""))): row for row in rows.sheets[places.PROVINCES.name]}
    has_incidence, moved = all(naomi.INCIDENCE in own for own in found.figures.values()), []
    rows.sheets[places.PROVINCES.name] = []
    for area, figures in found.figures.items():
        name = f"{area} area" if key(area) == key(regions[0]) or TOTALS.search(area) else area
        row: Cells = {c: v for c, v in earlier.pop(key(name), {}).items() if c != places.INCIDENCE}
        row |= {"Region": name, "Source": f"Naomi, {path.name}: {found.quarter}, ages {found.ages}"}
        for indicator, label in list(_COLUMNS.items())[: 3 + has_incidence]:
            field = places.PROVINCES.field(label)
            row[label] = float(f"{min(max(figures[indicator], field.low), field.high):.6g}")
            moved += [f"{name} ({label})"] * bool(field.out_of_bounds(figures[indicator]))
        rows.sheets[places.PROVINCES.name].append(row)
    text = f"Provinces has Naomi's area level {found.level}, for {found.quarter} and ages {found.ages}."
    told = [text + f" For another, give the area level: {'; '.join(found.others)}." * bool(found.others)]
    told += [f"These were outside the bounds of Provinces, and were set to them: {some(moved)}."] * bool(moved)
    if removed := "; ".join(str(row.get("Region")) for row in earlier.values()):
        told.append(f"Naomi lacks these rows of Provinces, which were removed: {removed}.")
    rows.sheets["Import"] = [row for row in rows.sheets["Import"] if row.get("Item") != _OTHER_COUNTRY]
    own = key(regions[0])
    if found.countries and not any(key(name) in own or own in key(name) for name in found.countries):
        text = (
            f"Provinces is from Naomi's estimates for {some(found.countries)}, but this workbook is for {regions[0]}."
        )
        told.append(f"{text} Check that they are the same place.")
        rows.warn(_OTHER_COUNTRY, told[-1])
        rows.sort("Import", "Status", STATUSES)
    return Parsed.of(rows), told
