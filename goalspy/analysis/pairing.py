"""Pairs up regions' posterior draws, so that an input that they share is high or low in all of them together.

Regions are fitted apart. Added up in random order, their errors would cancel even where they have one cause, such as a
programme's effect, and the total would look surer than it is. So each region's draws are put in the order that best
matches one common set of draws of the shared inputs, judged by what those inputs do to the headline results.
"""

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.analysis.calibration import Fit
from goalspy.analysis.job import Job

#: Draws are matched this many at a time, since the work grows with the cube of their number.
_GROUP = 1000


def paired(job: Job, region: str, fit: Fit) -> Array:
    """The posterior's points, reordered. Inputs that were not fitted have the common draws already, and stay."""
    from scipy.optimize import linear_sum_assignment

    space, points = job.problem(region).space, fit.points.copy()
    shared = fit.fitted & np.array([not entry.region for entry in space.uncertain], dtype=bool)
    if len(job.fitted) < 2 or not shared.any():
        return points
    totals = job.tracer.headlines(region, space.values(points))
    results = _standardised(np.vstack([totals[0], *(totals[0] - totals[1:])]), 1e-9 * np.abs(totals).max())
    own, common = _ranks(points[shared]), _ranks(job.joint_draws(region, 0, points.shape[1])[shared])
    slopes = np.linalg.lstsq(own.T, results.T)[0].T
    has, wanted = slopes @ own, slopes @ common
    for group in np.array_split(np.arange(points.shape[1]), -(-points.shape[1] // _GROUP)):
        order = linear_sum_assignment(wanted[:, group].T @ has[:, group], maximize=True)[1]
        points[np.ix_(fit.fitted, group)] = fit.points[np.ix_(fit.fitted, group[order])]
    return points


def _standardised(rows: Array, negligible: float) -> Array:
    spread = rows.std(axis=1, keepdims=True)
    scaled: Array = (rows - rows.mean(axis=1, keepdims=True)) / np.where(spread > negligible, spread, np.inf)
    return scaled


def _ranks(rows: Array) -> Array:
    return _standardised(rows.argsort(axis=1).argsort(axis=1).astype(np.float64), 0)
