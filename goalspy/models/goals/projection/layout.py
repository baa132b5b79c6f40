"""Gathers a region's arrays, and hands them to the engine with a plan and a batch of draws."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from goalspy.analysis.space import Space, Values
from goalspy.inputs.sheets.parameters import Quantity
from goalspy.models.compiled.lanes import WIDTH
from goalspy.models.goals.engine.ages import state as of
from goalspy.models.goals.engine.batch import Batch, project
from goalspy.models.goals.engine.formulas import Formulas
from goalspy.models.goals.engine.groups.state import Conditions, Epidemic, Inputs, People, Run, Survival, Work, Year
from goalspy.models.goals.engine.groups.structure import DECIDES, FOLLOWS, LEADS, Schedule
from goalspy.models.goals.engine.national import Nation, project_nation
from goalspy.models.goals.projection import formulas, structure
from goalspy.models.goals.projection.effects import BEHAVIOURS, DIRECT, Shares
from goalspy.models.goals.projection.indicators import Tally, populations
from goalspy.models.goals.projection.outset import Outset, Solved, by_draw, in_chunks
from goalspy.models.goals.projection.past import REPORTED
from goalspy.models.goals.projection.plan import Plan
from goalspy.models.goals.read.reach import AGE_CLASSES
from goalspy.models.goals.sheets.labels import BANDS, STIS
from goalspy.models.goals.sheets.named_parameters import HISTORY

if TYPE_CHECKING:
    from goalspy.models.goals.projection.region import Region

#: Without ages, every group is aged 15-49.
_NO_AGES = Shares(np.tile([0.0, 1.0, 0.0, 0.0], 2), 0.0)
#: Plans to run in turn, each with its role.
_Passes = list[tuple[Plan, int]]


class _Workspace(NamedTuple):
    """Tables for the engine to work in, which one batch at a time has. It fills in all that it reads of them."""

    new_run: Callable[..., Run]
    epidemic: Epidemic
    twin: Epidemic
    nation: Nation | None


class Layout:
    """Of one region, with or without the stages on ART. Threads can share it."""

    def __init__(self, region: "Region", space: Space, with_art: bool) -> None:
        design, baseline, self._past = region.design, region.baseline, region.past
        name = design.parameters.home(region.name)
        self._design, self._baseline, self._space, self._with_art = design, baseline, space, with_art
        self._stages = stages = structure.stages_in_use(design, with_art)
        self._targets = structure.starting_targets(design, name)
        network, clinic = structure.build_network(design), structure.build_clinic(design, stages)
        course, members = structure.build_course(design, name, stages), populations(design)
        starting = np.zeros((len(self._targets), len(network.sex)), dtype=np.int64)
        for row, target in zip(starting, self._targets, strict=True):
            row[members[target.population].groups] = 1
        self._new_run = partial(
            Run,
            network=network,
            course=course,
            clinic=clinic,
            demography=structure.build_demography(design, name),
            timing=structure.build_timing(design),
            programmes=structure.build_programmes(design, baseline, self._past.shares() if self._past else _NO_AGES),
            starting_members=starting,
            monthly_stis=not design.typed_stis,
            printed_sti_step=design.printed_sti_step,
        )
        self._holds_chances = design.hold_chances and with_art
        stis = 1 if design.typed_stis else len(STIS)
        self._sizes = {
            **{"sex": 2, "count": 2, "three": 3, "history": HISTORY, "sti": stis, "sti_state": stis + 1},
            "band": int(network.band.max()) + 1,
            "group": len(network.sex),
            "risk_group": network.active,
            "partnership": len(network.seeker),
            "side": len(network.side_group),
            "stage": len(stages),
            "kind": len(course.health),
            "slot": len(course.stage_of),
            "row": int(course.initial_rows[-1]) + len(course.in_use),
            "pool": len(clinic.sex),
            "eligible": len(clinic.eligible),
            "lever": baseline.coverage.shape[1],
            "behaviour": len(BEHAVIOURS),
            "target": network.active + len(network.seeker),
            "direct": len(DIRECT),
            "protected": network.active + len(AGE_CLASSES),
            "age_class": len(AGE_CLASSES) * bool(self._past),
            "effect": len(design.effects),
            "product": len(design.products),
            "starting_target": len(starting),
            "by_age": REPORTED * bool(self._past),
            **{"ages": len(BANDS), "one": 1, "two": 2, "flow": of.FLOWS, "later": of.LATER},
        }
        self._places = Year.places(self._sizes)
        self._spare: list[_Workspace] = []
        self._formulas: dict[object, Formulas] = {}
        self._survival_varies = formulas.survival_varies(formulas.typed_inputs(design, stages, {}), space)
        trends = {(years[0], years[-1]) for years in space.years.values()}
        trending = [any(first < year <= last for first, last in trends) for year in design.years]
        self._changes = baseline.changes() | trending

    def run(
        self, plan: Plan, values: Values, tally: Tally | None, steps: range, outset: Outset | None = None
    ) -> tuple[Batch, Outset]:
        """Without a tally, the people after the last step are kept instead. Without an outset, it is the Baseline.

        Also returns the outset of plans that follow this one.
        """
        passes, is_baseline = self._passes(plan, is_baseline=not outset), not outset
        outset = outset or self._first_outset(values.draws, steps)
        while self._past and len(passes) > 1:
            # The optimiser's plans mostly have the same ART, which is solved for once.
            solver, role = passes.pop(0)
            first, same = solver.distinct(outset.draws)
            few = Values(self._space, values.matrix[:, first])
            own = self._run([(solver.taken(first), role)], few, Tally([]), steps, outset.taken(first), is_baseline)[1]
            outset = outset._replace(solved=own.solved.taken(same))
        return self._run(passes, values, tally, steps, outset, is_baseline)

    def _first_outset(self, draws: int, steps: range) -> Outset:
        past, each = self._past, np.arange(draws)
        usual = past.new_tables(of.Usual, draws, steps) if past else np.empty(0)
        rates = past.new_tables(of.Rates, 1, steps) if past else np.empty(0)
        solved = Solved(rates, np.zeros((steps.stop, 2, 2, 1)), np.zeros_like(each))
        return Outset(np.zeros((len(self._design.years), 2, draws)), each, usual, solved)

    def _run(
        self, passes: _Passes, values: Values, tally: Tally | None, steps: range, outset: Outset, is_baseline: bool
    ) -> tuple[Batch, Outset]:
        own, chunks, with_costs = self._workspace(), -(-values.draws // WIDTH), bool(tally and tally.with_costs)
        runs = [
            own.new_run(plan=self._schedule(each, steps, role), start=steps[0], with_costs=with_costs)
            for each, role in passes
        ]
        (starts, cells), nobody = (tally or Tally([])).cells(self._places), np.empty((0, 2, chunks, WIDTH))
        batch = Batch(
            drawn=np.flatnonzero(self._space.rows >= 0),
            draws=in_chunks(values.matrix),
            survival_varies=self._survival_varies,
            epidemic=own.epidemic,
            twin=own.twin,
            outset=nobody if outset.people is None else in_chunks(outset.people),
            ending=nobody if tally else np.empty((len(own.epidemic.people.memory), 2, chunks, WIDTH)),
            entrants=in_chunks(outset.entrants),
            is_baseline=is_baseline,
            rows=np.empty((len(steps), len(starts) - 1, chunks, WIDTH)),
            starts=starts,
            cells=cells,
        )
        solved = outset.solved
        if self._past and own.nation:
            adults, children = self._past.later if with_costs else (own.nation.later_adults,) * 2
            switching = np.moveaxis(in_chunks(solved.switching[..., solved.solutions]), -2, 0).copy()
            if solves := passes[0][1] != of.FOLLOWING:
                solved = solved._replace(rates=solved.rates[solved.solutions], solutions=np.arange(values.draws))
            nation = replace(
                own.nation,
                factors=self._past.factors[bool(tally and tally.scaled)],
                usual=outset.usual,
                draws=outset.draws,
                rates=solved.rates,
                solutions=solved.solutions,
                switching=switching,
                later_adults=adults,
                later_children=children,
            )
            project_nation(batch, nation, runs[0])
            if solves:
                solved = solved._replace(switching=by_draw(np.moveaxis(switching, 0, -2), values.draws))
        else:
            project(batch, runs[-1], runs[0])
        self._spare.append(own)
        return batch, outset._replace(entrants=by_draw(batch.entrants, values.draws), solved=solved)

    def _passes(self, plan: Plan, is_baseline: bool) -> _Passes:
        """Those before the last find the rates that the plan's typed ART has.

        That is with the Baseline's other programmes, unless coverage is to hold whatever the plan's prevention does.
        """
        baseline = self._baseline
        solver = baseline.with_art_of(plan) if self._holds_chances else plan
        if not self._past:
            follows = self._holds_chances and not plan.but_for_art(baseline)
            return [(solver, LEADS), (plan, FOLLOWS)] if follows else [(plan, DECIDES)]
        if is_baseline or plan.equals(baseline):
            passes = [(plan, of.REFERENCE)]
        else:
            passes = [] if solver.equals(baseline) else [(solver, of.SOLVING)]
        if not (with_children := solver.with_art_of(plan, children=True)).equals(solver):
            passes.append((with_children, of.SOLVING_CHILDREN))
        if not plan.but_for_art(baseline) or self._past.changes_interruption:
            passes.append((plan, of.FOLLOWING))
        return passes

    def _workspace(self) -> _Workspace:
        with suppress(IndexError):
            return self._spare.pop()
        design, sizes = self._design, self._sizes
        epidemic = twin = Epidemic(People.zeros(sizes), Year.zeros(sizes), is_treated=True)
        if design.adjust_contacts and self._with_art:
            twin = Epidemic(People.zeros(sizes), Year.zeros(sizes), is_treated=False)
        new_run = partial(
            self._new_run,
            parameters=formulas.build_parameters(self._space, design.years),
            inputs=Inputs.zeros(sizes),
            now=Conditions.zeros(sizes),
            survival=Survival.zeros(sizes),
            work=Work.zeros({**sizes, "led": len(design.years) * self._holds_chances}),
        )
        return _Workspace(new_run, epidemic, twin, self._past.new_nation() if self._past else None)

    def _schedule(self, plan: Plan, steps: range, role: int) -> Schedule:
        return Schedule(
            coverage=in_chunks(plan.coverage[steps.start : steps.stop]),
            first=plan.coverage[0, :, 0],
            history=self._formulas_with({}),
            future=self._formulas_with(plan.cells),
            first_step=self._design.years.index(self._design.plan_year),
            changes=(self._changes | plan.changes()).astype(np.int64),
            treats_from=int(np.append(plan.art.any(axis=(1, 2, 3)), True).argmax()),
            suppresses=plan.suppresses,
            sets_knowledge=np.array(plan.sets_knowledge, dtype=np.int64),
            role=role,
        )

    def _formulas_with(self, cells: Mapping[str, Quantity]) -> Formulas:
        if (which := tuple(cells.items())) not in self._formulas:
            typed, year = formulas.typed_inputs(self._design, self._stages, cells), self._design.years[0]
            typed["starting_target"] = [formulas.starting_level(each, year, self._space) for each in self._targets]
            self._formulas[which] = formulas.build_formulas(typed, Inputs.places(self._sizes), self._space)
        return self._formulas[which]
