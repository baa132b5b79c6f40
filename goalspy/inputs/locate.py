"""Finds a table on its sheet by its labels, never by position."""

from goalspy.inputs.cells import Cell, Grid
from goalspy.inputs.problems import Place, Problems
from goalspy.inputs.schema import Sheet, year_field
from goalspy.inputs.table import Column, Table
from goalspy.inputs.text import closest, is_placeholder, key, parse_number, tidy

_YEAR = year_field("Year", "")


def locate(sheet: Sheet, grid: Grid, problems: Problems) -> tuple[Table, dict[int, dict[Column, Cell]]]:
    """The table without its rows, and the cells of each row by column."""
    table = Table(sheet, grid.title)
    labels = {key(field.label): field.label for field in sheet.fields}

    def matches(row: int) -> int:
        return len({key(str(cell.value)) for cell in grid.rows[row].values()} & labels.keys())

    table.header_row = max(sorted(grid.rows), key=matches, default=0)
    if not table.header_row or matches(table.header_row) < 2:
        problems.error(Place(grid.title), f"no table found. Add a row of headings: {', '.join(labels.values())}.")
        table.found = False
        return table, {}

    unknown = _read_headings(table, grid.rows[table.header_row], labels, problems)
    _report_missing(table, unknown, problems)
    return (table, _body(table, grid, unknown, problems)) if table.found else (table, {})


def _read_headings(table: Table, cells: dict[int, Cell], labels: dict[str, str], problems: Problems) -> dict[int, str]:
    """Fill in the table's columns, and return the headings that name none."""
    unknown = {}
    for position, cell in sorted(cells.items()):
        column = labels.get(key(str(cell.value))) or (_as_year(cell) if table.sheet.years else None)
        if column is None:
            unknown[position] = tidy(cell.value) if isinstance(cell.value, str) else f"{cell.value:g}"
        elif column in table.columns:
            problems.error(
                Place(table.title, table.header_row, position),
                f'a second column is headed "{column}". Remove or rename one.',
            )
            unknown[position] = ""
        else:
            table.columns[column] = position
    return unknown


def _as_year(cell: Cell) -> int | None:
    number = _as_number(cell)
    return int(number) if number is not None and number % 1 == 0 and not _YEAR.out_of_bounds(number) else None


def _as_number(cell: Cell) -> float | None:
    if not isinstance(cell.value, str):
        return cell.value
    try:
        parsed = parse_number(cell.value)
    except ValueError:
        return 0.0  # A number, if an ambiguous one.
    return parsed[0] if parsed else None


def _report_missing(table: Table, unknown: dict[int, str], problems: Problems) -> None:
    for field in table.sheet.fields:
        if field.label in table.columns or field.kind == "note":
            continue
        table.found = False
        near = closest(field.label, unknown.values())
        position = next((position for position, heading in unknown.items() if heading == near), 0)
        advice = f'Is it the one headed "{near}"? Rename it.' if near else f"Add it to row {table.header_row}."
        problems.error(Place(table.title, table.header_row, position), f'no column is headed "{field.label}". {advice}')


def _body(table: Table, grid: Grid, unknown: dict[int, str], problems: Problems) -> dict[int, dict[Column, Cell]]:
    by_position = {position: column for column, position in table.columns.items()}
    body: dict[int, dict[Column, Cell]] = {}
    stray: dict[int, list[tuple[int, Cell]]] = {}
    for number in sorted(row for row in grid.rows if row > table.header_row):
        filled = {at: cell for at, cell in grid.rows[number].items() if not is_placeholder(str(cell.value))}
        cells = {by_position[at]: cell for at, cell in filled.items() if at in by_position}
        for position in filled.keys() - by_position.keys():
            stray.setdefault(position, []).append((number, filled[position]))
        if cells:
            body[number] = cells

    # Lone pieces of text at the foot of the sheet, set apart by a blank row, are the user's notes.
    last = max((number for number, cells in body.items() if not _is_remark(cells)), default=table.header_row)
    while last + 1 in body:
        last += 1
    for number in [number for number in body if number > last]:
        column, cell = next(iter(body.pop(number).items()))
        problems.warn(
            Place(table.title, number, table.columns[column]),
            f'"{tidy(str(cell.value))[:60]}" stands alone below the table, so it was taken as a note.',
        )

    for position, found in sorted(stray.items()):
        _report_stray(table, position, unknown.get(position), [(n, c) for n, c in found if n in body], problems)
    return body


def _is_remark(cells: dict[Column, Cell]) -> bool:
    return len({cell.value for cell in cells.values()}) == 1 and _as_number(next(iter(cells.values()))) is None


def _report_stray(
    table: Table, position: int, heading: str | None, cells: list[tuple[int, Cell]], problems: Problems
) -> None:
    """Say that a column beside the table's own was not read. Figures that may belong to a year are an error."""
    if not cells or heading == "":
        return
    figures = [number for number, cell in cells if _as_number(cell) is not None]
    meant_as_year = heading is None or any(character.isdigit() for character in heading)
    if figures and table.sheet.years and meant_as_year:
        what = f'the heading "{heading}" is not a year' if heading else "this column has figures but no heading"
        place = Place(table.title, table.header_row, position)
        problems.error(place, f"{what}. Head it with one year, such as 2010, or move it to another sheet.")
    else:
        what = f'the column "{heading}"' if heading else "this column has no heading and"
        place = Place(table.title, table.header_row if heading else cells[0][0], position)
        problems.warn(place, f"{what} is not part of the table, so it was not read.")
