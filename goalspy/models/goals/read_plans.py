"""Checks and types the Interventions and Scenarios sheets."""

from collections.abc import Mapping

from goalspy.inputs.parameters import Parameters
from goalspy.inputs.problems import Problems
from goalspy.inputs.table import Row, Tables
from goalspy.inputs.text import key
from goalspy.models.goals import sheets
from goalspy.models.goals.design import Effect, Scenario
from goalspy.models.goals.read_coverage import Coverage
from goalspy.models.goals.sheets import ART, BASELINE


def read_effects(tables: Tables, parameters: Parameters, problems: Problems) -> list[Effect]:
    groups, partnerships = tables["Risk groups"], tables["Partnerships"]
    remainders = [row.text("Audience") for row in groups if row.text("Size rule") == "remainder"]
    reach = {
        sheets.CONDOM_EFFECT: (partnerships.names("Audience"), "partnership"),
        sheets.STI_EFFECT: (groups.names("Audience"), "risk group"),
        sheets.PARTNER_EFFECT: (partnerships.names("Audience"), "partnership"),
        sheets.DEBUT_EFFECT: (remainders, "risk group with the size rule remainder"),
    }
    sound = groups.sound("Audience", "Size rule") and partnerships.sound("Audience")
    effects = []
    for row in tables["Interventions"]:
        programme, audience = row.text("Programme"), row.text("Audience")
        if key(programme) == key(ART):
            problems.error(
                row.place("Programme"), "ART acts through the Disease sheet. Give this programme another name."
            )
        if all(row.blank(label) for label in reach):
            problems.warn(row.place(sheets.CONDOM_EFFECT), "this row gives no effect, so its coverage changes nothing.")
        for label, (audiences, holder) in reach.items():
            if row.blank(label):
                continue
            effects.append(Effect(programme, audience, label, parameters.quantity(row, label)))
            if sound and audience and audience not in audiences and row.get(label) != 0:
                text = f'no {holder} has the audience "{audience}". Give it to one, or clear this cell.'
                problems.error(row.place(label), text)
    return effects


def read_scenarios(
    tables: Tables, parameters: Parameters, years: range, plan_year: int, problems: Problems
) -> list[Scenario]:
    table = tables["Scenarios"]
    rows = {row.text("Scenario"): row for row in table if row.text("Scenario")}
    baseline = next((name for name in rows if key(name) == key(BASELINE)), "")
    levers = {
        name: {label: parameters.quantity(row, label) for label in sheets.LEVERS if not row.blank(label)}
        for name, row in rows.items()
    }
    if not baseline:
        if table.found:
            problems.error(table.place(), f"no scenario is named {BASELINE}. Add it: the others are compared with it.")
        return []
    for name in (name for name in rows if key(name) == key(sheets.TOTAL)):
        problems.error(rows[name].place("Scenario"), "a row of totals is not a scenario. Remove or rename it.")
    if not rows[baseline].blank("Based on"):
        problems.error(rows[baseline].place("Based on"), f"{BASELINE} is not based on anything. Clear this cell.")

    coverage = Coverage(tables["Coverage"], baseline, years, plan_year, problems)
    _check_art(tables, problems)
    scenarios = []
    for name in sorted(rows, key=lambda name: (name != baseline, rows[name].text("In charts") == "no")):
        lineage = _lineage(name, baseline, rows, problems)
        if name != baseline and not levers[name] and name not in tables["Coverage"].names("Scenario"):
            text = f"this scenario sets nothing here or on Coverage, so it equals {lineage[-2]}."
            problems.warn(rows[name].place("Scenario"), text)
        scenarios.append(
            Scenario(
                name=BASELINE if name == baseline else name,
                description=rows[name].text("Description"),
                charted=name == baseline or rows[name].text("In charts") == "yes",
                levers={label: value for ancestor in lineage for label, value in levers[ancestor].items()},
                coverage={region: coverage.of(lineage, region) for region in parameters.regions},
            )
        )
    baseline_has_art = any(any(paths.get(ART, ())) for paths in scenarios[0].coverage.values())
    _warn_of_levers(rows, baseline, baseline_has_art, problems)
    return scenarios


def _lineage(name: str, baseline: str, rows: Mapping[str, Row], problems: Problems) -> list[str]:
    """The scenarios that one is built from: Baseline first, itself last."""
    chain = [name]
    while chain[-1] != baseline:
        parent = rows[chain[-1]].text("Based on")
        if parent == name:
            text = f"the scenarios go in a circle: {' > '.join([*chain, name])}. Base one of them on {BASELINE}."
            problems.error(rows[name].place("Based on"), text)
        chain.append(parent if parent in rows and parent not in chain else baseline)
    return chain[::-1]


def _check_art(tables: Tables, problems: Problems) -> None:
    disease = tables["Disease"]
    eligible = any(row.text("Kind") == "untreated" and not row.blank("ART switches to") for row in disease)
    for row in tables["Coverage"]:
        if row.text("Programme") == ART and any(row.by_year().values()) and disease.sound("Kind") and not eligible:
            text = f"no stage on {disease.title} is eligible for ART. Fill in ART switches to for one."
            problems.error(row.place("Programme"), text)


def _warn_of_levers(rows: Mapping[str, Row], baseline: str, baseline_has_art: bool, problems: Problems) -> None:
    if not rows[baseline].blank(sheets.ATTAINMENT):
        text = f"this does not change the {BASELINE}; it only sets the attainment of the other scenarios."
        problems.warn(rows[baseline].place(sheets.ATTAINMENT), text)
    for name, row in rows.items():
        typed = [
            label
            for label in (sheets.ART_INFECTIOUSNESS, sheets.ART_PARTNERS, sheets.ART_CONDOMS)
            if not row.blank(label)
        ]
        if typed and baseline_has_art and name != baseline:
            problems.warn(
                row.place(typed[0]),
                f"this row's ART cells replace the Disease sheet's for everyone on ART, the {BASELINE}'s patients "
                "included. Clear them if the plan only changes coverage.",
            )
