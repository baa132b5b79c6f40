"""The Start sheet: buttons, status, a short guide, an index of the input sheets and the colour legend."""

from collections.abc import Sequence
from typing import Any

from goalspy.inputs.schema import Guide
from goalspy.inputs.table import Tables
from goalspy.workbook.write import record_sheet
from goalspy.workbook.write import styles as look
from goalspy.workbook.write.buttons import Button, place_buttons
from goalspy.workbook.write.xlsx import Book

NAME = "Start"
#: A button writes what it did into the cell to the right of this label.
STATUS = "Status"

_FROM_A_TERMINAL = (
    "Save, then run:  goalspy run NAME.xlsx   (goalspy check NAME.xlsx only lists problems).",
    "Open the results workbook that it names. This file is never changed. For buttons:  goalspy convert NAME.xlsx "
    "NAME.xlsm",
)
_FROM_A_BUTTON = (
    "Press Run. There is no need to save first. Results appear on blue tabs, and problems on a red one.",
    "Change a plan and press Quick run. Each run replaces the blue sheets: to keep one, make a copy of it.",
)
_NOT_WORKING = (
    "Choose Enable Content when Excel asks. If the file came by mail or download, first tick Unblock in its "
    "Properties in Windows. Otherwise  goalspy doctor  in a terminal says why."
)


def write_start(book: Book, tables: Tables, guide: Guide, buttons: Sequence[Button], has_results: bool) -> None:
    sheet = book.begin_sheet(NAME, "goalspy", "How to use this workbook", look.INPUT_TAB)
    widths = (22, 140)
    sheet.set_widths(widths)
    sheet.fit_to_pages(1, 1)
    label, row = book.style(bold=True), 3

    def line(left: str, right: str, style: Any = label) -> None:
        nonlocal row
        sheet.write_string(row, 0, left, style)
        sheet.write_string(row, 1, right, book.style(text_wrap=True))
        sheet.fit_row(row, (left, right), widths, padding=1)
        row += 1

    def heading(text: str) -> None:
        nonlocal row
        sheet.set_row(row, 28)
        sheet.write_string(row, 0, text, book.style(look.TEXT["heading"]))
        row += 1

    sheet.set_row(2, 40 if buttons else 6)
    place_buttons(sheet, buttons, 2, left=0, height=36)
    if buttons:
        line(STATUS, "Not run yet.")
    else:
        line(STATUS, "The blue sheets hold the results of these inputs." if has_results else "Inputs only.")
    if buttons or has_results:
        record_sheet.write_notice(book, sheet, row, range(1, 2))
    row += 1
    for step, text in enumerate((*guide.steps, *(_FROM_A_BUTTON if buttons else _FROM_A_TERMINAL)), start=1):
        line(f"Step {step}", text)

    if buttons:
        heading("Buttons")
        for button in buttons:
            line(button.caption, button.help)
        line("Not working?", _NOT_WORKING)
    for title, names in guide.arrange([name for name, table in tables.items() if not table.sheet.hidden]).items():
        heading(title)
        for name in names:
            line(name, tables[name].sheet.help)
            sheet.write_url(row - 1, 0, f"internal:'{name}'!A1", book.style(look.LINK), name)
    heading("Colours")
    editable = "Select a cell for a hint. Add a row by filling in the next empty one."
    line("Yours to edit", editable, book.style(look.INPUT))
    line("Heading", "Tables are found by their headings and sheet names, so keep those.", book.style(look.HEADER))
