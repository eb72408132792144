"""What the readers find reaches the commands."""

import json
from pathlib import Path

import pytest

from ..formats.helpers import misread


def test_a_flag_merges_similar_names(run):
    Path("ducts.csv").write_bytes(misread("srlg-spelling.csv").data)
    for flag, names in (("", {"Duct 4", "Duct-4"}), ("--merge-names", {"Duct 4"})):
        status, _, messages = run(f"convert ducts.csv {flag} -o out.json")
        links = json.loads(Path("out.json").read_text())["links"]
        assert (status, {name for k in links for name in k.get("srlgs", ())}) == (0, names)
        assert ("kept as two SRLGs" in messages) == (not flag)


@pytest.mark.parametrize("command", ["plan", "optimize"])
def test_no_backup_is_planned_past_the_reservable_share(run, command):
    # The way round by C is shorter than that by D, but half of it holds no 6.
    Path("links.csv").write_text(
        "id,from,to,capacity,reservable\n"
        "ab,A,B,10,\nac,A,C,10,50%\ncb,C,B,10,\nad,A,D,10,\nde,D,E,10,\neb,E,B,10,\n"
    )
    Path("demands.csv").write_text("from,to,traffic\nA,B,6\n")
    status, _, messages = run(f"{command} links.csv demands.csv --strategy sh-sfp -o plan.json")
    assert status == 0, messages
    plan = json.loads(Path("plan.json").read_text())
    assert [backup["links"] for backup in plan["demands"][0]["backups"]] == [["ad", "de", "eb"]]
