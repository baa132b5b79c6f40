"""The Goals model's names for sexes, populations and indicators, and where a workbook lists its own names."""

from goalspy.inputs.schema import PEOPLE, SHARE
from goalspy.inputs.sheets.targets import Indicator

NAME = "goals"
#: The result sheets that only a workbook with Ages, or with several regions, has.
BY_AGE_PAGE, SCORECARD_PAGE, RANKED_PAGE = OCCASIONAL_PAGES = "By age", "Scorecard", "Regions ranked"
SEXES = ("male", "female")
WHO = ("men", "women")
ALL = "all"
OLDER, ADULTS = "50+", "15+"
#: The populations that a workbook with Demography also has: each age band for both sexes, men and women.
BY_AGE = tuple(f"{sex} {ages}".strip() for ages in (OLDER, ADULTS) for sex in ("", *SEXES))
EVERYONE, CHILDREN, BANDS = "all ages", "0-14", ("0-14", "15-24", "25-49", OLDER)
_SPANS = {
    "": (1, 2),
    OLDER: (3,),
    ADULTS: (1, 2, 3),
    CHILDREN: (0,),
    BANDS[1]: (1,),
    BANDS[2]: (2,),
    EVERYONE: range(4),
}
#: Every population of a workbook with Ages, but for the risk groups, with its cells: the men's bands, then the women's.
AGE_BANDS = {
    f"{sex} {ages}".strip() or ALL: tuple(s * len(BANDS) + band for s in sexes for band in bands)
    for ages, bands in _SPANS.items()
    for sex, sexes in (("", (0, 1)), (SEXES[0], (0,)), (SEXES[1], (1,)))
}
BY_BAND = tuple(AGE_BANDS)[1 + len(SEXES) :]
#: Those of them who do not have HIV can be given prevention. Results do not report them apart.
PREGNANT = "Pregnant and breastfeeding women"
#: The populations, besides sexes and risk groups, that programmes can go to.
AIMED_AT = (*(name for name in BY_BAND if not name.endswith((CHILDREN, EVERYONE))), PREGNANT)
STIS = ("GUD", "non-GUD")

INDICATORS = (
    Indicator("population", "People", PEOPLE, "People at the yearly count.", targetable=False),
    Indicator("plhiv", "People with HIV", PEOPLE, "People with HIV at the count."),
    Indicator("prevalence", "HIV prevalence", SHARE, "People with HIV as a share of the population."),
    Indicator("new_infections", "New infections", PEOPLE, "HIV infections during the year."),
    Indicator(
        "incidence", "HIV incidence", SHARE, "New infections as a share of those uninfected at the year's start."
    ),
    Indicator("aids_deaths", "AIDS deaths", PEOPLE, "Deaths from AIDS during the year."),
    Indicator("on_art", "On ART", PEOPLE, "People on ART at the count."),
    Indicator("gud_prevalence", "GUD prevalence", SHARE, "Share with genital ulcer disease, averaged over the year."),
    Indicator("non_gud_prevalence", "Non-GUD prevalence", SHARE, "Share with another STI, averaged over the year."),
    Indicator(
        "child_infections",
        "Child infections",
        PEOPLE,
        "Mother-to-child infections, under the mother's population. They are not among adults' New infections.",
    ),
    Indicator("on_prep", "On PrEP", PEOPLE, "Person-years on any product during the year.", targetable=False),
    Indicator("life_years_lost", "Life-years lost", PEOPLE, "AIDS deaths × life expectancy.", targetable=False),
    Indicator("dalys", "DALYs", PEOPLE, "Life-years lost, and people with HIV × disability weights.", targetable=False),
    Indicator("diagnosed", "Diagnosed", PEOPLE, "With Ages: people who know that they have HIV.", targetable=False),
    Indicator("suppressed", "Suppressed", PEOPLE, "With Ages: those on ART who are suppressed.", targetable=False),
)

REGIONS = (("Population", "Region"),)
#: With any provinces, and on Coverage the name that stands for every one of them.
PLACES, EACH_PROVINCE = (*REGIONS, ("Provinces", "Region")), "Each province"
GROUPS = (("Risk groups", "Group"),)
