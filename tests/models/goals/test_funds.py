"""The Funds sheet, its earmarks, and who pays for each scenario."""

import re

import pandas as pd
import pytest
from pytest import approx

import goalspy
from tests.helpers.mozambique import run, split
from tests.helpers.optimising import CONDOMS, baseline_alone, fund
from tests.helpers.studies import put


@pytest.fixture
def study():
    return baseline_alone(Last_year=2029)


def purposes(study):
    money = study._current({}).design.money
    return [sorted({money.lines[i].programme for i in each.lines}) for each in money.funds]


def test_an_earmark_names_programmes_groups_or_populations(study):
    earmarks = ["art", f"Circumcision; {CONDOMS}", "Testing", "PrEP", "Sex workers", "Oral PrEP, Sex workers"]
    fund(study, *(("Donor", earmark, [1e8]) for earmark in earmarks))
    assert purposes(study) == [
        ["ART"],
        ["Circumcision", CONDOMS],
        ["Index testing", "Self-testing", "Testing and counselling"],
        ["Oral PrEP", "Six-monthly injection"],
        ["Oral PrEP", "Sex worker outreach", "Six-monthly injection"],
        ["Oral PrEP"],
    ]


def test_every_programme_is_treatment_testing_or_prevention(study):
    fund(study, *(("Donor", group, [1e8]) for group in ("Treatment", "Testing", "Prevention")))
    treatment, *others = purposes(study)
    assert {"ART", "Child ART", "Retention", "Viral suppression"} < set(treatment)
    assert sorted([*treatment, *others[0], *others[1]]) == sorted(set(study.tables["Costs"]["Programme"]))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Donor", "Circumcison", [1e8]), r'Funds!B\d+.*Did you mean "Circumcision"'),
        (("Donor", "ART, Retention", [1e8]), r"Funds!B\d+.*semicolons"),
        (("Donor", None, [1e8], "Atlantis"), r"Funds!C\d+.*Atlantis"),
    ],
)
def test_a_bad_earmark_is_refused_by_cell(study, row, message):
    fund(study, row)
    with pytest.raises(goalspy.InputError) as caught:
        run(study)
    assert re.match(message, str(caught.value))


def test_funds_need_no_column_but_the_funder_and_years(study):
    study.tables["Funds"] = pd.DataFrame([{"Funder": "State", 2027: 4e8, 2029: 6e8}])
    assert list(run(study).tables["funding"]["available"]) == [4e8, 5e8, 6e8]


def test_funders_and_the_unfunded_add_up_to_each_programmes_cost(study):
    fund(split(study), ("State", None, [3e8]), ("Donor", "ART", [5e8, 4e8, 2e8]), ("Donor", None, [5e7], "North"))
    tables = run(study).tables
    funders, keys = tables["funders"], ["region", "programme", "year"]
    costs = tables["costs"].groupby(keys)["cost"].sum()
    parts = funders.groupby(keys)["spending"].sum()
    assert parts.to_dict() == approx(costs[costs > 0].to_dict())
    whole = funders.query("region == 'Total'").pivot_table("spending", "funder", "year", "sum")
    assert list(whole.loc["State"]) == approx([3e8] * 3)
    assert list(whole.loc["Donor"]) == approx([5.5e8, 4.5e8, 2.5e8])
    assert list(whole.loc["Unfunded"]) == approx(list(tables["funding"].query("region == 'Total'")["gap"]))
    assert set(funders.query("funder == 'Donor' and region == 'South'")["programme"]) == {"ART", "Support"}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Donor", None, [100, 60, 0]), r"Funds!D\d+.*tiny"),
        (("Donor", None, [1e8, 6e7]), r"Funds![A-Z]\d+ \(Donor\).*also holds for every later year"),
        (("Donor", CONDOMS, [1e7]), r"Funds!B\d+.*no unit cost"),
    ],
)
def test_a_likely_slip_gets_a_warning_by_cell(study, row, message):
    put(study, "Costs", CONDOMS, "Unit cost", None)
    fund(study, ("State", None, [3e8] * 3), row)
    assert [each for each in study._current({}).warnings if re.match(message, each)]
