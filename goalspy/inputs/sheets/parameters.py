"""The values, ranges and trends that other tables use by name."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from goalspy.inputs.cells.values import excess_fault, not_a_number, spread_fault
from goalspy.inputs.numbers import clear_figures
from goalspy.inputs.risk.functions import is_risk_text, read_risk_text
from goalspy.inputs.schema import RATIO, SHARE, Field
from goalspy.inputs.sheets.correlations import Correlation, read_correlations
from goalspy.inputs.sheets.entries import Entry, from_spread, read_entry, read_trend
from goalspy.inputs.sheets.parameter_sheets import trends_sheet
from goalspy.inputs.table import Column, Row, Table, Tables
from goalspy.inputs.text import closest, key, some

_TIMES = re.compile(r"[×*]|\sx\s", re.IGNORECASE)
#: What is wrong, by row and column. No row stands for the cell that uses the names.
_Faults = dict[tuple[Row | None, Column], str]


@dataclass(frozen=True)
class Quantity:
    """A number times any named parameters."""

    number: float
    names: tuple[str, ...] = ()


def bracket(anchors: Sequence[int], year: int) -> tuple[int, int, float]:
    """The positions of the sorted anchors around a year, and the second one's weight. The ends are held."""
    after = bisect_right(anchors, year)
    if after in (0, len(anchors)):
        return (0, 0, 0.0) if after == 0 else (after - 1, after - 1, 0.0)
    return after - 1, after, (year - anchors[after - 1]) / (anchors[after] - anchors[after - 1])


def interpolate(typed: Mapping[int, float], years: Iterable[int]) -> list[float]:
    """Straight lines between the typed years. The first and last values are held."""
    anchors = tuple(sorted(typed))
    values = [typed[anchor] for anchor in anchors]
    return [values[a] + weight * (values[b] - values[a]) for a, b, weight in _brackets(anchors, tuple(years))]


@lru_cache(maxsize=256)
def _brackets(anchors: tuple[int, ...], years: tuple[int, ...]) -> list[tuple[int, int, float]]:
    """Most of a workbook's rows are typed in the same few sets of years."""
    return [bracket(anchors, year) for year in years]


def corners(typed: Mapping[int, float], keep: Collection[int] = ()) -> dict[int, float]:
    """Of a figure for every year, the fewest from which `interpolate` gives them all back. None if they are level."""
    values = list(typed.values())
    padded = [values[0], *values, values[-1]]
    return {
        year: value
        for year, before, value, after in zip(typed, padded, values, padded[2:], strict=False)
        if year in keep or abs(before + after - 2 * value) > 1e-9 * abs(value) + 1e-15
    }


class Parameters:
    """Resolves quantity cells against the two sheets, and checks each use: unit, bounds, regions and years."""

    def __init__(self, tables: Tables, regions: Sequence[str]) -> None:
        self.table = table = tables["Parameters"]
        self._trends = tables.get("Trends") or Table(trends_sheet(()), "")
        self._correlation_table = tables["Correlations"]
        self.regions = regions
        self._spelling = {key(name): name for name in (*self._trends.names("Name"), *table.names("Name"))}
        self._entries: dict[str, dict[str, list[Entry]]] = {name: {} for name in self._spelling.values()}
        self._faulty: set[str] = set()
        self._used: set[str] = set()
        self._named: dict[Field, Quantity] = {}
        self._correlations: dict[str, list[Correlation]] = {}
        for row in sorted(table, key=lambda row: row.amount("Year") or 0):
            self._add(row, read_entry(row))
        on_both = {key(name) for name in table.names("Name")}
        for row in self._trends:
            if key(row.text("Name")) in on_both:
                row.error("Name", f"this name is on {table.title} too. Remove or rename one.")
                self._faulty.add(self._spelling[key(row.text("Name"))])
            else:
                self._add(row, read_trend(row))

    def home(self, region: str) -> str:
        """The region whose parameters and fit it has. That of a province is the nation, which is the only one here."""
        return region if len(self.regions) != 1 else self.regions[0]

    def entries(self, name: str, region: str) -> list[Entry]:
        """A parameter's rows for a region, by year."""
        by_region = self._entries[name]
        return by_region.get(self.home(region)) or by_region.get("", [])

    def used_entries(self, region: str) -> list[Entry]:
        """Every row that applies to a region, in an order that does not depend on the sheet's."""
        return [entry for name in sorted(self._used, key=key) for entry in self.entries(name, region)]

    def correlations(self, region: str) -> list[Correlation]:
        """Among the region's uncertain entries, in the order of `used_entries`."""
        return self._correlations.get(self.home(region), [])

    def years(self, quantities: Iterable[Quantity], region: str) -> list[int]:
        """The years for which any of these quantities has a row of its own."""
        names = {name for quantity in quantities for name in quantity.names}
        return sorted({entry.year for name in names for entry in self.entries(name, region) if entry.year})

    def extremes(self, quantity: Quantity, region: str, years: Sequence[int]) -> list[tuple[float, float]]:
        """The lowest and highest that a quantity can be in each year."""
        result = [(quantity.number, quantity.number)] * len(years)
        for name in quantity.names:
            entries = self.entries(name, region)
            lows = interpolate({entry.year or 0: entry.low for entry in entries}, years)
            highs = interpolate({entry.year or 0: entry.high for entry in entries}, years)
            result = [(low * a, high * b) for (low, high), a, b in zip(result, lows, highs, strict=True)]
        return result

    def ends(self, of: Field | Quantity, region: str = "") -> tuple[float, float]:
        """Before any change by year, and by default in the first region. A field is one that `needed` looked up."""
        return self.extremes(self._named[of] if isinstance(of, Field) else of, region or self.regions[0], [0])[0]

    def least(self, of: Field | Quantity, region: str = "") -> float:
        return self.ends(of, region)[0]

    def most(self, of: Field | Quantity, region: str = "") -> float:
        return self.ends(of, region)[1]

    def error(self, field: Field, end: str, text: str) -> None:
        """At a named parameter's Min or Max, or at its Value if it has no range."""
        row = next(row for row in self.table if key(row.text("Name")) == key(field.label))
        row.error("Value" if row.blank(end) else end, text)

    def needed(self, fields: Sequence[Field]) -> dict[Field, Quantity]:
        """The parameters that the model looks up under these fields' labels."""
        self._used.update(self._spelling[key(f.label)] for f in fields if key(f.label) in self._spelling)
        self._named = {field: self._look_up(field) for field in fields}
        return self._named

    def _look_up(self, field: Field) -> Quantity:
        name = self._spelling.get(key(field.label))
        if name is None and self.table.found:
            near = closest(field.label, self._entries.keys() - self._used, cutoff=0.9)
            row = next((row for row in self.table if row.text("Name") == near), None)
            advice = f'Is it "{near}"? Rename it.' if row else f"Add a row for it: {field.help}"
            place = row.place("Name") if row else self.table.place()
            self.table.problems.error(place, f'the parameter "{field.label}" is missing. {advice}')
        if name is None:
            return Quantity(field.low)
        row = next(row for row in (*self.table, *self._trends) if row.text("Name") == name)
        return self._checked(Quantity(1.0, (name,)), field, row, "Name")

    def quantity(self, row: Row, label: str, blank: float = 0.0, region: str = "") -> Quantity:
        """What a quantity cell stands for. A faulty one is reported and gives a stand-in.

        With `region`, a range in the cell is that region's alone.
        """
        value, field = row.get(label), row.declared(label)
        if not isinstance(value, str):
            return Quantity(blank if value is None else value)
        if own := self._own(value, row, label, region):
            return own
        quantity = Quantity(1.0)
        parts = [value] if key(value) in self._spelling else _TIMES.split(value)
        for part in parts:
            factor = self._factor(part.strip(), row, label)
            if factor is None:
                row.failed.add(label)
                return Quantity(field.low)
            quantity = Quantity(quantity.number * factor.number, quantity.names + factor.names)
        return self._checked(quantity, field, row, label, is_product=len(parts) > 1)

    def finish(self) -> None:
        """Once every use is known and sound: read the correlations, and name the parameters that nothing uses."""
        uncertain = {region: [e for e in self.used_entries(region) if e.uncertain] for region in self.regions}
        anywhere = {key(entry.name) for entries in uncertain.values() for entry in entries}
        for region, entries in uncertain.items():
            pairs = read_correlations(self._correlation_table, entries, region, anywhere)
            self._correlations[region] = pairs
        for row in (*self.table, *self._trends):
            if row.text("Name") not in self._used:
                row.warn("Name", "no other sheet uses this parameter, so it has no effect.")

    def _own(self, typed: str, row: Row, label: str, region: str) -> Quantity | None:
        """A range or distribution that is typed in the cell becomes a parameter, for every year."""
        subject = "" if region and len(row.table.sheet.key) == 1 else f", {row.place(label).subject}"
        name, field = f"{row.table.sheet.name}{subject}: {label}", row.declared(label)
        if is_risk_text(typed):
            entry = from_spread(read_risk_text(typed), name, row, field)
        elif (figures := clear_figures(typed)) and figures.ends:
            value = sum(figures.ends) / 2 if figures.value is None else figures.value
            entry = Entry(name, None, field.unit, value, *figures.ends, row, column=label)
        else:
            return None
        self._entries.setdefault(name, {})[region] = [replace(entry, region=region)]
        self._used.add(name)
        return Quantity(1.0, (name,))

    def _add(self, row: Row, entries: Sequence[Entry]) -> None:
        """A faulty row has no entries."""
        if not entries:
            self._faulty.add(row.text("Name"))
        for entry in entries:
            by_region = self._entries[entry.name]
            first = next((own[0] for own in by_region.values()), entry)
            same_region = by_region.setdefault(row.text("Region"), [])
            if entry.unit != first.unit:
                row.error("Unit", f'row {first.row.number} gives it the unit "{first.unit.name}". Use one unit.')
                self._faulty.add(entry.name)
            elif same_region and same_region[0].year is None:
                text = f"this row is for all years, but row {row.number} is for {entry.year}. Give each row a year."
                same_region[0].row.error("Year", text)
                self._faulty.add(entry.name)
            same_region.append(entry)

    def _factor(self, text: str, row: Row, label: str) -> Quantity | None:
        if key(text) in self._spelling:
            self._used.add(self._spelling[key(text)])
            return Quantity(1.0, (self._spelling[key(text)],))
        if (typed := clear_figures(text)) and not typed.ends and typed.numbers[0] >= 0:
            return Quantity(typed.numbers[0])
        if self.table.found:
            near = closest(text, self._spelling.values())
            advice = f'Did you mean "{near}"?' if near else "Type a number or a range, or add a row for it there."
            sheets = " or ".join(filter(None, (self.table.title, self._trends.title)))
            unknown = f"is neither a number nor a name on the {sheets} sheet. {advice}"
            row.error(label, not_a_number(text, unknown))
        return None

    def _checked(self, quantity: Quantity, field: Field, row: Row, label: str, is_product: bool = False) -> Quantity:
        """The quantity if it suits the field in every region, and otherwise a stand-in."""
        self._used.update(quantity.names)
        if self._faulty.intersection(quantity.names):
            row.failed.add(label)
            return Quantity(field.low)
        if len(quantity.names) == 1 and quantity.number == 1:
            for entries in self._entries[quantity.names[0]].values():
                entries[:] = [entry.within(field) for entry in entries]
        for check in (partial(self._wrong_unit, is_product=is_product), self._wrong_reach, self._wrong_size):
            if faults := check(quantity, field):
                for (at, column), text in faults.items():
                    own = at is None or row.table is at.table
                    use = "" if own else f" It is used at {row.place(label).address}."
                    (at or row).error(column if at else label, text + use)
                row.failed.add(label)
                return Quantity(field.low)
        return quantity

    def _first(self, name: str) -> Entry:
        return next(iter(self._entries[name].values()))[0]

    def _wrong_unit(self, quantity: Quantity, field: Field, is_product: bool) -> _Faults:
        """Each factor is in the field's unit, except that a product may scale it by ratios and shares."""
        entries = [self._first(name) for name in quantity.names]
        return {
            (entry.row, "Unit"): f'the unit is "{entry.unit.name}", but {field.label} needs "{field.unit.name}". '
            "Change the unit, and the figures to match."
            for entry in entries
            if entry.unit != field.unit and not (is_product and entry.unit in (RATIO, SHARE))
        }

    def _wrong_reach(self, quantity: Quantity, field: Field) -> _Faults:
        faults: _Faults = {}
        for name in quantity.names:
            if missing := [region for region in self.regions if not self.entries(name, region)]:
                faults[self._first(name).row, "Region"] = (
                    f"there is no row for {some(missing)}. Add one, or leave Region blank on one row."
                )
            for entries in self._entries[name].values():
                if entries[0].year and not field.by_year:
                    on_trends = entries[0].row.table is self._trends
                    advice = f"Give it on {self.table.title}." if on_trends else "Keep one row, with no year."
                    column = "Name" if on_trends else "Year"
                    faults[entries[0].row, column] = f"{field.label} cannot change by year. {advice}"
        return faults

    def _wrong_size(self, quantity: Quantity, field: Field) -> _Faults:
        faults: _Faults = {}
        if len(quantity.names) == 1 and quantity.number == 1:
            for entry in (entry for entries in self._entries[quantity.names[0]].values() for entry in entries):
                for column in (entry.column,) if entry.row.table is self._trends else ("Value", "Min", "Max"):
                    if (number := entry.row.amount(column)) is not None and (excess := field.out_of_bounds(number)):
                        faults[entry.row, column] = excess_fault(excess, number, field)
                if entry.spread and not faults and (fault := spread_fault(entry.spread, field)):
                    faults[entry.row, "Value"] = fault
            return faults
        for region in self.regions:
            anchors = self.years([quantity], region) or [0]
            for ends in self.extremes(quantity, region, range(anchors[0], anchors[-1] + 1)):
                if excess := field.out_of_bounds(ends[0]) or field.out_of_bounds(ends[1]):
                    text = f"this product leaves its bounds in {region}: {excess}. Give its factors a lower Max."
                    return {(None, ""): text}
        return faults
