"""Run with either version: python release_side.py run WORKBOOK [CALIBRATION] | draw WORKBOOK | search WORKBOOK"""

import pickle
import sys
import timeit

import goalspy

DRAWS = 10_000


def run(study, calibration=None):
    """Without calibration a few draws are enough, and bring the intervals into the comparison."""
    results = goalspy.run(study, calibration=calibration, draws=calibration and 24)
    return results.tables, results.warnings


def draw(study):
    """Seconds for a calibration draw on one core: sampling, the model and scoring."""
    from threadpoolctl import threadpool_limits

    from goalspy.analysis.fitting import score_block

    job = sys.modules[goalspy.run.__module__].make_job(study._current({}))
    with threadpool_limits(1):
        return min(timeit.repeat(lambda: score_block(job, job.inputs.regions[0], 0, DRAWS), number=1, repeat=8)) / DRAWS


def search(study):
    """Seconds of Optimise's search for one budget, the better of two."""
    module, sheet, seconds = sys.modules[goalspy.optimize.__module__], study.tables["Settings"], []
    sheet.loc[sheet["Setting"] == "Draw the frontier", "Value"] = "no"
    solve = module.solve

    def timed(*arguments):
        start, solution = timeit.default_timer(), solve(*arguments)
        seconds.append(timeit.default_timer() - start)
        return solution

    module.solve = timed
    for _ in range(2):
        goalspy.optimize(study)
    return min(seconds)


if __name__ == "__main__":
    question, path, *rest = sys.argv[1:]
    pickle.dump({"run": run, "draw": draw, "search": search}[question](goalspy.load(path), *rest), sys.stdout.buffer)
