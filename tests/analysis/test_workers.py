"""Any number of workers, and a real Dask cluster on this computer, give identical numbers."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import goalspy
from goalspy.analysis.workers import Workers
from goalspy.study.running import run_with_progress
from tests.helpers.mozambique import split
from tests.helpers.office import wait_for
from tests.helpers.optimising import baseline_alone, fund, optimize
from tests.helpers.studies import EXAMPLE, ROOT, command, files, put, shrink

METHODS = {"posterior": 600, "refine": 20_000, "none": 2000}


@pytest.fixture(scope="module")
def regions():
    study = shrink(goalspy.load(EXAMPLE))
    put(study, "Scenarios", "Prevention", "Prevention attainment", "RiskPert(0.2,0.5,0.9)")
    return study


@pytest.fixture(scope="module")
def alone(regions):
    return {
        method: goalspy.run(regions, calibration=method, draws=n, workers=1).tables for method, n in METHODS.items()
    }


def assert_identical(tables, expected):
    assert [name for name, frame in expected.items() if not frame.equals(tables[name])] == []


@pytest.mark.parametrize("method", METHODS)
def test_two_workers_give_what_one_does(regions, alone, method):
    assert_identical(goalspy.run(regions, calibration=method, draws=METHODS[method], workers=2).tables, alone[method])


def test_threads_give_what_one_core_does(small, few_particles, monkeypatch):
    monkeypatch.setattr("goalspy.analysis.calibration._WORTH_A_THREAD", 7)
    monkeypatch.setattr("goalspy.analysis.workers._WORTH_STARTING", 1e9)
    monkeypatch.setattr("loky.cpu_count", lambda: 3)
    put(small, "Settings", "Ensemble size", "Value", 100)
    for method in ("refine", "posterior"):
        assert_identical(*(goalspy.run(small, calibration=method, workers=count).tables for count in (None, 1)))


def process(_, seconds=0):
    time.sleep(seconds)
    return os.getpid()


def test_by_default_processes_start_only_for_work_that_is_worth_it(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setattr("goalspy.analysis.workers._WORTH_STARTING", 0.2)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    with Workers() as workers:
        assert set(workers.map(process, None, [()] * 20)) == {os.getpid()}
        used = list(workers.map(process, None, [(0.1,)] * 12))
        assert os.getpid() == used[0] not in used[-4:]
        workers.rest()
        assert not psutil.pid_exists(used[-1])
        assert next(workers.spread(process, None, [()])) not in used


def test_a_worker_that_dies_gives_a_message():
    with Workers(2) as workers, pytest.raises(goalspy.InputError, match="A worker process was ended"):
        list(workers.map(os._exit, 1, [(), ()]))


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = f"import goalspy; print('start'); study = goalspy.load({str(EXAMPLE)!r})\n"
    script += "goalspy.run(study, calibration='sample', draws=9, workers=2)"
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("start\n", "")


class Cluster:
    """`dask scheduler` and two `dask worker`s, which listen on loopback only."""

    def __init__(self, folder):
        self.folder, self.workers = folder, []
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", folder / "scheduler.json")
        wait_for(lambda: (folder / "scheduler.json").exists() and (folder / "scheduler.json").read_text().endswith("}"))
        self.address = json.loads((folder / "scheduler.json").read_text())["address"]

    def _start(self, *arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen([sys.executable, "-m", "dask", *arguments, *loopback], cwd=self.folder, **quiet)

    def add_worker(self, threads):
        self.workers.append(self._start("worker", self.address, "--no-nanny", "--nthreads", str(threads)))

    def stop(self):
        for each in (*self.workers, self.scheduler):
            each.kill()
            each.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    running = Cluster(tmp_path_factory.mktemp("dask"))
    try:
        running.add_worker(threads=2)
        running.add_worker(threads=1)
        with distributed.Client(running.address, set_as_default=False) as running.client:
            running.client.wait_for_workers(2, timeout=90)
            yield running
    finally:
        running.stop()


def test_a_cluster_finds_the_plan_that_one_worker_does(cluster):
    study = baseline_alone(Last_year=2028, Keep_within_Funds="yes")
    fund(split(study), ("State", None, [1.2e9, 1e9]))
    here, there = optimize(study), optimize(study, workers=None, scheduler=cluster.address)
    for name in ("plans", "allocation", "priorities", "moves"):
        assert len(here.tables[name]) and here.tables[name].equals(there.tables[name])


@pytest.mark.parametrize("method", ["refine", "none"])
def test_a_cluster_gives_what_one_worker_does(regions, alone, cluster, method):
    """The test of a killed worker does the same for a posterior."""
    results = goalspy.run(regions, calibration=method, draws=METHODS[method], scheduler=cluster.address)
    assert_identical(results.tables, alone[method])


@pytest.mark.parametrize("where", ["--workers", "--scheduler"])
def test_whole_files_go_to_the_workers_and_a_bad_one_stops_no_other(cluster, folder, regions, where):
    goalspy.run(regions, calibration="none", draws=1, workers=1).save("x.xlsx")
    Path("bad.xlsx").write_text("no workbook")
    copies = [shutil.copy("x.xlsx", f"{name}.xlsx") for name in "yabc"]
    options = ("--calibration", "sample", "--draws", "50")
    command("run", "x.xlsx", *options, "--workers", "1", "--csv", "alone")
    team = (where, "2" if where == "--workers" else cluster.address)
    result = command("run", "x.xlsx", "bad.xlsx", *copies, *options, *team, "--csv", "out")
    assert (result.exit_code, "5 of 6 files done" in result.stdout) == (2, True)
    assert files()["out/x/results.csv"] == files()["out/y/results.csv"] == files()["alone/results.csv"]


def test_a_worker_that_is_killed_in_mid_run_changes_nothing(regions, alone, cluster):
    killed = []

    def kill_a_busy_worker(task, done):
        if done and not killed:
            pids = cluster.client.run(os.getpid)
            busy = wait_for(
                lambda: next((worker for worker, tasks in cluster.client.processing().items() if tasks), None)
            )
            killed.append(next(each for each in cluster.workers if each.pid == pids[busy]))
            killed[0].kill()

    put(regions, "Settings", "Calibration", "Value", "posterior")
    with Workers(scheduler=cluster.address) as workers:
        assert_identical(run_with_progress(regions, {}, kill_a_busy_worker, workers).tables, alone["posterior"])
    assert killed[0].poll() is not None
    assert len(cluster.client.nthreads()) == 1


def test_a_cluster_that_has_lost_all_its_workers_gives_a_message(regions, cluster, monkeypatch):
    monkeypatch.setattr("goalspy.analysis.workers._PATIENCE", 4)

    def kill_all(*_):
        for each in cluster.workers:
            each.kill()

    with Workers(scheduler=cluster.address) as workers, pytest.raises(goalspy.InputError, match="has no workers"):
        run_with_progress(regions, {}, kill_all, workers)


def test_an_address_where_nobody_answers(regions, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("goalspy.analysis.workers._PATIENCE", 4)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(goalspy.InputError, match="No Dask scheduler answers at"):
            goalspy.run(regions, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
