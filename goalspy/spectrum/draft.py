"""The tables of a workbook in the making, handed over as cells so that they get the checks of any other source."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partialmethod
from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.inputs.grid import Cell, Grid, Source
from goalspy.inputs.numbers import number_text
from goalspy.inputs.schema import RATIO, SHARE, Field, Sheet, Unit, Value
from goalspy.inputs.sheets.import_notes import ASSUMED, IMPORTED, LEFT, WARNING
from goalspy.inputs.sheets.parameters import corners
from goalspy.inputs.sheets.scenarios import BASELINE
from goalspy.inputs.table import Column
from goalspy.models.goals.sheets import SHEETS
from goalspy.models.goals.sheets.ages import MEASURES, Measure
from goalspy.models.goals.sheets.labels import SEXES

FILE, FITTED = "Spectrum file", "assumption: a range for calibration"
#: A programme and a population, which may be blank.
Line = tuple[str, str]


@dataclass(frozen=True)
class Span:
    """The years of a conversion."""

    #: Those of the file's series.
    file: range
    #: The last that has results of its own. Later ones, if any, repeat it.
    computed: int
    first: int
    #: The last year of stored results that is shown beside the model.
    last_result: int
    plan: int
    last: int

    @property
    def years(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def last_target(self) -> int:
        """The last year of estimates. In the plans' years, they would undo any edit to the Baseline."""
        return min(self.last_result, self.plan - 1)

    @property
    def target_years(self) -> range:
        return range(self.first, self.last_target + 1)

    @property
    def plan_years(self) -> range:
        return range(self.plan, self.last + 1)

    def at(self, series: Array, years: Iterable[int]) -> Array:
        """A series of the file in other years. Its ends hold."""
        return series[..., np.clip(np.array(list(years)) - self.file[0], 0, len(self.file) - 1)]


class Prior(NamedTuple):
    """A value that may be `times` as large or as small."""

    value: float
    times: float
    most: float = math.inf


def rounded(number: float, digits: int = 4) -> float:
    return float(f"{number:.{digits}g}")


def by_year(
    years: Sequence[int], series: Iterable[float], digits: int = 6, keep: Collection[int] = ()
) -> dict[int, float]:
    """The fewest figures from which straight lines and level ends give a series back."""
    values = np.fromiter(series, float).tolist()
    short = {value: rounded(value, digits) for value in set(values)}
    typed = {year: short[value] for year, value in zip(years, values, strict=True)}
    return corners(typed, keep) or {years[0]: typed[years[0]]}


def product(*factors: Value) -> Value:
    """A cell that multiplies numbers and names."""
    number = rounded(math.prod(factor for factor in factors if not isinstance(factor, str)))
    names = [factor for factor in factors if isinstance(factor, str)]
    if not names or not number:
        return number
    return " × ".join(names if number == 1 and len(names) > 1 else [number_text(number, RATIO), *names])


class Draft(Source):
    def __init__(self, region: str, span: Span) -> None:
        self.region, self.span = region, span
        self.titles = [sheet.name for sheet in SHEETS]
        self._rows: dict[str, list[dict[Column, Value]]] = {title: [] for title in self.titles}
        #: Years that get a column even if no row fills it.
        self.spare_years: dict[str, Collection[int]] = {}

    def add(self, title: str, cells: Mapping[str, Value | None], years: Mapping[int, float] | None = None) -> None:
        row: dict[Column, Value] = {label: value for label, value in cells.items() if value is not None and value != ""}
        row.update((years or {}).items())
        self._rows[title].append(row)

    def cover(self, line: Line, typed: Mapping[int, float], source: str, scenario: str = BASELINE) -> None:
        """Add a row to Coverage."""
        cells = {"Scenario": scenario, "Programme": line[0], "Population": line[1], "Source": source}
        self.add("Coverage", cells, typed)

    def rows(self, title: str) -> Sequence[Mapping[Column, Value]]:
        return self._rows[title]

    def _note(self, status: str, item: str, detail: str) -> None:
        self.add("Import", {"Item": item, "Status": status, "Detail": detail[:1].upper() + detail[1:]})

    #: Each adds a row to the Import sheet, from an item and its detail.
    warn, imported = partialmethod(_note, WARNING), partialmethod(_note, IMPORTED)
    assumed, left_behind = partialmethod(_note, ASSUMED), partialmethod(_note, LEFT)

    def parameter(self, name: str, unit: Unit, source: str, cells: Mapping[str, Value | None]) -> str:
        self.add("Parameters", {"Name": name, "Unit": unit.name, "Source": source, **cells})
        return name

    def certain(self, field: Field, value: float, source: str) -> None:
        """A parameter that the model looks up by name."""
        self.parameter(field.label, field.unit, source, {"Value": rounded(value, 6)})

    def ranged(self, name: str, unit: Unit, prior: Prior, source: str) -> str:
        """An uncertain parameter. Returns its name."""
        value, times, most = rounded(prior.value), prior.times, min(prior.most, 1.0) if unit == SHARE else prior.most
        cells: dict[str, Value] = {"Value": value}
        if value:
            cells |= {"Min": rounded(value / times, 2), "Max": max(min(rounded(value * times, 2), most), value)}
            cells |= {"Distribution": "lognormal", "SD": rounded(value * math.log(times) / 2.5, 2)}
        return self.parameter(name, unit, source, cells)

    def multiplier(self, name: str, times: float) -> str:
        """A ratio near 1 that calibration sets. Returns its name."""
        return self.ranged(f"{name}, fitted", RATIO, Prior(1, times), FITTED)

    def by_age(self, measure: Measure, figures: Array, source: str = FILE, starts: Sequence[int] = ()) -> None:
        """Add a measure's rows, from (sex, age, the file's year or CD4 band). Either of the first axes may be absent.

        `starts` are the first ages of groups. A row that repeats the one before it, or the other sex's, is left out.
        """
        sheet = next(each for each in SHEETS if measure in MEASURES.get(each.name, ()))
        by_sex = figures.reshape((1,) * (3 - figures.ndim) + figures.shape)
        alike, years = (by_sex == by_sex[0]).all(), range(self.span.file[1], self.span.computed + 1)
        if not starts and (by_sex == measure.default).all():
            return
        for sex, rows in zip([""] if alike else SEXES, by_sex, strict=False):
            before = None
            for start, row in zip(starts or measure.ages, rows, strict=False):
                cells: dict[str, Value] = {"Measure": measure.label, "Sex": sex, "Source": source}
                cells |= {sheet.key[-1]: start} if len(measure.ages) > 1 else {}
                if (row != before).any() and sheet.years:
                    self.add(sheet.name, cells, by_year(years, self.span.at(row, years), 4))
                elif (row != before).any():
                    bands = [field.label for field in sheet.fields if field.kind == "variant"]
                    self.add(sheet.name, cells | dict(zip(bands, map(rounded, row), strict=True)))
                before = row

    def trend(self, name: str, unit: Unit, typed: Mapping[int, float], source: str) -> str:
        self.add("Trends", {"Name": name, "Unit": unit.name, "Source": source}, typed)
        return name

    def series(self, name: str, unit: Unit, figures: Array, source: str, times: float = 1) -> Value:
        """A cell for one of the file's series: a number, or a trend if it changes. With `times` it has a range."""
        typed = by_year(self.span.years, self.span.at(figures, self.span.years))
        if len(typed) == 1:
            value = next(iter(typed.values()))
            return self.ranged(name, unit, Prior(value, times), source) if times > 1 and value else value
        self.trend(name, unit, typed, source)
        if times == 1:
            return name
        most = math.floor(100 / max(typed.values())) / 100 if unit == SHARE else math.inf
        return product(name, self.ranged(f"{name}, level", RATIO, Prior(1, times, most), source))

    def clear_unlisted(self, title: str, label: str, listed_on: str) -> None:
        """Blank the cells that name something which another sheet does not have."""
        listed = {row.get(label) for row in self._rows[listed_on]}
        for row in self._rows[title]:
            if row[label] not in listed:
                del row[label]

    def sort(self, title: str, label: str, order: Sequence[str]) -> None:
        self._rows[title].sort(key=lambda row: order.index(str(row[label])))

    def grid(self, title: str, sheet: Sheet | None = None) -> Grid:
        """With the headings in the row where a new workbook has them, so that messages name its cells."""
        rows, declared = self._rows[title], next(each for each in SHEETS if each.name == title)
        years = {column for row in rows for column in row if isinstance(column, int)}
        years.update(self.spare_years.get(title, ()))
        columns: list[Column] = [*(field.label for field in declared.fields), *sorted(years)]
        headings: dict[Column, Value] = {column: str(column) for column in columns}
        grid = Grid(title, decimal=".")
        for number, row in enumerate([headings, *rows], start=4):
            for position, column in enumerate(columns, start=1):
                if (value := row.get(column)) is not None:
                    cell = Cell.of_text(value) if isinstance(value, str) else Cell.of_number(float(value), exact=True)
                    grid.put(number, position, cell)
        return grid
