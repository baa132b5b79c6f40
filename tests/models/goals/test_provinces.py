"""One country, split by the Provinces sheet."""

import copy
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import goalspy
from goalspy.models.goals.design import Lever
from goalspy.models.goals.read.sharing import follow
from goalspy.study.running import make_job
from goalspy.study.saved_fits import FitStore
from tests.helpers import mozambique, pages
from tests.helpers.mozambique import bare, cover, run
from tests.helpers.optimising import baseline_alone, choose, fund, only, optimize, plans
from tests.helpers.provinces import COUNTS, identical, of_region, unequal
from tests.helpers.studies import append, series

LAST = 2025
TWO = pd.DataFrame(
    {
        "Region": ["Coast", "Hills"],
        "Population": [5e6, 15e6],
        "HIV prevalence": [0.24, 0.08],
        "ART coverage": [0.9, 0.72],
    }
)


def with_provinces(study, provinces):
    study.tables["Provinces"] = provinces.copy()
    return study


def planned():
    """A cut and a rise in ART, a number of people, and money."""
    study = bare()
    cover(study, "ART", {2028: 0.5})
    for name in ("Cascade", "Courses"):
        append(study, "Scenarios", {"Scenario": name})
    for step in ("Knowledge of status", "ART among diagnosed"):
        cover(study, step, {2032: 0.95}, scenario="Cascade")
    cover(study, "Six-monthly injection", {"Unit": "number", 2027: 30_000}, "Sex workers", "Courses")
    append(study, "Spending", {"Scenario": "Courses", "Programme": "Sex worker outreach", 2027: 3e6})
    return study


@pytest.fixture(scope="module")
def nation():
    return goalspy.run(planned(), workers=1)


@pytest.fixture(scope="module")
def ten():
    rows = unequal(10)
    rows["Sex workers"] = (rows["Population"] * np.linspace(0.002, 0.009, 10)).round()
    return rows, goalspy.run(with_provinces(planned(), rows), workers=1)


def test_identical_provinces_give_the_national_results(nation):
    split = goalspy.run(with_provinces(planned(), identical(3)), workers=1)
    np.testing.assert_allclose(of_region(split), of_region(nation, "Mozambique"), rtol=1e-6, atol=1e-9)
    costs = (each.tables["funding"].groupby(["scenario", "year"])["cost"].last() for each in (split, nation))
    np.testing.assert_allclose(*costs, rtol=1e-6)


def test_unequal_provinces_add_up_to_national_history_by_sex_and_age_with_no_poor_fit(nation, ten):
    split, whole = of_region(ten[1])["Baseline"], of_region(nation, "Mozambique")["Baseline"]
    who, year, name = (whole.index.get_level_values(i) for i in range(3))
    past = (year <= LAST) & name.isin(COUNTS) & (who.str.contains(r"\d") | who.isin(["all", "male", "female"]))
    assert past.sum() == 18 * len(COUNTS) * (LAST - 1995)
    np.testing.assert_allclose(split[past], whole[past], rtol=1e-9, atol=1e-6)
    assert not [each for each in ten[1].warnings if "POOR FIT" in each or "rovinces" in each]
    assert set(ten[1].tables["fit"]["region"]) == set(ten[1].tables["parameters"]["region"]) == {"Mozambique"}


def test_the_groups_of_unequal_provinces_come_near_the_nations_fit(nation, ten):
    for group in ("Sex workers", "Men who have sex with men", "Medium-risk women"):
        split, whole = (series(each, "prevalence", population=group)[LAST] for each in (ten[1], nation))
        assert split == pytest.approx(whole, rel=0.12)


def test_each_province_has_its_typed_proportions(ten):
    rows, results = ten

    def today(indicator, population="15+"):
        return np.array([series(results, indicator, "Baseline", population, name)[LAST] for name in rows["Region"]])

    for own, typed, within in (
        (today("population"), rows["Population"], 0.003),
        (today("prevalence"), rows["HIV prevalence"], 0.003),
        (today("population", "Sex workers"), rows["Sex workers"], 0.06),
        (today("population", "Clients of sex workers"), rows["Sex workers"], 0.06),
    ):
        ratios = own / typed
        np.testing.assert_allclose(ratios, ratios.mean(), rtol=within)
    # The rows average 80%, and the nation has a little more.
    national = today("on_art").sum() / today("plhiv").sum()
    typed = 1 - (1 - rows["ART coverage"]) * (1 - national) / 0.2
    np.testing.assert_allclose(today("on_art") / today("plhiv"), typed, atol=0.003)


def test_a_national_cut_cuts_every_province_and_a_national_number_is_shared_out(ten):
    rows, results = ten
    for name in rows["Region"]:
        usual, cut = (series(results, "on_art", plan, "15+", name)[2028] for plan in ("Baseline", "Plan"))
        assert 0.55 < cut / usual < 0.7
    costs = (
        results.tables["costs"].query("scenario == 'Courses' and year == 2030").set_index(["programme", "population"])
    )
    courses = costs.loc["Six-monthly injection"].loc["Sex workers", "units"].to_numpy()
    np.testing.assert_allclose(
        courses, 30_000 * np.append(rows["Sex workers"] / rows["Sex workers"].sum(), 1), rtol=5e-3
    )
    assert costs.loc["Sex worker outreach", "cost"].iloc[-1] == pytest.approx(3e6, rel=0.01)


def test_the_table_of_regions_agrees_with_the_other_tables_and_its_sheet_is_ranked(ten):
    tables = ten[1].tables
    regions = tables["regions"].set_index(["scenario", "region"])
    summary = tables["summary"].set_index(["scenario", "region"])
    np.testing.assert_allclose(regions["infections_averted"], summary["all_ages_infections_averted"])
    np.testing.assert_allclose(
        regions["spending"], tables["funding"].groupby(["scenario", "region"])["cost"].mean()[regions.index]
    )
    for name in ("extra_cost", "dalys_averted"):
        parts = regions[name].drop("Total", level=1).groupby("scenario", sort=False).sum()
        np.testing.assert_allclose(parts, tables["effectiveness"][name], rtol=1e-9)
    (page,) = (page for page in ten[1]._pages if page.name == "Regions ranked")
    need = [line.items for line in page.blocks[2].lines]
    expected = regions.loc["Baseline"].drop("Total").sort_values("new_infections", ascending=False)
    assert [row[0] for row in need] == [*(f"{i}. {name}" for i, name in enumerate(expected.index, 1)), "Total"]
    assert [row[4] for row in need[:-1]] == expected["new_infections"].tolist()


shares = st.floats(0.01, 0.99)


@given(st.lists(st.tuples(shares, shares), min_size=2, max_size=6), st.floats(0, 1))
def test_provinces_that_follow_the_nation_average_its_figure_and_keep_their_order(provinces, national):
    weights, own = np.array(sorted(provinces, key=lambda each: each[1])).T
    moved = np.array([follow(national, np.average(own, weights=weights), each) for each in own])
    assert np.average(moved, weights=weights) == pytest.approx(national, abs=1e-9)
    assert (np.diff([0, *moved, 1]) > -1e-9).all()


def test_a_row_is_for_the_nation_for_each_province_or_for_one():
    study = with_provinces(bare(), TWO.assign(**{"Relative cost": [1.5, None]}))
    cover(study, "ART", {2027: 0.93}, "female")
    for name, region in (("Each", "Each province"), ("One", "Hills")):
        append(study, "Scenarios", {"Scenario": name})
        cover(study, "ART", {"Region": region, 2027: 0.93}, "female", name)
    append(study, "Costs", {"Programme": "Circumcision", "Region": "Coast", "Unit cost": 70.0})
    design = study._current({}).design
    art = {(s.name, r): s.coverage[r].art[1].share[-1] for s in design.scenarios for r in design.regions}
    # Each has half the people with HIV. The nation's women have 86%, so the plan halves every gap.
    gaps = {name: 1 - art["Baseline", name] for name in design.regions}
    assert sum(gaps.values()) / 2 == pytest.approx(0.14) and gaps["Hills"] > 2 * gaps["Coast"]
    for name, gap in gaps.items():
        assert [art[plan, name] for plan in ("Plan", "Each")] == pytest.approx([1 - gap / 2, 0.93])
    assert (art["One", "Coast"], art["One", "Hills"]) == (art["Baseline", "Coast"], 0.93)
    labels, terms = [line.label for line in design.money.lines], design.money.terms
    prices = {(label, r): terms[r][labels.index(label)].by_year[-1] for label in ("ART", "Circumcision") for r in gaps}
    assert list(prices.values()) == [1.5, 1, 1, 1]


def test_a_ceiling_that_provinces_pass_is_warned_of_once():
    study = with_provinces(baseline_alone(), TWO)
    for name, region in (("Both", None), ("One", "Hills")):
        append(study, "Scenarios", {"Scenario": name})
        cover(study, "ART", {"Region": region, 2035: 0.999}, scenario=name)
    (warning,) = (each for each in study._current({}).warnings if "Ceiling is passed" in each)
    assert "“Both”, “One” (Hills)." in warning


def test_a_typed_incidence_is_met_and_rows_that_disagree_with_the_nation_are_named():
    rows = TWO.assign(**{"HIV incidence": [0.002, 0.004], "ART coverage": [0.6, 0.5], "Sex workers": [900, 100]})
    results = run(with_provinces(baseline_alone(), rows))
    coast, hills = (series(results, "new_infections", region=name)[LAST] for name in rows["Region"])
    assert coast / hills == pytest.approx(5 * 0.76 * 2 / (15 * 0.92 * 4), rel=0.01)
    (warning,) = (each for each in results.warnings if "do not add up" in each)
    assert "ART coverage of 55% against 8" in warning and "1,000 sex workers against" in warning


def test_a_province_with_less_suppression_has_more_of_the_infections():
    study = with_provinces(baseline_alone(), identical(2).assign(Population=8e6))
    cover(study, "Viral suppression", {"Region": "P1", LAST: 0.6}, scenario="Baseline")
    results = run(study)
    worse, usual = (series(results, "new_infections", region=name) for name in ("P1", "P2"))
    on_art, with_hiv = (series(results, name, population="15+", region="P2")[LAST] for name in ("on_art", "plhiv"))
    treated = on_art / with_hiv
    design = study._current({}).design
    suppressed = design.scenarios[0].coverage["P2"].share(Lever("Viral suppression", 0))[design.years.index(LAST)]
    assert worse[LAST] / usual[LAST] == pytest.approx((1 - 0.6 * treated) / (1 - suppressed * treated), rel=0.05)
    assert worse.loc[LAST + 1 :].sum() > 1.5 * usual.loc[LAST + 1 :].sum()
    assert any("16,000,000 people against" in each and "no row is missing" in each for each in results.warnings)


def test_a_prevalence_that_no_history_can_give_is_a_poor_fit():
    rows = TWO.assign(**{"Population": [1e6, 19e6], "HIV prevalence": [0.6, 0.01]})
    assert any(
        each.startswith("POOR FIT of the split") for each in run(with_provinces(baseline_alone(), rows)).warnings
    )


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda rows: rows[:1], "one row is no split"),
        (lambda rows: rows.assign(Region=["Coast", "Total"]), "count twice"),
        (lambda rows: rows.assign(Region=["Coast", "mozambique"]), "count twice"),
        (lambda rows: rows.assign(**{"HIV incidence": [0.01, None]}), "other rows have this figure"),
        (lambda rows: rows.assign(**{"Population": [1e5, 2e7], "Sex workers": [9e4, 1e3]}), "of the sexually active"),
        (lambda rows: rows.assign(**{"ART coverage": [0.9, None]}), "ART coverage is blank"),
    ],
)
def test_a_faulty_split_is_refused_by_cell(change, said):
    with pytest.raises(goalspy.InputError) as caught:
        with_provinces(baseline_alone(), change(TWO))._current({})
    assert all(each.startswith("Provinces!") and said in each for each in caught.value.problems)


def test_missing_provinces_are_noticed_and_only_one_country_with_ages_can_be_split():
    study = with_provinces(baseline_alone(), TWO.assign(Population=[2e6, 3e6]))
    assert any("add up to 5,000,000" in each for each in study._current({}).warnings)
    for study, said in (
        (mozambique.split(bare()), "several regions already"),
        (bare(), "only a workbook with the Ages"),
    ):
        if "Ages" in said:
            study.tables["Ages"] = study.tables["Ages"][:0]
        with pytest.raises(goalspy.InputError, match=said):
            with_provinces(study, TWO)._current({})


def test_quick_run_keeps_the_nations_fit_when_provinces_change():
    studies = [with_provinces(baseline_alone(), rows)._current({}) for rows in (TWO, unequal(3))]
    names = [FitStore(each)._name(make_job(each), "Mozambique") for each in studies]
    assert names[0] == names[1]


def test_a_large_run_keeps_its_main_figures_on_data_and_all_of_them_in_csv(monkeypatch, tmp_path):
    monkeypatch.setattr("goalspy.models.goals.results.outcomes.MOST_FIGURES", 25_000)
    results = run(with_provinces(baseline_alone(), TWO))
    results._save(tmp_path / "out.xlsx", tmp_path)
    assert (tmp_path / "results.csv").read_text() == results.tables["results"].to_csv(index=False, lineterminator="\n")
    note, data = next(page for page in results._pages if page.name == "Data").blocks
    kept = {line.items[:4] for line in data.lines}
    assert "only Total is here in full" in note.text
    assert {("Total", "Baseline", "Sex workers", 2000), ("Coast", "Baseline", "all ages", 2030)} <= kept
    assert ("Coast", "Baseline", "Sex workers", 2030) not in kept


@pytest.fixture(scope="module")
def choosing():
    study = with_provinces(baseline_alone(Last_year=2031), TWO.assign(**{"Relative cost": [0.6, 1.6]}))
    only(study, "ART")
    study.tables["Costs"] = study.tables["Costs"].query("Fixed == 'no'").copy()
    return study


def spent(results):
    """Each region's spending in the plan over its Baseline's, by year."""
    costs = results.tables["funding"].pivot_table("cost", ["scenario", "region"], "year")
    return (costs.loc["Optimal"] / costs.loc["Baseline"]).drop("Total")


def test_optimise_moves_money_between_provinces_and_a_limit_costs_what_it_says(choosing):
    free, limited = copy.deepcopy(choosing), copy.deepcopy(choosing)
    choose(limited, Most_that_a_region_may_lose=0.22)
    free, limited = (optimize(each, budget="80%") for each in (free, limited))
    assert spent(free).loc["Hills"].mean() < 0.76 < 0.9 < spent(free).loc["Coast"].mean()
    regions = limited.tables["regions"].pivot_table("spending", "region", "scenario")
    assert 0.78 <= regions["Optimal"]["Hills"] / regions["Baseline"]["Hills"] < 0.783
    cost = plans(limited)["lifetime_dalys"]["Optimal"] - plans(free)["lifetime_dalys"]["Optimal"]
    assert limited.tables["protections"].set_index("protection")["dalys"][
        "Most that a region may lose"
    ] == pytest.approx(cost, rel=0.03)
    texts = " ".join(getattr(block, "text", "") for block in limited._pages[0].blocks)
    assert cost > 0 and "Limiting each region's loss to 22% on average costs" in texts
    # The total comes before any one region, and one programme is too few for a chart.
    assert re.findall(r"Where the money goes(?: in \w+)?|Between regions", texts) == [
        "Where the money goes",
        "Between regions",
        *(f"Where the money goes in {region}" for region in TWO["Region"]),
    ]
    total = pages.rows(limited, "Optimal plan", "Programme")["Total"][:2]
    assert total == pytest.approx(list(plans(limited)["cost"])) and not pages.charts(limited, "Optimal plan")


def test_with_funds_the_limit_holds_each_year_and_gives_way_where_the_money_falls_further(choosing):
    study = copy.deepcopy(choosing)
    usual = run(study).tables["funding"].query("region == 'Total'")["cost"].to_numpy()
    fund(study, ("Ministry", None, usual * [0.95, 0.95, 0.9, 0.7, 0.7]))
    choose(study, Most_that_a_region_may_lose=0.12)
    results = optimize(study, budget="funds")
    assert (spent(results).min() > np.array([0.88, 0.88, 0.88, 0.695, 0.695]) - 1e-3).all()
    assert any("the money itself falls by more in 2030-2031" in each for each in results.warnings)
    texts = " ".join(getattr(block, "text", "") for block in results._pages[0].blocks)
    assert "The money cannot limit each region's loss to 12% in every year" in texts
