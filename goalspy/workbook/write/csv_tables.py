"""Input and result tables as CSV files."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from goalspy.inputs.numbers import number_text
from goalspy.inputs.table import Column, Row, Table
from goalspy.workbook.csv_text import guard

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_ONCE = 100_000
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def write_csv(path: Path, frames: Iterable["pd.DataFrame"]) -> None:
    """One table, from its parts. It is what pandas would write, several times as fast."""
    with path.open("w", encoding="utf-8", newline="") as file:
        for number, frame in enumerate(frames):
            file.write((",".join(map(_quoted, frame.columns)) + "\n") * (not number))
            for start in range(0, len(frame), _ROWS_AT_ONCE):
                columns = (_texts(column.iloc[start : start + _ROWS_AT_ONCE]) for _, column in frame.items())
                file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _texts(column: "pd.Series[Any]") -> list[str]:
    """Each distinct value is turned into text once."""
    import numpy as np

    codes, values = column.factorize()
    texts = map(repr, values.tolist()) if values.dtype == float else map(_quoted, values)
    cells: list[str] = np.array([*texts, ""], dtype=object)[codes].tolist()
    return cells


def _quoted(value: object) -> str:
    text = guard(value) if isinstance(value, str) else str(value)
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def write_input_csv(path: Path, table: Table) -> None:
    content, columns = io.StringIO(), table.in_order()
    writer = csv.writer(content, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_text(row, column) for column in columns] for row in table)
    text = content.getvalue()
    # Excel needs the byte-order mark to show accents, and scripts are spared it when there are none.
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def _text(row: Row, column: Column) -> str:
    value = row.values.get(column, "")
    if isinstance(value, str):
        return guard(value.replace("\r\n", "\n").replace("\r", "\n"))
    return number_text(value, row.declared(column).unit)
