"""Programmes that find, keep and protect people, numbers of people, and value for life."""

import numpy as np
import pytest

import goalspy
from goalspy.models.goals.results.plausibility import deaths_against_art
from goalspy.spectrum.conversion import draft_from
from tests.helpers import later_years
from tests.helpers.advice import Trial, faults
from tests.helpers.mozambique import LOADED, WITHOUT_AGES, bare, cover, drop, run
from tests.helpers.pjnz import Pjnz
from tests.helpers.studies import append, put, series

INJECTION, TESTING, PREGNANT = "Six-monthly injection", "Testing and counselling", "Pregnant and breastfeeding women"


def plan(study, name, programme, years, population=None, **cells):
    if name not in set(study.tables["Scenarios"]["Scenario"]):
        append(study, "Scenarios", {"Scenario": name})
    cover(study, programme, years | cells, population, name)


def own_programme(study, name, population, **effects):
    append(study, "Interventions", {"Programme": name, **{k.replace("_", " "): v for k, v in effects.items()}})
    append(study, "Costs", {"Programme": name, "Population": population, "Unit cost": 10})
    cover(study, name, {2026: 0.0}, scenario="Baseline")


@pytest.fixture(scope="module")
def results():
    study = bare()
    drop(study, "Scenarios", "Scenario", "Plan")
    plan(study, "No testing", TESTING, {2027: 0.0})
    plan(study, "More testing", TESTING, {2027: 0.6})
    plan(study, "Women lose ART", "ART", {2027: 0.0}, "female")
    plan(study, "Target", "ART", {2030: 0.9})
    plan(study, "Everyone", "ART", {2028: 1.0})
    plan(study, "Exit", "ART", {2028: 0.7})
    plan(study, "Exit and mothers", "ART", {2028: 0.7})
    plan(study, "Exit and mothers", "ARVs in pregnancy", {2028: 0.6})
    plan(study, "No child ART", "Child ART", {2027: 0.0})
    plan(study, "Young women", INJECTION, {2027: 0.5}, "female 15-24")
    plan(study, "Mothers", INJECTION, {2027: 0.5}, PREGNANT)
    plan(study, "Courses", INJECTION, {2028: 100_000}, Unit="number")
    plan(study, "Tests", TESTING, {2028: 9e6}, Unit="number")
    plan(study, "Operations", "Circumcision", {2028: 200_000}, Unit="number")
    plan(study, "Too many", INJECTION, {2028: 1e6}, "Sex workers", Unit="number")
    plan(study, "Condoms", "Condom programme", {2027: 0.9})
    plan(study, "Condoms for women", "Condom programme", {2027: 0.9}, "female")
    own_programme(study, "Vaccine", "male 15-24", Fall_in_susceptibility=0.6)
    plan(study, "Vaccine", "Vaccine", {2027: 0.5})
    own_programme(study, "Misaimed", "Men who have sex with men", Audience="Medium risk", Fall_in_partners=0.5)
    plan(study, "Misaimed", "Misaimed", {2027: 0.9})
    return run(study)


def change(results, indicator, scenario, population):
    """Relative to the Baseline, in the years of the plans."""
    own, usual = (series(results, indicator, name, population).loc[2027:] for name in (scenario, "Baseline"))
    return own / usual - 1


def bought(results, scenario, programme, column="units"):
    table = results.tables["costs"].query("scenario == @scenario and programme == @programme")
    return table.groupby("year")[column].sum()


def worth(results):
    return results.tables["effectiveness"].set_index("scenario")


def test_more_of_a_programme_never_adds_dalys_and_no_change_is_the_baseline():
    trial = Trial(LOADED)
    triples = trial.add_random(seed=1, plans=len(trial.programmes))
    assert faults(trial.run(), triples) == []


def test_the_baseline_has_its_typed_cascade(results):
    for sex, known, treated in (("male", 0.81, 0.75), ("female", 0.91, 0.86)):
        counts = [series(results, name, population=f"{sex} 15+")[2030] for name in ("diagnosed", "on_art", "plhiv")]
        assert [count / counts[-1] for count in counts[:2]] == pytest.approx([known, treated], abs=0.015)
        assert series(results, "suppressed", population=f"{sex} 15+")[2030] == pytest.approx(0.91 * counts[1])


def test_without_testing_fewer_are_found_and_more_die_but_some_are_still_found(results):
    assert (change(results, "aids_deaths", "No testing", "15+").loc[2028:] > 0).all()
    for indicator in ("diagnosed", "on_art"):
        share, usual = (
            series(results, indicator, name, "15+")[2040] / series(results, "plhiv", name, "15+")[2040]
            for name in ("No testing", "Baseline")
        )
        assert 0.85 * usual < share < usual - 0.02
    assert (
        bought(results, "No testing", "Index testing")[2040] > 0.5 * bought(results, "Baseline", "Index testing")[2040]
    )


def test_each_further_test_finds_fewer(results):
    found = {name: bought(results, name, "Index testing")[2035] for name in ("Baseline", "More testing")}
    tests = {name: bought(results, name, TESTING)[2035] for name in found}
    assert found["More testing"] / tests["More testing"] < 0.7 * found["Baseline"] / tests["Baseline"]


def test_less_interruption_on_care_averts_infections_and_deaths(results):
    study = bare()
    care = study.tables["Care"]
    care.loc[care["Measure"] == "ART interruption", [2026, 2027]] = 0.05, 0.01
    kept = run(study)
    for indicator in ("new_infections", "aids_deaths"):
        own, usual = (series(each, indicator, population="15+").loc[2028:] for each in (kept, results))
        assert (own < usual).all()


def test_children_are_infected_when_women_lose_art(results):
    assert change(results, "new_infections", "Women lose ART", "0-14").mean() > 2
    assert bought(results, "Women lose ART", "ARVs in pregnancy")[2030] == pytest.approx(0, abs=1e-6)


def test_a_cut_in_pregnancy_or_child_art_costs_dalys_and_prevents_nothing(results):
    assert worth(results)["dalys_averted"]["Exit and mothers"] < worth(results)["dalys_averted"]["Exit"] < 0
    assert change(results, "new_infections", "No child ART", "15+").mean() > -0.002


def test_a_typed_target_is_met_pays_for_its_tests_and_saves_lives_at_once(results):
    treated, everyone = (series(results, name, "Target", "15+")[2030] for name in ("on_art", "plhiv"))
    assert treated / everyone == pytest.approx(0.9, abs=0.01)
    assert bought(results, "Target", TESTING, "cost")[2030] > 1.3 * bought(results, "Baseline", TESTING, "cost")[2030]
    assert (change(results, "aids_deaths", "Target", "15+") < 0).all()
    assert (change(results, "aids_deaths", "Exit", "15+") > 0).all()


def test_a_cut_in_art_buys_no_tests_and_a_target_out_of_reach_is_named(results):
    for name in ("Women lose ART", "Exit"):
        assert list(bought(results, name, TESTING, "coverage")) == pytest.approx([0.3] * 14)
    assert 0.6 < bought(results, "Everyone", TESTING, "coverage").max() < 1.3
    (warning,) = (each for each in results.warnings if "needs more tests" in each)
    assert "“Everyone”" in warning
    assert "Exit" not in warning


def test_womens_art_saves_men_even_where_only_the_sickest_start():
    study = bare()
    put(study, "Settings", "ART starts by expected deaths", "Value", 1)
    cover(study, "ART", {2029: 0.95}, "female")
    found = run(study)
    for indicator in ("new_infections", "aids_deaths"):
        assert (change(found, indicator, "Plan", "male 15+").loc[2030:] < 0).all()


@pytest.mark.parametrize(
    ("scenario", "band", "other", "effect"),
    [("Young women", "female 15-24", "female 25-49", 0.5 * 0.98 * 0.99), ("Vaccine", "male 15-24", "male 25-49", 0.3)],
)
def test_protection_for_an_age_band_is_for_that_band_alone(results, scenario, band, other, effect):
    assert change(results, "new_infections", scenario, band)[2027] == pytest.approx(-effect, abs=0.002)
    assert change(results, "new_infections", scenario, other)[2027] == pytest.approx(0, abs=0.002)


def test_prep_by_age_is_counted_and_costed_for_those_people(results):
    added = (series(results, "on_prep", "Young women", "15+") - series(results, "on_prep", population="15+"))[2027]
    women = series(results, "population", population="female 15-24") - series(
        results, "plhiv", population="female 15-24"
    )
    assert bought(results, "Young women", INJECTION)[2027] == pytest.approx(added, rel=1e-3)
    assert added == pytest.approx(0.5 * women[2027], rel=0.02)


def test_prep_in_pregnancy_protects_children_at_once(results):
    assert change(results, "new_infections", "Mothers", "0-14")[2027] < -0.05


def test_a_programme_reaches_only_those_who_are_paid_for(results):
    table = worth(results)
    assert table["infections_averted"]["Misaimed"] == pytest.approx(0, abs=1e-3)
    assert any("pays for nobody in this audience" in each for each in results.warnings)
    assert table["infections_averted"]["Condoms for women"] / table["infections_averted"]["Condoms"] == pytest.approx(
        0.5, abs=0.1
    )
    usual, women, everyone = (
        bought(results, name, "Condom programme")[2027] for name in ("Baseline", "Condoms for women", "Condoms")
    )
    share = series(results, "population", population="female") / series(results, "population")
    assert (women - usual) / (everyone - usual) == pytest.approx(share[2027], rel=1e-3)


@pytest.mark.parametrize(
    ("scenario", "programme", "number"),
    [("Courses", INJECTION, 1e5), ("Tests", TESTING, 9e6), ("Operations", "Circumcision", 2e5)],
)
def test_a_number_is_what_is_bought(results, scenario, programme, number):
    assert list(bought(results, scenario, programme).loc[2028:]) == pytest.approx([number] * 13, rel=1e-3)


def test_more_than_exist_is_named_by_cell(results):
    (warning,) = (each for each in results.warnings if "who could get it" in each)
    assert warning.startswith("Coverage!")
    assert "Too many" in warning
    assert bought(results, "Too many", INJECTION)[2028] < 150_000


def test_the_baseline_can_have_numbers_and_a_plan_goes_on_from_them():
    study = bare()
    drop(study, "Coverage", "Programme", TESTING)
    cover(study, TESTING, {2024: 5e6, "Unit": "number"}, scenario="Baseline")
    plan(study, "Share", TESTING, {2030: 0.5})
    found = run(study)
    assert list(bought(found, "Baseline", TESTING)) == pytest.approx([5e6] * 14, rel=1e-3)
    shares = bought(found, "Share", TESTING, "coverage")
    assert 0.25 < shares[2027] < 0.35 < shares[2030] == pytest.approx(0.5)
    assert worth(found)["dalys_averted"]["Plan"] == 0


@pytest.mark.parametrize(
    ("programme", "population", "cells", "words"),
    [
        ("Knowledge of status", None, {"Unit": "number"}, "give this as a share"),
        ("Retention", "female 15-24", {}, "given by sex"),
        ("Sex worker outreach", "male", {}, "only among Sex workers"),
        ("Vaginal ring", "male 15-24", {}, "only women"),
        (INJECTION, "female 15-19", {}, "Use one of: .*female 15-24"),
        (INJECTION, None, {2032: 45_000}, "type number in a column headed Unit"),
    ],
)
def test_coverage_that_cannot_work_is_refused_by_cell(programme, population, cells, words):
    study = bare()
    cover(study, programme, {2030: 1.0, **cells}, population)
    with pytest.raises(goalspy.InputError, match=f"Coverage![A-Z]+[0-9]+.*{words}"):
        study._current({})


def test_an_averted_infection_is_worth_its_lifetime(results):
    row = worth(results).loc["Young women"]
    assert 4 < row["dalys_averted"] / row["infections_averted"] < 12
    assert row["later_dalys_averted"] > 0.4 * row["dalys_averted"]
    assert row["later_extra_cost"] < 0


def test_at_its_threshold_a_plan_just_meets_the_willingness_to_pay(results):
    table = results.tables["thresholds"].set_index("scenario")
    assert "Exit and mothers" not in table.index
    # A price above today's must mean that more is worth buying.
    gains = table.join(worth(results)).query("dalys_averted > 0")
    assert list(gains["threshold_cost"] > gains["unit_cost"]) == list(gains["cost_per_daly"] < 500)
    for scenario, programme, population, years in (
        ("Young women", INJECTION, "female 15-24", {2027: 0.5}),
        ("More testing", TESTING, None, {2027: 0.6}),
    ):
        study = bare()
        cover(study, programme, years, population)
        costs = study.tables["Costs"]
        own = (costs["Programme"] == programme) & (costs["Population"].fillna("") == (population or ""))
        costs.loc[own, "Unit cost"] = table["threshold_cost"][scenario]
        assert worth(run(study))["cost_per_daly"]["Plan"] == pytest.approx(500, rel=1e-6)


def test_lifetime_values_are_what_running_on_gives():
    for name, (valued, run_on) in later_years.compare(LOADED).items():
        assert valued == pytest.approx(run_on, rel=0.05), name


@pytest.mark.parametrize(
    ("programme", "population", "words"),
    [
        ("ART", "female", "Women lose ART"),
        ("ARVs in pregnancy", None, "Children's DALYs"),
        ("Condom programme", None, "Counting stops in 2040"),
        ("Home testing", None, "Testing diagnoses nobody"),
    ],
)
def test_a_workbook_without_ages_names_the_levers_that_mislead(programme, population, words):
    study = bare(of=WITHOUT_AGES)
    own_programme(study, "Home testing", "all", Audience="Low risk", Fall_in_partners=0.1)
    assert not study._current({}).design.cautions
    cover(study, programme, {2028: 0.3}, population)
    (warning,) = (each for each in run(study).warnings if "has no ages" in each)
    assert words in warning
    assert "Convert the Spectrum file again" in warning


def test_the_same_holds_for_a_converted_file(tmp_path):
    trial = Trial(goalspy.Study(draft_from(Pjnz().save(tmp_path / "toy.PJNZ"))))
    triples = trial.add_random(seed=2, plans=len(trial.programmes))
    assert faults(trial.run(calibration="none", draws=1), triples) == []


def test_early_deaths_that_go_the_way_of_art_are_named():
    design = LOADED._current({}).design
    shape, start = (len(design.scenarios), len(design.years)), design.years.index(2027)
    coverage, deaths = np.full(shape, 0.8), np.full(shape, 1000.0)
    coverage[1:3, start:], deaths[1, start:], deaths[2, start:] = 0.9, 1100, 900
    assert not list(deaths_against_art(design, "Children's", coverage, deaths, infections=deaths))
    (alert,) = deaths_against_art(design, "Adults'", coverage, deaths)
    assert "coverage in “95-95-95” (+10% in 2027). That is" in alert
