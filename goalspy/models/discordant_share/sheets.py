"""The model's inputs and indicators, each declared once."""

from dataclasses import replace
from functools import partial

from goalspy.inputs import limits
from goalspy.inputs.schema import ACTS, PER_ACT, SHARE, YEARS, Guide
from goalspy.inputs.sheets import settings
from goalspy.inputs.sheets.correlations import correlations_sheet
from goalspy.inputs.sheets.declaring import constant, quantity, row_name, sheet, year_field
from goalspy.inputs.sheets.parameter_sheets import parameters_sheet
from goalspy.inputs.sheets.targets import Indicator

NAME = "discordant-share"
GUIDE = Guide(
    (
        "Give each country a row on Countries, from its household survey. Type ranges as 4.9-5.8%.",
        "Leave HIV incidence blank if you have no estimate. It is then worked out from prevalence.",
        "Check the figures that all countries share on Parameters.",
    )
)


_share = partial(constant, unit=SHARE, required=True, width=16)
_small_share = partial(_share, often_tiny=True)

IN_COUPLES = _share("In stable couples", "The share of people of reproductive age who are married or live together.")
PREVALENCE = _small_share("HIV prevalence", "Among people of reproductive age.", high=0.9)
INCIDENCE = _small_share(
    "HIV incidence",
    "New infections a year among the uninfected: 0.5 per 100 person-years is 0.5%. Blank for prevalence over the "
    "Duration of infection.",
    low=1e-7,
    required=False,
)
DISCORDANT = _small_share("Discordant couples", "The share of all stable couples in which just one partner has HIV.")
WOMAN_INFECTED = _share("Woman has HIV", "The share of discordant couples in which it is the woman.")
CIRCUMCISED = _share("Circumcised", "The share of men in the discordant couples in which the woman has HIV.")
CONDOM_USE = _small_share("Condom use", "The share of sex acts in stable couples.")
#: In the order of the engine's `Survey`.
BY_COUNTRY = (IN_COUPLES, PREVALENCE, INCIDENCE, DISCORDANT, WOMAN_INFECTED, CIRCUMCISED, CONDOM_USE)

COUNTRIES = sheet(
    "Countries",
    "One row a country. Each figure may be a number, a range such as 4.9-5.8%, or a distribution.",
    row_name("Country", "Its name in the results.", width=30, most=limits.REGIONS),
    year_field("Year", "The survey's year. It only labels the results.", required=True),
    *BY_COUNTRY,
)

RISK = quantity("HIV risk per act", "Without a condom or circumcision, in either direction.", PER_ACT, high=0.1)
ACTS_A_MONTH = quantity("Sex acts a month", "In a stable couple.", ACTS, high=100)
CONDOM_EFFICACY = quantity("Condom efficacy", "The fall in the risk of an act with a condom.", SHARE)
CIRCUMCISION_EFFICACY = quantity("Circumcision efficacy", "The fall in an uninfected man's risk per act.", SHARE)
FOLLOW_UP = quantity("Time between surveys", "How long a couple is followed once found.", YEARS, low=0.01, high=10)
DURATION = quantity("Duration of infection", "From infection to death.", YEARS, low=1, high=60)
#: In the order of the engine's `Exposure`.
SHARED = (RISK, ACTS_A_MONTH, CONDOM_EFFICACY, CIRCUMCISION_EFFICACY, FOLLOW_UP)
NEEDED = {"Always": SHARED, "Where HIV incidence is blank": (DURATION,)}

_REGIONS = (("Countries", "Country"),)
SHEETS = (
    settings.settings_sheet(
        NAME,
        replace(settings.CALIBRATION, help="This model has no targets to fit.", choices=("none",), default="none"),
        replace(settings.DRAWS, help="Random draws for each country. 1 takes the values as typed.", default=200_000),
        settings.SEED,
        settings.SAMPLING,
        replace(settings.ENSEMBLE, help="How many of the draws the sensitivity analysis uses.", default=5000),
    ),
    COUNTRIES,
    parameters_sheet(_REGIONS, (*SHARED, DURATION)).without("Year"),
    correlations_sheet(_REGIONS),
)

INDICATORS = (
    Indicator(
        "discordant_share",
        "Share of infections",
        SHARE,
        "Infections from the partner in couples already known to be discordant, over all new infections.",
    ),
    Indicator("couple_risk", "Risk in a couple", SHARE, "The chance that such a couple passes HIV on between surveys."),
    Indicator("prevalence", "HIV prevalence", SHARE, "As given."),
    Indicator("incidence", "HIV incidence", SHARE, "As given, or from prevalence."),
)
