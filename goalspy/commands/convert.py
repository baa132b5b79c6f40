"""Writes what a conversion gives, as a workbook or as CSV files."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from goalspy.converting import conversion
from goalspy.excel.new_book import SUFFIXES, write_workbook
from goalspy.inputs.problems import InputError
from goalspy.inputs.table import Table, Tables, to_write
from goalspy.inputs.text import label_key
from goalspy.workbook.csv_text import csv_files
from goalspy.workbook.files import check_folder, check_not_input, write_all
from goalspy.workbook.write.csv_tables import write_input_csv


def convert(request: conversion.Request, output: str, may_replace: Callable[[Path], bool]) -> conversion.Converted:
    target, to_folder = Path(output), output.endswith(("/", os.sep))
    to_workbook = target.suffix.lower() in SUFFIXES and not to_folder
    check_folder(target.parent if to_workbook else target)
    if not (to_workbook or to_folder) and target.suffix and not target.is_dir():
        raise InputError(
            f"{target} cannot be written. Give a name that ends in .xlsx or .xlsm, or a folder for the CSV files."
        )
    check_not_input(target, request.inputs)
    converted = conversion.convert(request)
    tables = to_write(converted.tables) if to_workbook else _with_stale(target, converted.tables)
    files = {} if to_workbook else _csv_paths(target, tables)
    if any(path.exists() for path in files or [target]) and not may_replace(target):
        raise InputError(f"{target} already exists and was left as it is. Choose another name, or add --overwrite.")
    if to_workbook:
        write_workbook(target, converted.model, tables, request.inputs)
    else:
        write_all({path: partial(write_input_csv, table=table) for path, table in files.items()})
    return converted


def _with_stale(folder: Path, tables: Tables) -> Tables:
    """An empty table is written only where the folder has a file that would otherwise be read in its place."""
    there = {label_key(title) for title in csv_files(folder)}
    return {name: table for name, table in tables.items() if name in to_write(tables) or label_key(name) in there}


def _csv_paths(folder: Path, tables: Tables) -> dict[Path, Table]:
    """A file that is there already keeps its spelling, so that the folder never has two for one sheet."""
    existing = {label_key(title): path for title, path in csv_files(folder).items()}
    return {existing.get(label_key(n), folder / f"{n.replace(' ', '-')}.csv"): table for n, table in tables.items()}
