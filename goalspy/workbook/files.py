"""Writing files so that a failure leaves the existing ones whole."""

import secrets
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from goalspy.inputs.problems import InputError


def check_destination(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse a place for a workbook that is unusable, or that is one of the inputs."""
    if path.suffix.lower() != ".xlsx" or path.is_dir():
        raise InputError(f"{path} cannot be written as a workbook. Give a file name that ends in .xlsx.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input, and inputs are never overwritten. Choose another name for the results.")
    check_folder(path.parent)


def check_folder(folder: Path) -> None:
    """Refuse a folder that neither exists nor can be made."""
    existing = next((place for place in (folder, *folder.parents) if place.exists()), None)
    if existing and not existing.is_dir():
        raise InputError(f"{existing} is a file, but a folder is needed there. Choose another place.")


def write_all(writers: Mapping[Path, Callable[[Path], None]]) -> None:
    """Write each file under a temporary name, and rename them only once all are complete."""
    drafts = {path: path.with_name(f".goalspy-{secrets.token_hex(6)}.tmp") for path in writers}
    path = Path()
    try:
        for path, write in writers.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_dir():
                raise InputError(f"{path} is a folder, but a file is to be written there. Move it.")
            write(drafts[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        advice = (
            "If it is open in Excel, close it" if isinstance(error, PermissionError) else "Check the disk and the name"
        )
        raise InputError(f"{path} cannot be written: {error.strerror}. {advice}, and try again.") from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
