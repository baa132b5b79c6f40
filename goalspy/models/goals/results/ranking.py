"""Need, spending and gain by region: the table, and its Regions ranked sheet."""

from dataclasses import replace

import numpy as np
import pandas as pd

from goalspy.analysis.arrays import Array, ratio
from goalspy.inputs.text import some
from goalspy.models.goals.results.outcomes import Outcomes
from goalspy.models.goals.results.split_checks import ASSUMES
from goalspy.models.goals.sheets.labels import RANKED_PAGE
from goalspy.report.charts import Bars, Charts, Series
from goalspy.report.economics import Accounts, differences
from goalspy.report.formats import FINE_CHANGE, WHOLE, count_axis, in_words, money_scale
from goalspy.report.layout import Block, Findings, Page, Text
from goalspy.report.listings import Column, Item, Listing, grouped
from goalspy.report.record import long_table

_MOST_BARS = 15
_ROWS_A_BAR = 1.7
#: A region is named if its share of infections is so many times its share of spending (an assumption).
_UNEVEN = 1.2


def add_ranking(findings: Findings, outcomes: Outcomes, accounts: Accounts | None) -> Findings:
    """Every run has the table, and one of several regions has the sheet too."""
    table = _table(outcomes, accounts)
    summary, *others = findings.pages
    ranked = [_page(outcomes, table, accounts)] if len(outcomes.regions) > 1 else []
    return replace(findings, tables={**findings.tables, "regions": table}, pages=[summary, *ranked, *others])


def _table(outcomes: Outcomes, accounts: Accounts | None) -> pd.DataFrame:
    design, everyone = outcomes.design, outcomes.everyone
    before = design.years.index(design.plan_year) - 1
    with_hiv, treated = (outcomes.figures[name][:, :, everyone, before] for name in ("plhiv", "on_art"))
    infections, deaths = (outcomes.over_plan(name)[..., everyone] for name in ("new_infections", "aids_deaths"))
    spending = extra = dalys = price = np.full_like(infections, np.nan)
    if accounts:
        costed = np.array([not lines for lines in accounts.uncosted])
        found = differences(np.moveaxis(accounts.regional_worth, 0, -1), costed)
        extra, dalys, price = (found[name].T for name in ("extra_cost", "dalys_averted", "cost_per_daly"))
        spending = accounts.totals.mean(axis=-1)
    figures = {"plhiv": with_hiv, "not_on_art": with_hiv - treated, "new_infections": infections, "aids_deaths": deaths}
    figures |= {"infections_averted": infections[:, :1] - infections, "deaths_averted": deaths[:, :1] - deaths}
    figures |= {"spending": spending, "extra_cost": extra, "dalys_averted": dalys, "cost_per_daly": price}
    return long_table({"region": outcomes.regions, "scenario": outcomes.compared.names}, figures)


def _page(outcomes: Outcomes, table: pd.DataFrame, accounts: Accounts | None) -> Page:
    by_scenario = [rows for _, rows in table.groupby("scenario", sort=False)]
    blocks = _need(outcomes, _ranked(by_scenario[0], "new_infections"), accounts)
    for s, scenario in enumerate(outcomes.design.scenarios):
        if s and scenario.charted:
            blocks += _gain(outcomes, s, by_scenario[s], by_scenario[0], accounts)
    if accounts:
        text = (
            "Spending is for an average year, with support. DALYs and the cost of each are discounted, as on "
            "Cost-effectiveness, and count the treatment that is saved later. So a plan can spend more now, and still "
            "save money. A negative gain is a loss."
        )
        blocks.append(Text(text))
    subtitle = f"{outcomes.compared.caption}."
    return Page(RANKED_PAGE, "Need, spending and gain by region", subtitle, (34, *[15] * 8), blocks)


def _ranked(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    """The largest first, and the total last."""
    return pd.concat([rows[:-1].sort_values(by, ascending=False, kind="stable"), rows[-1:]])


def _names(rows: pd.DataFrame) -> Column:
    *regions, total = rows["region"]
    return Column("Region", [*(f"{rank}. {name}" for rank, name in enumerate(regions, start=1)), total])


def _chart(title: str, axis: tuple[str, str], rows: pd.DataFrame, series: dict[str, tuple[Array, int]]) -> Charts:
    """Of the first regions, each series with its colour."""
    count = min(len(rows) - 1, _MOST_BARS)
    bars = [Series(name, figures[:count].tolist(), colour) for name, (figures, colour) in series.items()]
    title += f": the first {count} of {len(rows) - 1}" * (count < len(rows) - 1)
    chart = Bars(title, *axis, rows["region"][:count].tolist(), bars, side_by_side=True)
    return Charts([chart], across=1, height=7 + round(count * _ROWS_A_BAR * (len(bars) + 1) / 4))


def _need(outcomes: Outcomes, rows: pd.DataFrame, accounts: Accounts | None) -> list[Block]:
    def shares(name: str) -> Array:
        figures = rows[name].to_numpy()
        return ratio(figures, figures[-1])

    year, names = outcomes.design.plan_year - 1, rows["region"].tolist()
    series = {"New infections": (shares("new_infections"), 2), "People with HIV": (shares("plhiv"), 1)}
    columns = [
        _names(rows),
        *grouped(f"In {year}", WHOLE, {"With HIV": rows["plhiv"], "Not on ART": rows["not_on_art"]}),
        *grouped(
            outcomes.period, WHOLE, {"AIDS deaths": rows["aids_deaths"], "New infections": rows["new_infections"]}
        ),
        Column("Share of infections", shares("new_infections"), "0.0%", outcomes.period),
    ]
    half = int(np.searchsorted(shares("new_infections")[:-1].cumsum(), 0.5)) + 1
    lead = f"{some(names[:half])} {'has' if half == 1 else 'have'} {shares('new_infections')[:half].sum():.0%} of the "
    lead += f"Baseline's new infections, with {shares('plhiv')[:half].sum():.0%} of the people with HIV"
    if accounts:
        scale, group = money_scale(rows["spending"].iloc[-1], accounts.currency), "The Baseline's spending a year"
        series["Spending"] = shares("spending"), 0
        columns += [
            Column(scale.name, rows["spending"], scale.finer_format, group),
            Column("Share", shares("spending"), "0.0%", group),
            Column(f"{accounts.currency} a person with HIV", rows["spending"] / rows["plhiv"], WHOLE, group),
        ]
        lead += f" and {shares('spending')[:half].sum():.0%} of its spending"
        lead += _least_funded(names[:-1], shares("new_infections")[:-1], shares("spending")[:-1])
    chart = _chart("Each region's share in the Baseline", ("Share of the total", "0%"), rows, series)
    assumes = [Text(ASSUMES)] * bool(outcomes.design.provinces)
    return [Text(f"{lead}.", "lead"), chart, Listing.of(columns), *assumes]


def _least_funded(names: list[str], infections: Array, spending: Array) -> str:
    r = int(np.argmax(ratio(infections, spending)))
    text = f". Beside its infections, spending is lowest in {names[r]}: {spending[r]:.1%} against {infections[r]:.1%}"
    return text * bool(infections[r] > _UNEVEN * spending[r])


def _gain(outcomes: Outcomes, s: int, own: pd.DataFrame, usual: pd.DataFrame, accounts: Accounts | None) -> list[Block]:
    by, word = ("dalys_averted", "DALYs") if accounts else ("infections_averted", "infections")
    own = own.assign(more=own["spending"].to_numpy() - usual["spending"].to_numpy(), usual=usual["spending"].to_numpy())
    is_harm = own[by].iloc[-1] < 0
    rows = _ranked(own.assign(size=-own[by] if is_harm else own[by]), "size")
    averted = {"Infections": rows["infections_averted"], "AIDS deaths": rows["deaths_averted"]}
    columns = [_names(rows), *grouped("Averted", WHOLE, averted | ({"DALYs": rows[by]} if accounts else {}))]
    if accounts:
        scale, group = money_scale(usual["spending"].iloc[-1], accounts.currency), "Spending a year"
        prices: list[Item] = ["saves money" if each < 0 else each for each in rows["cost_per_daly"]]
        columns += [
            *grouped(group, scale.finer_format, {scale.name: rows["spending"], "Change": rows["more"]}),
            Column("Change, %", rows["more"] / rows["usual"], FINE_CHANGE, group),
            Column(f"Cost of a DALY averted, {accounts.currency}", prices, WHOLE),
        ]
    name, (first, most) = outcomes.compared.names[s], rows[["region", "size"]].iloc[0]
    verb = "adds" if is_harm else "averts"
    lead = f"“{name}” {verb} most in {first}: {in_words(most)} of its {in_words(rows['size'].iloc[-1])} {word}."
    if not abs(most) >= 1:
        return [Text(name, "heading"), Text(f"It changes next to no {word} in any region.")]
    title = f"{word[:1].upper()}{word[1:]} {'added' if is_harm else 'averted'}"
    unit, number_format = count_axis(rows["size"][:-1].abs().max())
    chart = _chart(
        title, (word if unit == "People" else unit, number_format), rows, {name: (rows["size"].to_numpy(), s)}
    )
    return [Text(name, "heading"), Text(lead, "lead"), chart, Listing.of(columns)]
