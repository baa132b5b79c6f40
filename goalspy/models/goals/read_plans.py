"""Checks and types the Interventions, Scenarios and Coverage sheets."""

from collections.abc import Mapping, Sequence

from goalspy.inputs.parameters import Parameters, interpolate
from goalspy.inputs.problems import Problems
from goalspy.inputs.table import Row, Table, Tables
from goalspy.inputs.text import key
from goalspy.models.goals import sheets
from goalspy.models.goals.design import Effect, Scenario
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


class Coverage:
    """The Coverage sheet's rows, as a figure for every year."""

    def __init__(self, table: Table, baseline: str, years: range, plan_year: int, problems: Problems) -> None:
        self._years, self._plan_year = years, plan_year
        self._typed: dict[tuple[str, str], dict[str, dict[int, float]]] = {}
        for row in table if years and plan_year else ():
            typed = row.by_year()
            if not typed and not row.failed:
                problems.warn(row.place("Programme"), "this row has no figures, so it was not used.")
            if not typed:
                continue
            first = min(typed)
            if row.text("Scenario") != baseline and first < plan_year:
                problems.error(
                    row.place(first),
                    f"plans equal the {BASELINE} before {plan_year}. Clear this cell, move it to a {BASELINE} row, "
                    "or change First year of plans on Settings.",
                )
            elif (
                row.text("Scenario") == baseline and row.text("Programme") == ART and first > years[0] and typed[first]
            ):
                text = "ART coverage before this year is not given. Type 0% in the last year without ART."
                problems.error(row.place(first), text)
            self._typed.setdefault((row.text("Scenario"), row.text("Region")), {})[row.text("Programme")] = typed

    def of(self, lineage: Sequence[str], region: str) -> dict[str, list[float]]:
        """Each programme's coverage from the last scenario of a lineage that gives it."""
        baseline = {programme: interpolate(typed, self._years) for programme, typed in self._own(lineage[0], region)}
        coverage = dict(baseline)
        for scenario in lineage[1:]:
            for programme, typed in self._own(scenario, region):
                before = baseline.get(programme, [0.0] * len(self._years))[: self._years.index(self._plan_year)]
                ramp = {self._plan_year - 1: before[-1], **typed}
                coverage[programme] = before + interpolate(ramp, self._years[len(before) :])
        return coverage

    def _own(self, scenario: str, region: str) -> list[tuple[str, dict[int, float]]]:
        return list({**self._typed.get((scenario, ""), {}), **self._typed.get((scenario, region), {})}.items())
