"""The sheets for costs, spending and funds."""

from functools import partial

from goalspy.inputs.schema import FUNDS, MONEY, RATIO, SHARE, Field
from goalspy.inputs.sheets.declaring import YES_NO, choice, constant, number, quantity, reference, row_name, sheet
from goalspy.models.goals.sheets.labels import ALL, BY_BAND, GROUPS, PLACES, PREGNANT, SEXES
from goalspy.models.goals.sheets.model_settings import LAST_YEAR, PLAN_YEAR
from goalspy.models.goals.sheets.plans import (
    ART,
    CHILD_ART,
    CIRCUMCISION,
    PMTCT,
    PROGRAMMES,
    REGION,
    SCENARIO,
    SUPPRESSION,
)

_sheet = partial(sheet, optional=True, goes_with="Costs")
_PROGRAMME = reference(
    "Programme",
    "As on Coverage. The first two steps of the cascade are costed through the ART that they add.",
    PROGRAMMES,
    required=True,
    choices=(ART, SUPPRESSION, CIRCUMCISION, PMTCT, CHILD_ART),
    width=28,
)


def _population(help: str) -> Field:
    listed = (*GROUPS, ("Risk groups", "Audience"))
    return reference("Population", help, listed, choices=(ALL, *SEXES, *BY_BAND, PREGNANT), width=26)


def _limit(label: str, help: str, default: float) -> Field:
    return number(label, help, SHARE, default=default, width=9)


COSTS = _sheet(
    "Costs",
    "A programme costs its people reached × Units each × its unit cost. One without a cost is never taken to be free.",
    _PROGRAMME,
    REGION,
    _population(
        "For prevention on Interventions: its target population, which may be an audience. For the others: blank "
        "for all who get it, or a population that has a cost and a place in Optimise of its own."
    ),
    quantity(
        "Unit cost",
        "For each of those that its coverage counts, such as a person-year or a test, but for an operation under "
        "Circumcision. Or leave it blank, and fill in the years.",
        MONEY,
        high=1e15,
        width=20,
    ),
    quantity(
        "Units each",
        "Units for each person reached, such as condoms a year. A range here makes costs by year uncertain.",
        RATIO,
        high=1e6,
        default=1,
    ),
    constant(
        "Cost at the ceiling",
        "The last person's cost relative to the unit cost. It rises in a straight line from today's coverage.",
        RATIO,
        low=1,
        high=1000,
        default=1,
        width=11,
    ),
    _limit("Floor", "The least coverage that Optimise may give it, once growth allows.", 0.0),
    _limit("Ceiling", "The most coverage that money can buy, unless the Baseline has more.", 1.0),
    _limit(
        "Growth limit",
        "The most percentage points that money can add to its coverage in a year. After a cut, treatment can come back "
        "to the Baseline's at once.",
        1.0,
    ),
    choice(
        "Fixed",
        "yes: Optimise leaves it as in the Baseline, as it always does ARVs in pregnancy without Ages.",
        YES_NO,
        default="no",
        width=7,
    ),
    key=("Programme", "Region", "Population"),
    years=number(
        "Years", "The unit cost in that year. Blank years interpolate; the ends hold.", MONEY, high=1e15, width=10
    ),
)

SUPPORT = _sheet(
    "Support",
    "Mark-ups on the programmes' costs, such as management and monitoring. They add up.",
    row_name("Item", "The mark-up's name.", width=34),
    quantity("Mark-up", "A percentage of all the programmes' own costs.", SHARE, required=True),
)

SPENDING = _sheet(
    "Spending",
    "Money for a plan's programme, in place of its row on Coverage. Blank years interpolate; the ends hold.",
    SCENARIO,
    _PROGRAMME,
    reference("Region", "Needed if there are several. With Provinces, a blank shares it among them.", PLACES),
    _population("As on Costs. It may be blank if the programme has one row there."),
    key=("Scenario", "Programme", "Region", "Population"),
    years=number("Years", "All that is spent on it in that year, before support.", FUNDS, high=1e18),
    headed=(PLAN_YEAR, LAST_YEAR),
)

#: The groups of programmes that money can be earmarked for.
TREATMENT, FINDING, PREVENTION, PREP = "Treatment", "Testing", "Prevention", "PrEP"
EARMARK = "Earmarked for"
FUNDING = _sheet(
    "Funds",
    "The money available, by funder and year. The rows add up. Type years as headings. Blank years interpolate; "
    "the ends hold.",
    row_name("Funder", "Where the money comes from. A funder has a row for each of its earmarks.", width=30),
    Field(
        EARMARK,
        "name",
        f"Blank for any use. Or a programme or Population of Costs, or {TREATMENT}, {FINDING}, {PREVENTION} or {PREP}. "
        "Put semicolons between several.",
        offers=((TREATMENT, FINDING, PREVENTION, PREP), (("Costs", "Programme"),)),
        width=28,
        optional=True,
        since=2,
    ),
    reference("Region", "The one region where it may be spent. Blank for any.", PLACES, optional=True, since=2),
    key=("Funder", EARMARK, "Region"),
    years=number("Years", "What is available in that year.", FUNDS, high=1e18),
    headed=(PLAN_YEAR, LAST_YEAR),
)
