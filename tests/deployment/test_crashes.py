"""Kills each part of a server in the middle of a run."""

import signal

import psutil
import pytest

from simulations.engine.experiment import Experiment
from simulations.engine.runner import compare
from simulations.engine.traffic import Traffic
from simulations.formats import load_example

from ..servers import Server
from ..services import eventually, family_of, kill_family
from ..web.test_sockets import follow

ASKED = {
    "strategies": ("sh-sfp",),
    "traffic": {"demands": 1500, "bandwidth": (1, 10)},
    "trials": 200,
}
A_MINUTE = 60


@pytest.fixture(scope="module")
def expected():
    experiment = Experiment(**ASKED | {"traffic": Traffic(**ASKED["traffic"])})
    return [
        row._asdict() for row in compare(load_example("us20").network, experiment).rows(curves=True)
    ]


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("crashes"), "--cores", "1") as server:
        yield server.owner()


def busy_process(server, run):
    query = f"SELECT process FROM simulations_step WHERE run_id = {run} AND state = 'running'"
    return psutil.Process(eventually(lambda: server.sql(query))[0][0])


def child_named(server, word):
    return next(
        p for p in psutil.Process(server.process.pid).children() if word in " ".join(p.cmdline())
    )


def under_way(owner):
    run = owner.start(owner.example("us20"), **ASKED)
    assert eventually(lambda: owner.status(run)["progress"]) < 1
    return run


def kill_part(server, run, part):
    if part == "worker process":
        busy_process(server, run).kill()
    else:
        word = {"worker": "netprotect worker", "broker": "valkey", "web": "server.web"}[part]
        kill_family(child_named(server, word).pid)


@pytest.mark.parametrize("part", ["worker process", "worker", "broker", "web"])
def test_the_embedded_server_mends_itself_and_gives_the_same_numbers(embedded, expected, part):
    run = under_way(embedded)
    kill_part(embedded.server, run, part)
    assert embedded.ended(run, A_MINUTE)["state"] == "done"
    assert embedded.rows(run) == expected
    eventually(lambda: embedded.get("/healthz").status_code == 200, A_MINUTE)
    with embedded.socket(f"/runs/{run}/") as socket:
        assert len(follow(socket, "sh-sfp")[0]) == 60
    embedded.finished(embedded.upload(), strategies=["up"], trials=1)


def test_a_step_that_keeps_dying_ends_its_run_with_a_message(embedded):
    asked = {
        "strategies": ["sh-sfp"],
        "traffic": {"demands": 1_000_000},
        "capacity": 1e9,
        "trials": 1,
    }
    run = embedded.start(embedded.example("us20"), **asked)
    for attempt in (1, 2, 3):
        query = f"SELECT 1 FROM simulations_step WHERE run_id = {run} AND attempts = {attempt}"
        eventually(lambda query=query: embedded.server.sql(query))
        busy_process(embedded.server, run).kill()
    status = embedded.ended(run, A_MINUTE)
    assert (status["state"], "tried 3 times" in status["message"]) == ("failed", True)
    assert "its process died" in embedded.get(f"/runs/{run}/").text


def test_workers_that_share_no_disk_split_a_run_and_outlive_each_others_failures(
    tmp_path, postgres, redis_server, expected
):
    environment = {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis_server.url}
    with Server(tmp_path, "--cores", "0", **environment) as server:
        owner, workers = server.owner(), [server.add_worker(), server.add_worker()]
        eventually(lambda: owner.get("/healthz").status_code == 200)
        endless = owner.start(owner.example("us20"), **ASKED | {"trials": 10_000})
        at_work = "SELECT DISTINCT worker FROM simulations_step WHERE state = 'running'"
        eventually(lambda: {pid for (pid,) in server.sql(at_work)} == {w.pid for w in workers})
        owner.post(f"/runs/{endless}/cancel/")

        def finishes(run):
            assert owner.ended(run, A_MINUTE)["state"] == "done"
            assert owner.rows(run) == expected

        run = under_way(owner)
        redis_server.stop()
        redis_server.start()
        finishes(run)

        run = under_way(owner)
        kill_family(server.process.pid)
        server.process.wait()
        server.start()
        finishes(run)

        # To the others, a frozen worker is like one whose machine is gone: only its silence tells.
        run = under_way(owner)
        frozen = family_of(busy_process(server, run).ppid())
        for process in frozen:
            process.send_signal(signal.SIGSTOP)
        finishes(run)
        for process in frozen:
            process.send_signal(signal.SIGCONT)
        owner.finished(owner.upload(), strategies=["up"], trials=1)
        assert owner.rows(run) == expected
