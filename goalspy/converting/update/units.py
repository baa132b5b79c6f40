"""The units in which an update keeps or replaces rows, and the record of each as it was converted."""

import base64
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from goalspy.inputs.sheets.scenarios import is_baseline
from goalspy.inputs.table import Row, Table, Tables
from goalspy.inputs.text import key
from goalspy.models.goals.sheets.plans import family_of
from goalspy.models.goals.sheets.updates import RECORD, UPDATE
from goalspy.spectrum.rows import Cells

#: A sheet, a region, and what else tells the unit from the sheet's others. The only region of a workbook is blank.
Key = tuple[str, str, tuple[str, ...]]
WHOLE, YEARS = "", "Years"
#: Cells that only make sense together, by the part that they belong to.
_TOGETHER = {
    "Parameters": dict.fromkeys(("Unit", "Value", "Min", "Max", "Distribution", "SD"), "Value"),
    "Costs": dict.fromkeys(("Unit cost", "Units each", YEARS), "Unit cost"),
}
_NAME_BYTES, _VALUE_BYTES, _TOKENS_A_ROW = 6, 4, 250
_FILES = "The file's row was from: "
_ORIGIN: Key = ("", "", ())


@dataclass
class Unit:
    """Most are one row. A plan's coverage, a programme's in the Baseline, its effects and a parameter are several."""

    rows: list[Row] = field(default_factory=list)

    @property
    def cells(self) -> list[Cells]:
        return [dict(row.values) for row in self.rows]

    @property
    def parts(self) -> dict[str, Cells]:
        """Those of a single row, which can be kept one by one. Each survey is its own. Blank cells are in none."""
        parts: dict[str, Cells] = {}
        sheet = self.rows[0].table.sheet
        for column, value in self.rows[0].values.items() if len(self.rows) == 1 else ():
            label = column if isinstance(column, str) else str(column) if sheet.name == "Targets" else YEARS
            if label not in (*sheet.key, "Meaning"):
                parts.setdefault(_TOGETHER.get(sheet.name, {}).get(label, label), {})[column] = value
        return parts

    def content(self, part: str = WHOLE, notes: bool = True) -> str:
        """Alike for the same figures, whatever the order and the format that they were saved in."""
        cells = self.cells if part == WHOLE else [self.parts.get(part, {})]
        idle = {"Region", "Meaning", *(() if notes else ("Source", "Description"))}
        texts = (
            sorted((str(c), _plain(v)) for c, v in own.items() if c not in idle and v != row.declared(c).default)
            for row, own in zip(self.rows, cells, strict=False)
        )
        return repr(sorted(texts))


def credited(parts: Sequence[str], source: str) -> str:
    """The Source of a row that has the file's cells beside the planner's figures."""
    return f"Yours: {', '.join(parts)}. {_FILES}{source}"


def uncredited(source: str) -> str:
    """An update's credit is not a Source of the planner's own."""
    return source.partition(_FILES)[2] if source.startswith("Yours: ") and _FILES in source else source


def _plain(value: float | str) -> str:
    return key(uncredited(value)) if isinstance(value, str) else f"{value + 0.0:.10g}"


def units_of(tables: Tables) -> dict[Key, Unit]:
    regions, listed = tables["Population"].names("Region"), tables["Interventions"].names("Programme")
    units: dict[Key, Unit] = {}
    for name, table in tables.items():
        for row in () if name in (RECORD.name, UPDATE.name) else table:
            if name == "Import" and row.text("Item") == UPDATE.name:
                continue
            region = "" if [row.text("Region")] == regions else row.text("Region")
            region, labels = _identity(row, region, listed)
            units.setdefault((name, key(region), tuple(map(_plain, labels))), Unit()).rows.append(row)
    return units


def _identity(row: Row, region: str, listed: Sequence[str]) -> tuple[str, list[float | str]]:
    sheet, programme = row.table.sheet, row.text("Programme")
    if sheet.name == "Coverage":
        scenario = row.text("Scenario")
        return (region, [scenario, family_of(programme)]) if is_baseline(scenario) else ("", [scenario])
    if sheet.name == "Interventions" or (sheet.name == "Costs" and programme in listed):
        return region, [programme]
    return region, [row.values.get(label, "") for label in sheet.key if label not in ("Region", "Year")]


class Record:
    """It is empty for a workbook that was not converted, or was converted by a release that kept none."""

    def __init__(self, table: Table) -> None:
        tokens = (token.partition(".") for row in table for token in row.text("Fingerprints").split())
        self._values = {name: value for name, _, value in tokens}

    def __bool__(self) -> bool:
        return bool(self._values)

    def knows(self, unit: Key) -> bool:
        return _name(unit, WHOLE) in self._values

    def had(self, unit: Key, part: str) -> bool:
        return _name(unit, part) in self._values

    def has(self, name: Key, unit: Unit, part: str = WHOLE) -> bool:
        """Whether the conversion wrote just this."""
        blank = _hash(repr([[]]), _VALUE_BYTES) if self.knows(name) and part != WHOLE else None
        return self._values.get(_name(name, part), blank) == _hash(unit.content(part), _VALUE_BYTES)

    def is_from(self, origin: str) -> bool:
        return self._values.get(_name(_ORIGIN, WHOLE)) == _hash(origin, _VALUE_BYTES)


def record_rows(units: Mapping[Key, Unit], origin: str) -> Iterator[Cells]:
    contents = {_name(_ORIGIN, WHOLE): origin}
    for name, unit in units.items():
        # The rates by age are most of the rows, and are kept or replaced whole.
        parts = () if name[0] in ("Ages", "Estimates") else unit.parts
        contents |= {_name(name, part): unit.content(part) for part in (WHOLE, *parts)}
    tokens = [f"{name}.{_hash(content, _VALUE_BYTES)}" for name, content in contents.items()]
    for number, start in enumerate(range(0, len(tokens), _TOKENS_A_ROW), start=1):
        yield {"Part": f"Part {number}", "Fingerprints": " ".join(tokens[start : start + _TOKENS_A_ROW])}


def _name(unit: Key, part: str) -> str:
    return _hash(repr((unit, part)), _NAME_BYTES)


def _hash(text: str, size: int) -> str:
    return base64.b32encode(hashlib.sha256(text.encode()).digest()[:size]).decode().rstrip("=")
