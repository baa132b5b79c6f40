"""A Goals workbook as typed inputs. Pairs are by sex, male first; references are positions in the lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from goalspy.inputs.parameters import Parameters, Quantity
from goalspy.inputs.schema import Field
from goalspy.inputs.targets import Target


@dataclass(frozen=True)
class Group:
    name: str
    sex: int
    rule: str
    share: Quantity
    partners_each: Quantity
    cap: Quantity
    moves_to: int | None
    chance_of_moving: Quantity
    starting_hiv: Quantity
    starting_sti: tuple[Quantity, ...]
    stis_treated: Quantity
    audience: str


@dataclass(frozen=True)
class Partnership:
    name: str
    seeker: int
    partner: int
    taking_part: Quantity
    partners: Quantity
    acts: Quantity
    condom_use: Quantity
    relative_risk: Quantity
    audience: str


@dataclass(frozen=True)
class Stage:
    name: str
    on_art: bool
    years: tuple[Quantity, ...]
    shape: Quantity
    death_rate: Quantity
    #: None for death.
    next_stage: int | None
    #: The stage on starting or stopping ART.
    switches_to: int | None
    infectiousness: Quantity
    partners: Quantity
    condom_use: Quantity

    @property
    def eligible(self) -> bool:
        return not self.on_art and self.switches_to is not None


@dataclass(frozen=True)
class Effect:
    """One cell of the impact matrix."""

    programme: str
    audience: str
    behaviour: str
    size: Quantity


@dataclass(frozen=True)
class Scenario:
    name: str
    description: str
    charted: bool
    #: The Scenarios sheet's cells that are set here or inherited, by label.
    levers: Mapping[str, Quantity]
    #: Coverage in each year, by region and programme. A programme without an entry has none.
    coverage: Mapping[str, Mapping[str, Sequence[float]]]


@dataclass(frozen=True)
class GoalsDesign:
    years: range
    plan_year: int
    regions: Sequence[str]
    #: Adults by region, as (sex, year).
    population: Mapping[str, Sequence[Sequence[float]]]
    groups: Sequence[Group]
    partnerships: Sequence[Partnership]
    #: The primary stage first, and every stage before the one that it leads to.
    stages: Sequence[Stage]
    effects: Sequence[Effect]
    #: Baseline first.
    scenarios: Sequence[Scenario]
    parameters: Parameters
    needed: Mapping[Field, Quantity]
    targets: Mapping[str, Sequence[Target]]
    adjust_contacts: bool
    printed_sti_step: bool
    reference_year: int
    #: The reference figures that are given, by indicator.
    references: Mapping[str, float]
