"""Says what a split into provinces assumes, and warns where its rows and the nation's estimates disagree."""

from collections.abc import Iterator, Mapping

import numpy as np

from goalspy.analysis.arrays import Array, ratio
from goalspy.inputs.text import some
from goalspy.models.goals.results.outcomes import Outcomes
from goalspy.models.goals.sheets import places, surveyed
from goalspy.models.goals.sheets.labels import ADULTS, ALL, EVERYONE

ASSUMES = (
    "The provinces are a split of one national epidemic, and add up to it in every past year. They differ only as the "
    "Provinces sheet and their own rows say. Each has the nation's ages, behaviour, prevention and care of children, "
    "and nobody moves or is infected across a border. A national plan takes the same share of each one's coverage, or "
    "closes the same share of its gap."
)
#: Assumptions: how far typed figures may be from the nation's without a warning, as a factor or in coverage.
_PEOPLE, _PREVALENCE, _SIZE, _COVERAGE = 1.07, 1.3, 1.5, 0.05
#: And how far a province may be from its typed share, and the provinces' future from the nation's.
_MISSED, _APART = 0.02, 0.15


def split_alerts(outcomes: Outcomes, unsplit: Mapping[str, float]) -> list[str]:
    """`unsplit` has the Baseline's infections and deaths over the plans, for the country run whole."""
    return [*_typed_against_nation(outcomes), *_missed(outcomes), *_apart(outcomes, unsplit)]


def _today(outcomes: Outcomes, name: str, population: str = ADULTS) -> Array:
    """By region, in the last year of estimates. The total comes last."""
    design = outcomes.design
    step = design.years.index(design.of(design.regions[0]).last_estimate)
    return outcomes.figures[name][:, 0, outcomes.populations.index(population), step]


def _typed_against_nation(outcomes: Outcomes) -> Iterator[str]:
    design = outcomes.design
    provinces, parts = list(design.provinces.values()), []
    typed = sum(each.row.amount(places.PEOPLE_THERE) or 0 for each in provinces)
    national = [_today(outcomes, "population", who)[-1] for who in (ADULTS, ALL, EVERYONE)]
    if not any(people / _PEOPLE < typed < people * _PEOPLE for people in national):
        parts.append(f"{typed:,.0f} people against {national[0]:,.0f} aged 15+")
    typed = sum(each.people * (each.row.amount(places.PREVALENCE) or 0) for each in provinces)
    national = [_today(outcomes, "prevalence", who)[-1] for who in (ADULTS, ALL, EVERYONE)]
    if not min(national) / _PREVALENCE < typed < max(national) * _PREVALENCE:
        parts.append(f"a prevalence of {typed:.1%} against {national[0]:.1%}")
    treated = float(ratio(*(_today(outcomes, name)[-1] for name in ("on_art", "plhiv"))))
    if abs(provinces[0].all_on_art - treated) > _COVERAGE:
        parts.append(f"ART coverage of {provinces[0].all_on_art:.0%} against {treated:.0%}")
    for kind, label in places.SIZES.items():
        size = sum(
            _today(outcomes, "population", g.name)[-1] for g in design.groups if surveyed.kind_of(g.name) == kind
        )
        if (typed := sum(each.row.amount(label) or 0 for each in provinces)) and not 1 / _SIZE < size / typed < _SIZE:
            parts.append(f"{typed:,.0f} {kind} against {size:,.0f}, from their Share on Risk groups")
    if parts:
        yield (
            f"The rows of Provinces do not add up to the nation: they have {'; '.join(parts)}. The national figures "
            "were kept, and every province was moved to suit. Check that no row is missing, and that both are for "
            "the same people and year."
        )


def _missed(outcomes: Outcomes) -> Iterator[str]:
    provinces, with_hiv = outcomes.design.provinces, _today(outcomes, "plhiv")
    misses = {
        name: own / with_hiv[-1] / each.with_hiv - 1
        for (name, each), own in zip(provinces.items(), with_hiv, strict=False)
    }
    if far := sorted((name for name in misses if abs(misses[name]) > _MISSED), key=lambda name: -abs(misses[name])):
        place = provinces[far[0]].row.place(places.PREVALENCE).address
        yield (
            f"POOR FIT of the split: no share of the nation's past infections gives the prevalence typed for "
            f"{some([f'{name} ({misses[name]:+.0%})' for name in far])}. Check {place}, and any incidence beside it."
        )


def _apart(outcomes: Outcomes, unsplit: Mapping[str, float]) -> Iterator[str]:
    design, found = outcomes.design, []
    for name, label in (("new_infections", "infections"), ("aids_deaths", "deaths")):
        own = outcomes.over_plan(name)[-1, 0, outcomes.everyone]
        if abs(own - unsplit[name]) > _APART * unsplit[name] > 0:
            found.append(f"{abs(own / unsplit[name] - 1):.0%} {'more' if own > unsplit[name] else 'fewer'} {label}")
    if found:
        infections = outcomes.over_plan("new_infections")[:-1, 0, outcomes.everyone]
        growth = ratio(infections, _today(outcomes, "new_infections", EVERYONE)[:-1])
        yield (
            f"The provinces' Baseline has {' and '.join(found)} over {outcomes.period} than the country run whole. "
            f"Infections rise most, or fall least, in {design.regions[int(np.argmax(growth))]}. High incidence where "
            f"few are untreated makes an epidemic that feeds itself, so check {places.INCIDENCE} and {places.ON_ART} "
            "on Provinces, or clear the incidence."
        )
