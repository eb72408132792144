import gzip
import subprocess

import pytest

from ..servers import NETPROTECT, Server, Visitor, clean_environment, receive


def test_a_backup_of_a_live_server_restores_on_the_other_kind_of_database(
    owner, tmp_path, postgres, redis_server
):
    run = owner.finished(owner.example("continental"), strategies=["mixed", "frbpc"], trials=2)
    scenario = owner.post(f"/runs/{run}/lab/", {"risks": "node:Paris"}).headers["location"]
    owner.server.run("backup", str(tmp_path / "backup.gz"))
    environment = {}
    if "DATABASE_URL" not in owner.server.environment:
        environment = {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis_server.url}
    restored = Server(tmp_path / "restored", "--cores", "1", **environment)
    assert "Restored" in restored.run("restore", str(tmp_path / "backup.gz"))
    with restored:
        program = Visitor(restored)
        program._token = owner.token
        assert program.rows(run) == owner.rows(run)
        again, path = restored.owner(), f"/runs/{run}/plans/frbpc.json"
        assert again.get(path).content == owner.get(path).content
        with again.socket(scenario) as socket:
            assert receive(socket)["scenario"]["down"] == ["node:Paris"]
        assert again.finished(again.upload(), strategies=["up"], trials=1) > run


@pytest.mark.parametrize("damage", ["cut short", "not a backup", "not empty"])
def test_a_restore_that_cannot_be_whole_changes_nothing(servers, tmp_path, damage):
    server, owner = servers("embedded")
    owner.upload()
    backup, target = tmp_path / "backup.gz", Server(tmp_path / "target")
    server.run("backup", str(backup))
    if damage == "cut short":
        backup.write_bytes(
            gzip.compress(b"".join(gzip.decompress(backup.read_bytes()).splitlines(True)[:-2]))
        )
    elif damage == "not a backup":
        backup.write_text("source,target\n")
    else:
        target.run("signin")
    environment = clean_environment(NETPROTECT_DATA_DIR=str(target.folder / "data"))
    done = subprocess.run(
        [*NETPROTECT, "restore", backup], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert target.sql("SELECT count(*) FROM simulations_network") == [(0,)]
