"""The hidden sheet behind the drop-downs that no one range of an input sheet can fill.

A list takes three columns. The first has its fixed choices, and then repeats the cells in which the user lists names.
The second counts the distinct names so far, and the third has those names without gaps. The formulas are all of the
plain kind that every spreadsheet program has, and are worked out when the file is opened.
"""

from collections.abc import Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from goalspy.workbook.write.xlsx import Book, Sheet

NAME = "Lists"


class Names(NamedTuple):
    """A column in which the user lists names."""

    #: Its range starts at its heading, so that it grows with a row that is inserted above the first name.
    cells: str
    rows: int


class Lists:
    def __init__(self) -> None:
        #: Each list's first column.
        self._columns: dict[tuple[tuple[str, ...], tuple[Names, ...]], int] = {}

    def source(self, choices: Sequence[str], listed: Sequence[Names] = ()) -> str:
        """What a drop-down takes its entries from. It is as long as the list is at the time."""
        left = self._columns.setdefault((tuple(choices), tuple(listed)), 3 * len(self._columns))
        if not listed:
            return f"={NAME}!{xl_range_abs(1, left, len(choices), left)}"
        counts, names = xl_col_to_name(left + 1), xl_col_to_name(left + 2)
        last = 1 + len(choices) + sum(each.rows for each in listed)
        return f"=OFFSET({NAME}!${names}$2,0,0,MAX(1,{NAME}!${counts}${last}),1)"

    def write(self, book: Book) -> None:
        sheet: Sheet = book.add_worksheet(NAME)
        sheet.hide()
        sheet.write_string(0, 0, "The entries of the drop-downs. Do not edit them.")
        for (choices, listed), left in self._columns.items():
            for row, choice in enumerate(choices, start=1):
                sheet.write_string(row, left, choice)
            if listed:
                _gather(sheet, left, len(choices), listed)


def _gather(sheet: Sheet, left: int, choices: int, listed: Sequence[Names]) -> None:
    # A sheet or rows that the user has deleted give blanks.
    repeats = [f'IFERROR(INDEX({each.cells},{row + 2})&"","")' for each in listed for row in range(each.rows)]
    for row, formula in enumerate(repeats, start=1 + choices):
        sheet.write_plain_formula(row, left, formula)
    found, counts, last = xl_col_to_name(left), xl_col_to_name(left + 1), 1 + choices + len(repeats)
    for row in range(1, last):
        name = f"{found}{row + 1}"
        is_new = f'IF({name}="",0,IF(SUMPRODUCT(--({found}$1:{found}{row}={name}))=0,1,0))'
        sheet.write_plain_formula(row, left + 1, f"{counts}{row}+{is_new}")
        position = f"MATCH({row},{counts}$1:{counts}${last},0)"
        sheet.write_plain_formula(row, left + 2, f'IFERROR(INDEX({found}$1:{found}${last},{position}),"")')
