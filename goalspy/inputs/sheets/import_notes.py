"""The Import sheet: what a conversion from another program's file brought over, assumed and left behind."""

from goalspy.inputs.schema import Field, Sheet
from goalspy.inputs.sheets.declaring import choice, row_name
from goalspy.inputs.table import Table

WARNING, IMPORTED, ASSUMED, LEFT = STATUSES = ("warning", "imported", "assumed", "left behind")

IMPORT = Sheet(
    "Import",
    "What came from the Spectrum file, what was assumed and what was left behind. Every run repeats the warnings "
    "until you clear their rows.",
    (
        row_name("Item", "The part of the inputs.", width=34),
        choice("Status", "What became of it.", STATUSES, required=True, width=12),
        Field("Detail", "note", "Where it came from, and how it was changed.", width=130),
    ),
    key=("Item", "Status"),
    needs_rows=False,
    optional=True,
    only_if_filled=True,
)


def repeat_warnings(table: Table) -> bool:
    """Returns whether there are any."""
    rows = [row for row in table if row.text("Status") == WARNING]
    for row in rows:
        row.warn("Detail", row.text("Detail"))
    return bool(rows)
