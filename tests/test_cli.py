import errno
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from conftest import EXAMPLE
from typer.testing import CliRunner

from goalspy.cli import app
from goalspy.workbook import csv_out

QUICK = ("--calibration", "none")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLE, "x.xlsx")
    return tmp_path


def goalspy(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_the_main_job_in_a_real_process(example_results):
    def command(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "goalspy", *arguments], capture_output=True, encoding="utf-8", check=True
        )

    command("new", "my plan.xlsx", "--example", "salomon-2005")
    before = files()
    done = command("run", "my plan.xlsx", "--csv", "out")

    tables = {f"out/{name}.csv" for name in example_results.tables}
    assert files().keys() - before.keys() == {"my plan-results.xlsx", *tables}
    assert files().items() >= before.items()
    pd.testing.assert_frame_equal(pd.read_csv("out/results.csv"), example_results.tables["results"], check_dtype=False)
    change = example_results.tables["summary"]["infections_change"].iloc[-1]
    assert "Treatment, mixed, no disinhibition" in done.stdout.splitlines()[-1]
    assert f"{change:+.1%}" in done.stdout.splitlines()[-1]
    assert "100%" in done.stderr
    assert "Wrote" not in done.stdout


def test_help_and_check_do_without_the_heavy_libraries():
    script = "import sys, goalspy.cli; goalspy.load('x.xlsx'); print({'numba', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_check_runs_and_writes_nothing():
    before = files()
    result = goalspy("check", "x.xlsx")
    assert (result.exit_code, result.stdout.strip()) == (0, "x.xlsx: ready to run")
    assert files() == before


@pytest.mark.parametrize("command", [("check",), ("run", "--csv", "out")])
def test_bad_input_lists_every_problem_exits_2_and_changes_no_file(book, command):
    addresses = book.set("Population", "East", 2000, "[red]x"), book.set("Parameters", "Acts, casual", "Min", 99)
    book.save()
    Path("plan-results.xlsx").write_bytes(b"earlier results")
    before = files()
    result = goalspy(*command, "plan.xlsx")
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(words in result.stderr for words in (*addresses, '"[red]x"', "2 problems"))
    assert files() == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("new", "x.xlsx"), "already exists"),
        (("new", "y.csv"), "ends in .xlsx"),
        (("new", "y.xlsx", "--example", "salomon"), 'Did you mean "salomon-2005"?'),
        (("new", "y.xlsx", "--model", "goal"), 'Did you mean "goals"?'),
        (("new", "y.xlsx", "--model", "goals", "--example", "salomon-2005"), "not both"),
        (("check", "y.xlsx"), "cannot be opened"),
        (("check", "."), "is a folder"),
        (("run", "y.xlsx"), "cannot be opened"),
        (("run", "x.xlsx", "-o", "x.xlsx"), "never overwritten"),
        (("run", "x.xlsx", "-o", "out.txt"), "ends in .xlsx"),
        (("run", "x.xlsx", "--csv", "x.xlsx"), "a folder is needed"),
        (("run", "x.xlsx", "--draws", "0"), "draws: 0 cannot be used"),
        (("run", "x.xlsx", "--seed", "-1"), "seed: -1 cannot be used"),
        (("run", "x.xlsx", "--calibration", "posterior"), "not a choice"),
        (("run", "x.xlsx", "y.xlsx", "-o", "z.xlsx"), "Give a folder"),
        (("run", "x.xlsx", "a/x.xlsx", "--csv", "out"), "would collide"),
    ],
)
def test_a_bad_command_exits_2_and_changes_no_file(arguments, words):
    before = files()
    result = goalspy(*arguments)
    assert result.exit_code == 2
    assert words in result.stderr
    assert files() == before


def test_a_poor_fit_is_a_warning_on_stderr():
    result = goalspy("run", "x.xlsx", *QUICK, "-o", "new/y.xlsx")
    assert result.exit_code == 0
    assert "Warning: POOR FIT" in result.stderr
    assert set(files()) == {"x.xlsx", "new/y.xlsx"}


def test_several_files_get_a_folder_each_and_a_bad_one_stops_no_other():
    Path("bad.xlsx").write_text("no workbook")
    result = goalspy("run", "bad.xlsx", "x.xlsx", *QUICK, "-o", "books", "--csv", "tables")
    assert result.exit_code == 2
    assert {"books/x-results.xlsx", "tables/x/results.csv"} <= files().keys()


def test_a_failed_write_leaves_the_earlier_results_whole(monkeypatch):
    def full_disk(path, frame):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(csv_out, "write_csv", full_disk)
    Path("x-results.xlsx").write_bytes(b"earlier results")
    before = files()
    result = goalspy("run", "x.xlsx", *QUICK, "--csv", "out")
    assert result.exit_code == 2
    assert "No space left on device" in result.stderr
    assert files() == before
