"""Puts a workbook together: result sheets, if any, then the Start sheet and the inputs."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xlsxwriter

from goalspy.inputs.table import Tables
from goalspy.workbook import styles as look
from goalspy.workbook.input_sheets import write_inputs
from goalspy.workbook.result_sheets import write_pages
from goalspy.workbook.styles import Styles

if TYPE_CHECKING:
    from goalspy.report.layout import Page


def write_book(path: Path, tables: Tables, guide: Sequence[str], pages: Sequence["Page"] = ()) -> None:
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_size(2400, 1500)
    book.set_tab_ratio(85)
    styles = Styles(book)
    if pages:
        write_pages(book, styles, pages)
    _write_start(book, styles, tables, guide, has_results=bool(pages))
    write_inputs(book, styles, tables)
    book.close()
    path.write_bytes(content.getvalue())


def _write_start(book: Any, styles: Styles, tables: Tables, guide: Sequence[str], has_results: bool) -> None:
    sheet = look.begin_sheet(book, styles, "Start", "goalspy", "How to use this workbook", look.INPUT_TAB)
    sheet.set_column(0, 0, 16)
    sheet.set_column(1, 1, 140)
    heading, wrapped = styles(look.TEXT["heading"]), styles(text_wrap=True)
    for step, text in enumerate(guide, start=1):
        sheet.write_string(2 + step, 0, f"Step {step}", styles(bold=True))
        sheet.write_string(2 + step, 1, text, wrapped)

    row = len(guide) + 4
    sheet.write_string(row, 0, "Colours", heading)
    sheet.write_string(row + 1, 0, "Yours to edit", styles(look.INPUT))
    sheet.write_string(row + 1, 1, "Select a cell for a hint. Add a row by filling in the next empty one.", wrapped)
    sheet.write_string(row + 2, 0, "Heading", styles(look.HEADER))
    sheet.write_string(row + 2, 1, "Tables are found by their headings and sheet names, so keep those.", wrapped)

    sheet.write_string(row + 4, 0, "Sheets", heading)
    row += 4
    for name, table in tables.items():
        row += 1
        sheet.write_url(row, 0, f"internal:'{name}'!A1", styles(font_color="#0563C1", underline=1), name)
        sheet.write_string(row, 1, table.sheet.help, wrapped)

    sheet.write_string(row + 2, 0, "Status", heading)
    status = (
        "The blue sheets hold the results of these inputs. They do not follow edits: run this file again."
        if has_results
        else "This file holds inputs only."
    )
    sheet.write_string(row + 2, 1, status, styles(text_wrap=True, valign="bottom"))
