"""The examples in the docs, run as they are written."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from simulations.engine.strategies import ALL_STRATEGIES

from ..routers import backbone
from ..servers import clean_environment
from ..services import program

ROOT = Path(__file__).parents[2]


def example(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1]


def shell(script, folder, **environment):
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    environment = clean_environment(PATH=path, no_proxy="127.0.0.1", **environment)
    subprocess.run(["sh", "-e", "-c", script], cwd=folder, env=environment, check=True)


def test_the_curl_example_uploads_runs_fails_and_downloads(owner, tmp_path):
    program("curl"), program("jq")
    shell(example("api.md", "sh"), tmp_path, URL=owner.server.url, TOKEN=owner.token)
    rows, steps = (
        json.loads((tmp_path / name).read_text()) for name in ("rows.json", "failures.json")
    )
    assert {row["strategy"] for row in rows["rows"]} == {"sh-sfp", "frbpc"}
    assert "recovered" in steps["steps"][0]["outcomes"].values()
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_the_api_describes_every_operation_that_the_docs_list(owner):
    described = {
        re.sub(r"\{\w+\}", "_", path) for path in owner.get("/api/v1/openapi.json").json()["paths"]
    }
    listed = re.findall(r"`(?:GET|POST) (\S+)`", (ROOT / "docs" / "api.md").read_text())
    assert described == {"/api/v1" + re.sub("[A-Z]+", "_", path) for path in listed}


def test_a_sweep_can_be_started_and_read_through_the_api(owner):
    run = owner.finished(owner.upload(), strategies=["up"], trials=1)
    sweep = owner.api("POST", f"/runs/{run}/sweeps", json={"strategy": "up"}).json()["id"]
    assert owner.ended(sweep)["state"] == "done"
    worst = owner.api("GET", f"/runs/{sweep}/results").json()["scenarios"][0]
    assert (worst["risks"], worst["lost_bandwidth"]) == (["link:AB"], 2.5)


def test_the_python_example_runs(capsys):
    exec(example("api.md", "python"))
    assert "fully protects" in capsys.readouterr().out


def test_the_example_commands_run(tmp_path):
    shell(example("commands.md", "sh"), tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {
        "report.pdf",
        "plan.json",
        "upgraded.json",
        "best.json",
    }


def test_the_readme_leads_from_a_dump_to_configuration(tmp_path):
    (tmp_path / "dump.txt").write_text(backbone.DUMP)
    (tmp_path / "counters.csv").write_text(backbone.counters())
    script = re.search(r"activate\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    shell(script, tmp_path)
    changes = [path.read_text() for path in (tmp_path / "configuration").glob("*.*")]
    assert 2 <= len(changes) <= 10
    assert all("set protocols isis interface" in text for text in changes)
    assert (tmp_path / "fix.pdf").read_bytes().startswith(b"%PDF")


def test_every_strategy_is_described_and_every_link_leads_somewhere():
    text = (ROOT / "docs" / "strategies.md").read_text()
    assert [name for name in ALL_STRATEGIES if f"`{name}`" not in text] == []
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
