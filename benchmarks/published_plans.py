"""Two published analyses, typed into converted workbooks as a planner would. Nothing is tuned to their results."""

import pandas as pd

import goalspy
from goalspy.spectrum.conversion import draft_from
from tests.helpers.studies import append, put, series

INJECTION, TESTING = "Six-monthly injection", "Testing and counselling"
GROUPS = ("Sex workers", "Clients of sex workers", "Medium-risk women", "Medium-risk men")
#: Wu et al., Lancet HIV 2024;11:e765. Their coverage of those groups, and what a year of ART costs.
WU_COVERAGE = {"main": (0.4, 0.4, 0.36, 0.32), "higher": (0.72, 0.72, 0.72, 0.64)}
WU_ART = {"Zimbabwe": 176.01, "SouthAfrica_leapfrog": 189.56}
#: The share of adults aged 15-49 who get it, the infections averted in ten years, the most that a dose may cost,
#: and the DALYs averted.
WU_RESULTS = {
    "Zimbabwe": {"main": (0.040, 0.170, 21.15, 282_649), "higher": (0.081, 0.310, 17.71, 509_733)},
    "SouthAfrica_leapfrog": {"main": (0.016, 0.123, 106.28, 1_324_790), "higher": (0.032, 0.212, 88.34, 2_176_579)},
}
#: Giving a dose costs this much, and its price times a factor for wastage and creating demand.
WU_DELIVERY, WU_FACTOR = 8.55, 1.15
#: Gandhi et al., Ann Intern Med 2025;178:457, by the share of PEPFAR's funds that is kept: diagnoses in 100
#: person-years, the share on ART who leave care in a year, and prevention's cut in incidence.
GANDHI_INPUTS = {1.0: (26.0, 0.078, 0.040), 0.5: (24.3, 0.129, 0.022), 0.0: (22.6, 0.180, 0.005)}
#: Infections in ten years with all the funds, and the further infections and deaths with less.
GANDHI_INFECTIONS, GANDHI_RESULTS = 1_190_000, {0.5: (286_000, 315_000), 0.0: (565_000, 601_000)}


def baseline_alone(path, first_year):
    study = goalspy.Study(draft_from(path))
    for name in ("Scenarios", "Coverage"):
        study.tables[name] = study.tables[name].query("Scenario == 'Baseline'").copy()
    put(study, "Settings", "First year of plans", "Value", first_year)
    return study


def add_plan(study, name, rows):
    append(study, "Scenarios", {"Scenario": name})
    cover(study, [{"Scenario": name, **row} for row in rows])


def cover(study, rows):
    study.tables["Coverage"] = pd.concat([study.tables["Coverage"], pd.DataFrame(rows)], ignore_index=True)


def added(results, indicator, scenario, years, population="15+"):
    """What a plan adds to the Baseline's sum over some years, and that sum."""
    own, usual = (series(results, indicator, name, population).loc[years].sum() for name in (scenario, "Baseline"))
    return own - usual, usual


def _injections(folder, country, scales):
    study = baseline_alone(folder / f"{country}.PJNZ", 2026)
    put(study, "Settings", "Last year", "Value", 2060)
    put(study, "PrEP", INJECTION, "Efficacy", 0.95)
    put(study, "PrEP", INJECTION, "Adherence", 1.0)
    costs = study.tables["Costs"]
    costs.loc[costs["Programme"] == "ART", "Unit cost"] = WU_ART[country]
    costs.loc[costs["Programme"] == "Viral suppression", "Unit cost"] = 0
    costs["Cost at the ceiling"] = None
    study.tables["Support"] = study.tables["Support"].iloc[:0]
    # Nobody can use two kinds of PrEP.
    coverage = study.tables["Coverage"]
    others = coverage[coverage["Programme"].isin(study.tables["PrEP"]["Product"])].set_index("Population")
    taken = others.filter(regex=r"^\d+$").astype(float).max(axis=1).groupby(level=0).sum()
    for name, shares in WU_COVERAGE.items():
        shares = shares[0], *(scales[name] * each for each in shares[1:])
        own = {who: min(each, 1 - taken.get(who, 0)) for who, each in zip(GROUPS, shares, strict=True)}
        rows = [{"Population": who, 2029: share, 2035: share, 2036: 0.0} for who, share in own.items()]
        add_plan(study, name, [{"Programme": INJECTION, **row} for row in rows])
    results, found = goalspy.run(study), {}
    for name in WU_COVERAGE:
        reached = added(results, "on_prep", name, [2030], "all")[0] / series(results, "population")[2030]
        more, usual = added(results, "new_infections", name, range(2026, 2036))
        yearly = results.tables["thresholds"].query("scenario == @name")["threshold_cost"].iloc[0]
        dalys = results.tables["effectiveness"].set_index("scenario")["dalys_averted"][name]
        found[name] = reached, -more / usual, (yearly / 2 - WU_DELIVERY) / WU_FACTOR, dalys
    return found, f"incidence {series(results, 'incidence')[2026]:.2%}, {usual:,.0f} infections in ten years"


def lenacapavir(folder, row):
    """With their coverage of each group, and then with less of all but sex workers, to reach their share of adults."""
    for country, published in WU_RESULTS.items():
        by_group, baseline = _injections(folder, country, dict.fromkeys(published, 1))
        least = _injections(folder, country, dict.fromkeys(published, 0))[0]
        scales = {name: (published[name][0] - low) / (by_group[name][0] - low) for name, (low, *_) in least.items()}
        alike = _injections(folder, country, scales)[0]
        for name, theirs in published.items():
            cells = (
                "{:.1%} / {:.1%} / ${:.0f} / {:,.0f}".format(*each) for each in (theirs, by_group[name], alike[name])
            )
            row(country, name, *cells, baseline)


def donors_exit(folder, row):
    study = baseline_alone(folder / "SouthAfrica_leapfrog.PJNZ", 2026)
    (diagnoses, leaving, cut), most_leaving = GANDHI_INPUTS[1.0], GANDHI_INPUTS[0.0][1]
    care, coverage = study.tables["Care"], study.tables["Coverage"]
    care.loc[care["Measure"] == "ART interruption", [each for each in care if isinstance(each, int)]] = leaving
    tested = coverage[coverage["Programme"] == TESTING].filter(regex=r"^\d+$").iloc[0].dropna().iloc[-1]
    effects = {"Donor's care": {"Fall in interruption": 1 - leaving / most_leaving}}
    effects["Donor's prevention"] = {"Fall in susceptibility": cut}
    for (name, effect), population in zip(effects.items(), (None, "all"), strict=True):
        append(study, "Interventions", {"Programme": name, **effect})
        append(study, "Costs", {"Programme": name, "Population": population, "Unit cost": 1})
        cover(study, [{"Scenario": "Baseline", "Programme": name, 2025: 1.0}])
    for kept in GANDHI_RESULTS:
        own = GANDHI_INPUTS[kept]
        shares = {TESTING: tested * own[0] / diagnoses, "Donor's care": kept, "Donor's prevention": own[2] / cut}
        add_plan(study, f"{kept:.0%} kept", [{"Programme": name, 2026: share} for name, share in shares.items()])
    results, years = goalspy.run(study), range(2026, 2036)
    for kept, (infections, deaths) in GANDHI_RESULTS.items():
        name = f"{kept:.0%} kept"
        (more, usual), died = added(results, "new_infections", name, years), added(results, "aids_deaths", name, years)
        treated = [
            series(results, "on_art", each, "15+")[2035] / series(results, "plhiv", each, "15+")[2035]
            for each in ("Baseline", name)
        ]
        row(
            name,
            f"{more:,.0f} on {usual:,.0f} ({infections:,} on {GANDHI_INFECTIONS:,})",
            f"{died[0]:,.0f} on {died[1]:,.0f} ({deaths:,})",
            "ART {:.0%} to {:.0%}".format(*treated),
        )
