"""Projects any plan of one region, for any batch of draws."""

from dataclasses import replace

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.space import Space, Values
from goalspy.inputs.sheets.parameters import interpolate
from goalspy.inputs.table import Row
from goalspy.models.goals.design import GoalsDesign, Scenario
from goalspy.models.goals.projection.indicators import Tally
from goalspy.models.goals.projection.layout import Layout
from goalspy.models.goals.projection.numbers import ROUNDS, Numbers
from goalspy.models.goals.projection.outset import Outset, by_draw
from goalspy.models.goals.projection.past import Past
from goalspy.models.goals.projection.plan import ART_LEVERS, Plan

#: How many more people each row of Coverage asks for than there are: (year, draw).
Excess = dict[Row, Array]
_ROUNDING = 1e-14


class Region:
    def __init__(self, design: GoalsDesign, name: str, past: Past | None = None) -> None:
        """A province is given its past, with its Baseline."""
        self.design = design = design.of(name)
        self.name, self.plan_step = name, design.years.index(design.plan_year)
        #: The step from which a plan is run if earlier years are not wanted. The ages' people are known only there.
        self.fork = design.years.index(design.last_estimate) + 1 if design.ages else self.plan_step
        self._begin(past.baseline if past else Plan.of(design, design.scenarios[0], name), past)
        self._excess: Excess = {}
        if (provision := design.scenarios[0].coverage[name]).counted and not past:
            self._settle(Numbers(design, provision))

    def _begin(self, baseline: Plan, past: Past | None = None) -> None:
        self.baseline = baseline
        self.past = past or (Past(self.design, self.name, baseline) if self.design.ages else None)
        self._layouts: dict[tuple[Space, bool], Layout] = {}

    def _settle(self, numbers: Numbers) -> None:
        """Calibration needs the Baseline's shares, so they come from typed values and targets for prevalence."""
        design, parameters = self.design, self.design.parameters
        space = Space(parameters.used_entries(self.name), parameters.correlations(self.name))
        values, groups = space.values(space.typed[:, None]), [group.name for group in design.groups]
        targets = {
            each.population: interpolate(each.by_year, design.years)
            for each in design.targets.get(self.name, ())
            if each.indicator.name == "prevalence" and each.weight and each.population in groups
        }
        tally = Tally([*numbers.tally.rows, *([("population", [g])] for g in range(len(groups)))])
        for _ in range(ROUNDS):
            rows, sizes = np.split(self.project_baseline(values, tally)[0], [-len(groups)], axis=1)
            for i, reach in enumerate(design.reach[lever.programme][lever] for lever in numbers.levers):
                if reach.counts == "at_risk" and len(reach.members) == 1 and (name := reach.members[0]) in targets:
                    rows[:, i] = sizes[:, groups.index(name)] * (1 - np.array(targets[name]))[:, None]
            baseline, self._excess = numbers.shares(self.baseline, None, rows, values)
            self._begin(baseline)

    def plan(self, scenario: Scenario, values: Values, outset: Outset | None) -> tuple[Plan, Excess]:
        """With its numbers of people as shares. Without an outset, it is the Baseline."""
        if not outset:
            return self.baseline, self._excess
        plan, provision = Plan.of(self.design, scenario, self.name), scenario.coverage[self.name]
        # The straight lines between typed years can leave rounding, where no change was meant.
        usual = self.baseline.coverage
        coverage = np.where(np.abs(plan.coverage - usual) < _ROUNDING, usual, plan.coverage)
        coverage[: self.fork, ART_LEVERS] = usual[: self.fork, ART_LEVERS]
        plan = replace(plan, coverage=coverage)
        if not provision.counted:
            return plan, {}
        numbers, excess = Numbers(self.design, provision), Excess()
        for turn in range(ROUNDS if numbers.levers else 1):
            rows = np.ones((len(self.design.years), 2, 1))
            if numbers.levers:
                rows = self.project(plan if turn else self.baseline, values, numbers.tally, outset)
            plan, excess = numbers.shares(plan, self.baseline, rows, values)
        return plan, excess

    def project_baseline(self, values: Values, tally: Tally, years: int | None = None) -> tuple[Array, Outset]:
        """The tally's rows as (year, row, draw). The Baseline keeps to the typed population."""
        steps = range(years or len(self.design.years))
        batch, outset = self._layout(self.baseline, values).run(self.baseline, values, tally, steps)
        return by_draw(batch.rows, values.draws), outset

    def people_before_plans(self, values: Values) -> Array:
        """The Baseline's, for an `Outset`."""
        batch, _ = self._layout(self.baseline, values).run(self.baseline, values, None, range(self.fork))
        return by_draw(batch.ending, values.draws)

    def project(self, plan: Plan, values: Values, tally: Tally, outset: Outset) -> Array:
        """The tally's rows for all the years, or for those of the plans if the outset has people."""
        start, first = (0, 0) if outset.people is None else (self.fork, self.plan_step)
        batch, _ = self._layout(plan, values).run(plan, values, tally, range(start, len(self.design.years)), outset)
        return by_draw(batch.rows[first - start :], values.draws)

    def _layout(self, plan: Plan, values: Values) -> Layout:
        which = values.space, bool(self.design.money or self.past or plan.art.any())
        if which not in self._layouts:
            self._layouts[which] = Layout(self, *which)
        return self._layouts[which]
