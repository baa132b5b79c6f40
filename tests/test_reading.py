"""Ordinary ways of filling in a sheet give the same inputs as the clean workbook."""

import pytest
from conftest import EXAMPLE
from hypothesis import given, settings
from hypothesis import strategies as st

import goalspy
from goalspy.inputs.problems import column_letters
from goalspy.inputs.text import AmbiguousNumber, parse_number

CLEAN = goalspy.load(EXAMPLE)._loaded.fingerprint()


def warnings_if_same(book):
    inputs = book.load()._loaded
    assert inputs.fingerprint() == CLEAN
    return inputs.warnings


def test_the_hash_follows_values_but_not_notes(book):
    book.set("Parameters", "Acts, casual", "Source", "a survey")
    assert warnings_if_same(book) == []
    book.set("Parameters", "Acts, casual", "Max", 17.01)
    assert book.load()._loaded.fingerprint() != CLEAN


def test_tables_are_found_by_their_labels(book):
    sheet = book["Parameters"]
    sheet.move_range("A4:A100", cols=9)
    sheet.insert_rows(20, 2)
    sheet.insert_rows(1, 3)
    sheet["E7"], sheet.title = " MIN\u00a0", "parameters "
    book.book.move_sheet("Coverage", -9)
    book.book.create_sheet("My notes")["A1"] = "=1/0"
    assert warnings_if_same(book) == []


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value"),
    [
        ("Population", "East", 1999, "44,758,000"),
        ("Population", "East", 1999, "44\u00a0758\u00a0000"),
        ("Population", "East", 1999, "44.758.000"),
        ("Population", ("East", "female"), "Region", " EAST"),
        ("Population", "East", "Sex", "Male "),
        ("Targets", "East", 2000, "4,28 %"),
        ("Coverage", "Baseline", 2003, "0.4"),
        ("Targets", "East", 2000, "\uff14\uff0e\uff12\uff18\uff05"),
        ("Coverage", "Prevention", 2005, "n/a"),
        ("Coverage", "Prevention", 2005, "–"),
        ("Settings", "First year", "Value", "1999"),
    ],
)
def test_a_cell_typed_another_way_is_the_same(book, sheet, row, column, value):
    book.set(sheet, row, column, value)
    assert warnings_if_same(book) == []


def test_a_year_typed_as_text_is_a_year(book):
    book["Coverage"].cell(4, book.column("Coverage", 2010), "2010")
    assert warnings_if_same(book) == []


def test_plain_numbers_in_a_row_are_percentage_points_together(book):
    book.set("Parameters", "Most women in sex work", "Min", 1, "General")
    address = book.set("Parameters", "Most women in sex work", "Max", 1.4, "General")
    (warning,) = warnings_if_same(book)
    assert warning.startswith(address)
    assert "as 1%" in warning


def test_a_merged_cell_covers_all_its_rows(book):
    first = book.cell("Coverage", "Prevention", "Scenario").row
    book["Coverage"].merge_cells(f"A{first}:A{first + 8}")
    assert warnings_if_same(book) == []


def test_notes_beside_and_below_a_table_are_named(book):
    book["Scenarios"]["A30"] = "Agreed in March"
    book["Scenarios"]["M6"] = "check this"
    assert sorted(warning.split(":")[0] for warning in warnings_if_same(book)) == ["Scenarios!A30", "Scenarios!M6"]


def test_rows_that_have_no_effect_are_named(book):
    book.add("Parameters", {"Name": "Condom use, causal", "Region": "East", "Unit": "share", "Value": 0.5})
    book.add("Scenarios", {"Scenario": "Idea", "Description": "to do"})
    book.add("Coverage", {"Scenario": "Prevention", "Programme": "ART"})
    book.set("Settings", "Last year", "Value", 2019)
    text = "\n".join(book.load()._loaded.warnings)
    for words in ("no other sheet uses this parameter", "equals Baseline", "has no figures", "outside 1999-2019"):
        assert words in text


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_printed_number_reads_back(number):
    assert parse_number(repr(number)) == (number, False)


@given(st.integers(10**6, 10**12), st.sampled_from(",. '\u00a0\u202f"))
def test_thousands_separators_read_back(number, mark):
    assert parse_number(f"{number:,}".replace(",", mark), is_count=True) == (number, False)


@settings(max_examples=500)
@given(st.text("0123456789.,% -+eE'\u00a0x²٣_", max_size=10) | st.text(max_size=6))
def test_any_text_is_a_finite_number_no_number_or_ambiguous(text):
    try:
        parsed = parse_number(text)
    except AmbiguousNumber:
        assert "," in text
    else:
        assert parsed is None or abs(parsed[0]) < float("inf")


@pytest.mark.parametrize("text", ["1 2", "1,2,3", "1.2.3", "1_000", "inf", "1e999", "5%%", "--5", "1,23,456"])
def test_near_numbers_are_not_guessed_at(text):
    assert parse_number(text) is None


def test_column_letters():
    assert [column_letters(n) for n in (1, 26, 27, 702, 703)] == ["A", "Z", "AA", "ZZ", "AAA"]
