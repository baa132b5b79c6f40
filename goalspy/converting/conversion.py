"""The tables that `convert` and the buttons write, from whatever they are given."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from goalspy import spectrum
from goalspy.converting.reading import Parsed
from goalspy.inputs.grid import Source
from goalspy.inputs.problems import InputError
from goalspy.inputs.sheets.import_notes import IMPORT, LEFT, WARNING
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.table import Tables
from goalspy.inputs.text import counted
from goalspy.models import goals
from goalspy.models.base import AnyModel
from goalspy.models.goals.sheets import model_settings
from goalspy.models.goals.sheets.updates import RECORD
from goalspy.workbook.read import open_source


@dataclass(frozen=True)
class Request:
    #: A workbook, a Spectrum file, or a zip or folder of Spectrum files.
    source: Path
    #: For Spectrum files: a workbook whose plans are carried over, and the year before which no plan starts.
    plans_from: Path | None = None
    earliest: int = 0
    #: Naomi's output, and which of its levels gives the rows of Provinces.
    provinces: Path | None = None
    level: str = ""
    #: What messages call a workbook that is only a copy of the one that the user has open.
    name: str = ""

    @property
    def inputs(self) -> list[Path]:
        return [path for path in (self.source, self.plans_from, self.provinces) if path]


@dataclass(frozen=True)
class Converted:
    model: AnyModel
    tables: Tables
    left_behind: list[str]
    warnings: list[str]


def convert(request: Request) -> Converted:
    """Unfinished inputs convert; cells that cannot be read do not."""
    from_spectrum = spectrum.is_spectrum_source(request.source)
    _check(request, from_spectrum)
    with ExitStack() as stack:
        if from_spectrum:
            parsed = _from_spectrum(request, stack)
            notes = [(row.text("Status"), row.text("Item"), row.text("Detail")) for row in parsed.tables[IMPORT.name]]
            items = "; ".join(item for status, item, _ in notes if status == LEFT)
            left, warnings = [f"{items}. See the {IMPORT.name} sheet."], [n[2] for n in notes if n[0] == WARNING]
        else:
            parsed = _readable(stack.enter_context(open_source(request.source, request.name)))
            left, warnings = list(parsed.left_behind(request.source)), []
    warnings += parsed.problems.warnings
    if request.provinces:
        from goalspy.converting.provinces import with_provinces

        parsed, about = with_provinces(parsed, request.provinces, request.level)
        warnings += about
    if count := len(parsed.faults()):
        warnings.append(f"the inputs have {counted(count, 'problem')} to correct before a run. Check lists them.")
    return Converted(parsed.sheets.model, parsed.tables, left, warnings)


def _check(request: Request, from_spectrum: bool) -> None:
    if (request.plans_from or request.earliest) and not from_spectrum and request.source.exists():
        flag = "--plans-from" if request.plans_from else "--plans-start"
        advice = "Give the Spectrum file first, and the workbook after --plans-from."
        raise InputError(f"{request.source} is not a Spectrum file, which {flag} needs. {advice}")
    if request.earliest and model_settings.EARLIEST.out_of_bounds(request.earliest):
        raise InputError(
            f"--plans-start: {request.earliest} cannot be used. Give a year, {model_settings.EARLIEST.bounds_text()}."
        )
    if request.level and not request.provinces:
        raise InputError("--area-level chooses among the areas of Naomi's output. Give that too, after --provinces.")


def _readable(source: Source, before: str = "") -> Parsed:
    parsed = Parsed.of(source)
    if faults := parsed.unreadable():
        raise InputError(*(f"{before}{fault}" if before else fault for fault in faults))
    return parsed


def _from_spectrum(request: Request, stack: ExitStack) -> Parsed:
    from goalspy.converting.update.units import record_rows, units_of

    old, earliest, name = None, request.earliest, request.name or str(request.plans_from)
    if request.plans_from:
        old = _readable(stack.enter_context(open_source(request.plans_from, name)), f"{name}, " * (not request.name))
        if old.sheets.model is not goals.MODEL:
            raise InputError(f"{name} is for the model {old.sheets.model.name}, which has no use for a Spectrum file.")
        settings = Settings(old.tables["Settings"])
        earliest = max(earliest, *map(settings.whole, (model_settings.PLAN_YEAR, model_settings.EARLIEST)))
    file = spectrum.read(request.source, earliest)
    new = _readable(file, f"{request.source} has a figure that cannot be right, for ")
    file.sheets[RECORD.name] = list(record_rows(units_of(new.tables), file.origin))
    if not old or not request.plans_from:
        new.tables[RECORD.name] = new.sheets.parser.parse_one(RECORD, file.grid(RECORD.name), new.problems)
        return new
    from goalspy.converting.update.updating import Earlier, updated

    extras = list(old.left_behind(request.plans_from))
    return Parsed.of(updated(Earlier(request.name or request.plans_from.name, old, extras), file, new))
