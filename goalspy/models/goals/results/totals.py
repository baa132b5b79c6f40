"""Each scenario's health and money, added up over the years of a report and over the whole plan."""

import numpy as np
import pandas as pd

from goalspy.models.goals.results.outcomes import Outcomes
from goalspy.models.goals.sheets.labels import CHILDREN
from goalspy.report.economics import Accounts
from goalspy.report.record import Axes, long_table


def totals_table(outcomes: Outcomes, accounts: Accounts | None) -> pd.DataFrame:
    """For everyone, and not discounted. What the workbook does not give is blank."""
    design, figures, everyone = outcomes.design, outcomes.figures, outcomes.everyone
    years = design.years[design.years.index(design.plan_year) :]
    yearly = {name: figures[name][:, :, everyone, -len(years) :] for name in ("new_infections", "aids_deaths")}
    blank = np.full_like(yearly["aids_deaths"], np.nan)
    yearly["child_infections"] = figures["child_infections"][:, :, 0, -len(years) :] if design.has_births else blank
    children = outcomes.populations.index(CHILDREN) if design.ages else None
    yearly["child_deaths"] = blank if children is None else figures["aids_deaths"][:, :, children, -len(years) :]
    yearly["cost"] = accounts.totals if accounts else blank
    sums = {name: np.stack([p.total(each, years) for p in outcomes.periods], axis=-1) for name, each in yearly.items()}
    columns = {**sums, **{f"extra_{name}": each - each[:, :1] for name, each in sums.items()}}
    if accounts:
        columns["extra_cost"][:, [bool(lines) for lines in accounts.uncosted]] = np.nan
    unfunded = accounts.unfunded if accounts and accounts.funders else blank
    columns["unfunded"] = np.stack([period.total(unfunded, years) for period in outcomes.periods], axis=-1)
    axes: Axes = {"region": outcomes.regions, "scenario": outcomes.compared.names}
    return long_table({**axes, ("first_year", "last_year"): outcomes.periods}, columns)
