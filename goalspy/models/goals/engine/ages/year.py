"""One year of the ages, as the steps that docs/ages.md numbers."""

from goalspy.models.compiled import kernel
from goalspy.models.compiled.bundles import Bundle, Table
from goalspy.models.compiled.equations import equation
from goalspy.models.goals.engine.ages.adults import live_as_adults
from goalspy.models.goals.engine.ages.census import take_census
from goalspy.models.goals.engine.ages.children import live_as_children
from goalspy.models.goals.engine.ages.demography import grow_older, migrate
from goalspy.models.goals.engine.ages.mothers import infect_children
from goalspy.models.goals.engine.ages.state import Ages
from goalspy.models.goals.engine.arithmetic import clear, copy


class History(Bundle):
    """The years of the estimates, which are the same in every draw and plan."""

    #: (year, cell of a census), and the people at their end: (cell).
    censuses: Table
    people: Table


@equation
def live_a_year(ages: Ages, year: int, draw: int, role: int) -> None:
    clear(ages.work.memory)
    grow_older(ages, year)  # 1 and 2
    live_as_adults(ages, year, draw, role)  # 3
    infect_children(ages, year, role)  # 4
    live_as_children(ages, year, role)  # 5
    migrate(ages, year)  # 6
    take_census(ages, year)


@kernel
def run_history(ages: Ages, history: History, first: int, role: int) -> None:
    """From the people of `ages`, in the years from the `first`."""
    for year in range(len(history.censuses)):
        live_a_year(ages, first + year, 0, role)
        copy(ages.census.memory, history.censuses[year])
    copy(ages.people.memory, history.people)
