import json
import re
from pathlib import Path

import pytest

from ..servers import RING


def test_a_pipeline_is_told_by_the_exit_status(run, document):
    assert document("check ring.json --strategy ti-lfa")["findings"] == []
    status, output, _ = run("check example:backbone --strategy ti-lfa --json")
    found = json.loads(output)
    assert (status, found["passed"]) == (1, False)
    worst = found["findings"][0]
    assert (worst["failure"], round(worst["utilization"], 3)) == ("link:den-mci", 1.365)
    assert worst["link"]
    assert worst["demands"]
    assert run("check example:backbone --strategy ti-lfa --max-utilization 1.37")[0] == 0


@pytest.mark.parametrize("strategy", ["igp", "sh-sfp"])
def test_a_window_leaves_the_network_one_failure_from_a_loss(run, strategy):
    status, output, _ = run(f"check ring.json --strategy {strategy} --down link:AB")
    assert status == 1
    assert "link BC 2.5 Gb/s is lost d1 (A → B)" in " ".join(output.split())


def test_with_a_baseline_only_what_is_worse_fails(run, tmp_path):
    for name, capacity in (("old", 1), ("better", 2), ("worse", 0.5)):
        links = [link | {"capacity": capacity} for link in RING["links"]]
        (tmp_path / f"{name}.json").write_text(json.dumps(RING | {"links": links}))
    assert run("check better.json --strategy igp")[0] == 1
    assert run("check better.json --strategy igp --baseline old.json")[0] == 0
    status, output, _ = run("check worse.json --strategy igp --baseline old.json")
    assert (status, "A → B is at 500% (was 250%)" in output) == (1, True)


def test_the_examples_in_the_docs_run(run, tmp_path):
    text = (Path(__file__).parents[2] / "docs" / "changes.md").read_text()
    for line in re.findall(r"^netprotect (.*)", text, re.MULTILINE):
        status, _, messages = run(re.split(r" > | \|\| ", line)[0])
        assert status in ((0, 1) if "||" in line else (0,)), (line, messages)
    assert (tmp_path / "tunnels" / "rollback" / "Denver.set").exists()
    assert list((tmp_path / "metrics").glob("*.conf"))


def test_a_baseline_may_be_several_files(run, tmp_path):
    (tmp_path / "links.csv").write_text("source,target,capacity\nA,B,10\n")
    (tmp_path / "demands.csv").write_text("source,target,bandwidth\nA,B,3\n")
    line = "check links.csv demands.csv --strategy igp --baseline links.csv"
    status, _, messages = run(line)
    assert (status, "baseline: it has no demands" in messages) == (2, True)
    assert run(f"{line} --baseline demands.csv")[0] == 0
