"""Rebuilds the files that come from the package's declarations and examples.

python tools/generate.py            workbooks/, templates/ and each model's reference in docs/
python tools/generate.py --picture  also docs/summary.png; needs LibreOffice, pdftoppm and ImageMagick
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl

import goalspy
from goalspy import examples
from goalspy.commands import new
from goalspy.inputs.schema import Field, Sheet
from goalspy.models import DEFAULT, MODELS

ROOT = Path(__file__).resolve().parent.parent
MARK = "<!-- The rest of this page is written by tools/generate.py. -->\n"


def write_workbooks(root: Path) -> list[Path]:
    paths = []
    for folder, names, write in (
        ("workbooks", examples.NAMES, new.write_example),
        ("templates", MODELS, new.write_template),
    ):
        for name in names:
            paths.append(root / folder / f"{name}.xlsx")
            write(paths[-1], name)
    return paths


def contents(path: Path) -> dict[str, object]:
    return {
        sheet.title: (
            [(c.coordinate, c.value, c.number_format, c.fill.fgColor.rgb) for row in sheet.iter_rows() for c in row],
            [(str(v.sqref), v.type, v.formula1, v.formula2, v.prompt) for v in sheet.data_validations.dataValidation],
            {letter: round(column.width) for letter, column in sheet.column_dimensions.items()},
        )
        for sheet in openpyxl.load_workbook(path)
    }


def allowed(field: Field) -> str:
    if field.kind in ("number", "quantity"):
        named = "; a range; or a parameter" + ("" if field.by_year else " without years")
        named = named if field.kind == "quantity" else ""
        return f"{field.unit.name}, {field.bounds_text()}{named}"
    if field.kind == "variant":
        return "number"
    listed = [f"a name under {label} on {name}" for name, label in field.refers]
    return ", ".join([*(f"`{choice}`" for choice in field.choices), *listed]) or "text"


def if_blank(field: Field) -> str:
    if field.default is None:
        return "required" if field.required else ""
    return field.default if isinstance(field.default, str) else field.unit.show(field.default)


def table(heading: str, fields: list[Field]) -> list[str]:
    rows = [f"| {f.label} | {allowed(f)} | {if_blank(f)} | {f.help} |" for f in fields]
    return [f"| {heading} | Holds | If blank | Meaning |", "|---|---|---|---|", *rows, ""]


def reference_page(name: str) -> Path:
    return ROOT / "docs" / ("workbook.md" if name == DEFAULT else f"{name}.md")


def reference(name: str) -> str:
    """Another model's page leaves out what it shares with the Goals model's, and has its sheets one level down."""
    model, lines, level = MODELS[name], [""], "##" if name == DEFAULT else "###"
    shared = {} if name == DEFAULT else {sheet.name: columns(sheet) for sheet in MODELS[DEFAULT].sheets}
    for sheet in model.sheets:
        heading = "Setting" if sheet.name == "Settings" else "Column"
        # Two models' fields may differ only in where their names are listed.
        known = [(field.label, field.help, field.default) for field in shared.get(sheet.name, ())]
        own = [field for field in columns(sheet) if (field.label, field.help, field.default) not in known]
        others = ", ".join(field.label for field in columns(sheet) if field not in own)
        lines += [f"{level} {sheet.name}", "", sheet.help, ""]
        if others:
            lines += [f"As [in the Goals model](workbook.md#{sheet.name.lower()}): {others}.", ""]
        lines += table(heading, own) if own else []
        if sheet.selector == "Measure" and name == DEFAULT:
            lines += ["| Measure | Unit | Meaning |", "|---|---|---|"]
            lines += [*(f"| {label} | {each.unit.name} | {each.help} |" for label, each in sheet.variants.items()), ""]
        if sheet.name == "Parameters" and model.needed:
            lines += [f"The model looks these names up{', here or on Trends' * (name == DEFAULT)}:", ""]
            lines += ["| Name | Needed | Unit | Meaning |", "|---|---|---|---|"]
            for when, fields in model.needed.items():
                lines += [f"| {f.label} | {when} | {f.unit.name} | {f.help} |" for f in fields]
            lines.append("")
    lines += [f"{level} Indicators", "", "| In CSV files | On sheets | Meaning |", "|---|---|---|"]
    lines += [f"| `{each.name}` | {each.label} | {each.help} |" for each in model.indicators]
    page = reference_page(name).read_text(encoding="utf-8")
    return page[: page.index(MARK)] + MARK + "\n".join(lines) + "\n"


def columns(sheet: Sheet) -> list[Field]:
    if sheet.name == "Settings":
        return list(sheet.variants.values())
    return [*sheet.fields, *([sheet.years] if sheet.years else [])]


def write_picture() -> None:
    with tempfile.TemporaryDirectory() as folder:
        goalspy.run(goalspy.load(ROOT / "workbooks" / "salomon-2005.xlsx")).save(Path(folder, "results.xlsx"))
        trim = ["-gravity", "south", "-chop", "0x6%", "-trim", "-bordercolor", "white", "-border", "16", "-strip"]
        for command in (
            ["soffice", "--headless", "--convert-to", "pdf", "results.xlsx"],
            ["pdftoppm", "-r", "150", "-singlefile", "-png", "results.pdf", "page"],
            ["convert", "page.png", *trim, str(ROOT / "docs" / "summary.png")],
        ):
            subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    # A workbook's bytes differ each time that it is written, so only those that are out of date are replaced.
    with tempfile.TemporaryDirectory() as folder:
        for path in write_workbooks(Path(folder)):
            shipped = ROOT / path.relative_to(folder)
            if not shipped.exists() or contents(path) != contents(shipped):
                shipped.write_bytes(path.read_bytes())
    for name in MODELS:
        reference_page(name).write_text(reference(name), encoding="utf-8", newline="\n")
    if "--picture" in sys.argv:
        write_picture()
