"""Changes to a table's cells that can be made both to what was read and to the open workbook."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from goalspy.inputs.grid import Cell, Grid
from goalspy.inputs.schema import Value
from goalspy.inputs.table import Column, Row, Table

Cells = Mapping[Column, Value]
#: Plans to be written, by name: a description and rows.
Plans = Mapping[str, tuple[str, Sequence[Cells]]]


class Edit(NamedTuple):
    #: None clears the cell, and leaves its format.
    value: Value | None
    number_format: str = ""


class Editor:
    """New rows take the place of cleared ones, and then empty rows below the table. No other cell is touched."""

    def __init__(self, table: Table, grid: Grid) -> None:
        self.table, self._grid, self._columns = table, grid, dict(table.columns)
        #: By (row, column), both counted from 1.
        self.edits: dict[tuple[int, int], Edit] = {}
        filled = {number: cells for number, cells in grid.shown().items() if cells and number >= table.header_row}
        taken = {*((row, column) for row in filled for column in filled[row]), *grid.formulas}
        rows, columns = ({place[axis] for place in taken if place[0] >= table.header_row} for axis in (0, 1))
        last = max((row.number for row in table), default=table.header_row)
        self._cleared: list[int] = []
        self._free_rows = (number for number in count(last + 1) if number not in rows)
        self._free_columns: Iterator[int] = (at for at in count(min(table.columns.values())) if at not in columns)

    def clear(self, row: Row) -> None:
        for position in set(self._columns.values()).intersection(self._grid.rows[row.number]):
            self.edits[row.number, position] = Edit(None)
        self._cleared.append(row.number)

    def add(self, cells: Cells) -> None:
        sheet = self.table.sheet
        number = self._cleared.pop(0) if self._cleared else next(self._free_rows)
        for column, value in cells.items():
            if value == "":
                continue
            if column not in self._columns:
                self._columns[column] = next(self._free_columns)
                self.edits[self.table.header_row, self._columns[column]] = Edit(column, "General")
            unit = sheet.field(column, sheet.variant_of(cells)).unit
            self.edits[number, self._columns[column]] = Edit(
                value, "@" if isinstance(value, str) else unit.number_format
            )

    def edited(self) -> Grid:
        rows = {number: dict(cells) for number, cells in self._grid.rows.items()}
        for (number, position), (value, number_format) in self.edits.items():
            if value is None:
                del rows[number][position]
            else:
                cell = (
                    Cell.of_text(value)
                    if isinstance(value, str)
                    else Cell.of_number(value, percent="%" in number_format)
                )
                rows.setdefault(number, {})[position] = cell
        formulas = {place: formula for place, formula in self._grid.formulas.items() if place not in self.edits}
        return replace(
            self._grid, rows={number: rows[number] for number in sorted(rows) if rows[number]}, formulas=formulas
        )
