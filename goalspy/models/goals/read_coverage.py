"""Checks the Coverage sheet, and turns its rows into a figure for every year."""

from collections.abc import Sequence

from goalspy.inputs.parameters import interpolate
from goalspy.inputs.problems import Problems
from goalspy.inputs.schema import SHARE
from goalspy.inputs.table import Row, Table
from goalspy.models.goals.sheets import ART, BASELINE


class Coverage:
    def __init__(self, table: Table, baseline: str, years: range, plan_year: int, problems: Problems) -> None:
        self._years, self._plan_year, self._problems = years, plan_year, problems
        self._sound = table.found and not any(row.failed for row in table)
        self._rows: dict[tuple[str, str], dict[str, Row]] = {}
        for row in table if years and plan_year else ():
            if typed := row.by_year():
                self._check_years(row, typed, row.text("Scenario") == baseline)
                self._rows.setdefault((row.text("Scenario"), row.text("Region")), {})[row.text("Programme")] = row
            elif not row.failed:
                problems.warn(row.place("Programme"), "this row has no figures, so it was not used.")

    def of(self, lineage: Sequence[str], region: str) -> dict[str, list[float]]:
        """Each programme's coverage from the last scenario of a lineage that gives it."""
        years = self._years
        baseline = {name: interpolate(row.by_year(), years) for name, row in self._own(lineage[0], region).items()}
        coverage = dict(baseline)
        for scenario in lineage[1:]:
            for programme, row in self._own(scenario, region).items():
                before = baseline.get(programme, [0.0] * len(years))[: years.index(self._plan_year)]
                ramp = {self._plan_year - 1: before[-1], **row.by_year()}
                coverage[programme] = before + interpolate(ramp, years[len(before) :])
                if self._sound:
                    self._compare(row, baseline.get(programme))
        return coverage

    def _own(self, scenario: str, region: str) -> dict[str, Row]:
        return {**self._rows.get((scenario, ""), {}), **self._rows.get((scenario, region), {})}

    def _check_years(self, row: Row, typed: dict[int, float], is_baseline: bool) -> None:
        first, last, end = min(typed), max(typed), self._years[-1]
        if not is_baseline and first < self._plan_year:
            self._problems.error(
                row.place(first),
                f"plans equal the {BASELINE} before {self._plan_year}. Clear this cell, move it to a {BASELINE} row, "
                "or change First year of plans on Settings.",
            )
        elif is_baseline and row.text("Programme") == ART and first > self._years[0] and typed[first]:
            text = "ART coverage before this year is not given. Type 0% in the last year without ART."
            self._problems.error(row.place(first), text)
        elif is_baseline and first >= self._plan_year and typed[first]:
            text = f"this first figure also holds for all earlier years. Give coverage before {self._plan_year} too."
            self._problems.warn(row.place(first), text)
        if last > end and end not in typed:
            text = f"{last} is after the last year, {end}, so coverage only gets part of the way. Check the year."
            self._problems.warn(row.place(last), text)

    def _compare(self, row: Row, baseline: Sequence[float] | None) -> None:
        """Warn where a plan's row differs from the Baseline in a way that nobody typed."""
        year, held = max(row.by_year().items())
        if baseline is None:
            if row.text("Programme") != ART:
                self._problems.warn(
                    row.place("Programme"),
                    f"the {BASELINE} has no row for this programme, so the plan gets credit for all its coverage. "
                    "Add one with today's coverage, even if that is 0%.",
                )
        elif year in self._years:
            since = baseline[self._years.index(year) :]
            if since[0] <= held + 1e-12 < max(since):
                self._problems.warn(
                    row.place(year),
                    f"the plan stays at {SHARE.show(held)} while the {BASELINE} rises above that, so it is a cut. "
                    f"Give the plan's coverage in {self._years[-1]}.",
                )
