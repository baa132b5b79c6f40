"""How a Goals workbook presents its inputs: the order of the tabs, folded years, headings and drop-downs."""

import openpyxl
import pytest

import goalspy
from goalspy import examples
from goalspy.commands.new import write_example, write_template
from goalspy.converting.conversion import Request, convert
from goalspy.excel.new_book import write_workbook
from goalspy.inputs.schema import FOLDED
from goalspy.models.goals import MODEL

PLANNERS = ["Settings", "Scenarios", "Coverage", "Spending", "Costs", "Support", "Funds", "Provinces"]
PLAN_YEARS = list(range(2027, 2041))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    write_example(path := tmp_path_factory.mktemp("country") / "country.xlsx", "country")
    return path


@pytest.fixture(scope="module")
def sheets(path):
    return openpyxl.load_workbook(path)


@pytest.fixture(scope="module")
def typed():
    return goalspy.load(examples.folder("country"))._loaded


def years(sheet, folded=False):
    groups = [each for each in sheet.column_dimensions.values() if each.hidden and each.outline_level == 1]
    hidden = {column for each in groups for column in range(each.min, each.max + 1)}
    return [cell.value for cell in sheet[4] if isinstance(cell.value, int) and (cell.column in hidden) == folded]


def test_the_planners_sheets_come_first_and_start_links_to_each_under_its_heading(path):
    sheets = openpyxl.load_workbook(path, data_only=True)
    assert sheets.sheetnames[:9] == ["Start", *PLANNERS]
    index, heading = {}, None
    for cell in sheets["Start"]["A"]:
        if cell.hyperlink:
            assert cell.hyperlink.location == f"'{cell.value}'!A1"
            index.setdefault(heading, []).append(cell.value)
        else:
            heading = cell.value
    assert index["Your plans and money: the sheets to edit"] == PLANNERS
    assert len(index) == 4
    assert [name for names in index.values() for name in names] == sheets.sheetnames[1:-1]


def test_every_sheet_in_sight_is_in_one_section():
    listed = [name for names in MODEL.guide.sections.values() for name in names]
    assert sorted(listed) == sorted(sheet.name for sheet in MODEL.sheets if not sheet.hidden)


def test_coverage_opens_at_the_plans_with_each_rows_last_figure_in_sight(sheets):
    coverage = sheets["Coverage"]
    # Number on ART ends in 2016, and the Baseline's other rows in 2024.
    assert years(coverage) == [2016, 2024, 2026, *PLAN_YEARS]
    assert years(coverage, folded=True) == [2003, 2006, 2008, 2010, 2011, 2012, 2014, 2018, 2020, 2022]
    assert coverage["A3"].value == FOLDED


def test_funds_and_spending_have_the_plans_years(sheets):
    assert years(sheets["Funds"]) == years(sheets["Spending"]) == PLAN_YEARS
    government = dict(zip(*sheets["Funds"].iter_rows(min_row=4, max_row=5, values_only=True), strict=True))
    assert [government[year] for year in range(2027, 2031)] == [40e6, None, None, 70e6]


def test_a_template_folds_nothing_since_it_has_no_years_of_plans(tmp_path):
    write_template(tmp_path / "blank.xlsx", "goals")
    coverage = openpyxl.load_workbook(tmp_path / "blank.xlsx")["Coverage"]
    assert (years(coverage, folded=True), coverage["A3"].value) == ([], None)


def test_a_round_trip_keeps_the_inputs_and_folds_at_the_year_that_settings_now_has(path, typed, tmp_path):
    converted = convert(Request(path))
    assert (converted.warnings, [text for text in converted.left_behind if "Coverage" in text]) == ([], [])
    write_workbook(tmp_path / "again.xlsx", MODEL, converted.tables)
    again = goalspy.load(tmp_path / "again.xlsx")._loaded
    assert (again.fingerprint(), again.reading_warnings) == (typed.fingerprint(), [])

    settings = converted.tables["Settings"]
    settings.rows[settings.find("Setting", "First year of plans")].values["Value"] = 2026
    write_workbook(tmp_path / "earlier.xlsx", MODEL, converted.tables)
    assert years(openpyxl.load_workbook(tmp_path / "earlier.xlsx")["Coverage"])[:4] == [2016, 2024, 2025, 2026]


@pytest.fixture
def opened(office, path):
    document = office.open(path)
    yield document
    document.close()


def entries(document, address):
    """What LibreOffice makes of a cell's drop-down."""
    scratch = document.cell("Start!Z1")
    scratch.Formula = f'=TEXTJOIN("|";0;{document.cell(address).Validation.Formula1})'
    return scratch.String.split("|")


def test_start_follows_the_language_at_once(opened):
    row = [each[0] for each in opened.rows("Settings")].index("Language") + 1
    steps = []
    for language in ("french", "Portuguese", "", "Klingon"):
        opened.cell(f"Settings!B{row}").String = language
        steps.append((opened.cell("Start!A6").String, opened.cell("Start!B6").String[:7]))
    assert steps == [("Étape 1", "Dans un"), ("Passo 1", "Num fic"), *[("Step 1", "In a co")] * 2]


def test_drop_downs_follow_the_names_that_a_planner_adds_changes_and_removes(opened, typed):
    tables = typed.tables
    listed, products = tables["Interventions"].names("Programme"), tables["PrEP"].names("Product")
    known = list(tables["Coverage"].sheet.field("Programme").choices)
    assert entries(opened, "Coverage!B70") == [*known, *listed, *products]

    opened.sheet("Interventions").Rows.insertByIndex(4, 1)
    opened.cell("Interventions!A5").String = "Cash*"
    opened.cell("Interventions!A25").String = "Cash*"
    opened.cell("Interventions!A26").String = "Vaccine"
    opened.sheet("PrEP").Rows.removeByIndex(4, 1)
    opened.cell("PrEP!A5").String = "Ring"
    own = ["Cash*", *listed, "Vaccine", "Ring", *products[2:]]
    assert entries(opened, "Coverage!B70") == [*known, *own]
    assert entries(opened, "Costs!A40")[5:] == entries(opened, "Spending!B5")[5:] == own

    for address, name, lists in (
        ("Risk groups!A14", "Prisoners", ("Coverage!D70", "Costs!C40")),
        ("Provinces!A50", "Gaza", ("Coverage!C70", "Costs!B40", "Funds!C7")),
        ("Scenarios!A16", "Exit", ("Coverage!A70", "Spending!A5")),
        ("Costs!A34", "Vaccine", ("Funds!B7",)),
    ):
        opened.cell(address).String = name
        assert all(name in entries(opened, each) for each in lists)

    opened.calc.Sheets.removeByName("Provinces")
    assert entries(opened, "Funds!C7") == tables["Population"].names("Region")


def test_the_folds_survive_libreoffice_and_are_still_read(opened, typed, sheets, tmp_path):
    opened.save_as(tmp_path / "saved.xlsx")
    assert years(openpyxl.load_workbook(tmp_path / "saved.xlsx")["Coverage"]) == years(sheets["Coverage"])
    saved = goalspy.load(tmp_path / "saved.xlsx")._loaded
    assert (saved.fingerprint(), saved.reading_warnings) == (typed.fingerprint(), [])
