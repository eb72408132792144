import json
import os
import pty
import subprocess
import termios
from contextlib import suppress

import openpyxl
import pypdf
import pytest

from simulations.engine.experiment import Experiment
from simulations.engine.runner import compare
from simulations.engine.settings import Settings
from simulations.engine.traffic import Traffic
from simulations.formats import load_example
from simulations.reports import command_line

from ..servers import NETPROTECT, RING


def test_inspect_counts_and_names_the_weak_spots(run, document):
    found = document("inspect example:continental")
    assert [found[name] for name in ("nodes", "links", "srlgs", "demands")] == [22, 43, 8, 150]
    assert found["weak_spots"] == ["link:Madrid-Lisbon", "node:Madrid"]
    assert "Cut nodes: Madrid" in run("inspect example:continental")[1]


def test_convert_goes_round_every_format_and_back(run, tmp_path):
    for source, target in (
        ("example:continental", "a.json"),
        ("a.json", "b.xlsx"),
        ("b.xlsx", "c.graphml"),
        ("c.graphml", "d.json"),
    ):
        assert run(f"convert {source} -o {target}")[0] == 0
    assert json.loads((tmp_path / "d.json").read_text()) == json.loads(
        (tmp_path / "a.json").read_text()
    )


def test_reading_flags_settle_what_a_file_leaves_open(document, tmp_path):
    (tmp_path / "links.csv").write_text("west;east\nA;B\n")
    columns = "--column source=west --column target=east"
    found = document(f"inspect links.csv {columns} --default-capacity 40 --unit Gb/s")
    assert (found["links"], found["unit"]) == (1, "Gb/s")
    assert "40 Gb/s" in " ".join(found["warnings"])


def test_a_plan_can_be_failed_swept_and_audited(run, document):
    assert document("plan ring.json --strategy sh-sfp -o plan.json")["shared"] == 5
    steps = document("fail plan.json link:AB node:C node:A")["steps"]
    loads = [step.pop("loads")["converged"] for step in steps]
    assert [sum(map(sum, each.values())) for each in loads] == [5, 0, 0]
    assert steps == [
        {"risk": "link:AB", "outcomes": {"d1": "recovered"}},
        {"risk": "node:C", "outcomes": {"d1": "lost_no_path"}},
        {"risk": "node:A", "outcomes": {"d1": "endpoint_down"}},
    ]
    scenarios = document("sweep plan.json --depth 2")["scenarios"]
    assert len(scenarios) == 9 + 36
    losing = {frozenset(s["risks"]) for s in scenarios if s["lost_bandwidth"] == 2.5}
    assert losing == {frozenset(["link:AB", other]) for other in ("link:AC", "link:BC", "node:C")}
    assert document("audit plan.json")["passed"]
    assert document("availability plan.json")["demands"][0]["target"] == "meets"
    for line, words in (
        ("fail plan.json link:AB link:BC", "Lost: d1"),
        ("sweep plan.json --depth 2", "3 of 36"),
        ("availability plan.json", "1 met, 0 missed"),
    ):
        assert words in run(line)[1]


def test_a_plan_that_claims_too_much_fails_the_audit_and_recovers_nothing(run, document, tmp_path):
    run("plan ring.json --strategy sh-sfp -o plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    plan["links"][4]["forward"] |= {"primary": 100, "shared": 0, "free": 0}
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    assert run("audit plan.json")[0] == 1
    assert "does not pass the audit" in run("fail plan.json link:AB")[2]
    assert document("fail plan.json link:AB")["steps"][0]["outcomes"] == {"d1": "lost_no_bandwidth"}


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda plan: plan["demands"][0].pop("primary"), "demands[0].primary: field required"),
        (
            lambda plan: plan["demands"][0].update(primary=["CD"]),
            "demand 'd1': no link 'CD' leaves",
        ),
        (
            lambda plan: plan["links"][1]["forward"].update(free=-1),
            "links[1].forward.free: input should be",
        ),
        (lambda plan: plan["links"].pop(), "links: must list each link"),
        (lambda plan: plan["settings"].update(risks=["fire"]), "risks: 'fire' is not one of"),
        (lambda plan: plan.update(version=2), "reads plans of version 1"),
    ],
)
def test_a_damaged_plan_is_refused_by_place(run, tmp_path, damage, message):
    run("plan ring.json --strategy sh-sfp -o plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    damage(plan)
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    status, _, messages = run("fail plan.json link:AB")
    assert (status, messages.startswith("netprotect: plan.json: "), message in messages) == (
        2,
        True,
        True,
    ), messages


def test_the_command_that_a_report_prints_repeats_its_run(document):
    experiment = Experiment(
        strategies=("mixed", "tdra"),
        traffic=Traffic(
            demands=200, pattern="gravity", bandwidth=(0.5, 3), class_shares={"up": 1, "sh-dfp": 2}
        ),
        settings=Settings(
            risks=("link",), symmetric=True, protection_share=0.4, nearest_merge=True
        ),
        **{"trials": 3, "seed": 9, "capacity": 40, "faults": 2},
    )
    expected = [
        row._asdict() for row in compare(load_example("cost239").network, experiment).rows()
    ]
    line = command_line(experiment, "example:cost239").removeprefix("netprotect ")
    assert document(f"{line} --workers 1")["rows"] == expected


def test_the_number_of_workers_does_not_change_the_numbers():
    line = (
        "compare example:cost239 --strategies sh-sfp,npp --demands 900 --trials 40 --json --workers"
    )
    one, two = (subprocess.check_output([*NETPROTECT, *line.split(), count]) for count in "12")
    assert one == two
    assert set(json.loads(one)["rows"][0]) == {
        "strategy",
        "metric",
        "case",
        "at",
        "mean",
        "ci95",
        "paper",
    }


def test_compare_shows_a_progress_bar_on_a_terminal():
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    line = "compare example:cost239 --demands 2000 --strategies sh-dfp"
    process = subprocess.Popen(
        [*NETPROTECT, *line.split()], stdout=subprocess.DEVNULL, stderr=theirs
    )
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert (process.wait(), b"/20 [" in shown) == (0, True), shown


@pytest.mark.parametrize(
    ("suffix", "start"), [("pdf", b"%PDF"), ("xlsx", b"PK"), ("csv", b"\xef\xbb\xbf")]
)
def test_compare_writes_the_report_that_the_suffix_names(run, tmp_path, suffix, start):
    status, output, _ = run(
        f"compare ring.json --strategies sh-sfp,de-sfp --workers 1 --report out.{suffix}"
    )
    assert (status, "fully protects all the demands" in output) == (0, True)
    assert (tmp_path / f"out.{suffix}").read_bytes().startswith(start)


def test_reproduce_puts_the_papers_figure_beside_ours(run, document, tmp_path):
    rows = document("reproduce facility --trials 2 --strategies npp --workers 1")["rows"]
    assert [row["paper"] for row in rows if (row["metric"], row["at"]) == ("accepted", 1000)] == [
        775
    ]
    assert (
        "[775]"
        in run("reproduce facility --trials 2 --strategies npp --workers 1 --figures drawn")[1]
    )
    assert (tmp_path / "drawn" / "facility-accepted.svg").read_text().count("<svg") == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("inspect missing.csv", "missing.csv: cannot be read"),
        ("inspect example:germany5", "germany50"),
        ("plan ring.json --strategy best -o p.json", "strategy: 'best' is not one of"),
        ("plan example:cost239 --strategy up -o p.json", "generate some with --demands"),
        ("plan ring.json --strategy up -o ring.json", "one of the files being read"),
        ("plan ring.json --strategy up -o nowhere/p.json", "there is no folder nowhere"),
        (
            "plan ring.json --strategy up -o p.json --capacity nan",
            "capacity must be a finite number",
        ),
        ("plan ring.json --strategy up -o p.json --risks fire", "risks: 'fire'"),
        ("plan ring.json --strategy up -o p.json --demands 1000001", "limit of 1,000,000 demands"),
        ("compare ring.json --trials 10001", "limit of 10,000 trials"),
        ("compare ring.json --report out.doc", "must end in one of"),
        ("compare ring.json --bandwidth 1:2", "add --demands"),
        ("convert ring.json -o out.gml", "must end in one of"),
        ("fail ring.json link:AB", "ring.json: not a plan"),
        ("reproduce srlg --trials 0", "trials: must be at least 1"),
    ],
)
def test_bad_input_exits_2_with_the_cause_and_writes_nothing(run, tmp_path, line, message):
    status, output, messages = run(line)
    assert (status, output, message in messages) == (2, "", True), messages
    assert [path.name for path in tmp_path.iterdir()] == ["ring.json"]


def test_a_name_cannot_steer_the_terminal(run, tmp_path):
    (tmp_path / "ring.json").write_text(json.dumps(RING | {"name": "\x1b[2Jwiped"}))
    assert run("inspect ring.json")[1].startswith("\\x1b[2Jwiped")


def test_optimize_writes_an_audited_plan_whose_spare_capacity_it_prints(document, tmp_path):
    found = document("optimize example:sndlib/polska --strategy sh-sfp -o best.json --time-limit 2")
    links = json.loads((tmp_path / "best.json").read_text())["links"]
    spare = sum(link[way]["shared"] for link in links for way in ("forward", "reverse"))
    assert found["lower_bound"] <= found["spare"] == spare < found["shortest_spare"]
    assert document("audit best.json")["passed"]


def test_the_command_in_the_planners_report_makes_the_same_plan_again(run, tmp_path):
    line = "optimize ring.json --strategy frbpc --demands 6 --seed 4 --risks link --capacity 50"
    assert run(f"{line} -o first.json --report best.xlsx")[0] == 0
    about = dict(openpyxl.load_workbook(tmp_path / "best.xlsx")["About"].values)
    assert run(about["Command"].removeprefix("netprotect "))[0] == 0
    assert (tmp_path / "plan.json").read_text() == (tmp_path / "first.json").read_text()


def test_the_network_that_buy_writes_protects_every_demand(run, document):
    line = "example:continental --strategy frbpc --scale 3"
    assert document(f"plan {line} -o before.json")["protected"] < 140
    assert "bridge Madrid-Lisbon" in run(f"buy {line} --module 100 --new-links -o more.json")[1]
    assert document("plan more.json --strategy frbpc --scale 3 -o after.json")["protected"] == 150


def test_a_report_says_what_was_assumed_in_reading_the_network(run, tmp_path):
    (tmp_path / "links.csv").write_text("from,to\nA,B\nB,C\nC,A\n")
    run("compare links.csv --strategies sh-sfp --trials 2 --workers 1 --report out.pdf")
    first, *others = (page.extract_text() for page in pypdf.PdfReader(tmp_path / "out.pdf").pages)
    assert "left things open" in first
    assert "no capacity for 3 of 3 links" in " ".join(others)
