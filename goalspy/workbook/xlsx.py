"""Reads the cells of an .xlsx file, without ever writing to it."""

import datetime
import math
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import BadZipFile

import openpyxl
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from goalspy.inputs.cells import Cell, Grid
from goalspy.inputs.problems import InputError

_RISK_FORMULA = re.compile(r"(?<![a-z0-9])Risk[a-z0-9]+\s*\(", re.IGNORECASE)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
#: A merged block is spread over at most this many rows and columns, however far it reaches.
_MERGE_REACH = (2000, 200)
# What openpyxl lets through from a file that is not a sound workbook. XML errors are SyntaxErrors.
_DAMAGE = (BadZipFile, EOFError, LookupError, OSError, SyntaxError, TypeError, ValueError, zlib.error)


class _Parser(WorkSheetParser):
    """Keeps a formula beside its stored value, which openpyxl's public readers give only in separate passes."""

    def parse_cell(self, element: Element) -> Any:
        cell: Any = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        cell["formula"] = None if formula is None else formula.text or ""
        cell["empty_text"] = element.get("t") == "str" and element.find(VALUE_TAG) is not None
        return cell


class XlsxSource:
    """An open workbook. Sheets are parsed only when asked for, so results and the user's own sheets cost nothing."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.titles: list[str] = [sheet.title for sheet in book.worksheets]

    def grid(self, title: str) -> Grid:
        try:
            return self._read(title)
        except _DAMAGE as error:
            raise InputError(f"{title}: this sheet is damaged. Open the file in Excel and save it again.") from error

    def _read(self, title: str) -> Grid:
        book, sheet = self._book, self._book[title]
        rows: dict[int, dict[int, Cell]] = {}
        with sheet._get_source() as source:
            parser = _Parser(source, sheet._shared_strings, True, book.epoch, book._date_formats)
            for _, cells in parser.parse():
                for raw in cells:
                    if cell := self._cell(raw, sheet):
                        rows.setdefault(raw["row"], {})[raw["column"]] = cell
        for block in parser.merged_cells.mergeCell if parser.merged_cells else ():
            _spread(rows, *block.bounds)
        return Grid(title, rows)

    def _cell(self, raw: dict[str, Any], sheet: Any) -> Cell | None:
        value, formula = raw["value"], raw["formula"]
        if formula and _RISK_FORMULA.search(formula):
            return Cell(f"={formula}", fault="@RISK formulas are not read. Give a min and max on the Parameters sheet.")
        if value is None:
            if formula is None or raw["empty_text"]:
                return None
            return Cell(f"={formula}", fault="this formula has no stored value. Open the file in Excel and save it.")
        if raw["data_type"] == "e":
            return Cell(str(value), fault=f"the cell shows the error {value}. Correct its formula or type a value.")
        if isinstance(value, bool):
            return Cell("yes" if value else "no")
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            return Cell(str(value), fault="the cell holds a date. Set its format to General and type it again.")
        if isinstance(value, str) or not math.isfinite(value):
            return Cell(str(value))
        number_format = openpyxl.cell.read_only.ReadOnlyCell(sheet, 1, 1, value, "n", raw["style_id"]).number_format
        percent = "%" in _LITERALS.sub("", number_format or "")
        return Cell(float(value), exact=percent, percent=percent)


def _spread(rows: dict[int, dict[int, Cell]], left: int, top: int, right: int, bottom: int) -> None:
    """Give every cell of a merged block the value that the block shows."""
    shown = rows.get(top, {}).get(left)
    for row in range(top, min(bottom, top + _MERGE_REACH[0]) + 1):
        for column in range(left, min(right, left + _MERGE_REACH[1]) + 1):
            if shown:
                rows.setdefault(row, {})[column] = shown
            else:
                rows.get(row, {}).pop(column, None)


@contextmanager
def open_xlsx(path: Path) -> Iterator[XlsxSource]:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the path of an .xlsx workbook.")
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the name and the folder.") from error
    with file, warnings.catch_warnings():
        # openpyxl warns of features that it would lose on saving. Nothing is saved here.
        warnings.filterwarnings("ignore", module="openpyxl")
        if file.read(4) == _OLE_SIGNATURE:
            raise InputError(f"{path} has a password or is in the old .xls format. Save a plain .xlsx copy of it.")
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        except _DAMAGE as error:
            raise InputError(f"{path} is not an .xlsx workbook, or is damaged. Save it again from Excel.") from error
        yield XlsxSource(book)
