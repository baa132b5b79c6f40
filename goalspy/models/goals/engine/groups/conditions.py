"""Behaviour and the risks of one act, from a year's inputs and coverage."""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import Lanes
from goalspy.models.goals.engine.groups.programmes import (
    act_directly,
    combine_effects,
    protect,
    protect_ages,
    raise_use,
    suppress_deaths,
)
from goalspy.models.goals.engine.groups.state import Run
from goalspy.models.goals.engine.groups.structure import CONDOMS, DEBUT, PARTNERS, SHARING, STI_CARE, TREATED
from goalspy.models.goals.engine.groups.transmission import log_escape


@equation
def set_conditions(run: Run, step: int) -> None:
    combine_effects(run, step)
    act_directly(run, step)
    _set_behaviour(run)
    _set_sti_risks(run)
    _set_hiv_risks(run)
    protect(run)
    protect_ages(run, step)
    suppress_deaths(run, step)


@equation
def _set_behaviour(run: Run) -> None:
    network, inputs, now, impact = run.network, run.inputs, run.now, run.now.impact
    for s in range(2):
        active = inputs.active_men * inputs.active_women if s else inputs.active_men
        delay = impact[DEBUT, network.remainder[s]]
        now.active[s] = min(max(active - delay * inputs.debut_cohort, 0.0), 1.0)
        for g in network.by_share:
            if network.sex[g] == s:
                now.share[g] = inputs.share[g] * active
    for g in network.by_demand:
        now.partners_each[g] = inputs.partners_each[g] * impact[PARTNERS, g]
    for k in range(len(network.seeker)):
        target, sought = network.active + k, inputs.taking_part[k] * inputs.partners[k]
        now.partners[k] = sought * impact[PARTNERS, target] * impact[SHARING, target]
        now.condom_use[k] = raise_use(inputs.condom_use[k], impact[CONDOMS, target]) * (1.0 - inputs.disinhibition)


@equation
def _set_sti_risks(run: Run) -> None:
    network, inputs, now = run.network, run.inputs, run.now
    for sti in range(len(now.recovery) if run.monthly_stis else 0):
        for g in range(network.active):
            treated = raise_use(inputs.stis_treated[g], now.impact[STI_CARE, g])
            years = treated * inputs.sti_treated_years[sti] + (1.0 - treated) * inputs.sti_untreated_years[sti]
            now.recovery[sti, g] = 1.0 / (12.0 * years)
        for side in range(len(network.side_group)):
            k = network.side_partnership[side]
            per_act = inputs.sti_risk[sti, network.sex[network.side_group[side]]] * (1 - network.injecting[k])
            now.sti_escape[sti, side] = log_escape(per_act, now.condom_use[k] * inputs.condom_efficacy)


@equation
def _set_hiv_risks(run: Run) -> None:
    network, inputs, now = run.network, run.inputs, run.now
    for side in range(len(network.side_group)):
        k, s = network.side_partnership[side], network.sex[network.side_group[side]]
        for state in range(len(inputs.cofactor) + 1):
            per_act = inputs.hiv_risk * inputs.hiv_risk_women if s else inputs.hiv_risk
            if network.injecting[k]:
                per_act = inputs.needle_risk
            elif state < len(inputs.cofactor):
                per_act *= inputs.cofactor[state, s]
            per_act *= inputs.relative_risk[k]
            for j in range(len(inputs.condoms)):
                infectiousness = _infectiousness(j, network.sex[network.side_partner[side]], run)
                protection = min(now.condom_use[k] * inputs.condoms[j], 1.0) * inputs.condom_efficacy
                now.hiv_escape[side, state, j] = log_escape(per_act * infectiousness, protection)


@equation
def _infectiousness(kind: int, s: int, run: Run) -> Lanes:
    """On ART, it is that of the plan's mix of suppressed and unsuppressed people."""
    typed: Lanes = run.inputs.infectiousness[kind]
    if not run.plan.suppresses or run.course.health[kind] != TREATED:
        return typed
    unsuppressed: Lanes = 1.0 - run.now.suppressed[s]
    return typed + unsuppressed * (run.inputs.unsuppressed_infectiousness - typed)
