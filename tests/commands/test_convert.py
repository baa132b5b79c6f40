import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment

import goalspy
from tests.helpers.studies import ROOT, command, files, warnings_if_clean

pytestmark = pytest.mark.usefixtures("folder")


def convert(*arguments):
    result = command("convert", *arguments)
    assert result.exit_code == 0, result.stderr
    return result.stderr


def round_trip(source):
    for step, target in (("1", ".xlsm"), ("2", ""), ("3", ".xlsx"), ("4", "")):
        convert(source, source := f"step{step}{target}")
        yield source


def test_a_round_trip_changes_no_result(example_results):
    for path in round_trip("x.xlsx"):
        assert warnings_if_clean(path) == []
    assert goalspy.run(goalspy.load("step4")).tables["results"].equals(example_results.tables["results"])
    assert all(file.read_bytes() == Path("step4", file.name).read_bytes() for file in Path("step2").iterdir())


def test_awkward_values_survive_a_round_trip(book):
    names = ["=1+1", "+plus", "-cut", "@home", "'=quoted", "007", "1,5", 'say "so"; twice', "Côte 计划"]
    for row, name in enumerate(names, start=14):
        for letter, value in zip("AEJ", (name, "1-2.5%", "- one\n- two"), strict=True):
            book["Scenarios"][f"{letter}{row}"] = value
    book.cell("Scenarios", "=1+1", "Scenario").data_type = "s"
    book.set("Parameters", "Partners, sex workers", "Min", 1.125)
    book.set("Parameters", "Acts, casual", "Max", 17 + 1 / 3)
    book.set("Population", "East", 2000, 46096.125)
    book.set("Targets", "East", 2001, 0.1 + 0.2 - 0.257)
    first = book.load()
    assert list(first.tables["Scenarios"]["Scenario"])[9:] == names
    for path in round_trip(book.path):
        for name, frame in goalspy.load(path).tables.items():
            if name != "Settings":
                pd.testing.assert_frame_equal(frame, first.tables[name], check_exact=True)
        assert goalspy.load(path)._loaded.fingerprint() == first._loaded.fingerprint()
    assert not pd.read_csv("step4/Scenarios.csv").stack().astype(str).str.match("[=+@-]").any()
    assert {cell.data_type for cell in openpyxl.load_workbook("step3.xlsx")["Scenarios"]["A"] if cell.value} == {"s"}


def test_whatever_stays_behind_is_named(book):
    book.book.create_sheet("My budget")["A1"] = 5
    book["Coverage"]["A3"], book["Coverage"]["T6"] = "Draft of May", "ask the ministry"
    book["Disease"]["C5"].comment = Comment("too short?", "me")
    said = convert(book.save(), "tables")
    for words in ("other sheets: My budget.", "Coverage: the cells outside the table (A3, T6).", "Disease: comments."):
        assert f"Not carried over: {words}" in said
    assert convert("x.xlsx", "clean").count("Not carried over") == 1
    assert "Not carried over" not in convert("clean", "again.v2/")


def test_a_results_workbook_converts_to_its_inputs(example_results):
    example_results.save("r.xlsx")
    sheets = "Summary, Regions ranked, By region, By group, By partnership, Fit, Fitted parameters, Data, Run"
    assert f"other sheets: {sheets}." in convert("r.xlsx", "r")
    assert warnings_if_clean("r") == []


def test_unfinished_inputs_convert_but_an_unreadable_cell_does_not(book):
    assert "to correct before a run" in convert(ROOT / "templates" / "goals.xlsx", "blank")
    assert "Condom efficacy,,share" in Path("blank/Parameters.csv").read_text()
    address = book.set("Population", "East", 2000, "lots")
    result = command("convert", book.save(), "tables")
    assert (result.exit_code, Path("tables").exists()) == (2, False)
    assert address in result.stderr


@pytest.mark.parametrize("target", ["y.xlsx", "tables"])
def test_nothing_is_overwritten_unasked(book, target):
    book.set("Settings", "Seed", "Value", 7)
    convert(book.save(), target)
    if target == "tables":
        shutil.move("tables/Risk-groups.csv", "tables/risk groups.csv")
    before = files()
    result = command("convert", "x.xlsx", target)
    assert (result.exit_code, files()) == (2, before)
    assert "--overwrite" in result.stderr
    convert("x.xlsx", target, "--overwrite")
    assert files().keys() == before.keys()
    assert warnings_if_clean(target) == []


def test_results_of_a_folder_go_beside_it_and_never_into_inputs(monkeypatch):
    convert("x.xlsx", "tables")
    before = files()
    result = command("run", "tables", "--csv", "tables")
    assert (result.exit_code, files()) == (2, before)
    assert "holds input tables" in result.stderr
    monkeypatch.chdir("tables")
    assert command("run", ".", "--calibration", "none", "--draws", "1").exit_code == 0
    assert Path("../tables-results.xlsx").exists()
