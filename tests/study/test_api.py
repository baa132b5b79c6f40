import copy
import pickle

import pandas as pd
import pytest

import goalspy
from tests.helpers.studies import put, series


def test_the_public_names():
    assert goalspy.__all__ == ["InputError", "Results", "Study", "__version__", "load", "optimize", "run"]
    assert all(hasattr(goalspy, name) for name in goalspy.__all__)


def test_the_result_tables_and_their_columns(as_typed):
    assert {name: ",".join(frame.columns) for name, frame in as_typed.tables.items()} == {
        "results": "region,scenario,population,year,indicator,value,low,high",
        "summary": "region,scenario,new_infections,infections_averted,infections_change,"
        "aids_deaths,deaths_averted,deaths_change,"
        "new_infections_low,new_infections_high,infections_averted_low,infections_averted_high,"
        "infections_change_low,infections_change_high,aids_deaths_low,aids_deaths_high,"
        "deaths_averted_low,deaths_averted_high,deaths_change_low,deaths_change_high",
        "partnerships": "region,scenario,partnership,population,year,new_infections",
        "fit": "region,population,year,indicator,target,value",
        "parameters": "region,parameter,year,unit,value,min,max,fitted,"
        "low,high,distribution,prior_mean,prior_low,prior_high",
        "comparison": "region,scenario,other,measure,chance_of_fewer",
        "precision": "region,scenario,measure,effective_size,mean_averted,mean_error,interval_error",
        "sensitivity": "scenario,result,region,parameter,year,prcc,mean_when_low,mean_when_high",
        "costs": "region,scenario,programme,population,year,coverage,units,cost,low,high",
        "funding": "region,scenario,year,cost,low,high,available,gap",
        "effectiveness": "scenario,cost,extra_cost,extra_treatment_cost,infections_averted,deaths_averted,"
        "life_years_gained,dalys_averted,cost_per_infection,cost_per_death,cost_per_daly,status,icer,"
        "extra_cost_low,extra_cost_high,dalys_averted_low,dalys_averted_high,cost_per_infection_low,"
        "cost_per_infection_high,cost_per_death_low,cost_per_death_high,cost_per_daly_low,cost_per_daly_high",
        "acceptability": "scenario,willingness_to_pay,chance",
        "thresholds": "scenario,programme,population,unit_cost,threshold_cost",
        "funders": "region,scenario,funder,programme,year,spending",
        "reached": "region,scenario,programme,population,year,in_need,target,funded,gap",
        "reached_by_funder": "region,scenario,funder,programme,population,year,people",
        "scorecard": "region,scenario,measure,year,value,goal",
        "totals": "region,scenario,first_year,last_year,new_infections,aids_deaths,child_infections,child_deaths,cost,"
        "extra_new_infections,extra_aids_deaths,extra_child_infections,extra_child_deaths,extra_cost,unfunded",
        "regions": "region,scenario,plhiv,not_on_art,new_infections,aids_deaths,infections_averted,deaths_averted,"
        "spending,extra_cost,dalys_averted,cost_per_daly",
    }
    assert as_typed.tables["results"][["low", "high"]].isna().all(axis=None)


def test_looking_at_the_tables_changes_nothing(study, as_typed):
    assert len(study.tables) == 30
    again = goalspy.run(study, calibration="none", draws=1)
    pd.testing.assert_frame_equal(again.tables["results"], as_typed.tables["results"], check_exact=True)


def test_a_script_can_change_inputs(study, as_typed):
    coverage = study.tables["Coverage"]
    coverage.loc[coverage["Programme"] == "ART", 2012] = 0.95
    more, before = (
        series(r, "on_art", "Treatment, optimal") for r in (goalspy.run(study, calibration="none", draws=1), as_typed)
    )
    assert more[2010] == before[2010]
    assert more[2012] > before[2012]


def test_a_scripts_edits_are_checked_and_its_shares_are_never_points(study):
    put(study, "Coverage", "Treatment, optimal", 2010, 80)
    with pytest.raises(goalspy.InputError, match=r"Coverage!L14 \(Treatment, optimal; ART\): 8000% is above"):
        goalspy.run(study)


def test_the_usual_way_to_add_a_row_adds_one(study):
    coverage = study.tables["Coverage"]
    before = coverage.copy()
    coverage.loc[len(coverage)] = {"Scenario": "Treatment, mixed", "Programme": "ART", 2010: 0.9}
    assert list(coverage["Programme"]) == [*before["Programme"], "ART"]
    assert study._current({}).design.scenarios[2].coverage["East"].art[0].share[-1] == 0.9


def test_studies_and_results_can_be_copied_and_pickled(east):
    variant = pickle.loads(pickle.dumps(copy.deepcopy(east)))
    put(east, "Coverage", "Treatment, optimal", 2010, 80)
    results = pickle.loads(pickle.dumps(goalspy.run(variant, calibration="none", draws=1)))
    assert series(results, "on_art", "Treatment, optimal")[2010] > 0


def test_the_wrong_kind_of_object_gets_a_clear_error(study):
    with pytest.raises(TypeError, match=r"goalspy\.load"):
        goalspy.run("plan.xlsx")
    study.tables = {**study.tables, "Targets": None}
    with pytest.raises(goalspy.InputError, match="Targets: a table must be a pandas DataFrame"):
        goalspy.run(study)


def test_a_misspelt_table_is_refused(study):
    study.tables["coverage"] = study.tables["Coverage"]
    with pytest.raises(goalspy.InputError, match='Did you mean "Coverage"'):
        goalspy.run(study)


def test_arguments_last_for_one_run(east):
    goalspy.run(east, calibration="none", draws=1, seed=5)
    assert east.tables["Settings"].set_index("Setting").loc["Seed", "Value"] == 1
    assert goalspy.run(east, draws=10).tables["parameters"]["fitted"].any()


def test_bad_arguments_are_listed_together(study):
    with pytest.raises(goalspy.InputError) as caught:
        goalspy.run(study, calibration="best", draws=0, seed=1.5)
    assert [problem.split(":")[0] for problem in caught.value.problems] == ["calibration", "draws", "seed"]


def test_one_region_has_no_total(east):
    assert set(goalspy.run(east, calibration="none", draws=1).tables["results"]["region"]) == {"East"}


def test_results_never_overwrite_their_input(book):
    results = goalspy.run(book.load(), calibration="none", draws=1)
    before = book.path.read_bytes()
    with pytest.raises(goalspy.InputError, match="never overwritten"):
        results.save(book.path.parent / "." / book.path.name)
    assert book.path.read_bytes() == before
