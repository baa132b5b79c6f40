"""Entries, exits and moves between groups. People keep their stage of HIV when they move."""

from collections.abc import Sequence

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import NOBODY, Indices, aligned_zeros, kernel, ratio
from goalspy.models.goals.disease import UNINFECTED
from goalspy.models.goals.network import Network


@kernel
def survivors(sizes: Array, deaths: Array, staying: Array, sex: Indices) -> tuple[Array, Array]:
    """People left at the end of a year, as (group, draw) and as (sex, draw)."""
    groups, draws = sizes.shape
    heads, adults = np.empty((groups, draws)), np.zeros((2, draws))
    for g, s in enumerate(sex):
        for d in range(draws):
            heads[g, d] = max(sizes[g, d] - deaths[g, d], 0.0) * staying[d]
            adults[s, d] += heads[g, d]
    return heads, adults


def renew(people: Array, heads: Array, adults: Array, change: Array, network: Network) -> None:
    """Add the year's entrants in place, to people and their totals. They are uninfected and not yet sexually active.

    A population that falls faster than exits and deaths explain has net emigration instead, from all groups alike.
    """
    if change.min() < 0:
        kept = 1 - ratio(np.clip(-change, 0, adults), adults)
        people *= kept[network.sex]
        heads *= kept[network.sex]
        adults *= kept
        change = np.maximum(change, 0)
    people[UNINFECTED, network.active :] += change
    heads[network.active :] += change
    adults += change


@kernel
def regroup(people: Array, slots: Indices, heads: Array, sizes: Array, moving: Array, network: Network) -> None:
    """Make the stated moves in place, then bring each group to its size by way of its sex's remainder group.

    Surpluses join the remainder, which is how entrants become sexually active. Shortfalls are then drawn from it.
    """
    draws = heads.shape[1]
    flow, pool = aligned_zeros(moving.shape), aligned_zeros((2, draws))
    _move(heads, moving, flow, network.movers, network.destinations)

    # Each group keeps a share of its own members, and takes a share of the pool. A remainder is all pool.
    keeps, takes = aligned_zeros(heads.shape), aligned_zeros(heads.shape)
    for g, s in enumerate(network.sex):
        if g != network.remainder[s]:
            for d in range(draws):
                keeps[g, d] = min(sizes[g, d] / max(heads[g, d], NOBODY), 1.0)
        for d in range(draws):
            takes[g, d] = max(sizes[g, d] - heads[g, d] * keeps[g, d], 0.0)
            pool[s, d] += takes[g, d]
    for g, s in enumerate(network.sex):
        for d in range(draws):
            takes[g, d] /= max(pool[s, d], NOBODY)

    for slot in slots:
        _move(people[slot], moving, flow, network.movers, network.destinations)
        pool[:] = 0.0
        for g, s in enumerate(network.sex):
            for d in range(draws):
                pool[s, d] += people[slot, g, d] * (1 - keeps[g, d])
        for g, s in enumerate(network.sex):
            for d in range(draws):
                people[slot, g, d] = people[slot, g, d] * keeps[g, d] + pool[s, d] * takes[g, d]


def starting_prevalence(typed: Array, sizes: Array, targets: Sequence[tuple[Array, float]]) -> Array:
    """Group prevalences, scaled together so that each population, given by its groups, has its target prevalence.

    A group that reaches 100% stays there, and the others rise further.
    """
    prevalence = typed.copy()
    for members, target in targets:
        groups = np.flatnonzero(members)
        people, start = sizes[groups], typed[groups]
        wanted, full = target * people.sum(axis=0), np.zeros(people.shape, dtype=bool)
        while True:
            scaled = start * ratio(
                np.maximum(wanted - (people * full).sum(axis=0), 0), (people * start * ~full).sum(axis=0)
            )
            if not ((scaled > 1) & ~full).any():
                break
            full |= scaled > 1
        prevalence[groups] = np.where(full, 1, scaled)
    return prevalence


@kernel
def _move(people: Array, moving: Array, flow: Array, movers: Indices, destinations: Indices) -> None:
    """All moves happen at once, so nobody moves twice in a year."""
    draws = people.shape[1]
    for i, g in enumerate(movers):
        for d in range(draws):
            flow[i, d] = people[g, d] * moving[i, d]
            people[g, d] *= 1 - moving[i, d]
    for i, g in enumerate(destinations):
        for d in range(draws):
            people[g, d] += flow[i, d]
