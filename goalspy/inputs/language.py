"""The languages of the sheets that go into a funding request. Their catalogues are in `goalspy/locale`.

Text is English, except while a page is made inside `speaking`. So whatever such pages share with others is marked once.
"""

import gettext
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

ENGLISH = "English"
CODES = {ENGLISH: "", "French": "fr", "Portuguese": "pt"}
#: Both other languages have a space between thousands, and a decimal comma.
_MARKS = str.maketrans({",": "\u00a0", ".": ","})
_language = ContextVar("language", default=ENGLISH)


def catalogue_path(language: str) -> Path:
    return Path(__file__).parent.parent / "locale" / f"{CODES[language]}.po"


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    if language == ENGLISH:
        return gettext.NullTranslations()
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(catalogue_path(language).read_text("utf-8")).to_binary()))


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def is_translating() -> bool:
    return _language.get() != ENGLISH


def tr(text: str, /, **slots: object) -> str:
    """The text is a whole phrase, typed in the call or marked with `later`. What fills its slots is left as it is."""
    return _catalogue(_language.get()).gettext(text).format(**slots)


def tr_count(one: str, several: str, count: float, /, **slots: object) -> str:
    return _catalogue(_language.get()).ngettext(one, several, int(count)).format(**slots)


def later(text: str) -> str:
    """Marks for the catalogues a constant that is given to `tr` elsewhere."""
    return text


def figure(number: float, style: str) -> str:
    """For a sentence, in one of Python's formats. Cells take their marks from the reader's computer."""
    text = format(number, style)
    return (
        text.translate(_MARKS).replace("%", "\u00a0%" if _language.get() == "French" else "%")
        if is_translating()
        else text
    )
