"""What is heavy leaves the web process. How much that helps is a benchmark: `large`."""

import json
import resource
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from simulations.engine.experiment import Experiment
from simulations.engine.failures import failure_model
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic
from simulations.formats import load_example

from ..deployment.test_crashes import busy_process
from ..servers import RING, Server, receive
from ..services import eventually, is_alive

ASKED = {"strategies": ("frbpc", "ti-lfa"), "capacity": 1e5, "trials": 1}
TRAFFIC = {"demands": 4500, "bandwidth": (1, 10)}


def helpers_of(server):
    found = []
    for process in psutil.Process(server.process.pid).children(recursive=True):
        try:
            found += [process] * ("netprotect.server.helper" in process.cmdline())
        except psutil.Error:
            continue
    return found


def large_run(owner):
    network = owner.example("sndlib/germany50")
    return owner.finished(network, traffic=TRAFFIC, **ASKED)


def test_a_plan_in_pieces_is_shown_failed_and_downloaded_as_the_engine_made_it(owner):
    run, experiment = large_run(owner), Experiment(traffic=Traffic(**TRAFFIC), **ASKED)
    simulator = Simulator(load_example("sndlib/germany50").network, experiment)
    for strategy in ASKED["strategies"]:
        plan = simulator.plan(strategy)
        download = owner.api("GET", f"/runs/{run}/plans/{strategy}")
        assert download.headers["transfer-encoding"] == "chunked"
        assert download.json() == json.loads(json.dumps(plan.to_dict()))
        asked = {"strategy": strategy, "risks": ["node:Kassel"]}
        [step] = owner.api("POST", f"/runs/{run}/failures", json=asked).json()["steps"]
        assert step["outcomes"] == failure_model(plan).state(["node:Kassel"]).outcomes
        page = owner.get(f"/runs/{run}/plan/?strategy={strategy}&page=9999")
        assert f">{plan.demands[-1].id}<" in page.text
        assert "script-src 'self'" in page.headers["content-security-policy"]
    with owner.socket(owner.scenario(run)) as socket:
        receive(socket)
        socket.send(json.dumps({"do": "random", "faults": 2}))
        assert receive(socket)["scenario"]["length"] == 4
        socket.send(json.dumps({"do": "fail", "risks": ["node:Kassel"]}))
        assert receive(socket)["scenario"]["sides"][0]["linksDown"]
    pieces = "SELECT count(*) FROM simulations_planpiece"
    [(before,)] = owner.server.sql(pieces)
    assert owner.post(f"/runs/{run}/delete/").status_code == 302
    assert owner.server.sql(pieces) == [(before - 6,)]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The owner of a server whose helpers can be counted, stopped and killed."""
    folder = tmp_path_factory.mktemp("heavy")
    with Server(folder, "--cores", "1", NETPROTECT_MAX_PLAN_MB="200") as server:
        yield server.owner()
        assert "Traceback" not in server.log()
        left = helpers_of(server)
    eventually(lambda: not any(map(is_alive, left)), 20)


def test_pages_go_on_while_a_helper_is_stuck_and_its_death_is_a_message(alone):
    small = alone.finished(alone.upload(), strategies=["sh-sfp"], trials=1)
    path = f"/runs/{large_run(alone)}/plan/"
    assert alone.get(f"/runs/{small}/plan/").status_code == 200
    assert helpers_of(alone.server) == []

    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(alone.get, path)
        [helper] = eventually(lambda: helpers_of(alone.server))
        helper.suspend()
        assert alone.get(f"/runs/{small}/plan/").status_code == 200
        assert not waiting.done()
        helper.kill()
    assert waiting.result().status_code == 503
    assert "ran out of memory" in waiting.result().text
    eventually(lambda: alone.get(path).status_code == 200)


def test_a_large_upload_is_stored_once_and_only_for_someone_signed_in(alone):
    demands = [RING["demands"][0] | {"id": f"d{number}"} for number in range(2000)]
    document = RING | {"name": "Many demands", "demands": demands}
    network = alone.upload(document)
    assert len(alone.api("GET", f"/networks/{network}").json()["demands"]) == 2000
    refused = alone.http.post("/api/v1/networks", files={"files": ("n.json", json.dumps(document))})
    assert refused.status_code == 401
    names = [listed["name"] for listed in alone.api("GET", "/networks").json()]
    assert names.count("Many demands") == 1


def test_a_plan_that_could_not_be_held_is_refused_at_launch(alone):
    path = f"/networks/{alone.example('us20')}/runs"
    before = alone.server.sql("SELECT id FROM simulations_run")
    for strategy in ASKED["strategies"]:
        asked = {
            "strategies": [strategy],
            "traffic": TRAFFIC | {"demands": 900_000},
            "capacity": 1e9,
        }
        answer = alone.api("POST", path, json=asked)
        assert answer.status_code == 400
        assert f"the {strategy} plan of 900,000 demands" in answer.json()["error"]
        assert "allows 200 MB" in answer.json()["error"]
    assert alone.server.sql("SELECT id FROM simulations_run") == before


@pytest.mark.skipif(sys.platform != "linux", reason="limits the memory of another process")
def test_a_step_that_runs_out_of_memory_ends_its_run_with_a_message(alone):
    # The plan of these demands is yet to be made when their first frame is stored.
    asked = {"strategies": ["sh-sfp"], "traffic": {"demands": 80_000}, "capacity": 1e9}
    run = alone.start(alone.example("us20"), **asked, trials=1)
    eventually(lambda: alone.server.sql(f"SELECT 1 FROM simulations_frame WHERE run_id = {run}"))
    process = busy_process(alone.server, run)
    limit = process.memory_info().data + 10_000_000
    process.rlimit(resource.RLIMIT_DATA, (limit, limit))
    status = alone.ended(run)
    assert status["state"] == "failed"
    assert "out of memory" in status["message"]
