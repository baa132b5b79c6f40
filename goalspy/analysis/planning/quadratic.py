"""Convex quadratic programmes, by the Clarabel solver."""

from typing import Any, NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.inputs.problems import InputError


class Minimum(NamedTuple):
    point: Array
    #: What a unit more of each limit would take off the objective.
    prices: Array


def minimise(curvature: Array, slopes: Array, rows: Any, most: Array, low: Array, high: Array) -> Minimum:
    """The least `curvature @ x**2 / 2 + slopes @ x` with `rows @ x <= most`, within bounds that may be infinite."""
    import clarabel
    from scipy import sparse

    identity, below, above = sparse.eye_array(len(slopes), format="csr"), np.isfinite(low), np.isfinite(high)
    limits = sparse.vstack([rows, -identity[below], identity[above]], format="csc")
    ends = np.concatenate([most, -low[below], high[above]])
    settings = clarabel.DefaultSettings()
    # One thread and the plainest method give the same digits on any number of cores.
    settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "qdldl"
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-9
    matrix, cones = sparse.diags_array(curvature, format="csc"), [clarabel.NonnegativeConeT(len(ends))]
    found = clarabel.DefaultSolver(matrix, slopes, limits, ends, cones, settings).solve()
    if found.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
        text = f"The solver for budgets gave up ({found.status}). Check Funds and Costs for amounts of the wrong size."
        raise InputError(text)
    return Minimum(np.clip(found.x, low, high), np.array(found.z[: len(most)]))
