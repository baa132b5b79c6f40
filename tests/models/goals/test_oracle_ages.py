"""The ages against their scalar transcription, and what must hold of them whatever the inputs."""

import copy
import functools
import itertools
import random

import numpy as np
import pandas as pd
import pytest

import goalspy
from goalspy.analysis.space import Space
from goalspy.models.goals.engine.ages.state import DEATHS, INFECTIONS, ON_ART, PLHIV, POPULATION, PRIME, YOUNG
from goalspy.models.goals.sheets.ages import MEASURES, REGIMENS
from tests.helpers import goals_years
from tests.helpers.studies import ROOT, put
from tests.oracles.goals_ages import CASCADE, COLUMNS, INDICATORS, POPULATIONS, project
from tests.oracles.goals_care import CHILD_ART, GENERAL_TESTING, MOTHERS, PREGNANT
from tests.oracles.goals_today import ART, KNOWN, NUMBER, OF_KNOWN, SEXES, SUPPRESSED

FIRST, ESTIMATES, PLANS, LAST = 1998, 2001, 2003, 2005
REGION, SOLVED = "Mozambique", "First run"
UNCHANGED, SEEDS = "Prevention leaves unchanged", range(8)


def rows(study, sheet):
    records = study.tables[sheet].to_dict("records")
    return [{heading: cell for heading, cell in row.items() if not pd.isna(cell)} for row in records]


def fill(study, sheet, new):
    headings = [heading for heading in study.tables[sheet] if isinstance(heading, str)]
    years = sorted({heading for row in new for heading in row if isinstance(heading, int)})
    study.tables[sheet] = pd.DataFrame(new, columns=[*headings, *years])


def retype(study, sheet, measures):
    """Replace each measure's rows by {age or (sex, age): figures}, which are by year, by band, or one for all years."""
    new = [row for row in rows(study, sheet) if row["Measure"] not in measures]
    for measure, typed in measures.items():
        for key, figures in typed.items():
            sex, age = key if isinstance(key, tuple) else (None, key)
            if sheet in COLUMNS:
                figures = dict(zip(COLUMNS[sheet], figures, strict=True))
            row = {"Measure": measure, "Sex": sex, "From month" if sheet == "Breastfeeding" else "From age": age}
            new.append(row | (figures if isinstance(figures, dict) else {FIRST: figures}))
    fill(study, sheet, new)


def cover(study, baseline, plan=None, others=None):
    """Each is {programme or (programme, population): {year: coverage}}, and `others` are more plans by name."""
    new = []
    for scenario, programmes in ({"Baseline": baseline, "Plan": plan or {}} | (others or {})).items():
        for key, figures in programmes.items():
            programme, sex = key if isinstance(key, tuple) else (key, None)
            new.append({"Scenario": scenario, "Programme": programme, "Population": sex} | figures)
    fill(study, "Coverage", new)
    fill(study, "Scenarios", [{"Scenario": name} for name in dict.fromkeys(row["Scenario"] for row in new)])


def estimate(study, figures):
    region = {"Region": REGION}
    fill(study, "Estimates", [region | {"Population": p, "Indicator": i} | years for (p, i), years in figures.items()])


def choose(study, settings):
    for setting, value in settings.items():
        put(study, "Settings", setting, "Value", value)


def start_in(study, year):
    ages = rows(study, "Ages")
    for row in ages:
        if row["Measure"] == "First population":
            row[year] = row.pop(next(heading for heading in row if isinstance(heading, int)))
    fill(study, "Ages", ages)
    estimate(study, infections(year))


def infections(start):
    return {
        ("male", "New infections"): {start: 0, start + 1: 40_000, ESTIMATES: 30_000},
        ("female", "New infections"): {start: 0, start + 1: 70_000, ESTIMATES: 45_000},
    }


def regimens(study, shares):
    kept = [{key: cell for key, cell in row.items() if isinstance(key, str)} for row in rows(study, "Pregnancy")]
    fill(study, "Pregnancy", [row | shares.get(row["ARVs"], {}) for row in kept])


BASELINE = {
    (ART, "male"): {FIRST: 0.1, 2002: 0.5},
    (ART, "female"): {FIRST: 0.0, 2004: 0.7},
    SUPPRESSED: {FIRST: 0.6, LAST: 0.7},
    MOTHERS: {FIRST: 0.1, 2002: 0.7},
    CHILD_ART: {FIRST: 0.1, 2002: 0.6},
    "Condom programme": {FIRST: 0.3},
}
SCALE_UP = {
    ART: {2004: 0.9},
    (SUPPRESSED, "male"): {PLANS: 0.98},
    (SUPPRESSED, "female"): {2004: 0.8},
    MOTHERS: {LAST: 1.0},
    CHILD_ART: {LAST: 1.0},
}
CUT = {ART: {PLANS: 0.2, 2004: 0.1, LAST: 0.6}, MOTHERS: {PLANS: 0.2}, CHILD_ART: {PLANS: 0.2, 2004: 0.0, LAST: 0.5}}
PREVENTION = {"Condom programme": {PLANS: 0.95}}


def cover_with_first_run(study, plan):
    """ARVs in pregnancy find women only in a plan's last run, so the plan without them has its first's infections."""
    cover(study, BASELINE, plan, {SOLVED: {key: row for key, row in plan.items() if key != MOTHERS}})


@functools.cache
def shortened():
    study = goalspy.load(ROOT / "goalspy" / "examples" / "country")
    years = {"First year": FIRST, "Last year of estimates": ESTIMATES, "First year of plans": PLANS, "Last year": LAST}
    choose(study, years | {"Scale to the estimates": "no", UNCHANGED: "ART coverage"})
    start_in(study, 1995)
    cover(study, BASELINE)
    fill(study, "Costs", [{"Programme": ART, "Unit cost": 200}])
    fill(study, "Targets", [])
    fill(study, "Population", [{"Region": REGION, "Sex": sex, 1997: 2.6e6, 2000: 2.9e6, LAST: 3e6} for sex in SEXES])
    care = {
        "Eligible below a CD4 count": {5: {FIRST: 200, 2002: 500}, 15: {FIRST: 200, 2000: 350, 2002: 350, LAST: 800}},
        "Eligible below a CD4 percent": {0: {FIRST: 0.15, 2003: 0.28}},
        "Eligible at any CD4": {0: {FIRST: 0.0, 2002: 1.0}, 2: 0.1, 15: {FIRST: 0.05, LAST: 0.3}},
        "Eligible in pregnancy": {15: {FIRST: 0.0, 2001: 0.9}},
        "Cotrimoxazole": {0: {FIRST: 0.0, 2003: 0.7}},
    }
    retype(study, "Care", care)
    regimens(
        study,
        {
            "Single-dose nevirapine": {FIRST: 0.8, LAST: 0.0},
            "Two drugs": {FIRST: 0.1, LAST: 0.1},
            "Option A": {FIRST: 0.1, LAST: 0.1},
            "ART before pregnancy": {FIRST: 0.0, LAST: 0.4},
            "ART in pregnancy": {FIRST: 0.0, LAST: 0.3},
            "ART in the last month": {FIRST: 0.0, LAST: 0.1},
        },
    )
    return study


@pytest.fixture
def country():
    """The example with ten years of HIV, and ART from the third."""
    return copy.deepcopy(shortened())


def run(study):
    return goalspy.run(study, calibration="none", draws=1, workers=1)


def figures_of(results):
    frame = results.tables["results"]
    keys = zip(*(frame[column].tolist() for column in ("scenario", "population", "year", "indicator")), strict=True)
    return dict(zip(keys, frame["value"].tolist(), strict=True))


def transcribed(study, unscaled, first_runs=None):
    later = {key[:3]: n for key, n in unscaled.items() if key[3] == "new_infections"}
    sheets = {sheet: rows(study, sheet) for sheet in study.tables}
    scenarios = [row["Scenario"] for row in sheets["Scenarios"]]
    return project(sheets, scenarios, later, first_runs or ({"Plan": SOLVED} if SOLVED in scenarios else {}))


def assert_same(found, expected, scenario=None):
    def compared(key):
        return scenario in (None, key[0]) and key[1] in POPULATIONS and key[3] in INDICATORS + CASCADE

    keys = list(filter(compared, found))
    assert keys
    assert set(keys) == set(filter(compared, expected))
    wrong = [key for key in keys if not abs(found[key] - expected[key]) <= 1e-9 * (expected[key] + 1)]
    assert [(*key, found[key], expected[key]) for key in sorted(wrong, key=lambda key: key[2])[:10]] == []


def assert_as_transcribed(study, unscaled=None):
    found = figures_of(run(study))
    assert_same(found, transcribed(study, unscaled or found))
    return found


@pytest.mark.parametrize(
    "settings",
    [
        {"Untreated deaths fall with coverage": "no", "ART starts by expected deaths": 0.0},
        {"Adults' infections come": "at the year's end", "ART starts by expected deaths": 1.0},
        {"The lowest CD4 counts start first": "yes"},
    ],
    ids=["deaths whatever the coverage", "infections at the end", "lowest first"],
)
def test_more_art_and_suppression_follow_the_description_under_each_setting(country, settings):
    choose(country, settings)
    cover_with_first_run(country, SCALE_UP)
    assert_as_transcribed(country)


def test_a_cut_takes_adults_and_children_off_art(country):
    cover_with_first_run(country, CUT)
    retype(country, "Care", {"ART interruption": {0: 0.2, 5: 0.1, ("male", 15): 0.3, ("female", 15): 0.04}})
    found = assert_as_transcribed(country)
    assert found["Plan", "15+", 2004, "on_art"] < 0.5 * found["Plan", "15+", 2002, "on_art"]
    assert found["Plan", "0-14", 2004, "on_art"] == 0


@pytest.mark.parametrize(
    ("art", "plan"),
    [
        (
            {
                (NUMBER, "male"): {FIRST: 2000, 2000: 30_000},
                (ART, "male"): {2002: 0.6},
                (NUMBER, "female"): {FIRST: 0, 2000: 5e6, 2001: 60_000},
            },
            {(ART, "female"): {LAST: 0.8}, (NUMBER, "male"): {2004: 20_000}},
        ),
        ({NUMBER: {FIRST: 5000, 2001: 90_000}, ART: {PLANS: 0.6}}, {NUMBER: {2004: 50_000, LAST: 200_000}}),
    ],
    ids=["by sex", "for both sexes"],
)
def test_numbers_on_art_are_met_and_give_way_to_shares(country, art, plan):
    cover(country, {key: row for key, row in BASELINE.items() if key[0] != ART} | art, plan)
    assert_as_transcribed(country)


def test_options_a_and_b_work_less_well_beyond_their_share_of_mothers(country):
    regimens(country, {"Option A": {FIRST: 0.7, LAST: 0.3}, "Option B": {FIRST: 0.3, LAST: 0.7}})
    cover(country, BASELINE | {MOTHERS: {FIRST: 0.3, 2000: 1.0}})
    feeding = {
        "Breastfed, without ARVs": {0: 0.9, 7: {FIRST: 0.8, LAST: 0.5}, 25: 0.2},
        "Breastfed, with ARVs": {0: 0.7, 12: 0.4, 33: 0.1},
        "Stopping ARVs": {0: 0.03, 11: 0.01},
    }
    retype(country, "Breastfeeding", feeding)
    assert_as_transcribed(country)


def test_migration_and_other_deaths_act_by_sex_and_age(country):
    ages = {
        "Net migration": {0: -0.02, ("male", 18): {1996: 0.08, LAST: -0.05}, ("female", 23): 0.03, 60: -0.01},
        "Extra deaths with HIV": {0: 0.02, ("male", 15): {FIRST: 0.05, LAST: 0.01}, 50: 0.03},
        "Other deaths": {0: 0.05, 1: 0.0, ("male", 30): 0.02, ("male", 80): 0.3},
        "Relative fertility with HIV": {15: 1.4, 25: {FIRST: 0.8, LAST: 1.1}},
        "Boys among births": {0: {FIRST: 0.5, LAST: 0.56}},
    }
    adults = {
        "Other deaths, untreated": {15: [0.01 * band for band in range(1, 8)], ("female", 35): [0.05] * 7},
        "Other deaths, on ART": {25: [0.004 * band for band in range(1, 8)]},
    }
    retype(country, "Ages", ages)
    retype(country, "Adult HIV", adults)
    assert_as_transcribed(country)


def test_trends_multiply_death_rates_up_to_their_limits(country):
    care = {
        "Trend in untreated deaths": {0: {FIRST: 2.0, LAST: 0.5}, 15: {FIRST: 8.0, LAST: 0.7}},
        "Trend in deaths, first year": {0: {FIRST: 9.0, LAST: 1.0}, 15: {FIRST: 30.0, LAST: 1.0}},
        "Trend in deaths, later years": {0: 1.5, ("female", 15): {FIRST: 3.0, LAST: 0.5}},
        "Trend in deaths with suppression": {0: 0.9, 15: {FIRST: 1.0, LAST: 0.6}},
        "Relative chance of starting ART": {0: 8.0, 1: 0.5, ("female", 3): 2.0},
    }
    retype(country, "Care", care)
    retype(country, "Child HIV", {"Progression": {0: [0.2, 0.4, 2.0, 0.3, 0.9, 0.5, 0.7]}})
    assert_as_transcribed(country)


def test_children_with_hiv_turn_5_and_15(country):
    start_in(country, 1982)
    # Here ARVs in pregnancy would reach adults through children's ART, and no scenario would show the first run.
    cover(country, BASELINE, {key: row for key, row in CUT.items() if key != MOTHERS})
    retype(country, "Ages", {"Relative incidence": {15: 0.0, 25: 1.0}})
    found = assert_as_transcribed(country)
    assert found["Baseline", "15-24", LAST, "new_infections"] == 0
    assert found["Baseline", "15-24", LAST, "on_art"] > 1000


VACCINE = "Vaccine"
PROGRAMMES = {
    GENERAL_TESTING: 0.3,
    "Index testing": 0.4,
    "Retention": 0.3,
    "Return to care": 0.4,
    "Adherence support": 0.3,
    "Advanced disease care": 0.3,
}
#: Its programmes move after the last year of estimates, which only care for advanced disease should notice.
WITH_CARE = (
    BASELINE
    | {name: {ESTIMATES: share, LAST: share + 0.1} for name, share in PROGRAMMES.items()}
    | {(KNOWN, "male"): {FIRST: 0.2, 2002: 0.6, LAST: 0.7}, (KNOWN, "female"): {FIRST: 0.1, 2004: 0.85}}
    | {"Self-testing": {FIRST: 0.05}}
)
ONE_PROGRAMME = {
    **{f"More: {name}": {name: {2004: 0.95}} for name in (*PROGRAMMES, MOTHERS)},
    **{f"Less: {name}": {name: {2004: 0.05}} for name in (*PROGRAMMES, MOTHERS)},
    "By sex": {(name, sex): {PLANS: 0.9 * (sex == "male")} for name in PROGRAMMES for sex in SEXES},
    "PrEP for the young": {("Oral PrEP", "female 15-24"): {2004: 0.6}, ("Oral PrEP", "male 50+"): {PLANS: 0.3}},
    "A vaccine": {VACCINE: {2004: 0.5}, ("Oral PrEP", "female 15-24"): {PLANS: 0.2}},
    "PrEP in pregnancy": {("Six-monthly injection", PREGNANT): {2004: 0.7}},
}
TARGETS = {
    "More knowledge": {KNOWN: {2004: 0.95}},
    "Less knowledge": {KNOWN: {LAST: 0.55}},
    "Both steps": {KNOWN: {LAST: 0.95}, OF_KNOWN: {LAST: 0.95}},
    "More ART": {ART: {2004: 0.9}},
    "Less ART": {ART: {PLANS: 0.3, 2004: 0.2, LAST: 0.6}},
}
ON_TOP = {GENERAL_TESTING: {PLANS: 0.1}, "Retention": {PLANS: 0.9}, SUPPRESSED: {2004: 0.9}}
#: Each plan's rows, and the scenario that is its first run.
PLANS_OF_CARE = {
    **{name: (plan, "Baseline") for name, plan in ONE_PROGRAMME.items()},
    **{name: (plan, name) for name, plan in TARGETS.items()},
    "More of all": (TARGETS["More ART"] | ON_TOP | {CHILD_ART: {LAST: 0.9}, MOTHERS: {PLANS: 0.4}}, "More ART"),
    "Less of all": (TARGETS["Less ART"] | ON_TOP | {CHILD_ART: {PLANS: 0.3}, MOTHERS: {2004: 0.4}}, "Less ART"),
}


def with_care(plans):
    study = copy.deepcopy(shortened())
    choose(study, {UNCHANGED: "the chance of starting"})
    cover(study, WITH_CARE, others={name: PLANS_OF_CARE[name][0] for name in plans})
    fill(study, "Interventions", [*rows(study, "Interventions"), {"Programme": VACCINE, "Fall in susceptibility": 0.6}])
    paid = {ART: None, GENERAL_TESTING: None, VACCINE: "female 15-24"}
    fill(study, "Costs", [{"Programme": name, "Population": whom, "Unit cost": 10} for name, whom in paid.items()])
    return study


@functools.cache
def plans_of_care():
    study = with_care(PLANS_OF_CARE)
    results = run(study)
    found = figures_of(results)
    expected = transcribed(study, found, {name: first for name, (_, first) in PLANS_OF_CARE.items()})
    return found, expected, results.tables["costs"]


@pytest.mark.parametrize("plan", ["Baseline", *PLANS_OF_CARE])
def test_a_plan_of_care_follows_the_description(plan):
    found, expected, _ = plans_of_care()
    assert_same(found, expected, plan)
    deaths = [found[scenario, "all ages", LAST, "aids_deaths"] for scenario in (plan, "Baseline")]
    assert plan == "Baseline" or deaths[0] != pytest.approx(deaths[1], rel=1e-6)


@pytest.mark.parametrize("plan", ["Baseline", *TARGETS, "More of all", "Less of all"])
def test_a_typed_target_adds_the_tests_that_it_needs(plan):
    _, expected, costs = plans_of_care()
    tests = costs[(costs["scenario"] == plan) & (costs["programme"] == GENERAL_TESTING)]
    wanted = {year: expected[plan, "15+", year, "tests"] for year in range(PLANS, LAST + 1)}
    assert dict(zip(tests["year"], tests["units"], strict=True)) == pytest.approx(wanted, rel=1e-9)


def test_a_change_in_typed_interruption_acts_as_retention_does():
    study = with_care(["Less: Retention"])
    typed = {("male", 15): {2002: 0.05, 2004: 0.3, LAST: 0.9}, ("female", 15): {2002: 0.05, PLANS: 0.01}}
    retype(study, "Care", {"ART interruption": typed})
    found = figures_of(run(study))
    steady = {(SOLVED, *key[1:]): n for key, n in plans_of_care()[0].items() if key[0] == "Baseline"}
    assert_same(found, transcribed(study, found | steady, dict.fromkeys(("Baseline", "Less: Retention"), SOLVED)))
    assert found["Baseline", "male", LAST, "on_art"] < 0.95 * steady[SOLVED, "male", LAST, "on_art"]
    assert found["Baseline", "female", LAST, "on_art"] > 1.01 * steady[SOLVED, "female", LAST, "on_art"]


def test_testing_and_retention_move_art_even_if_prevention_leaves_its_coverage_unchanged(country):
    solved = PREVENTION | {name: {PLANS: 0.9} for name in (SUPPRESSED, "Adherence support", "Advanced disease care")}
    cover(country, WITH_CARE, solved | {name: {PLANS: 0.9} for name in PROGRAMMES}, {SOLVED: solved})
    found = assert_as_transcribed(country)
    assert found["Plan", "15+", LAST, "on_art"] > 1.01 * found[SOLVED, "15+", LAST, "on_art"]


def scale(study):
    """Estimates far from the model's own figures, some of them for years that are only compared."""
    figures = {
        ("0-14", "New infections"): {1999: 9000, ESTIMATES: 20_000, LAST: 100},
        ("male 15+", "People with HIV"): {1996: 90_000, FIRST: 100_000, 2000: 260_000},
        ("female", "People with HIV"): {1999: 200_000, ESTIMATES: 450_000},
        ("0-14", "People with HIV"): {2000: 20_000, 2004: 1e6},
        ("all ages", "AIDS deaths"): {FIRST: 9000, ESTIMATES: 30_000},
        ("female 15+", "On ART"): {1999: 5000, ESTIMATES: 300_000},
    }
    estimate(study, infections(1995) | figures)
    choose(study, {"Scale to the estimates": "yes"})


def test_every_scenario_is_scaled_by_the_factors_that_meet_the_estimates(country):
    cover_with_first_run(country, SCALE_UP | PREVENTION)
    unscaled = figures_of(run(country))
    scale(country)
    found = assert_as_transcribed(country, unscaled)
    assert found["Plan", "male 15+", 2000, "plhiv"] == pytest.approx(260_000, rel=1e-12)
    assert found["Plan", "female", 2000, "population"] == pytest.approx(2.9e6, rel=1e-12)
    assert found["Plan", "female 25-49", LAST, "on_art"] == found["Plan", "female 25-49", LAST, "plhiv"]


def closed(study, unchanged):
    """Nobody migrates, and only AIDS kills."""
    choose(study, {UNCHANGED: unchanged})
    retype(study, "Ages", {"Other deaths": {0: 0.0}, "Net migration": {}})
    cover_with_first_run(study, CUT | PREVENTION)
    return itertools.product(("Baseline", "Plan"), ("male all ages", "female all ages"), range(FIRST + 1, LAST + 1))


def change(found, scenario, population, year, indicator):
    return found[scenario, population, year, indicator] - found[scenario, population, year - 1, indicator]


def test_people_change_by_births_less_aids_deaths(country):
    cells = closed(country, "ART coverage")
    found = figures_of(run(country))
    births = transcribed(country, found)
    for cell in cells:
        balance = births[*cell, "births"] - found[*cell, "aids_deaths"]
        assert change(found, *cell, "population") == pytest.approx(balance, rel=1e-10)


@pytest.mark.parametrize("unchanged", ["ART coverage", "the chance of starting"])
def test_people_with_hiv_change_by_infections_less_aids_deaths(country, unchanged):
    start_in(country, 1982)
    cells = closed(country, unchanged)
    found = figures_of(run(country))
    for cell in cells:
        balance = found[*cell, "new_infections"] - found[*cell, "aids_deaths"]
        assert change(found, *cell, "plhiv") == pytest.approx(balance, abs=1e-6)


def push_to_the_edges(study, rng):
    """Each measure has an even chance of getting, at a few ages, figures that are mostly its least or its most."""

    def figure(high, low=0.0):
        return rng.choice([low, high, rng.uniform(low, high), high * rng.random() ** 4])

    def shares(n):
        weights = [figure(1.0) for _ in range(n)]
        weights[rng.randrange(n)] += 0.01
        return [weight / sum(weights) for weight in weights]

    def figures(sheet, measure):
        if measure.label == "New infections":
            return shares(7)
        if sheet in COLUMNS:
            return [figure(measure.high) for _ in range(7)]
        kind = round if "count" in measure.label else float
        return {year: kind(figure(measure.high, measure.low)) for year in (1996, 2000, PLANS, 2004)}

    for sheet, measures in MEASURES.items():
        typed = {
            measure.label: {age: figures(sheet, measure) for age in {measure.ages[0], *rng.choices(measure.ages, k=2)}}
            for measure in measures
            if measure.label != "First population" and rng.random() < 0.5
        }
        if "Relative incidence" in typed:
            typed["Relative incidence"] |= {49: 1.0}
        retype(study, sheet, typed)
    for risk in ("Risk at birth", "Risk from feeding"):
        study.tables["Pregnancy"][risk] = [figure(1.0) for _ in range(11)]
    regimens(study, {name: {FIRST: share} for name, share in zip(REGIMENS, shares(7), strict=True)})
    art, most = rng.choice([(ART, 1.0), (NUMBER, 1e7)])
    highs = {art: most, SUPPRESSED: 1.0, MOTHERS: 1.0, CHILD_ART: 1.0, "Condom programme": 1.0}
    spans = range(FIRST, LAST + 1), range(PLANS, LAST + 1)
    cover(study, *({name: {year: figure(high) for year in span} for name, high in highs.items()} for span in spans))
    counts = {(sex, "New infections"): {1996: 1 + figure(1e7), ESTIMATES: 1 + figure(1e7)} for sex in SEXES}
    estimate(study, counts)
    switches = {
        UNCHANGED: ["ART coverage", "the chance of starting"],
        "Untreated deaths fall with coverage": ["yes", "no"],
        "The lowest CD4 counts start first": ["yes", "no"],
        "Adults' infections come": ["all year", "at the year's end"],
        "ART starts by expected deaths": [0.0, 0.5, 1.0],
    }
    choose(study, {setting: rng.choice(choices) for setting, choices in switches.items()})


def counts_of(study):
    frame = run(study).tables["results"]
    frame = frame[frame["indicator"].isin(INDICATORS)]
    return frame.pivot(index=["population", "scenario", "year"], columns="indicator", values="value")


@functools.cache
def counts_at_the_edges(seed):
    study = copy.deepcopy(shortened())
    push_to_the_edges(study, random.Random(seed))
    return counts_of(study)


def assert_nested(counts):
    assert len(counts)
    for part, whole in (("on_art", "plhiv"), ("plhiv", "population")):
        assert counts.loc[counts[part] > counts[whole] * (1 + 1e-12), [part, whole]].to_dict("index") == {}


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_stay_possible_at_the_edges_of_the_inputs(seed):
    counts = counts_at_the_edges(seed)
    assert np.isfinite(counts.to_numpy()).all()
    assert counts[(counts < 0).any(axis=1)].to_dict("index") == {}
    assert_nested(counts.loc[list(POPULATIONS)])


def test_no_risk_group_has_more_people_with_hiv_than_members_at_the_edges_of_the_inputs():
    for seed in SEEDS:
        assert_nested(counts_at_the_edges(seed).drop(list(POPULATIONS)))


def test_scaling_puts_no_more_of_a_risk_group_on_art_than_have_hiv(country):
    cover(country, BASELINE, SCALE_UP)
    scale(country)
    assert_nested(counts_of(country))


def years_of_a_plan(study, draws):
    """The engine's own tables, which unlike the results have the inactive and every draw."""
    design = study._current({}).design
    space = Space(design.parameters.used_entries(REGION))
    points = np.random.default_rng(5).random((len(space), 11))[:, draws]
    return goals_years.project(design, REGION, design.scenarios[1], space.values(points))


@pytest.mark.parametrize("scaled", [False, True])
def test_risk_groups_and_partnerships_add_up_to_their_sex(country, scaled):
    cover(country, BASELINE, CUT | PREVENTION)
    if scaled:
        scale(country)
    network, years = years_of_a_plan(country, range(3))
    counts = {"population": POPULATION, "plhiv": PLHIV, "new_infections": INFECTIONS, "aids_deaths": DEATHS}
    for year, s, (name, count) in itertools.product(years, range(2), (counts | {"on_art": ON_ART}).items()):
        of_groups = getattr(year, name)[network.sex == s].sum(axis=0)
        np.testing.assert_allclose(of_groups, year.by_age[count, s, [YOUNG, PRIME]].sum(axis=0), rtol=1e-11)

    results = run(country)
    found, partnerships = figures_of(results), results.tables["partnerships"]
    by_group = partnerships.groupby(["scenario", "population", "year"])["new_infections"].sum()
    for scenario, sex, year in itertools.product(("Baseline", "Plan"), SEXES, range(FIRST, LAST + 1)):
        cells = [(scenario, row["Group"], year) for row in rows(country, "Risk groups") if row["Sex"] == sex]
        groups = [found[*cell, "new_infections"] for cell in cells]
        assert [by_group[cell] for cell in cells] == pytest.approx(groups, rel=1e-11)
        assert sum(groups) == pytest.approx(found[scenario, sex, year, "new_infections"], rel=1e-11)


@pytest.mark.parametrize("unchanged", ["ART coverage", "the chance of starting"])
def test_each_draw_of_a_batch_has_the_figures_that_it_has_alone(country, unchanged):
    choose(country, {UNCHANGED: unchanged})
    cover(country, BASELINE, CUT | PREVENTION)
    together = years_of_a_plan(country, range(11))[1]
    assert len(set(together[-1].by_age[DEATHS].sum(axis=(0, 1)))) == 11
    for draw in (0, 3, 7, 8, 10):
        for year, alone in zip(together, years_of_a_plan(country, [draw])[1], strict=True):
            for name in ("by_age", "population", "plhiv", "new_infections", "aids_deaths", "on_art", "sources"):
                np.testing.assert_allclose(getattr(year, name)[..., draw], getattr(alone, name)[..., 0], rtol=1e-11)
