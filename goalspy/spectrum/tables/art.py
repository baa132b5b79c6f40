"""The Baseline's ART and its cascade."""

from dataclasses import dataclass

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.inputs.text import some
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.labels import SEXES
from goalspy.spectrum import defaults
from goalspy.spectrum.aim import EVERYONE_ELIGIBLE, GROWN_GROUPS, Art, Results
from goalspy.spectrum.draft import Draft, Line, Span, by_year
from goalspy.spectrum.goals import Goals
from goalspy.spectrum.header import Header

#: A number on ART counts as out of reach if it is above those in need, and this many times the stored result.
_EXCESS = 1.05
#: No programme is known to treat this share of those in need (an assumption).
_EVERYONE = 0.99
#: Stored numbers that are this share from a typed percentage contradict it, and these many times a number differ.
_CONTRADICTION, _SLIGHTLY = 0.15, 1.01
_YEARS_AS_TYPED = 4


@dataclass(frozen=True)
class Cascade:
    """Shares in each year of the run: (sex, year)."""

    coverage: Array
    known: Array
    suppressed: Array

    @property
    def steps(self) -> dict[Line, Array]:
        """The three 95s, for each sex."""
        both = {plans.KNOWLEDGE: self.known, plans.ART_OF_DIAGNOSED: self.coverage / self.known}
        both[plans.SUPPRESSION] = self.suppressed
        return {(name, sex): shares[s] for name, shares in both.items() for s, sex in enumerate(SEXES)}


def add_art(draft: Draft, header: Header, art: Art, results: Results, goals: Goals | None) -> Cascade:
    coverage = _add_treatment(draft, header, art, results)
    known, known_source = _known(draft, art, results, coverage)
    suppressed, suppressed_source = _suppressed(draft, art, goals)
    years, recent = draft.span.years, draft.span.years.index(draft.span.ahead - 1)
    for s, sex in enumerate(SEXES):
        typed = by_year(years, known[s], keep=[years[recent]])
        draft.cover((plans.KNOWLEDGE, sex), typed, known_source)
    for s, sex in enumerate(SEXES):
        draft.cover((plans.SUPPRESSION, sex), by_year(years, suppressed[s]), suppressed_source)
    draft.certain(named.UNSUPPRESSED_INFECTIOUSNESS, 1, "assumption: as without ART or symptoms")
    draft.certain(named.UNSUPPRESSED_DEATHS, 2, "assumption: Goals lets suppression lower mortality by up to half")
    return Cascade(coverage, known, suppressed)


def last_entered(art: Art, results: Results) -> int:
    """The position of the last year before a sex's ART falls to nothing for good. Such zeros are years left empty."""
    stored = results.on_art[:, GROWN_GROUPS].sum(axis=1)
    amount = stored if art.entered is None else np.where(np.isnan(art.entered), stored, art.entered)
    return min((int(np.flatnonzero(row)[-1]) for row in amount if row.any()), default=stored.shape[1] - 1)


def _add_treatment(draft: Draft, header: Header, art: Art, results: Results) -> Array:
    """Returns coverage as a share, also where it is typed as a number."""
    span, end = draft.span, last_entered(art, results)
    in_need = results.in_need[:, GROWN_GROUPS].sum(axis=1)
    need = np.where(in_need > 0, in_need, results.plhiv[:, 15:].sum(axis=1))
    amount, is_share = _amounts(draft, header, art, results)
    share = np.where(is_share, amount, ratio(amount, need).clip(0, 1))
    # After the last computed year, the need only repeats itself.
    level_from = min(span.file[end], span.computed)
    share = span.at(share, np.minimum(span.years, level_from)).round(6)
    # A fixed number would let prevention free places on ART, and would drift as the epidemic changes.
    shares_from = min(span.ahead, level_from + 1)
    is_share = span.at(is_share, span.years).astype(bool) | (np.array(span.years) >= shares_from)
    number = span.at(amount, span.years).round(1)
    for s, sex in enumerate(SEXES):
        for programme, typed in _typed(span, share[s], number[s], is_share[s]).items():
            draft.cover((programme, sex), typed, "Spectrum file")

    how = "The stored results, since it was not entered as numbers or percentages."
    if art.entered is not None:
        how = "As entered, with any adjustment factor and patients from other regions."
        if header.mid_year:
            how += " Each year is the mean of two Decembers, since this version counts people in mid-year."
        how += (
            f" Stored results fill any gap{', or change of unit' * header.mid_year}. Until "
            f"{span.last_target - _YEARS_AS_TYPED} they also stand for a number that Spectrum did not fall to, and for "
            "a percentage under a CD4 threshold."
        )
    draft.imported("ART by sex", f"{how} From {shares_from}, numbers became shares of those in need.")
    if share.any() and not span.at(in_need, [span.ahead]).all():
        draft.assumed("Need for ART", "All adults with HIV, since the file has no stored results for it.")
    if (least := share[:, span.years.index(span.plan) :].min()) >= _EVERYONE:
        draft.warn(
            "Everyone on ART",
            f"the Spectrum file has {least:.1%} or more of those in need on ART from {span.plan}, so 95-95-95 has no "
            "gap in testing or treatment to close. If that is an aim and not today's coverage, lower the Baseline's "
            "ART and Knowledge of status on Coverage, and type the plans' figures again.",
        )
    if not share.any():
        draft.warn("No ART", "the Spectrum file has no adults on ART, so neither has the Baseline.")
    elif span.file[end] < min(span.last, span.file[-1]):
        draft.warn(
            "ART ends",
            f"the Spectrum file has no men or no women on ART after {span.file[end]}. That was taken for years left "
            "empty: coverage stays level, and later results are not targets. Check the Baseline's ART on Coverage.",
        )
    return share


def _amounts(draft: Draft, header: Header, art: Art, results: Results) -> tuple[Array, np.ndarray]:
    """Each of the file's years at its count, and whether that is a share: (sex, year)."""
    stored, need = (counts[:, GROWN_GROUPS].sum(axis=1) for counts in (results.on_art, results.in_need))
    if art.entered is None:
        return stored, np.zeros_like(art.is_share)
    amount, is_share = art.entered, art.is_share
    if header.mid_year:
        before, was_share = (np.concatenate([each[:, :1], each[:, :-1]], axis=1) for each in (amount, is_share))
        amount = np.where((was_share == is_share) | (before == 0), (before + amount) / 2, np.nan)
    too_many = ~is_share & (amount > need) & (amount > _EXCESS * stored) & (need > 0)
    if (excess := too_many & (amount > stored + 100)).any():
        years = np.array(draft.span.file)[excess.any(axis=0)]
        text = f"the Spectrum file puts more adults on ART than are eligible, in {some([*map(str, years)])}."
        draft.warn("Numbers on ART", f"{text} As in its results, only those who are eligible are treated.")
    treated = np.where(is_share, amount * need, amount)
    _warn_of_contradiction(
        draft, is_share & (np.abs(treated - stored) > _CONTRADICTION * np.maximum(stored, treated) + 100)
    )
    # Spectrum takes nobody off ART to meet a lower figure. Its percentage is of the need at the year's start, which is
    # far from that at the count while few are eligible. The last years stay as typed, since the plans go on from them.
    is_past = np.array(draft.span.file) <= draft.span.last_target - _YEARS_AS_TYPED
    few_eligible = is_past & is_share & (art.threshold < EVERYONE_ELIGIBLE) & (need > 0)
    amount = np.where(few_eligible, ratio(stored, need).clip(0, 1), amount)
    # The plans are judged against the last years, so there the number must be one that can be reached.
    from_results = np.isnan(amount) | (too_many & ~is_past) | (is_past & ~is_share & (stored > _SLIGHTLY * amount))
    return np.where(from_results, stored, amount), is_share & ~from_results


def _warn_of_contradiction(draft: Draft, contradicted: np.ndarray) -> None:
    span = draft.span
    years = [str(year) for year in span.target_years[-_YEARS_AS_TYPED:] if span.at(contradicted, [year]).any()]
    years += [str(year) for year in range(span.ahead, span.last_result + 1) if span.at(contradicted, [year]).any()]
    if years:
        draft.warn(
            "ART contradicts the results",
            f"the Spectrum file's percentage on ART is far from its stored number on ART in {some(years)}. The "
            "Baseline has the percentage. Recalculate the file in Spectrum, or correct the Baseline's ART on Coverage.",
        )


def _typed(span: Span, share: Array, number: Array, is_share: np.ndarray) -> dict[str, dict[int, float]]:
    """One sex's rows by programme, from the last year without ART until coverage is level."""
    begins = max(int(np.argmax(share + number > 0)) - 1, 0)
    ends = max(span.years.index(span.ahead), int(np.flatnonzero(np.diff(share)).max(initial=0)) + 1)
    rows: dict[str, dict[int, float]] = {plans.ART_NUMBER: {}, plans.ART: {}}
    for step in range(begins, ends + 1):
        if is_share[step] or (step == begins and not number[step] and is_share[step + 1]):
            rows[plans.ART][span.years[step]] = share[step]
        else:
            rows[plans.ART_NUMBER][span.years[step]] = number[step]
    return {programme: typed for programme, typed in rows.items() if typed}


def _known(draft: Draft, art: Art, results: Results, coverage: Array) -> tuple[Array, str]:
    """Before its latest figure it is a power of the share on ART, and then the untreated keep their share who know."""
    span = draft.span
    plhiv, recent = results.plhiv[:, 15:].sum(axis=1), range(span.ahead - 5, span.ahead)
    shares = span.at(art.diagnosed / np.maximum(plhiv, 1), span.years)
    treated = span.at(ratio(results.on_art[:, GROWN_GROUPS].sum(axis=1), plhiv), span.years).clip(0, 1)
    usable = ((shares >= treated) & (shares < 1.05) & (treated > 0)).all(axis=0) & np.isin(span.years, recent)
    last = int(np.flatnonzero(usable)[-1]) if usable.any() else span.years.index(span.ahead - 1)
    if usable.any():
        text = f"The share of {span.years[last]}. In other years it is assumed to move with ART."
        draft.imported(plans.KNOWLEDGE, text)
    else:
        draft.assumed(plans.KNOWLEDGE, "The square root of ART coverage, so that the two steps to ART are alike.")
    now = (shares if usable.any() else np.sqrt(coverage))[:, [last]].clip(0.05, 1).round(4)
    before = treated ** (np.log(now) / np.log(treated[:, [last]].clip(0.001, 0.999))).clip(0.2)
    after = 1 - (1 - now) * ratio(1 - coverage, 1 - coverage[:, [last]]).clip(0, 1)
    known = np.where(np.arange(len(span.years)) < last, np.minimum(before, now), np.maximum(after, coverage))
    return known.clip(0.01, 1).round(6), "Spectrum file" if usable.any() else "assumption"


def _suppressed(draft: Draft, art: Art, goals: Goals | None) -> tuple[Array, str]:
    span = draft.span
    if goals:
        draft.imported(plans.SUPPRESSION, "One less the Goals module's infectiousness on ART, for both sexes.")
        return np.tile(1 - span.at(goals.infectiousness_on_art, span.years), (2, 1)).round(6), "Spectrum file"
    typical, given = defaults.suppression(span.years), ~np.isnan(art.suppressed)
    if not given.any(axis=1).all():
        draft.assumed(plans.SUPPRESSION, "75% until 2010, rising to 88% in 2020.")
        return np.tile(typical, (2, 1)), defaults.SOURCE
    draft.imported(plans.SUPPRESSION, "Among those tested. Ten years before the first figure, at most 75% is assumed.")
    shares = []
    for figures, known in zip(art.suppressed, given, strict=True):
        years = np.array(span.file)[known]
        shares.append(np.interp(span.years, [years[0] - 10, *years], [min(0.75, figures[known][0]), *figures[known]]))
    return np.array(shares).round(4), "Spectrum file"
