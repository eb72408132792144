import json
import shlex

import pytest

from netprotect.cli import main

from ..servers import RING


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command beside ring.json. Gives its status, its output and its messages."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ring.json").write_text(json.dumps(RING))

    def typed(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return typed


@pytest.fixture
def document(run):
    def printed(line):
        status, output, messages = run(f"{line} --json")
        assert status == 0, messages
        return json.loads(output)

    return printed
