"""The model's inputs and indicators, each declared once."""

from dataclasses import replace

from goalspy.inputs.schema import Guide
from goalspy.inputs.sheets.correlations import correlations_sheet
from goalspy.models.hlabisa.sheets import epidemic, model_settings, named_parameters, plans

GUIDE = Guide(
    (
        "Describe the people on Settings, Ages and Parameters, and their infections on HIV stages, STIs "
        "and STI stages.",
        "Give HIV prevalence on Targets. The Partner change rate is fitted to it, within its range on Parameters.",
        "Give the roll-out of ART on Clinics, and the Baseline's ART, condoms, circumcision and STI care on "
        "Programmes.",
        "Name your plans on Scenarios, and give each the rows on Programmes that differ from the one it is based on.",
    )
)

SHEETS = (
    model_settings.SETTINGS,
    replace(plans.SCENARIOS, help="The plans to compare with the Baseline. Programmes says what each one changes."),
    plans.PROGRAMMES,
    plans.CLINICS,
    epidemic.TARGETS,
    epidemic.AGES,
    named_parameters.PARAMETERS,
    epidemic.HIV,
    epidemic.STIS,
    epidemic.STI_STAGES,
    correlations_sheet(()).without("Region"),
)
