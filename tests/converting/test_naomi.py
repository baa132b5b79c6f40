"""Provinces from Naomi's table of indicators."""

import zipfile

import pytest

import goalspy
from goalspy.converting.naomi import read_naomi
from tests.helpers.converted import said
from tests.helpers.provinces import AREAS, naomi_rows, write_naomi
from tests.helpers.studies import EXAMPLE, ROOT, command, refused

COUNTRY = ROOT / "goalspy" / "examples" / "country"
LABELS = ("area_level", "area_level_label", "area_name")


def test_the_first_level_fills_in_provinces_and_a_row_keeps_what_naomi_lacks(folder):
    command("convert", COUNTRY, "old/")
    rows = "Region,Population,HIV prevalence,ART coverage,Relative cost\nsul,1,1%,50%,1.3\nGone,1,1%,50%,\n"
    (folder / "old" / "Provinces.csv").write_text(rows)
    result = command("convert", "old", "new.xlsx", "--provinces", write_naomi(folder / "indicators.csv"))
    table = goalspy.load("new.xlsx").tables["Provinces"].fillna(0)
    assert table.iloc[:, :5].values.tolist() == [list(AREAS[code][1:]) for code in ("MOZ_1_1", "MOZ_1_2")]
    assert table["Relative cost"].tolist() == [0, 1.3]
    assert "CY2025Q4" in said(result) and "2 (District, 3 areas)" in said(result) and "removed: Gone" in said(result)
    assert "same place" not in said(result)


def test_another_countrys_table_is_warned_of_in_every_run(folder):
    rows = ({**row, "area_name": f" {row['area_name']}".replace("Mozambique", "Malawi")} for row in naomi_rows())
    result = command("convert", COUNTRY, "new/", "--provinces", write_naomi(folder / "indicators.csv", rows))
    text = "estimates for Malawi, but this workbook is for Mozambique"
    assert text in said(result) and text in said(command("check", "new"))


def test_a_zip_without_labels_is_read_by_level_and_like_names_are_told_apart(tmp_path):
    write_naomi(tmp_path / "indicators.csv", leave_out=LABELS)
    areas = {row["area_id"]: {name: row[name] for name in ("area_id", *LABELS)} for row in naomi_rows()}
    write_naomi(tmp_path / "meta_area.csv", areas.values())
    with zipfile.ZipFile(tmp_path / "naomi.zip", "w") as archive:
        for name in ("indicators.csv", "meta_area.csv"):
            archive.write(tmp_path / name, name)
    for level in ("2", "district"):
        found = read_naomi(tmp_path / "naomi.zip", level, 2025)
        assert list(found.figures) == ["Cidade (MOZ_2_1)", "Rio", "Cidade (MOZ_2_3)"]
        assert list(found.figures["Rio"].values()) == list(AREAS["MOZ_2_2"][2:])
    assert read_naomi(tmp_path / "naomi.zip", "", 2021).quarter == "CY2021Q2"


@pytest.mark.parametrize(
    ("change", "level", "text"),
    [
        (lambda rows: rows, "Ward", 'no area level "Ward"'),
        (
            lambda rows: [{**row, "mean": 15} if row["indicator"] == "prevalence" else row for row in rows],
            "",
            'has "15" for prevalence',
        ),
        (
            lambda rows: [row for row in rows if (row["area_name"], row["indicator"]) != ("Sul", "art_coverage")],
            "",
            "in Sul",
        ),
        (lambda rows: rows + rows[3:4], "", "repeats an earlier row"),
        (lambda rows: [{"area": 1}], "", "is not Naomi's indicators.csv"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(tmp_path, change, level, text):
    with pytest.raises(goalspy.InputError, match=text):
        read_naomi(write_naomi(tmp_path / "indicators.csv", change(list(naomi_rows()))), level, 2025)


def test_only_a_country_with_ages_can_be_split(folder):
    table = write_naomi(folder / "indicators.csv")
    assert "with ages" in " ".join(refused("convert", EXAMPLE, "new.xlsx", "--provinces", table).split())
