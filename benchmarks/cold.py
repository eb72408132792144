"""A first use, with nothing compiled, beside the same use afterwards."""

import json
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from simulations.engine.warm import warm_everything
from tests.servers import NETPROTECT, Server, clean_environment, receive
from tests.services import eventually, family_of, is_alive

from ._timing import report, seconds

_COMMANDS = (
    "compare example:continental --strategies sh-sfp,frbpc,npp --report report.pdf",
    "compare example:continental --strategies igp,lfa,ti-lfa --report report.pdf",
)


def _command(words: str, folder: str, **environment: str) -> tuple[float, float, str]:
    """Its time on the clock and on the processor, and what it prints."""
    start, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    printed = subprocess.run(
        [*NETPROTECT, *words.split()],
        cwd=folder,
        env=clean_environment(**environment),
        check=True,
        capture_output=True,
        text=True,
    ).stdout
    used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
    return time.perf_counter() - start, used, printed


def _first_frame(owner: Any, network: int, strategy: str) -> tuple[float, int]:
    start = time.perf_counter()
    run = owner.start(network, strategies=[strategy], trials=1)
    with owner.socket(f"/runs/{run}/") as socket:
        socket.send(json.dumps({"watch": {strategy: 0}}))
        receive(socket, lambda message: "frames" in message)
    taken = time.perf_counter() - start
    owner.ended(run)
    return taken, run


def _click(owner: Any, run: int, risk: str) -> tuple[float, object]:
    """Its time, and what the lab then shows."""
    start, scenario = time.perf_counter(), owner.scenario(run)
    with owner.socket(scenario) as socket:
        revision = receive(socket)["scenario"]["revision"]
        socket.send(json.dumps({"do": "fail", "risks": [risk]}))
        shown = receive(socket, lambda message: message["scenario"]["revision"] > revision)
    return time.perf_counter() - start, json.dumps(shown["scenario"]["sides"]).replace(scenario, "")


def _served(folder: Path, state: str, **environment: str) -> list[object]:
    """Returns all the numbers that it was shown."""
    server: Any = Server(folder, **environment).start()
    shown: list[object] = []
    try:
        owner = server.owner()
        backbone, start = owner.example("backbone"), time.perf_counter()
        card = owner.get(f"/networks/{backbone}/today/?today=ti-lfa").raise_for_status()
        report(f"backbone, {state}: today under ti-lfa", f"{time.perf_counter() - start:.1f} s")
        shown.append(re.sub(r"<[^>]*>", "", card.text))
        network = owner.example("continental")
        node = owner.get(f"/networks/{network}/network.json").json()["nodes"][0]["id"]
        for strategy in ("sh-sfp", "ti-lfa"):
            taken, run = _first_frame(owner, network, strategy)
            click, sides = _click(owner, run, f"node:{node}")
            shown += [owner.rows(run), sides]
            what = f"{strategy}, {state}: the first frame; the lab opened and a node failed"
            report(what, f"{taken:.1f} s; {click:.1f} s")
    finally:
        family = family_of(server.process.pid)
        server.stop()
    eventually(lambda: not any(map(is_alive, family)), 10)
    return shown


def main() -> None:
    warm_everything()
    with tempfile.TemporaryDirectory() as folder:
        for words in _COMMANDS:
            warm = _command(words, folder)
            cold = _command(words, folder, NUMBA_CACHE_DIR=f"{folder}/commands")
            assert cold[2] == warm[2], "the numbers differ"
            for place, kind in enumerate(("clock", "processor")):
                first, later = float(cold[place]), float(warm[place])
                measured = f"{first:.1f} s against {later:.1f} s: {first / later:.1f}x"
                report(f"`compare` of {words.split()[3]}, {kind}", measured)
        compiled = _served(Path(folder, "warm"), "compiled")
        interpreted = _served(Path(folder, "cold"), "not compiled", NUMBA_CACHE_DIR=f"{folder}/new")
        assert interpreted == compiled, "the numbers differ"
        compiling = seconds(lambda: _command("compile", folder, NUMBA_CACHE_DIR=f"{folder}/all"))
        report("`netprotect compile`", f"{compiling:.0f} s")
