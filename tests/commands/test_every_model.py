"""What every model but the first gets from the shared commands, reader and workers."""

import subprocess
import sys

import openpyxl
import pytest

import goalspy
from goalspy.models import DEFAULT, MODELS
from tests.helpers.studies import command

OTHERS = [name for name in MODELS if name != DEFAULT]


@pytest.mark.parametrize("name", OTHERS)
def test_a_blank_template_only_asks_to_be_filled_in(name, tmp_path):
    assert command("new", tmp_path / "x.xlsx", "--model", name).exit_code == 0
    with pytest.raises(goalspy.InputError) as caught:
        goalspy.load(tmp_path / "x.xlsx")
    assert len(caught.value.problems) > 3
    for problem in caught.value.problems:
        assert problem.place.cell and any(word in problem.text for word in ("Fill", "Add", "add up to 0%")), problem


@pytest.mark.parametrize("name", OTHERS)
def test_the_example_is_clean_sourced_and_the_same_in_every_format(name, tmp_path):
    assert command("new", tmp_path / "x.xlsm", "--example", name).exit_code == 0
    assert command("convert", tmp_path / "x.xlsm", tmp_path / "x").exit_code == 0
    studies = [goalspy.load(path) for path in (goalspy.examples.folder(name), tmp_path / "x.xlsm", tmp_path / "x")]
    assert len({study._loaded.fingerprint() for study in studies}) == 1
    assert [study._loaded.warnings for study in studies] == [[]] * 3
    for sheet, frame in studies[0].tables.items():
        assert "Source" not in frame or frame["Source"].notna().all(), sheet
    steps = [
        row[0] for row in openpyxl.load_workbook(tmp_path / "x.xlsm", read_only=True, data_only=True)["Start"].values
    ]
    assert "Quick run" in steps and "Optimise" not in steps


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run", "--calibration", "posterior"), "the model couples does not offer posterior. Use one of: none; sample"),
        (("run", "--draws", 5000), "5000 does not suit the model couples"),
        (("optimize", "--budget", "80%"), "The model couples has no budget to split"),
    ],
)
def test_what_a_model_lacks_is_refused(arguments, message, tmp_path):
    command("new", tmp_path / "x.xlsx", "--example", "couples")
    result = command(*arguments, tmp_path / "x.xlsx")
    assert result.exit_code == 2 and message in result.stderr


def test_a_model_without_some_columns_reads_none_of_them(tmp_path):
    """A Region or a Year that was taken without a word would look as if it counted."""
    command("convert", goalspy.examples.folder("couples"), tmp_path / "x")
    path = tmp_path / "x" / "Parameters.csv"
    header, first, *rest = path.read_text(encoding="utf-8-sig").splitlines()
    path.write_text("\n".join([f"{header},Year", f"{first},2020", *rest]), encoding="utf-8")
    result = command("check", tmp_path / "x")
    assert "Parameters!I" in result.stderr and "Year" in result.stderr


def test_checking_any_model_loads_no_heavy_library():
    script = f"import goalspy, sys; from goalspy.examples import folder; [goalspy.load(folder(n)) for n in {OTHERS}]; "
    script += "print({'numba', 'pandas', 'scipy'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "set()\n"
    )
