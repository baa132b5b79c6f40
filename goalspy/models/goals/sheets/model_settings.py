"""The Goals model's own settings."""

from goalspy.inputs.schema import PEOPLE, SHARE, Field
from goalspy.inputs.sheets import budget
from goalspy.inputs.sheets.declaring import YES_NO, choice, number, whole, year_field
from goalspy.inputs.sheets.settings import ANALYSIS, LANGUAGE, settings_sheet
from goalspy.models.goals.sheets.labels import NAME

FIRST_YEAR = year_field("First year", "The year in which the projection starts.", required=True)
LAST_YEAR = year_field("Last year", "The last year projected.", required=True)
PLAN_YEAR = year_field(
    "First year of plans", "Scenarios equal the Baseline before this year. Totals run from it.", required=True
)
REPORT_FROM = year_field(
    "Report from",
    "The first year of a funding request, for totals beside the whole plan's. Blank for the plans' first.",
)
REPORT_TO = year_field("Report to", "Its last year. Blank for the last year projected.")
REFERENCE_YEAR = year_field(
    "Reference year", "To normalise results, the year of the reference figures below. Blank for no normalisation."
)
REFERENCE_INFECTIONS = number(
    "Reference new infections",
    "All new infections are scaled so that the Baseline, over all regions, has this many in the reference year.",
    PEOPLE,
    low=1,
)
REFERENCE_DEATHS = number("Reference AIDS deaths", "The same for AIDS deaths.", PEOPLE, low=1)
ADJUST_CONTACTS = choice(
    "Adjust contacts under ART",
    "yes: contacts with people on ART come on top of those there would be without ART, as in the 2005 paper. "
    "no: they take the place of other contacts.",
    YES_NO,
)
STI_STEP = choice(
    "STI step",
    "printed: the 2005 paper's monthly step, S exp(r). rates: the same risks of infection and recovery as plain rates, "
    "which settle at the same level much sooner.",
    ("printed", "rates"),
)
COUNTED = choice(
    "People are counted",
    "When in each year Population, people with HIV and ART coverage are counted. Spectrum and UNAIDS count at its end.",
    ("at the start", "at the end"),
)
ART_POOL = choice(
    "ART coverage holds for",
    "each group: every risk group has the typed coverage, as in the 2005 paper. each sex: the sex as a whole has it, "
    "so groups with many new infections lag behind.",
    ("each group", "each sex"),
)
ART_PRIORITY = number(
    "ART starts by expected deaths",
    "This share of those who start ART is drawn from the stages by their expected deaths, and the rest by the number "
    "eligible.",
    SHARE,
    default=0.0,
)
ART_HELD = choice(
    "Prevention leaves unchanged",
    "ART coverage: as in Spectrum. With fewer new infections, fewer then start ART, so prevention can seem to add "
    "deaths. the chance of starting: as it would be without the plan's prevention, so coverage shifts a little.",
    ("ART coverage", "the chance of starting"),
)
SICKEST_FIRST = choice(
    "Untreated deaths fall with coverage",
    "yes: a stage's Death rate is multiplied by the share of its people who are untreated, as in Spectrum, since the "
    "sickest seek care first.",
    YES_NO,
    default="no",
)
LAST_ESTIMATE = year_field(
    "Last year of estimates",
    "With Ages: until this year, infections are those on Estimates, and then the risk groups give them. Blank for the "
    "year before the plans, which is also the latest.",
)
SCALED = choice(
    "Scale to the estimates",
    "With Ages. yes: past results are multiplied so that they equal Estimates, and the last factors hold in every "
    "scenario. no: results are the model's own, as on Fit.",
    YES_NO,
)
LOWEST_FIRST = choice(
    "The lowest CD4 counts start first",
    "With Ages. yes: adults start ART band by band from the lowest, and not by expected deaths.",
    YES_NO,
    default="no",
)
INFECTIONS_COME = choice(
    "Adults' infections come",
    "With Ages. at the year's end: nobody progresses, dies or starts ART in the year of infection, as in Spectrum 5.",
    ("all year", "at the year's end"),
)
EARLIEST = whole(
    "Plans start no earlier than",
    "For the buttons that open or update from a Spectrum file: the new workbook's earliest First year of plans.",
    1990,
    2100,
)
AREA_LEVEL = Field(
    "Area level in Naomi", "name", "For Provinces from Naomi: the level's name or number. Blank for the first."
)
SETTINGS = settings_sheet(
    NAME,
    FIRST_YEAR,
    LAST_YEAR,
    PLAN_YEAR,
    REFERENCE_YEAR,
    REFERENCE_INFECTIONS,
    REFERENCE_DEATHS,
    ADJUST_CONTACTS,
    STI_STEP,
    COUNTED,
    ART_POOL,
    ART_PRIORITY,
    ART_HELD,
    SICKEST_FIRST,
    *ANALYSIS,
    *budget.FIELDS,
    LAST_ESTIMATE,
    SCALED,
    LOWEST_FIRST,
    INFECTIONS_COME,
    *budget.LATER_FIELDS,
    REPORT_FROM,
    REPORT_TO,
    LANGUAGE,
    EARLIEST,
    AREA_LEVEL,
)
