"""Risk groups and partnerships as index arrays."""

from collections.abc import Sequence

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import indices, membership
from goalspy.models.goals.design import Group, Partnership
from goalspy.models.goals.sheets import ALL, SEXES


class Network:
    """The `group` axis holds the risk groups, then men and women who are not sexually active.

    The `side` axis holds each partnership once for each of its groups, as the one at risk.
    """

    def __init__(self, groups: Sequence[Group], partnerships: Sequence[Partnership]) -> None:
        self.active = len(groups)
        self.size = self.active + len(SEXES)
        self.sex = indices([*(group.sex for group in groups), 0, 1])
        self.by_sex = membership(self.sex, len(SEXES))
        self.inactive = slice(self.active, self.size)

        def with_rule(rule: str) -> list[int]:
            return [g for g, group in enumerate(groups) if group.rule == rule]

        self.by_share, self.by_demand = indices(with_rule("share")), indices(with_rule("demand"))
        self.remainder = indices(sorted(with_rule("remainder"), key=lambda g: groups[g].sex))
        #: Every group whose surplus goes to, and whose shortfall comes from, its sex's remainder.
        self.others = indices(g for g in range(self.size) if g not in self.remainder)
        moves = {g: group.moves_to for g, group in enumerate(groups) if group.moves_to is not None}
        self.movers, self.destinations = indices(moves), indices(moves.values())

        self.seeker = indices(partnership.seeker for partnership in partnerships)
        self.sought = indices(partnership.partner for partnership in partnerships)
        self.by_sought = membership(self.sought, self.size)
        sides = sorted(
            {(own, k, other) for k, p in enumerate(partnerships) for own, other in ((p.seeker, p.partner), (p.partner, p.seeker))}
        )
        self.side_group, self.side_partnership, self.side_partner = (indices(axis) for axis in zip(*sides, strict=True))
        self.side_sex = self.sex[self.side_group]
        self.by_side_group = membership(self.side_group, self.active)

        self.populations = [ALL, *SEXES, *(group.name for group in groups)]
        #: (population, group)
        self.by_population: Array = np.vstack([np.ones(self.size), self.by_sex, np.eye(self.active, self.size)])
