"""Checks and configuration through the API."""

import io
import json
import random
from zipfile import ZipFile

import pytest

from simulations.engine.check import Criteria, check, experiment_for
from simulations.formats import network_from_dict

from ..export.readers import READERS
from ..export.test_metrics import AFTER, BEFORE
from ..servers import RING
from ..services import eventually


@pytest.fixture
def local(servers):
    return servers("embedded")[1]


def with_versions(owner, first, second):
    network = owner.upload(first)
    assert "go" in owner.post(f"/networks/{network}/edit/", content=json.dumps(second)).json()
    return network


def started(owner, network, **asked):
    answer = owner.api("POST", f"/networks/{network}/checks", json=asked)
    assert answer.status_code == 201, answer.text
    return answer.json()["id"]


def verdict(owner, network, **asked):
    run = started(owner, network, **asked)
    assert owner.ended(run)["state"] == "done"
    return owner.api("GET", f"/runs/{run}/results").json()


def test_a_check_gives_what_the_command_gives(owner):
    network = owner.upload()
    assert verdict(owner, network, strategy="ti-lfa")["passed"]
    criteria = Criteria(max_utilization=0.04, down=("link:AB",))
    expected = check(network_from_dict(RING), experiment_for("npp", ["link"], 2), criteria)
    asked = {"max_utilization": 0.04, "down": ["link:AB"], "risks": ["link"], "scale": 2}
    found = verdict(owner, network, strategy="npp", **asked)
    assert found == json.loads(json.dumps(expected.to_dict()))
    assert {finding["kind"] for finding in found["findings"]} == {"loss", "overload"}


def test_the_baseline_is_a_network_that_the_user_may_see(local):
    chain = RING | {"links": RING["links"][:3]}
    old, new, other = local.upload(), local.upload(chain), local.invite("checker")
    assert verdict(local, new, strategy="igp", baseline=1)["passed"]
    assert not verdict(local, new, strategy="igp", baseline_network=old)["passed"]
    asked = {"strategy": "igp", "baseline_network": old}
    assert other.api("POST", f"/networks/{other.upload()}/checks", json=asked).status_code == 404


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"down": ["link:XY"]}, "down: risk 'link:XY'"),
        ({"strategy": "ospf"}, "ospf"),
        ({"max_utilization": 0}, "max utilization"),
        ({"risks": []}, "risks"),
        ({"max_utilisation": 0.5}, "max_utilisation"),
    ],
)
def test_a_bad_check_is_refused_before_it_is_queued(local, asked, words):
    path = f"/networks/{local.upload()}/checks"
    answer = local.api("POST", path, json={"strategy": "igp"} | asked)
    assert (answer.status_code, words in answer.json()["error"]) == (400, True)


def slow_to_check():
    """A congested grid, on which every failure calls for a closer look."""
    draw, side = random.Random(1), 16
    pairs = [(at, at + side) for at in range(side * (side - 1))]
    pairs += [(at, at + 1) for at in range(side * side) if (at + 1) % side]
    ends = (draw.sample(range(side * side), 2) for _ in range(3000))
    return RING | {
        "nodes": [{"id": f"n{at}"} for at in range(side * side)],
        "links": [
            {"id": f"{a}-{b}", "source": f"n{a}", "target": f"n{b}", "capacity": 9}
            for a, b in pairs
        ],
        "demands": [
            {"id": f"d{at}", "source": f"n{a}", "target": f"n{b}", "bandwidth": 1}
            for at, (a, b) in enumerate(ends)
        ],
    }


def test_a_cancelled_check_has_no_verdict(local):
    run = started(local, local.upload(slow_to_check()), strategy="ti-lfa")
    eventually(lambda: local.status(run)["progress"] > 0)
    assert local.api("POST", f"/runs/{run}/cancel").json()["state"] == "cancelled"
    assert local.api("GET", f"/runs/{run}/results").json() == {}
    assert "Passed" not in local.get(f"/runs/{run}/").text


def test_the_metrics_between_two_versions_come_as_json_or_as_a_zip(local):
    path = f"/networks/{with_versions(local, BEFORE.to_dict(), AFTER.to_dict())}/configuration"
    asked = {"to": "junos", "igp": "isis", "level": 2}
    files = {f["router"]: f for f in local.api("GET", path, params=asked).json()["files"]}
    assert READERS["junos"](files["D"]["text"]).metrics() == {("et-1/0/2.0", "2"): 9}
    archive = ZipFile(io.BytesIO(local.api("GET", path, params=asked | {"zip": True}).content))
    assert archive.read("rollback/D.set").decode() == files["D"]["rollback"]
    assert b"not tried on a Junos router" in archive.read("notes.txt")
    back = local.api("GET", path, params=asked | {"before": 2, "after": 1}).json()["files"]
    assert READERS["junos"](back[-1]["text"]).metrics() == {("et-1/0/2.0", "2"): 1}


def test_a_stored_plan_becomes_tunnels_or_is_refused(local):
    asked = {"strategies": ["sh-sfp", "frbpc"], "trials": 1, "traffic": {"demands": 5}}
    run = local.finished(local.upload(BEFORE.to_dict()), **asked)
    found = local.api("GET", f"/runs/{run}/configuration/sh-sfp?to=iosxr&loopback=Lo0").json()
    assert sum(len(READERS["iosxr"](file["text"]).lsps()) for file in found["files"]) == 5
    assert "generated demands" in found["notes"][0]
    for tail, words in (
        ("frbpc?to=junos", "exported is npp"),
        ("npp?to=junos", "has no plan for 'npp'"),
        ("sh-sfp?to=iosxr&loopback=Lo0%0Aend", "loopback: "),
    ):
        answer = local.api("GET", f"/runs/{run}/configuration/{tail}")
        assert (answer.status_code, words in answer.json()["error"]) == (400, True)
