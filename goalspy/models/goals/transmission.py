"""The annual binomial risk of HIV infection."""

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import MOST_RISK, Indices, kernel
from goalspy.models.goals.fast_exp import chance


def log_escape(per_act: Array, protection: Array) -> Array:
    """The log of the chance of staying uninfected in one act: log [1 - b (1 - c)]. Logs add across acts."""
    return np.log1p(np.minimum(per_act, MOST_RISK) * (protection - 1))


@kernel
def new_infections(uninfected: Array, contacts: Array, escape: Array, stis: Array, side_group: Indices) -> Array:
    """Infections in a year (group, draw): the paper's P for each STI state, weighted by the people in that state.

    The two STIs are independent, and someone with both counts as having GUD.
    """
    (_, groups, draws), (sides, states, stages, _) = stis.shape, escape.shape
    total = np.zeros((groups, states, draws))
    for side in range(sides):
        g = side_group[side]
        for s in range(states):
            for j in range(stages):
                for d in range(draws):
                    total[g, s, d] += contacts[j, side, d] * escape[side, s, j, d]
    infections = np.zeros_like(uninfected)
    for g in range(groups):
        for s in range(states):
            for d in range(draws):
                total[g, s, d] = chance(total[g, s, d])
        for d in range(draws):
            gud, other = stis[0, g, d], stis[1, g, d]
            risk = gud * total[g, 1, d] + (1 - gud) * (other * total[g, 2, d] + (1 - other) * total[g, 0, d])
            infections[g, d] = uninfected[g, d] * min(risk, 1.0)
    return infections
