"""The routed strategies through the HTTP API give what the commands give."""

import json
from contextlib import redirect_stdout
from io import StringIO

from netprotect.cli import main

from ..cli.test_routed import FIVE
from ..engine.routed.cases import ROUTED


def printed(*arguments):
    with redirect_stdout(StringIO()) as output:
        assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(output.getvalue())


def test_results_plans_failures_repairs_and_sweeps_are_those_of_the_commands(owner, tmp_path):
    network, plan = tmp_path / "five.json", tmp_path / "plan.json"
    network.write_text(json.dumps(FIVE))
    run = owner.finished(owner.upload(FIVE), strategies=ROUTED, trials=1, traffic={})
    sweeps = {
        name: owner.api("POST", f"/runs/{run}/sweeps", json={"strategy": name}).json()["id"]
        for name in ROUTED
    }

    def got(path):
        return owner.api("GET", f"/runs/{path}").json()

    compared = printed("compare", network, "--strategies", ",".join(ROUTED), "--workers", 1)
    assert got(f"{run}/results") == compared
    for name in ROUTED:
        printed("plan", network, "--strategy", name, "-o", plan)
        assert got(f"{run}/plans/{name}") == json.loads(plan.read_text())
        asked = {"strategy": name, "risks": ["link:BC", "node:D"]}
        failed = owner.api("POST", f"/runs/{run}/failures", json=asked).json()
        assert failed == printed("fail", plan, *asked["risks"])
        repairs = printed("repairs", network, "--strategy", name)["repairs"]
        towards_c = [repair for repair in repairs if repair["destination"] == "C"]
        assert got(f"{run}/repairs/{name}?destination=C") == {"repairs": towards_c}
        assert owner.ended(sweeps[name])["state"] == "done"
        assert got(f"{sweeps[name]}/results") == printed("sweep", plan)


def test_a_setting_that_routers_do_not_have_is_noted_or_refused(owner):
    path = f"/networks/{owner.upload(FIVE)}/runs"

    def start(**asked):
        return owner.api("POST", path, json={"strategies": ["lfa"], "trials": 1} | asked)

    assert start().json()["notes"] == []
    [note] = start(settings={"shortfall": "reject"}).json()["notes"]
    assert note.endswith("does not apply there: shortfall.")
    refused = start(traffic={"max_rejections": 3})
    assert refused.status_code == 400
    assert "lfa refuses no demand" in refused.json()["error"]
