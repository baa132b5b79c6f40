"""How far coverage can go."""

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.models.goals.design import Lever
from goalspy.models.goals.projection.plan import Plan
from goalspy.models.goals.projection.region import Region


def limited(usual: Array, wanted: Array, ceiling: Array | float, growth: Array | float, resumes: bool = False) -> Array:
    """Coverage (year of the plans, ...) within the limits. Those never hold back the Baseline's, `usual`.

    What `resumes` can come back to the Baseline's at once after a cut.
    """
    wanted = np.minimum(wanted, np.maximum(ceiling, usual[1:]))
    path, before = np.empty_like(wanted), usual[0]
    for t, most in enumerate(np.maximum(growth, np.diff(usual, axis=0))):
        path[t] = before = np.minimum(wanted[t], (np.maximum(before, usual[t]) if resumes else before) + most)
    return path


def within_one(region: Region, plan: Plan, shares: dict[Lever, Array]) -> dict[Lever, Array]:
    """Nobody uses two kinds of PrEP, so money buys none for a group that is fully covered."""
    products = [product.name for product in region.design.products]
    taken = {lever: plan.path(lever)[region.plan_step :] for lever in plan.levers if lever not in shares}
    for lever, path in shares.items():
        if lever.programme in products:
            others = sum(taken.get(Lever(product, lever.cell), 0) for product in products)
            taken[lever] = shares[lever] = np.minimum(path, np.maximum(1 - others, 0))
    return shares
