"""The model's settings, sheets and indicators, each declared once."""

from dataclasses import replace

from goalspy.inputs.schema import PEOPLE, PER_YEAR, SHARE, YEARS, Field, Guide
from goalspy.inputs.sheets import settings
from goalspy.inputs.sheets.correlations import correlations_sheet
from goalspy.inputs.sheets.declaring import choice, constant, number, reference, relative, sheet, whole, year_field
from goalspy.inputs.sheets.parameter_sheets import parameters_sheet
from goalspy.inputs.sheets.scenarios import SCENARIO_NAMES, scenarios_sheet
from goalspy.inputs.sheets.targets import MEMORY, Indicator, targets_sheet
from goalspy.models.uganda_art.sheets import named_parameters as named

NAME = "uganda-art"
SEXES = ("male", "female")
POPULATIONS = ("all", *SEXES)
LEVELS = ("low", "middle", "high")
GROUPS = (*LEVELS, *(f"{level}, cross-generational" for level in LEVELS))

GUIDE = Guide(
    (
        "Give births, deaths and first sex on Ages, and behaviour and HIV on Parameters and Moves.",
        "Give the prevalence that was measured before ART on Targets.",
        "On Scenarios, say from which stage and how fast people start ART, and whether they then take more partners.",
    )
)
INDICATORS = (
    Indicator("population", "People", PEOPLE, "People of the reported ages as the year starts.", targetable=False),
    Indicator("plhiv", "People with HIV", PEOPLE, "Those of them with HIV, on ART or not.", targetable=False),
    Indicator("prevalence", "HIV prevalence", SHARE, "People with HIV as a share of people, as the year starts."),
    Indicator("new_infections", "New infections", PEOPLE, "HIV infections during the year.", targetable=False),
    Indicator(
        "incidence", "HIV incidence", SHARE, "New infections per uninfected person-year, sexually active or not."
    ),
    Indicator("aids_deaths", "AIDS deaths", PEOPLE, "Deaths from HIV in any stage during the year.", targetable=False),
    Indicator("on_art", "On ART", PEOPLE, "People on ART as the year starts.", targetable=False),
)


def _age(label: str, help: str, default: int | None = None, low: int = 0, required: bool = False) -> Field:
    return whole(label, help, low, 110, width=9, required=required, default=default)


REGION = Field("Region", "name", "The name of the place, for the results.", default="Study area")
FIRST_YEAR = year_field("First year", "The first year of results. HIV arrives in it or later.", required=True)
LAST_YEAR = year_field("Last year", "The last year of results.", required=True)
ART_YEAR = year_field("First year of ART", "Scenarios equal the Baseline until this year starts.", required=True)
MIDWAY_YEAR = year_field(
    "Earlier year to compare", "Scenarios are compared in the last year, and in this one if given."
)
SIZE = number(
    "People in the first year",
    "Of all ages. It scales the counts and changes no share. The default is an assumption.",
    PEOPLE,
    low=1,
    high=1e10,
    default=100_000,
)
YOUNGEST = _age("Youngest age reported", "Results are for this age and up. The default is the paper's.", 15)
OLDEST = _age("Oldest age reported", "And up to this age, inclusive. The default is the paper's.", 54)
LEAVING_AGE = _age("Age of leaving the model", "Nobody is followed from this age. The default is the paper's.", 70, 35)
_SETTLING = "Years without HIV before the first year, in which ages and groups settle. The default is the paper's."
BURN_IN = whole("Burn-in", _SETTLING, 50, 1000, default=100)
STEP = number(
    "Time step",
    "In years, with a whole number to the year: 0.2, 0.1 or 0.05. Every run checks it by halving it.",
    YEARS,
    low=0.005,
    high=0.5,
    default=0.2,
)
CALIBRATION = replace(
    settings.CALIBRATION,
    help="none: one run of the values as typed. sample: the paper's fit, which pools the best draws by three measures. "
    "refine: one optimised fit.",
    choices=("none", "sample", "refine"),
    default="sample",
)
_KEEPING = "For sample: how many of the best draws each measure of fit adds to the pool. The default is the paper's."
KEPT = whole("Sets kept by each measure", _KEEPING, 1, 20, default=7)
TOLERANCE = replace(settings.TOLERANCE, default=0.1)
SETTINGS = settings.settings_sheet(
    NAME,
    *(REGION, FIRST_YEAR, LAST_YEAR, ART_YEAR, MIDWAY_YEAR, SIZE, YOUNGEST, OLDEST, LEAVING_AGE, BURN_IN, STEP),
    *(CALIBRATION, settings.DRAWS, KEPT, settings.SEED, TOLERANCE, settings.SAMPLING),
)


def _rate(label: str, help: str, high: float) -> Field:
    return number(label, help, PER_YEAR, high=high, required=True, width=12)


FROM_AGE = _age("From age", "The row holds from this age until the next row's. The first is 0.", required=True)
BIRTHS = _rate("Births per woman", "A year, whatever her HIV state.", 0.6)
DEATHS = tuple(_rate(f"Death rate, {who}", "A year, from causes other than HIV.", 1) for who in named.WHO)
DEBUTS = tuple(
    _rate(f"First sex, {who}", "The yearly rate among those who have had none, from the earliest age on Parameters.", 3)
    for who in named.WHO
)
AGES = sheet(
    "Ages",
    "Yearly rates by age, as plain numbers: 0.18 is 180 per 1,000.",
    FROM_AGE,
    BIRTHS,
    *DEATHS,
    *DEBUTS,
    source_width=90,
    starter=({FROM_AGE.label: 0},),
)

MOVE_AGE = _age("From age", "The youngest age at which people move.", 0)
MOVE_RATE = constant("Rate", "Moves per person a year.", PER_YEAR, high=10, required=True, width=40)
MOVES = sheet(
    "Moves",
    "Moves between activity groups. Without a row, people stay in the group that they start in.",
    choice("Sex", "Who moves. Only women have cross-generational groups.", SEXES, required=True),
    choice("From", "The group that they leave.", GROUPS, required=True, width=26),
    choice("To", "The group that they join.", GROUPS, required=True, width=26),
    MOVE_AGE,
    MOVE_RATE,
    key=("Sex", "From", "To"),
    needs_rows=False,
)

ART_STAGE = whole("ART from stage", "The earliest stage in which ART starts. 4 is AIDS.", 1, 4, width=9)
ART_RATE = constant(
    "Rate of starting ART",
    "A year, for those in that stage or later. At 0.25 the mean wait is four years. Blank throughout means no ART.",
    PER_YEAR,
    high=20,
    width=11,
)
_RISK = constant(
    "", "The chance of infection in one partnership with someone on ART.", SHARE, high=0.99, often_tiny=True
)
ART_RISK = tuple(replace(_RISK, label=f"Risk from ART users, to {who}", width=14) for who in named.WHO)
TURNOVER = relative(
    "New partners, relative",
    "Multiplies everyone's, with HIV or not. 1.5 is half as many again.",
    high=10,
    default=1.0,
    by_year=False,
    rarely_reaches=4,
    multiplies=True,
    width=11,
)
COMPARATOR = reference(
    "Compared with",
    "The scenario that its change in prevalence is measured from. Blank means Baseline. Not taken from Based on.",
    SCENARIO_NAMES,
    width=30,
)
SCENARIOS = scenarios_sheet(ART_STAGE, ART_RATE, *ART_RISK, TURNOVER, COMPARATOR)

POPULATION = choice("Population", "Whom the figures are for.", POPULATIONS, required=True)
TARGET_AGES = (
    replace(_age("From age", "The youngest age that was surveyed. Blank for the youngest reported."), optional=True),
    replace(_age("To age", "The oldest, inclusive. Blank for the oldest reported."), optional=True),
)
_SHARED = targets_sheet((), POPULATION, INDICATORS).without("Region", MEMORY.label)
TARGETS = replace(
    _SHARED,
    fields=(*_SHARED.fields[:2], *TARGET_AGES, *_SHARED.fields[2:]),
    subkey=(*_SHARED.subkey, *(field.label for field in TARGET_AGES)),
    years=_SHARED.years and replace(_SHARED.years, help="The target, as a percentage above zero."),
)

SHEETS = (
    SETTINGS,
    AGES,
    parameters_sheet((), named.ALL).without("Region", "Year"),
    MOVES,
    correlations_sheet(()).without("Region"),
    TARGETS,
    SCENARIOS,
)
