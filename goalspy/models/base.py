"""What a model gives the rest of the product."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from goalspy.inputs.cells.edits import Editor, Plans
from goalspy.inputs.grid import Grid
from goalspy.inputs.schema import Field, Guide, Sheet
from goalspy.inputs.sheets.scenarios import is_of_baseline
from goalspy.inputs.sheets.settings import Settings
from goalspy.inputs.sheets.targets import Indicator
from goalspy.inputs.table import Row, Tables

if TYPE_CHECKING:
    from goalspy.analysis.arrays import Array
    from goalspy.analysis.job import Inputs
    from goalspy.analysis.planning.choices import Allocation, Sample
    from goalspy.analysis.space import Space
    from goalspy.models.simulator import Simulator

    class Planner(Protocol):
        def allocation(self, region: str, space: Space, points: Callable[[Sample], Array]) -> Allocation:
            """The simulator of a model that has `write_plans` gives the optimiser a region's choices."""


DesignT = TypeVar("DesignT", bound="Inputs")
Idle = tuple[Field | Sheet, ...]


@dataclass(frozen=True)
class Model(Generic[DesignT]):
    name: str
    guide: Guide
    #: The input sheets, Settings first.
    sheets: tuple[Sheet, ...]
    indicators: tuple[Indicator, ...]
    #: The names that the model looks up on Parameters, by when it needs them.
    needed: Mapping[str, Sequence[Field]]
    #: Checks what the declarations cannot. Its result is used only if no error was reported.
    read: Callable[[Tables, Settings], DesignT]
    #: What makes its simulator from the inputs, as `module:name`.
    simulator_name: str
    #: The settings and sheets that calibration never reads. Nor does it read the rows of any plan.
    idle_in_fit: Idle = ()
    #: The model's result sheets that only some runs have. A button removes those that an earlier run left.
    occasional_pages: tuple[str, ...] = ()
    #: For a model with a budget: adds plans, each a description and rows, and gives their names and the edits.
    write_plans: Callable[[Tables, Mapping[str, Grid], Plans], tuple[dict[str, str], list[Editor]]] | None = None

    @property
    def simulator(self) -> Callable[[DesignT], "Simulator[Any]"]:
        """It is imported on first use, since `check` does without equations."""
        return partial(_construct, self.simulator_name)

    def affects_fit(self, row: Row) -> bool:
        """Quick run keeps its fit while no such row changes."""
        idle, sheet = self.idle_in_fit, row.table.sheet.name
        if sheet == "Settings":
            return all(row.text("Setting") != each.label for each in idle if isinstance(each, Field))
        return is_of_baseline(row) and all(sheet != each.name for each in idle if isinstance(each, Sheet))


AnyModel = Model[Any]


def _construct(name: str, design: object) -> Any:
    return resolve_name(name)(design)
