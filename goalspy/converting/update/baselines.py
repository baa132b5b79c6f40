"""How the Baseline moved between the old workbook and the new."""

from collections.abc import Iterator

import pandas as pd

from goalspy.inputs.grid import Source
from goalspy.inputs.problems import InputError
from goalspy.inputs.sheets import budget
from goalspy.inputs.sheets.scenarios import is_baseline
from goalspy.inputs.sheets.settings import CALIBRATION
from goalspy.models.goals.sheets.labels import ADULTS, ALL, EVERYONE
from goalspy.report.formats import in_words
from goalspy.study.loading import Study
from goalspy.study.running import run

_WHOM = {EVERYONE: "all ages", ADULTS: "ages 15+", ALL: "adults"}


def baseline_changes(old: Source, new: Source, plan_year: int) -> Iterator[tuple[str, str]]:
    """Each figure, and a sentence about it. Both workbooks are run, for the years and people that both have."""
    runs: list[_Baseline] = []
    for which, source in (("old", old), ("new", new)):
        try:
            runs.append(_Baseline(Study(source)))
        except InputError as error:
            yield "Not compared", f"The {which} workbook cannot be run as it is. {error.problems[0]}"
            return
    whom = next(name for name in _WHOM if all(name in each.populations for each in runs))
    before, after = (each.of(whom) for each in runs)
    years = [year for year in map(int, after.columns) if year >= plan_year and year in before.columns]
    if not years or plan_year - 1 not in before.columns:
        yield "Not compared", f"The old workbook's years end in {before.columns[-1]}, before the plans begin."
        return
    for name, label in (("plhiv", "People with HIV"), ("on_art", "People on ART")):
        yield (
            f"{label} in {plan_year - 1}, {_WHOM[whom]}",
            _change(*(each[plan_year - 1][name] for each in (before, after))),
        )
    for name, label in (("new_infections", "New infections"), ("aids_deaths", "AIDS deaths")):
        totals = (each[years].sum(axis=1)[name] for each in (before, after))
        yield f"{label} over {years[0]}-{years[-1]}, {_WHOM[whom]}", _change(*totals)
    if runs[0].currency == runs[1].currency and all(years[-1] in each.costs.index for each in runs):
        costs = (each.costs.reindex(years).mean() for each in runs)
        yield f"Cost a year over {years[0]}-{years[-1]}, {runs[0].currency}", _change(*costs)


class _Baseline:
    """That of all regions together. It has one best fit, even where the workbook asks for intervals."""

    def __init__(self, study: Study) -> None:
        settings = study._loaded.settings
        self.currency = settings.text(budget.CURRENCY)
        for name in ("Scenarios", "Coverage", "Spending"):
            study.tables[name] = study.tables[name][study.tables[name]["Scenario"].map(is_baseline).astype(bool)]
        results = (
            run(study, calibration="none", draws=1)
            if settings.text(CALIBRATION) == "none"
            else run(study, calibration="refine")
        )
        self._whole, self.costs = results._total("results"), results._total("funding").set_index("year")["cost"]
        self.populations = set(self._whole["population"])

    def of(self, population: str) -> pd.DataFrame:
        """Each indicator by year."""
        return self._whole[self._whole["population"] == population].pivot_table("value", "indicator", "year")


def _change(before: float, after: float) -> str:
    change = f" ({after / before - 1:+.1%})" if before else ""
    if abs(after - before) <= 1e-9 * before:
        return f"Unchanged, at {in_words(after)}."
    return f"From {in_words(before)} to {in_words(after)}{change}."
