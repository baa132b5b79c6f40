"""The tables that one Spectrum file is turned into, and their years."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.inputs.numbers import number_text
from goalspy.inputs.schema import RATIO, SHARE, Field, Unit, Value
from goalspy.inputs.sheets.parameters import corners
from goalspy.inputs.sheets.scenarios import BASELINE
from goalspy.models.goals.sheets import SHEETS
from goalspy.models.goals.sheets.ages import MEASURES, Measure
from goalspy.models.goals.sheets.labels import SEXES
from goalspy.spectrum.rows import Rows

FILE, FITTED = "Spectrum file", "assumption: a range for calibration"
#: A programme and a population, which may be blank.
Line = tuple[str, str]
_PLAN_YEARS = 15


@dataclass(frozen=True)
class Span:
    """The years of a conversion."""

    #: Those of the file's series.
    file: range
    #: The last that has results of its own. Later ones, if any, repeat it.
    computed: int
    first: int
    #: The last year of stored results that can be shown beside the model.
    entered: int
    #: The first that the file itself only projects, and that of the plans, which may be later.
    ahead: int
    plan: int

    def starting(self, earliest: int) -> "Span":
        return replace(self, plan=max(self.plan, earliest))

    @property
    def last(self) -> int:
        return -(-(self.plan + _PLAN_YEARS - 1) // 5) * 5

    @property
    def last_result(self) -> int:
        return min(self.entered, self.last)

    @property
    def years(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def last_target(self) -> int:
        """The last year of estimates. In the plans' years, they would undo any edit to the Baseline."""
        return min(self.last_result, self.ahead - 1)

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


class Draft(Rows):
    def __init__(self, region: str, span: Span) -> None:
        super().__init__()
        self.region, self.span = region, span

    def cover(self, line: Line, typed: Mapping[int, float], source: str, scenario: str = BASELINE) -> None:
        """Add a row to Coverage."""
        cells = {"Scenario": scenario, "Programme": line[0], "Population": line[1], "Source": source}
        self.add("Coverage", cells, typed)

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
        listed = {row.get(label) for row in self.sheets[listed_on]}
        for row in self.sheets[title]:
            if row[label] not in listed:
                del row[label]
