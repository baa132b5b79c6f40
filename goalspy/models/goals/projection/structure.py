"""Groups, partnerships, stages, demography and programmes as the engine's arrays."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from goalspy.analysis.arrays import Array, Indices
from goalspy.inputs.sheets.targets import Target
from goalspy.models.goals.design import GoalsDesign, Lever, Stage
from goalspy.models.goals.engine.groups import structure as engine
from goalspy.models.goals.engine.groups.structure import Clinic, Course, Demography, Network, Programmes, Timing
from goalspy.models.goals.projection.effects import BEHAVIOURS, DIRECT, Shares, build_effects
from goalspy.models.goals.projection.plan import ART_LEVERS, KNOWLEDGE_LEVERS, Plan
from goalspy.models.goals.read.reach import AGE_CLASSES
from goalspy.models.goals.sheets import epidemic as flow
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.labels import ALL, SEXES
from goalspy.models.goals.sheets.named_parameters import HISTORY

#: A cohort is followed until fewer than one in 2^40 remain in its stage. The rest then move on.
_HALVINGS = 40
_GENERAL_TESTS = plans.TESTING, plans.TESTS_EFFECT


def indices(items: Iterable[int | None]) -> Indices:
    return np.array([-1 if item is None else item for item in items], dtype=np.int64)


def sexes_of(design: GoalsDesign) -> Indices:
    """Along the `group` axis."""
    return indices([*(group.sex for group in design.groups), 0, 1, *(0, 1) * bool(design.demography)])


def sides_of(design: GoalsDesign) -> list[tuple[int, int, int]]:
    """Each side's own group, partnership and partners' group."""
    sides = {(p.seeker, k, p.partner) for k, p in enumerate(design.partnerships)}
    return sorted(sides | {(other, k, own) for own, k, other in sides})


def build_network(design: GoalsDesign) -> Network:
    groups, partnerships, sex, under_50 = design.groups, design.partnerships, sexes_of(design), len(design.groups) + 2

    def with_rule(rule: str) -> list[int]:
        return [g for g, group in enumerate(groups) if group.rule == rule]

    side_group, side_partnership, side_partner = map(indices, zip(*sides_of(design), strict=True))
    return Network(
        active=len(groups),
        under_50=under_50,
        sex=sex,
        band=sex + 2 * (np.arange(len(sex)) >= under_50),
        of_sex=np.array([*zip_longest(*(np.flatnonzero(sex[:under_50] == s) for s in range(2)), fillvalue=-1)]).T,
        by_share=indices(with_rule("share")),
        by_demand=indices(with_rule("demand")),
        remainder=indices(sorted(with_rule("remainder"), key=lambda g: groups[g].sex)),
        movers=indices(g for g, group in enumerate(groups) if group.moves_to is not None),
        moves_to=indices(group.moves_to for group in groups),
        seeker=indices(p.seeker for p in partnerships),
        sought=indices(p.partner for p in partnerships),
        injecting=indices(p.injecting for p in partnerships),
        per_partner=indices(p.per_partner for p in partnerships),
        side_group=side_group,
        side_partnership=side_partnership,
        side_partner=side_partner,
        first_side=np.searchsorted(side_group, np.arange(len(groups) + 1)),
    )


def stages_in_use(design: GoalsDesign, with_art: bool) -> list[Stage]:
    """Those on ART come last, and are left out of a scenario that has none."""
    return [*design.stages] if with_art else [replace(s, switches_to=None) for s in design.stages if not s.on_art]


def _kind(stage: Stage) -> object:
    return stage.on_art, stage.eligible, stage.infectiousness, stage.partners, stage.condom_use, stage.disability


def kinds_of(stages: Sequence[Stage]) -> list[Stage]:
    """One stage for all that are alike to their partners."""
    return list({_kind(stage): stage for stage in stages}.values())


def _cohorts(design: GoalsDesign, region: str, stage: Stage) -> int:
    """The years for which a stage's people are told apart, or 0 if time in it does not matter."""
    (least, most), *years = (design.parameters.extremes(each, region, [0])[0] for each in (stage.shape, *stage.years))
    if least == most == 1:
        return 0
    longest = max(high for _, high in years) * _HALVINGS ** (1 / least)
    return min(len(design.years) + 1, max(1, math.ceil(longest - 0.5)))


def build_course(design: GoalsDesign, region: str, stages: Sequence[Stage]) -> Course:
    """People are laid out for one year more than is run, since the last can end in a count."""
    years, kinds = len(design.years) + 1, kinds_of(stages)
    cohorts = indices([0, *(_cohorts(design, region, stage) for stage in stages[1:])])
    timed, later = cohorts > 0, np.arange(len(stages)) >= engine.LATER
    # A stage has a slot for its arrivals, one for its initial cohort and one for each year. The primary has one in all.
    slots = 1 + later + cohorts
    arrivals = engine.PRIMARY + np.cumsum(slots) - slots
    initial, stage_of = arrivals + later, np.repeat([0, *range(len(stages))], [1, *slots])
    first_used = {int(slot): 0 for slot in initial}
    first_used |= {int(slot) + 1 + age: age for slot, n in zip(initial, cohorts, strict=True) for age in range(n)}
    curve = np.where(timed, HISTORY + years + 1, 2)
    rows = np.cumsum([0, *(curve + years * timed)])[:-1]
    return Course(
        arrivals=arrivals,
        initial=initial,
        newest=initial + timed,
        cohorts=np.maximum(cohorts, 1),
        slots=indices(sorted(first_used, key=first_used.__getitem__)),
        in_use=np.searchsorted(sorted(first_used.values()), np.arange(years), side="right"),
        stage_of=stage_of,
        kind_of=indices([*map(_kind, kinds)].index(_kind(stage)) for stage in stages)[stage_of],
        health=indices(engine.TREATED if s.on_art else engine.ILL if s.eligible else engine.WELL for s in kinds),
        rows=rows,
        initial_rows=rows + curve,
        entering=np.array([stage.entering for stage in stages], dtype=float),
        next_stage=indices(stage.next_stage for stage in stages),
    )


def build_clinic(design: GoalsDesign, stages: Sequence[Stage]) -> Clinic:
    sex = sexes_of(design)
    return Clinic(
        pool=sex if design.art_by_sex else np.arange(len(sex)),
        sex=np.arange(2) if design.art_by_sex else sex,
        eligible=indices(j for j, stage in enumerate(stages) if stage.eligible),
        on_art=indices(j for j, stage in enumerate(stages) if stage.on_art),
        switches_to=indices(stage.switches_to for stage in stages),
        interrupted=indices(stage.interrupted for stage in stages),
        priority=np.array([design.art_priority], dtype=float),
        sickest_first=design.sickest_first,
    )


def build_demography(design: GoalsDesign, region: str) -> Demography:
    def typed(name: str) -> Array:
        paths = design.demography[region][name] if design.demography else np.zeros((2, len(design.years)))
        return np.array(paths, dtype=float).T

    staying = (1 - typed(flow.OTHER_DEATHS)) * (1 + typed(flow.MIGRATION))
    return Demography(
        adults=np.array(design.population[region], dtype=float).T,
        staying=np.hstack([staying, 1 - typed(flow.OLDER_LOSS)]),
        older=typed(flow.OLDER_PEOPLE),
        older_incidence=typed(flow.OLDER_INCIDENCE),
        turning_50=typed(flow.TURNING_50),
        turning_50_with_hiv=typed(flow.TURNING_50_WITH_HIV),
        extra_loss=typed(flow.EXTRA_LOSS),
        turning_15=typed(flow.TURNING_15),
        births=typed(flow.BIRTHS),
        pregnancy=typed(flow.PREGNANCY),
    )


def build_timing(design: GoalsDesign) -> Timing:
    turnover, gap = np.ones((len(design.years), 2), dtype=np.int64), np.ones((len(design.years), 2))
    turnover[0, engine.OPENING] = 0
    if design.counted_at_end:
        # The last count made the year's moves. Coverage is halfway to the next count's, on average.
        turnover[1:, engine.OPENING], gap[1:, engine.OPENING] = 0, 0.5
    return Timing(turnover, gap, engine.CLOSING if design.counted_at_end else engine.OPENING)


def build_programmes(design: GoalsDesign, baseline: Plan, shares: Shares) -> Programmes:
    groups, products = range(len(design.groups)), design.products
    protected = range(len(groups) + len(AGE_CLASSES))

    def levers(programme: str, cells: Iterable[int]) -> Indices:
        return indices(baseline.position(Lever(programme, cell)) for cell in cells)

    testing = [e for e, each in enumerate(design.effects) if (each.programme, each.behaviour) == _GENERAL_TESTS]
    return Programmes(
        on_behaviour=build_effects(design, baseline, shares, BEHAVIOURS),
        direct=build_effects(design, baseline, shares, DIRECT),
        art=ART_LEVERS,
        knowledge=KNOWLEDGE_LEVERS,
        suppression=levers(plans.SUPPRESSION, range(2)),
        circumcision=levers(plans.CIRCUMCISION, groups),
        prep=np.array([levers(each.name, protected) for each in products], np.int64).reshape(-1, len(protected)),
        pregnancy=baseline.position(Lever(plans.PMTCT)),
        child_art=baseline.position(Lever(plans.CHILD_ART)),
        testing=levers(plans.TESTING, range(2)) * bool(testing),
        testing_entry=indices(testing[:1] or [None]),
        last_estimate=max(design.last_estimate - design.years[0], 0),
        women_in_sex=indices(product.women_in_sex for product in products),
        baseline=baseline.coverage[..., 0],
    )


def starting_targets(design: GoalsDesign, region: str) -> list[Target]:
    """The prevalence targets that have the first year: by sex if there are any, and otherwise for all adults."""
    if design.counted_at_end:
        return []
    given = {
        target.population: target
        for target in design.targets.get(region, ())
        if target.indicator.name == "prevalence" and target.weight and design.years[0] in target.by_year
    }
    return [given[sex] for sex in SEXES if sex in given] or [given[name] for name in given if name == ALL]
