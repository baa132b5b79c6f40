"""New workbooks: a shipped example, or a model's blank template."""

from functools import partial
from pathlib import Path

from goalspy.examples import ExampleSource
from goalspy.inputs.problems import InputError
from goalspy.inputs.schema import Sheet
from goalspy.inputs.table import Column, Row, Table
from goalspy.inputs.text import suggest
from goalspy.models import MODELS
from goalspy.study import Study
from goalspy.workbook.book import write_book
from goalspy.workbook.files import check_destination, write_all

_TEMPLATE_YEARS = range(2000, 2041, 5)


def write_example(path: Path, name: str) -> None:
    check_destination(path, [])
    inputs = Study(ExampleSource(name))._loaded
    write_all({path: partial(write_book, tables=inputs.tables, guide=inputs.model.guide)})


def write_template(path: Path, name: str) -> None:
    check_destination(path, [])
    if name not in MODELS:
        raise InputError(f'There is no model "{name}". {suggest(name, MODELS)}')
    tables = {sheet.name: _blank(sheet) for sheet in MODELS[name].sheets}
    write_all({path: partial(write_book, tables=tables, guide=MODELS[name].guide)})


def _blank(sheet: Sheet) -> Table:
    columns: list[Column] = [*_TEMPLATE_YEARS] if sheet.years else []
    table = Table(sheet, sheet.name, columns=dict.fromkeys(columns, 0))
    table.rows = [Row(table, number, dict(values.items())) for number, values in enumerate(sheet.starter)]
    return table
