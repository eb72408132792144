"""No run holds up another. How many seconds each of these takes is a benchmark: `fairness`."""

import sqlite3
from contextlib import closing

import psutil
import pytest
import redis

from simulations.engine.experiment import Experiment
from simulations.engine.runner import compare
from simulations.engine.traffic import Traffic
from simulations.formats import load_example

from ..servers import Server
from ..services import eventually, family_of, is_alive
from .test_crashes import busy_process

# Each trial takes many seconds, nearly all of them in one call into compiled code.
SLOW = {"strategies": ["sh-dfp"], "traffic": {"demands": 200_000}, "capacity": 1e9, "trials": 50}
PLACES_ON_ONE_CORE = 8
RUNNING = "SELECT run_id, process FROM simulations_step WHERE state = 'running'"


@pytest.fixture(scope="module")
def owner(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("sharing"), "--cores", "1") as server:
        yield server.owner()
        assert "Traceback" not in server.log()


def freeze(server, process):
    """It is then as long a step as can be. The write lock is taken so that it does not hold it."""
    with closing(sqlite3.connect(server.folder / "data" / "netprotect.sqlite3", 60)) as database:
        database.execute("BEGIN IMMEDIATE")
        process.suspend()
        eventually(lambda: process.status() == psutil.STATUS_STOPPED)


@pytest.mark.parametrize("action", ["cancel", "delete"])
def test_ending_a_run_ends_its_process_without_that_process_having_to_notice(owner, action):
    run = owner.start(owner.example("us20"), **SLOW)
    process = busy_process(owner.server, run)
    freeze(owner.server, process)
    assert owner.post(f"/runs/{run}/{action}/").status_code == 302
    eventually(lambda: not is_alive(process), 30)


def test_a_small_run_ends_while_every_place_is_taken_and_more_long_runs_wait(owner):
    network, other = owner.example("us20"), owner.invite("other")
    long = [owner.start(network, **SLOW) for _ in range(PLACES_ON_ONE_CORE + 2)]
    eventually(lambda: len(owner.server.sql(RUNNING)) == PLACES_ON_ONE_CORE)
    for _, process in owner.server.sql(RUNNING):
        freeze(owner.server, psutil.Process(process))
    other.finished(other.upload(), strategies=["up", "sh-sfp"], trials=3)
    assert {owner.status(run)["state"] for run in long} <= {"queued", "running"}
    assert len(owner.server.sql(RUNNING)) <= PLACES_ON_ONE_CORE
    for run in long:
        owner.post(f"/runs/{run}/cancel/")


def test_a_small_run_that_lost_the_last_place_gets_it_back(owner):
    network, triangle = owner.example("us20"), owner.upload()
    long = [owner.start(network, **SLOW) for _ in range(PLACES_ON_ONE_CORE - 1)]
    for run in long:
        freeze(owner.server, busy_process(owner.server, run))
    first = owner.start(network, **SLOW)
    before = busy_process(owner.server, first)
    owner.finished(triangle, strategies=["up"], trials=1)
    assert busy_process(owner.server, first) != before
    for run in (first, *long):
        owner.post(f"/runs/{run}/cancel/")


def test_progress_moves_through_work_that_reports_none(owner):
    # The search for the best split of the pools comes before the first frame.
    run = owner.start(owner.example("backbone/world"), **SLOW | {"strategies": ["fbc"]})
    seen = [0]
    while len(seen) < 3:
        seen.append(eventually(lambda: (p := owner.status(run)["progress"]) > seen[-1] and p))
    assert owner.server.sql(f"SELECT id FROM simulations_frame WHERE run_id = {run}") == []
    owner.post(f"/runs/{run}/cancel/")


def test_a_batch_that_is_cut_into_steps_gives_the_numbers_of_a_whole_one(servers):
    # A second core starts on the batch before any trial is measured, and so takes only one.
    _, owner = servers("embedded")
    asked = {"strategies": ("mixed",), "traffic": {"demands": 300}, "trials": 26, "faults": 2}
    run = owner.finished(owner.example("us20"), **asked)
    experiment = Experiment(**asked | {"traffic": Traffic(demands=300)})
    alone = compare(load_example("us20").network, experiment)
    assert owner.rows(run) == [row._asdict() for row in alone.rows(curves=True)]


def test_wake_ups_wait_in_bounds_for_a_worker_that_is_spawned_and_stops_at_once(
    tmp_path, redis_server
):
    with Server(tmp_path, "--cores", "0", REDIS_URL=redis_server.url) as server:
        owner = server.owner()
        network, asked = owner.example("gabriel/500/0"), SLOW | {"traffic": {"demands": 4000}}
        run, *others = (owner.start(network, **asked) for _ in range(4))
        with redis.Redis.from_url(redis_server.url) as broker:
            assert 1 <= broker.llen("celery") <= 20
        for other in others:
            owner.post(f"/runs/{other}/cancel/")

        # As on macOS.
        (tmp_path / "sitecustomize.py").write_text(
            "import sys, billiard\nif 'worker' in sys.orig_argv:\n"
            "    billiard.set_start_method('spawn')\n"
        )
        worker = server.spawn("worker", "--cores", "3", PYTHONPATH=str(tmp_path))
        server.workers.append(worker)
        eventually(lambda: [key for key, _ in server.sql(RUNNING)] == [run] * 3)
        cut = "SELECT first_trial, trials FROM simulations_step WHERE batch = 1 ORDER BY 1"
        assert server.sql(cut) == [(1, 1), (2, 1), (3, 1)]
        processes = family_of(worker.pid)
        assert "spawn_main" in " ".join(busy_process(server, run).parent().cmdline())

        worker.terminate()
        assert worker.wait(60) == 0
        eventually(lambda: not any(map(is_alive, processes)), 20)
        assert server.sql("SELECT DISTINCT state, attempts FROM simulations_step") == [
            ("waiting", 0)
        ]
        assert "Traceback" not in server.log()
