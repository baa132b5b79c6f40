"""One region's epidemic, year by year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from goalspy.analysis.space import Array, Values
from goalspy.inputs.parameters import Quantity
from goalspy.models.goals import mixing, population, sheets, sti
from goalspy.models.goals.design import GoalsDesign, Scenario
from goalspy.models.goals.disease import UNINFECTED, Course
from goalspy.models.goals.network import Network
from goalspy.models.goals.survival import Survival, disease_quantities, survival
from goalspy.models.goals.transmission import annual_risk
from goalspy.models.goals.year_inputs import YearInputs, yearly_inputs


@dataclass(frozen=True)
class Year:
    """People at the start of a year and what befell them during it. Axes are (group, draw) unless stated."""

    uninfected: Array
    #: (stage, group, draw)
    infected: Array
    on_art: Array | None
    infections: Array
    deaths: Array
    #: Mean prevalence: (STI, risk group, draw).
    sti: Array
    partners: mixing.Partners
    #: What followed the year; None after the last.
    renewal: population.Renewal | None = None


class Epidemic:
    """A batch of draws as they stand between two years."""

    def __init__(self, people: Array, stis: Array, course: Course, network: Network, survival: Survival) -> None:
        self.people, self.stis, self.course, self.network = people, stis, course, network
        self.heads: Array = people[course.occupied[0]].sum(axis=0)
        self._primary, self._chances = survival.primary, course.chances(survival)
        self._treating = False

    def advance(self, step: int, inputs: YearInputs, art: float, without_art: mixing.Partners | None = None) -> Year:
        """One year, in the order that the steps depend on each other."""
        people, course, network = self.people, self.course, self.network
        mix = mixing.balance(network.by_sex @ self.heads, inputs.behaviour, network)
        if step:
            population.regroup(people, course.occupied[step], self.heads, mix.sizes, inputs.behaviour.moving, network)
        self._treating |= art > 0
        if self._treating:
            course.treat(people, step, art)

        uninfected, infected = people[UNINFECTED].copy(), course.census(people, step)
        partners = mixing.Partners(mix.acts, uninfected, infected * inputs.activity[:, None])
        if self._treating and without_art:
            contacts = mixing.contacts_under_treatment(partners, without_art, course.eligible, course.on_art, network)
        else:
            contacts = mixing.contacts(partners, network)
        stis = sti.run_months(self.stis, mix.acts, inputs.sti, network)

        infections = np.zeros_like(uninfected)
        risk = annual_risk(contacts, inputs.hiv_escape, sti.state_shares(stis), network)
        infections[: network.active] = risk * uninfected[: network.active]
        deaths = course.progress(people, step, infections, self._primary, self._chances, inputs.staying, network.sex)
        self.heads = np.maximum(mix.sizes - deaths, 0) * inputs.staying
        on_art = infected[course.on_art].sum(axis=0) if self._treating else None
        return Year(uninfected, infected, on_art, infections, deaths, stis, partners)


class Region:
    """Projects any scenario of one region, for any batch of draws."""

    def __init__(self, design: GoalsDesign, network: Network, name: str) -> None:
        self.design, self.network, self.name = design, network, name
        #: (year, sex, 1)
        self._adults = np.array(design.population[name]).T[:, :, None]
        self._courses: dict[bool, Course] = {}
        self._certain_survival: Survival | None = None

    def project(
        self, scenario: Scenario, values: Values, baseline: Sequence[population.Renewal | None] | None = None
    ) -> Iterator[Year]:
        """Each year in turn. Scenarios take the Baseline's renewals; the Baseline itself follows the typed population."""
        design, network = self.design, self.network
        art = scenario.coverage[self.name].get(sheets.ART, [0.0] * len(design.years))
        course = self._course(any(art))
        epidemics: list[Epidemic] = []
        for step, inputs in enumerate(yearly_inputs(design, network, course.stages, self.name, scenario, values)):
            if not step:
                # The adjustment of contacts needs a twin that gets no ART.
                twins = 2 if design.adjust_contacts and any(art) else 1
                epidemics = [self._start(course, inputs, values) for _ in range(twins)]
            without_art = epidemics[1].advance(step, inputs, 0.0).partners if len(epidemics) > 1 else None
            year = epidemics[0].advance(step, inputs, art[step], without_art)
            if step + 1 < len(design.years):
                renewal = baseline[step] if baseline else None
                renewal = renewal or population.match_population(network.by_sex @ epidemics[0].heads, self._adults[step + 1])
                for epidemic in epidemics:
                    population.renew(epidemic.people, epidemic.heads, renewal, network)
                year = replace(year, renewal=renewal)
            yield year

    def _course(self, with_art: bool) -> Course:
        """The stages in use. Those on ART come last, and are left out of a scenario that has none."""

        def extremes(quantity: Quantity) -> tuple[float, float]:
            return self.design.parameters.extremes(quantity, self.name, [0])[0]

        if with_art not in self._courses:
            stages = [stage for stage in self.design.stages if with_art or not stage.on_art]
            self._courses[with_art] = Course(stages, len(self.design.years), extremes)
        return self._courses[with_art]

    def _survival(self, values: Values) -> Survival:
        stages, earlier = self.design.stages, self.design.needed[sheets.EARLIER_INFECTIONS]
        result = self._certain_survival or survival(stages, earlier, self.design.years, values)
        if values.certain(disease_quantities(stages, earlier)):
            self._certain_survival = result
        return result

    def _start(self, course: Course, inputs: YearInputs, values: Values) -> Epidemic:
        network, groups, first = self.network, self.design.groups, self.design.years[0]
        sizes = mixing.balance(np.repeat(self._adults[0], values.draws, axis=1), inputs.behaviour, network).sizes
        typed = values.stack([*(group.starting_hiv for group in groups), Quantity(0.0), Quantity(0.0)], first)
        prevalence = population.starting_prevalence(typed, sizes, self._starting_targets())

        outlook = self._survival(values)
        people = np.zeros((course.slots, network.size, values.draws))
        people[UNINFECTED] = sizes * (1 - prevalence)
        for block, shares in zip(course.blocks, outlook.starting_shares, strict=False):
            people[block.initial] = sizes * prevalence * shares[network.sex]
        stis = np.stack([values.stack([g.starting_sti[i] for g in groups], first) for i in range(len(sheets.STIS))])
        return Epidemic(people, stis, course, network, outlook)

    def _starting_targets(self) -> list[tuple[Array, float]]:
        """First-year prevalence targets: by sex if there are any, and otherwise for all adults."""
        first, network = self.design.years[0], self.network
        given = {
            target.population: target.by_year[first]
            for target in self.design.targets.get(self.name, ())
            if target.indicator.name == "prevalence" and first in target.by_year
        }
        names = [sex for sex in sheets.SEXES if sex in given] or [name for name in given if name == sheets.ALL]
        return [(network.by_population[network.populations.index(name)], given[name]) for name in names]
