"""Costs, spending and cost-effectiveness."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import goalspy
from goalspy.analysis.economics import DOMINATED, EFFICIENT, EXTENDED, acceptability, incremental
from tests.helpers.mozambique import LOADED, bare, cover, drop, run, split
from tests.helpers.studies import append, put, series

YEARS = range(2027, 2041)
CONDOMS, INJECTION = "Condom programme", "Six-monthly injection"


@pytest.fixture
def country():
    return bare()


@pytest.fixture(scope="module")
def example():
    return run(LOADED)


def line(results, programme, column="cost", scenario="Plan", population=None):
    table = results.tables["costs"].query("programme == @programme and scenario == @scenario")
    table = table[table["region"] == table["region"].iloc[-1]]
    return (table if population is None else table.query("population == @population")).set_index("year")[column]


def people(results, indicator, population, scenario="Plan"):
    return series(results, indicator, scenario, population).loc[2027:]


def price(study, programme, **cells):
    for label, value in cells.items():
        put(study, "Costs", programme, label.replace("_", " "), value)


def spend(study, programme, years, **cells):
    append(study, "Spending", {"Scenario": "Plan", "Programme": programme, **cells, **years})


def problems(study):
    with pytest.raises(goalspy.InputError) as caught:
        run(study)
    return " ".join(caught.value.problems)


def test_a_small_case_by_hand(east):
    """Two million adults, and one programme that reaches 50% of them and then 75%, at 2 and then 4 a head."""
    east.tables["Population"] = pd.DataFrame({"Region": "East", "Sex": ["male", "female"], 1999: 1e6, 2006: 1e6})
    programme = east.tables["Interventions"]["Programme"][0]
    for name in ("Scenarios", "Coverage"):
        east.tables[name] = east.tables[name].query("Scenario == 'Baseline'").copy()
    east.tables["Targets"] = east.tables["Targets"].iloc[:0]
    east.tables["Coverage"] = pd.DataFrame(
        {
            "Scenario": ["Baseline", "More"],
            "Programme": programme,
            "Region": None,
            2003: [0.5, None],
            2004: [None, 0.75],
        }
    )
    append(east, "Scenarios", {"Scenario": "More"})
    east.tables["Disease"]["Disability weight"] = 0.1
    append(east, "Parameters", {"Name": "Years of life lost per AIDS death", "Unit": "years", "Value": 30})
    for setting, value in (("Last year", 2005), ("Currency", "KSh"), ("Discount rate", 0.1)):
        put(east, "Settings", setting, "Value", value)
    cells = {"Programme": programme, "Population": "all", "Cost at the ceiling": 3, 2004: 2, 2005: 4}
    append(east, "Costs", cells)
    append(east, "Support", {"Item": "Management", "Mark-up": 0.2})
    append(east, "Funds", {"Funder": "Treasury", 2004: 3e6})
    results = run(east)

    # The last of the 500,000 further people costs twice as much, halfway to the ceiling; their mean is 1.5 times.
    assert list(line(results, programme, scenario="Baseline")) == pytest.approx([2e6, 4e6])
    assert list(line(results, programme, scenario="More")) == pytest.approx([3.5e6, 7e6])
    assert list(line(results, programme, "units", "More")) == pytest.approx([1.5e6, 1.5e6])
    funding = results.tables["funding"].query("scenario == 'More'")
    assert list(funding["cost"]) == pytest.approx([4.2e6, 8.4e6])
    assert list(funding["gap"]) == pytest.approx([1.2e6, 5.4e6])
    more = results.tables["effectiveness"].set_index("scenario").loc["More"]
    assert more["extra_cost"] == pytest.approx(1.8e6 + 3.6e6 / 1.1)

    def averted(indicator):
        by_year = series(results, indicator) - series(results, indicator, "More")
        return by_year[2004] + by_year[2005] / 1.1

    life = sum(1.1**-year for year in range(30))
    assert more["cost_per_infection"] == pytest.approx((1.8e6 + 3.6e6 / 1.1) / averted("new_infections"))
    assert more["life_years_gained"] == pytest.approx(life * averted("aids_deaths"))
    assert more["dalys_averted"] == pytest.approx(life * averted("aids_deaths") + 0.1 * averted("plhiv"))
    by_hand = 30 * series(results, "aids_deaths") + 0.1 * series(results, "plhiv")
    assert list(series(results, "dalys")) == pytest.approx(list(by_hand))


def test_art_and_prep_are_costed_by_the_person_year(country):
    cover(country, INJECTION, {2027: 0.1}, "Sex workers")
    country.tables["Costs"]["Cost at the ceiling"] = 1
    put(country, "Settings", "Scale to the estimates", "Value", "no")
    results = run(country)
    assert list(line(results, "Child ART")) == pytest.approx(list(200 * people(results, "on_art", "0-14")))
    treated = people(results, "on_art", "15+")
    counted = series(results, "population", "Plan", "Sex workers") - series(results, "plhiv", "Plan", "Sex workers")
    at_risk = counted.shift().loc[2027:]
    assert list(line(results, "ART")) == pytest.approx(list(200 * treated))
    assert list(line(results, "Viral suppression")) == pytest.approx(list(15 * 0.91 * treated))
    extra = people(results, "on_prep", "Sex workers") / 3
    assert list(line(results, INJECTION, population="Sex workers")) == pytest.approx(list(63 * extra))
    assert list(extra) == pytest.approx(list(0.1 * at_risk))


def test_circumcision_is_costed_by_the_operation(country):
    cover(country, "Circumcision", {2027: 0.78})
    price(country, "Circumcision", Cost_at_the_ceiling=1)
    results = run(country)
    men, operations = people(results, "population", "male"), line(results, "Circumcision", "units")
    usual = line(results, "Circumcision", "units", "Baseline")
    assert operations[2027] - usual[2027] == pytest.approx(0.03 * men[2027], rel=1e-3)
    # From then on only the boys who come of age need one: 78 - 47 in a hundred, where it was 75 - 47.
    assert list((operations / usual).loc[2028:]) == pytest.approx([31 / 28] * 13, rel=1e-3)
    assert 0.03 < usual[2030] / 0.28 / men[2030] < 0.07
    assert list(line(results, "Circumcision")) == pytest.approx(list(62 * operations))


def test_totals_are_the_sums_of_their_parts(country):
    cover(country, CONDOMS, {2030: 0.8})
    results = run(split(country))
    costs, funding = (
        results.tables["costs"],
        results.tables["funding"].set_index(["region", "scenario", "year"])["cost"],
    )
    parts = costs.groupby(["region", "scenario", "year"])["cost"].sum()
    pd.testing.assert_series_equal(parts, funding.sort_index())
    assert list(funding["Total"]) == pytest.approx(list(funding["North"] + funding["South"]))
    assert list(line(results, "Support")) == pytest.approx(list(funding["Total", "Plan"] * 0.18 / 1.18))
    worth = sum(funding["Total", "Plan", year] / 1.03 ** (year - 2027) for year in YEARS)
    assert results.tables["effectiveness"]["cost"][1] == pytest.approx(worth)


def test_prevention_is_credited_with_the_treatment_that_it_saves(country):
    cover(country, CONDOMS, {2030: 0.8})
    results = run(country)
    plan = results.tables["effectiveness"].iloc[1]
    saved = sum(line(results, name) - line(results, name, scenario="Baseline") for name in ("ART", "Child ART"))
    in_plans = plan["extra_treatment_cost"] - plan["later_extra_cost"]
    assert in_plans == pytest.approx(1.18 * sum(saved[y] / 1.03 ** (y - 2027) for y in YEARS))
    assert plan["extra_treatment_cost"] < in_plans < 0


@pytest.mark.parametrize(
    ("programme", "population", "change"),
    [("ART", None, 0.05), ("ART", None, -0.2), ("Circumcision", None, 0.1), (INJECTION, "Sex workers", 0.4)],
)
def test_spending_what_a_coverage_costs_buys_that_coverage(country, programme, population, change):
    today = {"ART": {"male": 0.75, "female": 0.86}, "Circumcision": {None: 0.75}}.get(programme, {population: 0})
    for who, share in today.items():
        cover(country, programme, {2030: share + change}, who)
    by_coverage = run(country)
    funded = bare()
    spend(funded, programme, dict(line(by_coverage, programme, population=population).items()), Population=population)
    by_money = run(funded)
    for column in ("cost", "coverage"):
        bought, typed = (list(line(each, programme, column, population=population)) for each in (by_money, by_coverage))
        assert bought == pytest.approx(typed, rel=1e-5)


def test_nobody_costs_more_than_the_last_person_at_the_ceiling(country):
    cover(country, CONDOMS, {2027: 0.85})
    price(country, CONDOMS, Ceiling=0.65)
    results = run(country)
    by_hand = 1.5 * (0.45 * 1 + 0.2 * 2 + 0.2 * 3) * people(results, "population", "all")
    assert list(line(results, CONDOMS)) == pytest.approx(list(by_hand))
    assert any(warning.startswith("Costs!H") and "Ceiling is passed" in warning for warning in results.warnings)


def test_money_stops_at_the_growth_limit_and_the_ceiling(country):
    spend(country, CONDOMS, {2027: 1e9})
    results = run(country)
    assert list(line(results, CONDOMS, "coverage")[:4]) == pytest.approx([0.6, 0.75, 0.9, 0.9])
    assert any("leaves money unspent" in warning and CONDOMS in warning for warning in results.warnings)


@pytest.mark.parametrize("cost", [None, 0, "0 (0 to 2)", "no row"])
def test_a_programme_without_a_cost_is_never_free(country, cost):
    cover(country, CONDOMS, {2030: 0.8})
    if cost == "no row":
        drop(country, "Costs", "Programme", CONDOMS)
    else:
        price(country, CONDOMS, Unit_cost=cost)
    results = run(country)
    assert any(w.startswith("Costs!") and f"{CONDOMS} has no unit cost" in w for w in results.warnings)
    assert line(results, CONDOMS).isna().all()
    plan = results.tables["effectiveness"].iloc[1]
    assert plan["status"] == "not costed"
    assert np.isnan(plan[["extra_cost", "cost_per_daly"]].astype(float)).all()


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda s: put(s, "Settings", "Currency", "Value", None), "costs need the setting Currency"),
        (lambda s: price(s, CONDOMS, Floor=0.95), "the floor is above the ceiling"),
        (lambda s: price(s, CONDOMS, Population=None), "name the target population"),
        (lambda s: put(s, "Costs", "ART", 2027, 180), "the years have unit costs too"),
        (lambda s: put(s, "Disease", "CD4 200+", "Disability weight", None), "needs a Disability weight"),
        (lambda s: spend(s, CONDOMS, {2020: 1e6}), "plans equal the Baseline before 2027"),
        (lambda s: spend(s, "Oral PrEP", {2030: 1e6}, Population="male"), "Costs has this programme for: Sex workers"),
        (lambda s: spend(s, "Vaginal ring", {2030: 1e6}), "no unit cost to turn money into coverage"),
        (lambda s: (spend(s, "ART", {2030: 1e8}), cover(s, "ART", {2030: 0.9})), "Keep one of them"),
        (lambda s: append(s, "Funds", {"Funder": "Total", 2027: 6e8}), "a total would count twice"),
        (lambda s: [price(s, name, Floor=0.2) for name in ("Oral PrEP", INJECTION)], "floors for PrEP add up"),
        (lambda s: put(s, "Settings", "Minimise", "Value", "a mix"), "at least one of the three weights"),
    ],
)
def test_bad_costs_are_refused_by_cell(country, edit, words):
    edit(country)
    message = problems(country)
    assert words in message
    assert "!" in message.partition(":")[0]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda s: spend(s, "ART", {2027: 450}), "tiny beside the Baseline's costs: Spending on ART"),
        (lambda s: spend(s, INJECTION, {2027: 3000}, Population="Sex workers"), "tiny beside"),
        (lambda s: s.tables["Funds"].update(s.tables["Funds"][[2027, 2030, 2040]] / 1000), "costs: Funds"),
        (lambda s: spend(s, CONDOMS, {2035: 5e6}), "also holds for every year from 2027"),
        (lambda s: append(s, "Support", {"Item": "All", "Mark-up": 0.18}), "equals the sum of the others"),
        (lambda s: price(s, "Circumcision", Cost_at_the_ceiling=90), "not an amount of money"),
        (lambda s: price(s, CONDOMS, Floor=0.6, Fixed="yes"), "cannot raise it to this floor"),
        (
            lambda s: append(s, "Costs", {"Programme": "ART", "Region": "Mozambique", "Unit cost": 150}),
            "Fill in: Cost at the ceiling; Ceiling; Growth limit",
        ),
    ],
)
def test_doubtful_money_is_warned_of(country, edit, words):
    edit(country)
    assert any(words in warning for warning in run(country).warnings)


def test_low_attainment_does_not_soften_a_cut(country):
    cover(country, CONDOMS, {2027: 0.25})
    full = people(run(country), "new_infections", "all")
    put(country, "Scenarios", "Plan", "Prevention attainment", 0.1)
    assert list(people(run(country), "new_infections", "all")) == pytest.approx(list(full))


def test_the_incremental_table_by_hand():
    ranks = incremental([0, 100, 150, 300, 400, 900], [0, 10, 8, 12, 30, 35])
    assert [rank.status for rank in ranks] == [EFFICIENT, EFFICIENT, DOMINATED, EXTENDED, EFFICIENT, EFFICIENT]
    assert [rank.ratio for rank in ranks if rank.status == EFFICIENT][1:] == [10, 15, 100]


@given(st.lists(st.tuples(st.integers(0, 50), st.integers(0, 50)), min_size=1, max_size=8), st.floats(0.01, 100))
def test_the_best_option_at_any_price_is_efficient(options, willing):
    ranks = incremental(*zip(*options, strict=True))
    benefits = [willing * gain - cost for cost, gain in options]
    assert max(benefits[rank.option] for rank in ranks if rank.status == EFFICIENT) == pytest.approx(max(benefits))
    ratios = [rank.ratio for rank in ranks if rank.status == EFFICIENT][1:]
    assert ratios == sorted(ratios)


def test_acceptability_by_hand():
    costs, gains = np.array([[0.0] * 4, [10, 20, 30, 40]]), np.array([[0.0] * 4, [1] * 4])
    assert acceptability(costs, gains, np.array([0, 25, 100])).tolist() == [[1, 0.5, 0], [0, 0.5, 1]]


def test_an_ensemble_gives_intervals_and_a_curve(country):
    cover(country, CONDOMS, {2030: 0.8})
    results = goalspy.run(country, calibration="none", draws=200, workers=1)
    # The cost of condoms is uniform from 0.8 to 2.5, and nothing else about it is uncertain.
    first = results.tables["costs"].query("programme == @CONDOMS").iloc[0]
    assert [first["low"], first["high"]] == pytest.approx(first["cost"] / 1.5 * np.array([0.8425, 2.4575]), rel=0.02)
    plan = results.tables["effectiveness"].iloc[1]
    assert plan["extra_cost_low"] < plan["extra_cost"] < plan["extra_cost_high"]
    curve = results.tables["acceptability"].pivot_table("chance", "willingness_to_pay", "scenario")
    assert list(curve.sum(axis=1)) == pytest.approx([1] * len(curve))
    assert curve["Plan"].is_monotonic_increasing
    assert curve["Plan"].iloc[0] < curve["Plan"].iloc[-1]


def test_costs_change_no_projection(example):
    study = goalspy.load(LOADED._path)
    for name in ("Costs", "Support", "Funds"):
        study.tables[name] = study.tables[name].iloc[:0]
    pd.testing.assert_frame_equal(run(study).tables["summary"], example.tables["summary"], rtol=1e-10)


def test_money_for_the_row_of_all_others_names_those_whom_it_leaves_out():
    study = bare()
    spend(study, "Oral PrEP", {2027: 1e6})
    assert any(each.startswith("Spending!") and "not for: Sex workers" in each for each in run(study).warnings)
