"""Installs the package into a new environment, away from the checkout."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from ..servers import Server, clean_environment

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    return folder


def pip(environment, *arguments):
    command = [sys.executable, "-m", "pip", "--python", environment / "bin" / "python", "--quiet"]
    subprocess.run([*command, *arguments], check=True, cwd=environment, env=clean_environment())


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_serves_its_pages_and_does_the_main_job(
    environment, tmp_path, source
):
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", tmp_path, ROOT], check=True)
        [package] = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("needs a git checkout")
    pip(environment, "uninstall", "--yes", "netprotect")
    pip(environment, "install", "--no-compile", "--constraint", ROOT / "requirements.txt", package)

    command = (environment / "bin" / "netprotect",)
    with Server(tmp_path / "server", "--cores", "1", command=command) as server:
        owner = server.owner()
        network = owner.example("continental")
        run = owner.finished(network, strategies=["sh-sfp", "de-sfp"], trials=2)
        for path in ("/", "/upload/", f"/networks/{network}/", f"/runs/{run}/", "/api/v1/docs"):
            page = owner.get(path)
            files = re.findall(r'(?:src|href)="(/static/[^"]+)"', page.text)
            assert (page.status_code, len(files) > 2) == (200, True)
            assert {owner.get(file).status_code for file in files} == {200}
        atlas = files[0].replace("icon.svg", "vendor/world-atlas/countries-50m.json")
        assert "countries" in owner.get(atlas).json()["objects"]
        assert owner.get(f"/runs/{run}/report.pdf").content.startswith(b"%PDF")
