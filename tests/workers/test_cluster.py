"""A real Dask scheduler and workers, on loopback."""

import json
import os
import socket
import subprocess
import sys
import time

import pytest
from helpers import varvote, varvote_json

distributed = pytest.importorskip("distributed")

# The first call on 3 × 3 waits until the test has killed the Dask worker that made it.
RULE = """
import os, pathlib, time
from varvote import rule

@rule
def covers_someone(election):
    if (election.n_candidates, election.n_voters) == (3, 3) and "TRIP" in os.environ:
        try:
            with open(os.environ["TRIP"], "x") as trip:
                trip.write(str(os.getppid()))
            time.sleep(60)
        except FileExistsError:
            pass
    return set().union(*election.ballots)

@rule
def dies(election):
    os._exit(1)
"""


@pytest.fixture
def cluster(tmp_path):
    dask, file = [sys.executable, "-m", "dask"], str(tmp_path / "scheduler.json")
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        file,
    ]
    commands = [[*dask, "scheduler", "--port", "0", *local]]
    commands += [[*dask, "worker", "--nthreads", "1", "--no-nanny", *local]] * 2
    environment = {**os.environ, "TRIP": str(tmp_path / "trip")}
    processes = [subprocess.Popen(c, env=environment, stderr=subprocess.DEVNULL) for c in commands]
    try:
        with distributed.Client(scheduler_file=file, timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            address = client.scheduler.address
        yield address, {process.pid: process for process in processes}
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_users_rule_on_a_cluster_that_loses_a_worker_midway(cluster, tmp_path):
    address, processes = cluster
    (tmp_path / "mine.py").write_text(RULE)
    words = ["report", "--rule", "mine.py", "--rule", "av", "--effort", "quick", "--call-limit", "50"]
    words += ["--axiom", "coverage", "--axiom", "consistency", "--axiom", "irredundance"]
    command = [sys.executable, "-m", "varvote", *words, "--scheduler", address, "--format", "json"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as run:
        trip = tmp_path / "trip"
        while not (trip.exists() and trip.read_text()):
            assert run.poll() is None
            time.sleep(0.05)
        processes[int(trip.read_text())].kill()
        on_cluster = json.loads(run.communicate(timeout=200)[0])
    assert [cell["verdict"] for cell in on_cluster["cells"][:6]] == [
        "holds",
        "holds",
        "violated",
        *["error"] * 3,
    ]
    # The same lines of the rule must run here, since their number decides how far the search goes.
    here = varvote_json(*words, "--workers", 1, cwd=tmp_path, status=3, env={**os.environ, "TRIP": str(trip)})
    for there, cell in zip(on_cluster["cells"], here["cells"], strict=True):
        assert there == cell
    assert on_cluster == here


def test_no_scheduler_at_the_address():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert "dask scheduler" in varvote("check", "av", "--scheduler", address, status=2).stderr
