"""Places macro buttons on sheets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

_GAP, _WIDTHS = 10, {True: 112, False: 150}


@dataclass(frozen=True)
class Button:
    caption: str
    macro: str
    help: str
    #: Whether the input sheets have it, as well as Start.
    everywhere: bool = True


@dataclass(frozen=True)
class Macros:
    buttons: Sequence[Button]
    #: The rows of xlwings' settings sheet.
    settings: Mapping[str, str]
    #: Makes the VBA project for a workbook with this many sheets.
    project: Callable[[int], bytes]


def place_buttons(sheet: Any, buttons: Sequence[Button], row: int, left: int, height: int) -> None:
    """A row of buttons that starts `left` pixels into the second column."""
    for button in buttons:
        options = {"macro": button.macro, "caption": button.caption, "description": button.help}
        size = {"width": _WIDTHS[button.everywhere], "height": height, "x_offset": left, "y_offset": 4}
        sheet.insert_button(row, 1, options | size)
        left += size["width"] + _GAP
