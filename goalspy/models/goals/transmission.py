"""The annual binomial risk of HIV infection."""

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import MOST_RISK
from goalspy.models.goals.network import Network


def log_escape(per_act: Array, protection: Array) -> Array:
    """The log of the chance of staying uninfected in one act: log [1 - b (1 - c)]. Logs add across acts."""
    return np.log1p(np.minimum(per_act, MOST_RISK) * (protection - 1))


def annual_risk(contacts: Array, escape: Array, sti_states: Array, network: Network) -> Array:
    """The chance of infection in a year (risk group, draw): the paper's P, averaged over a group's STI states."""
    by_side = np.einsum("jkd,ksjd->ksd", contacts, escape)
    by_group = (network.by_side_group @ by_side.reshape(len(by_side), -1)).reshape(sti_states.shape)
    risk: Array = -np.einsum("gsd,gsd->gd", sti_states, np.expm1(by_group))
    return np.clip(risk, 0, 1)
