"""Reads the table of indicators that the Naomi model writes, alone or in its zip of outputs.

The columns are those of `add_output_labels` in github.com/mrc-ide/naomi. Without labels, the areas' names and levels
are in meta_area.csv.
"""

import csv
import io
import math
import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile, is_zipfile

from goalspy.inputs import limits
from goalspy.inputs.problems import InputError
from goalspy.inputs.text import key, some, tidy

TABLE, _AREAS = "indicators.csv", "meta_area.csv"
POPULATION, PREVALENCE, ON_ART, INCIDENCE = INDICATORS = ("population", "prevalence", "art_coverage", "incidence")
_COLUMNS = ("area_id", "sex", "age_group", "calendar_quarter", "indicator", "mean")
_LABELS = ("area_level", "area_name")
#: As recent and as early versions spell them, the better first.
_AGES = {"Y015_999": "15+", "15+": "15+", "Y015_049": "15-49", "15-49": "15-49"}
_QUARTER = re.compile(r"CY(\d{4})Q([1-4])")


@dataclass
class Area:
    code: str
    name: str
    level: str
    level_name: str
    #: The means for both sexes, by quarter and ages, and then by indicator.
    figures: dict[tuple[str, str], dict[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Estimates:
    """Of one level, quarter and group of ages. Each area's name is its own."""

    figures: Mapping[str, Mapping[str, float]]
    level: str
    quarter: str
    ages: str
    #: The other levels, in words.
    others: list[str]
    #: The names of the areas at level 0, of which a filtered table may have none.
    countries: list[str]


def read_naomi(path: Path, level: str, year: int) -> Estimates:
    """By default the first level below the country, in the quarter that is nearest to the end of the year."""
    areas = _read_areas(path)
    levels: dict[str, list[Area]] = {}
    for area in sorted(areas, key=lambda area: area.level.zfill(3)):
        levels.setdefault(area.level, []).append(area)
    named = {
        code: f"{code} ({own[0].level_name or 'unnamed'}, {len(own)} areas)"
        for code, own in levels.items()
        if len(own) > 1
    }
    wanted = [code for code in named if not level or key(level) in (code, key(levels[code][0].level_name))]
    if not wanted:
        what = (
            f'no area level "{level}" to split by. Use one of: {"; ".join(named.values())}.'
            if named
            else "only one area."
        )
        raise InputError(f"{path} has {what}")
    chosen = levels[wanted[0]]
    quarter, ages = _nearest(chosen, year, path)
    counts = Counter(key(area.name) for area in chosen)
    figures = {f"{a.name} ({a.code})" if counts[key(a.name)] > 1 else a.name: a.figures[quarter, ages] for a in chosen}
    others = [text for code, text in named.items() if code != wanted[0]]
    return Estimates(figures, named[wanted[0]], quarter, ages, others, [a.name for a in levels.get("0", ())])


def _nearest(areas: list[Area], year: int, path: Path) -> tuple[str, str]:
    def distance(which: tuple[str, str]) -> tuple[float, bool]:
        match = _QUARTER.fullmatch(which[0])
        return abs(int(match[1]) + int(match[2]) / 4 - year - 1) if match else math.inf, which[1] != "15+"

    def lacking(which: tuple[str, str]) -> list[str]:
        return [area.name for area in areas if not area.figures.get(which, {}).keys() >= {*INDICATORS[:3]}]

    choices = sorted({which for area in areas for which in area.figures}, key=lambda which: (distance(which), which))
    if complete := [which for which in choices if not lacking(which)]:
        return complete[0]
    text = f"lacks a mean of {', '.join(INDICATORS[:3])} for both sexes at 15+ or 15-49, in {some(lacking(choices[0]))}"
    raise InputError(f"{path} {text}. Give Naomi's whole table, with no rows filtered out.")


def _read_areas(path: Path) -> list[Area]:
    areas: dict[str, Area] = {}
    with _rows(path, TABLE) as (columns, rows):
        if missing := [name for name in _COLUMNS if name not in columns]:
            raise InputError(f"{path} is not Naomi's {TABLE}: it has no column {', '.join(missing)}.")
        labels = {} if columns.keys() >= {*_LABELS} else _read_labels(path)
        code, sex, ages, quarter, indicator, mean = (columns[name] for name in _COLUMNS)
        for number, row in rows:
            if row[sex] != "both" or row[ages] not in _AGES or row[indicator] not in INDICATORS:
                continue
            if row[code] not in areas:
                areas[row[code]] = labels.get(row[code]) or _area(columns, row, path, number)
            figures = areas[row[code]].figures.setdefault((row[quarter], _AGES[row[ages]]), {})
            if row[indicator] in figures:
                raise InputError(
                    f"{path}, row {number}, repeats an earlier row's area, quarter and indicator. Remove one."
                )
            if row[mean] not in ("", "NA"):
                figures[row[indicator]] = _number(row[mean], row[indicator], f"{path}, row {number},")
    if not areas:
        raise InputError(f"{path} has no rows for both sexes at 15+ or 15-49. Give Naomi's whole {TABLE}.")
    return list(areas.values())


def _read_labels(path: Path) -> dict[str, Area]:
    with _rows(path, _AREAS) as (columns, rows):
        return {(area := _area(columns, row, path, number)).code: area for number, row in rows}


def _area(columns: Mapping[str, int], row: list[str], path: Path, number: int) -> Area:
    cells = [
        tidy(row[columns[name]]) if name in columns else ""
        for name in ("area_id", "area_name", "area_level", "area_level_label")
    ]
    if not all(cells[:3]):
        raise InputError(f"{path}, row {number}, has an area without its area_id, area_name or area_level. Fill it in.")
    return Area(cells[0], cells[1], cells[2], cells[3])


def _number(text: str, indicator: str, where: str) -> float:
    try:
        figure = float(text.replace(",", "."))
    except ValueError:
        figure = math.nan
    if not 0 <= figure <= (1e10 if indicator == POPULATION else 1):
        raise InputError(
            f'{where} has "{text[:30]}" for {indicator}, which cannot be right. Use the file as Naomi wrote it.'
        )
    return figure


@contextmanager
def _rows(path: Path, name: str) -> Iterator[tuple[dict[str, int], Iterator[tuple[int, list[str]]]]]:
    """The position of each column, and the rows with their numbers. The table can be large, so it is never held."""

    def numbered(lines: Iterator[list[str]], width: int) -> Iterator[tuple[int, list[str]]]:
        for number, cells in enumerate(lines, start=2):
            row = list(map(str.strip, cells))
            if any(row) and len(row) != width:
                raise InputError(
                    f"{path}, row {number}, has {len(row)} cells where the headings have {width}. Get a fresh copy."
                )
            yield from [(number, row)] * any(row)

    try:
        with _open(path, name) as file:
            text = io.TextIOWrapper(file, "utf-8-sig", newline="")
            first = text.readline(10_000)
            mark = max(",;\t", key=first.count)
            headings = next(csv.reader([first], delimiter=mark), [])
            yield (
                {label.strip().lower(): i for i, label in enumerate(headings)},
                numbered(csv.reader(text, delimiter=mark), len(headings)),
            )
    except UnicodeDecodeError:
        raise InputError(
            f"{path} is not UTF-8 text, as Naomi writes it. Save it as CSV UTF-8, or get a fresh copy."
        ) from None
    except (BadZipFile, EOFError, NotImplementedError, RuntimeError, csv.Error, zlib.error):
        raise InputError(f"{path} is damaged, or has a password. Get a fresh copy.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened: {error.strerror}. Check the name, and close it elsewhere."
        ) from None


@contextmanager
def _open(path: Path, name: str) -> Iterator[IO[bytes]]:
    lacking = InputError(f"{path} has no {name}. Give Naomi's zip of outputs, or its {TABLE} with the areas' names.")
    if not is_zipfile(path):
        own = path / name if path.is_dir() else path if name == TABLE else path.with_name(name)
        if path.exists() and not own.exists():
            raise lacking
        with own.open("rb") as file:
            yield file
        return
    with ZipFile(path) as archive:
        found = [info for info in archive.infolist() if PurePosixPath(info.filename).name == name]
        if len(found) != 1:
            raise lacking
        if found[0].file_size > limits.SHEET_BYTES:
            raise InputError(f"{path} has a {name} over the limit of {limits.SHEET_BYTES // limits.MEGABYTE:,} MB.")
        with archive.open(found[0]) as member:
            yield member
