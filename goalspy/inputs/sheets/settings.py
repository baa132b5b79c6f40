"""The Settings sheet: one named value a row."""

from collections.abc import Mapping, Sequence

from goalspy.inputs import limits
from goalspy.inputs.language import CODES
from goalspy.inputs.problems import InputError, Place
from goalspy.inputs.schema import SHARE, WHOLE, Field, Sheet, Value
from goalspy.inputs.sheets.declaring import choice, number, row_name, whole
from goalspy.inputs.table import Row, Table
from goalspy.inputs.text import key, suggest

FORMAT_VERSION = 2

MODEL = row_name("Model", "The model that this workbook is for. Do not change it.")
VERSION = number("Format version", "The workbook's layout. Do not change it.", WHOLE, low=1, required=True)
TITLE = Field("Title", "note", "The heading of the results.", default="HIV projections")
LANGUAGE = choice(
    "Language", "That of the sheets for a funding request. Inputs and warnings stay in English.", tuple(CODES)
)
CALIBRATION = choice(
    "Calibration",
    "none: values as typed, with intervals from the ranges alone. sample: the best of the draws. refine: an optimised "
    "fit. posterior: many fits that suit the targets, with intervals.",
    ("none", "sample", "refine", "posterior"),
    default="refine",
)
DRAWS = whole("Draws", "Random draws from the ranges, for each region.", 1, limits.DRAWS, default=10_000)
SEED = whole("Seed", "The same inputs and seed give the same numbers.", 0, 2**32 - 1, default=1)
TOLERANCE = number(
    "Fit tolerance",
    "The results carry a warning if the model misses a target of the default Uncertainty by more than this share of "
    "it. The default is an assumption.",
    SHARE,
    default=0.05,
)
SAMPLING = choice("Sampling", "How the draws are spread over the ranges.", ("Latin hypercube", "random", "Sobol"))
ENSEMBLE = whole(
    "Ensemble size",
    "How many sets of values lie behind a posterior, the charts' bands and the sensitivity analysis.",
    40,
    limits.ENSEMBLE,
    default=1000,
)
ANALYSIS = (CALIBRATION, DRAWS, SEED, TOLERANCE, SAMPLING, ENSEMBLE)


def settings_sheet(model: str, *fields: Field) -> Sheet:
    """A model's Settings sheet. Of `ANALYSIS`, it lists those that it heeds, with any default or choices of its own."""
    settings = {field.label: field for field in (TITLE, *fields, MODEL, VERSION)}
    fixed: dict[str, Value] = {MODEL.label: model, VERSION.label: FORMAT_VERSION}
    starter: list[dict[str, Value]] = []
    for label, field in settings.items():
        value = fixed.get(label, field.suggested or field.default)
        starter.append({"Setting": label, **({} if value is None else {"Value": value})})
    return Sheet(
        "Settings",
        "What to run, and how.",
        (
            choice("Setting", "The setting's name.", tuple(settings), required=True, width=34),
            Field("Value", "variant", "The setting's value. Blank means the default.", width=48),
            Field("Meaning", "note", "What the setting does.", width=90),
        ),
        key=("Setting",),
        selector="Setting",
        variants=settings,
        starter=tuple(starter),
    )


#: Settings for one run, in place of the sheet's.
Overrides = Mapping[Field, Value | None]


class Settings:
    def __init__(self, table: Table) -> None:
        self.table, self.problems = table, table.problems
        self.rows = {row.text("Setting"): row for row in table}

    def check(self) -> None:
        for label, field in self.table.sheet.variants.items():
            if field.required and label not in self.rows and self.table.found:
                self.table.error(f'the setting "{label}" is missing. Add a row for it: {field.help}')

    def get(self, field: Field) -> Value | None:
        own = self.table.sheet.variants.get(field.label, field)
        return self.rows[field.label].get("Value") if field.label in self.rows else own.default

    def text(self, field: Field) -> str:
        return str(self.get(field) or "")

    def amount(self, field: Field) -> float | None:
        value = self.get(field)
        return None if isinstance(value, str) else value

    def whole(self, field: Field) -> int:
        """A whole number; 0 if it is blank or faulty."""
        return int(self.amount(field) or 0)

    def years(self, first: Field, last: Field, fewest: int = 2) -> range:
        """The years of the run; empty if they are faulty."""
        start, end = self.whole(first), self.whole(last)
        allowed = range(start + fewest - 1, start + limits.YEARS)
        if start and end and end not in allowed:
            advice = f"Give a year from {allowed[0]} to {allowed[-1]}: the limit is {limits.YEARS} years."
            self.error(last, f"{end} does not suit a first year of {start}. {advice}")
        return range(start, end + 1) if start and end in allowed else range(0)

    def year_within(self, field: Field, years: Sequence[int]) -> int:
        """0 if it is blank or faulty, or there are no years to check it against."""
        year = self.whole(field)
        if year and years and year not in years:
            self.error(field, f"{year} cannot be used. Give a year from {years[0]} to {years[-1]}.")
        return year if year in years else 0

    def failed(self, field: Field) -> bool:
        return field.label in self.rows and bool(self.rows[field.label].failed)

    def place(self, field: Field) -> Place:
        return self.rows[field.label].place("Value") if field.label in self.rows else self.table.place()

    def error(self, field: Field, text: str) -> None:
        self.problems.error(self.place(field), text)

    def warn(self, field: Field, text: str) -> None:
        self.problems.warn(self.place(field), text)

    def override(self, values: Overrides) -> None:
        """Write values from `overrides` into the table, so that a saved copy of it repeats the run. None clears one."""
        for field, value in values.items():
            self._check_override(field, value)
            if field.label not in self.rows:
                number = max((row.number for row in self.table), default=0) + 1
                self.rows[field.label] = Row(self.table, number, {"Setting": field.label})
                self.table.rows.append(self.rows[field.label])
            self.rows[field.label].values.pop("Value", None)
            if value is not None:
                self.rows[field.label].values["Value"] = value

    def _check_override(self, field: Field, value: Value | None) -> None:
        """A flag that suits one model may not suit this one."""
        own, name, model = self.table.sheet.variants.get(field.label), field.label.lower(), self.text(MODEL)
        if own is None:
            raise InputError(f"{name}: the model {model} has no such setting. Leave it out.")
        if isinstance(value, str) and own.choices and value not in own.choices:
            raise InputError(f"{name}: the model {model} does not offer {value}. Use one of: {'; '.join(own.choices)}.")
        if isinstance(value, float) and own.out_of_bounds(value):
            raise InputError(
                f"{name}: {own.unit.show(value)} does not suit the model {model}. Give {own.bounds_text()}."
            )


def check_projected(settings: Settings, scenarios: int) -> None:
    """Without calibration every draw is projected, and its totals are kept."""
    if settings.text(CALIBRATION) == "none" and settings.whole(DRAWS) * scenarios > limits.PROJECTED:
        most = limits.PROJECTED // scenarios
        settings.error(DRAWS, f"with Calibration none and {scenarios} scenarios, the limit is {most:,}. Lower it.")


def overrides(given: Mapping[Field, object]) -> dict[Field, Value]:
    """Check the settings given as flags or arguments. None means not given."""
    values: dict[Field, Value] = {}
    faults = []
    for field, value in given.items():
        if value is None:
            continue
        name, text = field.label.lower(), str(value)
        if field.choices:
            values[field] = key(text)
            if key(text) not in field.choices:
                faults.append(f'{name}: "{text}" is not a choice. {suggest(text, field.choices)}')
            continue
        try:
            number = float(text)
        except ValueError:
            number = float("nan")
        values[field] = number
        if not number.is_integer() or field.out_of_bounds(number):
            faults.append(f"{name}: {text} cannot be used. Give a whole number, {field.bounds_text()}.")
    if faults:
        raise InputError(*faults)
    return values
