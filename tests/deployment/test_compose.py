"""Without a Docker engine: checks the Compose file, and runs its very commands natively."""

import re
import secrets
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import yaml

from ..servers import Visitor, clean_environment
from ..services import Postgres, eventually, free_port, kill_family, program

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()


def test_the_file_follows_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    assert subprocess.run([*command, ROOT / "docker-compose.yml"]).returncode == 0


def test_no_secret_has_a_default_and_nothing_runs_as_root():
    uses = re.findall(r"\$\{\w*(?:PASSWORD|SECRET)\w*(:?.)", TEXT)
    assert len(uses) >= 3
    assert set(uses) == {":?"}
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == [
        "netprotect"
    ]


def test_every_documented_variable_is_passed_on():
    manual = (ROOT / "docs" / "deployment.md").read_text()
    documented = set(re.findall(r"^\| `([A-Z_]+)` \|", manual, re.MULTILINE))
    for service in ("web", "worker"):
        passed = set(yaml.safe_load(TEXT)["services"][service]["environment"])
        # The image sets that one, to its volume.
        assert passed == documented - {"NETPROTECT_DATA_DIR"}


def test_its_commands_and_health_checks_bring_up_a_server_that_does_the_main_job(tmp_path):
    given = {name: secrets.token_hex(32) for name in re.findall(r"\$\{(\w+):\?", TEXT)}
    text = re.sub(r"\$\{(\w+):[?-]([^}]*)\}", lambda m: given.get(m[1], m[2]), TEXT)
    declared = yaml.safe_load(text)["services"]["postgres"]["environment"]
    with ExitStack() as stack:
        # The image's own entry point does this for PostgreSQL.
        postgres = Postgres(declared["POSTGRES_USER"], declared["POSTGRES_PASSWORD"])
        stack.callback(postgres.stop)
        postgres.new_database(declared["POSTGRES_DB"])
        ports = {"5432": postgres.port, "6379": free_port(), "8000": free_port()}
        text = re.sub(rf"\b({'|'.join(ports)})\b", lambda m: str(ports[m[1]]), text)
        text = re.sub(r"@(postgres|redis):", "@127.0.0.1:", text).replace("0.0.0.0", "127.0.0.1")
        services = yaml.safe_load(text)["services"]

        def natively(name, command):
            start = (
                [sys.executable, "-m", "netprotect"]
                if command[0] == "netprotect"
                else [program(command[0])]
            )
            environment = {
                variable: value or "" for variable, value in services[name]["environment"].items()
            } | {"NETPROTECT_DATA_DIR": str(tmp_path / name)}
            return {
                "args": [*start, *command[1:]],
                "env": clean_environment(**environment),
                "cwd": tmp_path,
            }

        def is_healthy(name):
            return (
                subprocess.run(
                    **natively(name, services[name]["healthcheck"]["test"][1:])
                ).returncode
                == 0
            )

        assert not is_healthy("redis")
        assert not is_healthy("web")
        # The worker comes first, as it may under Compose, and has to wait for the migrations.
        for name in ("redis", "worker", "web"):
            process = subprocess.Popen(**natively(name, services[name]["command"]))
            stack.callback(process.wait)
            stack.callback(kill_family, process.pid)
        for name in services:
            eventually(lambda name=name: is_healthy(name))
        link = subprocess.check_output(
            **natively("web", ["netprotect", "signin"]), text=True
        ).strip()
        owner = Visitor(SimpleNamespace(url=f"http://localhost:{ports['8000']}"), link)
        run = owner.finished(owner.upload(), strategies=["sh-sfp"])
        assert owner.get(f"/runs/{run}/report.pdf").content.startswith(b"%PDF")
