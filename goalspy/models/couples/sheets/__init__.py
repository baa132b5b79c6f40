"""The model's settings and sheets, each input declared once."""

from dataclasses import replace

from goalspy.inputs.schema import ACTS, PER_YEAR, SHARE, YEARS, Field, Guide
from goalspy.inputs.sheets import budget, settings
from goalspy.inputs.sheets.correlations import correlations_sheet
from goalspy.inputs.sheets.declaring import choice, number, quantity, reference, relative, row_name, sheet, whole
from goalspy.inputs.sheets.parameter_sheets import parameters_sheet
from goalspy.inputs.sheets.scenarios import SCENARIO_NAMES, scenarios_sheet
from goalspy.inputs.sheets.targets import FITTED
from goalspy.models.couples.sheets import named_parameters as named
from goalspy.models.couples.sheets.indicators import EARLY_INCIDENCE

NAME = "couples"
GUIDE = Guide(
    (
        "Describe the couples on Couple types, Sex acts, Ages and CD4 at entry. The Summary is about the first type.",
        "Give each strategy a row on Scenarios, and the prices of ART and PrEP on Parameters.",
        "To fit the risks to your own cohort, give its incidence on Targets and set Calibration to refine.",
        "Pair a PrEP strategy with an earlier ART one on Head to head, to find the price at which they break even.",
    )
)
PARTNERS, POPULATIONS = ("man", "woman"), ("male", "female")
YOUNGEST, BAND_YEARS = 15, 5
BANDS = (*(f"{age}-{age + BAND_YEARS - 1}" for age in range(YOUNGEST, 50, BAND_YEARS)), "50+")
STAGES = ("CD4 500+", "CD4 350-500", "CD4 200-350", "CD4 under 200")
#: ART starts on reaching the stage in the same position.
THRESHOLDS = ("any CD4 count", "under 500", "under 350", "under 200", "never")
#: In the order of the engine's rules.
PREP_RULES = ("never", "always", "until ART", "until a year after ART", "around conception")


def _start(label: str, first: int, last: int) -> Field:
    return whole(label, f"The first row is from {first}.", first, last, required=True, width=12)


PROGRAMME = whole("Couples in the programme", "Results are scaled to this many.", 1, 1e9, default=10_000)
SIMULATED = whole(
    "Couples simulated", "Of each type. Four times as many halve the Monte Carlo error.", 500, 1e8, default=100_000
)
OUTCOME_AGE = whole(
    "Outcome age", "A couple succeeds if each partner reaches it, with no new infection.", 20, 100, default=50
)
OLDEST = whole("Oldest age", "Anyone who reaches it dies. The default is an assumption.", 56, 120, default=100)
TARGET_YEARS = whole(
    "Years of the targets", "Targets are for the incidence over this many years from the start.", 1, 20, default=2
)
EACH_DRAW = whole("Couples for each draw", "How many are simulated for each of the Draws.", 500, 1e6, default=5000)
SETTINGS = settings.settings_sheet(
    NAME,
    PROGRAMME,
    SIMULATED,
    OUTCOME_AGE,
    OLDEST,
    replace(budget.CURRENCY, help="The name of the money that costs are in. Nothing is converted."),
    budget.DISCOUNT,
    replace(
        settings.CALIBRATION,
        help="none: values as typed. sample: the paper's grid search. refine: a finer grid after that.",
        choices=("none", "sample", "refine"),
        default="none",
    ),
    TARGET_YEARS,
    replace(
        settings.TOLERANCE,
        help="The results carry a warning if a target is missed by more. An assumption.",
        default=0.1,
    ),
    replace(
        settings.DRAWS,
        help="Draws from any ranges that were not fitted, for the first type's intervals. 1 for none.",
        high=2000,
        default=400,
    ),
    EACH_DRAW,
    settings.SEED,
    settings.SAMPLING,
)

WOMAN_UNINFECTED = quantity("Woman is uninfected", "The share of couples.", SHARE, required=True, width=13)
CIRCUMCISED = quantity("Circumcised", "The share of the uninfected men.", SHARE, required=True, width=13)
MORE_OUTSIDE = replace(
    relative("Outside partners", "Multiplies the shares who ever have one, and who have one now.", default=1, width=12),
    multiplies=True,
)
OUTSIDE_ACTS = quantity(
    "Outside acts", "A month, without a condom, with an outside partner.", ACTS, high=60, required=True, width=12
)
TYPE_INPUTS = (WOMAN_UNINFECTED, CIRCUMCISED, MORE_OUTSIDE, OUTSIDE_ACTS)
TYPES = sheet(
    "Couple types",
    "Each type is run under every scenario. The first is the one that is fitted, and shown on the Summary.",
    row_name("Type", "Its name in the results.", width=28, most=50),
    reference("Sex acts", "A pattern on Sex acts.", (("Sex acts", "Pattern"),), required=True, width=24),
    *TYPE_INPUTS,
    ordered=True,
)

_ADDS_UP = "Shares within 5 points of 100% in all are scaled to it."
SEX_ACTS = sheet(
    "Sex acts",
    f"Acts without a condom each month. A couple keeps its row for life. {_ADDS_UP}",
    row_name("Pattern", "The name that Couple types uses.", width=28),
    number("Fewest", "Each month's number is drawn evenly from this to Most.", ACTS, high=100, required=True),
    number("Most", "The most in a month.", ACTS, high=100, required=True),
    number("Couples", "The share of the pattern's couples.", SHARE, required=True, width=12),
    key=("Pattern", "Fewest"),
)

WOMANS_AGES = tuple(
    number(f"Woman {band}", "The share of couples with these ages.", SHARE, default=0.0, width=9) for band in BANDS
)
AGES = sheet(
    "Ages",
    f"Couples by both partners' ages at the start, apart for each uninfected partner. {_ADDS_UP}",
    choice("Uninfected partner", "Who does not have HIV.", PARTNERS, required=True),
    choice("Man's age", "50+ is taken as 50-54.", BANDS, required=True, width=10),
    *WOMANS_AGES,
    source_width=40,
    key=("Uninfected partner", "Man's age"),
    starter=tuple({"Uninfected partner": who, "Man's age": band} for who in PARTNERS for band in BANDS),
)

ENTRY_STAGES = tuple(number(stage, "The share of those with HIV.", SHARE, default=0.0) for stage in STAGES)
CD4 = sheet(
    "CD4 at entry",
    f"The infected partner's CD4 count when the couple is found. {_ADDS_UP}",
    choice("Infected partner", "Who has HIV.", PARTNERS, required=True),
    choice("Age", "Blank for every age that has no row of its own.", BANDS, width=10, default=None),
    *ENTRY_STAGES,
    key=("Infected partner", "Age"),
    starter=tuple({"Infected partner": who} for who in PARTNERS),
)


def _on_art(label: str, what: str) -> Field:
    help = f"The yearly rate of {what}, for those who start ART in this stage."
    return quantity(label, help, SHARE, required=True, width=13, often_tiny=True)


INFECTIOUSNESS = relative("Infectiousness", "Without ART, relative to HIV risk per act.", required=True, width=14)
MEAN_YEARS = quantity(
    "Mean years",
    "In this stage, without ART. The last ends in death.",
    YEARS,
    low=0.01,
    high=1e6,
    required=True,
    width=10,
)
UTILITY = quantity("Utility", "A year's worth, where a year without HIV is 100%.", SHARE, required=True, width=10)
ART_DEATHS = tuple(_on_art(f"ART deaths, {when}", "death from HIV") for when in ("first year", "later"))
DROP_OUT = tuple(_on_art(f"Drop-out, {when}", "stopping for good") for when in ("first year", "later"))
STAGE_INPUTS = (INFECTIOUSNESS, MEAN_YEARS, UTILITY, *ART_DEATHS, *DROP_OUT)
DISEASE = sheet(
    "Disease",
    "The course of HIV. A new infection starts in the first stage.",
    choice("Stage", "Each needs a row.", STAGES, required=True, width=16),
    *STAGE_INPUTS,
    starter=tuple({"Stage": stage} for stage in STAGES),
)

FERTILITY = tuple(
    quantity(
        label, "Conceptions a year while not pregnant: 30 per 100 woman-years is 0.3.", PER_YEAR, high=2, required=True
    )
    for label in ("Uninfected or on ART", "Untreated HIV")
)
PREGNANCY = sheet(
    "Pregnancy",
    "How often women conceive. A row holds until the next, and the last one for life.",
    _start("From age", YOUNGEST, 70),
    *FERTILITY,
    starter=({"From age": YOUNGEST},),
)

NOW_OUTSIDE = tuple(
    number(who, "The share of uninfected partners who report one at that time.", SHARE, required=True, width=12)
    for who in ("Men", "Women")
)
OUTSIDE = sheet(
    "Outside partners",
    "Who has another partner, by month of follow-up. A row holds until the next, and the last for life.",
    _start("From month", 0, 1200),
    *NOW_OUTSIDE,
    starter=({"From month": 0},),
)

TARGETS = sheet(
    "Targets",
    "What calibration aims at: the first type's incidence under the Baseline, over the Years of the targets.",
    choice("Population", "The uninfected partners' sex.", POPULATIONS, required=True),
    choice("Infected by", "As sequencing shows: linked or not.", tuple(EARLY_INCIDENCE), required=True),
    number(
        "Incidence", "A year: 1.5 per 100 person-years is 1.5%. Blank for no target.", SHARE, low=1e-5, often_tiny=True
    ),
    FITTED,
    key=("Population", "Infected by"),
    needs_rows=False,
    starter=tuple({"Population": who, "Infected by": source} for who in POPULATIONS for source in EARLY_INCIDENCE),
)

ART_FROM = choice("ART from", "The CD4 count at which the infected partner starts.", THRESHOLDS, default="under 200")
LATER_ART_FROM = choice(
    "ART from, if infected later",
    "The same for the other partner. If never set, the Baseline's ART from.",
    THRESHOLDS,
    default=None,
)
PREP = choice(
    "PrEP",
    "When the uninfected partner takes it, while both live. ART is the partner's. around conception: while trying to "
    "conceive, and in pregnancy.",
    PREP_RULES,
    width=22,
)
EFFICACY = quantity("PrEP efficacy", "The fall in the risk of an act that it covers.", SHARE, width=11)
ADHERENCE = quantity("PrEP adherence", "The share of acts that it covers.", SHARE, width=11)

HEAD_TO_HEAD = sheet(
    "Head to head",
    "Pairs of scenarios for which to find how cheap and effective PrEP must be to match earlier ART.",
    reference("With PrEP", "A scenario with PrEP.", SCENARIO_NAMES, required=True, width=34, most=20),
    reference("With earlier ART", "One that starts ART sooner instead.", SCENARIO_NAMES, required=True, width=34),
    reference("Starting from", "What both add to. Blank for Baseline.", SCENARIO_NAMES, width=34),
    source_width=30,
    key=("With PrEP", "With earlier ART"),
    subkey=("Starting from",),
    optional=True,
)

SHEETS = (
    *(SETTINGS, TYPES, SEX_ACTS, AGES, CD4, DISEASE, PREGNANCY, OUTSIDE),
    parameters_sheet((), named.ALL).without("Region", "Year"),
    correlations_sheet(()).without("Region"),
    TARGETS,
    scenarios_sheet(ART_FROM, LATER_ART_FROM, PREP, EFFICACY, ADHERENCE),
    HEAD_TO_HEAD,
)
