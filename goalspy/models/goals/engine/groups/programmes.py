"""What programmes do: to behaviour through the impact matrix, and directly to risk and death."""

from goalspy.models.compiled.equations import equation
from goalspy.models.compiled.lanes import ZERO, Lanes
from goalspy.models.goals.engine.ages.state import CONTACTS, DYING_LATE, OWN, RETURNING, USUAL
from goalspy.models.goals.engine.groups.state import Run
from goalspy.models.goals.engine.groups.structure import DEBUT, SUSCEPTIBLE, UNSUPPRESSED


@equation
def combine_effects(run: Run, step: int) -> None:
    """Reductions multiply as (1 - rise x effect), and years of delay add. A rise is since the first year.

    Attainment scales only what a scenario adds to the Baseline. Its cuts do their full harm.
    """
    effects, baseline, impact, with_cuts = (
        run.programmes.on_behaviour,
        run.programmes.baseline,
        run.now.impact,
        run.work.with_cuts,
    )
    for behaviour in range(len(impact)):
        for target in range(len(impact[behaviour])):
            impact[behaviour, target] = with_cuts[behaviour, target] = 0.0 if behaviour == DEBUT else 1.0
    for e in range(len(effects.size)):
        rise, usual = ZERO, 0.0
        for i in range(effects.starts[e], effects.starts[e + 1]):
            lever = effects.levers[i]
            rise += effects.weights[i] * (run.now.coverage[lever] - run.plan.first[lever])
            usual += effects.weights[i] * (baseline[step, lever] - baseline[0, lever])
        behaviour, target, effect = effects.kind[e], effects.target[e], run.inputs.effect[effects.size[e]]
        if behaviour == DEBUT:
            impact[behaviour, target] += rise * effect
            with_cuts[behaviour, target] += min(rise, usual) * effect
        else:
            impact[behaviour, target] *= 1.0 - rise * effect
            with_cuts[behaviour, target] *= 1.0 - min(rise, usual) * effect
    for behaviour in range(len(impact)):
        for target in range(len(impact[behaviour])):
            before = with_cuts[behaviour, target]
            impact[behaviour, target] = before + run.inputs.attainment * (impact[behaviour, target] - before)


@equation
def act_directly(run: Run, step: int) -> None:
    """These go by coverage itself. Tests and contacts add up, and the others multiply as (1 ± coverage x effect).

    The Baseline's are those of this year where its coverage is solved for, and otherwise those of the estimates.
    """
    programmes, effects, direct = run.programmes, run.programmes.direct, run.now.direct
    for kind in range(len(direct[OWN])):
        for target in range(len(direct[OWN, kind])):
            direct[OWN, kind, target] = direct[USUAL, kind, target] = 1.0 * (kind > CONTACTS)
    for e in range(len(effects.size)):
        kind, target, effect = effects.kind[e], effects.target[e], run.inputs.effect[effects.size[e]]
        own, usual = ZERO, ZERO
        then = min(step, programmes.last_estimate) if kind in (DYING_LATE, SUSCEPTIBLE) else step
        for i in range(effects.starts[e], effects.starts[e + 1]):
            own += effects.weights[i] * run.now.coverage[effects.levers[i]]
            usual += effects.weights[i] * programmes.baseline[then, effects.levers[i]]
        for whose in range(2):
            change = (usual if whose == USUAL else own) * effect
            if kind <= CONTACTS:
                direct[whose, kind, target] += change
            else:
                direct[whose, kind, target] *= 1.0 + change if kind == RETURNING else max(1.0 - change, 0.0)
    for s in range(2):
        factor = (direct[OWN, UNSUPPRESSED, s] + 1e-9) / (direct[USUAL, UNSUPPRESSED, s] + 1e-9)
        run.now.suppressed[s] = max(1.0 - (1.0 - run.now.coverage[programmes.suppression[s]]) * factor, 0.0)


@equation
def raise_use(use: Lanes, remaining_non_use: Lanes) -> Lanes:
    """Use of condoms or STI treatment once non-use has fallen. After a cut in coverage, use stops at zero."""
    return max(1.0 - (1.0 - use) * remaining_non_use, 0.0)


@equation
def protect(run: Run) -> None:
    """The share of each side's infections that PrEP, circumcision and other protection leave."""
    network, programmes, inputs, now = run.network, run.programmes, run.inputs, run.now
    for g in range(network.active):
        now.prep_use[g] = 0.0
        for product in range(len(programmes.prep)):
            now.prep_use[g] += now.coverage[programmes.prep[product, g]]
        for side in range(network.first_side[g], network.first_side[g + 1]):
            left, in_sex = ZERO + 1.0, not network.injecting[network.side_partnership[side]]
            for product in range(len(programmes.prep)):
                if in_sex or not programmes.women_in_sex[product]:
                    use = now.coverage[programmes.prep[product, g]]
                    left -= use * (inputs.efficacy[product] * inputs.adherence[product])
            if in_sex and network.sex[network.side_partner[side]] == 1:
                left *= 1.0 - now.coverage[programmes.circumcision[g]] * inputs.circumcision_efficacy
            now.unprotected[side] = max(left, 0.0) * now.direct[OWN, SUSCEPTIBLE, g]


@equation
def protect_ages(run: Run, step: int) -> None:
    """The same for those whom only the ages know. Their past infections reflect the protection that they had."""
    programmes, now, then = run.programmes, run.now, min(step, run.programmes.last_estimate)
    for a in range(len(now.ages_unprotected)):
        who, own, usual = run.network.active + a, ZERO + 1.0, ZERO + 1.0
        now.ages_prep_use[a] = 0.0
        for product in range(len(programmes.prep)):
            lever, effect = programmes.prep[product, who], run.inputs.efficacy[product] * run.inputs.adherence[product]
            now.ages_prep_use[a] += now.coverage[lever]
            own -= now.coverage[lever] * effect
            usual -= programmes.baseline[then, lever] * effect
        own, usual = max(own, 0.0) * now.direct[OWN, SUSCEPTIBLE, who], usual * now.direct[USUAL, SUSCEPTIBLE, who]
        now.ages_unprotected[a] = (own + 1e-9) / (max(usual, 0.0) + 1e-9)


@equation
def deaths_with_suppression(s: int, run: Run, step: int) -> Lanes:
    """The typed rates on ART are those of the Baseline's mix of suppressed and unsuppressed people."""
    if not run.plan.suppresses:
        return ZERO + 1.0
    lever, worse = run.programmes.suppression[s], run.inputs.unsuppressed_deaths
    own: Lanes = run.now.suppressed[s]
    typed: float = run.programmes.baseline[step, lever]
    return (own + (1.0 - own) * worse) / (typed + (1.0 - typed) * worse)


@equation
def suppress_deaths(run: Run, step: int) -> None:
    rates = run.now.death_rate
    for s in range(2):
        for j in range(len(rates)):
            rates[j, s] = run.inputs.death_rate[j, s]
        factor = deaths_with_suppression(s, run, step)
        for j in run.clinic.on_art:
            rates[j, s] *= factor
