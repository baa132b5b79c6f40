"""The settings for money and for the optimiser."""

from collections.abc import Sequence
from dataclasses import dataclass

from goalspy.inputs.language import later
from goalspy.inputs.numbers import clear_figures
from goalspy.inputs.problems import InputError, Place
from goalspy.inputs.schema import FUNDS, MONEY, RATIO, SHARE, Field, Value
from goalspy.inputs.sheets.declaring import YES_NO, choice, number
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.text import key

#: What a plan can minimise, in the order of every `outcome` axis.
OUTCOMES = (later("infections"), later("deaths"), later("DALYs"))

CURRENCY = Field("Currency", "name", "The name of the money that all costs and funds are in. Nothing is converted.")
DISCOUNT = number(
    "Discount rate",
    "For cost-effectiveness: the yearly rate for both money and health. The default is an assumption.",
    SHARE,
    high=0.3,
    default=0.03,
    often_tiny=True,
)
BUDGET = number(
    "Budget",
    "For Optimise: what all regions may spend in an average year of the plans, support included.",
    FUNDS,
    low=1,
    high=1e18,
)
RELATIVE_BUDGET = number(
    "Budget, relative to the Baseline",
    "The same as a percentage of what the Baseline spends: 110% for a tenth more. With both blank, see Keep "
    "within Funds.",
    RATIO,
    low=0.01,
    high=10,
    rarely_reaches=5,
)
MINIMISE = choice(
    "Minimise",
    "What Optimise makes least, over the years of the plans, or for DALYs with Ages over lifetimes. a mix: the sum of "
    "the three, each times its weight.",
    (*OUTCOMES, "a mix"),
    default="DALYs",
)
WEIGHTS = tuple(number(f"Weight of {name}", "For a mix: what each counts for.", RATIO, high=1e6) for name in OUTCOMES)
KEEP_ON_ART = choice(
    "Keep everyone on ART",
    "yes: Optimise cuts no ART, testing or retention for as long as the money allows, whatever else must go.",
    YES_NO,
    suggested="no",
)
REDUCTION = number(
    "Target reduction",
    "Optimise also finds the cheapest plan that has this much less than the Baseline of what it minimises.",
    SHARE,
    high=0.99,
)
FRONTIER = choice(
    "Draw the frontier",
    "yes: Optimise also splits budgets from half to double this one, which takes several times as long.",
    YES_NO,
)
WILLINGNESS = number(
    "Willingness to pay",
    "The most that a DALY averted is worth. A plan that changes one programme gets the unit cost that just meets it.",
    MONEY,
    high=1e12,
)
WITHIN_FUNDS = choice(
    "Keep within Funds",
    "yes: if neither Budget is given, Optimise keeps each year within that year's Funds. With no, or with no Funds, "
    "the budget is what the Baseline spends in an average year.",
    YES_NO,
    default="no",
    suggested="yes",
)
CARRY_OVER = choice(
    "Carry over unspent Funds",
    "yes: what a funder does not spend in one year can be spent later.",
    YES_NO,
    default="no",
)
MOST_LOST = number(
    "Most that a region may lose",
    "For Optimise: no region's spending falls by more than this share of its Baseline's. Blank for no limit.",
    SHARE,
)
FIELDS = (CURRENCY, DISCOUNT, BUDGET, RELATIVE_BUDGET, MINIMISE, *WEIGHTS, KEEP_ON_ART, REDUCTION, FRONTIER)
#: These end the sheet, so that the rows of format 1 keep their places.
LATER_FIELDS = (WILLINGNESS, WITHIN_FUNDS, CARRY_OVER, MOST_LOST)
#: In results, the funder of what nobody pays for.
UNFUNDED = later("Unfunded")


@dataclass(frozen=True)
class Fund:
    """A row of Funds."""

    funder: str
    #: For each year of the plans.
    amounts: Sequence[float]
    #: The cost lines and the region that it may pay for, by position. None stands for all.
    lines: frozenset[int] | None = None
    region: int | None = None
    #: Those in words, and the cell that says so.
    earmark: str = ""
    place: Place | None = None


@dataclass(frozen=True)
class Brief:
    """What the optimiser is asked for."""

    #: Money a year, or else None and a share of the Baseline's spending.
    amount: float | None
    relative: float
    #: Whether each year's Funds, if there are any, take the place of those.
    within_funds: bool
    weights: tuple[float, ...]
    #: For a sentence.
    aim: str
    keep_on_art: bool
    reduction: float | None
    frontier: bool
    #: The share of its spending that any one region may lose.
    most_lost: float | None


def read_brief(settings: Settings) -> Brief:
    amount, relative, aim = settings.amount(BUDGET), settings.amount(RELATIVE_BUDGET), settings.text(MINIMISE)
    if amount and relative:
        settings.error(BUDGET, f"{RELATIVE_BUDGET.label} is given too. Clear one of them.")
    weights = tuple(settings.amount(field) or 0.0 for field in WEIGHTS)
    if aim not in OUTCOMES and not any(weights) and not settings.failed(MINIMISE):
        settings.error(MINIMISE, "a mix needs at least one of the three weights. Fill them in.")
    elif aim in OUTCOMES:
        if any(weights):
            settings.error(MINIMISE, "weights are given, but only a mix uses them. Choose it, or clear them.")
        weights = tuple(float(name == aim) for name in OUTCOMES)
    return Brief(
        amount=amount,
        relative=relative or 1.0,
        within_funds=settings.text(WITHIN_FUNDS) == "yes" and not amount and not relative,
        weights=weights,
        aim=aim if aim in OUTCOMES else later("weighted infections, deaths and DALYs"),
        keep_on_art=settings.text(KEEP_ON_ART) == "yes",
        reduction=settings.amount(REDUCTION),
        frontier=settings.text(FRONTIER) == "yes",
        most_lost=settings.amount(MOST_LOST),
    )


def budget_overrides(budget: object) -> dict[Field, Value | None]:
    """From a flag or an argument: an amount, a percentage as text, or `funds`."""
    if budget is None:
        return {}
    if key(str(budget)) == "funds":
        return {BUDGET: None, RELATIVE_BUDGET: None, WITHIN_FUNDS: "yes"}
    if str(budget).strip().startswith("+"):
        raise InputError(f"budget: {budget} cannot be used. Give the whole budget: 110% for a tenth more.")
    figures = clear_figures(str(budget), FUNDS, "" if isinstance(budget, str) else ".")
    field = RELATIVE_BUDGET if figures and figures.percent else BUDGET
    if not figures or figures.ends or field.out_of_bounds(figures.numbers[0]):
        advice = "Give an amount a year, a percentage from 1% to 1000%, or funds."
        raise InputError(f"budget: {budget} cannot be used. {advice}")
    return {BUDGET: None, RELATIVE_BUDGET: None, field: figures.numbers[0]}
