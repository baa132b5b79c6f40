"""The results of a run, and saving them."""

import os
from collections import UserDict
from collections.abc import Mapping, MutableMapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from goalspy.inputs.cells.edits import Editor
from goalspy.report.assemble import Report
from goalspy.report.record import InParts, Tabled, whole
from goalspy.study.loading import Checked
from goalspy.workbook.files import check_destination, write_all


class _Tables(UserDict[str, Any]):
    """Each is made when it is first asked for, since the results of hundreds of districts take gigabytes."""

    def __init__(self, tables: Mapping[str, Tabled] | None = None) -> None:
        super().__init__(
            {name: each if isinstance(each, InParts) else each.copy() for name, each in (tables or {}).items()}
        )

    def __getitem__(self, name: str) -> pd.DataFrame:
        frame = self.data[name] = whole(self.data[name])
        return frame


class Results:
    """From `goalspy.run` or `goalspy.optimize`."""

    def __init__(self, report: Report, inputs: Checked, source: Path | None, edits: Sequence[Editor] = ()) -> None:
        #: The result tables by name. Changing them does not change what is saved.
        self.tables: MutableMapping[str, pd.DataFrame] = _Tables(report.tables)
        self._tables = report.tables
        #: Anything that should be read before the results are used, the most serious first.
        self.warnings = [*report.alerts, *report.input_warnings]
        self._pages, self._headline, self._inputs, self._source = report.pages, report.headline, inputs, source
        #: Whether a warning is about the results themselves, not just an input.
        self._doubtful = bool(report.alerts)
        #: The changes to the source's cells that gave these inputs.
        self._edits = edits

    def _total(self, name: str) -> pd.DataFrame:
        """A table's rows for all regions together."""
        table = self._tables[name]
        if isinstance(table, InParts):
            return table.of(slice(-1, None))
        return table[table["region"].isin(table["region"][-1:])]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result sheets, followed by the inputs, to an .xlsx file other than the input file."""
        self._save(Path(path), None)

    def _save(self, path: Path, csv_folder: Path | None) -> None:
        from goalspy.workbook.write.book import write_results_book
        from goalspy.workbook.write.csv_tables import write_csv

        check_destination(path, [self._source] if self._source else [])
        tables, guide = self._inputs.tables, self._inputs.model.guide
        writers = {path: partial(write_results_book, tables=tables, guide=guide, pages=self._pages)}
        if csv_folder:
            writers |= {
                csv_folder / f"{name}.csv": partial(write_csv, frames=table if isinstance(table, InParts) else [table])
                for name, table in self._tables.items()
            }
        write_all(writers)
