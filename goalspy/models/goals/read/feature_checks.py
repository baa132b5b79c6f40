"""Checks the parameters and targets that go with a workbook's optional parts of the model."""

from goalspy.inputs.schema import Field
from goalspy.inputs.sheets.parameters import Quantity
from goalspy.models.goals.read.context import Context
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets.labels import BY_AGE, BY_BAND, INDICATORS, PREGNANT, SEXES

#: The indicators that only a workbook with modelled STIs has.
_OF_STIS = ("gud_prevalence", "non_gud_prevalence")


def read_needed(context: Context) -> dict[Field, Quantity]:
    parameters, years = context.parameters, context.years
    found = parameters.needed([field for feature in context.features for field in named.NEEDED[feature]])
    men, ratio, earlier = found[named.ACTIVE_MEN], found[named.ACTIVE_WOMEN], found.get(named.EARLIER_INFECTIONS)
    for region in context.regions if years else ():
        if men.names and ratio.names:
            women = max(high for _, high in parameters.extremes(Quantity(1, men.names + ratio.names), region, years))
            if women > 1:
                text = f"with the men's share, up to {women:.1%} of women in {region} are active. Lower the Max of one."
                parameters.entries(ratio.names[0], region)[0].row.error("Name", text)
        past = range(years[0] - named.HISTORY, years[0])
        if earlier and earlier.names and not any(low for low, _ in parameters.extremes(earlier, region, past)):
            text = f"this can be zero in all {len(past)} years before {years[0]}. Give one of them a value above zero."
            context.problems.error(parameters.entries(earlier.names[0], region)[0].place, text)
    return found


def check_targets(context: Context) -> None:
    names = {indicator.label: indicator.name for indicator in INDICATORS}
    for row in context.tables["Targets"]:
        name, population = names.get(row.text("Indicator"), ""), row.text("Population")
        if fault := lacks_band(population, context):
            row.error("Population", fault)
        elif name in _OF_STIS and named.MODELLED_STIS not in context.features:
            row.error("Indicator", "the model gives this only without STI prevalence. Remove the row.")
        elif name == "child_infections" and not context.has_births:
            row.error("Indicator", "the model gives this only with Births. Remove the row.")
        elif name == "child_infections" and (population.startswith(SEXES[0]) or population in BY_AGE[:3]):
            row.error("Population", "child infections count under their mothers. Choose all.")
        elif name in (*_OF_STIS, "child_infections") and population in context.bands[len(BY_AGE) :]:
            row.error("Population", "the model does not give this by age. Choose all.")


def lacks_band(population: str, context: Context) -> str | None:
    """A risk group of an earlier format may have the name of a band."""
    own = (*context.bands, *[PREGNANT] * context.has_ages, *context.tables["Risk groups"].names("Group"))
    if population not in (*BY_BAND, PREGNANT) or population in own:
        return None
    sheet = "Demography" if population in BY_AGE else "Ages"
    return f"ages need the {sheet} sheet. Fill it in, or choose all or a sex."
