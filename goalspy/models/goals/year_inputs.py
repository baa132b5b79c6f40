"""One scenario's inputs in each year, as the arrays that the equations take."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from goalspy.analysis.space import Array, Values
from goalspy.inputs.parameters import Quantity
from goalspy.inputs.schema import Field
from goalspy.models.goals import sheets
from goalspy.models.goals.design import GoalsDesign, Scenario, Stage
from goalspy.models.goals.interventions import Impact, raise_use, rises
from goalspy.models.goals.mixing import Behaviour
from goalspy.models.goals.network import Network
from goalspy.models.goals.sti import StiInputs
from goalspy.models.goals.transmission import log_escape


@dataclass(frozen=True)
class YearInputs:
    behaviour: Behaviour
    #: The share who move on: (group that moves, draw).
    moving: Array
    sti: StiInputs
    #: The log of the chance of escaping HIV in one act: (side, own STI state, partner's stage, draw).
    hiv_escape: Array
    #: Partners relative to the uninfected: (stage, draw).
    activity: Array
    #: The share who neither age out nor die of other causes: (draw).
    staying: Array


def yearly_inputs(
    design: GoalsDesign, network: Network, stages: Sequence[Stage], region: str, scenario: Scenario, values: Values
) -> Iterator[YearInputs]:
    """Each year's inputs. A year in which nothing changes reuses the last, which spares most of the logarithms."""
    coverages = design.scenarios[0].coverage[region], scenario.coverage[region]
    paths = [path for coverage in coverages for name, path in coverage.items() if name != sheets.ART]
    moving = {
        step for path in paths if min(path) != max(path) for step in range(1, len(path)) if path[step] != path[step - 1]
    }
    inputs = None
    for step, year in enumerate(design.years):
        levers = scenario.levers if year >= design.plan_year else {}
        if inputs is None or step in moving or (levers and year == design.plan_year) or values.change_in(year):
            attainment = values.get(levers.get(sheets.ATTAINMENT, Quantity(1.0)), year)
            changes = rises(coverages[0], step), rises(coverages[1], step)
            impact = Impact(design.effects, values, year, *changes, attainment)
            inputs = _Builder(design, network, values, year, levers, impact).build(stages)
        yield inputs


@dataclass(frozen=True)
class _Builder:
    design: GoalsDesign
    network: Network
    values: Values
    year: int
    levers: Mapping[str, Quantity]
    impact: Impact

    def build(self, stages: Sequence[Stage]) -> YearInputs:
        condom_use = self._condom_use()[self.network.side_partnership]
        return YearInputs(
            behaviour=self._behaviour(),
            moving=self._stack([self.design.groups[g].chance_of_moving for g in self.network.movers]),
            sti=self._sti(condom_use),
            hiv_escape=self._hiv_escape(condom_use, stages),
            activity=self._by_stage(stages, [stage.partners for stage in stages], sheets.ART_PARTNERS),
            staying=1 - self._needed(sheets.EXIT)[0],
        )

    def _stack(self, quantities: Sequence[Quantity]) -> Array:
        return self.values.stack(quantities, self.year)

    def _needed(self, *fields: Field) -> Array:
        return self._stack([self.design.needed[field] for field in fields])

    def _by_stage(self, stages: Sequence[Stage], typed: Sequence[Quantity], lever: str) -> Array:
        """A column of the Disease sheet, with the scenario's own value on ART."""
        pairs = zip(stages, typed, strict=True)
        return self._stack([self.levers.get(lever, value) if stage.on_art else value for stage, value in pairs])

    def _condom_use(self) -> Array:
        partnerships = self.design.partnerships
        remaining = self.impact.on(sheets.CONDOM_EFFECT, [p.audience for p in partnerships])
        use = raise_use(self._stack([p.condom_use for p in partnerships]), remaining)
        return use * (1 - self.values.get(self.levers.get(sheets.DISINHIBITION, Quantity(0.0)), self.year))

    def _behaviour(self) -> Behaviour:
        network, groups, partnerships = self.network, self.design.groups, self.design.partnerships
        men, women, cohort = self._needed(sheets.ACTIVE_MEN, sheets.ACTIVE_WOMEN, sheets.DEBUT_COHORT)
        active = np.stack([men, men * women])
        delay = self.impact.on(sheets.DEBUT_EFFECT, [groups[g].audience for g in network.remainder])
        by_demand = [groups[g] for g in network.by_demand]
        return Behaviour(
            active=np.clip(active - delay * cohort, 0, 1),
            share=self._stack([groups[g].share for g in network.by_share]) * active[network.sex[network.by_share]],
            partners_each=self._stack([group.partners_each for group in by_demand])
            * self.impact.on(sheets.PARTNER_EFFECT, [group.audience for group in by_demand]),
            cap=self._stack([group.cap for group in by_demand]),
            partners=self._stack([p.taking_part for p in partnerships])
            * self._stack([p.partners for p in partnerships])
            * self.impact.on(sheets.PARTNER_EFFECT, [p.audience for p in partnerships]),
            acts=self._stack([p.acts for p in partnerships]),
        )

    def _sti(self, condom_use: Array) -> StiInputs:
        groups = self.design.groups
        per_act = np.stack(
            [self._needed(*by_sex)[self.network.sex[self.network.side_group]] for by_sex in sheets.STI_RISK]
        )
        remaining = self.impact.on(sheets.STI_EFFECT, [group.audience for group in groups])
        treated = raise_use(self._stack([group.stis_treated for group in groups]), remaining)
        years = treated * self._needed(*sheets.STI_TREATED)[:, None]
        years += (1 - treated) * self._needed(*sheets.STI_UNTREATED)[:, None]
        return StiInputs(
            escape=log_escape(per_act, condom_use * self._needed(sheets.CONDOM_EFFICACY)),
            recovery=1 / (12 * years),
            printed=self.design.printed_sti_step,
        )

    def _hiv_escape(self, condom_use: Array, stages: Sequence[Stage]) -> Array:
        network = self.network
        to_men, to_women, efficacy = self._needed(sheets.HIV_RISK, sheets.HIV_RISK_WOMEN, sheets.CONDOM_EFFICACY)
        base = np.stack([to_men, to_men * to_women])
        by_sti_state = np.stack([base, *(base * self._needed(*by_sex) for by_sex in sheets.COFACTOR)], axis=1)
        relative_risk = self._stack([p.relative_risk for p in self.design.partnerships])[network.side_partnership]
        per_act = by_sti_state[network.sex[network.side_group]] * relative_risk[:, None]

        infectiousness = self._by_stage(stages, [stage.infectiousness for stage in stages], sheets.ART_INFECTIOUSNESS)
        stage_use = self._by_stage(stages, [stage.condom_use for stage in stages], sheets.ART_CONDOMS)
        protection = np.minimum(condom_use[:, None] * stage_use, 1) * efficacy
        return log_escape(per_act[:, :, None] * infectiousness, protection[:, None])
