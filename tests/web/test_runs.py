import csv
import io
import json

import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.experiment import Experiment
from simulations.engine.runner import compare
from simulations.engine.traffic import Traffic
from simulations.formats import load_example

from ..servers import RING
from ..services import eventually
from .test_access import new_name

FORM = {
    "strategies": ["up", "sh-sfp"],
    **{"pattern": "uniform", "demands": "30", "least": "1", "most": "10", "scale": "1"},
    **{"trials": "2", "seed": "1", "risks": ["link"], "shortfall": "degrade"},
    "pooling": "per-direction",
}
ENDLESS = {"strategies": ["sh-dfp"], "traffic": {"demands": 2000}, "trials": 10_000}


def count(owner, table):
    return owner.server.sql(f"SELECT count(*) FROM simulations_{table}")[0][0]


def test_the_workers_give_the_very_numbers_of_one_process(owner):
    strategies, traffic = ("sh-sfp", "frbpc"), {"demands": 700, "bandwidth": (1, 10)}
    run = owner.finished(
        owner.example("cost239"), strategies=strategies, traffic=traffic, trials=60
    )
    experiment = Experiment(strategies=strategies, traffic=Traffic(**traffic), trials=60)
    alone = compare(load_example("cost239").network, experiment)
    assert owner.rows(run) == [row._asdict() for row in alone.rows(curves=True)]


def test_a_run_keeps_the_network_as_it_was(owner):
    network = owner.upload()
    run = owner.finished(network, strategies=["sh-sfp"], trials=1)
    edited = RING | {"links": RING["links"][:2], "name": "Line"}
    assert "go" in owner.post(f"/networks/{network}/edit/", content=json.dumps(edited)).json()
    repeat = int(owner.post(f"/runs/{run}/again/").headers["location"].split("/")[2])
    assert owner.ended(repeat)["version"] == 1
    assert owner.rows(repeat) == owner.rows(run)
    plan = owner.get(f"/runs/{repeat}/plans/sh-sfp.json").json()
    assert len(plan["network"]["links"]) == 5
    assert audit_plan(plan).passed
    assert len(owner.api("GET", f"/networks/{network}").json()["links"]) == 2


def test_an_edit_that_leaves_nothing_is_not_saved(owner):
    network, emptied = owner.upload(), RING | {"nodes": [], "links": [], "demands": []}
    answer = owner.post(f"/networks/{network}/edit/", content=json.dumps(emptied))
    assert answer.status_code == 400
    assert "no node is left" in answer.text
    assert len(owner.api("GET", f"/networks/{network}").json()["nodes"]) == 4


def test_a_cancelled_run_stops_and_a_long_one_does_not_hold_up_a_short_one(owner):
    long = owner.start(owner.example("us20"), **ENDLESS)
    eventually(lambda: owner.status(long)["plans"])
    owner.finished(owner.upload(), strategies=["up"], trials=1)
    assert owner.api(
        "POST", f"/runs/{long}/failures", json={"strategy": "sh-dfp", "risks": ["node:Denver"]}
    ).json()["steps"]
    assert owner.status(long)["state"] == "running"
    owner.post(f"/runs/{long}/cancel/")
    assert owner.status(long)["state"] == "cancelled"
    assert owner.server.sql(f"SELECT id FROM simulations_step WHERE run_id = {long}") == []
    assert owner.get(f"/runs/{long}/").status_code == 200


def test_deleting_a_network_in_the_middle_of_a_run_harms_nothing(owner):
    network = owner.upload()
    run = owner.start(network, **ENDLESS)
    eventually(lambda: owner.status(run)["progress"])
    assert owner.post(f"/networks/{network}/delete/").status_code == 302
    assert owner.get(f"/runs/{run}/").status_code == 404
    owner.finished(owner.upload(), strategies=["up"], trials=1)


def test_work_past_a_users_cap_is_refused_clearly(owner):
    user = owner.invite(new_name())
    network = user.upload()
    huge = {"strategies": ["up"], "traffic": {"demands": 30_000}, "trials": 10_000}
    first = user.start(network, **huge)
    refused = user.api("POST", f"/networks/{network}/runs", json=huge)
    user.post(f"/runs/{first}/cancel/")
    assert refused.status_code == 429
    assert "beside the 300,000,000 that you have queued" in refused.json()["error"]
    user.finished(network, strategies=["up"], trials=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strategies": []}, "Choose at least one strategy"),
        ({"trials": "10001"}, "Trials:</strong> Ensure this value is less than or equal to 10000"),
        ({"demands": "many"}, "Demands:</strong> Enter a whole number"),
        ({"least": "nan"}, "Least bandwidth (Gb/s):</strong> Enter a number"),
        ({"least": "20"}, "The least, 20, is above the most, 10"),
        ({"max_backup_km": "500"}, "Longest backup (km):</strong>"),
        ({"max_backup_hops": "2"}, "Choose a lean strategy"),
        ({"risks": ["srlg"]}, "Protect against:</strong> The network has none of these"),
        ({"offered_load": "500"}, "counted after the first 1,500 demands"),
        ({"capacity": "0"}, "Set every link to (Gb/s):</strong> Must be greater than 0"),
        ({"protection_share": "30", "unlimited_primaries": "on"}, "choose one of the two"),
    ],
)
def test_a_bad_form_value_is_named_and_nothing_is_stored(owner, change, message):
    path = f"/networks/{owner.upload()}/compare/"
    before = count(owner, "run"), count(owner, "experiment")
    answer = owner.post(path, FORM | change)
    assert (answer.status_code, message in answer.text) == (400, True)
    assert (count(owner, "run"), count(owner, "experiment")) == before


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "links.csv",
            "source,target,capacity\nA,B,10\nB,C,-5\n",
            ("links.csv", "row 3", "negative"),
        ),
        ("n.json", '{"format": "netprotect-network",\n"nodes": [}', ("n.json", "line 2")),
        ("empty.gml", "", ("empty.gml", "empty")),
    ],
)
def test_a_bad_file_is_refused_by_place_and_cause_and_nothing_is_stored(
    owner, name, content, message
):
    before = count(owner, "network")
    answer = owner.post("/upload/", {"save": "yes"}, files={"files": (name, content)})
    assert answer.status_code == 400
    assert all(part in answer.json()["error"] for part in message), answer.text
    assert count(owner, "network") == before


def test_a_preview_stores_nothing(owner):
    before = count(owner, "network")
    preview = owner.post("/upload/", files={"files": ("l.csv", "from,to\nA,B\n")}).json()
    assert "no capacity" in preview["summary"]
    assert count(owner, "network") == before


def test_an_upload_past_the_limit_is_refused_by_name(owner):
    answer = owner.post("/upload/", files={"files": ("big.csv", b"A,B,1\n" * 8_800_000)})
    assert "limit of 50 MB" in answer.text


def test_nodes_without_coordinates_are_named_on_a_geographic_map(owner):
    nodes = [{"id": name, "lon": at, "lat": at % 2} for at, name in enumerate("ABC")]
    page = owner.get(f"/networks/{owner.upload(RING | {'nodes': [*nodes, {'id': 'D'}]})}/").text
    assert "for lack of coordinates: D." in page


def test_demands_can_be_added_to_a_stored_network(owner):
    network = owner.upload()
    files = {"files": ("more.csv", "source,target,bandwidth\nB,D,7\n")}
    assert "go" in owner.post(f"/networks/{network}/add/", {"save": "yes"}, files=files).json()
    demands = owner.api("GET", f"/networks/{network}").json()["demands"]
    assert [demand["bandwidth"] for demand in demands] == [2.5, 7]


def test_a_long_table_is_paged_and_searched_on_the_server(owner):
    run = owner.finished(owner.upload(), strategies=["up"], traffic={"demands": 3000}, trials=1)
    page = owner.get(f"/runs/{run}/plan/?page=3").text
    assert page.count('data-pick="demand"') == 25
    assert "51–75 of 3,000" in page
    assert owner.get(f"/runs/{run}/plan/?q=d2999").text.count('data-pick="demand"') == 1


def test_a_hostile_name_stays_text_in_headers_and_tables(owner):
    demands = [RING["demands"][0] | {"id": "=1+1"}]
    network = owner.upload(RING | {"name": 'a"\r\nX-Evil: 1 <b>', "demands": demands})
    answer = owner.get(
        f"/runs/{owner.finished(network, strategies=['up'], trials=1)}/tables/demands.csv"
    )
    assert "x-evil" not in answer.headers
    assert answer.headers["content-disposition"].startswith(
        'attachment; filename="a-x-evil-1-b-run-'
    )
    cells = [cell for row in csv.reader(io.StringIO(answer.text)) for cell in row]
    assert "'=1+1" in cells


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (
            {"strategies": ["best"]},
            "strategy: 'best' is not one of igp, lfa, ti-lfa, auto-bypass, up",
        ),
        ({"traffic": {"demand": 5}}, "traffic.demand: Extra inputs"),
        ({"trials": 0}, "trials: must be at least 1"),
    ],
)
def test_the_api_names_what_is_wrong_with_a_request(owner, asked, message):
    answer = owner.api("POST", f"/networks/{owner.upload()}/runs", json=asked)
    assert (answer.status_code, message in answer.json()["error"]) == (400, True), answer.text
