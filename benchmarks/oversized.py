"""Makes inputs that are very large, for the benchmark and the tests. Each function returns its path."""

import re
import shutil
import zipfile
from pathlib import Path

from goalspy import examples

EXAMPLE = Path(__file__).resolve().parent.parent / "workbooks" / "salomon-2005.xlsx"
with zipfile.ZipFile(EXAMPLE) as _example:
    _TITLES = re.findall(r'<sheet name="(.*?)"', _example.read("xl/workbook.xml").decode())
COVERAGE = f"xl/worksheets/sheet{_TITLES.index('Coverage') + 1}.xml"
LAST_ROW = 1_048_576


def _padded(path, part, before, pieces):
    """The example, with more XML put into one part."""
    with (
        zipfile.ZipFile(EXAMPLE) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            head, mark, tail = source.read(name).partition(before if name == part else b"\0")
            with target.open(name, "w") as stream:
                stream.write(head)
                stream.writelines(pieces if name == part else ())
                stream.write(mark + tail)
    return path


def _rows(last, columns, content):
    cells = "".join(f'<c r="{chr(ord("A") + column)}#" s="5"{content}' for column in range(columns))
    row = f'<row r="#" spans="1:{columns}">{cells}</row>'
    for first in range(100, last + 1, 10_000):
        yield "".join(row.replace("#", str(n)) for n in range(first, min(first + 10_000, last + 1))).encode()


def formatted_to_the_end(path, columns=17):
    """Every cell of Coverage's columns has a format of its own, down to the last row."""
    return _padded(path, COVERAGE, b"</sheetData>", _rows(LAST_ROW, columns, "/>"))


def many_cells(path):
    return _padded(path, COVERAGE, b"</sheetData>", _rows(40_000, 17, "><v>1</v></c>"))


def huge_sheet(path):
    return _padded(path, COVERAGE, b"</sheetData>", (b" " * 1_000_000 for _ in range(1001)))


def long_text(path):
    return _padded(path, "xl/sharedStrings.xml", b"</sst>", (b"<si><t>a</t></si>" * 100_000 for _ in range(30)))


def repeated_ods(path):
    """A small file that says that one value fills a whole sheet."""
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table"))
    with zipfile.ZipFile(path, "w") as target:
        target.writestr("META-INF/manifest.xml", "<manifest/>")
        target.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Settings">'
            f'<table:table-row table:number-rows-repeated="{LAST_ROW}"><table:table-cell office:value-type="float" '
            'office:value="1" table:number-columns-repeated="16384"/></table:table-row></table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def many_regions(path, regions=1001):
    """A folder in which the example's East is copied under new names."""
    shutil.copytree(examples.folder("salomon-2005"), path)
    for name in ("Population.csv", "Targets.csv"):
        lines = (path / name).read_text(encoding="utf-8").splitlines()
        east = [line.removeprefix("East") for line in lines if line.startswith("East,")]
        lines += [f"Region {number}{line}" for number in range(regions - 3) for line in east]
        (path / name).write_text("\n".join(lines), encoding="utf-8")
    return path


def with_setting(path, old, new):
    shutil.copytree(examples.folder("salomon-2005"), path)
    settings = path / "Settings.csv"
    settings.write_text(settings.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return path
