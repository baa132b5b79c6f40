"""How a national figure for coverage, people or money is shared among the provinces."""

from collections.abc import Mapping, Sequence

from goalspy.inputs.sheets.parameters import interpolate
from goalspy.inputs.table import Row
from goalspy.models.goals.design import Path, Province, Treatment
from goalspy.models.goals.read.context import Context
from goalspy.models.goals.read.reach import Levers
from goalspy.models.goals.sheets.labels import ADULTS, AGE_BANDS, SEXES

#: The counts that a programme's coverage can be a share of, which go with everyone and not with those who have HIV.
_OF_EVERYONE = ("population", "at_risk", "testable", "expecting")
_ROUNDS = 30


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
    """Shares out each sex's ART, which may be typed as shares, as numbers, or on the way from one to the other."""

    def __init__(self, context: Context, provinces: Mapping[str, Province], baseline: Sequence[Treatment]) -> None:
        self._baseline, self._provinces = baseline, provinces
        self._with_hiv = [_adults_with_hiv(context, sex) for sex in SEXES]
        self._both = [men + women for men, women in zip(*self._with_hiv, strict=True)]
        today = context.years.index(context.estimated_years(context.regions[0]).stop - 1)
        #: Today's coverage by sex: the nation's, and each province's.
        self._usual = [self._shares(art, s, 1.0)[today] for s, art in enumerate(baseline)]
        self._own = _by_sex(provinces, self._usual, [each[today] / self._both[today] for each in self._with_hiv])

    def lagged(self, national: Path, s: int, region: str) -> Path:
        """A share in the Baseline, for a province that is as far ahead or behind as it is in ART."""
        return [follow(share, self._usual[s], self._own[region][s]) for share in national]

    def baseline(self, s: int, region: str) -> Treatment:
        shares = self._shares(self._baseline[s], s, 1.0)
        return self._at(self.lagged(shares, s, region), self._baseline[s], shares, self._provinces[region])

    def plan(self, national: Treatment, usual: Treatment, own: Treatment, s: int, region: str) -> Treatment:
        shares, province = self._shares(national, s, 1.0), self._provinces[region]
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


def _by_sex(
    provinces: Mapping[str, Province], usual: Sequence[float], sexes: Sequence[float]
) -> dict[str, list[float]]:
    """Coverage that averages each province's own figure over the sexes, and each sex's over the provinces.

    It is fitted to one margin and then the other, in turn. `sexes` are their parts of the people with HIV.
    """

    def moved(shares: Sequence[float], weights: Sequence[float], wanted: float) -> list[float]:
        mean = sum(share * weight for share, weight in zip(shares, weights, strict=True))
        return [follow(wanted, mean, share) for share in shares]

    national, parts = sum(a * b for a, b in zip(usual, sexes, strict=True)), [p.with_hiv for p in provinces.values()]
    wanted = [follow(national, each.all_on_art, each.on_art) for each in provinces.values()]
    table: Sequence[Sequence[float]] = [usual] * len(provinces)
    for _ in range(_ROUNDS):
        rows = [moved(row, sexes, own) for row, own in zip(table, wanted, strict=True)]
        table = list(zip(*(moved(own, parts, usual[s]) for s, own in enumerate(zip(*rows, strict=True))), strict=True))
    return {name: list(row) for name, row in zip(provinces, table, strict=True)}


def _adults_with_hiv(context: Context, sex: str) -> Path:
    """From Estimates. A row that takes in other people too counts in proportion to its bands."""
    wanted, people = set(AGE_BANDS[f"{sex} {ADULTS}"]), [1.0] * len(context.years)
    for row in context.tables["Estimates"]:
        if row.text("Indicator") == "People with HIV" and not row.failed and (typed := row.by_year()):
            cells = AGE_BANDS[row.text("Population")]
            part = len(wanted.intersection(cells)) / len(cells)
            people = [a + part * b for a, b in zip(people, interpolate(typed, context.years), strict=True)]
    return people
