"""Indicators from a projected year. Each is a count, or one count over another, so regions can be added up."""

from collections.abc import Callable, Mapping

import numpy as np

from goalspy.analysis.space import Array
from goalspy.models.goals.arrays import ratio
from goalspy.models.goals.projection import Year


def _with_sti(year: Year, sti: int) -> Array:
    cases = np.zeros_like(year.people.uninfected)
    active = year.sti.shape[1]
    cases[:active] = year.sti[sti] * year.sizes[:active]
    return cases


#: People, as (group, draw).
COUNTS: Mapping[str, Callable[[Year], Array]] = {
    "population": lambda year: year.sizes,
    "uninfected": lambda year: year.people.uninfected,
    "plhiv": lambda year: year.people.infected.sum(axis=0),
    "new_infections": lambda year: year.infections,
    "aids_deaths": lambda year: year.deaths,
    "on_art": lambda year: year.people.infected[year.on_art].sum(axis=0),
    "gud": lambda year: _with_sti(year, 0),
    "non_gud": lambda year: _with_sti(year, 1),
}

#: Fewer people than this are what rounding leaves of nobody.
_ROUNDING = 1e-6
_QUOTIENTS = {
    "prevalence": ("plhiv", "population"),
    "incidence": ("new_infections", "uninfected"),
    "gud_prevalence": ("gud", "population"),
    "non_gud_prevalence": ("non_gud", "population"),
}


def counts_behind(name: str) -> tuple[str, ...]:
    return _QUOTIENTS.get(name, (name,))


def indicator(name: str, count: Callable[[str], Array]) -> Array:
    """An indicator from a source of counts. A share of nobody is zero."""
    if name in _QUOTIENTS:
        top, bottom = _QUOTIENTS[name]
        people = count(bottom)
        return np.where(people > _ROUNDING, ratio(count(top), people), 0)
    return count(name)
