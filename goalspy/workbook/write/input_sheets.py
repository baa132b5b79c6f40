"""Writes input tables with the formats, drop-downs, bounds and hints that their declarations give."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from xlsxwriter.utility import xl_range_abs

from goalspy.inputs.grid import Cell, Grid
from goalspy.inputs.schema import FOLDED, SHARE, Field, Guide, Value
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.table import Column, Table, Tables
from goalspy.workbook.write import styles as look
from goalspy.workbook.write.buttons import Button, place_buttons
from goalspy.workbook.write.lists_sheet import Lists, Names
from goalspy.workbook.write.record_sheet import Watched
from goalspy.workbook.write.xlsx import Book

_HEADER_ROW, _FIRST_ROW = 3, 4
_SPARE_YEARS = 3
_MANY_YEARS = 22
#: How far below a table its drop-downs and hints reach.
_REACH = 200
#: How many rows beyond a table's spare ones a list that is gathered from several places follows.
_MORE_NAMES = 40


def write_inputs(book: Book, tables: Tables, guide: Guide, buttons: Sequence[Button]) -> list[Watched]:
    """Returns what each sheet in sight was given."""
    settings, lists, written = Settings(tables["Settings"]), Lists(), []
    tables = {name: _with_headings(table, settings) for name, table in tables.items()}
    for section, names in enumerate(guide.arrange(tables).values()):
        for table in (tables[name] for name in names):
            writer = _TableWriter(book, table, look.BACKGROUND_TAB if section else look.INPUT_TAB)
            written += [writer.write_cells(_folded_years(table, settings))] * (not table.sheet.hidden)
            writer.add_rules(tables, lists)
            # Clear of the title, and of the frozen first column's edge.
            left = max(8, 240 - look.pixels([table.sheet.fields[0].width]))
            place_buttons(writer.sheet, [each for each in buttons if each.everywhere], 0, left, height=26)
            if table.sheet.hidden:
                writer.sheet.hide()
    lists.write(book)
    return written


def _with_headings(table: Table, settings: Settings) -> Table:
    """With empty columns for the years that its declaration asks for, as far as Settings gives them."""
    years: list[Column] = []
    if table.sheet.headed:
        first, last = map(settings.whole, table.sheet.headed)
        years += range(first, last + 1) if first else ()
    if table.sheet.opens_at and (first := settings.whole(table.sheet.opens_at)):
        years += [first - 1] * any(year < first for year in table.years)
    return replace(table, columns=dict.fromkeys(years, 0) | table.columns)


def _folded_years(table: Table, settings: Settings) -> set[int]:
    """A row's last figure before the plans holds, or leads, into them. Without it in sight, the row would mislead."""
    first = settings.whole(table.sheet.opens_at) if table.sheet.opens_at else 0
    past = [year for year in table.years if year < first]
    latest = {max((year for year in past if year in row.values), default=0) for row in table}
    return set(past) - latest - {first - 1}


def _columns(table: Table) -> list[Column | None]:
    """With spare columns for more years, as None, before the notes."""
    columns = table.in_order()
    notes = len(columns) - sum(field.kind == "note" for field in table.sheet.fields)
    return [*columns[:notes], *[None] * (_SPARE_YEARS if table.sheet.years else 0), *columns[notes:]]


class _TableWriter:
    def __init__(self, book: Book, table: Table, tab: str) -> None:
        self._book, self._table, self._columns = book, table, _columns(table)
        self._declared = declared = table.sheet
        self.sheet = book.begin_sheet(declared.name, declared.name, declared.help, tab)
        # Settings is a closed list, whose names and meanings are not the user's to edit.
        self._closed = declared.selector == declared.fields[0].label
        self._rows: list[Mapping[Column, Value]] = [row.values for row in table]
        if self._closed:
            meaning = declared.fields[-1].label
            self._rows = [{meaning: declared.variants[str(row[declared.selector])].help, **row} for row in self._rows]
        else:
            self._rows += [{}] * declared.spare_rows
        #: Each row's variant, which is all that its formats and rules depend on.
        self._variants = list(map(declared.variant_of, self._rows))

    def write_cells(self, folded: Collection[int]) -> Watched:
        sheet, declared, columns, filled = self.sheet, self._declared, self._columns, len(self._table.rows)
        # With many years, a row's names would scroll out of sight long before its last figures.
        sheet.freeze_panes(_FIRST_ROW, len(declared.key) if len(self._table.years) > _MANY_YEARS else 1)
        sheet.repeat_rows(_HEADER_ROW)
        sheet.set_row(_HEADER_ROW - 1, 20 if folded else 6)
        if folded:
            sheet.write_string(_HEADER_ROW - 1, 0, FOLDED, self._book.style(look.SUBTITLE, font_color=look.NAVY))
        sheet.set_widths(widths := list(map(self._width, columns)), set(map(columns.index, folded)))
        sheet.write_line(_HEADER_ROW, columns, list(map(self._heading_style, columns)))
        sheet.fit_row(_HEADER_ROW, columns, widths, padding=8)

        styles = {each: [self._style(column, each) for column in columns] for each in dict.fromkeys(self._variants)}
        lines = [[row.get(column or 0) for column in columns] for row in self._rows]
        for index, (line, variant) in enumerate(zip(lines, self._variants, strict=True)):
            sheet.write_line(_FIRST_ROW + index, line, styles[variant])
            if index < filled and not declared.hidden:
                sheet.fit_row(_FIRST_ROW + index, line, widths)

        grid = Grid(declared.name)
        titles = [declared.name], [declared.help], [FOLDED] * bool(folded)
        shown: list[Sequence[Value | None]] = [*titles, columns, *lines]
        for row, items in enumerate(shown, start=1):
            grid.rows[row] = {at: Cell(value, value) for at, value in enumerate(items, start=1) if value is not None}
        return Watched(grid, _FIRST_ROW, _FIRST_ROW + filled, len(columns))

    def add_rules(self, tables: Tables, lists: Lists) -> None:
        """One for each run of like rows in a column. The years count as one column."""
        declared, below, left = self._declared, 0 if self._closed else _REACH, 0
        for column, alike in groupby(each if isinstance(each, str) else 0 for each in self._columns):
            is_variant, right, top = declared.field(column).kind == "variant", left + len(list(alike)) - 1, _FIRST_ROW
            fields = [declared.field(column, variant) for variant in self._variants] + [declared.field(column)] * below
            for field, run in groupby(fields) if is_variant or not self._closed else ():
                rule, bottom = _validation(field, tables, lists), top + len(list(run)) - 1
                if not self._closed and (is_variant or (declared.variants and not column)):
                    rule["error_type"] = "warning"  # The row may since have been given another unit.
                if column in declared.range_columns:
                    advice = "If this is a range or a distribution, choose Yes."
                    rule["error_message"] = f"{rule.get('error_message', '')} {advice}"
                self.sheet.data_validation(top, left, bottom, right, rule)
                top = bottom + 1
            left = right + 1

    def _width(self, column: Column | None) -> float:
        fields = (self._declared.field(column or 0, variant) for variant in set(self._variants))
        wide_figures = isinstance(column, int) and any(field.unit.number_format == "#,##0" for field in fields)
        return max(self._declared.field(column or 0).width, 14 if wide_figures else 0)

    def _align(self, column: Column | None) -> str:
        return "left" if self._closed or self._declared.field(column or 0).kind in ("name", "note") else "center"

    def _heading_style(self, column: Column | None) -> Any:
        if column is None:
            return self._book.style(look.INPUT, bold=True, align="center")
        return self._book.style(look.HEADER, align=self._align(column))

    def _style(self, column: Column | None, variant: Value | None) -> Any:
        if self._closed and self._declared.field(column or 0).kind != "variant":
            colour = look.INK if column == self._declared.selector else look.MUTED
            return self._book.style(bottom=1, bottom_color=look.RULE, text_wrap=True, font_color=colour)
        field = self._declared.field(column or 0, variant)
        number_format = "@" if field.kind in ("name", "note") else field.unit.number_format
        return self._book.style(look.INPUT, num_format=number_format, align=self._align(column))


def _validation(field: Field, tables: Tables, lists: Lists) -> dict[str, object]:
    rule: dict[str, object] = {"validate": "any", "input_title": field.label[:32], "input_message": field.help[:255]}
    if field.kind == "number":
        rule |= {
            "validate": "integer" if field.unit.whole else "decimal",
            "error_message": f"Type a {'percentage' if field.unit == SHARE else 'number'}, {field.bounds_text()}.",
        }
        if math.isinf(field.high):
            return rule | {"criteria": ">=", "value": field.low}
        return rule | {"criteria": "between", "minimum": field.low, "maximum": field.high}
    if field.kind == "quantity":
        hint = f"{field.help} ({field.unit.name}, {field.bounds_text()}; or a range, or a name from Parameters)"
        source = _live_list(tables["Parameters"], "Name")
        return rule | {"validate": "list", "source": source, "show_error": False, "input_message": hint[:255]}
    if field.refers or field.offers:
        choices, places = field.offers or (field.choices, field.refers)
        sources = [(tables[name], label) for name, label in places if name in tables]
        if not choices and len(sources) == 1:
            return rule | {"validate": "list", "source": _live_list(*sources[0])}
        # No one range holds them all, so they are gathered. A name from too far down its sheet may still be typed.
        source = lists.source(choices, [_names_under(*each) for each in sources])
        return rule | {"validate": "list", "source": source, "show_error": False} if choices or sources else rule
    if field.choices:
        # A list in the rule itself is parted by commas, and has room for 255 characters.
        fits = len(",".join(field.choices)) <= 255 and not any("," in each for each in field.choices)
        return rule | {"validate": "list", "source": [*field.choices] if fits else lists.source(field.choices)}
    return rule


def _live_list(table: Table, label: str) -> str:
    return f"={_column_range(table, label, _FIRST_ROW)}"


def _names_under(table: Table, label: str) -> Names:
    return Names(_column_range(table, label, _HEADER_ROW), len(table.rows) + table.sheet.spare_rows + _MORE_NAMES)


def _column_range(table: Table, label: str, top: int) -> str:
    column = _columns(table).index(label)
    return f"'{table.sheet.name}'!{xl_range_abs(top, column, _HEADER_ROW + len(table.rows) + _REACH, column)}"
