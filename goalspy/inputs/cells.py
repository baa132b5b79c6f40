"""A sheet's cells, as every source (workbook, CSV text, pandas frame) hands them over."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cell:
    value: float | str
    #: The number is known to mean what it says (a cell formatted as a percentage, or a value set by a script),
    #: so it is never taken for percentage points.
    exact: bool = False
    #: The cell is formatted as a percentage.
    percent: bool = False
    #: Why the cell cannot be used as an input, such as an error value or a date.
    fault: str = ""


@dataclass
class Grid:
    title: str
    #: The cells that hold something, by row and then column, both counted from 1.
    rows: dict[int, dict[int, Cell]]
