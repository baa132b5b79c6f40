"""Finds the Spectrum files in a zip or a folder."""

import io
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import BinaryIO
from zipfile import BadZipFile, ZipFile

from goalspy.inputs import limits
from goalspy.inputs.problems import InputError
from goalspy.inputs.text import label_key
from goalspy.workbook.csv_text import csv_files

_FAULTS = (BadZipFile, EOFError, NotImplementedError, OSError, RuntimeError, ValueError, zlib.error)


def is_one_file(path: Path) -> bool:
    """By its content, or by its name if it is too damaged to tell."""
    names = [] if path.is_dir() else _names(path)
    if any(name.lower().endswith((".pjn", ".dp")) for name in names):
        return True
    return path.suffix.lower() == ".pjnz" and path.is_file() and not any(map(_is_spectrum_name, names))


def holds_files(path: Path) -> bool:
    """A folder of a workbook's CSV files is that, whatever else it has."""
    is_workbook = "settings" in map(label_key, csv_files(path))
    return not is_workbook and any(map(_is_spectrum_name, _names(path)))


def other_files(path: Path) -> list[str]:
    return [name for name in _names(path) if not _is_spectrum_name(name)]


def files_in(path: Path) -> Iterator[tuple[str, Path | BinaryIO]]:
    """Each one's name within the zip or folder, and its content. Only one is unpacked at a time."""
    names = sorted(filter(_is_spectrum_name, _names(path)), key=str.casefold)
    if len(names) > limits.SPECTRUM_FILES:
        text = f"has {len(names):,} Spectrum files, over the limit of {limits.SPECTRUM_FILES}. Convert fewer at a time."
        raise InputError(f"{path} {text}")
    for name in names:
        yield name, path / name if path.is_dir() else _unpacked(path, name)


def _names(path: Path) -> list[str]:
    """Without folders, and the hidden files that macOS and Office leave."""
    try:
        if path.is_dir():
            names = [each.name for each in path.iterdir() if each.is_file()]
        else:
            with ZipFile(path) as archive:
                names = [info.filename for info in archive.infolist() if not info.is_dir()]
    except _FAULTS:
        return []
    return [name for name in names if not PurePosixPath(name).name.startswith((".", "~$"))]


def _is_spectrum_name(name: str) -> bool:
    return name.lower().endswith(".pjnz")


def _unpacked(path: Path, name: str) -> BinaryIO:
    try:
        with ZipFile(path) as archive:
            is_small = archive.getinfo(name).file_size <= limits.SPECTRUM_BYTES
            content = archive.read(name) if is_small else b""
    except _FAULTS:
        raise InputError(f"{name} in {path} cannot be unpacked. Unzip the files, and convert their folder.") from None
    if not is_small:
        text = f"is over the limit of {limits.SPECTRUM_BYTES // limits.MEGABYTE} MB for a file in a zip."
        raise InputError(f"{name} in {path} {text} Unzip the files, and convert their folder.")
    return io.BytesIO(content)
