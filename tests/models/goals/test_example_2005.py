"""The shipped example against the paper, and the generated files against their sources."""

import csv
import runpy

import pytest

import goalspy
from goalspy.models import MODELS
from tests.helpers.studies import ROOT, series

PUBLISHED = runpy.run_path(str(ROOT / "benchmarks" / "validation.py"))["PUBLISHED"]
REGIONS = ROOT.parent / "shared" / "data" / "salomon-regions.csv"
GENERATE = runpy.run_path(str(ROOT / "tools" / "generate.py"))


@pytest.fixture
def total(example_results):
    return example_results.tables["summary"].query("region == 'Total'").set_index("scenario")


def test_every_year_is_within_2_percent_of_its_target(example_results):
    fit = example_results.tables["fit"]
    assert len(fit) == 3 * 2 * 22
    assert (fit["value"] / fit["target"] - 1).abs().max() <= 0.02
    assert example_results.warnings == []


def test_the_fit_table_agrees_with_the_results(example_results):
    both = example_results.tables["fit"].merge(
        example_results.tables["results"].query("scenario == 'Baseline'"),
        on=["region", "population", "year", "indicator"],
    )
    assert list(both["value_x"]) == pytest.approx(list(both["value_y"]), rel=1e-12)
    assert len(both) == 132


@pytest.mark.parametrize("scenario", PUBLISHED)
def test_published_changes_are_met_within_4_points(total, scenario):
    ours = total.loc[scenario, ["infections_change", "deaths_change"]]
    assert list(ours * 100) == pytest.approx(PUBLISHED[scenario], abs=4)


def test_scenarios_come_in_the_published_order(total):
    ours = total.loc[list(PUBLISHED), "new_infections"].sort_values().index
    assert list(ours) == sorted(PUBLISHED, key=PUBLISHED.get)


def test_the_variants_fall_where_they_should(total):
    infections = total["new_infections"]
    assert infections[["Prevention, 75%", "Prevention", "Prevention, 25%", "Baseline"]].is_monotonic_increasing
    assert infections["Treatment, optimal"] < infections["Treatment, mixed, no disinhibition"]
    assert infections["Treatment, mixed, no disinhibition"] < infections["Treatment, mixed"]


def test_the_summary_adds_up_the_years_of_the_plans(example_results, total):
    plan, baseline = (
        series(example_results, "aids_deaths", name).loc[2004:].sum() for name in ("Prevention", "Baseline")
    )
    row = total.loc["Prevention", ["aids_deaths", "deaths_averted", "deaths_change"]]
    assert list(row) == pytest.approx([plan, baseline - plan, plan / baseline - 1])


def test_every_parameter_has_a_source(study):
    assert study.tables["Parameters"]["Source"].str.match("assumption|Salomon|Chemaitelly").all()


@pytest.mark.skipif(not REGIONS.exists(), reason="the regional reference figures are not beside this checkout")
def test_the_example_has_the_reconstructed_regional_figures(study):
    design = study._loaded.design
    rows = list(csv.DictReader(REGIONS.read_text(encoding="utf-8").splitlines()))
    assert len(rows) == 132
    for row in rows:
        sex, year = ["male", "female"].index(row["sex"]), int(row["year"])
        assert design.population[row["region"]][sex][year - 1999] == pytest.approx(
            int(row["population_15_49"]), abs=1000
        )
        assert design.targets[row["region"]][sex].by_year[year] == float(row["prevalence_15_49"])


def test_shipped_workbooks_are_up_to_date(tmp_path):
    paths, contents = GENERATE["write_workbooks"](tmp_path), GENERATE["contents"]
    assert {path.relative_to(tmp_path).as_posix() for path in paths} >= {f"templates/{name}.xlsx" for name in MODELS}
    assert len(paths) > 2 * len(MODELS)
    for path in paths:
        assert contents(path) == contents(ROOT / path.relative_to(tmp_path)), "run tools/generate.py"


@pytest.mark.parametrize("model", MODELS)
def test_the_workbook_reference_is_up_to_date(model):
    page = GENERATE["reference_page"](model).read_text(encoding="utf-8")
    assert page == GENERATE["reference"](model), "run tools/generate.py"


def test_a_format_1_workbook_opens_whole():
    study = goalspy.load(ROOT / "tests" / "data" / "format-1.xlsx")
    assert study._loaded.warnings == []
    assert [len(frame) for frame in study.tables.values() if len(frame)] == [15, 6, 5, 4, 4, 64, 6, 22, 9, 20]
    summary = goalspy.run(study, calibration="none", draws=1).tables["summary"].query("region == 'Total'")
    assert list(summary["infections_change"]) == pytest.approx(
        [0.0, -0.068247, 0.049756, -0.295431, -0.551349, -0.126199, -0.157261, -0.412573, 0.027819], abs=1e-6
    )


def test_a_format_1_country_keeps_its_released_figures():
    tables = goalspy.run(
        goalspy.load(ROOT / "tests" / "data" / "format-1-country.xlsx"), calibration="none", draws=1
    ).tables
    released = [
        ("summary", "new_infections", [886275.98395, 474865.77626, 600311.39208, 336454.75798, 1580748.5326]),
        ("summary", "aids_deaths", [542234.34693, 470177.86054, 527431.64227, 463978.75838, 803178.59193]),
        ("effectiveness", "cost", [6625469780.2, 7232966367.8, 7822395902.0, 8496218648.0, 5503530297.1]),
    ]
    for table, column, figures in released:
        assert list(tables[table][column][:5]) == pytest.approx(figures, rel=1e-9)


#: The hash of what the model reads, and the number of filled cells, notes included.
FROZEN = {
    "country": ("761eda28659b6c79", 1453),
    "discordant-share": ("79d69ed7e9f25483", 260),
    "couples": ("d6f0c42ce8be27b4", 762),
    "uganda-art": ("810fe36f4d67579e", 595),
    "hlabisa": ("3c413501ccb53d8b", 950),
}


@pytest.mark.parametrize("name", FROZEN)
def test_every_models_format_1_workbook_opens_whole(name):
    study = goalspy.load(ROOT / "tests" / "data" / f"format-1-{name}.xlsx")
    cells = sum(int(frame.count().sum()) for frame in study.tables.values())
    assert (study._loaded.fingerprint(), cells, study._loaded.warnings) == (*FROZEN[name], [])


def test_a_format_2_workbook_opens_whole():
    study = goalspy.load(ROOT / "tests" / "data" / "format-2-country.xlsx")
    cells = sum(int(frame.count().sum()) for frame in study.tables.values())
    assert (study._loaded.fingerprint(), cells, study._loaded.warnings) == ("807c3ed8bee176e6", 2490, [])
