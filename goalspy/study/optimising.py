"""Calibrate, split the budget, write the plan as a scenario, and run that: the path of every front end's Optimise."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, cast

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.calibration import Fit
from goalspy.analysis.ensemble import ensemble_size
from goalspy.analysis.job import Job
from goalspy.analysis.pairing import paired
from goalspy.analysis.planning.choices import Allocation, Sample
from goalspy.analysis.planning.solution import CHEAPEST, OPTIMAL, solve
from goalspy.analysis.threads import cores
from goalspy.analysis.workers import Workers
from goalspy.inputs.cells.edits import Editor, Plans
from goalspy.inputs.problems import InputError, Message
from goalspy.inputs.sheets import budget as money
from goalspy.inputs.sheets import settings as common
from goalspy.inputs.sheets.settings import Overrides
from goalspy.report.plan_pages import add_plans
from goalspy.study.loading import Checked, Study
from goalspy.study.results import Results
from goalspy.study.running import WRITING_STARTS, Progress, Steps, make_job, require_study
from goalspy.study.saved_fits import FitStore

if TYPE_CHECKING:
    from goalspy.models.base import Planner

#: The search averages over this many of a posterior's draws, and its advice is tried in this many.
SEARCH_DRAWS, DOUBT_DRAWS = 12, 120
_SEARCH_STARTS, _SEARCH_ENDS = 0.4, 0.8


def optimize(
    study: Study,
    *,
    budget: float | str | None = None,
    calibration: str | None = None,
    draws: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Find the best use of a budget, and run the study with that plan added as the scenario Optimal.

    `budget` is an amount for an average year, a percentage of the Baseline's spending such as "80%", or "funds" for
    each year's Funds. It and the next three arguments override the Settings sheet, and the last two are as for `run`.
    The study is not changed; the saved results have the plan's rows.
    """
    require_study(study, "optimize")
    overrides = common.overrides({common.CALIBRATION: calibration, common.DRAWS: draws, common.SEED: seed})
    with Workers(workers, scheduler) as team:
        return optimise_with_progress(study, {**overrides, **money.budget_overrides(budget)}, lambda *_: None, team)


def optimise_with_progress(
    study: Study,
    overrides: Overrides,
    progress: Progress,
    workers: Workers,
    store: FitStore | None = None,
) -> Results:
    write_plans = study._model.write_plans
    if not write_plans:
        raise InputError(f"The model {study._model.name} has no budget to split. Use Run.")
    given = study._current(overrides)
    brief = money.read_brief(given.settings)

    def with_plans(plans: Plans) -> tuple[dict[str, str], list[Editor], Checked]:
        names, editors = write_plans(given.tables, given.grids, plans)
        return names, editors, study._current(overrides, {each.table.sheet.name: each.edited() for each in editors})

    # Whatever the earlier plans held is cleared first, so that the search and the last run have the same draws.
    empty = with_plans(dict.fromkeys([OPTIMAL, *[CHEAPEST] * bool(brief.reduction)], ("", ())))[2]
    job, steps = make_job(empty), Steps(workers, progress, store)
    if overrides.get(money.WITHIN_FUNDS) and not given.tables["Funds"].rows:
        text = "the budget is to come from this sheet, but it is empty. Give each funder's money by year."
        raise InputError(Message(given.tables["Funds"].place(), text))
    fits = steps.between(0, _SEARCH_STARTS).calibrate(job)
    source = Allocations(job, fits)
    with cores(workers.size):
        told = steps.between(_SEARCH_STARTS, _SEARCH_ENDS).progress
        solution = solve(source, job, given.settings, workers, told)
    plans = {
        name: (
            solution.describe(name),
            [row for r, part in enumerate(plan.shifts) for row in source(r).rows(plan.knots, part)],
        )
        for name, plan in solution.written.items()
    }
    del source
    names, editors, inputs = with_plans(plans)
    report = steps.between(_SEARCH_ENDS, WRITING_STARTS).conclude(study, inputs, make_job(inputs), fits)
    report = add_plans(report, replace(solution, names=names))
    return Results(report, inputs, study._path, editors)


@dataclass
class Allocations:
    """Each region's, by its position. A worker makes those that it is asked about."""

    job: Job
    fits: Mapping[str, Fit]
    _made: dict[int, Allocation] = field(default_factory=dict, repr=False)

    def __reduce__(self) -> tuple[type["Allocations"], tuple[object, ...]]:
        return Allocations, (self.job, self.fits)

    def __call__(self, position: int) -> Allocation:
        if position not in self._made:
            self._made[position] = self._make(self.job.inputs.regions[position])
        return self._made[position]

    def _make(self, region: str) -> Allocation:
        job, fit = self.job, self.fits[self.job.homes[region]]
        size, is_posterior = ensemble_size(job)[0], fit.points.shape[1] > 1
        samples: dict[Sample, Array] = {"search": fit.points, "reported": fit.points}
        if is_posterior:
            samples["reported"] = samples["ensemble"] = ensemble = paired(job, region, fit)
            samples["search"], samples["doubts"] = (_some(ensemble, count) for count in (SEARCH_DRAWS, DOUBT_DRAWS))
        else:
            samples["ensemble"] = job.joint_draws(region, 0, size) if size else fit.points
            samples["doubts"] = job.unfitted_draws(region, fit, 0, DOUBT_DRAWS)
            if size and job.options.method == "posterior":
                samples["reported"], samples["search"] = samples["ensemble"], _some(samples["ensemble"], SEARCH_DRAWS)
        return cast("Planner", job.engine).allocation(region, job.problem(region).space, samples.__getitem__)


def _some(points: Array, most: int) -> Array:
    return points[:, np.linspace(0, points.shape[1] - 1, min(points.shape[1], most)).astype(int)]
