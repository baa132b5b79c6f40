"""The sheets that split one country into provinces, and that let several regions differ in their settings."""

from dataclasses import replace

from goalspy.inputs import limits
from goalspy.inputs.schema import PEOPLE, RATIO, SHARE
from goalspy.inputs.sheets.declaring import number, reference, relative, row_name, sheet, year_field
from goalspy.models.goals.sheets import model_settings, surveyed
from goalspy.models.goals.sheets.labels import REGIONS

PEOPLE_THERE, PREVALENCE, ON_ART, INCIDENCE = "Population", "HIV prevalence", "ART coverage", "HIV incidence"
COST = "Relative cost"
#: The column for each key population's size.
SIZES = {kind: kind.capitalize() for kind in surveyed.SURVEYED}
_ALL_OR_NONE = "Fill in every row or none."

PROVINCES = sheet(
    "Provinces",
    "Optional. A row for each province or district splits the country. Only the proportions between the rows count, "
    "since the parts always add up to the national estimates.",
    row_name("Region", "The province's or district's name.", width=26, most=limits.REGIONS),
    number(PEOPLE_THERE, "Its adults aged 15+.", PEOPLE, low=1, high=1e10, required=True),
    number(PREVALENCE, "Among its adults, today.", SHARE, low=1e-5, high=0.6, required=True, often_tiny=True),
    number(ON_ART, "The share of its adults with HIV who are on ART, today.", SHARE, low=0.01, required=True),
    number(
        INCIDENCE,
        f"Among its adults, in a year. Without it, this follows from prevalence and ART. {_ALL_OR_NONE}",
        SHARE,
        low=1e-8,
        high=0.2,
        often_tiny=True,
        optional=True,
    ),
    *(
        number(label, f"How many live there. {_ALL_OR_NONE}", PEOPLE, high=1e9, optional=True, width=17)
        for label in SIZES.values()
    ),
    replace(
        relative(COST, "Multiplies the national unit costs there: 1.2 for a fifth more.", default=1, optional=True),
        kind="number",
        unit=RATIO,
        low=0.01,
        multiplies=True,
    ),
    optional=True,
    goes_with="Ages",
    since=2,
    source_width=50,
    spare_rows=50,
)

GROUPS_START = year_field("Risk groups start in", "The year in which its groups have their Starting HIV.")
#: The settings that a region may have of its own.
OWN_SETTINGS = (
    model_settings.LAST_ESTIMATE,
    model_settings.ART_PRIORITY,
    model_settings.SICKEST_FIRST,
    model_settings.LOWEST_FIRST,
    model_settings.INFECTIONS_COME,
)
REGIONAL = sheet(
    "Regional settings",
    "With Ages: where a region differs from Settings, as regions from several Spectrum files can. A blank cell means "
    "no difference.",
    reference("Region", "The region that differs.", REGIONS, required=True, width=26),
    *(replace(field, default=None, optional=True, width=18) for field in (GROUPS_START, *OWN_SETTINGS)),
    optional=True,
    only_if_filled=True,
    since=2,
    source_width=30,
)
