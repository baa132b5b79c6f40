"""What is the same in every draw: who meets whom, the stages of HIV, the population and a plan's rules.

The `group` axis holds the risk groups, then men and women who are not sexually active, and then, with Demography, men
and women aged 50+. The `side` axis holds each partnership once for each of its groups, as the one at risk. A `band` is
a sex, plus 2 from the age of 50. A position of -1 means none.
"""

from goalspy.analysis.arrays import Array, Indices
from goalspy.models.compiled.bundles import Bundle, Table
from goalspy.models.goals.engine.ages.state import EFFECTS
from goalspy.models.goals.engine.formulas import Formulas

#: The first two slots, and the first stage after the primary one.
UNINFECTED, PRIMARY, LATER = 0, 1, 1
#: How partners in a kind of stage count in the adjustment of contacts.
WELL, ILL, TREATED = range(3)
#: What a programme can change of behaviour.
CONDOMS, STI_CARE, PARTNERS, SHARING, DEBUT = range(5)
#: What it can change directly. These come after the effects on care that the ages list.
UNSUPPRESSED, SUSCEPTIBLE = EFFECTS, EFFECTS + 1
#: The two times in a year at which people may be counted.
OPENING, CLOSING = range(2)
#: Where a plan's chances of starting and stopping ART come from, and whether they are kept for another.
DECIDES, LEADS, FOLLOWS = range(3)


class Network(Bundle):
    #: The number of risk groups, and of all groups aged 15-49.
    active: int
    under_50: int
    #: (group)
    sex: Indices
    band: Indices
    #: Each sex's groups at 15-49.
    of_sex: Indices
    #: The groups with each size rule; the remainders by sex.
    by_share: Indices
    by_demand: Indices
    remainder: Indices
    #: The groups whose members move on, and where to: (risk group).
    movers: Indices
    moves_to: Indices
    #: (partnership). Risk `per_partner` levels off within each partnership.
    seeker: Indices
    sought: Indices
    injecting: Indices
    per_partner: Indices
    #: Each side's own group, partnership and partners' group. Group g has the sides from `first_side[g]` to the next.
    side_group: Indices
    side_partnership: Indices
    side_partner: Indices
    first_side: Indices


class Course(Bundle):
    """The stages of HIV, laid out along the `slot` axis of people. Arrays are by stage unless they say otherwise."""

    #: Slots: for those who enter during a year, for those in the stage since before the run, and the first of
    #: `cohorts`, one for each year in it. Where time in a stage does not matter, `initial` is also `newest`.
    arrivals: Indices
    initial: Indices
    newest: Indices
    cohorts: Indices
    #: The slots with HIV in the order that they come into use, and how many are in use at each count: (year).
    slots: Indices
    in_use: Indices
    #: (slot). Stages that are alike to their partners are of one kind, which spares logarithms.
    stage_of: Indices
    kind_of: Indices
    #: `WELL`, `ILL` or `TREATED`: (kind).
    health: Indices
    #: Where a stage's rows of chances start, by time in it and then for its initial cohort.
    rows: Indices
    initial_rows: Indices
    #: The share of new infections that come here after the primary stage.
    entering: Array
    next_stage: Indices


class Clinic(Bundle):
    """Coverage of ART holds for each pool: a group, or a whole sex."""

    #: (group), and (pool).
    pool: Indices
    sex: Indices
    #: Lists of stages.
    eligible: Indices
    on_art: Indices
    #: (stage)
    switches_to: Indices
    interrupted: Indices
    #: The share of starts that goes by expected deaths: one figure.
    priority: Array
    sickest_first: bool


class Demography(Bundle):
    """Arrays are (year, sex). Without the Demography sheet, those after the first two are not used."""

    #: Adults at each count.
    adults: Array
    #: The share left by other deaths and migration: (year, band).
    staying: Array
    older: Array
    older_incidence: Array
    turning_50: Array
    turning_50_with_hiv: Array
    extra_loss: Array
    turning_15: Array
    births: Array
    pregnancy: Array


class Timing(Bundle):
    """How much of a year's change falls before each of its counts: (year, `OPENING` or `CLOSING`)."""

    #: 1 where the stated moves are made and people interrupt ART, and otherwise 0.
    turnover: Indices
    #: The part of the gap in ART coverage that is closed.
    gap: Array
    #: The count that is reported. If it is the opening one, there is no other.
    reported: int


class Effects(Bundle):
    """Each entry is one effect on one target. Its coverage is the sum of some levers', each times a weight."""

    #: (entry): its place among the inputs, what it changes, and for whom.
    size: Indices
    kind: Indices
    target: Indices
    #: The terms of entry e are those from `starts[e]` to the next.
    starts: Indices
    levers: Indices
    weights: Array


class Programmes(Bundle):
    """Levers are positions on the `lever` axis of coverage, where 0 is one that nobody provides.

    A target of an effect on behaviour is a risk group, or else one of the partnerships that follow them. That of an
    effect on care is a sex. The `protected` axis holds the risk groups, and then the ages' classes.
    """

    on_behaviour: Effects
    direct: Effects
    #: Levers: (sex, share or own number or joint number), (sex) twice, (risk group) and (product, protected).
    art: Indices
    knowledge: Indices
    suppression: Indices
    circumcision: Indices
    prep: Indices
    pregnancy: int
    child_art: int
    #: The tests that a typed target adds: their levers (sex), and their yield's place among the effects, if any.
    testing: Indices
    testing_entry: Indices
    #: The last step of estimates, whose coverage the ages' past reflects.
    last_estimate: int
    #: (product)
    women_in_sex: Indices
    #: The Baseline's coverage: (year, lever).
    baseline: Array


class Schedule(Bundle):
    """One plan."""

    #: (year from the batch's first, lever, chunk of draws). One chunk stands for all if the draws are alike.
    coverage: Table
    #: That of the run's first year, which typed behaviour reflects already: (lever).
    first: Array
    #: The inputs before `first_step`, and from then on, with the scenario's own cells.
    history: Formulas
    future: Formulas
    first_step: int
    #: 1 where anything but ART differs from the year before: (year).
    changes: Indices
    #: The first step with any ART.
    treats_from: int
    suppresses: bool
    #: 1 where the plan types the share who know their status: (sex).
    sets_knowledge: Indices
    #: `DECIDES`, `LEADS` or `FOLLOWS`, or with ages one of their roles.
    role: int
