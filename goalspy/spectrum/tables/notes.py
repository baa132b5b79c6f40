"""The Import sheet's rows about the file as a whole."""

from goalspy.spectrum.aim import ADULT, Results
from goalspy.spectrum.draft import Draft
from goalspy.spectrum.goals import Goals
from goalspy.spectrum.header import CHECKED, Header, version_number

#: The two modules' AIDS deaths get a warning if they differ by more than this factor (an assumption).
_DISAGREEMENT = 2


def describe(draft: Draft, name: str, header: Header, results: Results, goals: Goals | None) -> None:
    when = f" on {header.run_on}" if header.run_on else ""
    draft.imported(
        "File",
        f"{name}: {header.place} (country code {header.country_code}), {header.years[0]}-{header.years[-1]}, "
        f"{'with' if goals else 'without'} the Goals modules. Saved by Spectrum {header.saved_by}; last run by "
        f"{header.run_by}{when}. Its counts are for {'the middle' if header.mid_year else 'the end'} of each year.",
    )
    if not header.results_valid:
        draft.warn(
            "Stale results",
            f"the Spectrum file's stored results are stale: it was changed after its last run{when}, and those results "
            "are the estimates here. Recalculate it in Spectrum, save it and convert it again.",
        )
    elif goals and not goals.results_valid:
        text = "the Goals module's stored results are stale, and they are the risk groups' targets. Recalculate them."
        draft.warn("Stale results", text)
    if not header.run_on:
        draft.warn(
            "Date of the last run",
            f"the Spectrum file has no usable date for its last run, so {header.run_year} was assumed from its "
            "version. Check First year of plans on Settings, and Last year of estimates.",
        )
    if not CHECKED[0] <= version_number(header.saved_by) < CHECKED[1] + 0.01:
        text = f"Spectrum {header.saved_by} saved this file, and only {CHECKED[0]} to {CHECKED[1]} were checked."
        draft.warn("Version", f"{text} Compare Population, Estimates and Coverage with what Spectrum shows.")
    if goals:
        _compare_modules(draft, results, goals)
        _check_goals(draft, goals)
    else:
        draft.warn(
            "No Goals modules",
            "the Spectrum file has no Goals modules, so risk groups, behaviour and prevention coverage are assumptions "
            "from other countries. Replace them before using results by group or for prevention.",
        )
    draft.left_behind(
        "Surveys and uncertainty", "The EPP and CSAVR fits, their data, and Spectrum's uncertainty bounds."
    )


def warn_of_blocks(draft: Draft, absent: list[str], unused: list[str]) -> None:
    if absent:
        text = f"the Spectrum file lacks blocks that others of its version have: {', '.join(absent)}."
        draft.warn("Absent blocks", f"{text} They were taken to change nothing. Check Care, and see the Fit sheet.")
    if unused:
        text = f"the Spectrum file uses settings that goalspy lacks: {', '.join(unused)}."
        draft.warn("Unused settings", f"{text} Past results are scaled to its own, but see the Fit sheet.")


def _check_goals(draft: Draft, goals: Goals) -> None:
    if not goals.programmes:
        draft.warn(
            "No programmes",
            "the Spectrum file has no Resource Needs module (.RN), so prevention's coverage and effects are "
            "assumptions from other countries. Replace them before using results for prevention.",
        )
    if goals.base_year >= draft.span.ahead:
        draft.warn(
            "Late base year",
            f"the Goals module's base year is {goals.base_year}, long after the last run. Behaviour is as entered "
            f"until then, and plans raise programmes from that year's coverage. Set it to {draft.span.ahead - 1} in "
            "Spectrum, and convert again.",
        )


def _compare_modules(draft: Draft, results: Results, goals: Goals) -> None:
    year = min(draft.span.ahead - 1, draft.span.file[-1])
    aim, own = (
        float(draft.span.at(d, [year])[0]) for d in (results.aids_deaths[:, ADULT].sum(axis=(0, 1)), goals.aids_deaths)
    )
    if own and not aim / _DISAGREEMENT <= own <= aim * _DISAGREEMENT:
        draft.warn(
            "Two figures for deaths",
            f"the Spectrum file has two figures for AIDS deaths at 15-49 in {year}: {aim:,.0f} in AIM and "
            f"{own:,.0f} in Goals. The estimates are AIM's.",
        )
