"""The command line: arguments and terminal output, nothing else."""

import io
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console

from goalspy._version import __version__
from goalspy.inputs import settings
from goalspy.inputs.problems import InputError
from goalspy.inputs.schema import Field, Value
from goalspy.workbook.files import check_destination, check_folder

if TYPE_CHECKING:
    from goalspy.report.layout import Listing

BAD_INPUT = 2

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Input workbooks (.xlsx).", show_default=False)]


def _console(*, stderr: bool = True) -> Console:
    """Users' text is printed as it is, never read as markup."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"goalspy {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Project HIV infections and deaths under programme plans, from an Excel workbook."""


@app.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The .xlsx workbook to make.", show_default=False)],
    example: Annotated[str | None, typer.Option(metavar="NAME", help="Fill it with an example: salomon-2005.")] = None,
    model: Annotated[str | None, typer.Option(metavar="NAME", help="Make this model's blank template: goals.")] = None,
) -> None:
    """Make an input workbook: a blank template, or a filled example."""
    from goalspy import starter
    from goalspy.models import DEFAULT

    with _exit_on_bad_input():
        if example is not None and model is not None:
            raise InputError("Give --example or --model, not both.")
        if file.exists() and not (sys.stdin.isatty() and typer.confirm(f"Replace {file}?", err=True)):
            raise InputError(f"{file} already exists and was left as it is. Choose another name.")
        if example is None:
            starter.write_template(file, DEFAULT if model is None else model)
        else:
            starter.write_example(file, example)
    _console().print(f"Wrote {file}")


@app.command()
def check(files: Files) -> None:
    """List every problem in the workbooks. Runs nothing."""
    from goalspy.study import load

    failed = False
    for file in files:
        try:
            warnings = load(file)._loaded.warnings
        except InputError as error:
            _report(error, file)
            failed = True
        else:
            _warn(warnings)
            _console(stderr=False).print(
                f"{file}: ready to run" + (f", with {_count(warnings, 'warning')}" if warnings else "")
            )
    raise typer.Exit(BAD_INPUT if failed else 0)


@app.command()
def run(
    files: Files,
    out: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--out",
            metavar="OUT",
            help="The results workbook, or a folder for several. Default: NAME-results.xlsx.",
        ),
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write every result table there as CSV.")] = None,
    calibration: Annotated[str | None, typer.Option(metavar="METHOD", help="none, sample or refine.")] = None,
    draws: Annotated[int | None, typer.Option(metavar="N", help="Random draws for each region.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The seed of the random draws.")] = None,
) -> None:
    """Calibrate, project the scenarios and write the results. Flags override the Settings sheet."""
    with _exit_on_bad_input():
        overrides = settings.overrides({settings.CALIBRATION: calibration, settings.DRAWS: draws, settings.SEED: seed})
        destinations = _destinations(files, out, csv)
    failed = False
    for file, (workbook, folder) in zip(files, destinations, strict=True):
        try:
            _run_one(file, workbook, folder, overrides)
        except InputError as error:
            _report(error, file)
            failed = True
    raise typer.Exit(BAD_INPUT if failed else 0)


def _destinations(files: list[Path], out: Path | None, csv: Path | None) -> list[tuple[Path, Path | None]]:
    """Each input's results workbook and CSV folder, checked before any work is done."""
    several = len(files) > 1
    if several and out and out.suffix.lower() == ".xlsx":
        raise InputError(f"-o {out} names one workbook, but there are {len(files)} inputs. Give a folder.")
    repeated = [stem for stem, times in Counter(file.stem.casefold() for file in files).items() if times > 1]
    if repeated and (out or csv):
        raise InputError(f'Several inputs are named "{repeated[0]}", so their results would collide. Rename them.')
    destinations = []
    for file in files:
        name = f"{file.stem}-results.xlsx"
        workbook = (
            file.parent / name if out is None else out / name if several or out.is_dir() or not out.suffix else out
        )
        check_destination(workbook, files)
        if csv:
            check_folder(csv)
        destinations.append((workbook, csv / file.stem if csv and several else csv))
    return destinations


def _run_one(file: Path, workbook: Path, folder: Path | None, overrides: Mapping[Field, Value]) -> None:
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    from goalspy.study import load

    study = load(file)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=_console()) as bar:
        task = bar.add_task("Starting", total=1)
        from goalspy.runner import run_with_progress

        results = run_with_progress(
            study, overrides, lambda what, done: bar.update(task, description=what, completed=done)
        )
        bar.update(task, description="Writing results", completed=0.9)
        results._save(workbook, folder)
        bar.update(task, description=file.name, completed=1)
    _print_headline(*results._headline)
    _warn(results.warnings)
    _console().print(f"Wrote {workbook}" + (f" and CSV files in {folder}" if folder else ""))


def _print_headline(caption: str, listing: "Listing") -> None:
    from rich import box
    from rich.table import Table

    table = Table(title=caption, box=box.SIMPLE_HEAD, title_justify="left", pad_edge=False, show_edge=False)
    for heading in listing.headings:
        numeric = heading.number_format is not None
        table.add_column(heading.label, justify="right" if numeric else "left", no_wrap=numeric, overflow="fold")
    for line in listing.lines:
        cells = zip(line.items, listing.headings, strict=True)
        table.add_row(
            *("" if item is None or item != item else format(item, h.number_format or "") for item, h in cells)
        )
    console = _console(stderr=False)
    if not console.is_terminal:
        console.width = 200
    console.print(table, soft_wrap=False)


def _count(items: list[str], noun: str) -> str:
    return f"{len(items)} {noun}{'' if len(items) == 1 else 's'}"


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        _console().print(f"Warning: {warning}", style="bold yellow")


def _report(error: InputError, file: Path | None = None) -> None:
    console = _console()
    for problem in error.problems:
        console.print(problem, style="red")
    if file:
        console.print(f"{file}: {_count(error.problems, 'problem')}. No file was changed.", style="bold")


@contextmanager
def _exit_on_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _report(error)
        raise typer.Exit(BAD_INPUT) from None


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name in another script must not crash a console or pipe that has an old code page.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="goalspy")
