"""What each button does."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from goalspy.excel.live_book import LiveBook
from goalspy.inputs.problems import InputError
from goalspy.inputs.text import counted
from goalspy.study.loading import Study
from goalspy.workbook.read import open_source
from goalspy.workbook.write import problem_sheet, record_sheet
from goalspy.workbook.write.xlsx import Book


def perform(action: str, book: LiveBook, snapshot: Path, scratch: Path, chosen: Path | None = None) -> None:
    """`scratch` is where the sheets to be copied in may be written, and `chosen` a file that the user picked."""
    if chosen:
        from goalspy.excel.file_actions import FILE_ACTIONS, make_workbook

        if action in FILE_ACTIONS:
            return _report(book, [f"{make_workbook(action, book, snapshot, chosen)} Finished {_now()}."], "")
    if action not in ACTIONS:
        raise InputError("This button needs a newer goalspy than the one on this computer. Update goalspy.")
    book.progress("reading the inputs", 0)
    with open_source(snapshot, "This workbook") as source:
        study = Study(source, Path(book.name))
    return ACTIONS[action](book, study, scratch)


def show_problems(book: LiveBook, scratch: Path, errors: Sequence[str], warnings: Sequence[str] = ()) -> None:
    sheets, draft = Book(), book.draft_for(book.title_for(problem_sheet.NAME))
    problem_sheet.write_problems(sheets, draft, errors, warnings, book.titles)
    sheets.save(scratch)
    trouble = book.bring_in(scratch, [draft])
    _report(book, [f"{'Stopped' if errors else 'Checked'} {_now()}.", problem_sheet.verdict(errors, warnings)], trouble)


def _check(book: LiveBook, study: Study, scratch: Path) -> None:
    show_problems(book, scratch, (), study._loaded.warnings)


def _run(book: LiveBook, study: Study, scratch: Path, *, name: str) -> None:
    book.progress("loading the model", 0)
    from goalspy.analysis.workers import Workers
    from goalspy.report.assemble import OPTIONAL_PAGES, PLAN_PAGES
    from goalspy.study.optimising import optimise_with_progress
    from goalspy.study.running import run_with_progress
    from goalspy.study.saved_fits import FitStore
    from goalspy.workbook.write.result_sheets import write_pages

    quick, run = name != "Run", optimise_with_progress if name == "Optimise" else run_with_progress
    fits = FitStore(study._loaded, book.last_fit() if quick else ())
    with Workers() as workers:
        results = run(study, {}, lambda task, done: book.progress(task[:1].lower() + task[1:], done), workers, fits)

    book.progress("writing the results", 0.9)
    inputs = results._inputs
    titles = {page.name: book.title_for(page.name) for page in results._pages}
    pages = [replace(page, name=book.draft_for(titles[page.name])) for page in results._pages]
    tables = ((grid, inputs.tables[sheet]) for sheet, grid in inputs.grids.items())
    watched = [record_sheet.Watched.of(grid, table) for grid, table in tables if not table.sheet.hidden]
    problems = book.title_for(problem_sheet.NAME)
    # No sheet refers to another, so they can be copied in one by one.
    sheets = Book()
    record_sheet.write_record(
        sheets, write_pages(sheets, pages), watched, fits.lines, book.draft_for(record_sheet.NAME)
    )
    if results.warnings:
        problem_sheet.write_problems(sheets, book.draft_for(problems), (), results.warnings, book.titles)
    sheets.save(scratch)
    # Sheets that this run does not make would otherwise stay, with another run's figures.
    occasional = (*OPTIONAL_PAGES, *inputs.model.occasional_pages)
    unmade = [
        *(page for page in (*occasional, *PLAN_PAGES * (name == "Optimise")) if page not in titles),
        *[problem_sheet.NAME] * (not results.warnings),
    ]
    solved = [title for title in map(book.title_for, unmade) if title in book.titles]
    with book.editing(results._edits):
        trouble = book.bring_in(scratch, [sheet.name for sheet in sheets.worksheets()], remove=solved)

    parts = [f"{name} finished {_now()}."]
    if quick:
        fresh = len(inputs.design.parameters.regions) - fits.reused
        parts.append(f"A new fit was needed for {counted(fresh, 'region')}." if fresh else "The last fit was reused.")
    if results.warnings:
        parts.append(f"See {counted(len(results.warnings), 'warning')} on {problems}.")
    parts += [
        f"{page} is your own sheet, so results are on {title}." for page, title in titles.items() if page != title
    ]
    _report(book, parts, trouble)


def _report(book: LiveBook, sentences: Sequence[str], trouble: str) -> None:
    """Trouble with the user's own sheets also gets a message box."""
    book.set_status(" ".join([*sentences, trouble]).strip())
    if trouble:
        raise SystemExit(trouble)


def _now() -> str:
    return f"at {datetime.datetime.now():%H:%M on %Y-%m-%d}"


ACTIONS: dict[str, Callable[[LiveBook, Study, Path], None]] = {
    "check": _check,
    "run": partial(_run, name="Run"),
    "quick": partial(_run, name="Quick run"),
    "optimise": partial(_run, name="Optimise"),
}
