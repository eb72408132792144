"""A very large plan on a real server, and what it costs another user meanwhile."""

import json
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from simulations.engine.experiment import Experiment
from simulations.engine.footprint import memory_needed
from simulations.engine.traffic import Traffic
from simulations.engine.warm import warm_everything
from simulations.formats import load_example
from tests.servers import Server, receive

from ._timing import report, seconds

_EXAMPLE, _STRATEGY = "backbone/world", "frbpc"
_PAUSE_SECONDS = 0.25
_HOUR = 3600


def _largest_process(server: Any) -> int:
    sizes = [0]
    for process in psutil.Process(server.process.pid).children(recursive=True):
        with suppress(psutil.Error):
            sizes.append(process.memory_info().rss)
    return max(sizes)


def _beside(other: Any, page: str, what: str, work: Callable[[], object]) -> None:
    """Do the work, while someone else opens their page again and again."""
    waits: list[float] = []
    peak = 0
    with ThreadPoolExecutor(1) as pool:
        taken = pool.submit(seconds, work)
        while not waits or wait([taken], _PAUSE_SECONDS).not_done:
            waits.append(seconds(lambda: other.get(page).raise_for_status()))
            peak = max(peak, _largest_process(other.server))
    pages = f"{median(waits):.2f} s, at most {max(waits):.2f} s of {len(waits)}"
    report(what, f"{taken.result():.1f} s; {peak / 1e9:.2f} GB; {pages}")


def _await(owner: Any, run: int) -> None:
    while (status := owner.status(run))["state"] in ("queued", "running"):
        time.sleep(1)
    assert status["state"] == "done", status


def _click(owner: Any, run: int, risk: str) -> None:
    with owner.socket(owner.scenario(run), ping_interval=None) as socket:
        revision = receive(socket)["scenario"]["revision"]
        socket.send(json.dumps({"do": "fail", "risks": [risk]}))
        receive(socket, lambda message: message["scenario"]["revision"] > revision)


def _download(owner: Any, path: str) -> None:
    with owner.http.stream("GET", path) as answer:
        assert sum(map(len, answer.raise_for_status().iter_bytes()))


def _measure(server: Any, demands: int) -> None:
    owner = server.owner()
    owner.http.timeout, other = _HOUR, owner.invite("other")
    page = f"/runs/{other.finished(other.upload(), strategies=['sh-sfp'], trials=1)}/plan/"
    network = load_example(_EXAMPLE).network
    traffic: dict[str, Any] = {"demands": demands, "bandwidth": (1, 10)}
    # Links so wide that every demand is placed.
    asked: dict[str, Any] = {"strategies": (_STRATEGY,), "capacity": 1e8, "trials": 1}
    needed = memory_needed(network, Experiment(traffic=Traffic(**traffic), **asked))
    report("The memory that the launch expects", f"{needed[_STRATEGY] / 1e9:.2f} GB")

    print("Its time; the largest process; another user's page meanwhile")
    _beside(other, page, "Nothing", lambda: time.sleep(5))
    run = owner.start(owner.example(_EXAMPLE), traffic=traffic, **asked)
    works: dict[str, Callable[[], object]] = {
        f"{_STRATEGY}: {_EXAMPLE}, {demands:,} demands": lambda: _await(owner, run),
        "Its table of demands": lambda: _download(owner, f"/runs/{run}/plan/"),
        "Its lab, and a failure": lambda: _click(owner, run, f"link:{network.links[0].id}"),
        "Its PDF": lambda: _download(owner, f"/runs/{run}/report.pdf"),
        "Its plan as JSON": lambda: _download(owner, f"/runs/{run}/plans/{_STRATEGY}.json"),
    }
    stored = "SELECT sum(length(packed)), max(length(packed)) FROM simulations_planpiece"
    for what, work in works.items():
        _beside(other, page, what, work)
    [(total, largest)] = server.sql(stored)
    report("Stored; the largest piece", f"{total / 1e6:.0f} MB; {largest / 1e6:.1f} MB")


def main(demands: int = 300_000) -> None:
    warm_everything()
    with tempfile.TemporaryDirectory() as folder:
        server: Any = Server(Path(folder)).start()
        try:
            _measure(server, demands)
        finally:
            server.stop()
