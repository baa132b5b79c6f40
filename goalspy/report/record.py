"""Arrays as long tables, and the Data and Run sheets: every figure, and how the run was made."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from goalspy.analysis.arrays import Array
from goalspy.inputs.sheets.targets import Indicator
from goalspy.report.layout import Block, Page, Text
from goalspy.report.listings import Column, Heading, Item, Line, Listing

RESULT_KEYS = ["region", "scenario", "population", "year"]
#: Each axis's labels, by the name of its column, or the names of its columns.
Axes = Mapping[str | tuple[str, ...], Sequence[Any]]
#: More make a workbook too slow to open, well before its rows run out.
MOST_FIGURES = 2_000_000


@dataclass(frozen=True)
class InParts:
    """A table that may be too large to hold. It is made when it is asked for, and written a region at a time."""

    #: Gives the rows of some of the regions.
    of: Callable[[slice], pd.DataFrame]
    regions: int

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return (self.of(slice(r, r + 1)) for r in range(self.regions))


Tabled = pd.DataFrame | InParts


def whole(table: Tabled) -> pd.DataFrame:
    return table.of(slice(None)) if isinstance(table, InParts) else table


def long_table(axes: Axes, figures: Mapping[str, Array]) -> pd.DataFrame:
    """A row for each cell of the figures, whose axes these are."""
    positions = pd.MultiIndex.from_product([range(len(labels)) for labels in axes.values()]).codes
    keys = [
        pd.DataFrame(list(labels), columns=[name] if isinstance(name, str) else name).take(at).reset_index(drop=True)
        for (name, labels), at in zip(axes.items(), positions, strict=True)
    ]
    return pd.concat(keys, axis=1).assign(**{name: each.ravel() for name, each in figures.items()})


def results_table(
    axes: tuple[Sequence[str], Sequence[str], Sequence[str], Sequence[int]],
    figures: Mapping[str, Array],
    bands: Mapping[str, Array],
) -> pd.DataFrame:
    """Each indicator is (region, scenario, population, year), and its band, if they have any, (end, ...)."""
    values = np.stack(list(figures.values()), axis=-1)
    low, high = np.stack([bands[name] for name in figures], axis=-1) if bands else no_ends(values)
    keys = zip([*RESULT_KEYS, "indicator"], [*axes, list(figures)], strict=True)
    return long_table(dict(keys), {"value": values, "low": low, "high": high})


def no_ends(figures: Array) -> Array:
    """The blank intervals (end, ...) of a run without an ensemble."""
    return np.full((2, *figures.shape), np.nan)


def ends_of(table: pd.DataFrame, name: str) -> list[tuple[float, float]]:
    """Each row's interval of a column."""
    return list(zip(table[f"{name}_low"], table[f"{name}_high"], strict=True))


def data_page(results: pd.DataFrame, indicators: Sequence[Indicator], left_out: str = "") -> Page:
    """One row for each region, scenario, population and year. Each indicator has a column, and two for an interval.

    The results list the indicators of one such row together, as `results_table` does.
    """
    declared = {each.name: each for each in indicators}
    indicators = [declared[name] for name in dict.fromkeys(results["indicator"].iloc[: len(indicators)])]
    ends = {"value": "", "low": ", low", "high": ", high"} if results["low"].notna().any() else {"value": ""}
    headings = [Heading("Region"), Heading("Scenario"), Heading("Population"), Heading("Year", "0")]
    for suffix in ends.values():
        headings += [Heading(each.label + suffix, each.number_format) for each in indicators]
    block: Block = Text("There are too many results for this sheet. Run with --csv to get them.", "warning")
    if len(results) * len(ends) <= MOST_FIGURES:
        figures = np.hstack([results[column].to_numpy().reshape(-1, len(indicators)) for column in ends])
        keys = results[RESULT_KEYS].iloc[:: len(indicators)].itertuples(index=False, name=None)
        block = Listing(headings, [Line((*key, *row)) for key, row in zip(keys, figures.tolist(), strict=True)], True)
    subtitle = (
        "For pivot tables. Regions overlap with Total, and populations with each other, so filter before you add."
    )
    blocks = [*[Text(left_out, "caution")] * bool(left_out), block]
    return Page("Data", "All results", subtitle, (16, 34, 20, 8, *[14] * (len(headings) - 4)), blocks)


def run_page(facts: Mapping[str, Item], warnings: Sequence[str]) -> Page:
    listing = Listing.of([Column("Item", facts), Column("Value", facts.values())])
    blocks: list[Block] = [listing, Text("Warnings", "heading")]
    blocks += [Text(warning, "warning") for warning in warnings] or [Text("None.")]
    return Page("Run", "About this run", "The same inputs and seed repeat it exactly.", (40, 80), blocks)
