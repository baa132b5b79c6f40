"""The catalogues, against the texts that the source marks."""

import string

import polib
import pytest

from goalspy.inputs.language import CODES, ENGLISH, catalogue_path, figure, speaking, tr
from goalspy.report.formats import in_words, money_in_words
from tests.helpers.messages import messages


def slots(text):
    return sorted(name for _, name, _, _ in string.Formatter().parse(text) if name is not None)


@pytest.mark.parametrize("language", [name for name in CODES if name != ENGLISH])
def test_a_catalogue_has_every_text_with_its_slots_and_no_other(language):
    entries = polib.pofile(catalogue_path(language))
    assert {entry.msgid: entry.msgid_plural for entry in entries} == messages()
    for entry in entries:
        texts = list(entry.msgstr_plural.values()) or [entry.msgstr]
        assert entry.translated() and len(texts) == 1 + bool(entry.msgid_plural), entry.msgid
        assert all(slots(text) == slots(entry.msgid) for text in texts), entry.msgid
        # A cell's number format has its sections between semicolons, and its words between quotes.
        assert '";' not in entry.msgid or all(entry.msgstr.count(mark) == entry.msgid.count(mark) for mark in ';"')


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("English", "286,000|1.2 million|2.5 million|US$ 1.32 billion|7.5%"),
        ("French", "286 000|1,2 million|2,5 millions|1,32 milliard US$|7,5 %"),
        ("Portuguese", "286 000|1,2 milhão|2,5 milhões|1,32 mil milhões US$|7,5%"),
    ],
)
def test_figures_in_sentences_follow_the_language(language, expected):
    with speaking(language):
        texts = [*map(in_words, (285_988, 1.2e6, 2.5e6)), money_in_words(1.318e9, "US$"), figure(0.075, ".1%")]
    assert "|".join(texts).replace("\u00a0", " ") == expected
    assert in_words(285_988) == "286,000"


def test_a_users_text_is_neither_translated_nor_read_as_a_slot():
    with speaking("French"):
        assert [tr("by {funder}", funder=name) for name in ("Gap", "{0}")] == ["par Gap", "par {0}"]
