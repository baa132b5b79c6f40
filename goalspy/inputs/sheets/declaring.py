"""The kinds of column, setting and sheet that declarations are written in."""

import math
import re
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from goalspy.inputs.schema import PER_ACT, RATIO, SHARE, WHOLE, YEAR, Field, Listed, Sheet, Unit, Value
from goalspy.inputs.table import Row

YES_NO = ("yes", "no")
SOURCE = Field("Source", "note", 'Where the figures come from. Write "assumption" for a made-up value.', width=66)


class Options(TypedDict, total=False):
    """Attributes of `Field` that are passed on as they are."""

    required: bool
    default: Value | None
    suggested: Value | None
    by_year: bool
    often_tiny: bool
    rarely_reaches: float
    multiplies: bool
    remedy: str
    width: float
    optional: bool
    most: int
    since: int


def sheet(name: str, help: str, *fields: Field, source_width: float = SOURCE.width, **options: Any) -> Sheet:
    """A table that ends with its Source. By default its first column is the key, and it needs rows unless optional."""
    options.setdefault("key", (fields[0].label,))
    options.setdefault("needs_rows", not options.get("optional"))
    return Sheet(name, help, (*fields, replace(SOURCE, width=source_width)), **options)


def row_name(label: str, help: str, **options: Unpack[Options]) -> Field:
    """A name of the user's own, which every row needs."""
    options["required"] = True
    return Field(label, "name", help, **options)


def reference(
    label: str, help: str, listed: Listed, choices: tuple[str, ...] = (), **options: Unpack[Options]
) -> Field:
    """A name that is listed elsewhere, or else one of `choices`."""
    return Field(label, "name", help, refers=listed, choices=choices, **options)


def region_field(regions: Listed) -> Field:
    return reference("Region", "Blank for every region that has no row of its own.", regions)


def choice(label: str, help: str, choices: tuple[str, ...], **options: Unpack[Options]) -> Field:
    """One of a few names. Unless it is required or has another default, a blank means the first."""
    options.setdefault("default", None if options.get("required") else choices[0])
    return Field(label, "name", help, choices=choices, **options)


def number(
    label: str, help: str, unit: Unit, low: float = 0.0, high: float = math.inf, **options: Unpack[Options]
) -> Field:
    return Field(label, "number", help, unit, low, high, **options)


def whole(label: str, help: str, low: float, high: float, **options: Unpack[Options]) -> Field:
    return number(label, help, WHOLE, low, high, **options)


def year_field(label: str, help: str, *, required: bool = False) -> Field:
    return replace(YEAR, label=label, help=help, required=required)


def quantity(
    label: str, help: str, unit: Unit, low: float = 0.0, high: float = 10_000, **options: Unpack[Options]
) -> Field:
    options.setdefault("width", 18)
    return Field(label, "quantity", help, unit, low, min(high, 1) if unit in (SHARE, PER_ACT) else high, **options)


def constant(label: str, help: str, unit: Unit, low: float = 0, high: float = 100, **options: Unpack[Options]) -> Field:
    """A quantity that may have a range, and is the same in every year."""
    options["by_year"] = False
    return quantity(label, help, unit, low, high, **options)


def relative(label: str, help: str, high: float = 100, **options: Unpack[Options]) -> Field:
    """A ratio that is usually near 1 or below. Ten is an assumption."""
    options.setdefault("rarely_reaches", 10)
    return quantity(label, help, RATIO, high=high, **options)


def is_assumed(row: Row) -> bool:
    """Whether a row's Source calls its figure, or a part of it, an assumption. In the plural that is said of limits."""
    return bool(re.search(r"\bassum(ption|ed)\b", row.text(SOURCE.label), re.IGNORECASE))
