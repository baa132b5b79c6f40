"""Messages about inputs: where, what was found, and what to do."""

from collections.abc import Iterable
from dataclasses import dataclass, field


class InputError(ValueError):
    """Inputs that cannot be used. `problems` holds one message for each fault found."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


def column_letters(column: int) -> str:
    """The spreadsheet name of a column counted from 1."""
    letters = ""
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


@dataclass(frozen=True)
class Place:
    """A sheet, or one of its cells, with the name of the row that the cell belongs to."""

    sheet: str
    row: int = 0
    column: int = 0
    subject: str = ""

    def __str__(self) -> str:
        cell = f"!{column_letters(self.column)}{self.row}" if self.row and self.column else ""
        return f"{self.sheet}{cell} ({self.subject})" if self.subject else f"{self.sheet}{cell}"


@dataclass
class Problems:
    """Collects faults so that the user sees them all at once. A repeated message is kept once."""

    errors: dict[str, Place] = field(default_factory=dict)
    warnings: dict[str, Place] = field(default_factory=dict)

    def error(self, place: Place, text: str) -> None:
        self.errors[f"{place}: {text}"] = place

    def warn(self, place: Place, text: str) -> None:
        self.warnings[f"{place}: {text}"] = place

    def raise_errors(self, sheets: Iterable[str] = ()) -> None:
        """Raise all errors, if any, in reading order: by the given sheets, then by row and column."""
        rank = {sheet: i for i, sheet in enumerate(sheets)}

        def position(message: str) -> tuple[int, int, int]:
            place = self.errors[message]
            return rank.get(place.sheet, -1), place.row, place.column

        if self.errors:
            raise InputError(*sorted(self.errors, key=position))
