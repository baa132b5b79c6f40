"""Turns cells into typed tables, reporting every fault that the declarations alone can show."""

from collections.abc import Iterable, Mapping

from goalspy.inputs.cells import Cell, Grid
from goalspy.inputs.locate import locate
from goalspy.inputs.problems import Place, Problems, column_letters
from goalspy.inputs.schema import SHARE, Field, Sheet, Value
from goalspy.inputs.table import Column, Row, Table, Tables
from goalspy.inputs.text import AmbiguousNumber, closest, from_points, key, parse_number, suggest, tidy


class BadCell(ValueError):
    """What is wrong with one cell, and what to do."""


def parse_tables(sheets: Iterable[Sheet], grids: Mapping[str, Grid], titles: list[str], problems: Problems) -> Tables:
    """Parse each declared sheet from its grid. `titles` are all the sheets that the source has."""
    tables = {sheet.name: parse_table(sheet, grids.get(sheet.name), titles, problems) for sheet in sheets}
    for table in tables.values():
        _unify_spelling(table)
    for table in tables.values():
        _resolve_references(table, tables, problems)
        _report_duplicates(table, problems)
    return tables


def parse_table(sheet: Sheet, grid: Grid | None, titles: list[str], problems: Problems) -> Table:
    if grid is None:
        near = closest(sheet.name, titles, cutoff=0.75)
        advice = f'Is it "{near}"? Rename it.' if near else "Copy it from a template made with `goalspy new`."
        problems.error(Place(sheet.name), f"this sheet is missing. {advice}")
        return Table(sheet, sheet.name, found=False)
    table, body = locate(sheet, grid, problems)
    table.rows = [_parse_row(Row(table, number), cells, problems) for number, cells in body.items()]
    if table.found and sheet.needs_rows and not table.rows:
        problems.error(table.place(), "the table is empty. Add at least one row below these headings.")
        table.found = False
    return table


def _parse_row(row: Row, cells: Mapping[Column, Cell], problems: Problems) -> Row:
    faults: dict[Column, str] = {}
    bare_shares: list[Column] = []
    # The selector comes first, because it decides how the variant cells are read.
    for column in sorted(row.table.columns, key=lambda column: column != row.table.sheet.selector):
        field = row.declared(column)
        if column not in cells:
            if field.required:
                faults[column] = f"{field.label} is blank. Fill it in: {field.help}"
        elif field.kind == "variant":
            row.failed.add(column)  # The selector's own fault is reported instead.
        else:
            try:
                row.values[column], bare = _parse_cell(cells[column], field)
            except BadCell as fault:
                faults[column] = str(fault)
            else:
                if bare and field.unit == SHARE:
                    bare_shares.append(column)

    _read_percentage_points(row, bare_shares, problems)
    for column, value in row.values.items():
        field = row.declared(column)
        if not isinstance(value, str) and (excess := field.out_of_bounds(value)):
            faults[column] = f"{excess}. Correct it."
        elif not isinstance(value, str) and field.unit.whole and value % 1:
            faults[column] = f"{value:g} is not a whole number. Correct it."
    for column in faults:
        row.values.pop(column, None)
        row.failed.add(column)
    for column, text in faults.items():
        problems.error(row.place(column), text)
    return row


def _parse_cell(cell: Cell, field: Field) -> tuple[Value, bool]:
    """A cell's value, and whether it is a bare number that might be in percentage points."""
    text = tidy(cell.value) if isinstance(cell.value, str) else f"{cell.value:.15g}"
    if field.kind == "note":
        return (cell.value.strip() if isinstance(cell.value, str) else text), False
    if cell.fault:
        raise BadCell(cell.fault)
    if field.kind == "name":
        return _choose(text, field), False

    if isinstance(cell.value, str):
        try:
            parsed = parse_number(text, is_count=field.unit.is_count)
        except AmbiguousNumber:
            raise BadCell(f'the text "{text}" could be a decimal or thousands. Type it again as a number.') from None
        if parsed is None and field.kind == "quantity":
            return text, False
        if parsed is None:
            raise BadCell(f'"{text}" is not a number. Type one number, {field.bounds_text()}.')
        number, percent = parsed
    else:
        number, percent = cell.value, cell.percent
    if percent and not field.unit.takes_percent:
        raise BadCell(
            f"{SHARE.show(number)} is a percentage, but the unit here is {field.unit.name}. "
            "Set the cell's format to General and type the number again."
        )
    return number, not (percent or cell.exact)


def _choose(text: str, field: Field) -> str:
    for choice in field.choices:
        if key(choice) == key(text):
            return choice
    if field.choices and not field.refers:
        raise BadCell(f'"{text}" is not a choice for {field.label}. {suggest(text, field.choices)}')
    return text


def _read_percentage_points(row: Row, columns: list[Column], problems: Problems) -> None:
    """One bare share above 1 shows that the row's bare shares are all in percentage points."""
    numbers = {column: float(row.values[column]) for column in columns}
    above = [column for column, number in numbers.items() if number > 1]
    if above:
        row.values.update({column: from_points(number) for column, number in numbers.items()})
        read = [f"{column_letters(row.table.columns[c])}{row.number} as {n:g}%" for c, n in numbers.items() if n]
        problems.warn(
            row.place(above[0]),
            f"{numbers[above[0]]:g} is above 1, so this row's plain numbers were read as percentages: "
            f"{', '.join(read[:6])}{' ...' if len(read) > 6 else ''}. Add % signs to confirm.",
        )
    elif tiny := [column for column in columns if row.declared(column).often_tiny]:
        number = numbers[tiny[0]]
        problems.warn(
            row.place(tiny[0]),
            f"{number:g} was read as {SHARE.show(number)}, not {number:g}%, like the row's other plain numbers. "
            "Add % signs to confirm.",
        )


def _unify_spelling(table: Table) -> None:
    """Give a name that is typed on several rows its first spelling."""
    for field in table.sheet.fields:
        if field.kind == "name":
            first: dict[str, str] = {}
            for row in table:
                if isinstance(name := row.values.get(field.label), str):
                    row.values[field.label] = first.setdefault(key(name), name)


def _resolve_references(table: Table, tables: Tables, problems: Problems) -> None:
    for field in table.sheet.fields:
        if field.refers is None:
            continue
        source, label = tables[field.refers[0]], field.refers[1]
        known = {key(name): name for name in (*source.names(label), *field.choices)}
        for row in table:
            name = row.values.get(field.label)
            if not isinstance(name, str):
                continue
            if key(name) in known:
                row.values[field.label] = known[key(name)]
                continue
            if source.found:
                problems.error(
                    row.place(field.label),
                    f'"{name}" is not listed under {label} on the {source.title} sheet. '
                    + suggest(name, known.values()),
                )
            row.failed.add(field.label)


def _report_duplicates(table: Table, problems: Problems) -> None:
    first: dict[tuple[Value | None, ...], Row] = {}
    for row in list(table):
        if not row.failed.intersection(table.sheet.key):
            earlier = first.setdefault(tuple(row.values.get(label) for label in table.sheet.key), row)
            if earlier is not row:
                problems.error(
                    row.place(table.sheet.key[0]), f"this repeats row {earlier.number}. Remove or rename one."
                )
                table.rows.remove(row)
