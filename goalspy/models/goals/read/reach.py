"""Each programme's levers, and whom each is for."""

from collections.abc import Collection, Sequence
from itertools import combinations

from goalspy.inputs.table import Row
from goalspy.models.goals.design import Group, Lever, Product, Reach
from goalspy.models.goals.read.context import Context
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.labels import ADULTS, AGE_BANDS, AIMED_AT, ALL, BANDS, CHILDREN, PREGNANT, SEXES

#: The ages' classes that can be protected, each with the names that reach it.
AGE_CLASSES = (
    *([f"{sex} {band}", band, f"{sex} {ADULTS}", ADULTS] for sex in SEXES for band in BANDS[1:]),
    [PREGNANT],
)
Levers = dict[Lever, Reach]
_EFFECTS = {field.label for field in plans.INTERVENTIONS.fields if field.kind == "quantity"}


def read_reach(context: Context, groups: Sequence[Group], products: Sequence[Product]) -> dict[str, Levers]:
    def by_sex(programme: str, counts: str) -> Levers:
        adults = [f"{sex} {ADULTS}" if context.bands else sex for sex in SEXES]
        return {Lever(programme, s): Reach([sex, ""], [adults[s]], counts) for s, sex in enumerate(SEXES)}

    def by_group(programme: str, sexes: Collection[int], counts: str) -> Levers:
        return {
            Lever(programme, g): Reach([each.name, SEXES[each.sex], ALL, ""], [each.name], counts)
            for g, each in enumerate(groups)
            if each.sex in sexes
        }

    reach = {name: by_sex(plans.ART, "in_need") for name in (*plans.TREATMENT, plans.KNOWLEDGE)}
    reach[plans.SUPPRESSION] = by_sex(plans.SUPPRESSION, "on_art")
    reach[plans.CIRCUMCISION] = by_group(plans.CIRCUMCISION, [0], "population")
    reach[plans.PMTCT] = {Lever(plans.PMTCT): Reach([SEXES[1], ""], [], "mothers")}
    reach[plans.CHILD_ART] = {Lever(plans.CHILD_ART): Reach([""], [CHILDREN], "plhiv")}
    for product in products:
        name, sexes = product.name, [1] if product.women_in_sex else [0, 1]
        named = _named(name, context, "Coverage") + _named(name, context, "Costs") if context.has_ages else []
        reach[name] = by_group(name, sexes, "at_risk") | {
            Lever(name, len(groups) + a): Reach(names, names[:1], "expecting" if PREGNANT in names else "at_risk")
            for a, names in enumerate(AGE_CLASSES)
            if set(names) & set(named) and (0 in sexes or not names[0].startswith(SEXES[0]))
        }
    table = context.tables["Interventions"]
    for name in table.names("Programme"):
        rows = [row for row in table if row.text("Programme") == name]
        counts = _care_counts(rows) if context.has_ages else None
        reach[name] = by_sex(name, counts) if counts else _prevention(name, rows, context, groups)
    return reach


def _named(programme: str, context: Context, sheet: str) -> list[str]:
    rows = (row for row in context.tables[sheet] if row.text("Programme") == programme)
    return list(dict.fromkeys(row.text("Population") for row in rows if "Population" not in row.failed))


def _care_counts(rows: Sequence[Row]) -> str | None:
    given = [(row, label) for row in rows for label in plans.CARE_EFFECTS if not row.blank(label)]
    for row, label in given:
        if plans.CARE_EFFECTS[label] != plans.CARE_EFFECTS[given[0][1]]:
            row.error(label, f"this is for other people than {given[0][1]} is. Make it a programme of its own.")
    return plans.CARE_EFFECTS[given[0][1]] if given else None


def _prevention(programme: str, rows: Sequence[Row], context: Context, groups: Sequence[Group]) -> Levers:
    """Costs names its target population. With ages, Coverage may give parts of that their own coverage."""
    effects = {label for row in rows for label in row.values if label in _EFFECTS}
    target = next(filter(None, _named(programme, context, "Costs")), "")
    members = [target] * bool(target)
    if target not in (ALL, *SEXES, *context.bands, *[PREGNANT] * context.has_ages, *(each.name for each in groups)):
        members = [group.name for group in groups if target and group.audience == target]

    def reach(names: Sequence[str], members: Sequence[str], is_part: bool = False) -> Reach:
        counts = "at_risk" if effects == {plans.SUSCEPTIBILITY_EFFECT} else "population"
        return Reach(names, members, "expecting" if members == [PREGNANT] and context.has_ages else counts, is_part)

    whole = ["", *[target] * bool(target and context.has_ages)]
    levers = {Lever(programme): reach(whole, members)}
    for part in _named(programme, context, "Coverage") if context.has_ages else ():
        if part not in whole and (not members or _is_within(part, members, groups)):
            levers[Lever(programme, len(levers))] = reach([part, *whole], [part], is_part=True)
    _check_overlap(programme, [each.names[0] for each in levers.values() if each.is_part], context, groups)
    return levers


def people_of(population: str, groups: Sequence[Group]) -> set[tuple[str, int]]:
    """As pairs of a risk group and a cell of `AGE_BANDS`. Any young woman may be pregnant."""
    names = {group.name for group in groups}
    cells = AGE_BANDS[ALL if population in names else SEXES[1] if population == PREGNANT else population]
    chosen = [group for group in groups if population not in names or group.name == population]
    return {(group.name, cell) for group in chosen for cell in cells if cell // len(BANDS) == group.sex}


def _is_within(part: str, members: Sequence[str], groups: Sequence[Group]) -> bool:
    whole = set[tuple[str, int]]().union(*(people_of(name, groups) for name in members))
    return PREGNANT not in members and people_of(part, groups) <= whole


def _check_overlap(programme: str, parts: Sequence[str], context: Context, groups: Sequence[Group]) -> None:
    rows = [row for row in context.tables["Coverage"] if row.text("Programme") == programme]
    for one, other in combinations([row for row in rows if row.text("Population") in parts], 2):
        first, second = (row.text("Population") for row in (one, other))
        together = one.text("Scenario") == other.text("Scenario") and first != second
        if together and people_of(first, groups) & people_of(second, groups):
            other.error("Population", f"row {one.number} is for some of these people too. Keep one of them.")


def wrong_population(row: Row, reach: Levers, context: Context) -> str | None:
    """Of a row of Coverage or Costs that names one."""
    programme, population = row.text("Programme"), row.text("Population")
    if any(population in each.names for each in reach.values()):
        return None
    if programme in context.tables["PrEP"].names("Product"):
        is_group = population in context.tables["Risk groups"].names("Group")
        if population in AIMED_AT and not is_group and not context.has_ages:
            return "only a workbook with the Ages sheet can aim PrEP at these. Choose a sex or a risk group."
        if is_group or population.startswith(SEXES[0]):
            return "this product protects only women. Choose female, or one of their groups."
        return "choose a sex, a risk group or an age band of adults, or leave this blank for everyone."
    if [each.names[0] for each in reach.values()] == list(SEXES):
        return f"{programme} is given by sex, not by risk group or age. Choose one, or none."
    if programme == plans.CIRCUMCISION:
        return "this programme is for men. Choose male, one of their groups, or none."
    if programme == plans.PMTCT:
        return "this is for all pregnant women. Clear this cell."
    if not context.has_ages:
        return "this programme reaches its audiences on Interventions, all alike. Clear this cell."
    if programme == plans.CHILD_ART:
        return "this is for all children. Clear this cell."
    target = reach[Lever(programme)].names[-1]
    return f"Costs pays for this programme only among {target}. Choose a part of those, or add a programme of your own."
