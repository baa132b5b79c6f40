"""The rows of the Update sheet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

from goalspy.inputs.schema import Value
from goalspy.inputs.table import Column, Row
from goalspy.inputs.text import counted, key, spans
from goalspy.models.goals.sheets.updates import STATUSES
from goalspy.spectrum.rows import Cells

#: More rows than this, of one sheet and with one fate, are listed together by their numbers.
_MOST_ALONE = 60
_MOST_YEARS = 8
_BLANK = "a blank"
_NOTES = ("Source", "Meaning")


class Listing:
    def __init__(self) -> None:
        self._notes: dict[tuple[str, str], list[tuple[str, str, Sequence[Row]]]] = {}

    def add(self, status: str, item: str, detail: str) -> None:
        self._notes.setdefault((status, item), []).append((item, detail, ()))

    def of_rows(self, status: str, rows: Sequence[Row], detail: str) -> None:
        """Of rows that the old workbook has."""
        detail = "As you had it." if detail == _BLANK else detail
        first, numbers = rows[0], spans(sorted(row.number for row in rows))
        item = f"{first.table.title}, row{'s' * (len(rows) > 1)} {numbers}: {subject(rows)}"
        self._notes.setdefault((status, first.table.title), []).append((item, detail, rows))

    def count(self, status: str) -> int:
        return sum(len(notes) for (own, _), notes in self._notes.items() if own == status)

    def rows(self) -> Iterator[Cells]:
        taken: set[tuple[str, str]] = set()
        for (status, title), notes in sorted(self._notes.items(), key=lambda item: STATUSES.index(item[0][0])):
            listed = [note[:2] for note in notes]
            if len(notes) > _MOST_ALONE and (numbers := sorted({row.number for *_, rows in notes for row in rows})):
                listed = [
                    (f"{title}: {counted(len(numbers), 'row')}", f"Rows {spans(numbers)}. The first: {notes[0][1]}")
                ]
            for item, detail in listed:
                names = (f"{item} ({number})".removesuffix(" (1)") for number in count(1))
                name = next(name for name in names if (key(name), status) not in taken)
                taken.add((key(name), status))
                yield {"Item": name, "Status": status, "Detail": detail}


def subject(rows: Sequence[Row]) -> str:
    """The names that the rows share."""
    labels = rows[0].table.sheet.key
    shared = (rows[0].values.get(each) for each in labels if len({row.values.get(each) for row in rows}) == 1)
    return "; ".join(part if isinstance(part, str) else f"{part:g}" for part in shared if part is not None)


def shown(row: Row, cells: Mapping[Column, Value] | None = None) -> str:
    """Some cells of a row, by default all but its names and notes. Of many years, the last are shown."""
    sheet = row.table.sheet
    if cells is None:
        cells = {c: v for c, v in row.values.items() if c not in sheet.key and c not in _NOTES}
    years = sorted(column for column in cells if isinstance(column, int))
    texts = {c: v if isinstance(v, str) else row.declared(c).unit.show(float(f"{v:.6g}")) for c, v in cells.items()}
    parts = [f"{column} {texts[column]}".removeprefix("Value ") for column in cells if isinstance(column, str)]
    parts += ["figures for earlier years"] * (len(years) > _MOST_YEARS) + [
        f"{texts[y]} in {y}" for y in years[-_MOST_YEARS:]
    ]
    return ", ".join(parts) or _BLANK


def all_shown(rows: Iterable[Row]) -> str:
    """Each with the names in which it differs from the others."""
    rows = list(rows)
    labels = [each for each in rows[0].table.sheet.key if len({row.values.get(each) for row in rows}) > 1]
    names = (", ".join(str(row.values[each]) for each in labels if each in row.values) for row in rows)
    return "; ".join(f"{name}: {shown(row)}".removeprefix(": ") for name, row in zip(names, rows, strict=True))
