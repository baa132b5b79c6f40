"""Everything that the Goals engine knows of each year, for tests of its bookkeeping."""

from types import SimpleNamespace

from goalspy.models.goals.projection.indicators import Tally
from goalspy.models.goals.projection.region import Region
from goalspy.models.goals.projection.structure import build_network


def project(design, name, scenario, values):
    """The network, and each year with the tables of the engine's `Year`, whose last axis is the draw."""
    region = Region(design, name)
    outset = region.project_baseline(values, Tally([]))[1]
    plan = region.plan(scenario, values, outset)[0]
    places = region._layout(plan, values)._places
    tally = Tally([[(table, [i])] for table, cells in places.items() for i in range(cells.size)])
    years = region.project(plan, values, tally, outset)
    return build_network(design), [SimpleNamespace(**{t: year[cells] for t, cells in places.items()}) for year in years]
