"""The Goals model's inputs and indicators, each declared once."""

from goalspy.inputs.schema import Guide
from goalspy.inputs.sheets.correlations import correlations_sheet
from goalspy.inputs.sheets.import_notes import IMPORT
from goalspy.inputs.sheets.parameter_sheets import parameters_sheet, trends_sheet
from goalspy.models.goals.sheets import ages, epidemic, model_settings, money, places, plans, updates
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets.labels import REGIONS

GUIDE = Guide(
    steps=(
        "In a converted Spectrum file or an example, the epidemic is filled in already. Only an empty template needs "
        "the sheets of history and biology.",
        "Check the years on Settings. Name your plans on Scenarios: each lists only what differs from the one it is "
        "based on.",
        "On Coverage, give a plan a row for each programme that it changes, with a figure under the year it aims for.",
        'For costs and for Optimise, review the rows of Costs whose Source says "assumption", and give each '
        "funder's money on Funds.",
    ),
    sections={
        "Your plans and money: the sheets to edit": (
            "Settings",
            "Scenarios",
            "Coverage",
            "Spending",
            "Costs",
            "Support",
            "Funds",
            "Provinces",
        ),
        "Notes on the Spectrum file: read these once": ("Import", "Update"),
        "What programmes do: edit these to add a programme or a product": ("Interventions", "PrEP"),
        "History: change these if you have better figures for your country": (
            "Population",
            "Demography",
            "Risk groups",
            "Partnerships",
            "Targets",
            "Estimates",
            "Ages",
            "Care",
            "Breastfeeding",
            "Regional settings",
        ),
        "Biology and the model's parameters: rarely changed": (
            "Disease",
            "Adult HIV",
            "Child HIV",
            "Pregnancy",
            "Parameters",
            "Trends",
            "Correlations",
        ),
    },
)

#: In the order in which they are read.
SHEETS = (
    model_settings.SETTINGS,
    IMPORT,
    updates.UPDATE,
    epidemic.POPULATION,
    epidemic.DEMOGRAPHY,
    epidemic.RISK_GROUPS,
    epidemic.PARTNERSHIPS,
    epidemic.DISEASE,
    parameters_sheet(REGIONS, named.STARTER),
    trends_sheet(REGIONS),
    correlations_sheet(REGIONS),
    epidemic.TARGETS,
    plans.INTERVENTIONS,
    plans.PREP,
    plans.SCENARIOS,
    plans.COVERAGE,
    money.SPENDING,
    money.COSTS,
    money.SUPPORT,
    money.FUNDING,
    places.PROVINCES,
    places.REGIONAL,
    *ages.SHEETS,
    updates.RECORD,
)
