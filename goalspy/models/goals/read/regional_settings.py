"""Checks and types the Regional settings sheet."""

from typing import Any

from goalspy.inputs.table import Row
from goalspy.models.goals.read.context import Context
from goalspy.models.goals.sheets import model_settings, places

#: Each column's field of the design, and for a choice the one that makes it true.
_FIELDS = {
    places.GROUPS_START.label: ("groups_start", None),
    model_settings.LAST_ESTIMATE.label: ("last_estimate", None),
    model_settings.ART_PRIORITY.label: ("art_priority", None),
    model_settings.SICKEST_FIRST.label: ("sickest_first", "yes"),
    model_settings.LOWEST_FIRST.label: ("lowest_first", "yes"),
    model_settings.INFECTIONS_COME.label: ("infects_last", model_settings.INFECTIONS_COME.choices[1]),
}


def read_regional_settings(context: Context) -> dict[str, dict[str, Any]]:
    table = context.tables[places.REGIONAL.name]
    for row in () if context.has_ages else table.rows[:1]:
        row.error("Region", "this sheet goes with Ages, which is empty. Fill that in, or empty this.")
    return {row.text("Region"): _read(row, context) for row in table if not row.failed and context.plan_year}


def _read(row: Row, context: Context) -> dict[str, Any]:
    own: dict[str, Any] = {}
    for label, (name, true) in _FIELDS.items():
        if (value := row.get(label)) is None:
            continue
        if not row.declared(label).unit.whole:
            own[name] = value == true if true else value
        elif int(value) in (past := range(context.years[0], context.plan_year)):
            own[name] = int(value)
        else:
            row.error(label, f"{value:g} cannot be used. Give a year from {past[0]} to {past[-1]}.")
    if own.get("groups_start", 0) > own.get("last_estimate", context.last_estimate):
        row.error(places.GROUPS_START.label, "this is after the last year of estimates. Give an earlier year.")
        return {}
    return own
