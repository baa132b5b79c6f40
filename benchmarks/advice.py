"""Whether advice points the right way, and is of the size that others find: python -m benchmarks.advice FOLDER

FOLDER holds pjnz/ and pjnz-more/. Exits with 1 if a limit is missed.
"""

import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

import goalspy
from benchmarks import published_plans
from goalspy.spectrum.conversion import draft_from
from tests.helpers import later_years
from tests.helpers.advice import Trial, faults

PLANS, LIFETIME = 30, 0.05


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def main(folder, scratch):
    print("Wu et al., ours with their groups, and with their share of adults: reached / averted / price / DALYs")
    published_plans.lenacapavir(folder / "pjnz", row)
    print("Further infections and deaths in ten years, with those of Gandhi et al. in brackets")
    published_plans.donors_exit(folder / "pjnz", row)

    print(f"Faults in {PLANS} random plans, and the largest miss of lifetime values beside running on: DALYs, ART")
    for archive in folder.glob("pjnz*/*.zip"):
        zipfile.ZipFile(archive).extractall(scratch)
    missed = False
    for path in [*sorted(folder.glob("pjnz*/*.PJNZ")), *sorted(scratch.rglob("*.[Pp][Jj][Nn][Zz]"))]:
        study = goalspy.Study(draft_from(path))
        trial = Trial(study)
        triples = trial.add_random(seed=1, plans=PLANS)
        found = faults(trial.run(), triples)
        misses = np.array(
            [valued / run_on - 1 for valued, run_on in later_years.compare(study).values() if run_on.all()]
        )
        missed |= bool(found) or np.abs(misses).max() > LIFETIME
        row(path.name, str(found or "none"), *(" / ".join(f"{each:+.1%}" for each in kind) for kind in misses.T))
    return int(missed)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(Path(sys.argv[1]), Path(temporary)))
