"""The example country, and how its ages, its estimates and its risk groups work together."""

import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest

import goalspy
from tests.helpers.mozambique import FROZEN, LOADED, WITHOUT_AGES, bare, cover, drop, run, split
from tests.helpers.studies import ROOT, append, put, series

BANDS, SEX_WORKERS = ("0-14", "15-24", "25-49", "50+"), "Sex workers"


@pytest.fixture(scope="module")
def fitted():
    return goalspy.run(LOADED, draws=300, workers=1)


@pytest.fixture
def country():
    return bare(costs=False)


def setting(study, name, value):
    put(study, "Settings", name, "Value", value)


def edit(sheet, column, value, **where):
    def change(study):
        frame = study.tables[sheet]
        chosen = np.all([frame[label.replace("_", " ")] == name for label, name in where.items()], axis=0)
        assert chosen.any()
        frame.loc[chosen, column] = value

    return change


def averted(results, indicator, population):
    return series(results, indicator, "Baseline", population) - series(results, indicator, "Plan", population)


def alerts(results, start):
    return [warning for warning in results.warnings if warning.startswith(start)]


def test_the_example_fits_and_every_row_has_a_source(fitted):
    assert fitted.warnings == []
    for name, frame in LOADED.tables.items():
        assert "Source" not in frame or frame["Source"].notna().all(), name


def test_the_guide_quotes_the_examples_results(fitted):
    guide = (ROOT / "docs" / "country.md").read_text(encoding="utf-8").replace("−", "-")
    for row in fitted.tables["summary"].iloc[1:].itertuples():
        changes = f"| {row.scenario} | {row.all_ages_infections_change:+.0%} | {row.all_ages_deaths_change:+.0%} |"
        assert changes.replace("-0%", "0%") in guide


def test_reported_history_is_the_estimates_and_fit_has_the_models_own_figures(fitted, country):
    setting(country, "Scale to the estimates", "no")
    unscaled, fit = run(country), fitted.tables["fit"].set_index(["indicator", "population", "year"])
    for indicator, population, estimate in (("plhiv", "0-14", 180_000), ("aids_deaths", "15+", 37_000)):
        own = series(unscaled, indicator, population=population)[2020]
        assert series(fitted, indicator, population=population)[2020] == pytest.approx(estimate)
        assert list(fit.loc[indicator, population, 2020][["target", "value"]]) == pytest.approx([estimate, own])
        assert own != pytest.approx(estimate, rel=0.005)


def test_bands_add_up_and_what_has_no_ages_is_blank(fitted):
    for indicator in ("population", "plhiv", "new_infections", "aids_deaths", "on_art", "dalys"):
        count = {who: series(fitted, indicator, "Funding cut", who) for who in (*BANDS, "all", "all ages")}
        np.testing.assert_allclose(count["15-24"] + count["25-49"], count["all"])
        np.testing.assert_allclose(sum(count[band] for band in BANDS), count["all ages"])
    np.testing.assert_allclose(series(fitted, "child_infections"), series(fitted, "new_infections", population="0-14"))
    assert series(fitted, "child_infections", population="female 15-24").isna().all()
    np.testing.assert_allclose(series(fitted, "on_prep", population="all ages"), series(fitted, "on_prep"))


def test_the_summary_table_keeps_to_adults_and_the_sheet_has_all_ages(fitted, tmp_path):
    adults, everyone = (series(fitted, "aids_deaths", population=who).loc[2027:].sum() for who in ("15+", "all ages"))
    table = fitted.tables["summary"]
    assert list(table.loc[0, ["aids_deaths", "all_ages_aids_deaths"]]) == pytest.approx([adults, everyone])
    assert list(table.columns[:20]) == list(run(bare(of=WITHOUT_AGES)).tables["summary"].columns)
    fitted.save(tmp_path / "results.xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx", read_only=True)
    assert "all ages" in book["Summary"]["A2"].value
    assert pytest.approx(everyone) in next(row for row in book["By region"].values if row and row[0] == "Baseline")
    children = next(row for row in book["By age"].values if row and row[1:3] == ("Baseline", "0-14"))
    assert children[3] == pytest.approx(series(fitted, "child_infections").loc[2027:].sum())


def test_intervals_are_of_the_population_that_they_stand_beside(country):
    cover(country, "Condom programme", {2030: 0.9})
    setting(country, "Last year", 2027)
    results = goalspy.run(country, calibration="none", draws=40, workers=1)
    summary, table = results.tables["summary"].iloc[1], results.tables["results"].query("scenario == 'Plan'")
    table = table.query("indicator == 'new_infections'").set_index(["population", "year"])
    for prefix, population in (("", "15+"), ("all_ages_", "all ages")):
        ends = [summary[f"{prefix}new_infections_{end}"] for end in ("low", "high")]
        assert ends == pytest.approx(list(table.loc[population, 2027][["low", "high"]]))
        assert ends[0] < 0.99 * ends[1]
    assert table.loc["all ages", 2025]["low"] == pytest.approx(table.loc["all ages", 2025]["high"])


def test_preventing_mothers_infections_protects_children(country):
    cover(country, "Six-monthly injection", {2027: 0.5}, "Medium-risk women")
    assert (averted(run(country), "new_infections", "0-14").loc[2027:] > 0).all()


def test_children_who_are_spared_come_back_as_adults_who_infect_nobody(country):
    setting(country, "Last year", 2050)
    # Otherwise their places on ART would go to older children.
    drop(country, "Coverage", "Programme", "Child ART")
    usual = run(country)
    edit("Breastfeeding", [2026, 2027], [0.008, 0.0], Measure="Stopping ARVs")(country)
    results = run(country)
    spared, infections = (
        series(usual, name, population=who) - series(results, name, population=who)
        for name, who in (("plhiv", "15-24"), ("new_infections", "all"))
    )
    # The eldest are infected by breastfeeding at 2, and so are 15 in 2040.
    assert spared.loc[:2039].abs().max() < 1 < 1000 < spared[2050]
    assert infections.loc[:2039].abs().max() < 1 < 50 < infections[2050]


@pytest.mark.parametrize(("programme", "usual"), [("ARVs in pregnancy", 0.82), ("Child ART", 0.75)])
def test_childrens_levers_work_both_ways_and_their_dalys_count(programme, usual):
    study = bare()
    append(study, "Scenarios", {"Scenario": "Less"})
    cover(study, programme, {2028: usual + 0.15})
    cover(study, programme, {2028: usual - 0.3}, scenario="Less")
    results = run(study)
    deaths = [series(results, "aids_deaths", name, "0-14").loc[2027:].sum() for name in ("Plan", "Baseline", "Less")]
    _, more, less = results.tables["effectiveness"]["dalys_averted"]
    assert deaths == sorted(deaths)
    # A child's death loses some sixty years, which are worth over fifteen in 2027.
    assert more > 15 * (deaths[1] - deaths[0]) > 0 > 15 * (deaths[1] - deaths[2]) > less


def test_an_interruption_of_art_costs_lives_that_later_years_do_not_give_back(fitted):
    """Some who die in it would have died soon after, so those years have slightly fewer deaths."""
    deaths, usual = (series(fitted, "aids_deaths", name, "15+").loc[2027:] for name in ("ART interrupted", "Baseline"))
    assert (deaths - usual).sum() > 0.85 * (deaths - usual).cumsum().max()
    assert deaths.sum() > 1.05 * usual.sum()


def test_prevention_saves_lives_because_chances_of_starting_hold(country):
    cover(country, "Six-monthly injection", {2027: 0.9}, "Low-risk women")
    results = run(country)
    assert (averted(results, "aids_deaths", "15+").loc[2027:] > 0).all()
    treated = [series(results, "on_art", name, "female 15+") for name in ("Plan", "Baseline")]
    assert (treated[0] / series(results, "plhiv", "Plan", "female 15+"))[2030] > 0.86


def test_two_regions_with_the_same_inputs_have_twice_the_figures(country):
    cover(country, "ART", {2030: 0.95})
    one, two = run(country), run(split(country))
    assert not any("not used" in warning for warning in two.warnings)
    np.testing.assert_allclose(
        series(two, "aids_deaths", "Plan", "0-14"), 2 * series(one, "aids_deaths", "Plan", "0-14")
    )
    assert len(two.tables["fit"]) == 2 * len(one.tables["fit"])


def test_after_the_last_year_of_estimates_they_change_nothing(country):
    setting(country, "Last year of estimates", 2015)
    before = run(country)
    edit("Estimates", 2020, 9_000, Population="female", Indicator="New infections")(country)
    pd.testing.assert_frame_equal(run(country).tables["results"], before.tables["results"])


def test_a_large_factor_is_named(country):
    assert not alerts(run(country), "LARGE SCALING")
    edit("Estimates", 2025, 320_000, Population="0-14", Indicator="People with HIV")(country)
    (alert,) = alerts(run(country), "LARGE SCALING")
    assert "people with HIV (0-14) in 2025, against 320,000" in alert


@pytest.mark.parametrize(("times", "is_named"), [(1.1, False), (1.25, True), (0.8, True)])
def test_a_baseline_that_drifts_from_the_estimates_projection_is_named(country, times, is_named):
    own = series(run(country), "aids_deaths", population="15+")[2035]
    edit("Estimates", 2035, own * times, Population="15+", Indicator="AIDS deaths")(country)
    found = alerts(run(country), "The Baseline drifts")
    assert [f"AIDS deaths from 2035 ({1 / times - 1:+.0%}" in each for each in found] == [True] * is_named


@pytest.mark.parametrize(
    ("risk", "value", "words"),
    [("Risk, between men", 300, "Men who have sex with men have a prev"), ("Risk, sex work", 0, "Sex workers have")],
)
def test_a_group_outside_what_surveys_find_is_named(country, risk, value, words):
    put(country, "Parameters", risk, ["Value", "Min", "Max", "SD", "Distribution"], [value, *[np.nan] * 3, None])
    (alert,) = alerts(run(country), "UNLIKELY GROUPS")
    assert words in alert


def test_a_target_for_a_whole_population_is_shown_but_not_fitted(country):
    append(country, "Targets", {"Region": "Mozambique", "Population": "all", "Indicator": "HIV prevalence", 2020: 0.5})
    results = run(country)
    assert any(each.startswith("Targets!") and "edit Estimates" in each for each in results.warnings)
    assert not any("HIV prevalence (all" in each for each in results.warnings)
    assert 0.1 < results.tables["fit"].query("target == 0.5")["value"].item() < 0.15


def row(sheet, cells):
    return lambda study: append(study, sheet, cells)


_ESTIMATE = {"Region": "Mozambique", "Indicator": "AIDS deaths", 2020: 100}


@pytest.mark.parametrize(
    ("change", "sheet", "expected"),
    [
        (lambda s: drop(s, "Ages", "Measure", "Fertility"), "Ages", "no row for Fertility from 15"),
        (lambda s: drop(s, "Ages", "From age", 0), "Ages", "no row for Other deaths (male) from 0"),
        (edit("Ages", 1982, 5e5, Measure="First population", From_age=5), "Ages", "is for one year, 1980"),
        (edit("Ages", "From age", 60, Measure="Fertility", From_age=45), "Ages", "Give one from 15 to 49"),
        (edit("Ages", "Sex", "male", Measure="Boys among births"), "Ages", "is not by sex"),
        (edit("Ages", 1980, 0, Measure="Relative incidence", Sex="male"), "Ages", "nobody could be infected"),
        (row("Ages", {"Measure": "Fertility", 2000: 0.2}), "Ages", "starts where row"),
        (row("Care", {"Measure": "ART interruption", "From age": 0}), "Care", "no figures"),
        (edit("Adult HIV", "CD4 500+", 0.2, Measure="New infections"), "Adult HIV", "Make it 100%"),
        (edit("Child HIV", "Over 30%", None, Measure="Progression"), "Child HIV", "has no figure"),
        (edit("Pregnancy", 2015, 0.5, ARVs="Two drugs"), "Pregnancy", "add up to 150.0%"),
        (edit("Pregnancy", 2015, 0.5, ARVs="None, CD4 350+"), "Pregnancy", "follows from Coverage"),
        (lambda s: drop(s, "Pregnancy", "ARVs", "Option A"), "Pregnancy", "no row for: Option A"),
        (row("Estimates", {**_ESTIMATE, "Population": "male 50+"}), "Estimates", "some of these people too"),
        (lambda s: drop(s, "Estimates", "Population", "male"), "Estimates", "needs New infections for male"),
        (edit("Estimates", 2025, None, Population="male"), "Estimates", "do not reach 2025"),
        (edit("Estimates", 2025, 0, Population="male"), "Estimates", "no plan could change any"),
        (edit("Estimates", 1975, 10, Population="male"), "Estimates", "before any infections"),
        (lambda s: setting(s, "First year", 1983), "Estimates", "no epidemic to start from"),
        (lambda s: setting(s, "People are counted", "at the start"), "Settings", 'must be "at the end"'),
        (lambda s: setting(s, "Format version", 1), "Settings", "need format 2"),
        (edit("Disease", "Death rate", 0.1, Stage="CD4 under 200"), "Disease", "follows from Adult HIV"),
        (lambda s: drop(s, "Disease", "Stage", "On ART"), "Disease", "there are four stages"),
        (edit("Risk groups", "Group", "15-24", Group="Men who inject"), "Risk groups", "whole population"),
        (lambda s: cover(s, "Child ART", {2030: 0.9}, "male"), "Coverage", "for all children"),
        (lambda s: s.tables.update(Ages=s.tables["Ages"][:0]), "Care", "goes with Ages"),
    ],
)
def test_inputs_that_cannot_work_are_refused_by_cell(country, change, sheet, expected):
    change(country)
    with pytest.raises(goalspy.InputError) as caught:
        country._current({})
    assert any(each.place.sheet == sheet and each.place.cell and expected in each for each in caught.value.problems), (
        caught.value
    )


def test_a_format_1_workbook_may_use_the_new_names_for_its_own(tmp_path):
    book = openpyxl.load_workbook(shutil.copy(FROZEN, tmp_path / "old.xlsx"))
    names = {"Condom programme": "Child ART", "Men who inject": "15-24"}
    for cell in (cell for sheet in book for cells in sheet.iter_rows() for cell in cells if cell.value in names):
        cell.value = names[cell.value]
    for title in ("Estimates", "Care", "Age"):
        book.create_sheet(title).append(["My own notes", 1])
    book.save(tmp_path / "old.xlsx")
    renamed, usual = run(goalspy.load(tmp_path / "old.xlsx")), run(WITHOUT_AGES)
    for table in ("summary", "effectiveness"):
        pd.testing.assert_frame_equal(renamed.tables[table], usual.tables[table])


def test_child_art_needs_ages():
    study = bare(of=WITHOUT_AGES)
    cover(study, "Child ART", {2030: 0.9})
    with pytest.raises(goalspy.InputError, match="only a workbook with the Ages sheet"):
        run(study)


def test_the_fit_does_not_depend_on_the_seed_and_follows_a_survey(country):
    def prevalence(**options):
        return series(goalspy.run(country, workers=1, **options), "prevalence", population=SEX_WORKERS)[2012]

    before = prevalence(seed=1)
    assert prevalence(seed=2) == before
    drop(country, "Targets", "Indicator", "HIV incidence")
    for survey in (0.25, 0.45):
        edit("Targets", ["Uncertainty", 2012], [0.2, survey], Population=SEX_WORKERS)(country)
        assert prevalence() == pytest.approx(survey, rel=0.2)
        assert abs(prevalence() - survey) < abs(before - survey)
