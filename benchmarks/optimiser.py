"""Times the optimiser on the country example, and checks it against grids and other seeds. Exits with 1 on a miss."""

import copy
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
from measure import Figures

import goalspy
from goalspy.analysis.frontier import OPTIMAL, solve
from goalspy.analysis.workers import Workers
from goalspy.study.optimising import allocation
from goalspy.study.running import Steps, make_job

EXAMPLE = goalspy.load(Path(__file__).resolve().parent.parent / "workbooks" / "country.xlsx")
REGION = "Mozambique"
#: Rows of Costs, as programme and population.
ART, SUPPRESSION, CIRCUMCISION = ("ART", ""), ("Viral suppression", ""), ("Circumcision", "")
CONDOMS, OUTREACH = ("Condom programme", "all"), ("Sex worker outreach", "Sex workers")
MSM, INJECTION = ("MSM outreach", "Men who have sex with men"), ("Six-monthly injection", "Sex workers")
TEN = (ART, SUPPRESSION, CIRCUMCISION, CONDOMS, OUTREACH, MSM, INJECTION, ("Needle exchange", "Men who inject"))
TEN += (("Testing and counselling", ""), ("Retention", ""))
THREES = {
    "infections": (ART, CIRCUMCISION, CONDOMS),
    "deaths": (ART, SUPPRESSION, OUTREACH),
    "DALYs": (CONDOMS, MSM, INJECTION),
}


def prepared(free=None, fits=None, **settings):
    study = copy.deepcopy(EXAMPLE)
    sheet, costs = study.tables["Settings"], study.tables["Costs"]
    for name, value in {"Draw_the_frontier": "no", **settings}.items():
        sheet.loc[sheet["Setting"] == name.replace("_", " "), "Value"] = value
    if free:
        rows = zip(costs["Programme"], costs["Population"].fillna(""), strict=True)
        costs["Fixed"] = ["no" if row in free else "yes" for row in rows]
    study.tables["Population"][2041] = study.tables["Population"][2040]
    inputs = study._current({})
    job = make_job(inputs)
    with Workers() as workers:
        return inputs, job, fits or Steps(workers).calibrate(job)


def timed(inputs, job, fits):
    start = time.perf_counter()
    solution = solve({REGION: allocation(job, REGION, fits[REGION])}, job, inputs.settings, lambda *_: None)
    return time.perf_counter() - start, solution


def speed(figures, fits):
    inputs, job, _ = prepared(TEN, fits, Last_year=2041)
    timed(inputs, job, fits)
    choices, start = allocation(job, REGION, fits[REGION]), time.perf_counter()
    for _ in range(20):
        choices.means(np.zeros((len(TEN), 1)))
    single = (time.perf_counter() - start) / 20
    alone = timed(inputs, job, fits)[0]
    whole = timed(*prepared(TEN, fits, Last_year=2041, Draw_the_frontier="yes"))[0]
    figures.show("Ten programmes over 15 years", alone, "s", 5)
    figures.show("  in runs of one plan", alone / single)
    figures.show("With the frontier", whole, "s", 30)
    figures.show("  over the one budget", whole / alone)
    figures.show(
        "The example's 24 programmes, with the frontier", timed(*prepared(None, fits, Draw_the_frontier="yes"))[0], "s"
    )


def grids(figures, fits):
    for which, (aim, free) in enumerate(THREES.items(), start=1):
        inputs, job, _ = prepared(free, fits, Minimise=aim, Keep_everyone_on_ART="no")
        best, choices = timed(inputs, job, fits)[1].written[OPTIMAL], allocation(job, REGION, fits[REGION])
        # Every pair of levels of two programmes, with as much of the third as the budget then buys.
        grid = np.array([(0, *pair) for pair in product(*np.linspace(choices.low, choices.high, 41).T[1:])]).T
        low, high = np.full((2, grid.shape[1]), [[choices.low[0]], [choices.high[0]]])
        for _ in range(16):
            grid[0] = (low + high) / 2
            within = choices.means(grid)[0] <= best.budget
            low, high = np.where(within, grid[0], low), np.where(within, high, grid[0])
        grid[0] = low
        outcomes = choices.means(grid)
        least = outcomes[which][outcomes[0] <= best.budget].min()
        figures.show(f"Above the best of a grid, for {aim}", 100 * (best.figures[which] / least - 1), "%", 0.5)


def seeds(figures, fits):
    for label, given in (("search", fits), ("calibration and search", None)):
        solutions = [timed(*prepared(None, given, Seed=seed))[1] for seed in range(1, 6)]
        dalys = [solution.written[OPTIMAL].figures[3] for solution in solutions]
        figures.show(f"Spread of DALYs over five seeds of {label}", 100 * (max(dalys) / min(dalys) - 1), "%", 1)


if __name__ == "__main__":
    shown, example_fits = Figures(), prepared()[2]
    for part in (speed, grids, seeds):
        part(shown, example_fits)
    sys.exit(shown.missed)
