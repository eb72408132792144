"""Every command on every routed strategy, on a ring that can be worked out on paper."""

import json
import re
from pathlib import Path

import pytest

from simulations.engine.strategies import ALL_STRATEGIES

from ..engine.routed.cases import ROUTED
from ..servers import RING

# A-B-C-D-E-A. When BC fails, B's repair sends A's traffic for C back over AB, beside B's own.
FIVE = RING | {
    "nodes": [{"id": name} for name in "ABCDE"],
    "links": [
        {"id": ends, "source": ends[0], "target": ends[1], "capacity": 10, "delay_ms": ms}
        for ms, ends in enumerate(("AB", "BC", "CD", "DE", "EA"), start=1)
    ],
    "demands": [
        {"id": "AC", "source": "A", "target": "C", "bandwidth": 6},
        {"id": "BA", "source": "B", "target": "A", "bandwidth": 8},
    ],
}
CONVERGED = {"AB": [0, 8], "BC": [0, 0], "CD": [0, 6], "DE": [0, 6], "EA": [0, 6]}
DROPPED_AT_B = {"AB": [6, 8], "BC": [0, 0], "CD": [0, 0], "DE": [0, 0], "EA": [0, 0]}
DOUBLED_BACK = CONVERGED | {"AB": [6, 14]}
AFTER_BC = {
    "igp": (DROPPED_AT_B, {"AC": "recovered"}),
    "lfa": (DROPPED_AT_B, {"AC": "lost_no_path"}),
    "ti-lfa": (DOUBLED_BACK, {"AC": "lost_no_bandwidth", "BA": "lost_no_bandwidth"}),
    "auto-bypass": (DOUBLED_BACK, {"AC": "lost_no_bandwidth", "BA": "lost_no_bandwidth"}),
}


@pytest.fixture(autouse=True)
def five(tmp_path):
    (tmp_path / "five.json").write_text(json.dumps(FIVE))


@pytest.fixture(params=ROUTED)
def strategy(request, run):
    assert run(f"plan five.json --strategy {request.param} --risks link -o plan.json")[0] == 0
    return request.param


def test_fail_gives_the_loads_of_both_phases(strategy, run, document):
    repair, outcomes = AFTER_BC[strategy]
    first, second = document("fail plan.json link:BC node:D")["steps"]
    loads = {"repair": repair, "converged": CONVERGED}
    assert first == {"risk": "link:BC", "outcomes": outcomes, "loads": loads}
    assert second["outcomes"] == {"AC": "lost_no_path"}
    assert sum(map(sum, second["loads"]["converged"].values())) == 8
    assert re.search(r"convergence +456 +0 +80%", run("fail plan.json link:BC")[1])


def test_a_reserved_plan_has_the_same_loads_in_both_phases(run, document):
    run("plan five.json --strategy sh-sfp --risks link --capacity 20 -o plan.json")
    [step] = document("fail plan.json link:BC")["steps"]
    assert step["loads"] == {"repair": CONVERGED, "converged": CONVERGED}
    scenarios = document("sweep plan.json")["scenarios"]
    assert {"repair": 0.4, "converged": 0.4} in [each["utilization"] for each in scenarios]


def test_sweep_gives_the_utilization_of_both_phases(strategy, run, document):
    scenarios = document("sweep plan.json --depth 2")["scenarios"]
    assert len(scenarios) == 5 + 10
    [found] = [each for each in scenarios if each["risks"] == ["link:BC"]]
    repair, outcomes = AFTER_BC[strategy]
    assert found["utilization"] == {"repair": max(repair["AB"]) / 10, "converged": 0.8}
    assert found["lost"] == sum(outcome != "recovered" for outcome in outcomes.values())
    assert ("140%" in run("sweep plan.json --by utilization")[1]) == (repair == DOUBLED_BACK)


def test_audit_passes_the_plan_and_fails_one_that_hides_a_load(strategy, run, document, tmp_path):
    found = document("audit plan.json")
    assert (found["passed"], found["demands"], found["risks"]) == (True, 2, 5)
    plan = json.loads((tmp_path / "plan.json").read_text())
    side = plan["links"][3]["reverse"]
    side["shared"], side["free"] = side["shared"] - 1, side["free"] + 1
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    status, output, _ = run("audit plan.json")
    assert status == 1
    assert "link 'DE' (reverse)" in output
    assert "does not pass the audit" in run("sweep plan.json")[2]


def test_availability_counts_the_converged_network_whatever_its_repairs(strategy, run, document):
    found = document("availability plan.json")["demands"]
    run("plan five.json --strategy igp -o igp.json")
    assert found == document("availability igp.json")["demands"]
    assert [0.9999 < demand["availability"] < 1 for demand in found] == [True, True]


def test_what_is_bought_ends_the_congestion(strategy, document):
    asked = f"--strategy {strategy} --risks link --scale 2"
    assert document(f"plan five.json {asked} -o before.json")["utilization"] >= 1.6
    bought = document(f"buy five.json {asked} --module 1 -o more.json")
    assert bought["upgrades"]
    assert bought["growth"]["factor"] < 1
    after = document(f"plan more.json {asked} -o after.json")
    assert after["utilization"] == 1
    assert after["protected"] == (0 if strategy == "lfa" else 2)


@pytest.mark.parametrize(
    ("name", "kind", "links", "segments"),
    [
        ("igp", None, [], []),
        ("lfa", None, [], []),
        ("ti-lfa", "ti-lfa", ["AB", "EA", "DE", "CD"], ["node:D"]),
        ("auto-bypass", "bypass", ["AB", "EA", "DE", "CD"], ["link:EA", "link:DE", "link:CD"]),
    ],
)
def test_repairs_lists_one_for_each_next_hop(name, kind, links, segments, run, document):
    repairs = document(f"repairs five.json --strategy {name} --risks link")["repairs"]
    assert len(repairs) == 5 * 4
    expected = {"plr": "B", "destination": "C", "link": "BC"}
    expected |= {"kind": kind, "links": links, "segments": segments}
    assert sum(expected.items() <= repair.items() for repair in repairs) == 1
    assert "20 next hops" in run(f"repairs five.json --strategy {name}")[1]


def test_compare_gives_every_strategy_a_recovery_time_and_delays(document):
    asked = f"--strategies {','.join(ALL_STRATEGIES)} --risks link --capacity 100 --workers 1"
    rows = document(f"compare five.json {asked} --trials 1 --class-shares sh-sfp=1")["rows"]
    means = {(row["strategy"], row["metric"]): row["mean"] for row in rows}
    for name, declared in ALL_STRATEGIES.items():
        if name == "lean-path":
            # By its prices, AC's primary goes the long way round: 12 ms, and 29 for a notice.
            assert (means[name, "delay"], means[name, "recovery_time"]) == (6.5, 69)
            continue
        # AC takes 3 ms and BA 1 ms. The long way round they take 12 and 14.
        assert means[name, "delay"] == 2, name
        if name == "up":
            assert (name, "recovery_time") not in means
        elif name == "igp":
            assert means[name, "recovery_time"] == 30 + 26 + 200 + 200
        elif declared.family == "End to end":
            assert (means[name, "recovery_time"], means[name, "delay_after"]) == (51, 13), name
        else:
            # A bypass round AB takes AC's traffic past C to B, and back again.
            longest = 16 if name == "auto-bypass" or declared.family == "Facility" else 14
            assert (means[name, "recovery_time"], means[name, "delay_max"]) == (40, longest), name


@pytest.mark.parametrize(
    "flag",
    [
        *("--shortfall reject", "--pooling per-link", "--protection-share 0.5", "--nearest-merge"),
        *("--unlimited-primaries", "--operative-bypasses", "--class-shares up=1"),
        *("--max-backup-hops 3", "--max-backup-km 9"),
    ],
)
def test_a_setting_that_routers_do_not_have_is_noted_once_and_changes_nothing(flag, run):
    plain = run("plan example:backbone --strategy lfa -o plan.json --json")
    status, output, messages = run(
        f"plan example:backbone --strategy lfa -o plan.json --json {flag}"
    )
    assert (status, output) == plain[:2]
    [note] = messages.splitlines()
    assert note.endswith(f"does not apply there: {flag.split()[0][2:].replace('-', ' ')}.")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare five.json --strategies igp --offered-load 3", "offered load: igp refuses no"),
        ("buy five.json --strategy lfa --module 1 --max-rejections 3", "max rejections"),
        ("optimize five.json --strategy ti-lfa -o out.json", "takes sh-sfp or frbpc, not ti-lfa"),
        ("repairs five.json --strategy npp", "npp has backups for each demand"),
    ],
)
def test_what_has_no_meaning_is_refused(line, message, run):
    status, _, messages = run(line)
    assert status == 2
    assert message in messages


def test_the_commands_of_the_manual_run(run):
    page = (Path(__file__).parents[2] / "docs" / "routing.md").read_text()
    for line in re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1].splitlines():
        status, output, messages = run(line.removeprefix("netprotect "))
        assert (status, bool(output)) == (0, True), messages
