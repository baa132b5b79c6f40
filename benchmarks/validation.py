"""Prints the tables of docs/validation.md: python benchmarks/validation.py"""

from pathlib import Path

import numpy as np

import goalspy

EXAMPLE = Path(__file__).resolve().parent.parent / "workbooks" / "salomon-2005.xlsx"
#: Percent changes over 2004-2020 in infections and AIDS deaths, from Salomon et al. 2005.
PUBLISHED = {
    "Treatment, optimal": (-6, -13),
    "Treatment, mixed": (10, -9),
    "Prevention": (-36, -13),
    "Combined, optimistic": (-55, -27),
    "Combined, pessimistic": (-17, -16),
}
THEIRS = np.array(list(PUBLISHED.values()))
SEEDS = range(1, 21)


def changes(results):
    total = results.tables["summary"].query("region == 'Total'").set_index("scenario")
    return total.loc[list(PUBLISHED), ["infections_change", "deaths_change"]].to_numpy() * 100


def misses(results):
    fit = results.tables["fit"]
    return (fit["value"] / fit["target"] - 1).abs().groupby([fit["region"], fit["population"]], sort=False).max()


def table(headings, rows):
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(row) + " |")
    print()


def with_parameter(name, value):
    def edit(study):
        frame = study.tables["Parameters"]
        frame.loc[frame["Name"] == name, "Value"] = value

    return edit


def with_setting(name, value):
    def edit(study):
        frame = study.tables["Settings"]
        frame.loc[frame["Setting"] == name, "Value"] = value

    return edit


def without_baseline_coverage(study):
    study.tables["Coverage"] = study.tables["Coverage"].query("Scenario != 'Baseline'")


def with_slower_scale_up(study):
    frame = study.tables["Coverage"]
    chosen = frame["Scenario"] == "Prevention"
    frame.loc[chosen, 2015], frame.loc[chosen, 2010] = frame.loc[chosen, 2010], np.nan


def with_both(study):
    without_baseline_coverage(study)
    with_parameter("Weibull shape, untreated AIDS", 1)(study)


VARIANTS = {
    "As shipped": lambda study: None,
    "No Baseline prevention": without_baseline_coverage,
    "Constant death rate with untreated AIDS": with_parameter("Weibull shape, untreated AIDS", 1),
    "Both of those": with_both,
    "Constant death rate on ART": with_parameter("Weibull shape, treated AIDS", 1),
    "No adjustment of contacts": with_setting("Adjust contacts under ART", "no"),
    "Prevention targets met in 2015": with_slower_scale_up,
    "Weibull shape to AIDS of 3": with_parameter("Weibull shape, to AIDS", 3),
    "No exits but AIDS deaths": with_parameter("Leaving the adult population", 0),
    "STI step: rates": with_setting("STI step", "rates"),
}


def main():
    study = goalspy.load(EXAMPLE)
    runs = {m: [goalspy.run(study, calibration=m, seed=seed) for seed in SEEDS] for m in ("refine", "sample")}
    ours = changes(runs["refine"][0])
    table(
        ["Scenario", "Infections: published", "goalspy", "Gap", "Deaths: published", "goalspy", "Gap"],
        [
            [
                name,
                *(
                    text
                    for a, b in zip(theirs, own, strict=True)
                    for text in (f"{a:+}%", f"{b:+.1f}%", f"{b - a:+.1f}")
                ),
            ]
            for name, theirs, own in zip(PUBLISHED, THEIRS, ours, strict=True)
        ],
    )
    refined, sampled = (misses(runs[method][0]) for method in runs)
    rows = [[*series, f"{miss:.2%}", f"{sampled[series]:.2%}"] for series, miss in refined.items()]
    table(["Region", "Sex", "`refine`", "`sample`"], rows)

    spread = {method: np.array([changes(results) for results in each]) for method, each in runs.items()}
    low, high = spread["sample"].min(axis=0), spread["sample"].max(axis=0)
    rows = [[name, *(f"{low[i, k]:+.1f}% to {high[i, k]:+.1f}%" for k in (0, 1))] for i, name in enumerate(PUBLISHED)]
    table(["Scenario", "Infections", "Deaths"], rows)
    for method, values in spread.items():
        worst = [misses(results).max() for results in runs[method]]
        gaps = np.abs(values - THEIRS).max(axis=(1, 2))
        ordered = sum(list(np.argsort(each[:, 0])) == list(np.argsort(THEIRS[:, 0])) for each in values)
        print(
            f"{method}: widest spread {np.ptp(values, axis=0).max():.3f} points; largest gap {gaps.min():.1f} to "
            f"{gaps.max():.1f}; worst miss {min(worst):.2%} to {max(worst):.2%}; published order in {ordered} seeds\n"
        )

    rows = []
    for label, edit in VARIANTS.items():
        study = goalspy.load(EXAMPLE)
        edit(study)
        own = changes(goalspy.run(study))
        rows.append([label, *(f"{a:+.0f} / {b:+.0f}" for a, b in own), f"{np.abs(own - THEIRS).max():.1f}"])
    table(["Inputs", *PUBLISHED, "Largest gap"], rows)


if __name__ == "__main__":
    main()
