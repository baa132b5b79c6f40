"""Writes a workbook of inputs, with buttons if its name asks for them."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from goalspy.excel import macros
from goalspy.inputs.table import Tables
from goalspy.models.base import AnyModel
from goalspy.workbook.files import check_destination, write_all
from goalspy.workbook.write.book import write_input_book

SUFFIXES = (".xlsx", ".xlsm")


def write_workbook(path: Path, model: AnyModel, tables: Tables, inputs: Iterable[Path] = ()) -> None:
    check_destination(path, inputs, SUFFIXES)
    buttons = macros.for_workbook(path, is_goals=bool(model.write_plans)) if path.suffix.lower() == ".xlsm" else None
    write_all({path: partial(write_input_book, tables=tables, guide=model.guide, macros=buttons)})
