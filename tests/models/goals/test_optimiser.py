"""The best use of a budget for an average year."""

import copy
import re
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest

import goalspy
from goalspy.models.goals.sheets.optimal_rows import MARK
from goalspy.report.formats import in_words
from tests.helpers import pages
from tests.helpers.mozambique import LOADED, cover, run, split
from tests.helpers.optimising import (
    CONDOMS,
    DALYS,
    allocation,
    assert_reproduced,
    baseline_alone,
    choose,
    coverage,
    only,
    optimize,
    plans,
    refusal,
)
from tests.helpers.studies import EXAMPLE, append, command, put


@pytest.fixture
def study():
    return baseline_alone(Last_year=2034)


@pytest.fixture(scope="module")
def example():
    study = copy.deepcopy(LOADED)
    choose(study, Target_reduction=0.1, Last_year=2034)
    return goalspy.optimize(study, draws=100, workers=1)


@pytest.mark.parametrize(
    ("programmes", "aim", "budget"),
    [
        (("ART", CONDOMS, "Circumcision"), "infections", "104%"),
        (("ART", "Viral suppression", "Sex worker outreach"), "deaths", "90%"),
        ((CONDOMS, "MSM outreach", ("Six-monthly injection", "Sex workers")), "DALYs", "102%"),
    ],
)
def test_three_programmes_against_a_grid(study, programmes, aim, budget):
    only(study, *programmes)
    choose(study, Minimise=aim, Last_year=2032)
    best = plans(optimize(study, budget=budget)).loc["Optimal"]
    region = allocation(study)
    choices = region.choices(())
    grid = np.zeros((len(choices.line), 21**3))
    grid[~choices.fixed] = np.array(list(product(*np.linspace(choices.floor, choices.high, 21).T[~choices.fixed]))).T
    grid = grid[:, (choices.room + 1e-9 >= (choices.shared @ grid).T).all(axis=1)]
    account = region.account((), grid, "search", True)
    cost, outcomes = account.costs.sum(axis=0).mean(axis=0)[:, 0], account.outcomes[..., 0]
    which = ["infections", "deaths", "DALYs"].index(aim)
    affordable = outcomes[which][cost <= best["budget"]]
    assert 100 < len(affordable) < grid.shape[1] - 100
    assert best["cost"] <= best["budget"]
    assert best[["all_ages_new_infections", "all_ages_aids_deaths", DALYS][which]] <= affordable.min() * (1 + 1e-5)


def test_the_example_keeps_to_every_budget_and_more_is_never_worse(example):
    table = plans(example)
    frontier = table[table.index.str.startswith("Frontier")]
    assert [warning for warning in example.warnings if "more than the Funds can pay" not in warning] == []
    assert [frontier.index[0], frontier.index[-1]] == ["Frontier 50%", "Frontier 200%"]
    assert (frontier["cost"] <= frontier["budget"]).all()
    assert (frontier["cost"] > 0.98 * frontier["budget"])[:7].all()
    assert (frontier["dalys_saved_over_proportional"] > 0).all()
    assert frontier[DALYS].is_monotonic_decreasing
    assert table.loc["Optimal", "budget"] == table.loc["Current", "cost"]
    assert table.loc["Optimal", DALYS] < 0.95 * table.loc["Current", DALYS]
    assert frontier.loc["Frontier 50%", "note"] == "takes people off ART"
    parts = example.tables["allocation"].groupby("plan")["spending"].sum()
    assert list(parts[table.index]) == pytest.approx(list(table["cost"]))


def test_the_written_scenarios_reproduce_what_was_reported(example, tmp_path):
    example.save(tmp_path / "best.xlsx")
    rerun = goalspy.run(goalspy.load(tmp_path / "best.xlsx"), workers=1)
    assert rerun.warnings == []
    for name in ("Optimal", "Cheapest"):
        assert_reproduced(example, rerun, name)
    assert openpyxl.load_workbook(tmp_path / "best.xlsx", read_only=True).sheetnames[:2] == [
        "Optimal plan",
        "Plan by year",
    ]


def test_the_answer_tells_gains_in_words(example):
    infections, answer = plans(example)["all_ages_new_infections"], pages.of(example, "Optimal plan")[0].text
    assert answer.startswith(f"For the same US$ {in_words(plans(example).loc['Current', 'cost'])} a year")
    assert f"{in_words(infections['Current'] - infections['Optimal'])} fewer infections" in answer
    assert f"costs US$ {in_words(plans(example).loc['Cheapest', 'cost'])} a year, and has 10% fewer DALYs" in answer


def test_programmes_that_get_nothing_are_named_and_share_a_row_so_that_columns_add_up(example):
    rows, spending = pages.rows(example, "Optimal plan", "Programme"), pages.spending(example)
    total, pooled = rows.pop("Total"), rows.pop("Programmes that get nothing")
    for column, plan in ((0, "Current"), (1, "Optimal"), (3, "Cheapest")):
        assert {name: row[column] for name, row in rows.items()} == pytest.approx(dict(spending[plan][list(rows)]))
        assert total[column] == pytest.approx(plans(example).loc[plan, "cost"])
        assert pooled[column] + sum(row[column] for row in rows.values()) == pytest.approx(total[column])
    assert all(max(row[1], row[3]) > 100 for row in rows.values())
    text = pages.text(example, "Optimal plan")
    stopped, never = (re.search(rf"{start}: (.*?)\.", text)[1].split("; ") for start in ("paying for", "not started"))
    assert {*stopped, *never, *rows} == set(spending.index)
    assert spending["Optimal"][stopped].max() < 1000 < spending["Current"][stopped].min()


def test_the_chart_has_the_largest_changes_in_spending(example):
    (chart,), spending = pages.charts(example, "Optimal plan"), pages.spending(example).drop("Support")
    changes = spending["Optimal"] - spending["Current"]
    largest = changes[changes.abs().nlargest(10).index].sort_values(ascending=False)
    assert chart.labels == list(largest.index) and chart.series[0].values == pytest.approx(list(largest))


def test_the_cheapest_plan_just_reaches_its_target(example):
    table = plans(example)
    assert 0.8995 < table.loc["Cheapest", DALYS] / table.loc["Current", DALYS] <= 0.9
    as_good = table[table[DALYS] <= table.loc["Cheapest", DALYS]]
    assert as_good["cost"].idxmin() == "Cheapest"


def test_limits_hold(study):
    put(study, "Costs", "Needle exchange", "Floor", 0.6)
    # All but the first of these act on top of the ART that is written.
    for name in (
        "MSM outreach",
        "Testing and counselling",
        "Self-testing",
        "Index testing",
        "Retention",
        "Return to care",
        "ARVs in pregnancy",
        "Advanced disease care",
    ):
        put(study, "Costs", name, "Fixed", "yes")
    choose(study, Minimise="infections", Prevention_leaves_unchanged="ART coverage", Keep_everyone_on_ART="yes")
    results = optimize(study, budget="115%")
    best, usual = coverage(results), coverage(results, "Baseline")
    for _, row in study.tables["Costs"].fillna({"Population": ""}).iterrows():
        path = best.loc[row["Programme"], row["Population"]]
        assert path.max() <= np.nan_to_num(row["Ceiling"], nan=1) + 1e-9
        assert path.diff().max() <= np.nan_to_num(row["Growth limit"], nan=1) + 1e-3
    assert list(best.loc["Needle exchange"].iloc[0][:3]) == pytest.approx([0.33, 0.58, 0.6], abs=1e-9)
    assert list(best.loc["MSM outreach"].iloc[0]) == pytest.approx([0.45] * 8)
    assert (best.loc["ART"] >= usual.loc["ART"] - 1e-9).all(axis=None)
    assert best.xs("Sex workers", level=1).drop("Sex worker outreach").sum().max() <= 0.7 + 1e-6


def test_men_stay_circumcised_when_the_operations_stop(study):
    only(study, "Circumcision", "ART")
    choose(study, Minimise="deaths")
    results = optimize(study)
    share = coverage(results).loc["Circumcision"].iloc[0]
    spent = results.tables["costs"].query("scenario == 'Optimal' and programme == 'Circumcision'")["cost"]
    assert spent.max() < 1e5
    assert (share.diff().dropna().between(-0.02, 0)).all()


def test_only_floors_that_cannot_be_paid_are_refused_and_told_the_least_that_works(study):
    put(study, "Costs", "ART", "Floor", 0.6)
    message = refusal(study, budget="30%")
    assert re.match(r"Settings!B\d+.* too little: floors", message)
    least = float(re.search(r"at least ([\d,]+)", message)[1].replace(",", ""))
    assert plans(optimize(study, budget=least)).loc["Optimal", "cost"] <= least
    assert "too little" in refusal(study, budget=0.995 * least)


def test_a_budget_that_cannot_keep_everyone_on_art_gets_the_best_plan_anyway(study):
    free = optimize(study, budget="60%")
    choose(study, Keep_everyone_on_ART="yes")
    kept = optimize(study, budget="60%")
    assert plans(kept).loc["Optimal", DALYS] == pytest.approx(plans(free).loc["Optimal", DALYS], rel=1e-6)
    assert kept.warnings[0].startswith("People lose treatment")
    assert any("the money cannot do that in 2027-2034" in warning for warning in kept.warnings)


def test_a_target_out_of_reach_is_told_the_most_there_is(study):
    only(study, CONDOMS)
    choose(study, Target_reduction=0.5)
    assert re.search(r"Settings!B\d+.* the most is \d\.\d% fewer DALYs", refusal(study))


def test_a_mix_lies_between_its_parts(study):
    only(study, "ART", "Viral suppression", CONDOMS, "Sex worker outreach")
    found = {}
    for aim in ("infections", "deaths", "a mix"):
        choose(study, Minimise=aim, **({"Weight_of_infections": 1, "Weight_of_deaths": 3} if aim == "a mix" else {}))
        found[aim] = plans(optimize(study)).loc["Optimal"]
    scores = {aim: plan["new_infections"] + 3 * plan["aids_deaths"] for aim, plan in found.items()}
    assert scores["a mix"] <= min(scores.values()) * (1 + 1e-6)
    assert found["infections"]["new_infections"] < found["deaths"]["new_infections"]
    assert found["deaths"]["aids_deaths"] < found["infections"]["aids_deaths"]


def test_money_goes_to_the_region_where_it_buys_more(study):
    only(study, CONDOMS)
    split(study)
    dear = study.tables["Costs"].query("Programme == @CONDOMS").assign(Region="South", **{"Unit cost": 6})
    study.tables["Costs"] = pd.concat([study.tables["Costs"], dear], ignore_index=True)
    results = optimize(study)
    reached = results.tables["allocation"].query("plan == 'Optimal' and programme == @CONDOMS").set_index("region")
    assert reached.loc["North", "coverage"] > 0.45 > reached.loc["South", "coverage"]
    assert_reproduced(results, results)


def test_a_baseline_of_numbers_on_art_is_planned_as_shares(study):
    only(study, "ART", CONDOMS)
    rows = study.tables["Coverage"]
    rows.loc[rows["Programme"] == "Number on ART", 2030] = [700_000, 1_300_000]
    results = optimize(study)
    assert_reproduced(results, results)
    assert plans(results).loc["Optimal", DALYS] <= plans(results).loc["Current", DALYS] * (1 + 1e-6)


def test_an_ensemble_says_how_often_the_plan_wins(study):
    only(study, "ART", CONDOMS, "Circumcision")
    choose(study, Minimise="infections", Last_year=2030)
    results = optimize(study, draws=60)
    best = plans(results).loc["Optimal"]
    beats = results.tables["comparison"].query("scenario == 'Optimal' and measure == 'new_infections'")
    assert best["chance_of_less"] == beats["chance_of_fewer"].item() > 0.5
    assert best["cost"] <= best["budget"]


def test_its_own_scenario_is_replaced_and_the_users_is_kept(study, tmp_path):
    only(study, "ART", CONDOMS)
    append(study, "Scenarios", {"Scenario": "optimal"})
    cover(study, CONDOMS, {2030: 0.5}, scenario="optimal")
    optimize(study).save(tmp_path / "first.xlsx")
    assert len(study.tables["Scenarios"]) == 2
    again = goalspy.load(tmp_path / "first.xlsx")
    results = optimize(again, budget="102%")
    assert list(results.tables["summary"]["scenario"]) == ["Baseline", "optimal", "Optimal 2"]
    assert_reproduced(results, results, "Optimal 2")
    assert coverage(results, "optimal").loc[CONDOMS].iloc[0][2034] == pytest.approx(0.5)

    assert (again.tables["Coverage"]["Source"] == MARK).any()
    edited = copy.deepcopy(again)
    put(edited, "Scenarios", "Optimal 2", "Prevention attainment", 0.5)
    assert re.match(r"Scenarios!A\d+.* this row is your own", refusal(edited))
    cover(again, "MSM outreach", {2030: 0.9}, scenario="Optimal 2")
    assert re.match(r"Coverage!A\d+.* this row is your own", refusal(again))


def test_the_plans_own_sheet_warns_of_doubtful_costs(study, tmp_path):
    only(study, "ART", "Viral suppression")
    put(study, "Costs", CONDOMS, "Unit cost", None)
    optimize(study).save(tmp_path / "best.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "best.xlsx", read_only=True)["Optimal plan"]
    assert any(f"{CONDOMS} has no unit cost" in str(row[0]) for row in sheet.iter_rows(max_row=18, values_only=True))


def test_nothing_to_split(study):
    assert "Optimise needs unit costs" in refusal(goalspy.load(EXAMPLE))
    only(study)
    assert "there is nothing to choose" in refusal(study)


@pytest.mark.parametrize("budget", ["lots", "+10%", "-5", "0%", "5000%", True, float("nan"), "1 to 2"])
def test_a_bad_budget_is_refused(study, budget):
    assert refusal(study, budget=budget).startswith("budget: ")


def test_the_command(study, folder):
    only(study, "ART", CONDOMS)
    run(study).save("plan.xlsx")
    before = (folder / "plan.xlsx").read_bytes()
    done = command("optimize", "plan.xlsx", "--budget", "700000000", "--csv", "out", "--workers", "1")
    assert done.exit_code == 0
    assert re.search(r"Optimal +[67]\d\d,\d{3},\d{3}", done.stdout)
    assert pd.read_csv("out/plans.csv")["budget"][1] == 7e8
    assert "Optimal" in set(goalspy.load("plan-optimal.xlsx").tables["Scenarios"]["Scenario"])
    assert (folder / "plan.xlsx").read_bytes() == before
    assert command("optimize", "plan.xlsx", "--budget", "1%").exit_code == 2


def test_the_searchs_threads_change_no_figure(study):
    choose(study, Draw_the_frontier="yes")
    only(study, CONDOMS, "MSM outreach", "Circumcision")
    one, two = (optimize(study, workers=count).tables["allocation"] for count in (1, 2))
    assert one.equals(two)
