"""What other people's runs cost a user, on a real server."""

import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import psutil

from simulations.engine.failures.reliability import Reliability
from simulations.engine.warm import warm_everything
from tests.servers import RING, Server

from ._timing import report
from .deduction import by_length, true_counters, with_counters, with_traffic
from .dense import OPTICAL

_TRIANGLE = RING | {
    "nodes": [{"id": name} for name in "ABC"],
    "links": [{"id": e, "source": e[0], "target": e[1], "capacity": 9} for e in ("AB", "BC", "CA")],
}
_LARGE = "gabriel/500/0"
_TRAFFIC = {"demands": 5000, "bandwidth": [1, 10]}
_WATCHED_SECONDS = 10


def _is_active(owner: Any, run: int) -> bool:
    status = owner.status(run)
    assert status["state"] != "failed", status
    return status["state"] in ("queued", "running")


def _longest_standstill(owner: Any, run: int) -> float:
    moves, progress = [time.monotonic()], 0.0
    while time.monotonic() < moves[0] + _WATCHED_SECONDS and _is_active(owner, run):
        if (now := owner.status(run)["progress"]) != progress:
            progress = now
            moves.append(time.monotonic())
        time.sleep(0.1)
    return max(later - earlier for earlier, later in pairwise([*moves, time.monotonic()]))


def _small_run(other: Any, network: int) -> tuple[float, float]:
    """Until it has started, and until it is done."""
    start, run = time.monotonic(), other.start(network, strategies=["sh-sfp"], trials=1)
    while other.status(run)["state"] == "queued":
        time.sleep(0.05)
    started = time.monotonic()
    assert other.ended(run)["state"] == "done"
    return started - start, time.monotonic() - start


def _stopping(owner: Any, run: int, action: str) -> float | None:
    """Until its processes are gone. None if it has ended by itself."""
    busy = f"SELECT process FROM simulations_step WHERE state = 'running' AND run_id = {run}"
    while not (processes := [row[0] for row in owner.server.sql(busy)]):
        if not _is_active(owner, run):
            return None
    start = time.monotonic()
    assert owner.post(f"/runs/{run}/{action}/").status_code == 302
    while any(map(psutil.pid_exists, processes)):
        time.sleep(0.02)
    return time.monotonic() - start


def _long_runs(owner: Any, optical: int) -> dict[str, Callable[[], int]]:
    """How to launch one of each kind."""

    def by_form(path: str, **form: object) -> int:
        answer = owner.post(path, form)
        assert answer.status_code == 302, answer.text
        return int(answer.headers["location"].split("/")[2])

    def by_api(path: str, **asked: object) -> int:
        answer = owner.api("POST", path, json=asked)
        assert answer.status_code == 201, answer.text
        return int(answer.json()["id"])

    @cache
    def planned(strategy: str) -> str:
        asked = {"strategies": [strategy], "traffic": _TRAFFIC, "capacity": 900, "trials": 1}
        return f"/runs/{owner.finished(large, **asked)}"

    @cache
    def measured() -> str:
        """The same network, with demands of its own and with counters."""
        true = with_traffic(by_length(_LARGE))
        counted = with_counters(true, true_counters(true))
        return f"/networks/{owner.upload(replace(counted, demands=true.demands[::50]).to_dict())}"

    large = owner.example(_LARGE)
    network = f"/networks/{large}"
    rates = asdict(Reliability()) | {"target": 99.99, "srlg_share": 50}
    planner = {"strategy": "sh-sfp", "time_limit": 600, "risks": "link", "shortfall": "degrade"}
    planner |= {"pattern": "uniform", "demands": 2000, "least": 1, "most": 10, "scale": 1}
    return {
        "sh-dfp, 100 trials on optical150": lambda: owner.start(
            optical, strategies=["sh-dfp"], trials=100
        ),
        "ti-lfa, 100 trials": lambda: owner.start(
            large, strategies=["ti-lfa"], traffic=_TRAFFIC, trials=100
        ),
        "Worst cases": lambda: by_api(f"{planned('frbpc')}/sweeps", strategy="frbpc", depth=2),
        "Availability": lambda: by_form(
            f"{planned('ti-lfa')}/availability/?strategy=ti-lfa", **rates
        ),
        "What to buy": lambda: by_form(f"{planned('frbpc')}/buy/", module=100),
        "The planner": lambda: by_form(f"{network}/optimize/", **planner, capacity=1e6, seed=1),
        "A fix": lambda: by_api(
            f"{network}/fixes", strategy="ti-lfa", traffic=_TRAFFIC, time_limit=600
        ),
        "A deduction": lambda: by_api(f"{measured()}/deductions"),
        "A check": lambda: by_api(f"{measured()}/checks", strategy="ti-lfa", baseline=1),
    }


def _measure(server: Any) -> None:
    owner = server.owner()
    other = owner.invite("other")
    triangle = other.upload(_TRIANGLE)
    files = {"files": (OPTICAL.name, OPTICAL.read_bytes())}
    optical = owner.api("POST", "/networks", files=files).json()["id"]
    print("Its longest standstill; another user's triangle started, done; the processor freed")
    for place, (what, launch) in enumerate(_long_runs(owner, optical).items()):
        run, action = launch(), ("cancel", "delete")[place % 2]
        figures = _longest_standstill(owner, run), *_small_run(other, triangle)
        freed = _stopping(owner, run, action)
        last = "it had ended" if freed is None else f"{freed:.1f} s after a {action}"
        report(what, "{:.1f} s; {:.1f} s, {:.1f} s; {}".format(*figures, last))
    for _ in range(12):
        owner.start(optical, strategies=["sh-dfp"], trials=1000)
    started, done = zip(*(_small_run(other, triangle) for _ in range(5)), strict=True)
    what = "The triangle beside twelve runs on optical150, slowest of 5"
    report(what, f"{max(started):.1f} s, {max(done):.1f} s")


def main() -> None:
    warm_everything()
    with tempfile.TemporaryDirectory() as folder:
        server: Any = Server(Path(folder)).start()
        try:
            _measure(server)
        finally:
            server.stop()
