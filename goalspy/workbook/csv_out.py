"""Result tables as CSV files."""

from pathlib import Path

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    safe = frame.copy()
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        risky = {text: f"'{text}" for text in frame[column].unique() if text.startswith(_FORMULA_STARTS)}
        if risky:
            safe[column] = frame[column].replace(risky)
    safe.to_csv(path, index=False, encoding="utf-8", lineterminator="\n", compression=None)
