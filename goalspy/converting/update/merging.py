"""Decides, unit by unit, between the old workbook and the new file. The record tells which of them changed what."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from goalspy.converting.update import years
from goalspy.converting.update.listing import Listing, all_shown, shown, subject
from goalspy.converting.update.units import YEARS, Key, Record, Unit, credited, units_of
from goalspy.inputs.sheets import budget, settings
from goalspy.inputs.sheets.declaring import is_assumed
from goalspy.inputs.sheets.scenarios import is_of_baseline
from goalspy.inputs.sheets.targets import FITTED
from goalspy.inputs.table import Row, Tables
from goalspy.inputs.text import counted, key, some
from goalspy.models.goals.sheets import ages, model_settings, places
from goalspy.models.goals.sheets.labels import AGE_BANDS
from goalspy.models.goals.sheets.plans import family_of
from goalspy.models.goals.sheets.updates import CONFLICT, DROPPED, KEPT, RECORD, RENEWED
from goalspy.spectrum.draft import FILE
from goalspy.spectrum.rows import Cells, with_years, years_of

#: Where the planner and the file have both changed a row of these, the file's is taken.
_HISTORY = {"Import", "Population", "Demography", places.REGIONAL.name, *(each.name for each in ages.SHEETS)}
#: Without a record, these are taken to be the old file's.
_EPIDEMIC = _HISTORY | {"Risk groups", "Partnerships", "Disease", "Parameters", "Trends", "Correlations"}
#: Their rows that nobody edited are kept too if the new file lacks them, and are listed one by one if it changes them.
_PROGRAMMES = ("Interventions", "PrEP", "Costs", "Support")
_FILES_SETTINGS = {
    key(each.label)
    for each in (
        *(model_settings.FIRST_YEAR, model_settings.PLAN_YEAR, *places.OWN_SETTINGS, settings.MODEL, settings.VERSION),
        *(model_settings.ADJUST_CONTACTS, model_settings.COUNTED, model_settings.ART_POOL),
        *(model_settings.REFERENCE_YEAR, model_settings.REFERENCE_INFECTIONS, model_settings.REFERENCE_DEATHS),
    )
}
#: An old Last year is kept if it leaves the plans so many years.
_FEWEST_YEARS = 3
#: The parts of a row that its Source speaks for, besides a survey.
_FIGURES = ("Unit cost", "Value", YEARS)
_SURVEY_YEARS = range(1950, 2101)
#: How the Sources that a conversion writes on Targets and Coverage begin.
_FILES_SOURCES = (FILE, "typical of", "Hodgins", "assumption: twice the odds")


@dataclass
class Choice:
    """What the new workbook has for one unit."""

    rows: list[Cells]
    #: For rows that come from the old workbook: their unit there, and the file's rows, should they prove faulty.
    old: Unit | None = None
    instead: list[Cells] | None = None
    #: For the Update sheet. Without a status, it is only counted.
    status: str = ""
    detail: str = ""


class Merger:
    def __init__(self, old: Tables, new: Tables, origin: str, plan_year: int) -> None:
        self._record, self._plan_year = Record(old[RECORD.name]), plan_year
        self._old, self._new, self._tables = units_of(old), units_of(new), (old, new)
        self._is_same = (
            self._record.is_from(origin)
            and settings.Settings(old["Settings"]).whole(model_settings.PLAN_YEAR) == plan_year
        )
        regions = [tables["Population"].names("Region") for tables in (old, new)]
        #: The name of a workbook's only region may change with the file.
        self._renamed = {regions[0][0]: regions[1][0]} if len(regions[0]) == len(regions[1]) == 1 else {}
        currencies = [settings.Settings(tables["Settings"]).text(budget.CURRENCY) for tables in (old, new)]
        self._other_money = (
            self._is_planners(("Settings", "", (key(budget.CURRENCY.label),))) and len(set(map(key, currencies))) > 1
        )
        self._own_support = any(map(self._is_planners, (name for name in self._old if name[0] == "Support")))
        self.choices: dict[Key, Choice] = {}

    def merge(self) -> None:
        order = (*self._old, *self._new) if self._is_same else (*self._new, *self._old)
        self.choices = {name: self._choose(name) for name in dict.fromkeys(order)}
        self._spread_over_regions()
        scenarios = {name[2] for name, choice in self.choices.items() if name[0] == "Scenarios" and choice.rows}
        for name, choice in self.choices.items():
            if name[0] == "Coverage" and not choice.old and name[2][:1] not in scenarios:
                choice.rows = []
            choice.rows = [self._in_region(row) for row in choice.rows]
        self._bring_names()

    def _is_planners(self, name: Key) -> bool:
        if not (unit := self._old.get(name)):
            return False
        if self._record:
            return not self._record.has(name, unit)
        sources = [row.text("Source") for row in unit.rows]
        if name[0] == "Settings":
            return name[2][0] not in _FILES_SETTINGS and "Value" in unit.rows[0].values
        if name[0] == "Targets" or (name[0] == "Coverage" and is_of_baseline(unit.rows[0])):
            return not all(source.startswith(_FILES_SOURCES) for source in sources)
        return name[0] not in _EPIDEMIC

    def _choose(self, name: Key) -> Choice:
        title, old, new = name[0], self._old.get(name), self._new.get(name)
        if not old:
            assert new
            return self._only_new(name, new)
        instead, is_own = new.cells if new else [], self._is_planners(name)
        if self._is_same:
            return Choice(old.cells, old, instead, KEPT * is_own, all_shown(old.rows) * is_own)
        is_money = title in ("Costs", "Support") and (self._other_money or (title == "Support" and self._own_support))
        # A plan's description may name its years.
        goes_with = title == "Scenarios" and self._is_planners(("Coverage", "", name[2]))
        if is_own or is_money or goes_with or (not new and self._outlives_file(name)):
            choice = self._planners(name, old, new, whole=is_money or goes_with or not is_own)
            return Choice(choice.rows, old, instead, choice.status, choice.detail)
        if new and old.content(notes=False) == new.content(notes=False):
            return Choice(instead)
        if title == "Import":
            return Choice(instead)
        now = f"The file has {all_shown(new.rows)}." if new else "The file has no such row."
        if not self._record:
            return Choice(
                instead,
                None,
                None,
                CONFLICT if new else DROPPED,
                f"It had {all_shown(old.rows)}. {now} " + "The file's was taken." * bool(new),
            )
        if title == "Coverage" and not is_of_baseline(old.rows[0]):
            detail = f"You had not changed this ready-made plan, so it was made afresh from {self._plan_year}."
            if edited := self._edited_beneath(new.rows if new else ()):
                detail += f" It is made for the file's Baseline, and you changed that of {some(edited)}. Check that "
                detail += "the plan has not become a cut."
            return Choice(instead, status=CONFLICT if edited else RENEWED, detail=detail)
        detail = f"It had {all_shown(old.rows)}, which you had not changed. {now}"
        return Choice(instead, status=RENEWED, detail=detail * (title in (*_PROGRAMMES, "Settings")))

    def _edited_beneath(self, plan: Sequence[Row]) -> list[str]:
        """The programmes of a plan whose Baseline the planner has edited."""
        families = {family_of(row.text("Programme")) for row in plan}
        units = (unit for name, unit in self._old.items() if name[0] == "Coverage" and self._is_planners(name))
        edited = (family_of(each.rows[0].text("Programme")) for each in units if is_of_baseline(each.rows[0]))
        return [name for name in dict.fromkeys(edited) if name in families]

    def _outlives_file(self, name: Key) -> bool:
        """A programme that the new file lacks stays, with its Baseline, since plans may use it."""
        if name[0] == "Coverage" and len(name[2]) > 1:
            return any((title, "", name[2][1:]) in self._old.keys() - self._new.keys() for title in _PROGRAMMES[:2])
        return name[0] in _PROGRAMMES[:3] and not self._has_regional(name)

    def _has_regional(self, name: Key) -> bool:
        return any(other[::2] == name[::2] and bool(other[1]) != bool(name[1]) for other in self._new)

    def _only_new(self, name: Key, new: Unit) -> Choice:
        title, has = name[0], f"The file adds this row: {all_shown(new.rows)}."
        was_removed = self._record.knows(name) or (not self._record and title == "Scenarios")
        if was_removed and (self._is_same or title not in _HISTORY):
            return Choice([], status=KEPT * bool(self._record), detail="You had removed this, and it stays out.")
        if title == "Support" and (self._own_support or self._other_money):
            return Choice([], status=CONFLICT, detail=f"{has} Mark-ups add up, so it was left out beside your own.")
        if title == "Costs" and self._other_money:
            rows = [{c: v for c, v in with_years(row, {}).items() if c != "Unit cost"} for row in new.cells]
            return Choice(rows, status=CONFLICT, detail=f"{has} That is in another currency, so fill in its cost.")
        return Choice(new.cells, status=RENEWED, detail=has * (title in _PROGRAMMES))

    def _planners(self, name: Key, old: Unit, new: Unit | None, whole: bool) -> Choice:
        title = name[0]
        if title in ("Coverage", "Spending") and not is_of_baseline(old.rows[0]):
            return self._plan(old)
        if title == "Targets" and any(_is_of_ages(row) for row in old.rows):
            text = "With ages, only risk groups are fitted, so it is now only shown beside the model."
            return Choice(
                [{**row, FITTED.label: "no"} for row in old.cells],
                status=CONFLICT,
                detail=f"{all_shown(old.rows)}. {text}",
            )
        kept = Choice(old.cells, status=KEPT, detail=all_shown(old.rows))
        is_files = title == "Settings" and (name[2][0] in _FILES_SETTINGS or self._ends_too_soon(old.rows[0]))
        if title == "Import" or (not new and title == "Demography"):
            return Choice(
                new.cells if new else [], status=DROPPED, detail=f"It had {shown(old.rows[0], old.cells[0])}."
            )
        if not new or old.content(notes=False) == new.content(notes=False):
            return kept
        if self._record.has(name, new) and not is_files:
            return kept
        both = f"You had {all_shown(old.rows)}. The file has {all_shown(new.rows)}."
        if title in ("Coverage", "Care") and not all(map(is_assumed, new.rows)):
            return self._baseline(old, new, both)
        if is_files or (title in _HISTORY and title != "Care"):
            return Choice(new.cells, status=CONFLICT, detail=f"{both} The file's was taken.")
        if self._record.knows(name) and len(old.rows) == len(new.rows) == 1 and not whole:
            return self._by_part(name, old, new)
        return Choice(old.cells, status=CONFLICT, detail=f"{both} Yours was kept.")

    def _ends_too_soon(self, setting: Row) -> bool:
        is_last = setting.text("Setting") == model_settings.LAST_YEAR.label
        return is_last and (setting.amount("Value") or 0) < self._plan_year + _FEWEST_YEARS - 1

    def _by_part(self, name: Key, old: Unit, new: Unit) -> Choice:
        """The planner's cells, and the file's for the rest of the row."""
        own = [part for part in {**old.parts, **new.parts} if not self._record.has(name, old, part)]
        # A Source of the planner's own vouches for the whole row, and so does clearing one of its surveys.
        years = (str(year) for year in _SURVEY_YEARS if name[0] == "Targets")
        if "Source" in own or any(self._record.had(name, year) and year not in old.parts for year in years):
            own = list({**old.parts, **new.parts})
        row = {c: v for c, v in new.cells[0].items() if not any(c in new.parts.get(part, ()) for part in own)}
        mine = {c: v for part in own for c, v in old.parts.get(part, {}).items()}
        clash = [
            p for p in own if p != "Source" and not self._record.has(name, new, p) and old.content(p) != new.content(p)
        ]
        figures = [part for part in own if part in old.parts and (part.isdigit() or part in _FIGURES)]
        if figures and "Source" in row:
            row["Source"] = credited(figures, str(row["Source"]))
        cleared = "".join(
            f" {part} was cleared." for part in own if part not in old.parts and self._record.had(name, part)
        )
        text = f"{shown(old.rows[0], mine)}.{cleared}" if mine else cleared.strip()
        if taken := [
            part
            for part in {**old.parts, **new.parts}
            if part not in (*own, "Source") and old.content(part) != new.content(part)
        ]:
            before, after = (
                shown(each.rows[0], {c: v for p in taken for c, v in each.parts.get(p, {}).items()})
                for each in (old, new)
            )
            text += f" You had not changed {before}, so that is now the file's {after}."
        if not clash:
            return Choice([row | mine], status=KEPT, detail=text)
        theirs = shown(new.rows[0], {c: v for part in clash for c, v in new.parts.get(part, {}).items()})
        return Choice([row | mine], status=CONFLICT, detail=f"Yours was kept: {text} The file now has {theirs}.")

    def _plan(self, old: Unit) -> Choice:
        rows, year = [years.from_year(row, self._plan_year) for row in old.cells], self._plan_year
        passed = [
            f"{subject([row])}: {shown(row, {y: v for y, v in years_of(row.values).items() if y < year})}"
            for row, now in zip(old.rows, rows, strict=True)
            if now != row.values
        ]
        if not passed:
            return Choice(
                rows, status=KEPT, detail=f"{counted(len(rows), 'row')}, as typed. Check them against the new Baseline."
            )
        text = f"Years before {year} are history now, so these were dropped: {'; '.join(passed)}. "
        return Choice(rows, status=CONFLICT, detail=f"{text}In {year} each row has what it would have reached by then.")

    def _baseline(self, old: Unit, new: Unit, both: str) -> Choice:
        rows = years.has_future(old.cells, self._plan_year) and years.joined(new.cells, old.cells, self._plan_year)
        if not rows:
            return Choice(new.cells, status=CONFLICT, detail=f"{both} The file's was taken, since it has the history.")
        text = f"The file's was taken until {self._plan_year - 1}, and yours after that. Check that the two meet."
        return Choice(rows, status=CONFLICT, detail=f"{both} {text}")

    def _spread_over_regions(self) -> None:
        """The planner's row for every region would lose to the file's rows for each."""
        for name, choice in list(self.choices.items()):
            if choice.old and choice.rows and not name[1] and not self._is_same:
                for other in (each for each in self._new.keys() - self._old.keys() if each[::2] == name[::2]):
                    new = self._new[other]
                    own = self._planners(other, choice.old, new, whole=True)
                    rows = [{**row, "Region": new.rows[0].text("Region")} for row in own.rows]
                    self.choices[other] = Choice(rows, choice.old, new.cells, own.status, own.detail)
                    if len(self._tables[1]["Population"].names("Region")) == sum(
                        each[::2] == name[::2] for each in self._new
                    ):
                        choice.rows, choice.status, choice.detail = [], "", ""

    def _in_region(self, row: Cells) -> Cells:
        return {**row, "Region": self._renamed[name]} if (name := row.get("Region")) in self._renamed else row

    def _bring_names(self) -> None:
        """The parameters and trends that the planner's rows use, where the new workbook lacks them."""
        named = ("Parameters", "Trends")
        there = {name[2] for name, choice in self.choices.items() if name[0] in named and choice.rows}
        texts = (
            v for c in self.choices.values() if c.old for row in c.rows for v in row.values() if isinstance(v, str)
        )
        used = {(key(part),) for text in texts for part in _factors(text)} - there
        for name, unit in self._old.items():
            if name[0] in named and name[2] in used:
                rows = [self._in_region(row) for row in unit.cells]
                self.choices[name] = Choice(
                    rows, unit, [], KEPT, f"{all_shown(unit.rows)}. A row that was kept uses it."
                )

    def renewed_costs(self) -> int:
        return sum(
            name[0] == "Costs" and name in self._old and each.status == RENEWED for name, each in self.choices.items()
        )

    def write(self, listing: Listing) -> None:
        renewed: Counter[str] = Counter()
        for name, choice in self.choices.items():
            unit = choice.old or self._old.get(name)
            if choice.status == RENEWED and not choice.detail:
                renewed[name[0]] += len(choice.rows or (unit.rows if unit else ()))
            elif choice.status and unit:
                listing.of_rows(choice.status, unit.rows, choice.detail)
            elif choice.status:
                listing.add(choice.status, f"{name[0]}: {subject(self._new[name].rows)}", choice.detail)
        for title, count in renewed.items():
            if title != "Import":
                text = "The file has changed, added or removed these, and you had edited none of them."
                listing.add(RENEWED, f"{title}: {counted(count, 'row')}", text if self._record else "These are new.")
        if not self._record:
            text = (
                "The old workbook has no record of what its conversion wrote. So its plans, programmes, money and "
                "surveys were all taken to be yours, and the rest to be its file's. Every row that differs is listed."
            )
            listing.add(KEPT, "What counted as yours", text)


def _is_of_ages(row: Row) -> bool:
    return row.text("Population") in AGE_BANDS and row.text(FITTED.label) == "yes"


def _factors(text: str) -> Iterator[str]:
    yield text
    yield from text.replace("*", "×").replace(" x ", "×").split("×")
