"""The scenarios that a converted workbook starts with. Their figures are illustrations, to be edited."""

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.inputs.sheets.scenarios import BASELINE
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.labels import SEXES
from goalspy.spectrum import goals as g
from goalspy.spectrum.aim import ADULT, Results
from goalspy.spectrum.draft import Draft, Line, by_year
from goalspy.spectrum.tables.art import Cascade
from goalspy.spectrum.tables.prevention import Provided

CASCADE, PREVENTION, BOTH, CUT = "95-95-95", "Prevention scale-up", "Both together", "Funding cut"
_YEARS_TO_SCALE_UP, _YEARS_TO_CUT = 5, 2
_AIMS = {
    "Condom programme": 0.9,
    "Sex worker outreach": 0.9,
    "MSM outreach": 0.9,
    "Needle exchange": 0.9,
    "Opioid substitution": 0.5,
}
_KEY_POPULATIONS = (g.SEX_WORKERS, g.MSM, g.INJECTING_MEN, g.INJECTING_WOMEN)
#: From this adult prevalence, prevention reaches beyond key populations.
_GENERALISED = 0.03
_TREATMENT_LEFT, _PREVENTION_LEFT = 0.8, 0.5


class _Planner:
    def __init__(self, draft: Draft) -> None:
        self._draft, span = draft, draft.span
        self.before = span.years.index(span.plan - 1)

    def progress(self, years: int) -> Array:
        """From 0 in the year before the plans to 1 some years later."""
        span = self._draft.span
        return np.interp(span.years, [span.plan - 1, span.plan - 1 + years], [0, 1])

    def add(self, scenario: str, line: Line, path: Array) -> None:
        """Of a straight line from the Baseline, only the end is typed."""
        years = self._draft.span.years[self.before :]
        typed = by_year(years, path[self.before :], digits=15, keep=years[:1])
        typed = {year: round(value, 6) for year, value in typed.items() if year > years[0]}
        typed = typed or {years[_YEARS_TO_SCALE_UP]: round(path[-1], 6)}
        self._draft.cover(line, typed, "assumption", scenario)

    def raise_to(self, scenario: str, line: Line, baseline: Array, aim: float, most: float = 1) -> None:
        """Never below the Baseline, and otherwise never above `most`."""
        now, aim = baseline[self.before], min(aim, most)
        rising = now + (aim - now) * self.progress(_YEARS_TO_SCALE_UP)
        self.add(scenario, line, np.maximum(baseline, np.minimum(rising, most)))

    def cut(self, line: Line, baseline: Array, left: float) -> None:
        if baseline[self.before :].any():
            self.add(CUT, line, baseline * (1 - (1 - left) * self.progress(_YEARS_TO_CUT)))


def add_plans(draft: Draft, cascade: Cascade, provided: Provided, results: Results, knows_circumcision: bool) -> None:
    span, planner = draft.span, _Planner(draft)
    reached, cut_by = span.plan - 1 + _YEARS_TO_SCALE_UP, span.plan - 1 + _YEARS_TO_CUT
    for line, baseline in cascade.steps.items():
        planner.raise_to(CASCADE, line, baseline, 0.95)
    met = min(shares[planner.before + 1 :].min() for shares in cascade.steps.values()) >= 0.945

    plhiv, people = (
        span.at(c[:, ADULT].sum(axis=(0, 1)), [span.plan - 1])[0] for c in (results.plhiv, results.population)
    )
    generalised = plhiv / people >= _GENERALISED
    circumcising = generalised and knows_circumcision and (plans.CIRCUMCISION, "") in provided
    for programme, aim in (_AIMS | ({plans.CIRCUMCISION: 0.9} if circumcising else {})).items():
        if (programme, "") in provided:
            planner.raise_to(PREVENTION, (programme, ""), provided[programme, ""], aim)
    injection, nobody = g.PRODUCTS[g.SIX_MONTHLY], np.zeros(len(span.years))
    for group, aim in (dict.fromkeys(_KEY_POPULATIONS, 0.5) | ({g.MEDIUM_WOMEN: 0.1} if generalised else {})).items():
        name = g.GROUPS[group]
        others = sum((provided.get((each, name), nobody) for each in g.PRODUCTS.values() if each != injection), nobody)
        room = float(1 - others[planner.before :].max())
        planner.raise_to(PREVENTION, (injection, name), provided.get((injection, name), nobody), aim, room)

    for sex, baseline in zip(SEXES, cascade.coverage, strict=True):
        planner.cut((plans.ART, sex), baseline, _TREATMENT_LEFT)
    for (programme, population), baseline in provided.items():
        if programme in (plans.PMTCT, plans.CHILD_ART):
            planner.cut((programme, population), baseline, _TREATMENT_LEFT)
        elif programme in _AIMS or programme in g.PRODUCTS.values():
            planner.cut((programme, population), baseline, _PREVENTION_LEFT)

    descriptions = {
        BASELINE: "Coverage as in the Spectrum file",
        CASCADE: f"Each step of the cascade reaches 95% by {reached}" + "; the Baseline is there already" * bool(met),
        PREVENTION: f"Condoms, key populations{', circumcision' * bool(circumcising)} and injectable PrEP by {reached}",
        BOTH: "95-95-95 and the prevention scale-up",
        CUT: f"By {cut_by}, a fifth less ART and half of prevention gone",
    }
    for name, description in descriptions.items():
        parents = {"Based on": CASCADE, "Combined with": PREVENTION} if name == BOTH else {}
        source = "Spectrum file" if name == BASELINE else "assumption"
        draft.add("Scenarios", {"Scenario": name, **parents, "Description": description, "Source": source})
    draft.spare_years["Coverage"] = [*range(span.plan - 1, reached + 1), *range(span.last, reached, -5)]
    later = f" The file's own would start in {span.ahead}, so until then all have its Baseline." * (
        span.plan > span.ahead
    )
    draft.assumed("Scenarios", f"The four plans are illustrations to edit. They start in {span.plan}.{later}")
