"""The Goals model's Summary: one page for a reader who will see no other."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from goalspy.inputs.text import counted
from goalspy.models.goals.results.outcomes import Outcomes
from goalspy.models.goals.results.trends import MOST_BANDS, trend, whom
from goalspy.models.goals.sheets.labels import RANKED_PAGE
from goalspy.report.charts import MOST_LINES, Charts
from goalspy.report.economics import Accounts
from goalspy.report.formats import CHANGE, FINE_CHANGE, MORE, WHOLE, Record, count_axis, in_words, money_scale, rounded
from goalspy.report.layout import MEASURES, Block, Framing, Page, Text
from goalspy.report.listings import Column, Listing, of_plans
from goalspy.report.periods import Period
from goalspy.report.record import ends_of

#: A plan whose peak is so many times the Baseline's gets charts of its own, so that it flattens no other line.
_TOWERING = 1.5
#: A smaller change, as a share of the Baseline's figure, is not worth a sentence.
_SLIGHT = 0.005


class Summary:
    def __init__(
        self, outcomes: Outcomes, whole: pd.DataFrame, totals: pd.DataFrame, accounts: Accounts | None
    ) -> None:
        """`whole` has all regions' rows of `Outcomes.totals`, and `totals` is the table of that name."""
        self._outcomes, self._whole, self._accounts, self._compared = outcomes, whole, accounts, outcomes.compared
        own = totals[totals["region"] == outcomes.regions[-1]]
        self._totals = {
            period: own[(own["first_year"] == period.first) & (own["last_year"] == period.last)]
            for period in outcomes.periods
        }
        self._plan = outcomes.periods[-1]

    def page(self, framing: Framing, alerts: Sequence[str]) -> Page:
        """A poor fit comes before the result. Other doubts come first among the reasons for trust."""
        outcomes, table = self._outcomes, self._table(self._plan)
        blocks: list[Block] = [Text(alert, "warning") for alert in framing.alerts]
        blocks += [*self._lead(bool(alerts)), self._charts(), table]
        for period in outcomes.periods[:-1]:
            blocks += [Text(f"The years of the report, {period}", "heading"), self._table(period)]
        blocks += [Text("How far these figures can be trusted", "heading"), *(Text(a, "warning") for a in alerts)]
        blocks += [Text(text, "caution") for text in self._cautions(framing)]
        blocks += [Text(" ".join(self._trust(framing)), "lead"), Text(" ".join(self._small_print()))]
        sizes = {"In all": 11, "Against the Baseline": 15, "95% interval": 17, "Change": 9}
        widths = (25, 60, *(sizes.get(heading.label, 12) for heading in table.headings[2:]))
        subtitle = f"{outcomes.where}. Each plan is compared with the Baseline, for {whom(outcomes)}."
        return Page("Summary", framing.title, subtitle, widths, blocks, one_page=True)

    def _lead(self, has_doubts: bool) -> Iterator[Text]:
        """The largest result, good or bad, and then the largest of the other kind."""
        rows = self._totals[self._plan].to_dict("records")

        def harm(s: int) -> float:
            return float(rows[s]["extra_new_infections"] + rows[s]["extra_aids_deaths"])

        plans = [s for s, each in enumerate(self._compared.scenarios) if s and each.charted and abs(harm(s)) >= 1]
        plans.sort(key=lambda s: -abs(harm(s)))
        chosen = [*plans[:1], *[s for s in plans if harm(s) * harm(plans[0]) < 0][:1]]
        first, *others = [*(list(self._of_plan(s, rows[s], rows[0])) for s in chosen), list(self._of_baseline(rows[0]))]
        yield Text(first[0], "headline")
        yield from (Text(" ".join(sentences), "lead") for sentences in (first[1:], *others) if sentences)
        if has_doubts:
            yield Text("Read the warnings below before you quote these figures.", "warning")

    def _of_plan(self, s: int, row: Record, baseline: Record) -> Iterator[str]:
        infections = _more(row["extra_new_infections"], "{} more HIV infections", "{} fewer HIV infections")
        deaths = _more(row["extra_aids_deaths"], "{} more AIDS deaths", "{} fewer AIDS deaths")
        yield f"“{row['scenario']}” would mean {infections} and {deaths} than the Baseline over {self._plan}."
        if self._outcomes.uncertainty:
            ends = list(ends_of(self._whole, "infections_averted"))[s]
            yield f"The 95% interval for its infections is {_between(*ends)}."
        if abs(children := row["extra_child_infections"]) >= max(_SLIGHT * baseline["child_infections"], 1):
            yield _more(children, "{} more children would be infected.", "{} fewer children would be infected.")
        if self._accounts and abs(cost := row["extra_cost"]) >= _SLIGHT * baseline["cost"] > 0:
            amount = f"{self._accounts.currency} {in_words(abs(cost))}"
            yield (
                f"It would cost {amount} more in those years."
                if cost > 0
                else f"It would cost {amount} less in those years."
            )

    def _of_baseline(self, row: Record) -> Iterator[str]:
        infections, deaths = in_words(row["new_infections"]), in_words(row["aids_deaths"])
        yield f"The Baseline has {infections} new HIV infections and {deaths} AIDS deaths over {self._plan}."
        for period, rows in self._totals.items() if self._accounts else ():
            assert self._accounts
            cost, gap = (
                f"{self._accounts.currency} {in_words(rows[name].fillna(0).iloc[0])}" for name in ("cost", "unfunded")
            )
            if not self._accounts.funders:
                yield f"It costs {cost} over {period}."
            elif rows["unfunded"].iloc[0] >= 1:
                yield f"It costs {cost} over {period}, of which {gap} is not funded."
            else:
                yield f"It costs {cost} over {period}, all of which is funded."

    def _charts(self) -> Charts:
        outcomes, drawn = self._outcomes, self._compared.drawn
        start, where = outcomes.design.years.index(self._plan.first) - 1, (-1, outcomes.everyone)
        peaks = [outcomes.figures[each.name][-1, :, outcomes.everyone, start:].max(axis=1) for each in MEASURES]
        towering = [s for s in drawn if s and any(peak[s] > _TOWERING * peak[0] for peak in peaks)]
        rest = [s for s in drawn if s not in towering]
        sets: list[Sequence[int]] = [rest, [0, *towering]] if towering and any(rest) else [()]
        axis = count_axis(min(peak[0] for peak in peaks))
        charts = [trend(outcomes, m.name, m.label, where, chosen, axis) for chosen in sets for m in MEASURES]
        return Charts(charts, height=15 if len(sets) == 1 else 11)

    def _table(self, period: Period) -> Listing:
        outcomes, rows, accounts = self._outcomes, self._totals[period], self._accounts
        columns = [self._compared.descriptions if period == self._plan else Column("", [None] * len(rows))]

        def counts(name: str, group: str) -> list[Column]:
            return [
                Column("In all", map(rounded, rows[name]), WHOLE, group),
                Column("Against the Baseline", of_plans(map(rounded, rows[f"extra_{name}"])), MORE, group),
            ]

        for measure in MEASURES:
            group, usual = f"{measure.label}, {period}", rows[measure.name].iloc[0]
            columns += counts(measure.name, group)
            if outcomes.uncertainty:
                ends = ends_of(self._whole, f"{measure.short}_averted")
                texts = [_between(*each) if period == self._plan else None for each in ends]
                columns.append(Column("95% interval" * (period == self._plan), of_plans(texts), "@", group))
            change = rows[f"extra_{measure.name}"] / (usual or math.nan)
            is_fine = not change.abs().max() >= 0.05
            shown = change.round(3 if is_fine else 2) + 0.0
            columns.append(Column("Change", of_plans(shown), FINE_CHANGE if is_fine else CHANGE, group))
        if outcomes.design.has_births:
            label = "Infections in children" if outcomes.design.ages else "Also, children infected"
            columns += counts("child_infections", label)
        if accounts:
            scale = money_scale(rows["cost"].max() / 10, accounts.currency)
            group, size = (
                f"Cost, {scale.name}",
                scale.axis_format if rows["cost"].max() > 1e3 * scale.size else scale.number_format,
            )
            extra = [
                "not costed" if math.isnan(cost) else round(cost / scale.size, 1) * scale.size
                for cost in rows["extra_cost"]
            ]
            columns.append(Column("In all", rows["cost"], size, group))
            columns.append(
                Column("Against the Baseline", of_plans(extra), f'{size}" more";{size}" less";"the same"', group)
            )
            columns += [Column("Not funded", rows["unfunded"], size, group)] * bool(accounts.funders)
        return self._compared.listing(columns)

    def _cautions(self, framing: Framing) -> Iterator[str]:
        if framing.input_warnings:
            text = f"The Run sheet lists {counted(framing.input_warnings, 'warning')} about the inputs."
            yield (
                text
                + " Some are about the Spectrum file, and stand first on Import."
                * self._outcomes.design.import_warnings
            )

    def _trust(self, framing: Framing) -> Iterator[str]:
        outcomes = self._outcomes
        yield "These are projections from a model, not forecasts."
        if outcomes.beside:
            yield outcomes.beside.in_brief()
            yield "In tests on past years, deaths eight years on were within a sixth, and infections out by up to half."
        if outcomes.uncertainty or not framing.is_fitted:
            yield framing.method
        else:
            yield (
                "The figures come from one best fit, and others that fit as well give other results. So rely on large "
                "differences between plans, and not on small ones. For 95% intervals, set Calibration to posterior."
            )
        if assumed := self._assumed():
            yield f"Of the Baseline's spending, {assumed:.0%} rests on unit costs that are at least partly assumed."
        if self._accounts and self._accounts.unknown[-1].any():
            yield "Some programmes have no unit cost, and are left out of the money."
        if (self._totals[self._plan]["unfunded"] >= 1).any():
            yield "Every scenario's results assume that its gap is filled."

    def _assumed(self) -> float:
        design, accounts = self._outcomes.design, self._accounts
        if not accounts or not design.money:
            return 0.0
        flags = [[bool(terms and terms.assumed) for terms in design.money.terms[region]] for region in design.regions]
        spent = accounts.costs[: len(flags), 0].sum(axis=-1)
        return round(float((spent * flags).sum() / (spent.sum() or 1)), 2)

    def _small_print(self) -> Iterator[str]:
        outcomes, design = self._outcomes, self._outcomes.design
        yield "Figures are rounded, and By region has them in full." + " Money is not discounted." * bool(
            self._accounts
        )
        if outcomes.factors:
            factors = " and ".join(f"{name} (× {factor:.2f})" for name, factor in outcomes.factors.items())
            yield f"To match reference figures for {design.reference_year}, {factors} are scaled."
        if design.provinces:
            yield f"The provinces are a split of the national epidemic: {RANKED_PAGE} says what that assumes."
        if not all(scenario.charted for scenario in design.scenarios):
            yield "Grey rows are variants, left out of the charts."
        if sum(scenario.charted for scenario in design.scenarios) > MOST_LINES:
            yield f"The charts have room for the first {MOST_LINES} scenarios."
        if outcomes.uncertainty and len(self._compared.drawn) > MOST_BANDS:
            yield "Not every line has its 95% band here; the Intervals sheet has the others."


def _more(extra: float, more: str, fewer: str) -> str:
    return (more if extra > 0 else fewer).format(in_words(abs(extra)))


def _between(low: float, high: float) -> str:
    """From the ends of what is averted."""
    if low >= 0:
        return f"{in_words(low)} to {in_words(high)} fewer"
    if high <= 0:
        return f"{in_words(abs(high))} to {in_words(-low)} more"
    return f"{in_words(high)} fewer to {in_words(-low)} more"
