"""The sheets that give a workbook single ages and children."""

from dataclasses import dataclass, replace
from functools import partial

from goalspy.inputs import limits
from goalspy.inputs.schema import PEOPLE, PER_YEAR, RATIO, SHARE, WHOLE, YEARS, Field, Sheet, Unit
from goalspy.inputs.sheets.declaring import choice, number, reference, region_field, sheet, whole
from goalspy.models.goals.sheets.labels import AGE_BANDS, INDICATORS, REGIONS, SEXES

EVERY_AGE, CHILD_AGES, ADULT_AGES, FERTILE_AGES, MONTHS = range(81), range(15), range(15, 81), range(15, 50), range(36)
FROM_AGE, FROM_MONTH = "From age", "From month"
ADULT_BANDS = tuple(f"CD4 {band}" for band in ("500+", "350-499", "250-349", "200-249", "100-199", "50-99", "under 50"))
#: Each is a band of CD4 percent under the age of 5, and then of CD4 count.
CHILD_BANDS = (
    *("Over 30%", "26-30% or 1000+", "21-25% or 750-999", "16-20% or 500-749"),
    *("11-15% or 350-499", "5-10% or 200-349", "Under 5% or under 200"),
)


@dataclass(frozen=True)
class Measure:
    """What a row's figures are."""

    label: str
    help: str
    unit: Unit
    high: float
    #: Those to which it applies.
    ages: range
    #: For any age that no row reaches. Without one, they all need a row.
    default: float | None = None
    low: float = 0
    by_sex: bool = True


_ratio = partial(Measure, unit=RATIO, high=100, default=1.0)
_share = partial(Measure, unit=SHARE, high=1)
_rate = partial(Measure, unit=PER_YEAR, high=5)

FIRST_POPULATION = Measure(
    "First population",
    "People in one year before HIV, spread evenly up to the next row's age.",
    PEOPLE,
    1e10,
    EVERY_AGE,
)
OTHER_DEATHS = _share(
    "Other deaths", "The share who die of other causes in the year when they reach this age.", ages=EVERY_AGE
)
MIGRATION = Measure("Net migration", "Arrivals less departures, as a share.", SHARE, 10, EVERY_AGE, 0.0, low=-1)
FERTILITY = Measure("Fertility", "Births to a woman in a year, at 15-49.", PER_YEAR, 1, FERTILE_AGES, by_sex=False)
FERTILITY_WITH_HIV = _ratio(
    "Relative fertility with HIV", "Until 6 months on ART, times that on Adult HIV.", ages=FERTILE_AGES, by_sex=False
)
BOYS = _share("Boys among births", "The share of births that are of boys.", ages=range(1), by_sex=False)
INCIDENCE = Measure("Relative incidence", "The risk of HIV, relative to the sex's other ages.", RATIO, 1e3, ADULT_AGES)
EXTRA_DEATHS = _share(
    "Extra deaths with HIV", "A further share of people with HIV who die of other causes.", ages=EVERY_AGE, default=0.0
)

COUNT_THRESHOLD = Measure(
    "Eligible below a CD4 count", "From the age of 5. Type 9999 for everyone.", WHOLE, 9999, range(5, 81), 9999.0
)
PERCENT_THRESHOLD = _share("Eligible below a CD4 percent", "Under the age of 5.", ages=range(5), default=1.0)
EXEMPT = _share("Eligible at any CD4", "The share who may start ART above the threshold.", ages=EVERY_AGE, default=0.0)
EXEMPT_PREGNANT = _share(
    "Eligible in pregnancy", "The same for pregnant women.", ages=FERTILE_AGES, default=0.0, by_sex=False
)
INTERRUPTION = Measure(
    "ART interruption",
    "The share who stop each year. A change in the years of the plans moves adults' coverage, the Baseline's too.",
    SHARE,
    0.9,
    EVERY_AGE,
    0.0,
)
AFTER_INTERRUPTION = Measure(
    "Deaths after an interruption",
    "Each interruption that a plan adds or prevents brings as many deaths as so many years on ART.",
    YEARS,
    50,
    ADULT_AGES,
    0.0,
)
UNTREATED_TREND = _ratio("Trend in untreated deaths", "Multiplies the death rates without ART.", ages=EVERY_AGE)
FIRST_YEAR_TREND = _ratio("Trend in deaths, first year", "Multiplies those in the first year on ART.", ages=EVERY_AGE)
LATER_TREND = _ratio("Trend in deaths, later years", "Multiplies those in later years on ART.", ages=EVERY_AGE)
SUPPRESSION_TREND = _ratio(
    "Trend in deaths with suppression", "Multiplies all on ART, for the Baseline's viral suppression.", ages=EVERY_AGE
)
COTRIMOXAZOLE = _share("Cotrimoxazole", "The share of children in need who get it.", ages=CHILD_AGES, default=0.0)
COTRIMOXAZOLE_EFFECT = _share(
    "Cotrimoxazole efficacy", "The share of deaths that it prevents, until a year on ART.", ages=CHILD_AGES, default=0.0
)
STARTING = _ratio("Relative chance of starting ART", "For an eligible child, beside other ages.", ages=CHILD_AGES)
RETAINED = tuple(
    _share(f"On ART at birth, started {when}", "The share still on it.", ages=range(1), default=1.0, by_sex=False)
    for when in ("before pregnancy", "in pregnancy")
)

FEEDING, FEEDING_ON_ARVS = (
    _share(f"Breastfed, {care} ARVs", "The share of these mothers' children.", ages=MONTHS, by_sex=False)
    for care in ("without", "with")
)
STOPPING = _share("Stopping ARVs", "The share of mothers who stop in a month.", ages=MONTHS, default=0.0, by_sex=False)

_entering = partial(_share, "New infections", "The share that start in each band. They add up to 100%.")
_progression = partial(_rate, "Progression", "The rate of moving to the next band. The last band's is not used.")
ADULT_ENTERING, CHILD_ENTERING = _entering(ages=ADULT_AGES), _entering(ages=CHILD_AGES)
ADULT_PROGRESSION, CHILD_PROGRESSION = _progression(ages=ADULT_AGES), _progression(ages=CHILD_AGES)
ADULT_DEATHS = (
    _rate("Deaths, untreated", "AIDS deaths a person-year.", ages=ADULT_AGES),
    *(
        _rate(f"Deaths, on ART {months} months", "The same, by the band in which ART began.", ages=ADULT_AGES)
        for months in ("0-6", "7-12", "over 12")
    ),
)
FALLING_ILL = _rate(
    "Diagnosis through illness",
    "For the undiagnosed, without any testing. Not by age.",
    ages=range(15, 16),
    default=0.0,
)
EXCESS_DEATHS = tuple(
    _rate(f"Other deaths, {state}", "Those that HIV adds, besides AIDS.", ages=ADULT_AGES, default=0.0)
    for state in ("untreated", "on ART")
)
RELATIVE_FERTILITY = tuple(
    _ratio(f"Relative fertility, {state}", "Relative to women without HIV.", ages=FERTILE_AGES, by_sex=False)
    for state in ("untreated", "after 6 months on ART")
)
CHILD_DEATHS = (
    *(
        _share(f"Deaths, infected {when}", "The share who die of AIDS in a year without ART.", ages=CHILD_AGES)
        for when in ("at birth", "at 0-5 months", "at 6-11 months", "later")
    ),
    *(
        _share(
            f"Deaths, {when} on ART", "The share who die in a year, by the band in which ART began.", ages=CHILD_AGES
        )
        for when in ("later years", "first year")
    ),
)

#: By sheet.
MEASURES = {
    "Ages": (FIRST_POPULATION, OTHER_DEATHS, MIGRATION, FERTILITY, FERTILITY_WITH_HIV, BOYS, INCIDENCE, EXTRA_DEATHS),
    "Adult HIV": (ADULT_ENTERING, ADULT_PROGRESSION, *ADULT_DEATHS, *EXCESS_DEATHS, *RELATIVE_FERTILITY, FALLING_ILL),
    "Child HIV": (CHILD_ENTERING, CHILD_PROGRESSION, *CHILD_DEATHS),
    "Care": (
        *(COUNT_THRESHOLD, PERCENT_THRESHOLD, EXEMPT, EXEMPT_PREGNANT, INTERRUPTION, AFTER_INTERRUPTION),
        *(UNTREATED_TREND, FIRST_YEAR_TREND, LATER_TREND, SUPPRESSION_TREND),
        *(COTRIMOXAZOLE, COTRIMOXAZOLE_EFFECT, STARTING, *RETAINED),
    ),
    "Breastfeeding": (FEEDING, FEEDING_ON_ARVS, STOPPING),
}

_sheet = partial(sheet, optional=True, only_if_filled=True, since=2, source_width=50)
_BY_YEAR = "Blank years interpolate; the ends hold."


def _measures(name: str, help: str, bands: tuple[str, ...] = (), start: str = FROM_AGE) -> Sheet:
    """Its figures run across the years, unless it has CD4 bands."""
    variants = {
        each.label: number("", each.help, each.unit, each.low, each.high, often_tiny=each.unit == SHARE)
        for each in MEASURES[name]
    }
    keys = [region_field(REGIONS), choice("Measure", "What the figures are.", tuple(variants), required=True, width=34)]
    if start == FROM_AGE:
        keys.append(Field("Sex", "name", "Blank for both.", choices=SEXES, width=9))
    keys.append(whole(start, "The row holds from here to the measure's next row. Blank for the first.", 0, 80, width=9))
    figure = Field("Years", "variant", "The figure for that year. Type a share with its % sign.", width=10)
    return _sheet(
        name,
        help,
        *keys,
        *(replace(figure, label=band, help="The figure for this band.", width=13) for band in bands),
        key=tuple(field.label for field in keys),
        years=None if bands else figure,
        selector="Measure",
        variants=variants,
    )


AGES = _measures("Ages", f"Everyone by sex and age, up to 80+. With this sheet, the ages give every count. {_BY_YEAR}")
AGES = replace(AGES, most_cells=limits.AGES_CELLS)
ADULT_HIV = _measures("Adult HIV", "With Ages: the course of HIV from the age of 15, by CD4 count.", ADULT_BANDS)
CHILD_HIV = _measures(
    "Child HIV",
    "With Ages: the course of HIV in children, by CD4 percent, and from the age of 5 by count. The first band is then "
    "not used.",
    CHILD_BANDS,
)
CARE = _measures("Care", f"With Ages: who may start ART, and how care changes death rates. {_BY_YEAR}")
BREASTFEEDING = _measures(
    "Breastfeeding", f"With Ages: feeding by mothers with HIV, by the child's age. {_BY_YEAR}", start=FROM_MONTH
)

WITHOUT_ARVS = ("None, CD4 350+", "None, CD4 200-349", "None, CD4 under 200", "None, newly infected")
REGIMENS = (
    *("Single-dose nevirapine", "Two drugs", "Option A", "Option B"),
    *("ART before pregnancy", "ART in pregnancy", "ART in the last month"),
)
RISKS = ("Risk at birth", "Risk from feeding")
PREGNANCY = _sheet(
    "Pregnancy",
    f"With Ages: a child's risk by its mother's ARVs, and the regimens of those who get ARVs in pregnancy. {_BY_YEAR}",
    region_field(REGIONS),
    choice("ARVs", "Each of these needs a row.", (*WITHOUT_ARVS, *REGIMENS), required=True, width=26),
    number(RISKS[0], "The share infected in the womb or at birth.", SHARE, required=True, often_tiny=True),
    number(
        RISKS[1],
        "The share infected in a month of breastfeeding. For a mother who is newly infected, in all of it.",
        SHARE,
        required=True,
        often_tiny=True,
    ),
    key=("Region", "ARVs"),
    years=number("Years", "The regimen's share of mothers who get ARVs. They add up to 100%.", SHARE, width=9),
)

ESTIMATED = {
    each.label: each for each in INDICATORS if each.name in ("plhiv", "new_infections", "aids_deaths", "on_art")
}
ESTIMATES = _sheet(
    "Estimates",
    "With Ages: the official figures. Their infections at 15-49 drive the past, and reported history is scaled to "
    "them. Later years are only compared.",
    reference("Region", "The region that the figures are for.", REGIONS, required=True),
    choice(
        "Population",
        "all, male and female are ages 15-49. An indicator's rows may not overlap.",
        tuple(AGE_BANDS),
        required=True,
        width=18,
    ),
    choice("Indicator", "What the figures count.", tuple(ESTIMATED), required=True, width=18),
    key=("Region", "Population", "Indicator"),
    years=number("Years", "The number of people. Blank years interpolate.", PEOPLE, high=1e10, width=10),
)
SHEETS = (ESTIMATES, AGES, ADULT_HIV, CHILD_HIV, CARE, PREGNANCY, BREASTFEEDING)
