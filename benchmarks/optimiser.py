"""Times the optimiser and checks its answers. Exits with 1 if a limit is missed.

python benchmarks/optimiser.py accuracy
python benchmarks/optimiser.py speed Zimbabwe.PJNZ
python benchmarks/optimiser.py regions
python benchmarks/optimiser.py files FILE.PJNZ ...
"""

import copy
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from measure import Figures, command, python
from release import RELEASE, ROOT, sides

import goalspy
from goalspy.analysis.planning.solution import OPTIMAL, solve
from goalspy.analysis.threads import cores
from goalspy.analysis.workers import Workers
from goalspy.study.optimising import Allocations
from goalspy.study.running import Steps, make_job

CONDOMS = "Condom programme"
#: What to minimise, the programme that shares the money with condoms, and each year's part of the Baseline's cost.
PAIRS = (
    ("DALYs", "ART", (1.0, 0.9, 0.8)),
    ("infections", "Circumcision", (1.01, 0.995, 1.02)),
    ("deaths", "Retention", (0.995, 1.01, 0.99)),
)
FALLING = (1.0, 0.925, 0.85, 0.775, 0.7)


def choose(study, **settings):
    sheet = study.tables["Settings"]
    for name, value in settings.items():
        sheet.loc[sheet["Setting"] == name.replace("_", " "), "Value"] = value
    return study


def example(**settings):
    return choose(goalspy.load(ROOT / "workbooks" / "country.xlsx"), Draw_the_frontier="no", **settings)


def converted(path, folder):
    command("convert", path, folder / f"{Path(path).stem}.xlsx")
    return goalspy.load(folder / f"{Path(path).stem}.xlsx")


def calibrated(study):
    with Workers() as workers:
        return Steps(workers).calibrate(make_job(study._current({})))


def fund(study, fits, shares):
    """Each year gets a share of the Baseline's cost in it. The last share holds."""
    source = Allocations(make_job(study._current({})), fits)
    costs = sum(source(r).account((), None, "reported", True).costs.sum(axis=0)[:, 0, 0] for r in range(len(fits)))
    amounts = costs * np.pad(shares, (0, len(costs) - len(shares)), "edge")
    study.tables["Funds"] = pd.DataFrame([{"Funder": "All", **dict(zip(source(0).years, amounts, strict=True))}])
    return choose(study, Keep_within_Funds="yes")


def timed(study, fits):
    """All that follows calibration and comes before the plan is run as a scenario: its checks and advice too."""
    inputs = study._current({})
    job, start = make_job(inputs), time.perf_counter()
    with Workers() as workers, cores(workers.size):
        solution = solve(source := Allocations(job, fits), job, inputs.settings, workers, lambda *_: None)
    return time.perf_counter() - start, solution, source(0)


def accuracy(figures):
    for aim, programme, shares in PAIRS:
        study = example(Last_year=2029, Minimise=aim, Calibration="none", Draws=1)
        costs = study.tables["Costs"]
        costs["Fixed"] = np.where(costs["Programme"].isin([programme, CONDOMS]), "no", "yes")
        fits = calibrated(study)
        _, solution, region = timed(fund(study, fits, shares), fits)
        which, best = ("infections", "deaths", "DALYs").index(aim), solution.written[OPTIMAL]
        least = grid_least(region, best, programme, which)
        figures.show(f"Above the best of a grid, for {aim}", 100 * (best.figures[1 + which] / least - 1), "%", 0.5)
    for label, recalibrates in (("the search", False), ("calibration and the search", True)):
        fits, dalys = calibrated(example()), []
        funded = fund(example(), fits, FALLING)
        for seed in range(1, 6):
            study = choose(copy.deepcopy(funded), Seed=seed)
            dalys.append(timed(study, calibrated(study) if recalibrates else fits)[1].written[OPTIMAL].figures[3])
        figures.show(f"Spread of DALYs over five seeds of {label}", 100 * (max(dalys) / min(dalys) - 1), "%", 0.5)


def grid_least(region, best, programme, which, levels=11):
    """Every path of one programme, with as many condoms in each year as its money then buys. A finer grid follows."""
    choices = region.choices(best.knots)
    names = np.array([region.lines[line].programme for line in choices.line])
    own, condoms = np.flatnonzero(names == programme), np.flatnonzero(names == CONDOMS)
    low, high, least = choices.low[own], choices.high[own], np.inf
    for _ in range(3):
        grid = np.zeros((len(names), levels ** len(own)))
        grid[own] = np.array(list(product(*np.linspace(low, high, levels).T))).T
        for year, choice in enumerate(condoms):
            below, above = np.full((2, grid.shape[1]), [[choices.low[choice]], [choices.high[choice]]])
            for _ in range(10):
                grid[choice] = (below + above) / 2
                within = region.account(best.knots, grid, "search", True).costs.sum(axis=0)[year, :, 0]
                within = within <= best.available[year]
                below, above = np.where(within, grid[choice], below), np.where(within, above, grid[choice])
            grid[choice] = below
        account = region.account(best.knots, grid, "search", True)
        affordable = (best.available >= account.costs.sum(axis=0)[..., 0].T).all(axis=1)
        burdens = np.where(affordable, account.outcomes[which, :, 0], np.inf)
        least, centre, reach = min(least, burdens.min()), grid[own, burdens.argmin()], (high - low) / (levels - 1)
        low, high = np.maximum(centre - reach, choices.low[own]), np.minimum(centre + reach, choices.high[own])
    return least


def speed(figures, path):
    with tempfile.TemporaryDirectory() as name:
        then, _ = sides(Path(name), RELEASE)
        then.goalspy("convert", Path(path).resolve(), "then.xlsx")
        before, whole = then.ask("search", "then.xlsx"), converted(path, Path(name))
    figures.show(f"{RELEASE}'s search for one average-year budget", before, "s")
    twenty = copy.deepcopy(whole)
    costs, first = twenty.tables["Costs"], twenty._current({}).design.plan_year
    # The rest have no cost, so that no time goes to showing what fixing them would cost.
    priced = costs["Unit cost"].notna() | costs.select_dtypes("float").filter(regex=r"^\d").notna().any(axis=1)
    twenty.tables["Costs"] = costs[priced].iloc[:20].copy()
    for label, study, limit in (
        ("20 programmes, five yearly budgets", choose(copy.deepcopy(twenty), Last_year=first + 4), 2),
        ("The same, with the fifth year's share until the end", twenty, None),
        ("All programmes, until the end", whole, None),
    ):
        fund(choose(study, Draw_the_frontier="no"), fits := calibrated(study), FALLING)
        alone = min(timed(study, fits)[0] for _ in range(2))
        figures.show(label, alone, "s")
        figures.show(f"  over {RELEASE}'s", alone / before, "x", limit)
        frontier = timed(choose(study, Draw_the_frontier="yes"), fits)[0]
        figures.show(f"  with the frontier, over {RELEASE}'s", frontier / before, "x", limit and 4)
        figures.show("  with the frontier, over the one budget", frontier / alone, "x", limit and 4)


def regions(figures):
    seconds = {}
    for count in (3, 30):
        with tempfile.TemporaryDirectory() as name:
            whole, peak = python(__file__, "_regions", count, Path(name) / "seconds")
            seconds[count] = float((Path(name) / "seconds").read_text())
        figures.show(f"{count} regions, five yearly budgets", seconds[count], "s")
        figures.show("  the whole process, with a second search and the results", whole, "s")
        figures.show("  its peak memory", peak, "MB", 1000)
    figures.show("30 regions over 3", seconds[30] / seconds[3], "x", 12)


def _regions(_, count, out):
    study = copies(int(count))
    fits = calibrated(study)
    Path(out).write_text(str(timed(fund(study, fits, FALLING), fits)[0]))
    goalspy.optimize(study).save(Path(out).with_name("results.xlsx"))


def copies(count):
    """Copies of the example, whose ART and condoms cost from a fifth less to a fifth more."""
    study, names = example(Last_year=2031, Calibration="none", Draws=1), [f"Region {r}" for r in range(count)]
    for sheet, frame in study.tables.items():
        if "Region" in frame:
            if sheet == "Coverage":
                frame = frame[frame["Scenario"] == "Baseline"].copy()
                frame.loc[frame["Programme"].isin(["Number on ART", "ART"]), "Region"] = "Mozambique"
            own = frame[frame["Region"].notna()]
            parts = [frame.drop(own.index), *(own.assign(Region=name) for name in names)]
            study.tables[sheet] = pd.concat(parts, ignore_index=True)
    study.tables["Scenarios"] = study.tables["Scenarios"].iloc[:1]
    study.tables["Spending"] = study.tables["Spending"].iloc[:0]
    costs = study.tables["Costs"]
    varied = costs[costs["Programme"].isin(["ART", CONDOMS])]
    factors = np.linspace(0.8, 1.2, len(names))
    dearer = [varied.assign(Region=name, **{"Units each": x}) for name, x in zip(names, factors, strict=True)]
    study.tables["Costs"] = pd.concat([costs, *dearer], ignore_index=True)
    return study


def files(figures, *paths):
    """Funds of each year's Baseline cost, with the frontier, and of 85% and 70% of it."""
    for path in paths:
        with tempfile.TemporaryDirectory() as name:
            study = converted(path, Path(name))
            fits, plans, years, gaps, alerts = calibrated(study), {}, [], [], []
            for share in (1.0, 0.85, 0.7):
                results = goalspy.optimize(
                    fund(choose(study, Draw_the_frontier="yes" if share == 1 else "no"), fits, [share])
                )
                table, by_year = results.tables["plans"].set_index("plan"), results.tables["plan_years"]
                frontier = table[table.index.str.startswith("Frontier")]
                plans |= {int(label[9:-1]) / 100: row for label, row in frontier.iterrows() if label != "Frontier 70%"}
                plans[share] = best = table.loc["Optimal"]
                years.append(by_year[by_year["plan"] != "Current"])
                alerts += [text for text in results.warnings if text.startswith("With ")]
                results.save(Path(name) / "best.xlsx")
                rerun = goalspy.run(goalspy.load(Path(name) / "best.xlsx")).tables
                rows = rerun["results"].query("scenario == 'Optimal' and population == 'all ages'")
                rows = rows[(rows["indicator"] == "aids_deaths") & (rows["year"] >= by_year["year"].min())]
                costs = rerun["funding"].query("scenario == 'Optimal'")["cost"]
                gaps += [rows["value"].sum() / best["all_ages_aids_deaths"] - 1, costs.mean() / best["cost"] - 1]
        spent = (every := pd.concat(years))["cost"] / every["budget"]
        treated = rerun["results"].query("scenario == 'Baseline' and population == '15+' and indicator == 'on_art'")
        treated = every["year"].map(treated.set_index("year")["value"])
        dalys = np.array([plans[share]["lifetime_dalys"] for share in sorted(plans)])
        print(Path(path).stem, *alerts, sep="\n  ")
        figures.show("  most that a year spends of its funds", 100 * spent.max(), "%", 100)
        figures.show(
            "  least, in a year with 2% of adults off ART",
            100 * spent[every["adults_off_art"] > 0.02 * treated].min(),
            "%",
            least=98,
        )
        figures.show(
            "  least, with funds of 100% or less", 100 * spent[~every["plan"].str.contains(r"[12]\d\d%")].min(), "%"
        )
        figures.show("  budgets that do worse than a smaller one", (np.diff(dalys) > 0).sum(), "", 0)
        figures.show("  checks that failed", len(alerts), "", 0)
        figures.show("  the saved scenario's largest gap", np.abs(gaps).max() * 1e9, "e-9", 1000)
        for share in (1.0, 0.85, 0.7):
            saved, left = plans[share]["dalys_saved_over_proportional"], plans[share]["lifetime_dalys"]
            print(f"  at {share:.0%}: {saved:,.0f} DALYs saved over a cut in proportion ({saved / (saved + left):.0%})")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, speed, regions, _regions, files)}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]](shown := Figures(), *sys.argv[2:])
    sys.exit(shown.missed)
