"""What is kept of a projected year. An indicator is a count, or one count over another, so regions can be added up."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array, Indices, ratio
from goalspy.inputs.sheets.targets import Target
from goalspy.models.goals.design import GoalsDesign, Lever
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.projection.structure import sexes_of
from goalspy.models.goals.sheets.labels import (
    ADULTS,
    AGE_BANDS,
    ALL,
    BANDS,
    BY_AGE,
    BY_BAND,
    EVERYONE,
    INDICATORS,
    SEXES,
)
from goalspy.models.goals.sheets.plans import SUPPRESSION

#: Cells to add up: tables of the engine's `Year` by name, each with positions along its flattened axes.
Row = Sequence[tuple[str, Iterable[int]]]
#: Fewer people than this are what rounding leaves of nobody.
_ROUNDING = 1e-6
_OWN = "own_infections"
_QUOTIENTS = {
    "prevalence": ("plhiv", "population"),
    "incidence": ("new_infections", "at_risk"),
    "gud_prevalence": ("gud", "under_50"),
    "non_gud_prevalence": ("non_gud", "under_50"),
}
#: With ages, the counts that are theirs.
_OF_AGES = {
    **{"population": of.POPULATION, "at_risk": of.AT_RISK, "plhiv": of.PLHIV, "new_infections": of.INFECTIONS},
    **{"aids_deaths": of.DEATHS, "on_art": of.ON_ART, "disability": of.DISABILITY},
    **{"life_years_lost": of.LIFE_YEARS, "life_years_worth": of.LIFE_YEARS_WORTH},
    **{"diagnosed": of.DIAGNOSED, "suppressed": of.SUPPRESSED, "on_prep": of.ON_PREP, "expecting": of.EXPECTING},
}
#: The counts of care, which are by sex.
FLOWS = {
    **{"diagnoses": of.DIAGNOSES, "late_starts": of.LATE_STARTS, "out_of_care": of.OUT_OF_CARE},
    **{"testable": of.TESTABLE, "added_tests": of.ADDED_TESTS, "mothers_covered": of.MOTHERS_COVERED},
}


class Members(NamedTuple):
    """A population's groups, and with ages its cells of `labels.AGE_BANDS`. A risk group has none of those."""

    groups: Sequence[int]
    cells: Sequence[int] = ()


class Tally:
    """The rows that a projection reports for each year."""

    def __init__(self, rows: Sequence[Row], scaled: bool = True) -> None:
        self.rows, self.scaled = rows, scaled
        self.with_costs = any(name in ("in_need", "life_years_worth") for row in rows for name, _ in row)
        self._latest: tuple[object, tuple[Indices, Indices]] | None = None

    def cells(self, places: Mapping[str, Indices]) -> tuple[Indices, Indices]:
        """Where each row's cells start, and all of those."""
        latest = self._latest
        if not latest or latest[0] is not places:
            rows = [[places[name].flat[i] for name, positions in row for i in positions] for row in self.rows]
            cells = np.array([cell for row in rows for cell in row], dtype=np.int64)
            latest = self._latest = places, (np.cumsum([0, *map(len, rows)]), cells)
        return latest[1]


def populations(design: GoalsDesign) -> dict[str, Members]:
    """The populations that results report."""
    sex, groups = sexes_of(design), design.groups
    younger, sexes = np.arange(len(sex)) < len(groups) + 2, [sex >= 0, sex == 0, sex == 1]
    names = [ALL, *SEXES, *(group.name for group in groups), *BY_AGE * design.has_bands]
    members = [*(each & younger for each in sexes), *np.eye(len(groups), len(sex))]
    members += [*(each & ~younger for each in sexes), *sexes] * design.has_bands
    if design.ages:
        names += BY_BAND[len(BY_AGE) :]
        members += [*[~younger] * (len(names) - len(members) - len(sexes)), *sexes]
    return {
        name: Members(np.flatnonzero(row).tolist(), AGE_BANDS.get(name, ()) if design.ages else ())
        for name, row in zip(names, members, strict=True)
    }


def adults_of(design: GoalsDesign, sex: str = "") -> str:
    """The name of the population of all adults."""
    return f"{sex} {ADULTS}".strip() if design.has_bands else sex or ALL


def everyone_of(design: GoalsDesign) -> str:
    """The name of the population that headline figures are for."""
    return EVERYONE if design.ages else adults_of(design)


def by_age(name: str, cells: Iterable[int], table: str = "by_age") -> Row:
    return [(table, [_OF_AGES[name] * 2 * len(BANDS) + cell for cell in cells])]


def is_by_age(name: str) -> bool:
    """Whether an indicator is known for every age band. The others are the risk groups', which have no ages."""
    return name == "dalys" or counts_behind(name)[0] in _OF_AGES


def count(name: str, members: Members, design: GoalsDesign) -> Row:
    """Only the risk groups have STIs."""
    active, groups = len(design.groups), members.groups
    if name in ("gud", "non_gud"):
        return [("with_sti", [g + active * (name == "non_gud") for g in groups if g < active])]
    if name == "under_50":
        return [("population", [g for g in groups if g < active + 2])]
    if name == "dalys":
        return [*count("life_years_lost", members, design), *count("disability", members, design)]
    return by_age(name, members.cells) if members.cells and name in _OF_AGES else [(name, groups)]


def flow(name: str, sexes: Iterable[int]) -> Row:
    return [("flows", [2 * FLOWS[name] + s for s in sexes])]


def people_for(design: GoalsDesign, lever: Lever) -> Row:
    """Those whom its coverage is a share of. A programme with no cost has no target, so all stand in."""
    reach, known = design.reach[lever.programme][lever], populations(design)
    if reach.counts in FLOWS:
        return flow(reach.counts, [lever.cell])
    if reach.counts == "in_need":
        return [("in_need", [lever.cell])]
    if reach.counts == "mothers":
        return [("mothers", range(len(sexes_of(design))))]
    members = [SEXES[1]] if reach.counts == "expecting" else reach.members or [ALL]
    return [cells for name in members for cells in count(reach.counts, known[name], design)]


def indicators_of(design: GoalsDesign) -> list[str]:
    idle = ["gud_prevalence", "non_gud_prevalence"] * design.typed_stis + ["child_infections"] * (not design.has_births)
    idle += ["on_prep"] * (not design.products) + ["life_years_lost", "dalys"] * (not design.money)
    suppresses = any(Lever(SUPPRESSION) in own.levers for own in design.scenarios[0].coverage.values())
    idle += ["diagnosed"] * (not design.ages) + ["suppressed"] * (not (design.ages and suppresses))
    return [each.name for each in INDICATORS if each.name not in idle]


def counts_of(design: GoalsDesign) -> list[str]:
    counts = dict.fromkeys(each for name in indicators_of(design) for each in counts_behind(name))
    return [*counts, *["mothers"] * bool(design.ages)]


def counts_behind(name: str) -> tuple[str, ...]:
    return _QUOTIENTS.get(name, (name,))


def indicator(name: str, counts: Callable[[str], Array]) -> Array:
    """An indicator from a source of counts."""
    return share_of(*map(counts, _QUOTIENTS[name])) if name in _QUOTIENTS else counts(name)


def share_of(top: Array, people: Array) -> Array:
    """A share of nobody is zero."""
    return np.where(people > _ROUNDING, ratio(top, people), 0)


class TargetFigures:
    """The model's figures for a region's targets, series by series."""

    def __init__(self, design: GoalsDesign, region: str) -> None:
        figures = [(target, year) for target in design.targets[region] for year in target.by_year]
        rows: dict[tuple[str, str], int] = {}
        behind = [
            [rows.setdefault((name, target.population), len(rows)) for name in _counts_of(target, design)]
            for target, _ in figures
        ]
        self._steps = np.array([year - design.years[0] for _, year in figures])
        self._tops, self._bottoms = (np.array([each[end] for each in behind]) for end in (0, -1))
        self._shares, members = self._tops != self._bottoms, populations(design)
        wanted = [
            [(name, [SEXES.index(who)])] if name == _OWN else count(name, members[who], design) for name, who in rows
        ]
        self.tally = Tally(wanted, scaled=False)
        #: Years after the last target are never computed.
        self.years = int(self._steps.max()) + 1

    def of(self, rows: Array) -> Array:
        """From the tally's (year, row, draw) to (target, draw)."""
        figures: Array = rows[self._steps, self._tops]
        shares = self._shares
        figures[shares] = share_of(figures[shares], rows[self._steps[shares], self._bottoms[shares]])
        return figures


def _counts_of(target: Target, design: GoalsDesign) -> tuple[str, ...]:
    """With ages, a sex's infections are the estimates', and what is fitted to those is the groups' own figure."""
    is_own = design.ages and target.weight and target.population in SEXES and target.indicator.name == "new_infections"
    return (_OWN,) if is_own else counts_behind(target.indicator.name)
