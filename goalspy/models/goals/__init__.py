"""The Goals model: HIV and STI transmission between risk groups, after Salomon et al. 2005."""

from goalspy.models.base import Model, Simulator
from goalspy.models.goals import sheets
from goalspy.models.goals.design import GoalsDesign
from goalspy.models.goals.read import read_design


def _simulator(design: GoalsDesign) -> Simulator:
    from goalspy.models.goals.simulator import GoalsSimulator

    return GoalsSimulator(design)


MODEL = Model(sheets.NAME, sheets.GUIDE, sheets.SHEETS, sheets.INDICATORS, read_design, _simulator)
