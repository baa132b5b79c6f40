"""The buttons that make a new workbook from a file that the user picks. The open workbook's inputs never change."""

import os
from itertools import count
from pathlib import Path

from goalspy import spectrum
from goalspy.converting.conversion import Request, convert
from goalspy.converting.reading import Parsed
from goalspy.excel.live_book import LiveBook
from goalspy.excel.new_book import write_workbook
from goalspy.inputs.problems import InputError
from goalspy.inputs.sheets.settings import Settings
from goalspy.models.goals.sheets.model_settings import EARLIEST
from goalspy.workbook.read import open_source

#: What each adds to the name of the file that it makes.
FILE_ACTIONS = {"open": "", "update": " updated", "provinces": " by province"}
_THIS = "This workbook"


def make_workbook(action: str, book: LiveBook, snapshot: Path, chosen: Path) -> str:
    """Saves it beside the chosen file, since the open workbook may have no folder. Returns what to tell the user."""
    book.progress(f"reading {chosen.name}", 0)
    if action == "provinces":
        request = Request(snapshot, provinces=chosen, name=_THIS)
    elif not spectrum.is_spectrum_source(chosen):
        raise InputError(f"{chosen} is not a Spectrum file, nor a zip of them. Choose one whose name ends in .PJNZ.")
    elif action == "update":
        request = Request(chosen, plans_from=snapshot, name=book.name)
    else:
        request = Request(chosen, earliest=_earliest(snapshot))
    converted = convert(request)
    stem = (chosen if action == "open" else Path(book.name)).stem.replace("=", "-").removesuffix(FILE_ACTIONS[action])
    names = (
        f"{stem}{FILE_ACTIONS[action]} {number}".removesuffix(" 1" * (number == 1)) + ".xlsm" for number in count(1)
    )
    # Excel cannot open two workbooks of one name, even from different folders.
    taken = {name.casefold() for name in book.open_names()}
    path = next(
        each for each in map(chosen.with_name, names) if not os.path.lexists(each) and each.name.casefold() not in taken
    )
    book.progress(f"writing {path.name}", 0.8)
    write_workbook(path, converted.model, converted.tables)
    told = [*converted.warnings, *(f"Not copied: {text}" for text in converted.left_behind)] * (action == "provinces")
    return " ".join([f"Made {path}.", *told, *["Open it from there."] * (not book.open_other(path))])


def _earliest(snapshot: Path) -> int:
    """Faults in the open workbook's other cells do not matter to a new one."""
    with open_source(snapshot, _THIS) as source:
        parsed = Parsed.of(source)
    settings = Settings(parsed.tables["Settings"])
    if faults := [
        each for each in parsed.unreadable() if settings.failed(EARLIEST) and each.place == settings.place(EARLIEST)
    ]:
        raise InputError(*faults)
    return settings.whole(EARLIEST)
