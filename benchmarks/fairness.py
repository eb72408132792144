"""What other people's runs cost a user, on a real server."""

import tempfile
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

import psutil

from simulations.engine.warm import warm_everything
from tests.servers import RING, Server

from ._timing import report
from .dense import OPTICAL

_TRIANGLE = RING | {
    "nodes": [{"id": name} for name in "ABC"],
    "links": [{"id": e, "source": e[0], "target": e[1], "capacity": 9} for e in ("AB", "BC", "CA")],
}
_WATCHED_SECONDS = 15


def _longest_standstill(owner: Any, run: int) -> float:
    moves, progress = [time.monotonic()], 0.0
    while time.monotonic() < moves[0] + _WATCHED_SECONDS:
        status = owner.status(run)
        assert status["state"] in ("queued", "running"), status
        if status["progress"] != progress:
            progress = status["progress"]
            moves.append(time.monotonic())
        time.sleep(0.1)
    return max(later - earlier for earlier, later in pairwise([*moves, time.monotonic()]))


def _small_run(other: Any, network: int) -> float:
    """Until it is done, not only started."""
    start, run = time.monotonic(), other.start(network, strategies=["sh-sfp"], trials=1)
    assert other.ended(run)["state"] == "done"
    return time.monotonic() - start


def _stopping(owner: Any, run: int, action: str) -> float:
    busy = f"SELECT process FROM simulations_step WHERE state = 'running' AND run_id = {run}"
    while not (processes := [row[0] for row in owner.server.sql(busy)]):
        time.sleep(0.05)
    start = time.monotonic()
    owner.post(f"/runs/{run}/{action}/")
    while any(map(psutil.pid_exists, processes)):
        time.sleep(0.02)
    return time.monotonic() - start


def _launched(owner: Any, path: str, **form: object) -> int:
    answer = owner.post(path, form)
    assert answer.status_code == 302, answer.text
    return int(answer.headers["location"].split("/")[2])


def _measure(server: Any) -> None:
    owner = server.owner()
    other = owner.invite("other")
    triangle = other.upload(_TRIANGLE)
    files = {"files": (OPTICAL.name, OPTICAL.read_bytes())}
    optical = owner.api("POST", "/networks", files=files).json()["id"]
    large, traffic = owner.example("gabriel/500/0"), {"demands": 5000, "bandwidth": [1, 10]}
    planned = owner.finished(large, strategies=["frbpc"], traffic=traffic, capacity=900, trials=1)
    sweep = {"strategy": "frbpc", "depth": 2}
    kinds = {
        "sh-dfp, 100 trials on optical150": lambda: owner.start(
            optical, strategies=["sh-dfp"], trials=100
        ),
        "ti-lfa, 100 trials on 500 nodes": lambda: owner.start(
            large, strategies=["ti-lfa"], traffic=traffic, trials=100
        ),
        "A sweep of double failures": lambda: owner.api(
            "POST", f"/runs/{planned}/sweeps", json=sweep
        ).json()["id"],
        "What to buy": lambda: _launched(owner, f"/runs/{planned}/buy/", module=100),
    }
    print("The longest standstill of its progress; another user's triangle; freeing the processor")
    for place, (what, launch) in enumerate(kinds.items()):
        run, action = launch(), ("cancel", "delete")[place % 2]
        figures = _longest_standstill(owner, run), _small_run(other, triangle)
        measured = "; ".join(f"{each:.1f} s" for each in (*figures, _stopping(owner, run, action)))
        report(f"{what}, and a {action}", measured)
    for _ in range(12):
        owner.start(optical, strategies=["sh-dfp"], trials=100)
    slowest = max(_small_run(other, triangle) for _ in range(5))
    report("The triangle beside twelve runs on optical150, slowest of 5", f"{slowest:.1f} s")


def main() -> None:
    warm_everything()
    with tempfile.TemporaryDirectory() as folder:
        server: Any = Server(Path(folder)).start()
        try:
            _measure(server)
        finally:
            server.stop()
