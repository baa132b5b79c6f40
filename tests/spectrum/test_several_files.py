"""A zip or folder of Spectrum files."""

import zipfile
from pathlib import Path

import numpy as np
import pytest

import goalspy
from goalspy import spectrum
from tests.helpers.converted import Converted, said
from tests.helpers.pjnz import SHORT, Pjnz
from tests.helpers.provinces import COUNTS, of_region
from tests.helpers.studies import ROOT, command, refused

MALAWI = ROOT.parent / "shared" / "data" / "pjnz-more" / "Malawi2024-regions.zip"


def zipped(files, path="regions.zip"):
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in files.items():
            archive.writestr(name, file if isinstance(file, bytes) else file.save(Path("one.tmp")).read_bytes())
    Path("one.tmp").unlink(missing_ok=True)
    return Path(path)


def assert_each_as_alone(together, files, plan_year, within, **options):
    joined = goalspy.run(together, workers=1, **options)
    for file in files:
        alone = goalspy.run(goalspy.Study(spectrum.read(file, plan_year)), workers=1, **options)
        name = alone.tables["results"]["region"].iloc[0]
        own = of_region(alone, name)
        np.testing.assert_allclose(of_region(joined, name)[own.index], own, rtol=within, atol=1e-6)
        costs = (each.tables["funding"].set_index("region").loc[name, "cost"] for each in (joined, alone))
        np.testing.assert_allclose(*costs, rtol=within)
    counts = joined.tables["results"].loc[lambda table: table["indicator"].isin(COUNTS)]
    parts = counts.query("region != 'Total'").groupby(["scenario", "population", "year", "indicator"])["value"].sum()
    np.testing.assert_allclose(of_region(joined)[parts.index], parts, rtol=1e-12)


def test_files_of_other_years_versions_and_modules_each_run_as_they_would_alone():
    folder = Path("files")
    folder.mkdir()
    other = Pjnz("6.13", goals=False, run=2021, first=2000, start=2000, scale=0.5, treated=0.7)
    other.put("PJN", "Projection Parameters", {2: 508})
    files = [Pjnz(region="North", first=2000, start=2004).save(folder / "a.PJNZ"), other.save(folder / "b.pjnz")]
    (folder / "read me.txt").write_text("Notes")
    joined = Converted(goalspy.Study(spectrum.read(folder)))
    assert joined.settings["First year of plans"] == 2026
    assert "2025 in North, Malawi; 2021 in Mozambique" in joined.notes("warning")["Different years"]
    assert "6.44 in North, Malawi; 6.13 in Mozambique" in joined.notes("warning")["Different versions"]
    assert joined.rows("Regional settings", "North, Malawi")[0]["Risk groups start in"] > joined.settings["First year"]
    assert "read me.txt" in joined.notes("left behind")["Other files"]
    assert_each_as_alone(joined.study, files, 2026, 1e-4, calibration="none", draws=1)


@pytest.mark.skipif(not MALAWI.exists(), reason="the shared Spectrum files are not here")
def test_malawis_regions_each_equal_their_own_conversion_and_add_up():
    with zipfile.ZipFile(MALAWI) as archive:
        files = [Path(archive.extract(name)) for name in archive.namelist()]
    assert_each_as_alone(goalspy.Study(spectrum.read(MALAWI)), files, 0, 1e-9)


def test_a_zip_converts_with_what_is_shared_typed_once():
    files = {"2024/b.PJNZ": Pjnz(region="South", scale=2.0, **SHORT), "2024/a.PJNZ": Pjnz(region="North", **SHORT)}
    result = command("convert", zipped({**files, "__MACOSX/._a.PJNZ": b"junk"}), "out/")
    assert result.exit_code == 0 and "problem" not in said(result)
    tables = goalspy.load("out").tables
    assert tables["Population"]["Region"].unique().tolist() == ["North, Malawi", "South, Malawi"]
    assert tables["Adult HIV"]["Region"].isna().all() and tables["Costs"]["Region"].isna().all()
    assert "Make a workbook from them first" in " ".join(refused("run", "regions.zip").split())


@pytest.mark.parametrize(
    ("second", "text"),
    [
        (lambda: Pjnz(region="north", goals=False, **SHORT), "which are both for north, Malawi"),
        (lambda: Pjnz(goals=False, **SHORT), "would count twice"),
        (lambda: b"not a zip", "b.PJNZ in regions.zip is damaged"),
    ],
)
def test_files_that_cannot_be_joined_are_named(second, text):
    zipped({"a.PJNZ": Pjnz(region="North", goals=False, **SHORT), "b.PJNZ": second()})
    assert text in " ".join(refused("convert", "regions.zip", "out.xlsx").split())


def test_too_many_files_are_refused_before_any_is_read():
    zipped({f"{number}.PJNZ": b"" for number in range(61)})
    assert "61 Spectrum files, over the limit of 60" in " ".join(refused("convert", "regions.zip", "out.xlsx").split())


def test_later_plans_move_the_ready_made_ones_and_leave_the_baseline_alone():
    file = Pjnz(**SHORT).save(Path("toy.PJNZ"))
    own, earlier, later = (spectrum.read(file, year) for year in (0, 2020, 2029))
    assert own.sheets == earlier.sheets
    settings = {row["Setting"]: row.get("Value") for row in later.rows("Settings")}
    assert [settings[name] for name in ("Last year of estimates", "First year of plans", "Last year")] == [
        2025,
        2029,
        2045,
    ]
    baseline = [[row for row in each.rows("Coverage") if row["Scenario"] == "Baseline"] for each in (own, later)]
    assert baseline[0] == baseline[1]
    assert (
        min(year for row in later.rows("Coverage")[len(baseline[1]) :] for year in row if isinstance(year, int)) >= 2029
    )
    assert "by 2033" in later.rows("Scenarios")[1]["Description"]
