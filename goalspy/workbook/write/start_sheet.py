"""The Start sheet: buttons, status, a short guide, an index of the input sheets and the colour legend."""

from collections.abc import Sequence
from typing import Any

from goalspy.inputs.language import CODES, ENGLISH, later, speaking, tr
from goalspy.inputs.schema import Guide
from goalspy.inputs.sheets.settings import LANGUAGE, Settings
from goalspy.inputs.table import Tables
from goalspy.workbook.write import record_sheet
from goalspy.workbook.write import styles as look
from goalspy.workbook.write.buttons import Button, place_buttons
from goalspy.workbook.write.xlsx import Book, Sheet

NAME = "Start"
#: A button writes what it did into the cell to the right of this label.
STATUS = "Status"

_STEP, _STUCK, _YOURS, _HEADING = _LABELS = (
    later("Step {number}"),
    later("Not working?"),
    later("Yours to edit"),
    later("Heading"),
)
_FROM_A_TERMINAL = (
    later("Save, then run:  goalspy run NAME.xlsx   (goalspy check NAME.xlsx only lists problems)."),
    later(
        "Open the results workbook that it names. This file is never changed. For buttons:  goalspy convert NAME.xlsx "
        "NAME.xlsm"
    ),
)
_FROM_A_BUTTON = (
    later("Press Run. There is no need to save first. Results appear on blue tabs, and problems on a red one."),
    later("Change a plan and press Quick run. Each run replaces the blue sheets: to keep one, make a copy of it."),
)
_NOT_WORKING = later(
    "Choose Enable Content when Excel asks. If the file came by mail or download, first tick Unblock in its "
    "Properties in Windows. Otherwise  goalspy doctor  in a terminal says why."
)
#: Excel allows a text in a formula 255 characters.
_PIECE = 200


class _Wording:
    """If Settings has a Language, each text is a formula that follows it at once, without a run."""

    def __init__(self, sheet: Sheet, tables: Tables) -> None:
        settings = Settings(tables["Settings"])
        self._sheet, self._language = sheet, settings.text(LANGUAGE) if LANGUAGE.label in settings.rows else ""

    def write(self, row: int, column: int, text: str, style: Any, **slots: object) -> str:
        """Returns the longest text that the cell can show."""
        texts = {}
        for language in CODES if self._language else [ENGLISH]:
            with speaking(language):
                texts[language] = tr(text, **slots)
        if len(texts) == 1:
            self._sheet.write_string(row, column, texts[ENGLISH], style)
        else:
            names, choices = (",".join(map(_quoted, each)) for each in (texts, texts.values()))
            chosen = f'MATCH(VLOOKUP("{LANGUAGE.label}",INDIRECT("Settings!A:B"),2,FALSE),{{{names}}},0)'
            shown = texts.get(self._language, texts[ENGLISH])
            self._sheet.write_formula(row, column, f"=CHOOSE(IFERROR({chosen},1),{choices})", style, shown)
        return max(texts.values(), key=len)


def _quoted(text: str) -> str:
    pieces = (text[start : start + _PIECE].replace('"', '""') for start in range(0, len(text), _PIECE))
    return "&".join(f'"{piece}"' for piece in pieces)


def write_start(book: Book, tables: Tables, guide: Guide, buttons: Sequence[Button], has_results: bool) -> None:
    sheet = book.begin_sheet(NAME, "goalspy", "How to use this workbook", look.INPUT_TAB)
    widths = (22, 140)
    sheet.set_widths(widths)
    sheet.fit_to_pages(1, 1)
    label, row, wording = book.style(bold=True), 3, _Wording(sheet, tables)

    def line(left: str, right: str, style: Any = label, **slots: object) -> None:
        """What stands on the left is translated only if it is one of `_LABELS`. The rest are names to look for."""
        nonlocal row
        if left in _LABELS:
            wording.write(row, 0, left, style, **slots)
        else:
            sheet.write_string(row, 0, left, style)
        longest = wording.write(row, 1, right, book.style(text_wrap=True))
        sheet.fit_row(row, (left, longest), widths, padding=1)
        row += 1

    def heading(text: str) -> None:
        nonlocal row
        sheet.set_row(row, 28)
        wording.write(row, 0, text, book.style(look.TEXT["heading"]))
        row += 1

    sheet.set_row(2, 40 if buttons else 6)
    place_buttons(sheet, buttons, 2, left=0, height=36)
    if buttons:
        line(STATUS, later("Not run yet."))
    else:
        line(
            STATUS, later("The blue sheets hold the results of these inputs.") if has_results else later("Inputs only.")
        )
    if buttons or has_results:
        record_sheet.write_notice(book, sheet, row, range(1, 2))
    row += 1
    for step, text in enumerate((*guide.steps, *(_FROM_A_BUTTON if buttons else _FROM_A_TERMINAL)), start=1):
        line(_STEP, text, number=step)

    if buttons:
        heading(later("Buttons"))
        for button in buttons:
            line(button.caption, button.help)
        line(_STUCK, _NOT_WORKING)
    for title, names in guide.arrange([name for name, table in tables.items() if not table.sheet.hidden]).items():
        heading(title)
        for name in names:
            line(name, tables[name].sheet.help)
            sheet.write_url(row - 1, 0, f"internal:'{name}'!A1", book.style(look.LINK), name)
    heading(later("Colours"))
    editable = later("Select a cell for a hint. Add a row by filling in the next empty one.")
    line(_YOURS, editable, book.style(look.INPUT))
    line(_HEADING, later("Tables are found by their headings and sheet names, so keep those."), book.style(look.HEADER))
