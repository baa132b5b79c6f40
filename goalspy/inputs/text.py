"""Names and numbers as people type them."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad"))
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(ord("!"), ord("~") + 1)}
_PLAIN = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?P<mark>[ ,.'])[0-9]{3}((?P=mark)[0-9]{3})*(?P<tail>(?!(?P=mark))[.,][0-9]+)?")
_ONE_MARK = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


class AmbiguousNumber(ValueError):
    """Text that reads as two different numbers in different countries."""


def tidy(text: str) -> str:
    """Text without stray, doubled, non-breaking or invisible spaces."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def key(text: str) -> str:
    """What two spellings of one name have in common: all but case, spacing and the kind of dash."""
    return unicodedata.normalize("NFKC", tidy(text)).translate(_DASHES).casefold().replace(" ", "")


def is_placeholder(text: str) -> bool:
    """Whether text only marks a cell as deliberately empty."""
    return key(text) in ("", "-", "--", "n/a", "n.a.")


def closest(text: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_key = {key(name): name for name in names}
    matches = difflib.get_close_matches(key(text), by_key, n=1, cutoff=cutoff)
    return by_key[matches[0]] if matches else None


def suggest(text: str, names: Iterable[str]) -> str:
    """A sentence that offers the nearest name, or else lists the names."""
    known = list(dict.fromkeys(names))
    if match := closest(text, known):
        return f'Did you mean "{match}"?'
    if not known:
        return "Add it there first."
    return f"Use one of: {'; '.join(known[:12])}{' ...' if len(known) > 12 else '.'}"


def some(names: Sequence[str]) -> str:
    """A list for a sentence, cut short if it is long."""
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def parse_number(text: str, *, is_count: bool = False) -> tuple[float, bool] | None:
    """The number in a piece of text and whether it was a percentage, or None if it is no number.

    `1,234` is refused as ambiguous. So is `1.234` for a count, where it may well mean thousands.
    """
    body = tidy(text).translate(_DASHES | _FULL_WIDTH).lower()
    percent = body.endswith("%")
    body = body.removesuffix("%").strip()
    sign = "-" if body.startswith("-") else ""
    body = body[1:] if body.startswith(("-", "+")) else body

    if (one := _ONE_MARK.fullmatch(body)) and (one[1] == "," or is_count):
        raise AmbiguousNumber(text)
    if not one and (grouped := _GROUPED.fullmatch(body)):
        body = body.replace(grouped["mark"], "")
    body = body.replace(",", ".")
    if not _PLAIN.fullmatch(body) or not math.isfinite(number := float(sign + body)):
        return None
    return (from_points(number) if percent else number), percent


def from_points(points: float) -> float:
    """Percentage points as a share, rounded so that `4.28%` and `0.0428` are the very same number."""
    return float(f"{points / 100:.15g}")
