"""One press of a button, from start to finish, such that the user never meets a traceback.

xlwings shows whatever reaches standard error in a box, so that is kept for what cannot be put on a sheet.
"""

import hashlib
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from pathlib import Path

from goalspy.inputs.problems import InputError

_PERMISSION_REFUSED = "-1743"


def serve(action: str, snapshot: Path, chosen: Path | None = None) -> None:
    scratch = snapshot.with_name(f"{snapshot.stem}-sheets.xlsx")
    try:
        with _silence():
            _serve(action, snapshot, scratch, chosen)
    except InputError as error:
        raise SystemExit(str(error)) from None
    except Exception as error:
        if _PERMISSION_REFUSED in str(error):
            raise SystemExit(
                "goalspy may not control Excel. Allow it in System Settings, under Privacy & Security, Automation."
            ) from None
        raise SystemExit(f"goalspy could not write to this workbook. {_explain(error, snapshot)}") from None
    finally:
        for path in (snapshot, scratch) if snapshot.name.startswith("goalspy-") else ():
            with suppress(OSError):
                path.unlink()


def _serve(action: str, snapshot: Path, scratch: Path, chosen: Path | None) -> None:
    import xlwings

    from goalspy.excel.actions import perform, show_problems
    from goalspy.excel.live_book import LiveBook

    caller = xlwings.Book.caller()
    with _only_press(snapshot.parent, caller.name) as alone:
        if not alone:
            return
        book = LiveBook(caller)
        try:
            perform(action, book, snapshot, scratch, chosen)
        except InputError as error:
            show_problems(book, scratch, error.problems)
        except Exception as error:
            show_problems(book, scratch, [f"goalspy could not finish. {_explain(error, snapshot)}"])
        finally:
            book.finish()


def _explain(error: Exception, snapshot: Path) -> str:
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or run fewer regions at a time."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}. Check the disk, and press the button again."
    text = f"It met an unexpected fault ({str(error)[:200] or type(error).__name__}). Press the button again"
    log = snapshot.with_name("goalspy-fault.txt")
    try:
        log.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    except OSError:
        return f"{text}."
    return f"{text}; if it recurs, report it with the file {log}"


@contextmanager
def _silence() -> Iterator[None]:
    """Compiled libraries write to the descriptor itself, so that is redirected too."""
    with Path(os.devnull).open("w", encoding="utf-8") as nowhere, redirect_stderr(nowhere):
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


@contextmanager
def _only_press(folder: Path, name: str) -> Iterator[bool]:
    """Whether no other press is at work on this workbook. Windows blocks Excel meanwhile; a Mac does not."""
    if sys.platform == "win32":
        yield True
    else:
        import fcntl

        with (folder / f"goalspy-{hashlib.sha256(name.encode()).hexdigest()[:16]}.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                alone = False
            else:
                alone = True
            yield alone
