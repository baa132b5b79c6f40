"""The best use of each year's Funds, and the advice that goes with it."""

import re
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import goalspy
from goalspy.analysis.planning import search
from goalspy.report.formats import in_words
from tests.helpers import pages
from tests.helpers.mozambique import WITHOUT_AGES, cover, run, split
from tests.helpers.optimising import (
    CONDOMS,
    DALYS,
    allocation,
    assert_reproduced,
    baseline_alone,
    choose,
    coverage,
    fund,
    only,
    optimize,
    plans,
    refusal,
)
from tests.helpers.studies import append, command, put, series

YEARS = [2027, 2028, 2029]
USUAL = run(baseline_alone(Last_year=2029)).tables["funding"]["cost"].to_numpy()
FALLING = USUAL * [1, 0.85, 0.7]


def envelope(amounts=FALLING, **settings):
    study = baseline_alone(Last_year=2029, Keep_within_Funds="yes", **settings)
    fund(study, ("State", None, amounts))
    return study


@pytest.fixture
def study():
    return envelope()


@pytest.fixture(scope="module")
def falling():
    return optimize(envelope(Draw_the_frontier="yes"))


def spent(results):
    return results.tables["funding"].query("scenario == 'Optimal'").groupby("year")["cost"].last().to_numpy()


def burden(results):
    return plans(results).loc["Optimal", DALYS]


def test_every_year_of_every_budget_is_within_its_funds_and_more_is_never_worse(falling):
    years, table = falling.tables["plan_years"].query("plan != 'Current'"), plans(falling)
    assert (years["cost"] <= years["budget"]).all()
    assert (years["cost"] + years["unspent"]).tolist() == approx(years["budget"].tolist())
    short = years[years["budget"] <= np.tile(USUAL, len(years) // 3)]
    assert len(short) > 20 and (short["cost"] > 0.98 * short["budget"]).all()
    assert (spent(falling) <= FALLING).all()
    assert table.loc["Frontier 50%":, DALYS].is_monotonic_decreasing
    assert (table.loc["Optimal":, "dalys_saved_over_proportional"] > 0).all()
    assert not any("the search" in warning or "in proportion" in warning for warning in falling.warnings)


def test_the_written_scenario_reproduces_the_plan(falling, tmp_path):
    falling.save(tmp_path / "best.xlsx")
    assert_reproduced(falling, goalspy.run(goalspy.load(tmp_path / "best.xlsx"), workers=1))
    book = openpyxl.load_workbook(tmp_path / "best.xlsx", read_only=True)
    assert book.sheetnames[:4] == ["Optimal plan", "Plan by year", "Priorities", "Frontier"]
    texts = [row[0] for row in book["Optimal plan"].iter_rows(max_row=6, values_only=True) if row and row[0]]
    # The title, its caption and the notice of stale results come before the answer, and the warning follows it.
    assert texts[3].startswith("Within each year's Funds, the best plan spends")
    assert texts[4] == falling.warnings[0]


def test_those_who_lose_treatment_are_named_first(falling):
    lost = falling.tables["plan_years"].query("plan == 'Optimal'").set_index("year")
    fewer = series(falling, "on_art", "Baseline", "15+") - series(falling, "on_art", "Optimal", "15+")
    assert lost.loc[2029, "adults_off_art"] == approx(fewer[2029]) and fewer[2029] > 1e5
    assert re.match(rf"People lose .* In 2029, {round(fewer[2029], -3):,.0f} fewer adults", falling.warnings[0])


def test_the_answer_tells_harm_in_words_and_every_warning_follows_it(falling):
    answer, *rest = pages.of(falling, "Optimal plan")
    deaths = plans(falling)["all_ages_aids_deaths"]
    added = deaths["Optimal"] - deaths["Current"]
    assert added > 0 and f"•  {in_words(added)} more AIDS deaths (+" in answer.text
    assert not re.search(r"-\d[\d,.]* (more|fewer)", answer.text)
    ways = re.findall(r"•.* (more|fewer) ", answer.text)
    assert len(ways) == 3 and ways == sorted(ways, reverse=True)
    assert [block.text for block in rest[: len(falling.warnings)]] == falling.warnings


def test_frontier_charts_the_larger_budgets_apart_from_deep_cuts_and_fills_each_axis(falling):
    charts, table = pages.charts(falling, "Frontier"), plans(falling)
    assert [(chart.years[0], chart.years[-1]) for chart in charts] == [(95, 200)] * 3 + [(50, 100)] * 3
    for chart, column in zip(charts, ["all_ages_new_infections", "all_ages_aids_deaths", DALYS] * 2, strict=True):
        values, (low, high, _) = chart.series[0].values, chart.ticks
        ratios = table.loc[[f"Frontier {share}%" for share in chart.years], column] / table.loc["Current", column]
        assert values == approx(list(100 * (ratios - 1)), abs=0.05)
        assert low <= min(values) < max(values) <= high and np.ptp(values) > (high - low) / 2


def test_frontier_says_what_the_first_cut_costs_and_has_no_row_of_zeros(falling):
    added = plans(falling).loc["Frontier 95%", DALYS] - burden(falling)
    assert f"has {in_words(added)} more DALYs than with 100%" in pages.of(falling, "Frontier")[0].text
    split = pages.rows(falling, "Frontier", "The split, US$ millions a year")
    assert all(max(row) > 100 for row in split.values())
    assert np.sum(list(split.values()), axis=0) == approx(list(plans(falling).loc["Frontier 50%":, "cost"]), rel=1e-5)


def test_limits_hold_in_each_year_and_treatment_comes_back_at_once_after_a_dip():
    results = optimize(envelope(USUAL * [1.3, 0.65, 1.3]))
    limits = baseline_alone().tables["Costs"].fillna({"Population": ""}).set_index(["Programme", "Population"])
    best, usual = coverage(results), coverage(results, "Baseline")
    # The coverage of these follows from other programmes too. Nobody starts ART late in the year of the cut.
    following = ["ART", "Child ART", "ARVs in pregnancy", "Testing and counselling", "Advanced disease care"]
    for line in best.index.drop(following, level=0):
        assert best.loc[line].max() <= max(limits.loc[line, "Ceiling"], usual.loc[line].max()) + 1e-9
        assert best.loc[line].diff().max() <= limits.loc[line, "Growth limit"] + 2e-3
    art = (best - usual).loc["ART"].iloc[0]
    assert art[2028] < -0.05 and art[2029] > -0.02
    # Nobody is started in the rich first year, to be dropped in the second.
    written = [each.coverage["Mozambique"].art[0][0][-3] for each in results._inputs.design.scenarios]
    assert written[1] <= written[0] + 1e-9


def test_steady_money_gives_steady_coverage():
    study = baseline_alone(Last_year=2032, Keep_within_Funds="yes")
    fund(study, ("State", None, run(study).tables["funding"]["cost"]))
    steps = coverage(optimize(study)).diff(axis=1).iloc[:, 1:]
    turns = np.sign(steps.where(steps.abs() > 0.03)).apply(lambda row: row.dropna().diff().abs().gt(0).sum(), axis=1)
    assert turns.max() <= 1


@pytest.mark.parametrize(
    ("programme", "aim", "shares"),
    [("ART", "DALYs", [0.97, 0.85]), ("Circumcision", "infections", [1.01, 0.995])],
)
def test_two_programmes_over_two_years_against_a_grid(programme, aim, shares):
    study = envelope(USUAL[:2] * shares, Minimise=aim)
    choose(study, Last_year=2028)
    only(study, programme, CONDOMS)
    best, region = plans(optimize(study)).loc["Optimal"], allocation(study)
    choices = region.choices((0, 1))
    grid = np.zeros((len(choices.line), 9**4))
    grid[~choices.fixed] = np.array(list(product(*np.linspace(choices.floor, choices.high, 9).T[~choices.fixed]))).T
    account = region.account((0, 1), grid, "search", True)
    affordable = (USUAL[:2] * shares >= account.costs.sum(axis=0)[..., 0].T).all(axis=1)
    assert 100 < affordable.sum() < 9**4 - 100
    which, column = (2, DALYS) if aim == "DALYs" else (0, "all_ages_new_infections")
    assert best[column] <= account.outcomes[which, affordable].min() * 1.0005


def test_a_cut_in_proportion_is_that_share_of_every_programmes_money(study):
    region = allocation(study)
    usual = region.account((), None, "search", True).costs[:-1, :, 0, 0]
    cut = region.in_proportion(np.full(usual.shape, 0.8))
    # Nobody starts ART in the year that it is cut, so care for those who start late has nobody to pay for.
    assert cut.costs[:-1, :, 0, 0] == approx(0.8 * usual * (cut.size[..., 0, 0] > 0), rel=0.01, abs=1e3)


def test_money_that_is_carried_over_is_spent_later_and_never_sooner():
    amounts = USUAL * [1.4, 0.7, 0.7]
    yearly, carried = (optimize(envelope(amounts, Carry_over_unspent_Funds=each)) for each in ("no", "yes"))
    assert spent(carried)[1] > 1.1 * amounts[1]
    assert (spent(carried).cumsum() <= amounts.cumsum()).all()
    assert spent(carried).sum() > 0.98 * amounts.sum()
    assert burden(carried) < 0.95 * burden(yearly)


def test_money_that_buys_next_to_nothing_is_left_and_said_to_be():
    results = optimize(envelope(USUAL * [1, 1, 5]))
    assert spent(results)[2] < 0.7 * 5 * USUAL[2]
    assert any(re.match(r"The best plan leaves .* unspent, in 2029", warning) for warning in results.warnings)


def test_an_earmark_is_kept_and_its_cost_in_health_is_shown(falling, study):
    fund(study, ("State", None, FALLING - 3e7), ("Donor", CONDOMS, [3e7]))
    results = optimize(study)
    paid = results.tables["funders"].query("scenario == 'Optimal'")
    assert set(paid["funder"]) == {"State", "Donor"}
    assert set(paid.query("funder == 'Donor'")["programme"]) == {CONDOMS, "Support"}
    assert (paid.query("funder == 'State'").groupby("year")["spending"].sum() <= FALLING - 3e7 + 50).all()
    shown = results.tables["protections"].set_index("protection").loc["The earmarks on Funds", "dalys"]
    assert shown == approx(burden(results) - burden(falling), rel=0.05)


def test_an_earmark_that_cannot_be_used_is_named_by_cell(study):
    fund(study, ("State", None, USUAL), ("Donor", "Needle exchange", [5e7]))
    assert any(re.match(r"Funds!B\d+: 9\d% of the money for Needle", each) for each in optimize(study).warnings)


def test_a_regions_money_stays_there(study):
    only(study, "ART", CONDOMS)
    fund(split(study), ("North's", None, USUAL * 1.1, "North"), ("South's", None, USUAL * 0.8, "South"))
    results = optimize(study)
    costs = results.tables["funding"].query("scenario == 'Optimal'").pivot_table("cost", "region", "year")
    assert (costs.loc["South"] <= USUAL * 0.8 + 50).all() and (costs.loc["South"] > USUAL * 0.79).all()
    assert (costs.loc["North"] > USUAL).all()


def test_what_a_floor_and_a_fixed_programme_cost_in_health(falling, study):
    put(study, "Costs", CONDOMS, "Floor", 0.4)
    floored = optimize(study)
    put(study, "Costs", "Circumcision", "Fixed", "yes")
    both = optimize(study)
    shown = both.tables["protections"].set_index("protection")["dalys"]
    assert shown["Circumcision: Fixed"] == approx(burden(both) - burden(floored), rel=0.1)
    assert shown["All of them together"] == approx(burden(both) - burden(falling), rel=0.05)
    assert shown[f"{CONDOMS}: its Floor"] > 0
    assert falling.tables["protections"].empty


def test_everyone_stays_on_art_in_the_years_that_can_pay_for_it():
    results = optimize(envelope(USUAL * [1, 0.7, 1.05], Keep_everyone_on_ART="yes"))
    lost = results.tables["plan_years"].query("plan == 'Optimal'")["adults_off_art"].tolist()
    assert lost[0] == 0 and lost[2] < lost[1] / 5
    assert any("cannot do that in 2028: it lacks" in warning for warning in results.warnings)


def test_floors_that_the_funds_cannot_pay_are_refused_with_the_year_and_the_amount(study):
    put(study, "Costs", "ART", "Fixed", "yes")
    fund(study, ("State", None, USUAL * [1, 1, 0.5]))
    message = refusal(study)
    assert re.match(r"Funds: in 2029 there is too little money .*: ART", message)
    lacking = float(re.search(r"lacks most, ([\d,]+)", message)[1].replace(",", ""))
    fund(study, ("State", None, USUAL * [1, 1, 0.5] + [0, 0, lacking]))
    assert spent(optimize(study))[2] <= USUAL[2] * 0.5 + lacking


def test_a_priority_is_what_typing_that_step_would_give(falling, tmp_path):
    steps = falling.tables["priorities"]
    for _, ranked in steps.groupby("step"):
        assert ranked["cost_per_daly"].dropna().is_monotonic_increasing
    step = steps.query("step == 'protect' and programme == 'Viral suppression'").iloc[0]
    falling.save(tmp_path / "best.xlsx")
    study = goalspy.load(tmp_path / "best.xlsx")
    rows = study.tables["Coverage"]
    own = rows[(rows["Scenario"] == "Optimal") & (rows["Programme"] != "Viral suppression")]
    study.tables["Coverage"] = pd.concat([rows, own.assign(Scenario="Less", Source=None)], ignore_index=True)
    append(study, "Scenarios", {"Scenario": "Less"})
    cover(study, "Viral suppression", dict.fromkeys(YEARS, 0), scenario="Less")
    table = run(study).tables["effectiveness"].set_index("scenario")
    change = table.loc["Optimal", ["extra_cost", "dalys_averted"]] - table.loc["Less", ["extra_cost", "dalys_averted"]]
    assert step["dalys_averted"] == approx(change["dalys_averted"], rel=1e-6)
    assert step["lifetime_cost_per_daly"] == approx(change["extra_cost"] / change["dalys_averted"], rel=1e-6)


def test_a_move_that_hangs_on_an_assumption_is_told_from_one_that_holds():
    study = envelope(USUAL)
    sure = optimize(study).tables["moves"].set_index("programme")
    assert sure.loc["Viral suppression", "holds"] >= 0.9 and sure.loc["Viral suppression", "change"] > 0
    put(study, "Costs", "Viral suppression", "Unit cost", "15 (8 to 300)")
    move = optimize(study).tables["moves"].set_index("programme").loc["Viral suppression"]
    assert move["holds"] < 0.9
    assert (move["hangs_on"], move["assumption"]) == ("Costs, Viral suppression: Unit cost", True)


def test_the_share_of_the_cost_that_is_assumed(study, tmp_path):
    study.tables["Costs"]["Source"] = np.where(study.tables["Costs"]["Programme"] == "ART", "Assumption", "A survey")
    study.tables["Support"]["Source"] = "The accounts"
    results = optimize(study)
    results.save(tmp_path / "best.xlsx")
    costs = results.tables["costs"].query("scenario == 'Optimal'").groupby("programme")["cost"].sum()
    sheet = openpyxl.load_workbook(tmp_path / "best.xlsx", read_only=True)["Priorities"]
    assert any(f"{costs['ART'] / costs.sum():.0%} of the plan's cost" in str(row) for row in sheet.values)


def test_a_search_that_is_cut_short_says_so(study, monkeypatch):
    monkeypatch.setattr(search, "_MOST_STEPS", 1)
    results = optimize(study)
    assert (spent(results) <= FALLING).all()
    assert any("the search did not come to rest" in warning for warning in results.warnings)


def test_a_posterior_keeps_its_mean_cost_within_the_funds(study):
    choose(study, Ensemble_size=40)
    only(study, "ART", CONDOMS)
    study.tables["Targets"] = study.tables["Targets"].iloc[:1]
    fund(study, ("State", None, FALLING * 1.1))
    results = optimize(study, calibration="posterior", draws=200)
    assert (spent(results) <= FALLING * 1.1).all() and spent(results)[2] > 0.99 * FALLING[2] * 1.1


def test_a_workbook_of_format_1_is_planned_by_year_too():
    study = baseline_alone(of=WITHOUT_AGES, Last_year=2031)
    results = optimize(study, budget="funds")
    funding = results.tables["funding"].query("scenario == 'Optimal'")
    assert (funding["gap"] <= 0).all()
    assert_reproduced(results, results)


def test_a_budget_wins_over_the_setting_and_the_flag_over_a_budget(study, folder):
    only(study, CONDOMS, "ART")
    choose(study, Budget=6e8)
    run(study).save("plan.xlsx")
    assert any("more than the Funds can pay" in warning for warning in optimize(study).warnings)
    assert command("optimize", "plan.xlsx", "--budget", "Funds", "--csv", "out").exit_code == 0
    assert list(pd.read_csv("out/plan_years.csv").query("plan == 'Optimal'")["budget"]) == approx(list(FALLING))
    study.tables["Funds"] = study.tables["Funds"].iloc[:0]
    assert refusal(study, budget="funds").startswith("Funds!A4: the budget is to come from this sheet")


@pytest.mark.parametrize("row", [("State", None, USUAL * [1, 0.5, 0]), ("Donor", "Treatment", USUAL * 0.8)])
def test_what_has_no_money_at_all_is_stopped_and_not_refused(study, row):
    fund(study, row)
    results = optimize(study)
    assert results.tables["funders"].query("scenario == 'Optimal' and funder == 'Unfunded'").empty
    assert spent(results)[:2] == approx(row[2][:2], rel=0.02)


def test_funds_typed_in_millions_are_refused(study):
    fund(study, ("State", None, [350, 298, 245]))
    assert re.match(r"Funds: no year has more than 350, .* in full", refusal(study))


def test_a_floor_on_art_holds_for_the_coverage_that_results():
    study = envelope(USUAL * [1, 0.85, 0.78])
    assert coverage(optimize(study)).loc["ART"].min(axis=None) < 0.76
    put(study, "Costs", "ART", "Floor", 0.77)
    assert coverage(optimize(study)).loc["ART"].min(axis=None) > 0.7695


def test_fixed_art_that_other_cuts_lower_is_named(study):
    put(study, "Costs", "ART", "Fixed", "yes")
    fund(study, ("State", None, USUAL * 0.8))
    assert any(re.match("The coverage of ART ends up to .* below", each) for each in optimize(study).warnings)
