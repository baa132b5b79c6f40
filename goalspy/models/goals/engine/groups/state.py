"""What differs from draw to draw: the inputs, what follows from them, and the people."""

from typing import Annotated

from goalspy.analysis.arrays import Indices
from goalspy.models.compiled.bundles import Bundle, Number, Table
from goalspy.models.goals.engine.formulas import Parameters
from goalspy.models.goals.engine.groups.structure import (
    Clinic,
    Course,
    Demography,
    Network,
    Programmes,
    Schedule,
    Timing,
)


class Inputs(Bundle):
    """The workbook's figures in the current year. One that it has no use for is 0."""

    #: New infections before the run. It comes first, so that it is input 0.
    earlier: Number
    active_men: Number
    active_women: Number
    debut_cohort: Number
    exit: Number
    condom_efficacy: Number
    hiv_risk: Number
    hiv_risk_women: Number
    needle_risk: Number
    circumcision_efficacy: Number
    unsuppressed_infectiousness: Number
    unsuppressed_deaths: Number
    child_risk: Number
    child_risk_covered: Number
    attainment: Number
    disinhibition: Number
    discount_rate: Number
    cofactor: Annotated[Table, "sti sex"]
    sti_risk: Annotated[Table, "sti sex"]
    sti_treated_years: Annotated[Table, "sti"]
    sti_untreated_years: Annotated[Table, "sti"]
    life_lost: Annotated[Table, "band"]
    starting_hiv: Annotated[Table, "group"]
    starting_target: Annotated[Table, "starting_target"]
    starting_sti: Annotated[Table, "sti risk_group"]
    sti_prevalence: Annotated[Table, "risk_group"]
    stis_treated: Annotated[Table, "risk_group"]
    share: Annotated[Table, "risk_group"]
    partners_each: Annotated[Table, "risk_group"]
    cap: Annotated[Table, "risk_group"]
    moving: Annotated[Table, "risk_group"]
    taking_part: Annotated[Table, "partnership"]
    partners: Annotated[Table, "partnership"]
    acts: Annotated[Table, "partnership"]
    condom_use: Annotated[Table, "partnership"]
    relative_risk: Annotated[Table, "partnership"]
    years: Annotated[Table, "stage sex"]
    death_rate: Annotated[Table, "stage sex"]
    shape: Annotated[Table, "stage"]
    pace: Annotated[Table, "stage"]
    may_start: Annotated[Table, "stage"]
    interruption: Annotated[Table, "stage"]
    #: Relative to the uninfected, or for infectiousness to the risk per act.
    infectiousness: Annotated[Table, "kind"]
    activity: Annotated[Table, "kind"]
    condoms: Annotated[Table, "kind"]
    disability: Annotated[Table, "kind"]
    effect: Annotated[Table, "effect"]
    efficacy: Annotated[Table, "product"]
    adherence: Annotated[Table, "product"]
    memory: Table


class Conditions(Bundle):
    """What the year's inputs and coverage make of behaviour and risk."""

    coverage: Annotated[Table, "lever"]
    #: The factor that programmes leave on a behaviour, or for first sex the years of delay.
    impact: Annotated[Table, "behaviour target"]
    #: The direct effects of the plan's programmes and of the Baseline's, and the share suppressed that follows.
    direct: Annotated[Table, "two direct protected"]
    suppressed: Annotated[Table, "sex"]
    #: Shares of all adults of the sex.
    active: Annotated[Table, "sex"]
    share: Annotated[Table, "risk_group"]
    partners_each: Annotated[Table, "risk_group"]
    #: Partners sought per member of the demanding group.
    partners: Annotated[Table, "partnership"]
    condom_use: Annotated[Table, "partnership"]
    #: The log of the chance of escaping infection in one act with an infected partner.
    sti_escape: Annotated[Table, "sti side"]
    hiv_escape: Annotated[Table, "side sti_state kind"]
    #: One over an STI's duration in months.
    recovery: Annotated[Table, "sti risk_group"]
    #: The share of infections that circumcision and PrEP leave, and the share of the uninfected on any PrEP.
    unprotected: Annotated[Table, "side"]
    prep_use: Annotated[Table, "group"]
    #: The same for the ages' classes, where the first is relative to the last year of estimates.
    ages_unprotected: Annotated[Table, "age_class"]
    ages_prep_use: Annotated[Table, "age_class"]
    #: With the plan's viral suppression.
    death_rate: Annotated[Table, "stage sex"]


class Survival(Bundle):
    """It follows from the first year's inputs, except where time in a stage does not matter."""

    #: The share who stay in a stage over a step, and of those who leave, the share who die rather than move on.
    stay: Annotated[Table, "row band"]
    die: Annotated[Table, "row sex"]
    #: The years of primary infection, which is the share of a year's infections still in it at the end.
    primary: Annotated[Table, "sex"]
    #: The rate of moving on, or for a last stage of dying that way, and what multiplies hazards at 50+.
    onward: Annotated[Table, "stage sex"]
    pace: Annotated[Table, "stage"]
    #: How those with HIV at the start are spread over the stages.
    starting_shares: Annotated[Table, "sex stage"]
    #: Earlier infections, and their survivors by the year in which they entered a stage.
    earlier: Annotated[Table, "history"]
    cohorts: Annotated[Table, "stage history"]


class People(Bundle):
    """All that is carried from one year to the next."""

    by_slot: Annotated[Table, "slot group"]
    #: The totals at 15-49.
    heads: Annotated[Table, "group"]
    adults: Annotated[Table, "sex"]
    stis: Annotated[Table, "sti risk_group"]
    #: With ages: the estimated infections over the groups' own, in the latest year of estimates.
    correction: Annotated[Table, "sex"]
    memory: Table


class Year(Bundle):
    """People at the latest count, and what befell them during the year. Any of it can be reported."""

    population: Annotated[Table, "group"]
    uninfected: Annotated[Table, "group"]
    infected: Annotated[Table, "kind group"]
    #: Acts a year per member, the paper's a N, and those with partners in each kind of stage, its a N x.
    acts: Annotated[Table, "side"]
    contacts: Annotated[Table, "side kind"]
    #: Mean prevalence.
    stis: Annotated[Table, "sti risk_group"]
    #: Uninfected when transmission begins.
    at_risk: Annotated[Table, "group"]
    sources: Annotated[Table, "side"]
    new_infections: Annotated[Table, "group"]
    aids_deaths: Annotated[Table, "group"]
    #: Those with HIV who give birth.
    mothers: Annotated[Table, "group"]
    #: Net entrants at the end of the year.
    entrants: Annotated[Table, "sex"]
    #: Eligible or on ART.
    in_need: Annotated[Table, "sex"]
    plhiv: Annotated[Table, "group"]
    on_art: Annotated[Table, "group"]
    on_prep: Annotated[Table, "group"]
    with_sti: Annotated[Table, "sti risk_group"]
    child_infections: Annotated[Table, "group"]
    life_years_lost: Annotated[Table, "group"]
    #: The same with the years after a death discounted to it.
    life_years_worth: Annotated[Table, "group"]
    disability: Annotated[Table, "group"]
    #: With ages: the groups' infections before their correction, and the ages' counts after and before their scaling.
    own_infections: Annotated[Table, "sex"]
    by_age: Annotated[Table, "by_age sex ages"]
    unscaled: Annotated[Table, "by_age sex ages"]
    #: With ages too: the cascade of each group, the flows of care, and the later years of those alive at the end.
    diagnosed: Annotated[Table, "group"]
    suppressed: Annotated[Table, "group"]
    flows: Annotated[Table, "flow sex"]
    later: Annotated[Table, "later"]
    later_disability: Annotated[Table, "one"]
    memory: Table


class Epidemic(Bundle):
    people: People
    year: Year
    #: False for the twin that the adjustment of contacts needs, which gets no ART.
    is_treated: bool


class Work(Bundle):
    """Room for a step's intermediate figures."""

    with_cuts: Annotated[Table, "behaviour target"]
    by_sex: Annotated[Table, "sex"]
    by_group: Annotated[Table, "three group"]
    by_eligible: Annotated[Table, "three eligible"]
    by_stage: Annotated[Table, "three stage"]
    by_side: Annotated[Table, "sti side"]
    #: People with HIV, and the shares of them who switch on or off ART.
    counts: Annotated[Table, "stage pool"]
    switching: Annotated[Table, "stage pool"]
    moved: Annotated[Table, "stage group"]
    #: The shares that a leading plan had at each count.
    decisions: Annotated[Table, "led count stage pool"]


class Run(Bundle):
    """All that the steps work with."""

    network: Network
    course: Course
    clinic: Clinic
    demography: Demography
    timing: Timing
    programmes: Programmes
    #: 1 for the groups in each population whose first prevalence is a target: (starting target, group).
    starting_members: Indices
    parameters: Parameters
    inputs: Inputs
    now: Conditions
    survival: Survival
    work: Work
    monthly_stis: bool
    printed_sti_step: bool
    #: Whether the figures that only money needs are wanted.
    with_costs: bool
    plan: Schedule
    #: The batch's first step.
    start: int
