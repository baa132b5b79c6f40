"""The Disease and Adult HIV sheets, and the adults' rows of Care."""

import numpy as np

from goalspy.inputs.schema import RATIO, SHARE, Value
from goalspy.models.goals.sheets import ages
from goalspy.spectrum import defaults
from goalspy.spectrum.aim import EVERYONE_ELIGIBLE, Art, Rates
from goalspy.spectrum.draft import FILE, Draft, Prior, rounded
from goalspy.spectrum.goals import Behaviour, Goals

#: The first age of each group that the rates are given for.
_AGES = (15, 25, 35, 45)
#: Spectrum's defaults, as in files from 5.56 to 6.44.
_DISABILITY = {"Disability, CD4 200+": 0.221, "Disability, CD4 under 200": 0.547, "Disability, on ART": 0.053}
#: Goals halves deaths on ART as infectiousness on it falls from its first value to this. It is inferred from results.
_SUPPRESSED = 0.05


def add_stages(draft: Draft, rates: Rates, habits: Behaviour, from_goals: bool) -> None:
    origin = FILE if from_goals else defaults.SOURCE
    source = f"{origin}; the range is an assumption"
    primary = draft.ranged("Primary infection cofactor", RATIO, Prior(habits.primary_infectiousness, 1.5), source)
    early, late, in_care = _add_disability(draft, rates)
    length: dict[str, Value] = dict.fromkeys(("Years, men", "Years, women"), max(habits.primary_years, 0.01))
    for name, kind, following, infectiousness, weight in (
        ("Primary infection", "primary", "CD4 200+", primary, early),
        ("CD4 200+", "untreated", "CD4 under 200", 1, early),
        ("CD4 under 200", "untreated", None, rounded(habits.late_infectiousness), late),
        ("On ART", "on ART", None, 0, in_care),
    ):
        cells: dict[str, Value | None] = {"Stage": name, "Kind": kind, "Next stage": following, "Source": origin}
        cells |= {"Infectiousness": infectiousness, "Disability weight": weight}
        draft.add("Disease", cells | (length if kind == "primary" else {}))


def _add_disability(draft: Draft, rates: Rates) -> list[str]:
    """Returns the parameters' names."""
    item, own = "Disability weights", rates.disability
    weights = _DISABILITY if own is None else dict(zip(_DISABILITY, own, strict=True))
    source = "Spectrum's default, as in files from 5.56 to 6.44" if own is None else FILE
    if own is None:
        draft.assumed(item, "Spectrum's defaults, since the file has none.")
    else:
        draft.imported(item, "Adults', for CD4 counts from 200 and under 200, and on ART. Children have the same.")
    return [draft.parameter(name, SHARE, source, {"Value": rounded(weight)}) for name, weight in weights.items()]


def add_adults(draft: Draft, rates: Rates, art: Art, goals: Goals | None) -> None:
    by_band = {ages.ADULT_ENTERING: rates.new_infections, ages.ADULT_PROGRESSION: rates.progression}
    by_band |= zip((*ages.ADULT_DEATHS, *ages.EXCESS_DEATHS), (*rates.deaths, *rates.excess_deaths), strict=True)
    for measure, figures in by_band.items():
        draft.by_age(measure, figures, starts=_AGES)

    adults = (ages.ADULT_AGES[0],)
    threshold = np.where(art.threshold >= EVERYONE_ELIGIBLE, ages.COUNT_THRESHOLD.high, art.threshold)
    source = f"{FILE}, which counts 200 as 250"
    draft.by_age(ages.COUNT_THRESHOLD, np.where(threshold == 200, 250, threshold), source, adults)
    draft.by_age(ages.EXEMPT, art.exempt, f"{FILE}: its special populations", adults)
    draft.by_age(ages.EXEMPT_PREGNANT, art.exempt_pregnant)
    # A later change would act as a programme, and take the Baseline away from the file's coverage.
    interruption = draft.span.at(art.interruption, np.minimum(draft.span.file, draft.span.ahead - 1))
    draft.by_age(ages.INTERRUPTION, interruption.clip(0, ages.INTERRUPTION.high), starts=adults)
    draft.by_age(ages.UNTREATED_TREND, np.ones(len(threshold)), starts=adults)
    draft.by_age(ages.FIRST_YEAR_TREND, rates.trend[0], starts=adults)
    draft.by_age(ages.LATER_TREND, rates.trend[1], starts=adults)
    if goals and (first := goals.infectiousness_on_art[0]) > _SUPPRESSED:
        left = 1 - 0.5 * (first - goals.infectiousness_on_art) / (first - _SUPPRESSED)
        source = f"Derived from the {FILE}: infectiousness on ART in Goals"
        draft.by_age(ages.SUPPRESSION_TREND, left.clip(0, ages.SUPPRESSION_TREND.high), source, adults)
    draft.spare_years["Care"] = (draft.span.plan - 1, draft.span.plan)
    _describe(draft, art)


def _describe(draft: Draft, art: Art) -> None:
    draft.imported(
        "Adults with HIV",
        "New infections, progression and deaths off and on ART, by sex, age and CD4 band. Eligibility is by the CD4 "
        "threshold and the special populations. None of these is fitted.",
    )
    if (threshold := draft.span.at(art.threshold, [draft.span.last])[0]) < EVERYONE_ELIGIBLE:
        draft.warn(
            "Eligibility for ART",
            f"the Spectrum file keeps ART to CD4 counts under {threshold:g}, so coverage in the plans is a share of "
            f"those people, not of all with HIV. To treat all, set {ages.COUNT_THRESHOLD.label} on Care to 9999 in the "
            "plans' years.",
        )
    if art.priority is None:
        draft.assumed("ART starts by expected deaths", "50%, as in other files of that time. This one has none.")
