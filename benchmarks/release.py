"""This checkout beside a released commit, in one run. Exits with 1 if a limit is missed.

python benchmarks/release.py results [COMMIT]
python benchmarks/release.py quick [COMMIT]
python benchmarks/release.py speed FILE.PJNZ [COMMIT]
"""

import io
import os
import pickle
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from measure import Figures

ROOT = Path(__file__).resolve().parent.parent
SIDE = Path(__file__).with_name("release_side.py")
RELEASE = "cdb14d4"
#: Figures smaller than this share of the largest of their kind are judged against that much, since a difference
#: between two equal totals is all rounding.
FLOOR = 1e-3


class Side:
    """One version of the package, run in fresh processes with its own cache of compiled code."""

    def __init__(self, source, folder):
        self.source, self.folder, self.cache = source, folder, folder / "cache"
        self.environment = os.environ | {"PYTHONPATH": str(source), "NUMBA_CACHE_DIR": str(self.cache)}
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def start(self, *arguments, **options):
        command = [sys.executable, "-P", *map(str, arguments)]
        return psutil.Popen(command, cwd=self.folder, env=self.environment, **options)

    def goalspy(self, *arguments):
        """Seconds by the clock, and the peak megabytes of the command and any workers together."""
        start, peak = time.perf_counter(), 0
        process = self.start("-m", "goalspy", *arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
                process.wait(0.1)
        if process.returncode:
            sys.exit(f"goalspy {' '.join(map(str, arguments))} failed")
        return time.perf_counter() - start, peak / 1e6

    def ask(self, *arguments):
        return pickle.loads(self.start(SIDE, *arguments, stdout=subprocess.PIPE).communicate()[0])


def sides(folder, commit):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "source", filter="data")
    for name in ("then", "now"):
        (folder / name).mkdir()
    return Side(folder / "source", folder / "then"), Side(ROOT, folder / "now")


def largest_gap(before, after):
    """Between two tables, whose text, shape and blanks must be the same."""
    numbers = before.select_dtypes("float").columns
    if not (before.drop(columns=numbers).equals(after.drop(columns=numbers)) and before.isna().equals(after.isna())):
        return float("inf")
    sizes = before[numbers].abs()
    largest = sizes.groupby(before["indicator"]).transform("max") if "indicator" in before else sizes.max()
    scale = sizes.clip(lower=FLOOR * largest, axis=None if "indicator" in before else 1)
    return ((before[numbers] - after[numbers]).abs() / scale).fillna(0).to_numpy().max(initial=0)


def totals(tables):
    """Each indicator of each scenario, added up over regions, populations and years."""
    return tables["results"].groupby(["scenario", "indicator"], as_index=False, dropna=False)["value"].sum()


def results(then, now, figures):
    source = then.folder.parent / "source"
    for path in sorted([*source.glob("workbooks/*.xlsx"), *source.glob("tests/data/*.xlsx")]):
        (before, warned), (after, warns) = (side.ask("run", path, "none") for side in (then, now))
        gap = max(largest_gap(before[name], after[name]) for name in before)
        figures.show(f"{path.name}: uncalibrated, in any table", gap * 1e12, "e-12", 1000)
        differing = [each for each in {*warned} ^ {*warns} if "has no ages" not in each]
        figures.show("  warnings that differ, but for that on levers that need ages", len(differing), "", 0)
        before, after = (totals(side.ask("run", path)[0]) for side in (then, now))
        figures.show("  as its Settings say, in the totals", 100 * largest_gap(before, after), "%", 0.5)


def in_turns(then, now, measure, turns):
    """The least of each side's figures, since a busy computer only ever adds to them."""
    measured = [(measure(then), measure(now)) for _ in range(turns)]
    return [min(side) for side in zip(*measured, strict=True)]


def speed(then, now, figures, spectrum_file):
    country, example = then.folder / "country.xlsx", then.folder.parent / "source" / "workbooks" / "salomon-2005.xlsx"
    then.goalspy("convert", spectrum_file, country)
    for side in (then, now):
        side.goalspy("run", country, "-o", "out.xlsx")

    def compare(label, arguments, turns, least=None, memory=None):
        before, after = in_turns(then, now, lambda side: side.goalspy(*arguments), turns)
        figures.show(f"{label}: {before[0]:.1f} s then, {after[0]:.1f} s now", before[0] / after[0], "x", least=least)
        figures.show(f"  peak memory, {before[1]:.0f} MB then", after[1], "MB", memory)

    def convert_and_run(side):
        first, second = (
            side.goalspy("convert", spectrum_file, "own.xlsx", "--overwrite"),
            side.goalspy("run", "own.xlsx"),
        )
        return first[0] + second[0], max(first[1], second[1])

    print("Each version on its own conversion")
    before, after = in_turns(then, now, convert_and_run, 3)
    label = f"convert and run: {before[0]:.1f} s then, {after[0]:.1f} s now"
    figures.show(label, before[0] / after[0], "x", least=2)
    figures.show(f"  peak memory, {before[1]:.0f} MB then", after[1], "MB", 500)
    for label, arguments, most in (
        ("optimize", ["optimize"], None),
        ("posterior", ["run", "--calibration=posterior"], 60),
    ):
        seconds, peak = now.goalspy(*arguments, "own.xlsx")
        figures.show(f"{label} now, in {peak:.0f} MB", seconds, "s", most)

    print("Both versions on the older conversion")
    compare("run", ["run", country, "-o", "out.xlsx"], 3, 2.5, 500)
    compare("optimize", ["optimize", country, "-o", "out.xlsx"], 3, 3, 500)
    compare("posterior", ["run", country, "-o", "out.xlsx", "--calibration", "posterior"], 1)
    before, after = in_turns(then, now, lambda side: side.ask("draw", example), 5)
    figures.show(f"A 2005 draw: {before * 1e6:.1f} us then, {after * 1e6:.1f} us now", before / after, "x", least=1)

    def first_run(side):
        shutil.rmtree(side.cache)
        return side.goalspy("run", "own.xlsx")

    before, after = in_turns(then, now, first_run, 2)
    figures.show(f"The first run of its own conversion, which compiles: {before[0]:.1f} s then", after[0], "s", 30)
    figures.show(f"  peak memory, {before[1]:.0f} MB then", after[1], "MB", 500)


def quick(then, now, figures):
    """All of goalspy's work for the button, each version on its own example."""
    for example in ("salomon-2005", "country"):

        def press(side, action="quick", example=example):
            start, files = time.perf_counter(), (f"{example}.xlsm", f"{example}.json")
            process = side.start(side.source / "benchmarks" / "press.py", action, *files, stdout=subprocess.PIPE)
            said = process.communicate()[0]
            if process.returncode or (action == "quick" and b"The last fit was reused" not in said):
                sys.exit(f"The button failed on {example}")
            return time.perf_counter() - start

        for side in (then, now):
            side.goalspy("new", f"{example}.xlsm", "--example", example)
            press(side, "run")
        before, after = in_turns(then, now, press, 5)
        figures.show(f"Quick run of {example}: {before:.1f} s then, {after:.1f} s now", after / before, "x", 1)


def main(part=None, *arguments):
    if part not in ("results", "quick", "speed") or (part == "speed" and not arguments):
        sys.exit(__doc__)
    files, figures = [Path(each).resolve() for each in arguments[: part == "speed"]], Figures()
    with tempfile.TemporaryDirectory() as folder:
        then, now = sides(Path(folder), (*arguments[len(files) :], RELEASE)[0])
        {"results": results, "quick": quick, "speed": speed}[part](then, now, figures, *files)
    return int(figures.missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
