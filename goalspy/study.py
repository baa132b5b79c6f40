"""A study: a workbook's inputs, loaded and checked."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from goalspy.inputs import settings as common
from goalspy.inputs.cells import Grid
from goalspy.inputs.parse import parse_table, parse_tables
from goalspy.inputs.problems import InputError, Place, Problems
from goalspy.inputs.schema import Field, Value
from goalspy.inputs.settings import Settings
from goalspy.inputs.table import Tables
from goalspy.inputs.text import key, suggest
from goalspy.models import DEFAULT, MODELS
from goalspy.models.base import AnyModel, Design

if TYPE_CHECKING:
    import pandas as pd


class Source(Protocol):
    """Sheets of cells, wherever they come from."""

    titles: list[str]

    def grid(self, title: str) -> Grid: ...


@dataclass(frozen=True)
class Checked:
    """Inputs that have passed every check."""

    model: AnyModel
    tables: Tables
    settings: Settings
    design: Design
    #: Warnings about how cells were read, and about what they mean.
    reading_warnings: list[str]
    design_warnings: list[str]

    @property
    def warnings(self) -> list[str]:
        return [*self.reading_warnings, *self.design_warnings]

    def fingerprint(self) -> str:
        """A hash of every input that the model reads. Notes, formats and positions on the sheet do not count."""
        content = sorted(
            repr((name, sorted((str(c), value) for c, value in row.values.items() if row.declared(c).kind != "note")))
            for name, table in self.tables.items()
            for row in table
        )
        return hashlib.sha256(repr(content).encode("utf-8")).hexdigest()[:16]


class Study:
    """A workbook's inputs, from `goalspy.load`. Change them through `tables`, then pass the study to `goalspy.run`."""

    def __init__(self, source: Source, path: Path | None = None) -> None:
        self._path = path
        self._titles = source.titles
        self._model = _find_model(source)
        sheets = (sheet.name for sheet in self._model.sheets)
        self._grids = {name: grid for name in sheets if (grid := _grid(source, name))}
        self._frames: dict[str, pd.DataFrame] | None = None
        self._loaded = self._check(self._grids, {})

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Each input sheet as a frame, by name. Shares run from 0 to 1. Edits are checked when the study is run."""
        from goalspy.inputs.frames import to_frame

        if self._frames is None:
            self._frames = {name: to_frame(table) for name, table in self._loaded.tables.items()}
        return self._frames

    @tables.setter
    def tables(self, frames: "dict[str, pd.DataFrame]") -> None:
        self._frames = frames

    def _current(self, overrides: Mapping[Field, Value]) -> Checked:
        """The inputs as they now stand, with a script's edits and any settings given for one run."""
        if self._frames is None:
            return self._check(self._grids, overrides)
        from goalspy.inputs.frames import to_grid

        loaded = self._loaded.tables
        if unknown := [name for name in self._frames if name not in loaded]:
            raise InputError(*(f'There is no input table "{name}". {suggest(name, loaded)}' for name in unknown))
        checked = self._check({name: to_grid(frame, loaded[name]) for name, frame in self._frames.items()}, overrides)
        checked.reading_warnings[:0] = self._loaded.reading_warnings
        return checked

    def _check(self, grids: Mapping[str, Grid], overrides: Mapping[Field, Value]) -> Checked:
        problems = Problems()
        tables = parse_tables(self._model.sheets, grids, self._titles, problems)
        reading_warnings = list(problems.warnings)
        problems.warnings.clear()
        settings = Settings(tables["Settings"])
        settings.check(problems)
        settings.override(overrides)
        design = self._model.read(tables, settings, problems)
        problems.raise_errors(table.title for table in tables.values())
        return Checked(self._model, tables, settings, design, reading_warnings, list(problems.warnings))


def load(path: str | os.PathLike[str]) -> Study:
    """Read and check an .xlsx workbook. Raises `InputError` with every problem found."""
    from goalspy.workbook.xlsx import open_xlsx

    with open_xlsx(Path(path)) as source:
        return Study(source, Path(path).resolve())


def _grid(source: Source, name: str) -> Grid | None:
    titles = [title for title in source.titles if key(title) == key(name)]
    if len(titles) > 1:
        raise InputError(f'{name}: both "{titles[0]}" and "{titles[1]}" could be this sheet. Rename one.')
    return source.grid(titles[0]) if titles else None


def _find_model(source: Source) -> AnyModel:
    """The model that the Settings sheet names. Its other faults are reported later, with everything else."""
    grid = _grid(source, "Settings")
    settings = Settings(parse_table(MODELS[DEFAULT].sheets[0], grid, source.titles, Problems()))
    name, version = settings.text(common.MODEL) or DEFAULT, settings.whole(common.VERSION)
    problems = Problems()
    if not any(key(title) == key(sheet.name) for title in source.titles for m in MODELS.values() for sheet in m.sheets):
        problems.error(Place("Settings"), "this is not a goalspy workbook. Make one with `goalspy new`.")
    elif version > common.FORMAT_VERSION:
        text = (
            f"format {version} is from a newer goalspy; this one reads up to {common.FORMAT_VERSION}. Update goalspy."
        )
        settings.error(common.VERSION, text, problems)
    elif key(name) not in MODELS:
        settings.error(common.MODEL, f'there is no model "{name}". {suggest(name, MODELS)}', problems)
    problems.raise_errors()
    return MODELS[key(name)]
