"""A source's tables as they were typed, and whatever else it has."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from goalspy.inputs.cells.values import shown
from goalspy.inputs.grid import Grid, Source
from goalspy.inputs.problems import Message, Place, Problems
from goalspy.inputs.schema import FOLDED
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.table import Table, Tables
from goalspy.inputs.text import some
from goalspy.study.loading import InputSheets
from goalspy.workbook.write.book import FITTINGS


@dataclass(frozen=True)
class Parsed:
    source: Source
    sheets: InputSheets
    tables: Tables
    problems: Problems

    @classmethod
    def of(cls, source: Source) -> "Parsed":
        sheets, problems = InputSheets(source), Problems()
        return cls(source, sheets, sheets.parser.parse(sheets.grid, problems), problems)

    def unreadable(self) -> list[Message]:
        """The faults of cells, in reading order. Something that is only left blank is not among them."""
        rank = {table.title: i for i, table in enumerate(self.tables.values())}
        faults = (error for error in self.problems.errors if error not in self.problems.gaps)
        return sorted(faults, key=lambda each: (rank.get(each.place.sheet, -1), each.place.row, each.place.column))

    def faults(self) -> list[Message]:
        """All that would stop a run. The tables are left as they were typed."""
        problems = Problems()
        problems.add(self.problems)
        tables = {name: table.copy(problems) for name, table in self.tables.items()}
        settings = Settings(tables["Settings"])
        settings.check()
        self.sheets.model.read(tables, settings)
        return list(problems.errors)

    def left_behind(self, path: Path) -> Iterator[str]:
        carried = {grid.title for grid in self.sheets.grids.values()}
        if others := [title for title in self.sheets.titles if title not in carried and title not in FITTINGS]:
            yield f"other {'files' if path.is_dir() else 'sheets'}: {', '.join(others)}."
        for name, grid in self.sheets.grids.items():
            if name in self.tables:
                yield from _left_on_sheet(grid, self.tables[name])
        if not path.is_dir():
            yield "any formatting, hidden rows, filters, macros or named ranges of your own, and any edits to Start."


def _left_on_sheet(grid: Grid, table: Table) -> Iterator[str]:
    rows, columns = {table.header_row, *(row.number for row in table)}, set(table.columns.values())
    printed = ("", table.sheet.name, table.sheet.help, FOLDED)
    outside = [
        Place(grid.title, row, column).cell
        for row, cells in sorted(grid.rows.items())
        for column, cell in sorted(cells.items())
        if (row not in rows or column not in columns) and shown(cell) not in printed
    ]
    parts = [f"the cells outside the table ({some(outside)})"] if outside else []
    if formulas := [Place(grid.title, r, c).cell for r, c in grid.formulas if r in rows and c in columns]:
        parts.append(f"formulas, whose values or distributions were kept ({some(formulas)})")
    if parts := parts + sorted(grid.extras):
        yield Message(Place(grid.title), f"{'; '.join(parts)}.")
