import csv
import io
from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest

from ..engine.tuning.cases import WORSE_ON_THE_WAY, plain_worst, with_metrics
from ..servers import receive

MESH = WORSE_ON_THE_WAY.to_dict()
TWO_CHANGES = {"strategy": "igp", "max_changes": 2, "settings": {"risks": ["link"]}}


def start(owner, network, **asked):
    answer = owner.api("POST", f"/networks/{network}/fixes", json=asked)
    assert answer.status_code == 201, answer.text
    return answer.json()["id"]


def metrics_of(document):
    return {link["id"]: link.get("metric", 1) for link in document["links"]}


def test_a_fix_is_found_reported_and_saved_once(owner):
    network = owner.upload(MESH)
    run = start(owner, network, **TWO_CHANGES, module=5)
    assert owner.ended(run)["state"] == "done"
    found = owner.api("GET", f"/runs/{run}/results").json()
    with ThreadPoolExecutor() as pool:
        saves = pool.map(lambda _: owner.api("POST", f"/runs/{run}/version").json(), range(4))
    assert list(saves) == [{"network": network, "version": 2}] * 4
    saved = metrics_of(owner.api("GET", f"/networks/{network}").json())
    assert saved == metrics_of(MESH) | {c["link"]: c["after"] for c in found["changes"]}
    assert found["after"] == plain_worst(with_metrics(WORSE_ON_THE_WAY, saved), "igp") < 1
    assert metrics_of(owner.api("GET", f"/runs/{run}/plans/igp").json()["network"]) == saved

    pdf = pypdf.PdfReader(io.BytesIO(owner.api("GET", f"/runs/{run}/report.pdf").content))
    text = " ".join(pdf.pages[0].extract_text().split())
    assert text.index("As it is (igp) 130%") < text.index("Tuned metrics (igp) 95%") < 250
    table = owner.api("GET", f"/runs/{run}/report.csv").content.decode("utf-8-sig")
    shown = [
        float(row["Worst utilization (fraction)"]) for row in csv.DictReader(io.StringIO(table))
    ]
    assert shown == [row["utilization"] for row in found["options"]["rows"]]


def test_the_repairs_of_a_fix_are_those_of_the_tuned_network(servers):
    owner = servers("embedded")[1]
    network = owner.upload(MESH)
    run = start(owner, network, **TWO_CHANGES | {"strategy": "ti-lfa"})
    owner.ended(run)
    assert owner.api("POST", f"/runs/{run}/version").json()["version"] == 2
    asked = {"strategies": ["ti-lfa"], "settings": TWO_CHANGES["settings"], "trials": 1}
    before, after = (owner.finished(network, version=number, **asked) for number in (1, 2))

    def repairs(key):
        path = f"/runs/{key}/repairs/ti-lfa"
        return [owner.api("GET", path, params={"destination": node}).json() for node in "ABCD"]

    assert repairs(run) == repairs(after) != repairs(before)


def test_a_search_shows_its_best_so_far_and_can_be_cancelled(servers):
    owner = servers("embedded")[1]
    run = start(owner, owner.example("backbone"), strategy="ti-lfa", time_limit=3000)
    with owner.socket(f"/runs/{run}/") as socket:
        figures = receive(socket, lambda message: message.get("results"))["results"]["figures"]
    assert "137%" in figures
    owner.api("POST", f"/runs/{run}/cancel")
    assert owner.ended(run)["state"] == "cancelled"
    assert "no tuned metrics" in owner.api("POST", f"/runs/{run}/version").json()["error"]
    assert owner.api("GET", f"/runs/{run}/report.pdf").status_code == 400
    assert "Save as a new version" not in owner.get(f"/runs/{run}/").text


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"strategy": "npp"}, "lays its own paths"),
        ({"pinned": ["XY"]}, "no link 'XY'"),
        ({"time_limit": 4000}, "time limit: must be above 0 and at most"),
        ({"reserved": "lfa"}, "reserves nothing"),
        ({"max_change": 1}, "max_change"),
    ],
)
def test_a_fix_that_cannot_run_is_refused(servers, asked, message):
    owner = servers("embedded")[1]
    answer = owner.api("POST", f"/networks/{owner.upload(MESH)}/fixes", json=TWO_CHANGES | asked)
    assert answer.status_code == 400
    assert message in answer.json()["error"]
