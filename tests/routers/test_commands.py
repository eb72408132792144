"""Dumps on the command line and in the API."""

import json

from netprotect.cli import main

from .helpers import level, lsp
from .test_assembly import PAIR, TWO_LEVELS


def test_next_week_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.txt").write_text(TWO_LEVELS)
    (tmp_path / "demands.csv").write_text("source,target,bandwidth\na,b,3\n")
    (tmp_path / "new.txt").write_text(level(1, lsp("a", ("b", 70)), lsp("b", "a")))

    def run(command):
        assert main([*command.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    assert run("convert old.txt demands.csv --area 1 -o old.json")["nodes"] == 3
    assert run("convert new.txt --over old.json -o new.json")["demands"] == 1
    changes = run("diff old.json new.json")["changes"]
    assert [(each["id"], each["change"], each["fields"]) for each in changes] == [
        ("c", "vanished", {}),
        ("a-b", "changed", {"forward_metric": {"before": 10, "after": 70}}),
        ("b-c", "vanished", {}),
    ]


def test_the_api_reads_one_level_and_lists_changes_to_those_who_may_see_them(servers):
    owner = servers("embedded")[1]
    stored = owner.api("POST", "/networks", files={"files": ("d", TWO_LEVELS)}, data={"area": "1"})
    key = stored.json()["id"]
    assert stored.json()["nodes"] == 3
    assert owner.api("GET", f"/networks/{key}/changes").json()["changes"] == []
    owner.post(f"/networks/{key}/add/", {"save": "yes"}, files={"files": ("e", level(1, PAIR))})
    changes = owner.api("GET", f"/networks/{key}/changes").json()["changes"]
    assert [each["id"] for each in changes] == ["c", "b-c"]
    stranger = owner.invite("stranger-to-dumps")
    assert stranger.api("GET", f"/networks/{key}/changes").status_code == 404
    assert stranger.get(f"/networks/{key}/changes/").status_code == 404
