"""However a study is run, and whatever is killed on the way, its numbers are the same."""

import shutil
import subprocess
import sys

import pytest

import planefatigue as pf
from planefatigue.base import progress, sources
from planefatigue.model.options import Settings
from planefatigue.readers.geometry import as_design
from planefatigue.studies.running.runner import Runner, Running
from planefatigue.studies.study import Study, Task
from tests.panels import AA7050, ROOT, plate, quick, random_loads
from tests.studies import faulty

LOADS = pf.Loads(history=random_loads(2))
COARSE = Settings(options=pf.Options(), mesh="coarse")


def run(tmp_path, thicknesses, jobs=1, scheduler=None, timeout=60, armed=True, folder=None):
    design = faulty.Faulty.of(plate(width=80), AA7050)
    design.mark = str(tmp_path / "mark") if armed else str(tmp_path)
    study = Study([design], LOADS, COARSE)
    tasks = [Task(0, {"thickness": t, "H1.x": 3.0 * i}, {}) for i, t in enumerate(thicknesses)]
    with Runner(
        study, Running(jobs=jobs, scheduler=scheduler, timeout=timeout, folder=folder)
    ) as runner:
        return runner.run(tasks, "")


def test_a_crash_a_hang_and_an_exception_cost_one_row_each(tmp_path):
    run(tmp_path, [1])  # compiled now, so that only the hang takes long
    found = run(tmp_path, [1, faulty.HANG, 1, faulty.CRASH, faulty.RAISE, 1], timeout=8)
    for variant, word in zip(
        found, ["ok", "hung", "ok", "crashed", "MemoryError", "ok"], strict=True
    ):
        assert word in variant.status


def test_two_processes_with_one_killed_match_one(tmp_path):
    assert quick(plate(), LOADS).damage > 0  # gmsh and the threads have run in this process
    thicknesses = [1, 1.1, faulty.KILLED_ONCE, 1.2, 0.9]
    expected = run(tmp_path, thicknesses, armed=False)
    assert run(tmp_path, thicknesses, jobs=2) == expected and (tmp_path / "mark").exists()
    assert all(variant.damage > 0 for variant in expected)


def test_dask_with_a_worker_killed_matches_one_process(tmp_path):
    from distributed import LocalCluster

    thicknesses = [1, 1.1, faulty.WORKER_KILLED_ONCE, 1.2, 0.9]
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True
    ) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        workers = [subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            found = run(tmp_path, thicknesses, scheduler=cluster.scheduler_address)
            assert sum(worker.poll() is not None for worker in workers) == 1
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert found == run(tmp_path, thicknesses, armed=False)


def test_a_bad_scheduler_address_is_bad_input(tmp_path):
    with pytest.raises(pf.InputError, match="no Dask scheduler"):
        run(tmp_path, [1], scheduler="nonsense://127.0.0.1:1")


@pytest.mark.parametrize("lost, message", [("workers", "no workers"), ("scheduler", "kept")])
def test_a_study_that_loses_its_cluster_ends_and_resumes(tmp_path, lost, message):
    from distributed import LocalCluster

    thicknesses, journal = [1.1, 1.2, 1.3, 1.4], tmp_path / "finished.jsonl"
    expected = run(tmp_path, thicknesses)
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:

        def stop(*_):
            if journal.exists():
                cluster.scale(0) if lost == "workers" else cluster.close()

        with progress.listening(stop), pytest.raises(pf.ComputationError, match=message):
            tasks = [*thicknesses[:2], faulty.HANG, faulty.HANG, *thicknesses]
            run(tmp_path, tasks, scheduler=cluster.scheduler_address, timeout=3, folder=tmp_path)
    assert journal.read_text().count("damage") >= 1
    assert run(tmp_path, thicknesses, folder=tmp_path) == expected


def test_outcomes_of_other_source_code_are_not_used_again(tmp_path, monkeypatch):
    def key():
        study = Study([as_design(plate())], LOADS, COARSE)
        return study.key(Task(0, {}))

    original, copy = key(), tmp_path / "planefatigue"
    shutil.copytree(ROOT / "planefatigue", copy, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(sources, "__file__", str(copy / "base" / "sources.py"))
    assert key() == original
    (copy / "fatigue" / "__init__.py").write_text("EDITED = True")
    assert key() != original


def test_a_worker_does_not_read_requests_from_its_standard_input(tmp_path):
    """On Windows, that would block the loading of a Fortran library."""
    assert run(tmp_path, [faulty.INPUT])[0].status == "the null device"


def test_too_long_a_folder_name_is_bad_input(tmp_path):
    with pytest.raises(pf.InputError, match="too long"):
        run(tmp_path, [1], folder=tmp_path / ("x" * 300))
