"""New input files: a shipped example, a model's blank template, or another file's tables."""

from pathlib import Path

from goalspy import examples
from goalspy.excel.new_book import write_workbook
from goalspy.inputs.problems import InputError
from goalspy.inputs.schema import Sheet
from goalspy.inputs.table import Column, Row, Table
from goalspy.inputs.text import suggest
from goalspy.models import MODELS
from goalspy.study.loading import load

_TEMPLATE_YEARS = range(2000, 2041, 5)


def write_example(path: Path, name: str) -> None:
    inputs = load(examples.folder(name))._loaded
    write_workbook(path, inputs.model, inputs.tables)


def write_template(path: Path, name: str) -> None:
    if name not in MODELS:
        raise InputError(f'There is no model "{name}". {suggest(name, MODELS)}')
    write_workbook(path, MODELS[name], {sheet.name: _blank(sheet) for sheet in MODELS[name].sheets})


def _blank(sheet: Sheet) -> Table:
    columns: list[Column] = [*_TEMPLATE_YEARS] if sheet.years else []
    table = Table(sheet, sheet.name, columns=dict.fromkeys(columns, 0))
    table.rows = [Row(table, number, dict(values.items())) for number, values in enumerate(sheet.starter)]
    return table
