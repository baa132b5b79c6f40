"""Costs, limits and DALYs in a converted Spectrum file."""

import numpy as np
import pytest
from pytest import approx

import goalspy
from tests.helpers import pjnz
from tests.helpers.converted import Drafted, converted, refusal
from tests.helpers.pjnz import FIRST, SHORT, Pjnz
from tests.helpers.studies import command, series


def priced(costs, **options):
    """`costs` has a figure, or one for each year, by Spectrum's number."""
    file = Pjnz(**options)
    for row in file.parts["RN"]["UnitCosts MV"][3:]:
        if int(row[3]) in costs:
            row[4:] = map(str, costs[int(row[3])] * np.ones(len(file.years)))
    return file


def cost(book, *texts):
    row = book.row("Costs", *texts)
    return row["Unit cost"] if row["Unit cost"] == row["Unit cost"] else None


def flagged(book):
    """The programmes that the checks say have no cost, and whatever else they say about Costs."""
    said = [warning for warning in book.study._loaded.warnings if warning.startswith("Costs!")]
    return [text.split("): ")[-1].split(" has no unit cost")[0] for text in said]


def test_a_cost_that_varies_is_typed_by_year_and_a_zero_year_is_not_free():
    years = np.arange(FIRST, 2031)
    book = converted(priced({23: np.interp(years, [2026, 2030], [60, 40]), 1: 80.0 * (years <= 2027)}))
    assert (cost(book, "Circumcision"), book.typed("Costs", "Circumcision")) == (None, {2026: 60, 2030: 40})
    assert cost(book, "Sex worker outreach") == 80
    assert "years with no cost" in book.row("Costs", "Sex worker outreach")["Source"]


def test_a_zero_cost_gets_a_marked_default_or_is_flagged():
    book = converted(priced({1: 0, 27: 0, 24: 150, 36: 0}))
    assert cost(book, "Sex worker outreach") == "98 (60 to 140)"
    assert cost(book, "Six-monthly injection", "Sex workers") == "63 (57 to 110)"
    assert "Wu et al." in book.row("Costs", "Six-monthly injection", "Sex workers")["Source"]
    assert "Sex worker outreach; MSM outreach; Six-monthly injection" in book.notes("assumed")["Unit costs"]
    assert {text.split(",")[0] for text in flagged(book)} == {"Vaginal ring"}


def test_condoms_and_needles_are_counted_unless_the_price_is_for_a_person(full):
    book = converted(priced({15: 0.05, 7: 0.2}))
    for name, price, units in (("Condom programme", 0.05, "10 (5 to 20)"), ("Needle exchange", 0.2, "100 (50 to 200)")):
        assert (cost(book, name), book.row("Costs", name)["Units each"]) == (price, units)
        assert "Units each is an assumption" in book.row("Costs", name)["Source"]
        assert not isinstance(full.row("Costs", name)["Units each"], str)
        assert "for a person" in full.row("Costs", name)["Source"]


def test_a_teachers_cost_is_not_charged_to_every_adult():
    file = Pjnz(**SHORT)
    file.parts["HV"]["ImpactMatrix MV"][19 + 6][4 + 1] = "-10"
    book = converted(file)
    assert cost(book, "Sexuality education") is None
    assert flagged(book) == ["Sexuality education"]


def test_drugs_alone_are_never_the_cost_of_art():
    file = Pjnz("6.43", **SHORT)
    book = converted(file)
    assert cost(book, "ART") == "164 (114 to 224)"
    assert "Cost of ART" in book.notes("assumed")
    file.change("RN", "FirstLineARTDrugs MV", [2], 50, 2028)
    assert converted(file).typed("Costs", "ART") == {2027: 164, 2028: 150}
    items = {"LabCostsARTTr": 20, "ARToutpatientDays": 4, "CostPerOutpatientDay": 9, "ServiceDelivery": 33}
    for name, figure in {**items, "FirstLineARTDrugs": 64}.items():
        file.series("RN", f"{name} MV", {2: figure})
    book = converted(file)
    assert (cost(book, "ART"), cost(book, "ARVs in pregnancy")) == (64 + 20 + 4 * 9, 33)
    assert "Cost of ART" not in book.notes("assumed")


def test_another_currency_is_not_mixed_with_dollars(full):
    assert (full.settings["Currency"], "Currency" in full.notes("assumed")) == ("US$", True)
    file = Pjnz(**SHORT)
    file.put("RN", "CurrencyForUnitCostsCBIdx MV", {2: 1})
    book = converted(file)
    assert (book.settings["Currency"], list(book.notes("warning"))) == ("local currency", ["Currency"])
    assert (cost(book, "ART"), cost(book, "Condom programme")) == (53.5, 15.5)
    care = [
        "Self-testing",
        "Index testing",
        "Retention",
        "Return to care",
        "Adherence support",
        "Advanced disease care",
    ]
    assert flagged(book) == ["Viral suppression", "ARVs in pregnancy", *care, "MSM outreach", "Needle exchange"]


@pytest.mark.parametrize("goals", [False, True])
def test_a_file_without_costs_gets_placeholders_and_says_so(goals):
    book = converted(priced(dict.fromkeys(range(55), 0)) if goals else Pjnz(goals=False))
    assert "all unit costs are placeholders" in book.notes("warning")["Placeholder costs"].lower()
    assert cost(book, "ART") == "200 (150 to 260)"
    assert book.tables["Costs"]["Source"].str.match("assumption|No cost").all()
    assert not book.row("Costs", "Circumcision")["Fixed"]
    assert bool(flagged(book)) == goals


def test_support_is_the_files_percentages_and_amounts_are_warned_of(full):
    assert dict(full.tables["Support"][["Item", "Mark-up"]].values) == approx(
        {"Programme management": 0.07, "Laboratory equipment": 0.015}
    )
    file = Pjnz(**SHORT)
    records = file.parts["RN"]["ProgramSupport MV"]
    records[20][-1] = "3"
    records[4][4] = records[13][4] = "0"
    book = converted(file)
    assert list(book.tables["Support"]["Item"]) == ["Laboratory equipment"]
    assert book.value(book.row("Support", "Laboratory equipment")["Mark-up"], 2030) == approx(0.03)
    assert "Programme management" in book.notes("warning")["Support costs"]
    del file.parts["RN"]["ProgramSupport MV"]
    assert set(converted(file).tables["Support"]["Source"]) == {"assumption"}


def test_support_items_out_of_order_are_refused():
    file = Pjnz(**SHORT)
    del file.parts["RN"]["ProgramSupport MV"][5]
    assert "nine items in order" in refusal(file)


def test_disability_weights_are_the_adults_by_stage(full):
    stages = {"Primary infection": 0.21, "CD4 200+": 0.21, "CD4 under 200": 0.52, "On ART": 0.06}
    weights = dict(full.tables["Disease"][["Stage", "Disability weight"]].values)
    assert {stage: full.value(weights[stage]) for stage in stages} == stages
    file = Pjnz(goals=False)
    del file.parts["DP"]["DALYDisabilityWeights MV"]
    book = converted(file)
    assert (book.value("Disability, CD4 under 200"), "Disability weights" in book.notes("assumed")) == (0.547, True)


def test_life_lost_follows_the_files_mortality(full_results):
    """A death at 15-24 loses between the life expectancies at the two ends of that band."""
    for sex, dying in zip(("male", "female"), pjnz.OTHER_DEATHS, strict=True):
        by_age = np.append(dying, [dying[-1]] * 200)
        most, least = (np.cumprod(1 - by_age[age + 1 :]).sum() + 0.5 for age in (15, 24))
        lost, deaths = (
            series(full_results, name, population=f"{sex} 15-24")[2020] for name in ("life_years_lost", "aids_deaths")
        )
        assert least < lost / deaths < most


def test_a_child_on_art_has_the_files_own_cost_or_else_an_adults(full):
    assert cost(full, "Child ART") == 54.5
    row = Drafted(priced({54: 0})).row("Costs", "Child ART")
    assert (row["Unit cost"], "as much as an adult's" in row["Source"]) == (53.5, True)


def test_circumcision_before_the_programme_is_not_paid_for(full):
    assert full.value("Circumcised without the programme") == 0.36


@pytest.mark.parametrize("case", ["no ART", "all on ART", "PrEP for all", "no effects"])
def test_the_ready_made_plans_are_costed_and_within_the_limits(case, unusual):
    assert flagged(unusual(case)) == []


def test_one_sexs_high_coverage_does_not_raise_the_ceiling_for_both():
    file = Pjnz(goals=False, art="percent", version="6.13")
    file.change("DP", "HAARTBySex MV", [5], 99, 2020)
    assert converted(file).row("Costs", "ART")["Ceiling"] == 0.92


def test_a_converted_file_is_optimised_as_it_is(full):
    assert flagged(full) == []
    file = priced({15: 0.1}, **SHORT)
    # PrEP in every group would make the search long.
    file.change("RN", "PrEPCoverage MV", [3, 4, 5, 6, 12, 13, 15], 0)
    assert command("convert", file.save("toy.PJNZ"), "toy.xlsx").exit_code == 0
    study = goalspy.load("toy.xlsx")
    assert set(range(2026, 2041)) <= set(study.tables["Coverage"].columns)
    settings = study.tables["Settings"]
    settings.loc[settings["Setting"] == "Draw the frontier", "Value"] = "no"
    settings.loc[settings["Setting"] == "Last year", "Value"] = 2028
    results = goalspy.optimize(study, calibration="none", draws=1)
    tables = results.tables
    plans = tables["plans"].set_index("plan")
    assert list(plans.index) == ["Current", "Optimal"]
    current, best = plans.loc["Current"], plans.loc["Optimal"]
    assert best["cost"] <= current["cost"] and best["dalys"] < current["dalys"]
    for population, column in (("15+", "new_infections"), ("all ages", "all_ages_new_infections")):
        total = series(results, "new_infections", "Optimal", population).loc[2026:].sum()
        assert tables["summary"].set_index("scenario").loc["Optimal", column] == approx(total) == best[column]
