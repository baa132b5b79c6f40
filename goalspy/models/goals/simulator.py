"""Runs the equations for calibration and for the scenarios."""

from collections.abc import Mapping
from itertools import islice

import numpy as np

from goalspy.analysis.space import Array, Values
from goalspy.inputs.targets import Target
from goalspy.models.goals.design import GoalsDesign
from goalspy.models.goals.indicators import COUNTS, counts_behind, indicator
from goalspy.models.goals.network import populations
from goalspy.models.goals.outcomes import Outcomes
from goalspy.models.goals.pages import report
from goalspy.models.goals.projection import Region
from goalspy.report.layout import Findings, Framing


class GoalsSimulator:
    def __init__(self, design: GoalsDesign) -> None:
        self.design = design
        self.populations = populations(design.groups)
        self.regions = {name: Region(design, name) for name in design.regions}

    def predict(self, region: str, values: Values) -> Array:
        targets, first = self.design.targets[region], self.design.years[0]
        members = np.stack([self.populations[target.population] for target in targets])
        # Years after the last target are never computed.
        steps = max(max(target.by_year) for target in targets) - first + 1
        names = {name for target in targets for name in counts_behind(target.indicator.name)}
        counts = {name: np.empty((steps, len(targets), values.draws)) for name in names}
        for step, year in enumerate(islice(self.regions[region].project(self.design.scenarios[0], values), steps)):
            for name, count in counts.items():
                np.dot(members, COUNTS[name](year), out=count[step])

        def series(index: int, target: Target) -> Array:
            rows = [year - first for year in target.by_year]
            return indicator(target.indicator.name, lambda name: counts[name][rows, index])

        return np.concatenate([series(index, target) for index, target in enumerate(targets)])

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
