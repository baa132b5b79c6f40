"""Keeps each region's fit under a hash of the inputs that it depends on, so that a later run can skip calibration."""

import base64
import hashlib
import io
from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np

from goalspy._version import __version__
from goalspy.analysis.calibration import Fit, FitProblem
from goalspy.analysis.job import Job
from goalspy.study.loading import Checked

#: A line must fit a cell. Posteriors of dozens of regions would make a workbook heavy, so the later ones are not kept.
_LINE, _MOST_LINES = 32_000, 1000


class FitStore:
    def __init__(self, inputs: Checked, lines: Iterable[object] = ()) -> None:
        """`lines` are an earlier store's. Those that have been tampered with are ignored."""
        self._earlier: dict[str, str] = {}
        for line in lines:
            name, _, figures = str(line).partition(" ")
            self._earlier[name] = self._earlier.get(name, "") + figures
        #: This run's fits, as lines of text.
        self.lines: list[str] = []
        self.reused = 0
        self._rows: dict[str, list[object]] = {"": [__version__]}
        for name, table in inputs.tables.items():
            for row in filter(inputs.model.affects_fit, table):
                self._rows.setdefault(str(row.values.get("Region", "")), []).append((name, row.content()))
        self._shared = _hash(self._rows[""])

    def recall(self, job: Job) -> dict[str, Fit]:
        """The earlier fits whose inputs are unchanged, and to which the model still gives the same score."""
        return {region: fit for region in job.fitted if (fit := self._recall(job, region))}

    def _recall(self, job: Job, region: str) -> Fit | None:
        with suppress(EOFError, KeyError, TypeError, ValueError):
            text = self._earlier[self._name(job, region)]
            if _hash(text[32:]) == text[:32]:
                content = io.BytesIO(base64.b64decode(text[32:]))
                points, fitted, (effective, score) = (np.load(content, allow_pickle=False) for _ in range(3))
                fit = Fit(points.astype(np.float64), fitted, float(effective))
                if abs(_score(job.problem(region), fit) - score) < 1e-9:
                    self.reused += 1
                    return fit
        return None

    def keep(self, job: Job, fits: Mapping[str, Fit]) -> None:
        for region in job.fitted:
            fit, content = fits[region], io.BytesIO()
            single = fit.points.astype(np.float32)
            points = single if np.array_equal(single, fit.points) else fit.points
            for array in (points, fit.fitted, np.array([fit.effective, _score(job.problem(region), fit)])):
                np.save(content, np.ascontiguousarray(array))
            text, name = base64.b64encode(content.getvalue()).decode(), self._name(job, region)
            text = _hash(text) + text
            lines = [f"{name} {text[start : start + _LINE]}" for start in range(0, len(text), _LINE)]
            if len(self.lines) + len(lines) <= _MOST_LINES:
                self.lines += lines

    def _name(self, job: Job, region: str) -> str:
        # A range that only a plan uses still takes its place in the streams of random numbers.
        ranges = [(e.name, e.year, e.low, e.value, e.high, e.spread) for e in job.problem(region).space.uncertain]
        return _hash([self._shared, job.shared_inputs, region, self._rows.get(region), ranges])


def _hash(content: object) -> str:
    return hashlib.sha256(repr(content).encode("utf-8")).hexdigest()[:32]


def _score(problem: FitProblem, fit: Fit) -> float:
    return float(np.abs(problem.deviations(fit.points[:, :1])).mean()) if len(problem.targets) else 0.0
