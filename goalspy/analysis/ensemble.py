"""Projects every scenario in every region, and boils the draws down as each region comes in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.calibration import Fit
from goalspy.analysis.comparison import Comparison, compare, quantiles
from goalspy.analysis.job import Job
from goalspy.analysis.pairing import paired
from goalspy.analysis.sampling import blocks
from goalspy.analysis.sensitivity import Candidates, Drivers
from goalspy.analysis.workers import Workers

#: Draws in a batch whose headline totals alone are kept.
_EXTRA_BLOCK = 1024


@dataclass(frozen=True)
class Estimate:
    """A central figure, and the ends of its 95% interval if there is an ensemble."""

    value: Array
    ends: Array | None = None


@dataclass(frozen=True)
class Uncertainty:
    #: The ends of each figure's interval: (end, region, scenario, ...). With several regions, their sum comes last.
    bands: Array
    comparisons: list[Comparison]
    #: The headline totals over all regions: (scenario, measure, draw). `drivers` go with the first draws.
    totals: Array
    drivers: Drivers


@dataclass(frozen=True)
class Projection:
    """What the pages that all models share are made from. Each model's projection adds its own results."""

    #: By region: the model's figures for the targets, and the uncertain inputs.
    modelled: Mapping[str, Estimate]
    parameters: Mapping[str, Estimate]
    uncertainty: Uncertainty | None


@dataclass(frozen=True)
class Traces(Projection):
    #: (region, scenario, ...): a posterior's mean, and otherwise the run of the one chosen point.
    counts: Array


@dataclass(frozen=True)
class _Draws:
    bands: Array
    totals: Array
    values: Array
    #: Every count of every draw, if there are other regions to add them to.
    counts: np.ndarray | None


@dataclass(frozen=True)
class _RegionRun:
    counts: Array
    #: The figures for the targets, and the uncertain inputs. Of regions that share a fit, only the first has them.
    fit: tuple[Estimate, Estimate] | None
    draws: _Draws | None


def ensemble_size(job: Job) -> tuple[int, int]:
    """How many draws are projected in full, and how many for their headline totals. None are for a single fit."""
    options = job.options
    uncertain = any(len(job.problem(region).space) for region in job.fitted)
    if options.method == "posterior" and uncertain:
        return options.ensemble, options.ensemble
    if options.method == "none" and uncertain and options.draws > 1:
        return min(options.ensemble, options.draws), options.draws
    return 0, 0


def project(job: Job, fits: Mapping[str, Fit], workers: Workers, progress: Callable[[float], None]) -> Traces:
    regions, (size, draws) = job.inputs.regions, ensemble_size(job)
    extra = [(number + 1, count) for number, count in blocks(draws - size, _EXTRA_BLOCK)]
    batches = [(region, fits[job.homes[region]], *block) for region in regions for block in ((0, size), *extra)]
    done = workers.map(_run_batch, job, batches)
    counts, modelled, parameters, whole = np.empty(0), {}, {}, _Whole(job)
    for index, region in enumerate(regions):
        run = next(done)
        assert isinstance(run, _RegionRun)
        counts = counts if index else np.empty((len(regions), *run.counts.shape))
        counts[index] = run.counts
        if run.fit:
            modelled[job.homes[region]], parameters[job.homes[region]] = run.fit
        if run.draws:
            # Seven digits are plenty for an interval, and halve the memory of a million draws.
            totals, filled = np.empty((*run.draws.totals.shape[:2], draws), np.float32 if extra else np.float64), size
            totals[..., :size] = run.draws.totals
            for more in islice(done, len(extra)):
                assert isinstance(more, np.ndarray)
                totals[..., filled : filled + more.shape[-1]] = more
                filled += more.shape[-1]
                progress((index + filled / draws) / len(regions))
            whole.add(region, run.draws, totals, fits[job.homes[region]].effective or draws)
            del run, totals
        progress((index + 1) / len(regions))
    return Traces(modelled, parameters, whole.finish() if size else None, counts)


def _run_batch(job: Job, region: str, fit: Fit, block: int, draws: int) -> _RegionRun | Array:
    engine, problem = job.tracer, job.problem(region)
    space = problem.space
    if block:
        return engine.headlines(region, space.values(job.joint_draws(region, block, draws)))

    def predicted(points: Array) -> Array:
        return problem.predict(space.values(points)) if len(problem.targets) else np.empty((0, points.shape[1]))

    def estimates(chosen: Array, ensemble: Array | None) -> tuple[Estimate, Estimate] | None:
        if job.homes[region] != region and region != job.inputs.regions[0]:
            return None
        targets, inputs = (
            Estimate(of(chosen).mean(axis=1), None if ensemble is None else quantiles(of(ensemble)))
            for of in (predicted, space.scale)
        )
        return targets, inputs

    central = None
    if not draws or job.options.method != "posterior":
        central = np.stack([counts[..., 0] for counts in engine.trace(region, space.values(fit.points))])
        if not draws:
            return _RegionRun(central, estimates(fit.points, None), None)

    points = paired(job, region, fit) if fit.points.shape[1] > 1 else job.joint_draws(region, 0, draws)
    values, means, bands, kept = space.values(points), [], [], None
    totals = engine.headlines(region, values)
    for counts in engine.trace(region, values):
        means.append(counts.mean(axis=-1))
        bands.append(_bands(job, counts))
        if len(job.inputs.regions) > 1:
            kept = np.empty((len(totals), *counts.shape), np.float32) if kept is None else kept
            kept[len(means) - 1] = counts
        del counts
    return _RegionRun(
        np.stack(means) if central is None else central,
        estimates(points if central is None else fit.points, points),
        _Draws(np.stack(bands, axis=1), totals, space.scale(points), kept),
    )


def _bands(job: Job, counts: Array) -> Array:
    """The intervals of a scenario's figures, a year at a time, which spares several copies of all the draws."""
    years = np.moveaxis(counts, -2, 0)
    return np.stack([quantiles(job.tracer.figures(year.astype(float))) for year in years], axis=-1)


class _Whole:
    """Adds regions up, draw by draw, in their own order, so that the sums do not depend on the workers."""

    def __init__(self, job: Job) -> None:
        self._job, self._candidates = job, Candidates()
        self._bands: list[Array] = []
        self._comparisons: list[Comparison] = []
        self._totals: Array = np.empty(0)
        self._counts: Array | None = None

    def add(self, region: str, draws: _Draws, totals: Array, effective: float) -> None:
        self._comparisons.append(compare(totals, effective))
        entries = self._job.problem(region).space.uncertain
        if (home := self._job.homes[region]) == region or not self._bands:
            self._candidates.add(float(totals[0, 0].mean()), home, entries, draws.values)
        self._totals = np.add(self._totals, totals, out=self._totals) if self._bands else totals
        if draws.counts is not None:
            self._counts = (
                draws.counts if self._counts is None else np.add(self._counts, draws.counts, out=self._counts)
            )
        self._bands.append(draws.bands)

    def finish(self) -> Uncertainty:
        if self._counts is not None:
            self._bands.append(np.stack([_bands(self._job, counts) for counts in self._counts], axis=1))
            self._comparisons.append(compare(self._totals, min(each.effective for each in self._comparisons)))
        return Uncertainty(np.stack(self._bands, axis=1), self._comparisons, self._totals, self._candidates.drivers())
