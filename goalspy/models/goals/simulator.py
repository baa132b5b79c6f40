"""Runs the equations for calibration and for the scenarios."""

from collections.abc import Mapping

import numpy as np

from goalspy.analysis.space import Array, Values
from goalspy.models.goals.design import GoalsDesign
from goalspy.models.goals.indicators import COUNTS, indicator
from goalspy.models.goals.network import populations
from goalspy.models.goals.outcomes import Outcomes
from goalspy.models.goals.pages import report
from goalspy.models.goals.projection import Region, Year
from goalspy.report.layout import Findings, Framing


class GoalsSimulator:
    def __init__(self, design: GoalsDesign) -> None:
        self.design = design
        self.populations = populations(design.groups)
        self.regions = {name: Region(design, name) for name in design.regions}

    def predict(self, region: str, values: Values) -> Array:
        targets = self.design.targets[region]
        members = np.stack([self.populations[target.population] for target in targets])
        wanted: dict[int, list[tuple[int, int]]] = {}
        points = [(year, series) for series, target in enumerate(targets) for year in target.by_year]
        for row, (year, series) in enumerate(points):
            wanted.setdefault(year, []).append((row, series))

        result = np.empty((len(points), values.draws))
        projection = self.regions[region].project(self.design.scenarios[0], values)
        # Years after the last target are never computed.
        for year, state in zip(range(self.design.years[0], max(wanted) + 1), projection, strict=False):
            names = {targets[series].indicator.name for _, series in wanted.get(year, ())}
            figures = {name: _figures(name, state, members) for name in names}
            for row, series in wanted.get(year, ()):
                result[row] = figures[targets[series].indicator.name][series]
        return result

    def project(self, values: Mapping[str, Values], framing: Framing) -> Findings:
        by_region = [self._counts(region, values[region]) for region in self.design.regions]
        counts = {name: np.stack([each[name] for each in by_region]) for name in COUNTS}
        return report(Outcomes(self.design, list(self.populations), counts), framing)

    def _counts(self, region: str, values: Values) -> dict[str, Array]:
        """Each count as (scenario, population, year), for one draw."""
        project = self.regions[region].project
        runs = [list(project(self.design.scenarios[0], values))]
        entrants = [year.entrants for year in runs[0]]
        runs += [list(project(scenario, values, entrants)) for scenario in self.design.scenarios[1:]]
        members = np.stack(list(self.populations.values()))
        return {
            name: np.stack([members @ np.hstack([count(year) for year in run]) for run in runs])
            for name, count in COUNTS.items()
        }


def _figures(name: str, year: Year, members: Array) -> Array:
    return indicator(name, lambda count: members @ COUNTS[count](year))
