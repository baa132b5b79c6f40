"""Ways to set the optimiser a small task on the country example, and to read its answer."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import goalspy
from goalspy.analysis.calibration import Fit
from goalspy.study.optimising import Allocations
from goalspy.study.running import make_job
from tests.helpers.mozambique import LOADED, bare, drop
from tests.helpers.studies import put, series

OUTCOMES = ["new_infections", "aids_deaths", "dalys"]
CONDOMS, DALYS = "Condom programme", "lifetime_dalys"


def baseline_alone(of=LOADED, **settings):
    study = bare(of=of)
    drop(study, "Scenarios", "Scenario", "Plan")
    choose(study, **{"Draw_the_frontier": "no", "Calibration": "none", "Draws": 1, **settings})
    return study


def fund(study, *rows):
    """Each row has its funder, its earmark, its amounts from 2027 on, and perhaps a region."""
    study.tables["Funds"] = pd.DataFrame(
        {"Funder": funder, "Earmarked for": earmark, "Region": region[0] if region else None}
        | dict(enumerate(map(float, amounts), start=2027))
        for funder, earmark, amounts, *region in rows
    )


def allocation(study):
    job = make_job(study._current({}))
    typed = job.problem("Mozambique").space.typed[:, None]
    return Allocations(job, {"Mozambique": Fit(typed, np.zeros(len(typed), dtype=bool), 0)})(0)


def choose(study, **settings):
    for name, value in settings.items():
        put(study, "Settings", name.replace("_", " "), "Value", value)


def only(study, *programmes):
    costs = study.tables["Costs"]
    free = [
        programme in programmes or (programme, who) in programmes
        for programme, who in costs[["Programme", "Population"]].values
    ]
    costs["Fixed"] = np.where(free, "no", "yes")


def optimize(study, **options):
    return goalspy.optimize(study, **{"calibration": "none", "draws": 1, "workers": 1, **options})


def plans(results):
    return results.tables["plans"].set_index("plan")


def coverage(results, scenario="Optimal"):
    table = results.tables["costs"].query("scenario == @scenario and programme != 'Support'")
    return table.pivot_table("coverage", ["programme", "population"], "year")


def refusal(study, **options):
    with pytest.raises(goalspy.InputError) as caught:
        optimize(study, **options)
    return str(caught.value)


def assert_reproduced(results, rerun, name="Optimal"):
    reported = plans(results).loc[name]
    funding = rerun.tables["funding"].query("scenario == @name")
    assert funding[funding["region"] == funding["region"].iloc[-1]]["cost"].mean() == pytest.approx(
        reported["cost"], rel=1e-9
    )
    for column, outcome in product(("", "all_ages_"), OUTCOMES):
        if column + outcome in reported:
            population = "all ages" if column or (outcome == "dalys" and DALYS in reported) else "15+"
            total = series(rerun, outcome, name, population).loc[2027:].sum()
            assert total == pytest.approx(reported[column + outcome], rel=1e-9)
