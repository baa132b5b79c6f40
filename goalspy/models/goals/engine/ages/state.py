"""The people of one draw, and the rates that act on them.

Here the lanes are ages, eight to a `chunk`. The first place is for the year's births, and ages 0 to 80+ follow. So the
first two chunks hold the children, and the adults' start at `ADULT`. A table for only one of the two counts its chunks
from 0. A `year` counts from the one after the first population.
"""

from typing import Annotated

from goalspy.analysis.arrays import Array, Indices
from goalspy.models.compiled.bundles import Bundle, Table

OLDEST, ADULT, CHUNKS = 80, 2, 11
MEN, WOMEN = range(2)
#: CD4 bands run from the highest. Adults' are under 350 from the first of these, and under 200 from the second.
BANDS, UNDER_350, UNDER_200 = 7, 2, 4
#: An adult with HIV is untreated, or on ART for under 6 months, for 6 to 12, or for longer.
UNTREATED, STARTED, SETTLING, SETTLED = range(4)
#: An untreated child was infected at birth, or by feeding at 0-5, 6-11 or 12+ months. Those on ART follow.
TIMINGS = TREATED_CHILD = 4
#: Adults' steps in a year.
STEPS = 10
#: Two-month periods of breastfeeding.
PERIODS = 18
#: The rows of the risks to a child: by the CD4 count of a mother without ARVs, for one newly infected, and by regimen.
FROM_350, FROM_200, BELOW_200, NEWLY_INFECTED, FIRST_REGIMEN = range(5)
OPTION_A, OPTION_B, ART_BEFORE = 2, 3, 4

#: The untreated who know their status have never been on ART, or have interrupted it.
NEVER_TREATED, INTERRUPTED = range(2)
CHANGED, CUT = range(2)
#: How a year gets its rates of care. The first three solve for them: in the years of estimates, in the Baseline, and
#: for a plan's typed ART. The others follow the rates solved last, and the very last adds the plan's programmes.
ESTIMATED, REFERENCE, SOLVING, SOLVING_CHILDREN, FOLLOWING = range(5)
#: A plan's figure, and the Baseline's.
OWN, USUAL = range(2)
#: What programmes do to care. The first two add up, and the others are factors.
TESTS, CONTACTS, INTERRUPTING, RETURNING, DYING_LATE, EFFECTS = range(6)
#: Typed coverage has the three parts of ART, and then the share who know their status.
KNOWN = 3
#: Protection is given to each sex's three adult bands, and then to pregnant and breastfeeding women.
IN_PREGNANCY = 6
#: A CD4 band's adults: untreated, those of them who may start ART and their typed deaths, and on ART. Then, of a step:
#: the untreated who stayed and who moved on, and those who came off ART.
OFF_ART, WAITING, EXPECTED, TREATED, STAYED, MOVED, STOPPED, BAND_COUNTS = range(8)
#: The tests of a typed target: the chance of diagnosis that it adds in a year, and the share of tests that it saves.
MORE, FEWER = range(2)
#: What a year leaves for the next is each sex's diagnoses, and then the births to women with HIV.
LAST_MOTHERS = 2
#: A year's flows among adults, those out of care at its end, and the mothers who got ARVs.
DIAGNOSES, FIRST_STARTS, RETURNS, INTERRUPTIONS, LATE_STARTS, OUT_OF_CARE, MOTHERS_COVERED = range(7)
#: Then the two figures of a typed target's tests, which are reported as the tests added and those who could be tested.
ADDED_TESTS, TESTABLE, FLOWS = range(7, 10)
#: The later years of those alive at the end: life lost, untreated in each stage, and adults' and children's on ART.
LATER_LOST, LATER_EARLY, LATER_LATE, LATER_ON_ART, LATER_CHILD_ART, LATER = range(6)

#: The reported age bands.
CHILDREN, YOUNG, PRIME, OLDER = range(4)
#: What a census counts. Those before `BIRTHS` are reported.
POPULATION, AT_RISK, PLHIV, INFECTIONS, DEATHS, ON_ART, IN_NEED, LIFE_YEARS, LIFE_YEARS_WORTH, DISABILITY = range(10)
#: In a census, the first is only the untreated who know. The second is uninfected women who are pregnant or
#: breastfeeding. Disability and the last two are filled in when a year is reported.
DIAGNOSED, EXPECTING, SUPPRESSED, ON_PREP = range(10, 14)
#: Births and those of them to women with HIV, by the mother's age, and those who turn 15 without HIV and with it.
BIRTHS, MOTHERS, ENTRANTS, ENTERING = range(14, 18)
#: Each of these starts three counts, one for each `STAGES`: people, and deaths.
IN_STAGE, DYING_IN_STAGE, COUNTS = range(18, 25, 3)
#: Untreated with a CD4 count from 200, untreated below it, and on ART.
EARLY, LATE, IN_CARE, STAGES = range(4)


class Axis(Bundle):
    """Tables of 1 and 0."""

    #: (age, chunk), (age band, chunk) and (chunk).
    is_age: Table
    in_band: Table
    aged_15_49: Table
    #: Where a CD4 band is under 200, or for children under 5 is at most 15%: (band, chunk).
    is_late: Table
    #: Each age band's chunks.
    chunks: Indices
    #: For lanes that are CD4 bands: one band's (band), and those under 200 (one).
    is_lane: Table
    is_advanced: Table


class Demography(Bundle):
    """Tables are (year, sex, chunk)."""

    #: The share left by other causes of death, the further share for those with HIV, and the factor of migration.
    surviving: Table
    surviving_with_hiv: Table
    migration: Table
    #: (year, chunk). The second multiplies that of women with HIV, until six months on ART.
    fertility: Table
    fertility_with_hiv: Table
    #: The share of women who are pregnant or breastfeeding: (year, chunk).
    expecting: Table
    #: The share of each sex among births: (year, sex).
    born: Array
    relative_incidence: Table
    #: The years that a death loses, and their worth in its year.
    life_left: Table
    life_worth: Table


class Disease(Bundle):
    """Of adults, for one of their steps, or of children, for a year. Tables are (sex, CD4 band, chunk)."""

    entering: Table
    progressing: Table
    #: With an axis of states after the sex. Children's last two are for those on ART, and those who have just started.
    dying: Table
    #: For adults, by state too: the yearly share left by the other deaths that HIV adds, and relative fertility.
    surviving: Table
    fertility: Table


class Care(Bundle):
    """Tables are (year, sex, chunk)."""

    #: The share who may start ART: (year, sex, CD4 band, chunk).
    eligible: Table
    #: The share who interrupt ART, in a step for adults and in a year for children. Rates of care are solved with
    #: the first, which is level in the years of the plans. The second is as typed.
    interrupting: Table
    interrupting_later: Table
    #: The years' worth of deaths on ART that an interruption brings.
    after_interruption: Table
    #: The share of undiagnosed adults whom illness reveals in a step, with CD4 bands for lanes: (sex).
    falling_ill: Table
    #: What multiplies death rates.
    untreated_deaths: Table
    first_year_deaths: Table
    later_deaths: Table
    #: For children: the share of deaths that cotrimoxazole leaves, and their weight in starting ART.
    unprotected: Table
    starting: Table
    #: The share of adults' starts that goes by expected deaths: one figure.
    priority: Array
    #: Whether prevention leaves the chances of starting unchanged, and not coverage.
    holds_chances: bool
    lowest_first: bool
    sickest_first: bool
    #: Whether the year's infections all come after its last step.
    infects_last: bool


class Pregnancy(Bundle):
    #: By the rows above: the risk at birth, and from a month of feeding. For a new infection that is from all of it.
    at_birth: Array
    from_feeding: Array
    #: Of the mothers who get ARVs, the share who were on ART before: (year). Then the share on each regimen at
    #: delivery, of those mothers for their own and of the others for the rest: (year, regimen).
    on_art_before: Array
    regimens: Array
    #: (year, period): the share who breastfeed without and with ARVs, and the share who stop ARVs.
    feeding: Array
    feeding_on_arvs: Array
    stopping: Array


class Orders(Bundle):
    """What comes from the estimates or the risk groups, and from the plan. Arrays start with (year, sex)."""

    #: At 15-49.
    infections: Array
    #: Adults at the year's end. On ART are a share of those in need, plus the sex's own number and one for both sexes.
    #: The share who know their status follows: (draw, year, sex, four).
    coverage: Array
    #: The Baseline's: (year, sex, four).
    usual_coverage: Array
    #: 1 where a plan types that share, and does not leave it to follow from its ART: (sex).
    sets_knowledge: Indices
    #: What the plan's viral suppression does to adults' deaths on ART.
    suppression: Array
    #: The typed shares of pregnant women with HIV on ARVs (year, own or usual), and of children with HIV on ART (year).
    pregnancy: Array
    child_art: Array
    #: For this year: (own or usual, one of `EFFECTS`, sex), and the infections left in each protected class.
    effects: Array
    unprotected: Array


class Rates(Bundle):
    """A year's chances in each step, as they were last solved. The lanes are CD4 bands, or else all alike."""

    found: Annotated[Table, "sex step"]
    starting: Annotated[Table, "sex step"]
    returning: Annotated[Table, "sex step"]
    stopping: Annotated[Table, "sex step"]
    tests: Annotated[Table, "sex two"]
    #: The share on ART of women with HIV at 15-49.
    women: Annotated[Table, "one"]
    #: What multiplies children's weights in starting, and their chance of stopping.
    children: Annotated[Table, "two"]
    memory: Table


class Usual(Bundle):
    """What every plan takes from a year of the Baseline."""

    found: Annotated[Table, "sex step"]
    #: Those left undiagnosed, over those whom its ART leaves untreated.
    undiagnosed: Annotated[Table, "sex step"]
    #: The share of each band in each state as the year begins.
    mix: Annotated[Table, "sex adult_state"]
    women: Annotated[Table, "one"]
    children: Annotated[Table, "one"]
    memory: Table


class People(Bundle):
    uninfected: Annotated[Table, "sex chunk"]
    adults: Annotated[Table, "sex adult_state cd4 adult_chunk"]
    #: Those of the untreated adults whom a plan took off ART, and whose CD4 count is still one band above their own.
    recovered: Annotated[Table, "sex cd4 adult_chunk"]
    children: Annotated[Table, "sex child_state cd4 child_chunk"]
    #: Shares of the untreated adults, with CD4 bands for lanes.
    status: Annotated[Table, "sex two"]
    last_year: Annotated[Table, "three"]
    #: 1 once a plan has typed other ART than the Baseline, and once it has typed less.
    typed: Annotated[Table, "sex two"]
    memory: Table


class Census(Bundle):
    """People at the end of a year, and what befell them during it. Here the lanes are draws, or else all alike."""

    counts: Annotated[Table, "census sex ages"]
    flows: Annotated[Table, "flow sex"]
    #: Only at the end of the last year.
    later: Annotated[Table, "later"]
    memory: Table


class Work(Bundle):
    #: The year's counts so far, by single age.
    by_age: Annotated[Table, "census sex chunk"]
    #: Women with HIV at the last count.
    women_before: Annotated[Table, "adult_chunk"]
    #: A step's new infections among adults.
    infected: Annotated[Table, "adult_chunk"]
    #: The shares of adults who die in a step of this year.
    dying: Annotated[Table, "sex adult_chunk cd4 adult_state"]
    #: The part of that which the untreated have too.
    shared_deaths: Annotated[Table, "sex adult_chunk cd4"]
    #: For the sex in hand: what the plan's suppression and interruptions do to its deaths on ART.
    deaths_on_art: Annotated[Table, "adult_chunk"]
    #: For the sex in hand: the shares who interrupt ART and of infections left, and those bound for the next band.
    stopping: Annotated[Table, "adult_chunk"]
    unprotected: Annotated[Table, "adult_chunk"]
    arriving: Annotated[Table, "adult_chunk"]
    #: With CD4 bands for lanes.
    bands: Annotated[Table, "band_count"]
    flows: Annotated[Table, "flow sex"]
    by_band: Annotated[Table, "cd4"]
    memory: Table


class Ages(Bundle):
    """All that the steps work with."""

    axis: Axis
    demography: Demography
    adults: Disease
    children: Disease
    #: The shares of a child's CD4 band that go to each band at 5, and to each of the adults': (from, to).
    at_5: Array
    at_15: Array
    care: Care
    pregnancy: Pregnancy
    orders: Orders
    rates: Rates
    usual: Usual
    people: People
    work: Work
    census: Census
