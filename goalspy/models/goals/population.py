"""Entries, exits and moves between groups. People keep their stage of HIV when they move."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import Indices, kernel, ratio
from goalspy.models.goals.disease import UNINFECTED
from goalspy.models.goals.network import Network


@dataclass(frozen=True)
class Renewal:
    """What brings the Baseline's survivors to next year's population. Every scenario gets the same. (sex, draw)"""

    entrants: Array
    #: Below 1 only if the population falls faster than exits and deaths explain: net emigration.
    kept: Array


def match_population(survivors: Array, adults: Array) -> Renewal:
    return Renewal(np.maximum(adults - survivors, 0), np.minimum(ratio(adults, survivors), 1))


def renew(people: Array, heads: Array, renewal: Renewal, network: Network) -> None:
    """Update people and their totals by group in place. Entrants are uninfected and not yet sexually active."""
    if renewal.kept.min() < 1:
        people *= renewal.kept[network.sex]
        heads *= renewal.kept[network.sex]
    people[UNINFECTED, network.inactive] += renewal.entrants
    heads[network.inactive] += renewal.entrants


def regroup(people: Array, slots: Indices, heads: Array, sizes: Array, moving: Array, network: Network) -> None:
    """Make the stated moves in place, then bring each group to its size by way of its sex's remainder group.

    Surpluses join the remainder, which is how entrants become sexually active. Shortfalls are then drawn from it.
    """
    heads = heads.copy()
    _transfer(heads[None], np.zeros(1, np.intp), network.movers, network.destinations, moving, np.array([0, len(moving)]))
    others = network.others
    sex = network.sex[others]
    remainders = network.remainder[sex]
    surplus = np.maximum(heads[others] - sizes[others], 0)
    shortfall = np.maximum(sizes[others] - heads[others], 0)
    pool = heads[network.remainder] + network.by_sex[:, others] @ surplus
    _transfer(
        people,
        slots,
        np.concatenate([network.movers, others, remainders]),
        np.concatenate([network.destinations, remainders, others]),
        np.concatenate([moving, ratio(surplus, heads[others]), ratio(np.minimum(shortfall, pool[sex]), pool[sex])]),
        np.cumsum([0, len(moving), len(others), len(others)]),
    )


def starting_prevalence(typed: Array, sizes: Array, targets: Sequence[tuple[Array, float]]) -> Array:
    """Group prevalences, scaled together so that each population, given by its groups, has its target prevalence.

    A group that reaches 100% stays there, and the others rise further.
    """
    prevalence = typed.copy()
    for members, target in targets:
        weights = members[:, None] * sizes
        for _ in range(int(members.sum())):
            full = prevalence >= 1
            infected = weights * prevalence
            wanted = target * weights.sum(axis=0) - (infected * full).sum(axis=0)
            scale = ratio(np.maximum(wanted, 0), (infected * ~full).sum(axis=0))
            # Scaling down takes every group along, even one that was typed as 100%.
            shrink = np.minimum(ratio(target * weights.sum(axis=0), infected.sum(axis=0)), 1)
            scaled = np.minimum(prevalence * np.where(shrink < 1, shrink, np.where(full, 1, scale)), 1)
            prevalence = np.where(members[:, None] > 0, scaled, prevalence)
            if not ((prevalence >= 1) & ~full).any():
                break
    return prevalence


@kernel
def _transfer(people: Array, slots: Indices, source: Indices, target: Indices, share: Array, rounds: Indices) -> None:
    """Move shares of each slot between groups. The moves from one entry of `rounds` to the next happen at once."""
    draws = people.shape[2]
    flow = np.empty((len(source), draws))
    for slot in slots:
        for turn in range(len(rounds) - 1):
            for move in range(rounds[turn], rounds[turn + 1]):
                g = source[move]
                for d in range(draws):
                    flow[move, d] = people[slot, g, d] * share[move, d]
            for move in range(rounds[turn], rounds[turn + 1]):
                g, h = source[move], target[move]
                for d in range(draws):
                    people[slot, g, d] = max(people[slot, g, d] - flow[move, d], 0.0)
                for d in range(draws):
                    people[slot, h, d] += flow[move, d]
