"""An update from start to finish: merge, take out what no longer works, and list it all."""

from dataclasses import dataclass

from goalspy.converting.reading import Parsed
from goalspy.converting.update.baselines import baseline_changes
from goalspy.converting.update.listing import Listing, all_shown, shown
from goalspy.converting.update.merging import Choice, Merger
from goalspy.inputs.problems import Message
from goalspy.inputs.sheets.import_notes import STATUSES
from goalspy.inputs.sheets.scenarios import is_baseline
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.text import counted, key, some
from goalspy.models.goals.sheets import model_settings, places
from goalspy.models.goals.sheets.updates import CONFLICT, DROPPED, KEPT, MOVED, RECORD, UPDATE
from goalspy.spectrum.rows import FIRST_ROW, Rows

_MOST_ROUNDS = 12
_FATES = {KEPT: "kept", CONFLICT: "in conflict", DROPPED: "dropped"}


@dataclass(frozen=True)
class Earlier:
    """The old workbook."""

    name: str
    parsed: Parsed
    #: What it has besides its tables, in sentences.
    extras: list[str]


def updated(old: Earlier, file: Rows, new: Parsed) -> Rows:
    """`new` is what `file` parses to. The record is still that of the conversion alone, for the update after this."""
    plan_year, listing = Settings(new.tables["Settings"]).whole(model_settings.PLAN_YEAR), Listing()
    merger = Merger(old.parsed.tables, new.tables, file.origin, plan_year)
    merger.merge()
    if len(new.tables["Population"].names("Region")) > 1:
        for name, choice in merger.choices.items():
            if name[0] == places.PROVINCES.name and choice.old:
                detail = f"It had {all_shown(choice.old.rows)}. The new workbook has a region for each file instead."
                merger.choices[name] = Choice([], choice.old, [], DROPPED, detail)
    for _ in range(_MOST_ROUNDS):
        rows, owners = _assembled(merger, file)
        if not sum(_take_out(fault, rows, owners, listing) for fault in Parsed.of(rows).faults()):
            break
    merger.write(listing)
    for text in old.extras:
        listing.add(DROPPED, "Outside the tables", f"{text[:1].upper()}{text[1:]} These stay in {old.name}.")
    if old.parsed.tables[UPDATE.name].rows:
        listing.add(DROPPED, "The last Update sheet", f"It stays in {old.name}.")
    for item, detail in baseline_changes(old.parsed.source, rows, plan_year):
        listing.add(MOVED, item, detail)
    rows.sheets[UPDATE.name] = list(listing.rows())
    counts = ", ".join(f"{listing.count(status)} {word}" for status, word in _FATES.items())
    text = f"this workbook was updated from {old.name}. Its {UPDATE.name} sheet says how the Baseline moved, and lists "
    text += f"what was yours: {counts}."
    before, after = (each.tables["Population"].names("Region") for each in (old.parsed, new))
    if set(map(key, before)) != set(map(key, after)):
        text += (
            f" It was for {some(before)}, and is now for {some(after)}: check that its money and surveys still apply."
        )
    if renewed := merger.renewed_costs():
        text += f" The file's figures replaced {counted(renewed, 'row')} of Costs that you had not edited."
    rows.sheets["Import"] = [row for row in rows.sheets["Import"] if row["Item"] != UPDATE.name]
    rows.warn(UPDATE.name, text)
    rows.sort("Import", "Status", STATUSES)
    return rows


def _assembled(merger: Merger, file: Rows) -> tuple[Rows, dict[str, list[Choice]]]:
    """The workbook, and for each of its rows the choice that it came from."""
    rows, owners = Rows(), dict[str, list[Choice]]()
    rows.spare_years, rows.sheets[RECORD.name] = file.spare_years, file.sheets[RECORD.name]
    for (title, *_), choice in sorted(
        merger.choices.items(), key=lambda item: item[0][0] == "Coverage" and len(item[0][2]) == 1
    ):
        rows.sheets[title] += choice.rows
        owners.setdefault(title, []).extend([choice] * len(choice.rows))
    return rows, owners


def _take_out(fault: Message, rows: Rows, owners: dict[str, list[Choice]], listing: Listing) -> bool:
    """A row of the old workbook's that the new one cannot use gives way. Returns whether there was one."""
    title, position = fault.place.sheet, fault.place.row - FIRST_ROW
    # A country without one of its provinces would be misread, so that fault is left for the planner.
    if title == places.PROVINCES.name or not 0 <= position < len(owners.get(title, ())):
        return False
    choice, row = owners[title][position], rows.sheets[title][position]
    if not choice.old or not any(each is row for each in choice.rows):
        return False
    reason = f"It cannot be used here: {fault.text}"
    is_plan = title == "Coverage" and not is_baseline(str(row["Scenario"]))
    if is_plan or (title == "Interventions" and not choice.instead):
        choice.rows = [each for each in choice.rows if each is not row]
        alike = [
            each
            for each in choice.old.rows
            if all(each.values.get(c) == row.get(c) for c in ("Programme", "Population", "Audience"))
        ]
        own = next((each for each in alike if each.values.get("Region") == row.get("Region")), alike[0])
        listing.of_rows(DROPPED, [own], f"It had {shown(own)}. {reason}")
        choice.detail += f" Row {own.number} was dropped."
        return True
    listing.of_rows(
        DROPPED,
        choice.old.rows,
        f"It had {all_shown(choice.old.rows)}. {reason}" + " The file's was taken." * bool(choice.instead),
    )
    choice.rows, choice.old, choice.status = choice.instead or [], None, ""
    return True
