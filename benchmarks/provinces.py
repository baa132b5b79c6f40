"""A country split into provinces and districts: python benchmarks/provinces.py [FILE.PJNZ]

Without a Spectrum file, the country example is split. Each figure is of a fresh process, with compiled code cached.
It needs 5 GB of disk. Exits with 1 if a limit is missed.
"""

import filecmp
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from measure import Figures, command
from scale import run

sys.path.append(str(Path(__file__).resolve().parent.parent))
from goalspy import examples
from tests.helpers.provinces import unequal


def split(nation, count):
    folder = shutil.copytree(nation, nation.with_name(f"in-{count}"))
    rows = unequal(count)
    for name in ("HIV prevalence", "ART coverage"):
        rows[name] = rows[name].map("{:.3%}".format)
    rows.to_csv(folder / "Provinces.csv", index=False)
    return folder


def main(folder, show):
    from distributed import LocalCluster

    nation = folder / "nation"
    command("convert", sys.argv[1] if sys.argv[1:] else examples.folder("country"), f"{nation}/")
    ten, thirty, many = (split(nation, count) for count in (10, 30, 300))
    run(ten, folder)
    whole, parts = (
        statistics.median(each)
        for each in zip(*([run(s, folder)[0] for s in (nation, ten)] for _ in range(3)), strict=True)
    )
    show("The nation", whole, "s")
    show("Ten provinces, over the nation", parts / whole, "x", 4)
    few = run(thirty, folder, "--csv", folder / "few")[0]
    seconds, megabytes = run(many, folder, "--csv", folder / "here")
    show("300 districts, with the workbook and every CSV file", seconds, "s")
    show("  time a district, over that of 30", seconds / few / 10, "x", 1)
    show("  peak memory", megabytes, "MB", 2000)
    show("  results.csv", (folder / "here" / "results.csv").stat().st_size / 1e6, "MB")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        show(
            "The same on Dask",
            run(many, folder, "--csv", folder / "there", "--scheduler", cluster.scheduler_address)[0],
            "s",
        )
    names = [path.name for path in (folder / "here").iterdir()]
    same = filecmp.cmpfiles(folder / "here", folder / "there", names, shallow=False)[0]
    show(f"  CSV files that differ in any byte, of {len(names)}", len(names) - len(same), limit=0)


if __name__ == "__main__":
    figures = Figures()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), figures.show)
    sys.exit(figures.missed)
