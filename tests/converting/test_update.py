"""convert NEW OUT --plans-from OLD"""

import copy
import re

import pandas as pd
import pytest

import goalspy
from goalspy.converting.conversion import Request, convert
from goalspy.converting.reading import Parsed
from goalspy.converting.update import years
from goalspy.converting.update.units import Record, units_of
from goalspy.excel.new_book import write_workbook
from goalspy.workbook.read import open_source
from tests.helpers.converted import Converted, said
from tests.helpers.mozambique import FROZEN, WITHOUT_AGES, cover, drop
from tests.helpers.pjnz import SHORT, Pjnz
from tests.helpers.provinces import unequal
from tests.helpers.studies import ROOT, append, command, put, refused

SHARED = ROOT.parent / "shared" / "data" / "pjnz"


def save(study, path):
    inputs = study._current({})
    write_workbook(path, inputs.model, inputs.tables)
    return path


def converted(file, path):
    made = convert(Request(file))
    write_workbook(path, made.model, made.tables)
    return goalspy.load(path)


def updated(file, old, path):
    before = old.read_bytes()
    result = command("convert", file, path, "--plans-from", old)
    assert result.exit_code == 0 and "to correct" not in said(result), said(result)
    assert old.read_bytes() == before
    return Converted(goalspy.load(path))


def listed(book, status, *words):
    """The one row of the Update sheet with this status and these words."""
    rows = (f"{row['Item']}. {row['Detail']}" for row in book.rows("Update", status))
    (text,) = (text for text in rows if all(word in text for word in words))
    return text


def edit(study, year):
    """What a planner would, in a workbook whose plans start in this year."""
    append(study, "Scenarios", {"Scenario": "Ours", "Description": "=Our own"})
    cover(study, "Condom programme", {year: 0.5, year + 10: 0.7}, scenario="Ours")
    append(study, "Parameters", {"Name": "Our price", "Unit": "money", "Value": 321.0})
    append(study, "Interventions", {"Programme": "Vouchers", "Audience": "Sex work", "Fall in partners": 0.1})
    append(study, "Costs", {"Programme": "Vouchers", "Population": "Sex workers", "Unit cost": "Our price"})
    cover(study, "Vouchers", {year - 1: 0.1}, scenario="Baseline")
    put(study, "Costs", "ART", "Unit cost", 123.0)
    put(study, "Costs", "Circumcision", "Floor", 0.11)
    put(study, "Costs", "Sex worker outreach", "Source", "Ministry")
    put(study, "Risk groups", "Sex workers", "Share", 0.0123)
    put(study, "Settings", "Discount rate", "Value", 0.05)
    append(study, "Funds", {"Funder": "Treasury", year: 5e7})
    region = study.tables["Population"]["Region"].iloc[0]
    drop(study, "Targets", "Population", "Sex workers")
    append(study, "Targets", {"Region": region, "Population": "Sex workers", "Indicator": "HIV prevalence", 2019: 0.3})
    for sheet in ("Scenarios", "Coverage"):
        drop(study, sheet, "Scenario", "Funding cut")


def assert_edits_survive(book, year):
    plan = int(book.settings["First year of plans"])
    expected = {plan: pytest.approx(0.5 + 0.02 * (plan - year)), year + 10: 0.7}
    assert book.typed("Coverage", "Ours") == expected
    assert book.row("Scenarios", "Ours")["Description"] == "=Our own"
    assert not book.rows("Scenarios", "Funding cut") and not book.rows("Coverage", "Funding cut")
    assert book.value(book.row("Costs", "Vouchers")["Unit cost"]) == 321
    assert book.typed("Coverage", "Vouchers") == {year - 1: 0.1}
    assert (book.row("Costs", "ART")["Unit cost"], book.row("Costs", "Circumcision")["Floor"]) == (123, 0.11)
    assert book.row("Risk groups", "Sex workers", "female")["Share"] == 0.0123
    assert (book.settings["Discount rate"], book.typed("Funds", "Treasury")) == (0.05, {year: 5e7})
    assert book.typed("Targets", "Sex workers", "HIV prevalence") == {2019: 0.3}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Last year's file, with a planner's workbook made from it, and a new one with more people and other costs."""
    folder = tmp_path_factory.mktemp("update")
    old = Pjnz(goals=False, run=2022, treated=0.75, **SHORT).save(folder / "old.PJNZ")
    study = converted(old, folder / "unedited.xlsx")
    edit(study, 2023)
    rows = study.tables["Coverage"]
    rows.loc[(rows["Programme"] == "Child ART") & (rows["Scenario"] == "Baseline"), [2015, 2035]] = 0.33, 0.9
    put(study, "Estimates", "Malawi", 2010, 1234.0)
    study.tables["Provinces"] = unequal(2, adults=2e6)
    save(study, folder / "plan.xlsx")
    Pjnz(scale=1.1, children_treated=0.7, **SHORT).save(folder / "new.PJNZ")
    return folder


@pytest.fixture(scope="module")
def old(files):
    return Converted(goalspy.load(files / "plan.xlsx"))


@pytest.fixture(scope="module")
def new(files):
    return updated(files / "new.PJNZ", files / "plan.xlsx", files / "new.xlsx")


def test_a_saved_conversion_matches_its_record(files):
    with open_source(files / "unedited.xlsx") as source:
        tables = Parsed.of(source).tables
    record, units = Record(tables["As converted"]), units_of(tables)
    assert len(units) > 500 and all(record.has(name, unit) for name, unit in units.items())


def test_the_planners_work_survives_and_the_rest_is_the_new_files(files, old, new):
    assert_edits_survive(new, 2023)
    pd.testing.assert_frame_equal(new.tables["Provinces"], old.tables["Provinces"])
    file = convert(Request(files / "new.PJNZ")).tables
    for sheet in ("Population", "Estimates", "Ages", "Partnerships", "As converted"):
        assert [row.values for row in new.study._loaded.tables[sheet]] == [row.values for row in file[sheet]]
    costs = {row.text("Programme"): row.get("Unit cost") for row in file["Costs"]}
    assert (
        new.row("Costs", "Circumcision")["Unit cost"]
        == costs["Circumcision"]
        != old.row("Costs", "Circumcision")["Unit cost"]
    )
    assert (
        new.row("Costs", "Sex worker outreach")["Unit cost"]
        == old.row("Costs", "Sex worker outreach")["Unit cost"]
        != costs["Sex worker outreach"]
    )
    assert new.rows("Scenarios", "95-95-95", "Each step of the cascade reaches 95% by 2030")


def test_history_gives_way_to_the_file_and_the_planners_future_stays(new):
    assert new.baseline(2015, "Child ART") == pytest.approx(0.35, abs=1e-3)
    assert new.baseline(2024, "Child ART") == pytest.approx(0.7 * 19 / 20, abs=1e-3)
    assert new.baseline(2035, "Child ART") == 0.9


def test_the_update_sheet_lists_what_was_lost_with_its_figures(new):
    assert "50% in 2023" in listed(new, "conflict", "Coverage", "Ours")
    assert "The file's was taken until 2025" in listed(new, "conflict", "Child ART", "Coverage")
    assert "Yours was kept: Unit cost 123" in listed(new, "conflict", "Costs, row 5:")
    assert "is now the file's" in listed(new, "kept", "Costs", "Circumcision")
    assert len([row for row in new.rows("Update", "conflict") if row["Item"].startswith("Estimates")]) == 32
    assert "removed" in listed(new, "kept", "Scenarios: Funding cut")
    assert re.search(r"From [\d,]+ to [\d,]+ \([+-]", listed(new, "Baseline", "New infections over 2026-2040"))
    assert "Update sheet" in new.notes("warning")["Update"]


def test_an_update_from_the_same_file_changes_no_input(files, old):
    same = updated(files / "old.PJNZ", files / "plan.xlsx", files / "same.xlsx")
    before, after = (each.study._loaded.tables for each in (old, same))
    for name in before.keys() - {"Import", "Update"}:
        assert sorted(str(row.content()) for row in after[name]) == sorted(
            str(row.content()) for row in before[name]
        ), name
    assert {row["Detail"][:9] for row in same.rows("Update", "Baseline")} == {"Unchanged"}
    assert not same.rows("Update", "conflict")


def test_the_setting_moves_the_plans_and_another_currency_brings_in_no_cost(files, old):
    study = copy.deepcopy(old.study)
    put(study, "Settings", "Plans start no earlier than", "Value", 2028)
    put(study, "Settings", "Currency", "Value", "MWK")
    study.tables["Provinces"] = study.tables["Provinces"][:0]
    assert any("plans still start in 2023" in each for each in study._current({}).warnings)
    book = updated(files / "new.PJNZ", save(study, files / "kwacha.xlsx"), files / "later.xlsx")
    assert book.settings["First year of plans"] == 2028
    assert_edits_survive(book, 2023)
    costs = [
        each.tables["Costs"].dropna(subset="Unit cost").set_index(["Programme", "Population"]) for each in (old, book)
    ]
    assert dict(costs[0]["Unit cost"].items()) == dict(costs[1]["Unit cost"].items())


def test_a_frozen_format_1_workbook_gains_ages_and_nothing_goes_unlisted(files):
    book = updated(files / "new.PJNZ", FROZEN, files / "frozen.xlsx")
    before, after = WITHOUT_AGES._loaded.tables, book.study._loaded.tables
    assert book.study._loaded.design.ages and book.settings["First year of plans"] == 2027
    numbers = {name: set() for name in before}
    for row in book.records("Update"):
        if found := re.match(r"(.+?), rows? ([\d, -]+):", row["Item"]):
            for span in found[2].split(", "):
                numbers[found[1]].update(range(int(span.partition("-")[0]), int(span.rpartition("-")[2]) + 1))
    for name, table in before.items():
        kept = [row.content() for row in after[name]]
        for row in table:
            is_plan = name in ("Scenarios", "Costs", "Support", "Funds") or row.text("Scenario") not in ("", "Baseline")
            assert row.content() in kept or (row.number in numbers[name] and not is_plan), (name, row.number)
    assert "It was for Mozambique, and is now for Malawi" in book.notes("warning")["Update"]


def test_typed_figures_are_credited_and_pin_nothing_else(files):
    study = goalspy.load(files / "unedited.xlsx")
    put(study, "Costs", "ART", "Unit cost", 123.0)
    targets, coverage = study.tables["Targets"], study.tables["Coverage"]
    is_row = (targets["Population"] == "Sex workers") & (targets["Indicator"] == "HIV prevalence")
    targets.loc[is_row, 2013] = 0.428
    coverage.loc[(coverage["Scenario"] == "Baseline") & (coverage["Programme"] == "Condom programme"), 2035] = 0.95
    file = Converted(converted(files / "new.PJNZ", files / "file.xlsx"))
    first = updated(files / "new.PJNZ", save(study, files / "typed.xlsx"), files / "first.xlsx")
    surveys = ("Targets", "Sex workers", "HIV prevalence")
    assert first.typed(*surveys) == file.typed(*surveys) | {2013: 0.428} != Converted(study).typed(*surveys)
    assert first.row("Costs", "ART")["Source"].startswith("Yours: Unit cost. The file's row was from: ")
    assert "you changed that of Condom programme" in listed(first, "conflict", "Prevention scale-up")
    later = Pjnz(scale=1.3, run=2027, **SHORT).save(files / "later.PJNZ")
    second = updated(later, files / "first.xlsx", files / "second.xlsx")
    file = Converted(converted(later, files / "file.xlsx"))
    assert second.typed(*surveys) == file.typed(*surveys) | {2013: 0.428} != first.typed(*surveys)
    assert second.row("Costs", "ART")["Source"].count("Yours") == 1
    assert not [row for row in second.rows("Update", "dropped") if row["Item"].startswith("Import")]


def test_a_row_that_cannot_be_used_is_dropped_and_listed_and_own_sheets_are_named(files, book):
    book.book.create_sheet("My notes")["A1"] = "Keep"
    new = updated(files / "new.PJNZ", book.save(), files / "regions.xlsx")
    assert '"East" is not listed' in listed(new, "dropped", "Targets, row 5:")
    assert "My notes" in listed(new, "dropped", "Other sheets")


def test_what_cannot_be_updated_is_refused_and_nothing_is_written(files, folder, book):
    def says(*arguments):
        return " ".join(refused("convert", *arguments).split())

    file = files / "new.PJNZ"
    assert "never overwritten" in says(file, "x.xlsx", "--plans-from", "x.xlsx", "--overwrite")
    assert "is not a Spectrum file" in says("x.xlsx", "y.xlsx", "--plans-from", file)
    assert "the model couples" in says(file, "y.xlsx", "--plans-from", ROOT / "workbooks" / "couples.xlsx")
    assert "Give a year" in says(file, "y.xlsx", "--plans-start", 28)
    cell = book.set("Coverage", ("Prevention", "Mass media"), 2010, "lots")
    assert cell in says(file, "y.xlsx", "--plans-from", book.save())


@pytest.mark.skipif(not SHARED.exists(), reason="the shared Spectrum files are not here")
def test_plans_and_costs_survive_from_botswana_2017_to_botswana(tmp_path):
    study = converted(SHARED / "Botswana2017.PJNZ", tmp_path / "first.xlsx")
    edit(study, 2021)
    assert_edits_survive(updated(SHARED / "Botswana.PJNZ", save(study, tmp_path / "old.xlsx"), tmp_path / "new"), 2021)


def test_history_and_a_future_meet_whatever_their_populations_and_units():
    def row(programme, who, typed):
        return {"Programme": programme, **({"Population": who} if who else {}), **typed}

    history = [row("Number on ART", sex, {2010: 0, 2024: 90}) for sex in ("male", "female")]
    history += [row("ART", sex, {2025: 0.8, 2030: 0.9}) for sex in ("male", "female")]
    joined = years.joined(history, [row("ART", "", {2020: 0.1, 2030: 0.5})], 2027)
    assert joined == [
        each
        for sex in ("male", "female")
        for each in (
            row("Number on ART", sex, {2010: 0, 2024: 90}),
            row("ART", sex, {2025: 0.8, 2026: 0.82, 2030: 0.5}),
        )
    ]
    assert years.joined(history[2:], [{**row("ART", "", {2030: 5}), "Unit": "number"}], 2027) is None
    assert years.from_year(row("ART", "", {2022: 0.6}), 2027) == row("ART", "", {2027: 0.6})
