"""The Child HIV, Pregnancy and Breastfeeding sheets, children's rows of Care, and their Baseline coverage."""

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.inputs.text import some
from goalspy.models.goals.sheets import ages, plans
from goalspy.spectrum.aim import CHILD_GROUPS, Results
from goalspy.spectrum.children import TREATED_AGES, UNTREATED_AGES, Children, Mothers
from goalspy.spectrum.draft import FILE, Draft, by_year, rounded
from goalspy.spectrum.tables.prevention import Provided, add_baseline

#: A Baseline that keeps less than this of its coverage gets a warning (an assumption).
_FALL = 0.8


def add_mothers(draft: Draft, mothers: Mothers) -> Provided:
    span, fives = draft.span, range(15, 50, 5)
    draft.by_age(ages.FERTILITY_WITH_HIV, mothers.fertility, starts=fives)
    draft.by_age(ages.RELATIVE_FERTILITY[0], mothers.fertility_by_band)
    draft.by_age(ages.RELATIVE_FERTILITY[1], np.outer(mothers.fertility_on_art, np.ones(7)), starts=fives)
    for measure, shares in zip(ages.RETAINED, mothers.retained, strict=True):
        draft.by_age(measure, shares)
    for measure, shares in zip((ages.FEEDING, ages.FEEDING_ON_ARVS), mothers.feeding, strict=True):
        draft.by_age(measure, shares.round(4), starts=ages.MONTHS[::2])
    draft.by_age(ages.STOPPING, mothers.stopping, starts=(0, 12))

    regimens = _held(mothers.regimens, span.file.index(span.computed))
    covered = regimens.sum(axis=0)
    used = np.flatnonzero(covered)
    mix = np.outer(np.array(ages.REGIMENS) == "ART in pregnancy", np.ones(len(covered)))
    if len(used):
        mix = np.array([np.interp(range(len(covered)), used, row[used] / covered[used]) for row in regimens])
    paths = [None] * len(ages.WITHOUT_ARVS) + [by_year(span.years, span.at(row.round(5), span.years)) for row in mix]
    for name, risks, typed in zip((*ages.WITHOUT_ARVS, *ages.REGIMENS), mothers.risks, paths, strict=True):
        draft.add(
            "Pregnancy",
            {"ARVs": name, **dict(zip(ages.RISKS, map(rounded, risks), strict=True)), "Source": FILE},
            typed,
        )
    draft.imported(
        "Mothers with HIV",
        "Their fertility, regimens, retention, breastfeeding and risks. Numbers on a regimen became shares of the "
        "file's births to women with HIV, and years left empty at the end keep the last share.",
    )
    if not mothers.risks.any():
        text = "the Spectrum file's risks to a child are all zero, so no child is infected in any plan."
        advice = "To count them, fill in the risks on Pregnancy, and remove the children's rows of Estimates."
        draft.warn("No child infections", f"{text} {advice}")
    if not len(used):
        draft.warn("No ARVs in pregnancy", "the Spectrum file has none in any year, so neither has the Baseline.")
    if years := [str(year) for year in span.target_years if span.at(mothers.lacks_births, [year])[0]]:
        draft.warn(
            "No births with HIV",
            f"the Spectrum file has women on ARVs in pregnancy, but no births to women with HIV, in {some(years)}. "
            f"The Baseline covers all mothers in those years. Check its {plans.PMTCT} on Coverage.",
        )
    return add_baseline(draft, plans.PMTCT, "", covered.clip(0, 1).round(4), FILE)


def add_children(draft: Draft, children: Children, results: Results) -> Provided:
    draft.by_age(ages.CHILD_ENTERING, children.new_infections)
    draft.by_age(ages.CHILD_PROGRESSION, children.progression, starts=UNTREATED_AGES)
    *untreated, later, first_year = ages.CHILD_DEATHS
    for measure, shares in zip(untreated, children.untreated_deaths, strict=True):
        draft.by_age(measure, shares, starts=UNTREATED_AGES)
    draft.by_age(first_year, children.first_year_deaths, f"{FILE}: the mean of its two half-years", TREATED_AGES)
    draft.by_age(later, children.later_deaths, starts=TREATED_AGES)

    draft.by_age(ages.PERCENT_THRESHOLD, children.percent_threshold[:3], starts=(0, 1, 3))
    draft.by_age(ages.COUNT_THRESHOLD, children.count_threshold[3].clip(0, ages.COUNT_THRESHOLD.high))
    draft.by_age(ages.EXEMPT, 1.0 * (12 * np.array(ages.CHILD_AGES)[:, None] < children.all_eligible))
    draft.by_age(ages.INTERRUPTION, children.interruption.clip(0, ages.INTERRUPTION.high))
    source = f"{FILE}: the later years' trend where it is below 1, as its results imply"
    draft.by_age(ages.UNTREATED_TREND, children.trend[:, 1].clip(0, 1), source, (0, 5))
    draft.by_age(ages.FIRST_YEAR_TREND, children.trend[:, 0], starts=(0, 5))
    draft.by_age(ages.LATER_TREND, children.trend[:, 1], starts=(0, 5))
    last = draft.span.file.index(draft.span.computed)
    draft.by_age(ages.COTRIMOXAZOLE, children.cotrimoxazole, f"{FILE}: those who get it, of those in need")
    draft.by_age(ages.COTRIMOXAZOLE_EFFECT, np.full(len(draft.span.file), children.cotrimoxazole_effect))
    draft.by_age(ages.STARTING, children.starting)

    treated = ratio(results.on_art[:, CHILD_GROUPS].sum(axis=(0, 1)), results.plhiv[:, :15].sum(axis=(0, 1)))
    draft.imported(
        "Children with HIV",
        "Progression, deaths, eligibility and the ages at which ART starts. The coverage of cotrimoxazole and of Child "
        "ART is that of the stored results, in which ART is the mean of two Decembers.",
    )
    treated = _held(treated, last).clip(0, 1).round(4)
    ahead = draft.span.at(treated, range(draft.span.last_target, draft.span.last + 1))
    if ahead.min() < _FALL * ahead[0]:
        draft.warn(
            "Child ART falls",
            f"the Spectrum file's own projection takes Child ART from {ahead[0]:.0%} down to {ahead.min():.0%}, and "
            "so does the Baseline. If that is not expected, correct it on Coverage, and then the plans.",
        )
    return add_baseline(draft, plans.CHILD_ART, "", treated, FILE)


def _held(series: Array, computed: int) -> Array:
    """Years after the last that is not zero, or the last that has results, have its figures."""
    last = np.flatnonzero(np.atleast_2d(series)[:, : computed + 1].any(axis=0)).max(initial=0)
    held: Array = series[..., np.minimum(np.arange(series.shape[-1]), last)]
    return held
