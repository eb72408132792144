"""Demands from counters, as a run: through the API and on its page."""

import random
from dataclasses import replace

from simulations.formats import load_example

from ..routers.test_deducing import WRONG, backbone_with_counters
from ..services import eventually


def deduction(visitor, network):
    started = visitor.api("POST", f"/networks/{network}/deductions", json={})
    assert started.status_code == 201, started.text
    return started.json()["id"]


def test_demands_are_deduced_saved_once_and_marked_in_what_follows(owner):
    network = owner.upload(backbone_with_counters().to_dict())
    assert "deduce its own" in owner.get(f"/networks/{network}/compare/").text
    run = deduction(owner, network)
    assert owner.ended(run)["state"] == "done"
    found = owner.api("GET", f"/runs/{run}/results").json()
    assert (found["demands"], found["estimated"]) == (380, True)
    assert [(each["id"], each["field"]) for each in found["counters"] if each["doubt"]] == [WRONG]
    assert "1 of the 114 counters cannot be right" in owner.get(f"/runs/{run}/").text
    for page in ("plan/", "lab/", "reports/", "worst-cases/", "report.pdf", "image"):
        assert owner.get(f"/runs/{run}/{page}").status_code == 400, page

    saved = [owner.api("POST", f"/runs/{run}/version").json() for _ in range(2)]
    assert saved == [{"network": network, "version": 2}] * 2
    stored = owner.api("GET", f"/networks/{network}").json()
    assert (len(stored["demands"]), stored["estimated"]) == (380, True)

    asked = {"strategies": ["ti-lfa"], "trials": 1}
    own = owner.finished(network, **asked)
    drawn = owner.finished(network, **asked, traffic={"demands": 5})
    failure = {"strategy": "ti-lfa", "risks": ["link:den-mci"]}
    for each, is_marked in ((own, True), (drawn, False)):
        results = owner.api("GET", f"/runs/{each}/results").json()
        steps = owner.api("POST", f"/runs/{each}/failures", json=failure).json()
        assert ("estimated" in results, "estimated" in steps) == (is_marked, is_marked)
        for page in ("", "plan/", "worst-cases/", "buy/"):
            assert ("deduced from counters" in owner.get(f"/runs/{each}/{page}").text) == is_marked


def test_a_network_without_counters_is_refused_at_once(servers):
    owner = servers("embedded")[1]
    refusal = owner.api("POST", f"/networks/{owner.upload()}/deductions", json={})
    assert (refusal.status_code, "has no counters" in refusal.json()["error"]) == (400, True)


def test_a_long_deduction_shows_progress_and_can_be_cancelled(servers):
    owner, large, draw = servers("embedded")[1], load_example("gabriel/300/0"), random.Random(0)
    links = (replace(link, load=draw.random(), reverse_load=1) for link in large.network.links)
    network = owner.upload(replace(large.network, links=tuple(links), demands=()).to_dict())
    run = deduction(owner, network)
    eventually(lambda: owner.status(run)["progress"] > 0.02)
    assert owner.api("POST", f"/runs/{run}/cancel").json()["state"] == "cancelled"
    assert owner.api("POST", f"/runs/{run}/version").status_code == 400
    assert "Deduce the demands" in owner.get(f"/networks/{network}/").text
