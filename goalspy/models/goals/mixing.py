"""Group sizes and contacts, such that the acts on both sides of every partnership balance."""

from dataclasses import dataclass

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import Indices, ratio
from goalspy.models.goals.network import Network


@dataclass(frozen=True)
class Behaviour:
    #: The share of adults who are sexually active: (sex, draw).
    active: Array
    #: Size as a share of all adults of the sex: (group sized by share, draw).
    share: Array
    #: (group sized by demand, draw)
    partners_each: Array
    cap: Array
    #: (group that moves, draw)
    moving: Array
    #: Partners sought per member of the demanding group: (partnership, draw).
    partners: Array
    acts: Array


@dataclass(frozen=True)
class Mixing:
    #: (group, draw)
    sizes: Array
    #: Acts a year per member, the paper's a N: (side, draw).
    acts: Array


def balance(adults: Array, behaviour: Behaviour, network: Network) -> Mixing:
    """Size the groups for a number of adults (sex, draw), and share out each partnership's acts on both sides."""
    sizes = np.empty((network.size, adults.shape[1]))
    room = adults * behaviour.active
    sizes[network.inactive] = adults - room
    wanted = behaviour.share * adults[network.sex[network.by_share]]
    sizes[network.by_share], room = _fit(wanted, room, network.by_share, network)
    sizes[network.remainder] = room

    # Only groups whose size is settled by now may demand a group that is sized by demand.
    sizes[network.by_demand] = 0
    demand = network.by_sought[network.by_demand] @ (sizes[network.seeker] * behaviour.partners)
    cap = behaviour.cap * adults[network.sex[network.by_demand]]
    wanted = np.minimum(ratio(demand, behaviour.partners_each), cap)
    sizes[network.by_demand], sizes[network.remainder] = _fit(wanted, room, network.by_demand, network)

    # Demand that cannot be met is scaled down alike for everyone who has it.
    met = (sizes > 0).astype(float)
    met[network.by_demand] = ratio(sizes[network.by_demand] * behaviour.partners_each, demand)
    acts = sizes[network.seeker] * behaviour.partners * behaviour.acts * met[network.sought]
    return Mixing(sizes, ratio(acts[network.side_partnership], sizes[network.side_group]))


def _fit(wanted: Array, room: Array, groups: Indices, network: Network) -> tuple[Array, Array]:
    """Group sizes, scaled down together if their sex has too few people, and the people left over."""
    total = network.by_sex[:, groups] @ wanted
    taken = np.minimum(total, room)
    return wanted * ratio(taken, total)[network.sex[groups]], room - taken


@dataclass(frozen=True)
class Partners:
    """Who is available as a partner. People count in proportion to how many partners they take."""

    #: (side, draw)
    acts: Array
    #: (group, draw)
    uninfected: Array
    #: (stage, group, draw)
    infected: Array

    @property
    def total(self) -> Array:
        total: Array = self.uninfected + self.infected.sum(axis=0)
        return total


def contacts(partners: Partners, network: Network) -> Array:
    """Acts a year with partners in each stage, the paper's a N x: (stage, side, draw)."""
    return partners.acts * ratio(partners.infected, partners.total)[:, network.side_partner]


def contacts_under_treatment(
    partners: Partners, without_art: Partners, eligible: Indices, on_art: Indices, network: Network
) -> Array:
    """The paper's adjustment of contacts, from the same scenario run without ART: (stage, side, draw).

    Contacts with partners who do not have AIDS stay as they were. Those with untreated AIDS fall with their number.
    What people on ART demand beyond that fall is met by people without AIDS, on top of their other contacts.
    """
    total_before = without_art.total
    ill_before = without_art.infected[eligible].sum(axis=0)
    well_before = ratio(np.maximum(total_before - ill_before, 0), total_before)
    ill, treated = partners.infected[eligible].sum(axis=0), partners.infected[on_art].sum(axis=0)
    well = np.maximum(partners.total - ill - treated, 0)

    shares = well_before * np.minimum(ratio(partners.infected, well), 1)
    with_aids = np.concatenate([eligible, on_art])
    shares[with_aids] = np.where(total_before > 0, ratio(partners.infected[with_aids], total_before), 0)
    result: Array = without_art.acts * shares[:, network.side_partner]

    excess = ratio(np.clip(ill + treated - ill_before, 0, treated), treated)[network.side_partner]
    takers = well_before[network.side_group]
    result[on_art] *= 1 - excess + np.where(takers > 0, ratio(excess, takers), 0)
    return result
