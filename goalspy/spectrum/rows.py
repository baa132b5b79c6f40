"""A Goals workbook as lists of rows, handed over as cells so that they get the checks of any other source."""

from collections.abc import Collection, Mapping, Sequence
from functools import partialmethod

from goalspy.inputs.grid import Cell, Grid, Source
from goalspy.inputs.schema import Sheet, Value
from goalspy.inputs.sheets.import_notes import ASSUMED, IMPORTED, LEFT, WARNING
from goalspy.inputs.table import Column
from goalspy.models.goals.sheets import SHEETS

Cells = dict[Column, Value]
DECLARED = {sheet.name: sheet for sheet in SHEETS}
#: Where a new workbook has a table's first row.
FIRST_ROW = 5


def years_of(row: Mapping[Column, Value]) -> dict[int, float]:
    return dict(sorted((year, float(figure)) for year, figure in row.items() if isinstance(year, int)))


def with_years(row: Mapping[Column, Value], years: Mapping[int, float]) -> Cells:
    """The row with these figures in place of its own."""
    cells: Cells = {column: value for column, value in row.items() if isinstance(column, str)}
    cells.update(years.items())
    return cells


class Rows(Source):
    def __init__(self) -> None:
        self.titles = list(DECLARED)
        self.sheets: dict[str, list[Cells]] = {title: [] for title in self.titles}
        #: Years that get a column even if no row fills it.
        self.spare_years: dict[str, Collection[int]] = {}
        #: A hash of the Spectrum files that it was made from.
        self.origin = ""

    def add(self, title: str, cells: Mapping[str, Value | None], years: Mapping[int, float] | None = None) -> None:
        row: Cells = {label: value for label, value in cells.items() if value is not None and value != ""}
        row.update((years or {}).items())
        self.sheets[title].append(row)

    def rows(self, title: str) -> Sequence[Mapping[Column, Value]]:
        return self.sheets[title]

    def _note(self, status: str, item: str, detail: str) -> None:
        self.add("Import", {"Item": item, "Status": status, "Detail": detail[:1].upper() + detail[1:]})

    #: Each adds a row to the Import sheet, from an item and its detail.
    warn, imported = partialmethod(_note, WARNING), partialmethod(_note, IMPORTED)
    assumed, left_behind = partialmethod(_note, ASSUMED), partialmethod(_note, LEFT)

    def sort(self, title: str, label: str, order: Sequence[str]) -> None:
        self.sheets[title].sort(key=lambda row: order.index(str(row[label])))

    def grid(self, title: str, sheet: Sheet | None = None) -> Grid:
        """With the headings in the row where a new workbook has them, so that messages name its cells."""
        rows = self.sheets[title]
        years = {column for row in rows for column in row if isinstance(column, int)}
        years.update(self.spare_years.get(title, ()))
        columns: list[Column] = [*(field.label for field in DECLARED[title].fields), *sorted(years)]
        headings: Cells = {column: str(column) for column in columns}
        grid = Grid(title, decimal=".")
        for number, row in enumerate([headings, *rows], start=FIRST_ROW - 1):
            for position, column in enumerate(columns, start=1):
                if (value := row.get(column)) is not None:
                    cell = Cell.of_text(value) if isinstance(value, str) else Cell.of_number(float(value), exact=True)
                    grid.put(number, position, cell)
        return grid
