"""A real Dask scheduler and real worker processes, all on the loopback interface."""

import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

from esterification.campaign import Execution, JobFailure, cluster, run_jobs
from esterification.campaign.fingerprint import fingerprint
from esterification.errors import InputError
from tests.esterification.campaign.sample_jobs import draw, wait_until, whereabouts

WORKER = """
import asyncio, sys
from distributed import Worker
async def serve():
    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    async with Worker(sys.argv[1], nthreads=1, **addresses) as worker:
        await worker.finished()
asyncio.run(serve())
"""


class Loopback:
    def __init__(self, folder):
        self.folder, self.workers = folder, []
        self.scheduler = LocalCluster(
            n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0"
        )
        self.address = self.scheduler.scheduler_address
        self.execution = Execution(scheduler=self.address)

    def start_workers(self, count):
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
        command = [sys.executable, "-c", WORKER, self.address]
        self.workers = [
            subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL)
            for _ in range(count)
        ]
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)

    def held_jobs(self, count):
        """Jobs that say when they start, and end only when the gate opens."""
        self.started, self.gate = self.folder / "started", self.folder / "gate"
        self.started.mkdir()
        held = {"gate": str(self.gate), "started": str(self.started)}
        return [{"seed": seed, **held} for seed in range(count)]

    def wait_for_all_to_be_busy(self):
        wait_until(lambda: len(list(self.started.iterdir())) == len(self.workers))


@pytest.fixture
def loopback(tmp_path):
    loopback = Loopback(tmp_path)
    yield loopback
    for worker in loopback.workers:
        worker.kill()
        worker.wait()
    loopback.scheduler.close()


def test_results_equal_a_local_run_though_a_worker_is_killed_midway(loopback):
    loopback.start_workers(2)
    (where,) = run_jobs(whereabouts, [{}], loopback.execution)
    assert where["threads"] == "1"
    assert where["process"] != os.getpid()

    requests = [{"seed": 20}, {"fail": True}, *loopback.held_jobs(8)]
    with ThreadPoolExecutor() as background:
        campaign = background.submit(run_jobs, draw, requests, loopback.execution)
        try:
            loopback.wait_for_all_to_be_busy()
            loopback.workers[0].kill()
        finally:
            loopback.gate.touch()
    assert campaign.result() == run_jobs(draw, requests, Execution(workers=1))
    assert campaign.result()[1] == JobFailure("ArithmeticError: no luck")


@pytest.mark.parametrize("loss", ["workers", "scheduler"])
def test_losing_the_cluster_ends_the_wait(loopback, monkeypatch, loss):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    loopback.start_workers(1)
    with ThreadPoolExecutor() as background:
        campaign = background.submit(run_jobs, draw, loopback.held_jobs(2), loopback.execution)
        loopback.wait_for_all_to_be_busy()
        loopback.workers[0].kill() if loss == "workers" else loopback.scheduler.close()
    with pytest.raises(InputError, match="repeat the command"):
        campaign.result()


def test_workers_with_other_code_are_refused(loopback, monkeypatch):
    loopback.start_workers(1)
    monkeypatch.setitem(fingerprint(draw.__module__), "numpy", "0.1")
    with pytest.raises(InputError, match=r"runs other code: numpy \S+, not 0\.1"):
        run_jobs(draw, [{"seed": 1}], loopback.execution)
    monkeypatch.setattr(draw, "__module__", "absent_on_workers")
    with pytest.raises(InputError, match="cannot load absent_on_workers"):
        run_jobs(draw, [{"seed": 1}], loopback.execution)


def test_a_scheduler_without_workers_is_refused(loopback):
    with pytest.raises(InputError, match="has no workers"):
        run_jobs(draw, [{"seed": 1}], loopback.execution)


@pytest.mark.parametrize("listening", [False, True])
def test_an_address_where_no_scheduler_answers_is_named(monkeypatch, listening):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at '{address}'"):
            run_jobs(draw, [{"seed": 1}], Execution(scheduler=address))


def test_without_dask_the_message_names_the_extra(loopback, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(InputError, match="'cluster' extra"):
        patch.setitem(sys.modules, "distributed", None)
        run_jobs(draw, [{"seed": 1}], loopback.execution)
