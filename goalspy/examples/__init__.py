"""The shipped examples: one folder each, with one CSV file a sheet."""

import csv
from importlib.resources import files

from goalspy.inputs.cells import Cell, Grid
from goalspy.inputs.problems import InputError
from goalspy.inputs.text import suggest

NAMES = ("salomon-2005",)


class ExampleSource:
    def __init__(self, name: str) -> None:
        if name not in NAMES:
            raise InputError(f'There is no example "{name}". {suggest(name, NAMES)}')
        sheets = (file for file in (files(__name__) / name).iterdir() if file.name.endswith(".csv"))
        self._files = {file.name.removesuffix(".csv").replace("-", " "): file for file in sheets}
        self.titles = list(self._files)

    def grid(self, title: str) -> Grid:
        lines = csv.reader(self._files[title].read_text(encoding="utf-8").splitlines())
        rows = {r: {c: Cell(text) for c, text in enumerate(line, 1) if text} for r, line in enumerate(lines, 1)}
        return Grid(title, rows)
