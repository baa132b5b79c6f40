"""What is assumed, and what the workbook says about it."""

from pytest import approx

from tests.helpers.converted import Drafted, adults
from tests.helpers.odd_pjnz import with_block


def test_without_goals_the_defaults_are_marked_and_have_ranges(plain):
    for sheet in ("Risk groups", "Partnerships", "Interventions", "PrEP"):
        table = plain.tables[sheet]
        # The effects on care are from studies.
        own = table[table["Audience"].notna()] if sheet == "Interventions" else table
        assert own["Source"].str.startswith("assumption").all()
    leaving = [row["Chance of moving"] for row in plain.rows("Risk groups") if row["Moves to"]]
    assert len(leaving) == 3
    for name in [*leaving, *plain.tables["Partnerships"]["Acts per partner"][:-3], "Shared injections"]:
        row = plain.row("Parameters", name)
        assert row["Min"] < 0.7 * row["Value"] and row["Max"] > 1.4 * row["Value"]
        assert row["Source"].startswith("assumption")
    assert plain.row("Coverage", "Baseline", "Circumcision")["Source"].startswith("assumption")
    assert {"Risk groups and behaviour", "Prevention"} <= plain.notes("assumed").keys()


def test_assumed_sizes_have_no_range_for_calibration_to_use(plain):
    assert plain.row("Risk groups", "Sex workers")["Share"] == approx(0.0137 / 0.87, 1e-4)
    assert all(isinstance(row["Share"], float) for row in plain.rows("Risk groups", "share"))


def odds(share):
    return share / (1 - share)


def test_without_goals_the_targets_are_those_usual_in_the_region(plain, toy):
    for year in (2014, 2024):
        plhiv, people = adults(toy.plhiv, year), adults(toy.people, year)
        relative = odds(plhiv.sum() / people.sum()) / odds(0.01)
        for group, expected, uncertainty in (
            ("Sex workers", odds(0.086) * relative**0.85, 0.4),
            ("Men who have sex with men", odds(0.069) * relative**0.35, 0.4),
            ("Men who inject", odds(0.072) * relative**0.62, 0.4),
            ("Women who inject", odds(0.072) * relative**0.62, 0.4),
            ("Clients of sex workers", 1.5 * odds(plhiv[0] / people[0]), 1),
            ("Medium-risk men", 2 * odds(plhiv[0] / people[0]), 1),
            ("Medium-risk women", 2 * odds(plhiv[1] / people[1]), 1),
        ):
            row = plain.row("Targets", group, "HIV prevalence")
            assert (odds(row[year]), row["Uncertainty"]) == approx((expected, uncertainty), 1e-3), group
    incidence = adults(toy.infections, 2024)[1] / (people - plhiv)[1]
    assert plain.typed("Targets", "HIV incidence", "Sex workers") == approx({2024: 4.9 * incidence}, 1e-3)
    assert len(plain.rows("Targets")) == 8
    assert "Replace them with the country's own surveys" in plain.notes("warning")["Default targets"]


def test_outside_africa_sex_workers_have_no_default_incidence():
    book = Drafted(with_block("PJN", "Projection Parameters", {2: 214}, goals=False))
    assert {row["Indicator"] for row in book.rows("Targets")} == {"HIV prevalence"}
    assert "Caribbean" in book.row("Targets", "Sex workers")["Source"]


def test_the_import_sheet_lists_each_status_in_turn(full, plain):
    assert list(plain.tables["Import"]["Status"].unique()) == ["warning", "imported", "assumed", "left behind"]
    assert not full.notes("warning")
    assert {"Risk groups and behaviour", "Prevention", "ART by sex", "Estimates"} <= full.notes("imported").keys()
    assert {"Adults with HIV", "Mothers with HIV", "Children with HIV"} <= full.notes("imported").keys()
    assert "Saved by Spectrum 6.44; last run by 6.44 on 2024-03-15" in full.notes("imported")["File"]
    assert "Workplace programmes" in full.notes("left behind")["Programmes without effects"]
