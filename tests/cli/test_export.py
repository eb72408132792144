import json

import pytest

from simulations.formats import load_example, write_network

from ..export.readers import READERS
from ..export.test_metrics import with_metrics


@pytest.fixture
def tuned(tmp_path):
    network = with_metrics(load_example("backbone").network, **{"sea-sjc": (45, 45)})
    (tmp_path / "tuned.json").write_bytes(write_network(network, ".json"))
    return "tuned.json --baseline example:backbone"


def test_a_plan_becomes_a_file_for_each_router_with_its_rollback(run, document, tmp_path):
    run("plan example:backbone --strategy sh-sfp --demands 12 -o plan.json")
    demands = json.loads((tmp_path / "plan.json").read_text())["demands"]
    for to, reader in READERS.items():
        found = document(f"export plan.json --to {to} -o {to}")
        texts = [(tmp_path / name).read_text() for name in found["files"]]
        assert len(texts) == len({demand["source"] for demand in demands})
        assert sum(len(list(reader(text).lsps())) for text in texts) == 12
        for text, name in zip(texts, found["rollback"], strict=True):
            assert not reader(text, (tmp_path / name).read_text()).statements
        assert "the plan is the guarantee" in " ".join(found["notes"])


def test_metrics_are_written_against_a_baseline(run, document, tmp_path, tuned):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "Denver.conf").write_text("of an earlier export")
    found = document(f"export {tuned} --to frr --igp isis -o out")
    assert found["files"] == ["out/Seattle.conf", "out/San-Jose.conf"]
    assert " isis metric 45\n" in (tmp_path / "out/Seattle.conf").read_text()
    assert " isis metric 30\n" in (tmp_path / "out/rollback/Seattle.conf").read_text()
    assert "no part of this export: Denver.conf" in found["notes"][-1]


def test_a_plan_that_claims_more_than_it_has_is_not_exported(run, tmp_path):
    run("plan example:backbone --strategy sh-sfp --demands 3 -o plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    plan["demands"][0]["backups"][0]["links"] = plan["demands"][0]["primary"]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    status, _, messages = run("export plan.json --to junos -o out")
    assert (status, "audit refused" in messages, (tmp_path / "out").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plan.json --to junos", "No router id: 'B'"),
        ("plan.json --to frr", "add --baseline"),
        ("plan.json --to junos --level 2", "--level is for metrics"),
        ("ring.json --to junos", "For a network's metrics, add --baseline"),
        ("{tuned} --to junos", "isis or ospf"),
        ("{tuned} --to junos --igp isis", "needs the level"),
        ("{tuned} --to openconfig --igp isis", "metrics are written for junos, iosxr, frr"),
    ],
)
def test_a_refusal_says_what_to_do_and_writes_nothing(run, tmp_path, tuned, line, words):
    run("plan ring.json --strategy sh-sfp -o plan.json")
    status, _, messages = run(f"export {line.format(tuned=tuned)} -o out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert words in messages
