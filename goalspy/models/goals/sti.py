"""Genital ulcer disease and other STIs, month by month."""

from dataclasses import dataclass

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import Indices, kernel
from goalspy.models.goals.fast_exp import exp
from goalspy.models.goals.network import Network


@dataclass(frozen=True)
class StiInputs:
    #: The log of the chance of escaping infection in one act with an infected partner: (STI, side, draw).
    escape: Array
    #: One over the duration in months: (STI, risk group, draw).
    recovery: Array
    printed: bool


def run_months(prevalence: Array, acts: Array, inputs: StiInputs, network: Network) -> Array:
    """Take prevalence (STI, risk group, draw) through a year in place, and return its mean over the months."""
    mean = np.zeros_like(prevalence)
    monthly_escape = inputs.escape * (acts / 12)
    for sti in range(len(prevalence)):
        _twelve_months(
            prevalence[sti],
            mean[sti],
            monthly_escape[sti],
            inputs.recovery[sti],
            network.side_group,
            network.side_partner,
            inputs.printed,
        )
    return mean


def state_shares(prevalence: Array) -> Array:
    """Shares with no STI, GUD, and non-GUD alone: (risk group, state, draw). The two STIs are independent."""
    gud, other = prevalence
    return np.stack([(1 - gud) * (1 - other), gud, (1 - gud) * other], axis=1)


@kernel
def _twelve_months(
    prevalence: Array, mean: Array, escape: Array, recovery: Array, own: Indices, partner: Indices, printed: bool
) -> None:
    groups, draws = prevalence.shape
    risk = np.empty((groups, draws))
    for _month in range(12):
        risk[:] = 0.0
        for side in range(len(own)):
            g, p = own[side], partner[side]
            for d in range(draws):
                risk[g, d] += escape[side, d] * prevalence[p, d]
        for g in range(groups):
            for d in range(draws):
                risk[g, d] = max(1 - exp(risk[g, d]), 0.0)
            if printed:
                for d in range(draws):
                    s = prevalence[g, d]
                    mean[g, d] += s * (1 / 12)
                    prevalence[g, d] = min(s * exp(risk[g, d] * (1 - s) - recovery[g, d] * s), 1.0)
            else:
                for d in range(draws):
                    s, turnover = prevalence[g, d], risk[g, d] + recovery[g, d]
                    mean[g, d] += s * (1 / 12)
                    prevalence[g, d] = s + (risk[g, d] / turnover - s) * (1 - exp(-turnover))
