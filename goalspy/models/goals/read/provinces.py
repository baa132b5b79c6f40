"""Checks and types the Provinces sheet, and says how a national figure is shared among its rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from goalspy.inputs.sheets.parameters import interpolate
from goalspy.inputs.table import Row, Table
from goalspy.inputs.text import key
from goalspy.models.goals.design import Group, Partnership, Path, Province, Treatment
from goalspy.models.goals.read.context import Context
from goalspy.models.goals.read.population import TOTALS
from goalspy.models.goals.read.reach import Levers
from goalspy.models.goals.sheets import places, surveyed
from goalspy.models.goals.sheets.labels import ADULTS, AGE_BANDS, EACH_PROVINCE, SEXES

#: Beyond these multiples of the nation's people aged 15-49, rows are likely to be missing or repeated (assumptions).
_FEWEST, _MOST = 0.85, 3.5
#: The counts that a programme's coverage can be a share of, which go with everyone and not with those who have HIV.
_OF_EVERYONE = ("population", "at_risk", "testable", "expecting")


def read_provinces(
    context: Context, groups: Sequence[Group], partnerships: Sequence[Partnership]
) -> dict[str, Province]:
    """Empty if there are none, or if they are faulty."""
    table = context.tables["Provinces"]
    if not table.rows or not _suits_workbook(table, context):
        return {}
    for label in (places.INCIDENCE, *places.SIZES.values()):
        given = next((row for row in table if not row.blank(label)), None)
        for row in filter(lambda row: given and row.blank(label), table):
            row.gap(label, "other rows have this figure. Fill it in, even roughly, or clear the whole column.")
            row.failed.add(label)
    for row in table:
        name = row.text("Region")
        if TOTALS.search(name) or key(name) in map(key, (*context.regions, EACH_PROVINCE, "national")):
            row.error("Region", "the rows are added up, so the whole country would count twice. Remove or rename it.")
    if any(row.failed for row in table):
        return {}

    def column(label: str) -> list[float]:
        return [row.amount(label) or 0.0 for row in table]

    people, prevalence, on_art = map(column, (places.PEOPLE_THERE, places.PREVALENCE, places.ON_ART))
    _warn_of_population(table, people, context)
    with_hiv = _shares([n * p for n, p in zip(people, prevalence, strict=True)])
    infected = [n * (1 - p) * i for n, p, i in zip(people, prevalence, column(places.INCIDENCE), strict=True)]
    people, usual = _shares(people), sum(part * share for part, share in zip(with_hiv, on_art, strict=True))
    sizes = _sizes(table, people, groups, partnerships)
    provinces = {
        row.text("Region"): Province(
            people=people[p],
            with_hiv=with_hiv[p],
            infections=infected[p] / total if (total := sum(infected)) else None,
            on_art=on_art[p],
            all_on_art=usual,
            sizes={name: own[p] for name, own in sizes.items()},
            cost=row.amount(places.COST) or 1.0,
            row=row,
        )
        for p, row in enumerate(table)
    }
    _check_room(provinces, groups, context)
    return provinces


def groups_in(province: Province, groups: Sequence[Group]) -> list[Group]:
    return [
        replace(each, share=replace(each.share, number=each.share.number * province.sizes.get(each.name, 1.0)))
        for each in groups
    ]


def _shares(figures: Sequence[float]) -> list[float]:
    total = math.fsum(figures)
    return [figure / total for figure in figures]


def _suits_workbook(table: Table, context: Context) -> bool:
    first, fault = table.rows[0], ""
    if not context.has_ages:
        fault = "only a workbook with the Ages sheet can be split. Update it from a Spectrum file, or empty this sheet."
    elif len(context.regions) > 1:
        fault = "this sheet splits one country, but Population has several regions already. Empty this sheet."
    elif len(table.rows) < 2:
        fault = "one row is no split. Add the others, or one for the rest of the country."
    elif "People with HIV" not in context.tables["Estimates"].names("Indicator"):
        fault = "a split needs the nation's People with HIV on Estimates. Add them."
    if fault:
        first.error("Region", fault)
    return not fault and bool(context.regions and context.years and context.plan_year)


def _warn_of_population(table: Table, people: Sequence[float], context: Context) -> None:
    rows = (typed for row in context.tables["Population"] if (typed := row.by_year()))
    nation, total = sum(interpolate(typed, [context.plan_year - 1])[0] for typed in rows), sum(people)
    for row, own in zip(table, people, strict=True):
        if len(people) > 2 and abs(2 * own / total - 1) < 0.002:
            row.warn("Region", "this row is as large as all the others together. If it is their total, remove it.")
    if nation and not _FEWEST < total / nation < _MOST:
        text = (
            f"these rows add up to {total:,.0f}, but the country has {nation:,.0f} people aged 15-49. All of its "
            "people and its epidemic are shared among the rows, so check that none is missing or repeated."
        )
        table.problems.warn(table.place(places.PEOPLE_THERE), text)


def _sizes(
    table: Table, people: Sequence[float], groups: Sequence[Group], partnerships: Sequence[Partnership]
) -> dict[str, list[float]]:
    """By group, each province's share of people in it, over the nation's. Clients go with sex workers."""
    sizes: dict[str, list[float]] = {}
    for kind, label in places.SIZES.items():
        if table.rows[0].blank(label):
            continue
        counts = [row.amount(label) or 0.0 for row in table]
        members = {g for g, group in enumerate(groups) if surveyed.kind_of(group.name) == kind}
        if kind == surveyed.SEX_WORKERS:
            members |= {each.seeker for each in partnerships if each.partner in members}
        names = [groups[g].name for g in members if groups[g].rule == "share"]
        if not names:
            table.error(f"Risk groups has no group of {kind} with a Share. Add one, or clear this column.", label)
        elif not any(counts):
            table.error("every figure here is zero, so nothing can be shared out. Clear this column.", label)
        else:
            sizes |= {name: [a / b for a, b in zip(_shares(counts), people, strict=True)] for name in names}
    return sizes


def _check_room(provinces: Mapping[str, Province], groups: Sequence[Group], context: Context) -> None:
    most = [max(high for _, high in context.parameters.extremes(each.share, "", context.years)) for each in groups]
    for province in (each for each in provinces.values() if each.sizes):
        for s, sex in enumerate(SEXES):
            own = [(each.name, share) for each, share in zip(groups, most, strict=True) if each.sex == s]
            if (total := sum(share * province.sizes.get(name, 1.0) for name, share in own)) > 1 + 1e-12:
                label = next(label for label in places.SIZES.values() if not province.row.blank(label))
                text = f"with these sizes, the {sex} risk groups here come to {total:.0%} of the sexually active."
                province.row.error(label, f"{text} Check this row's sizes and its {places.PEOPLE_THERE}.")


def follow(national: float, usual: float, own: float) -> float:
    """A province's coverage, if it has `own` while the nation has `usual`.

    It loses the same share of its coverage as the nation does, or closes the same share of its gap. So the provinces
    always average the national figure, and none leaves 0% to 100%.
    """
    if own == usual:
        return national
    if national <= usual:
        return own if national == usual else own * national / usual
    return 1 - (1 - own) * (1 - national) / (1 - usual) if usual < 1 else own


def followed(national: Path, usual: Path, own: Path) -> Path:
    return [follow(*figures) for figures in zip(national, usual, own, strict=True)]


def part_of(province: Province, row: Row, levers: Levers) -> float:
    """Its part of the number of people, or the money, in a national row for a programme with these levers."""
    reach = next(iter(levers.values()))
    if reach.counts not in _OF_EVERYONE:
        is_treated = reach.counts in ("in_need", "on_art")
        return province.with_hiv * (province.on_art / province.all_on_art if is_treated else 1)
    who = row.text("Population") or (reach.members[0] if len(levers) == 1 and reach.members else "")
    return province.people * province.sizes.get(who, 1.0)


class NationalArt:
    """Shares out one sex's ART, which may be typed as shares, as numbers, or on the way from one to the other."""

    def __init__(self, context: Context) -> None:
        self._with_hiv = [_adults_with_hiv(context, sex) for sex in SEXES]
        self._both = [men + women for men, women in zip(*self._with_hiv, strict=True)]

    def baseline(self, national: Treatment, s: int, province: Province) -> Treatment:
        shares = self._shares(national, s, 1.0)
        wanted = [follow(share, province.all_on_art, province.on_art) for share in shares]
        return self._at(wanted, national, shares, province)

    def plan(self, national: Treatment, usual: Treatment, own: Treatment, s: int, province: Province) -> Treatment:
        shares = self._shares(national, s, 1.0)
        wanted = followed(shares, self._shares(usual, s, 1.0), self._shares(own, s, province.with_hiv))
        return self._at(wanted, national, shares, province)

    def _shares(self, art: Treatment, s: int, part: float) -> Path:
        """Of a place that has this part of the nation's people with HIV."""
        return [
            min(share + (own / sex + joint / both) / part, 1.0)
            for share, own, joint, sex, both in zip(*art, self._with_hiv[s], self._both, strict=True)
        ]

    def _at(self, wanted: Path, national: Treatment, shares: Path, province: Province) -> Treatment:
        """In the nation's own units."""
        ratios = [own / share if share else 0.0 for own, share in zip(wanted, shares, strict=True)]
        parts = zip(national, (1.0, province.with_hiv, province.with_hiv), strict=True)
        own = [[figure * ratio * part for figure, ratio in zip(path, ratios, strict=True)] for path, part in parts]
        is_share = [not a and not b for a, b in zip(*national[1:], strict=True)]
        # A share is taken as it is, since a product could round it away from the Baseline's.
        own[0] = [a if flag else b for a, b, flag in zip(wanted, own[0], is_share, strict=True)]
        return Treatment(*own)


def _adults_with_hiv(context: Context, sex: str) -> Path:
    """From Estimates. A row that takes in other people too counts in proportion to its bands."""
    wanted, people = set(AGE_BANDS[f"{sex} {ADULTS}"]), [1.0] * len(context.years)
    for row in context.tables["Estimates"]:
        if row.text("Indicator") == "People with HIV" and not row.failed and (typed := row.by_year()):
            cells = AGE_BANDS[row.text("Population")]
            part = len(wanted.intersection(cells)) / len(cells)
            people = [a + part * b for a, b in zip(people, interpolate(typed, context.years), strict=True)]
    return people
