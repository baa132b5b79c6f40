"""All that a worker needs to do any batch of a run."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Protocol, cast

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.calibration import Fit, FitProblem
from goalspy.analysis.sampling import design, stream
from goalspy.analysis.space import Space, Values
from goalspy.inputs.risk.spread import Spread
from goalspy.inputs.schema import RATIO
from goalspy.inputs.sheets.entries import Entry
from goalspy.inputs.sheets.parameters import Parameters
from goalspy.inputs.sheets.targets import Target


class Inputs(Protocol):
    @property
    def regions(self) -> Sequence[str]: ...

    @property
    def parameters(self) -> Parameters: ...

    @property
    def targets(self) -> Mapping[str, Sequence[Target]]: ...


class Engine(Protocol):
    """A model, as parameter values in and arrays out. The draw is always the last axis."""

    #: Whether its targets are only meant to be neared.
    has_rough_targets: bool

    def predict(self, region: str, values: Values) -> Array:
        """The Baseline's figure for each of the region's targets, series by series, as (target, draw)."""

    def starting_targets(self, region: str) -> Sequence[Target]:
        """The series whose first figure the model starts from, times the parameter `Target.level` if there is one."""


class Tracer(Engine, Protocol):
    """A model whose scenarios are projected for many draws at once, and whose regions add up."""

    def trace(self, region: str, values: Values) -> Iterator[Array]:
        """For each scenario, the Baseline first, counts that may be added up over regions: (row, year, draw)."""

    def figures(self, counts: Array) -> Array:
        """The indicators that follow from one year's counts."""

    def headlines(self, region: str, values: Values) -> Array:
        """The few totals by which scenarios are compared, as (scenario, measure, draw). Less is better."""


@dataclass(frozen=True)
class Options:
    method: str
    draws: int
    seed: int
    tolerance: float
    sampling: str
    ensemble: int


@dataclass
class Job:
    inputs: Inputs
    make_engine: Callable[[Any], Engine]
    options: Options
    _latest: dict[str, FitProblem] = field(default_factory=dict, repr=False)

    def __reduce__(self) -> tuple[type["Job"], tuple[object, ...]]:
        return Job, (self.inputs, self.make_engine, self.options)

    @cached_property
    def engine(self) -> Engine:
        return self.make_engine(self.inputs)

    @property
    def tracer(self) -> Tracer:
        return cast(Tracer, self.engine)

    @cached_property
    def homes(self) -> dict[str, str]:
        """For each region, the one whose ranges, targets and fit it has. Provinces share their nation's."""
        return {region: self.inputs.parameters.home(region) for region in self.inputs.regions}

    @cached_property
    def fitted(self) -> list[str]:
        return list(dict.fromkeys(self.homes.values()))

    def problem(self, region: str) -> FitProblem:
        region = self.homes.get(region, region)
        if region not in self._latest:
            parameters, targets = self.inputs.parameters, self.inputs.targets.get(region, ())
            starts = self.engine.starting_targets(region) if self.options.method == "posterior" else ()
            entries = [*parameters.used_entries(region), *(_level(target, region) for target in starts)]
            space = Space(entries, parameters.correlations(region))
            self._latest = {region: FitProblem(space, targets, partial(self.engine.predict, region), starts)}
        return self._latest[region]

    @cached_property
    def shared_inputs(self) -> dict[str, int]:
        """The uncertain inputs that are not one region's own, numbered."""
        used = (entry for region in self.fitted for entry in self.inputs.parameters.used_entries(region))
        return {label: i for i, label in enumerate(sorted({e.label for e in used if e.uncertain and not e.region}))}

    def unfitted_draws(self, region: str, fit: Fit, block: int, draws: int) -> Array:
        """Points that keep what a single fit chose, and draw the other inputs from their ranges."""
        return np.where(fit.fitted[:, None], fit.points, self.joint_draws(region, block, draws))

    def joint_draws(self, region: str, block: int, draws: int) -> Array:
        """Points in which an input that regions share has the same draws in each."""
        options, entries, region = self.options, self.problem(region).space.uncertain, self.homes.get(region, region)
        own = np.array([bool(entry.region) for entry in entries], dtype=bool)
        shared = design(options.sampling, len(self.shared_inputs), draws, stream(options.seed, "shared", block))
        points = np.empty((len(entries), draws))
        points[own] = design(options.sampling, int(own.sum()), draws, stream(options.seed, "own", region, block))
        points[~own] = shared[[self.shared_inputs[entry.label] for entry in entries if not entry.region]]
        return points


def _level(target: Target, region: str) -> Entry:
    """A starting figure is as uncertain as the rest of its series."""
    spread = Spread("RiskLognorm2", (0.0, target.error), static=1.0)
    return Entry(target.level, None, RATIO, 1.0, 0.0, np.inf, target.row, spread, region, "Indicator")
