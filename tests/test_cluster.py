"""A real Dask scheduler and two worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import cases
import numpy as np
import pytest
from test_studies import study_values, vary

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition):
    given_up_at = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < given_up_at
        time.sleep(0.01)


def begin(*arguments):
    line = [sys.executable, "-m", "planner", *map(str, arguments)]
    return subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")


def ending(process):
    try:
        written, said = process.communicate(timeout=60)
    finally:
        process.kill()
    return process.returncode, written, said


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:

        def start(role, *flags):
            line = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *map(str, flags)]
            log = stack.enter_context((tmp_path / f"{role}.log").open("ab"))
            process = stack.enter_context(subprocess.Popen(line, stdout=log, stderr=log, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", 0, "--scheduler-file", card)
        wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        workers = [start("worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path) for _ in "ab"]
        wait_for(lambda: (tmp_path / "worker.log").read_text().count("Registered to") == 2)
        yield address, scheduler, workers


def test_the_cluster_gives_the_local_tables_even_as_a_worker_dies(cluster, command, tmp_path):
    address, scheduler, workers = cluster
    fleet = cases.scenario(targets=cases.scattered(np.random.default_rng(1), 60), hours=12)
    fleet["satellites"] = [
        {"name": f"S{k}", "orbit": cases.tle(angles_deg=(9 * (k // 2), 0, 0)), "sensors": [cases.cone(50)]}
        for k in range(70)
    ]
    fleet["satellites"][3]["orbit"] = cases.tle(epoch="2025-01-01T00:00Z")
    path = cases.saved(fleet, tmp_path)
    local = command("windows", path)
    assert (local[1].count("\n") > 1000, "S3" in local[2]) == (True, True)
    assert ending(begin("windows", path, "--cluster", address)) == local

    values = study_values(vary("height_km", 100, 900, 15), vary("inclination_deg", 40, 100, 10), hours=48)
    path, journal = cases.saved(values, tmp_path), tmp_path / "scenario.points.jsonl"
    local = command("study", path)
    assert "impossible" in local[1]

    def run_killing(victim):
        journal.unlink()
        process = begin("study", path, "--cluster", address)
        if victim:
            wait_for(lambda: journal.exists() and journal.read_bytes().count(b"\n") >= 20)
            victim.kill()
            assert journal.read_bytes().count(b"\n") < 150
        return ending(process)

    assert run_killing(None) == local
    assert run_killing(workers[0]) == local
    status, _, said = run_killing(scheduler)
    assert (status, said) == (2, f"swath-planner: the connection to the cluster at {address} was lost\n")
    assert command("study", path) == local


@pytest.mark.parametrize("is_listening", [False, True])
def test_an_unreachable_cluster_is_a_clear_error(tmp_path, is_listening):
    path = cases.saved(study_values(vary("height_km", 500, 600, 2)), tmp_path)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if is_listening:
            deaf.listen()
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, said = ending(begin("study", path, "--cluster", address))
    assert (status, said.count("\n")) == (2, 1)
    assert f"cannot reach a Dask scheduler at {address}" in said
