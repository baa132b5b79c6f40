"""Who pays for what in each year, and what is left unfunded: the table and its sheet."""

import numpy as np
import pandas as pd

from goalspy.analysis.arrays import ratio
from goalspy.analysis.planning.choices import with_support
from goalspy.inputs.sheets.budget import UNFUNDED
from goalspy.report.economics import SUPPORT, Accounts
from goalspy.report.formats import Scale, money_scale
from goalspy.report.layout import Block, Compared, Page, Text
from goalspy.report.listings import Line, Listing
from goalspy.report.record import Axes, long_table

PAGE = "Who pays"
COLUMNS = ["region", "scenario", "funder", "programme", "year", "spending"]


def funders_table(compared: Compared, accounts: Accounts | None) -> pd.DataFrame:
    """It has no rows of zeros. A funder pays the support of what it pays for."""
    if not accounts or not (purse := accounts.purse):
        return pd.DataFrame(columns=COLUMNS)
    funders = list(dict.fromkeys(fund.funder for fund in purse.funds))
    programmes = list(dict.fromkeys(programme for programme, _ in accounts.programmes))
    of_funder = np.array([[fund.funder == name for fund in purse.funds] for name in funders], dtype=float)
    of_programme = np.array([[own == name for own, _ in accounts.programmes] for name in programmes], dtype=float)
    regions, parts = len(purse.purposes), []
    for s in range(len(compared.names)):
        costs = accounts.costs[:regions, s]
        supported = with_support(costs.swapaxes(0, 1), accounts.support[:regions, s]).swapaxes(0, 1)
        needs = purse.needs(supported)
        paid = np.tensordot(of_funder, purse.by_fund(purse.payments(needs)), 1)
        paid = np.concatenate([paid, purse.unfunded(needs)[None]])
        # (funder, region, line, year)
        shares = ratio(paid, paid.sum(axis=0))[:, purse.purposes]
        support = (shares * (supported - costs)).sum(axis=2, keepdims=True)
        parts.append(np.concatenate([of_programme @ (shares * costs), support], axis=2).swapaxes(0, 1))
    spending = np.stack(parts, axis=1)
    if len(compared.regions) > regions:
        spending = np.concatenate([spending, spending.sum(axis=0, keepdims=True)])
    labels = compared.regions, compared.names, [*funders, UNFUNDED], [*programmes, SUPPORT], accounts.years
    axes: Axes = dict(zip(COLUMNS, labels, strict=False))
    table = long_table(axes, {"spending": spending})
    return table[table["spending"] > 0].reset_index(drop=True)


def payers(table: pd.DataFrame, scenario: str, years: list[int], scale: Scale, parts: bool) -> Listing:
    """One scenario's funders by year, for all regions, and if wanted the programmes that each pays for."""
    own = table[(table["scenario"] == scenario) & (table["region"] == table["region"].iloc[-1])]
    grid = own.pivot_table("spending", ["funder", "programme"], "year", "sum", sort=False)
    grid = grid.reindex(columns=years).fillna(0)

    def line(label: str, figures: pd.Series, muted: bool = False) -> Line:
        return Line([label, figures.sum(), *figures], muted=muted, number_format=scale.finer_format)

    lines = []
    for funder, listed in grid.groupby(level=0, sort=False):
        rows = listed.sort_index(level=1, key=lambda names: names == SUPPORT, kind="stable", sort_remaining=False)
        lines.append(line(str(funder), rows.sum()))
        lines += [line(f"    {name}", row, True) for name, row in rows.droplevel(0).iterrows() if parts]
    return Listing.across(scale.name, ["In all", *years], [*lines, line("Total", grid.sum())])


def funders_page(compared: Compared, accounts: Accounts, table: pd.DataFrame) -> Page:
    purse, years = accounts.purse, list(accounts.years)
    assert purse
    scale = money_scale(float(max(accounts.totals[-1].max(), purse.available.max())), accounts.currency)
    lacking = table[(table["funder"] == UNFUNDED) & (table["region"] == compared.regions[-1])]
    gaps = lacking.groupby(["scenario", "year"])["spending"].sum()

    def line(label: str, figures: list[float]) -> Line:
        return Line([label, sum(figures), *figures], number_format=scale.finer_format)

    given = [line(f"{f.funder}, for {f.earmark}" if f.earmark else f.funder, list(f.amounts)) for f in purse.funds]
    unfunded = [line(name, [gaps.get((name, year), 0.0) for year in years]) for name in compared.names]
    carried = "is carried over to later years" if purse.timing == "carried" else "is not carried over"
    blocks: list[Block] = [
        Text("The funds", "heading"),
        Listing.across(scale.name, ["In all", *years], [*given, line("Total", purse.available.tolist())]),
        Text("What each scenario leaves unfunded", "heading"),
        Listing.across(scale.name, ["In all", *years], unfunded),
        Text(
            "Earmarked money is used first, and other funders share the rest in proportion to their funds. What is "
            f"lacking falls on all programmes alike, as far as earmarks allow. Unspent money {carried}."
        ),
    ]
    for name in compared.names:
        blocks += [Text(name, "heading"), payers(table, name, years, scale, parts=True)]
    subtitle = f"{compared.caption}. In {accounts.currency}, not discounted."
    return Page(PAGE, "Who pays for what", subtitle, (48, *[10] * (len(years) + 1)), blocks)
