"""Provinces for the country example, and a table of Naomi's. Every figure is made up."""

import csv

import numpy as np
import pandas as pd

KEYS = ["scenario", "population", "year", "indicator"]
COUNTS = ["population", "plhiv", "new_infections", "aids_deaths", "on_art"]


def unequal(count, adults=20e6, prevalence=0.12, untreated=0.2, seed=1):
    """The largest prevalence is about seven times the smallest. The rows average the figures given."""
    random = np.random.default_rng(seed)
    people, odds, gaps = random.uniform([0.3, -1.3, 0.2], [1.7, 0.7, 1.8], (count, 3)).T
    people, risk = people / people.sum(), np.exp(odds)
    risk /= people @ risk
    return pd.DataFrame(
        {
            "Region": [f"P{number}" for number in range(1, count + 1)],
            "Population": (adults * people).round(),
            "HIV prevalence": (prevalence * risk).round(5),
            "ART coverage": (1 - untreated * gaps / (people * risk @ gaps)).round(4),
        }
    )


def identical(count):
    return unequal(count).assign(**{"Population": 2e7 / count, "HIV prevalence": 0.12, "ART coverage": 0.8})


def of_region(results, region="Total"):
    table = results.tables["results"]
    return table[table["region"] == region].set_index(KEYS)["value"]


#: Each area's level, name, adults, prevalence, ART coverage and incidence.
AREAS = {
    "MOZ": (0, "Mozambique", 20e6, 0.12, 0.8, 0.004),
    "MOZ_1_1": (1, "Zambézia", 8e6, 0.15, 0.75, 0.006),
    "MOZ_1_2": (1, "Sul", 12e6, 0.1, 0.85, 0.003),
    "MOZ_2_1": (2, "Cidade", 3e6, 0.2, 0.7, 0.009),
    "MOZ_2_2": (2, "Rio", 5e6, 0.12, 0.8, 0.004),
    "MOZ_2_3": (2, "Cidade", 12e6, 0.1, 0.85, 0.003),
}
_COLUMNS = (
    "area_level,area_level_label,area_id,area_name,sex,age_group,age_group_label,calendar_quarter,quarter_label,"
    "indicator,indicator_label,mean,se,median,mode,lower,upper"
)


def naomi_rows():
    """Only both sexes at 15+ in CY2025Q4 have the figures of `AREAS`."""
    for code, (level, name, *figures) in AREAS.items():
        area = [level, ("Country", "Province", "District")[level], code, name]
        for indicator, mean in zip(("population", "prevalence", "art_coverage", "incidence"), figures, strict=True):
            for sex, ages, quarter in (
                *(("female", "Y015_999", "CY2025Q4"), ("both", "Y015_049", "CY2025Q4")),
                *(("both", "Y015_999", each) for each in ("CY2021Q2", "CY2025Q4", "CY2026Q3")),
            ):
                own = mean if (sex, ages, quarter) == ("both", "Y015_999", "CY2025Q4") else 0.9 * mean
                cells = [*area, sex, ages, "", quarter, "", indicator, "", own, 0.01, *[1.01 * own] * 4]
                yield dict(zip(_COLUMNS.split(","), cells, strict=True))


def write_naomi(path, rows=None, leave_out=()):
    rows = list(rows or naomi_rows())
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, [name for name in rows[0] if name not in leave_out], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path
