"""The levers that mislead in a country's workbook without ages."""

import re
from collections.abc import Callable, Iterator, Sequence

from goalspy.inputs.table import Row
from goalspy.inputs.text import some
from goalspy.models.goals.design import GoalsDesign, Lever, Provision
from goalspy.models.goals.sheets.plans import CIRCUMCISION, PMTCT

_TESTING = re.compile(r"\btest", re.IGNORECASE)
#: Women's ART counts as cut below this share of the Baseline's (an assumption).
_CUT = 0.9


def cautions(design: GoalsDesign, unpaid: Sequence[Row]) -> list[str]:
    """`unpaid` are the rows of Interventions whose audience nobody pays for."""
    if design.ages or not design.demography or not (found := list(_misleading(design, unpaid))):
        return []
    return [
        f"This workbook has no ages, so some results mislead. {' '.join(found)} Convert the Spectrum file again, or "
        "start from the example country, before you act on these."
    ]


def _misleading(design: GoalsDesign, unpaid: Sequence[Row]) -> Iterator[str]:
    def plans(differ: Callable[[Provision, Provision], bool], programmes: Sequence[str] = ()) -> str:
        lines = [i for i, line in enumerate(design.money.lines if design.money else ()) if line.programme in programmes]
        names = [
            f"“{each.name}”"
            for each in design.scenarios[1:]
            if any(
                differ(own, design.scenarios[0].coverage[region]) or each.spending[region].keys() & lines
                for region, own in each.coverage.items()
            )
        ]
        return some(names) if names else ""

    def changing(programmes: Sequence[str]) -> str:
        levers = [lever for name in programmes for lever in design.reach[name]]
        return plans(lambda own, usual: any(own.differs(usual, lever) for lever in levers), programmes)

    listed = list(dict.fromkeys(effect.programme for effect in design.effects))
    if names := changing([name for name in listed if _TESTING.search(name)]):
        yield f"Testing diagnoses nobody here, so less of it can look best ({names})."
    if _interruption_changes(design):
        yield "Others take the places of those who interrupt ART, so better retention seems to do harm."
    if design.has_births and (names := plans(_spares_mothers)):
        yield f"Women lose ART but keep {PMTCT}, so child infections are too low ({names})."
    if design.money and (names := changing([PMTCT])):
        yield f"Children's DALYs are not counted ({names})."
    if names := changing([row.text("Programme") for row in unpaid]):
        yield f"A programme acts on an audience that Costs does not pay for ({names})."
    if design.money and (names := changing([*listed, CIRCUMCISION, *(each.name for each in design.products)])):
        yield f"Counting stops in {design.years[-1]}, so prevention seems worth too little ({names})."


def _interruption_changes(design: GoalsDesign) -> bool:
    years = range(design.plan_year - 1, design.years[-1] + 1)
    return any(
        len(set(design.parameters.extremes(stage.interruption, region, years))) > 1
        for stage in design.stages
        for region in design.regions
    )


def _spares_mothers(own: Provision, usual: Provision) -> bool:
    """A share and a number are compared each with its like."""
    parts = zip(own.art[1], usual.art[1], strict=True)
    relative = [[a / b if b else float(a > 0) for a, b in zip(*part, strict=True)] for part in parts]
    is_cut = any(
        any(before) and max(now) < _CUT
        for now, before in zip(zip(*relative, strict=True), zip(*usual.art[1], strict=True), strict=True)
    )
    return is_cut and not own.differs(usual, Lever(PMTCT))
