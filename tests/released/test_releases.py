"""What each release stored must open whole. Each folder here is a release, and never changes."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.failures import Recovery
from simulations.formats import Source, read_files
from simulations.formats.plan_file import read_plan

from ..servers import Server, Visitor, receive
from ..web.test_sockets import follow

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def holds_all_of(found, stored):
    """A later release may add fields, but neither drop nor change one."""
    if isinstance(stored, dict):
        return all(name in found and holds_all_of(found[name], stored[name]) for name in stored)
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds_all_of, found, stored))
    return found == stored


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_there_is_a_release_to_check():
    assert RELEASES


@each_release
@pytest.mark.parametrize("suffix", ["json", "graphml", "xlsx"])
def test_network_files_open_whole(release, suffix):
    network = read_files([release / f"network.{suffix}"]).network
    assert holds_all_of(network.to_dict(), load(release / "network.json"))


@each_release
def test_plans_open_whole_and_fail_as_they_did(release):
    expected = load(release / "expected.json")
    for name, outcomes in expected["outcomes"].items():
        plan = read_plan(Source.from_path(release / name))
        assert holds_all_of(plan.to_dict(), load(release / name))
        assert audit_plan(plan.to_dict()).passed
        assert Recovery(plan).state(expected["faults"]).outcomes == outcomes


@each_release
@pytest.mark.parametrize("kept_as", ["database", "backup"])
def test_the_database_opens_with_its_accounts_runs_and_scenarios(
    release, kept_as, tmp_path, request
):
    expected = load(release / "expected.json")
    if kept_as == "database":
        server = Server(tmp_path, "--cores", "1")
        (tmp_path / "data").mkdir()
        with closing(sqlite3.connect(tmp_path / "data" / "netprotect.sqlite3")) as database:
            database.executescript(
                gzip.decompress((release / "database.sql.gz").read_bytes()).decode()
            )
    else:
        database = request.getfixturevalue("postgres").new_database()
        server = Server(tmp_path, "--cores", "1", DATABASE_URL=database)
        server.run("restore", str(release / "backup.gz"))
    with server:
        viewer = Visitor(server)
        assert viewer.post("/sign-in/", expected["viewer"]).status_code == 302
        viewer._token = expected["token"]
        for path, answer in expected["api"].items():
            assert holds_all_of(viewer.api("GET", path).json(), answer), path
        for path, words in expected["pages"].items():
            assert words in viewer.get(path).text, path
        assert viewer.get("/runs/1/report.pdf").content.startswith(b"%PDF")
        with viewer.socket(expected["scenario"]) as socket:
            assert receive(socket)["scenario"]["down"] == expected["faults"]
        with viewer.socket("/runs/1/") as socket:
            assert follow(socket, "mixed")[0][-1]["offered"] == 12
        assert viewer.ended(expected["unfinished"])["state"] == "done"
        assert "Traceback" not in server.log()
