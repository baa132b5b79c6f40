"""Joins the sheets that have no column for a region. A cell that differs becomes a parameter with a row for each."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from goalspy.inputs.numbers import clear_figures
from goalspy.inputs.schema import RATIO, Field, Value
from goalspy.inputs.text import key
from goalspy.spectrum.draft import Draft, product
from goalspy.spectrum.rows import DECLARED, Cells, Rows, with_years, years_of

_TITLES = ("Risk groups", "Partnerships", "Disease", "Interventions", "PrEP", "Support")
_NAMED = ("Parameters", "Trends")
_TAKING_PART = "Share taking part"


class _Cell(NamedTuple):
    """A number, with any range, times some names."""

    number: float
    ends: tuple[float, float] | None
    names: tuple[str, ...]

    @classmethod
    def of(cls, value: Value) -> "_Cell":
        if not isinstance(value, str):
            return cls(value, None, ())
        parts = {part: clear_figures(part, decimal=".") for part in value.split(" × ")}
        figures = next(filter(None, parts.values()), None)
        names = tuple(part for part, own in parts.items() if not own)
        return cls(figures.numbers[0], figures.ends, names) if figures else cls(1.0, None, names)


def join_structure(joined: Rows, drafts: Mapping[str, Draft]) -> None:
    """The drafts gain the parameters that the joined sheets need."""
    joiner = _Joiner(joined, drafts)
    for title in _TITLES:
        joiner.join(title)
    joiner.complete_names()


class _Joiner:
    def __init__(self, joined: Rows, drafts: Mapping[str, Draft]) -> None:
        self._joined, self._drafts = joined, drafts
        #: Each name's unit, from any region that has it.
        self._units = {str(r["Name"]): str(r["Unit"]) for d in drafts.values() for t in _NAMED for r in d.rows(t)}
        #: By region and name, the number that a name was given where the region had typed it into a cell.
        self._given: dict[tuple[str, str], float] = {}

    def join(self, title: str) -> None:
        sheet = DECLARED[title]
        rows: dict[tuple[Value | None, ...], dict[str, Cells]] = {}
        for region, draft in self._drafts.items():
            for row in draft.sheets[title]:
                rows.setdefault(tuple(map(row.get, sheet.key)), {})[region] = row
        for names, own in rows.items():
            every = {region: own.get(region) or self._stand_in(title, region, own) for region in self._drafts}
            cells: dict[str, Value | None] = {}
            for field in sheet.fields:
                values = [row.get(field.label) for row in every.values()]
                if field.kind == "note":
                    cells[field.label] = "; or ".join(dict.fromkeys(map(str, filter(None, values))))
                elif field.kind != "quantity" or len(set(values)) == 1:
                    cells[field.label] = next((each for each in values if each is not None), None)
                else:
                    cells[field.label] = self._by_region(field, [str(name) for name in names if name], every)
            self._joined.add(title, cells)

    def _stand_in(self, title: str, region: str, others: Mapping[str, Cells]) -> Cells:
        """For a row that a region lacks: another's, with nothing where its own file means nothing."""
        row, sheet = next(iter(others.values())), DECLARED[title]
        listed = [each[sheet.key[0]] for each in self._drafts[region].rows(title)]
        if title == "Partnerships":
            return {**row, _TAKING_PART: 0.0}
        if title == "Support" or (title == "Interventions" and row["Programme"] in listed):
            return {label: value for label, value in row.items() if sheet.field(label).kind != "quantity"}
        return row

    def _by_region(self, field: Field, subject: Sequence[str], rows: Mapping[str, Cells]) -> Value:
        cells = {region: _Cell.of(row.get(field.label, field.default or 0.0)) for region, row in rows.items()}
        names = list(dict.fromkeys(name for cell in cells.values() for name in cell.names))
        cells = {region: self._beside(names, region, cell) for region, cell in cells.items()}
        figures, name = {cell[:2] for cell in cells.values()}, ", ".join([field.label, *subject])
        if len(figures) == 1 and not any(ends for _, ends in figures):
            return product(next(iter(figures))[0], *names)
        if min(min(number, *(ends or ())) if ends else number for number, ends in figures) < 0:
            mean = math.fsum(cell.number for cell in cells.values()) / len(cells)
            self._joined.assumed(name, "The mean of the files' figures, since a parameter cannot be negative.")
            return product(mean, *names)
        name += ", by region" * (bool(names) or key(name) in map(key, self._units))
        unit = RATIO if names else field.unit
        for region, cell in cells.items():
            ends = dict(zip(("Min", "Max"), cell.ends or (), strict=False))
            self._drafts[region].parameter(name, unit, str(rows[region]["Source"]), {"Value": cell.number, **ends})
        self._units[name] = unit.name
        return " × ".join([name, *names])

    def _beside(self, names: Sequence[str], region: str, cell: _Cell) -> _Cell:
        """What is left of a region's cell once it has all these names. Those that are new to it are given a value."""
        for name in (name for name in names if name not in cell.names and cell.number):
            if (region, name) not in self._given:
                is_level = self._units[name] == RATIO.name
                value = self._given[region, name] = 1.0 if is_level else cell.number
                cells: dict[str, Value] = {
                    "Name": name,
                    "Unit": self._units[name],
                    "Value": value,
                    "Source": "Spectrum file",
                }
                self._drafts[region].add("Parameters", cells)
            times = self._given[region, name]
            cell = cell._replace(
                number=cell.number / times, ends=cell.ends and (cell.ends[0] / times, cell.ends[1] / times)
            )
        return cell

    def complete_names(self) -> None:
        """Every region needs every name, and a name is on one sheet. A region that does not use one borrows it."""
        for name in self._units:
            found = {
                region: {title: rows for title in _NAMED if (rows := [r for r in d.sheets[title] if r["Name"] == name])}
                for region, d in self._drafts.items()
            }
            lent = next(filter(None, found.values()))
            is_mixed = len({title for own in found.values() for title in own}) > 1
            for region, own in found.items():
                sheets = self._drafts[region].sheets
                for title, rows in () if own else lent.items():
                    sheets[title] += rows
                for row in (own or lent).get("Trends", ()) if is_mixed else ():
                    sheets["Trends"].remove(row)
                    sheets["Parameters"] += [
                        {**with_years(row, {}), "Year": year, "Value": value} for year, value in years_of(row).items()
                    ]
