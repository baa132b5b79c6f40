"""What the readers of a Goals workbook's sheets share."""

from typing import Any

from goalspy.inputs.sheets.parameters import Parameters
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.table import Row, Tables
from goalspy.models.goals.sheets import epidemic, model_settings, plans
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets.labels import BY_AGE, BY_BAND, EACH_PROVINCE


class Context:
    """A workbook's tables, its regions, years and parameters, and the problems found in it so far."""

    def __init__(self, tables: Tables, settings: Settings) -> None:
        self.tables, self.settings, self.problems = tables, settings, settings.problems
        #: Empty, and 0, if they are faulty.
        self.years = years = settings.years(model_settings.FIRST_YEAR, model_settings.LAST_YEAR)
        self.plan_year = settings.year_within(model_settings.PLAN_YEAR, years[1:])
        self.counted_at_end = settings.text(model_settings.COUNTED) == "at the end"
        #: The years in which people are counted.
        self.counts = range(years[0] - self.counted_at_end, years[-1] + 1) if years else years
        self.regions = tables["Population"].names("Region")
        #: Those that results are for: any provinces, in place of the one region that they split.
        self.places = tables["Provinces"].names("Region") or self.regions
        self.parameters = Parameters(tables, self.regions)
        self.quantity = self.parameters.quantity
        self.has_ages = bool(tables["Ages"].rows) or not tables["Ages"].found
        self.features = _features(tables, self.has_ages)
        self.has_births = self.has_ages or named.BIRTHS in self.features
        #: The populations of age bands that it has, and its built-in programmes for children.
        self.bands = BY_BAND if self.has_ages else BY_AGE if named.DEMOGRAPHY in self.features else ()
        self.for_children = (plans.PMTCT, *[plans.CHILD_ART] * self.has_ages)
        last = settings.year_within(model_settings.LAST_ESTIMATE, years) or self.plan_year
        self.last_estimate = max(min(last, self.plan_year - 1), 0)
        #: By region, the fields of the design in which it differs.
        self.local: dict[str, dict[str, Any]] = {}

    def sources(self, region: str) -> tuple[str, ...]:
        """The entries under Region whose rows apply to it, the one that counts most first."""
        return (region, "") if region in self.regions else (region, EACH_PROVINCE, *self.regions[:1], "")

    def is_national(self, row: Row, region: str) -> bool:
        """Whether this is a province, and the row is for the whole country."""
        return region not in self.regions and row.text("Region") in ("", *self.regions)

    def estimated_years(self, region: str) -> range:
        """From the start of its risk groups to its last estimate."""
        own = self.local.get(region, {})
        return range(own.get("groups_start", self.years[0]), own.get("last_estimate", self.last_estimate) + 1)


def _features(tables: Tables, has_ages: bool) -> list[str]:
    """The optional parts of the model that the workbook uses, as keys of `named.NEEDED`."""
    programmes, costed = (tables[name].names("Programme") for name in ("Coverage", "Costs"))
    counted = [row.text("Programme") for row in tables["Coverage"] if row.text(plans.UNIT) == plans.NUMBER]
    typed_stis = any(not row.blank("STI prevalence") for row in tables["Risk groups"])
    has_flows = (bool(tables["Demography"].rows) or not tables["Demography"].found) and not has_ages
    used = {
        named.ALWAYS: True,
        named.GROUPS_ALONE: not has_ages,
        named.DEMOGRAPHY if has_flows else named.NO_DEMOGRAPHY: not has_ages,
        named.TYPED_STIS if typed_stis else named.MODELLED_STIS: True,
        named.INJECTING: "injecting" in tables["Partnerships"].names("Route"),
        named.BIRTHS: has_flows and epidemic.BIRTHS in tables["Demography"].names("Flow"),
        named.COSTED: bool(costed) and not has_ages,
        named.COSTED_OLDER: bool(costed) and has_flows,
        named.OPERATING: plans.CIRCUMCISION in (*costed, *counted),
        named.CIRCUMCISING: plans.CIRCUMCISION in (*programmes, *costed),
        named.SUPPRESSING: plans.SUPPRESSION in programmes,
    }
    return [feature for feature, is_used in used.items() if is_used]
