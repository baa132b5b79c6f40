"""The sheets that an update from a new Spectrum file writes and reads. The model reads neither."""

from goalspy.inputs.schema import Field, Sheet
from goalspy.inputs.sheets.declaring import choice, row_name

MOVED, CONFLICT, DROPPED, KEPT, RENEWED = STATUSES = ("Baseline", "conflict", "dropped", "kept", "from the file")

UPDATE = Sheet(
    "Update",
    "How the Baseline moved with the new Spectrum file, and what became of the old workbook's rows. Row numbers are "
    "the old workbook's.",
    (
        row_name("Item", "The figure, or the old workbook's sheet and row.", width=52),
        choice("Status", "What became of it.", STATUSES, required=True, width=14),
        Field("Detail", "note", "What it had, and what this workbook has.", width=120),
    ),
    key=("Item", "Status"),
    needs_rows=False,
    optional=True,
    only_if_filled=True,
    since=2,
)

RECORD = Sheet(
    "As converted",
    "Fingerprints of what the conversion wrote, by which an update tells your edits from the file's figures.",
    (row_name("Part", "The part of the record.", width=12), Field("Fingerprints", "note", "Do not edit.", width=250)),
    key=("Part",),
    needs_rows=False,
    optional=True,
    only_if_filled=True,
    since=2,
    hidden=True,
)
