"""The Goals model's inputs and indicators, each declared once."""

from goalspy.inputs.sheets.correlations import correlations_sheet
from goalspy.inputs.sheets.import_notes import IMPORT
from goalspy.inputs.sheets.parameter_sheets import parameters_sheet, trends_sheet
from goalspy.models.goals.sheets import ages, epidemic, model_settings, money, places, plans, updates
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets.labels import REGIONS

GUIDE = (
    "Describe the epidemic on Population, Risk groups, Partnerships, Disease, Parameters and Targets.",
    "Name your plans on Scenarios. A plan lists only what differs from the one it is based on.",
    "Give each plan's coverage of ART, circumcision, PrEP and other programmes on Coverage.",
    "For costs and for Optimise, give unit costs and limits on Costs.",
)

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
