"""The Goals model: HIV and STI transmission between risk groups, after Salomon et al. 2005."""

from goalspy.inputs.sheets import budget
from goalspy.inputs.sheets.import_notes import IMPORT
from goalspy.inputs.sheets.settings import LANGUAGE, TITLE
from goalspy.models.base import Idle, Model
from goalspy.models.goals.read import read_design
from goalspy.models.goals.sheets import GUIDE, SHEETS, model_settings, money, places, updates
from goalspy.models.goals.sheets.labels import INDICATORS, NAME, OCCASIONAL_PAGES
from goalspy.models.goals.sheets.named_parameters import NEEDED
from goalspy.models.goals.sheets.optimal_rows import write_plans

_SIMULATOR = f"{__name__}.simulator:GoalsSimulator"
# Calibration runs the Baseline alone, before any normalisation.
_REFERENCE = model_settings.REFERENCE_YEAR, model_settings.REFERENCE_INFECTIONS, model_settings.REFERENCE_DEATHS
_IDLE: Idle = (
    TITLE,
    LANGUAGE,
    model_settings.SCALED,
    *_REFERENCE,
    *budget.FIELDS,
    *budget.LATER_FIELDS,
    IMPORT,
    updates.UPDATE,
    updates.RECORD,
    model_settings.REPORT_FROM,
    model_settings.REPORT_TO,
    model_settings.EARLIEST,
    model_settings.AREA_LEVEL,
    money.COSTS,
    money.SUPPORT,
    money.FUNDING,
    places.PROVINCES,
)
MODEL = Model(NAME, GUIDE, SHEETS, INDICATORS, NEEDED, read_design, _SIMULATOR, _IDLE, OCCASIONAL_PAGES, write_plans)
