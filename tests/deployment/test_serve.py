import signal
import stat
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from ..servers import NETPROTECT, Server, Visitor, clean_environment
from ..services import eventually, family_of, is_alive
from ..web.test_runs import ENDLESS


def test_however_it_is_stopped_it_leaves_no_process_and_loses_no_run(tmp_path):
    with Server(tmp_path, "--cores", "1") as server:
        owner = server.owner()
        run = owner.start(owner.upload(), **ENDLESS)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            before = owner.status(run)["progress"]
            eventually(lambda before=before: owner.status(run)["progress"] > before)
            processes = family_of(server.process.pid)
            assert len(processes) >= 6
            server.process.send_signal(number)
            status = server.process.wait(30)
            if number == signal.SIGKILL:
                eventually(lambda processes=processes: not any(map(is_alive, processes)), 20)
            else:
                assert (status, [p for p in processes if is_alive(p)]) == (0, [])
                server.start()
        assert "Traceback" not in server.log()


def test_it_listens_on_loopback_alone_and_keeps_its_secret_to_itself(servers):
    server, _ = servers("embedded")
    sockets = [c for process in family_of(server.process.pid) for c in process.net_connections()]
    assert {c.laddr for c in sockets if c.status == psutil.CONN_LISTEN} == {
        ("127.0.0.1", server.port)
    }
    assert stat.S_IMODE((server.folder / "data" / "secret-key").stat().st_mode) == 0o600
    stranger = Visitor(server)
    assert stranger.get("/healthz").json() == {"database": True, "broker": True, "worker": True}
    assert stranger.get("/").headers["location"] == "/sign-in/?next=/"


def test_a_port_or_a_data_folder_in_use_is_refused_with_the_cause(servers, tmp_path):
    server, _ = servers("embedded")
    for options, cause in (
        (["--port", str(server.port), "--data-dir", str(tmp_path)], "the port is in use"),
        (["--port", "0"], "a NetProtect server is using it"),
    ):
        done = subprocess.run(
            [*NETPROTECT, "serve", *options], env=server.environment, capture_output=True, text=True
        )
        assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("NETPROTECT_URL", "planner.invalid"),
        ("DATABASE_URL", "mysql://a@b/c"),
        ("NETPROTECT_SECRET_KEY", "short"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, name, value):
    environment = clean_environment(NETPROTECT_DATA_DIR=str(tmp_path), **{name: value})
    done = subprocess.run([*NETPROTECT, "signin"], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr.startswith(f"netprotect: {name}: ")) == (2, True), (
        done.stderr
    )


def test_djangos_deployment_check_is_clean_behind_tls(tmp_path):
    environment = clean_environment(
        NETPROTECT_DATA_DIR=str(tmp_path), NETPROTECT_URL="https://planner.invalid"
    )
    manage = Path(__file__).parents[2] / "manage.py"
    command = [sys.executable, manage, "check", "--deploy", "--fail-level", "WARNING"]
    assert "no issues (0 silenced)" in subprocess.check_output(command, env=environment, text=True)
