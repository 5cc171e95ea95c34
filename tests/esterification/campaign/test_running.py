import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from esterification.campaign import Execution, JobFailure, run_jobs
from esterification.errors import InputError
from tests.esterification.campaign.sample_jobs import draw, wait_until, whereabouts

REQUESTS = [{"seed": seed} for seed in range(8)]


def test_results_are_the_same_alone_in_a_pool_and_from_the_store(tmp_path):
    alone = run_jobs(draw, REQUESTS, Execution(workers=1))
    assert [result["value"] for result in alone] == [draw(r)["value"] for r in REQUESTS]
    assert run_jobs(draw, REQUESTS, Execution(workers=3, store=tmp_path)) == alone
    steps = []
    again = Execution(store=tmp_path, progress=lambda *step: steps.append(step))
    assert run_jobs(draw, REQUESTS, again) == alone
    assert steps == [(8, 8)]


def test_workers_are_other_processes_with_one_thread_each():
    for result in run_jobs(whereabouts, [{}] * 3, Execution(workers=2)):
        assert result["process"] != os.getpid()
        assert result["threads"] == "1"


@pytest.mark.parametrize(("jobs", "workers"), [(1, 2), (3, 1)])
def test_no_pool_is_started_for_one_job_or_one_worker(jobs, workers):
    results = run_jobs(whereabouts, [{}] * jobs, Execution(workers=workers))
    assert {result["process"] for result in results} == {os.getpid()}


def test_a_job_that_raises_or_crashes_loses_no_other_and_is_not_stored(tmp_path):
    requests = [{"fail": True}, *REQUESTS[:3], {"crash": True}, *REQUESTS[3:]]
    results = run_jobs(draw, requests, Execution(workers=2, store=tmp_path))
    assert "ended abruptly" in results.pop(4).message
    assert results.pop(0) == JobFailure("ArithmeticError: no luck")
    assert results == run_jobs(draw, REQUESTS, Execution(workers=1))
    assert len(list(tmp_path.iterdir())) == len(REQUESTS)


def test_no_jobs_give_no_results():
    assert run_jobs(draw, []) == []


def test_no_workers_is_refused():
    with pytest.raises(InputError, match="at least 1"):
        Execution(workers=0)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_an_interrupted_campaign_leaves_no_worker_and_resumes(tmp_path, how):
    if how == "ctrl-c" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    store, started, gate = tmp_path / "runs", tmp_path / "started", tmp_path / "gate"
    started.mkdir()
    held = [{"seed": seed, "gate": str(gate), "started": str(started)} for seed in range(3)]
    script = f"""
import signal
from esterification.campaign import Execution, run_jobs
from tests.esterification.campaign.sample_jobs import draw
signal.signal(signal.SIGINT, signal.default_int_handler)
run_jobs(draw, {REQUESTS + held!r}, Execution(workers=2, store={str(store)!r}))
"""
    root = Path(__file__).parents[3]
    parent = subprocess.Popen([sys.executable, "-c", script], cwd=root, stderr=subprocess.DEVNULL)
    try:
        wait_until(lambda: len(list(started.iterdir())) == 2)
        wait_until(lambda: len(list(store.glob("*.json"))) == len(REQUESTS))
        workers = [psutil.Process(int(path.name)) for path in started.iterdir()]
        parent.kill() if how == "kill" else parent.send_signal(signal.SIGINT)
        wait_until(lambda: parent.poll() is not None and all(map(has_ended, workers)))
    finally:
        gate.touch()
        parent.kill()

    steps = []
    resumed = Execution(workers=1, store=store, progress=lambda done, _: steps.append(done))
    results = run_jobs(draw, REQUESTS + held, resumed)
    assert steps == [8, 9, 10, 11]
    assert results == run_jobs(draw, REQUESTS + held, Execution(workers=1))
