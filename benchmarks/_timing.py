import resource
import sys
import time
from collections.abc import Callable
from statistics import median


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The mean of several runs, in this process's own time, which other work disturbs less."""
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


class Stopwatch:
    """Of this process's own time."""

    def __init__(self) -> None:
        self.laps: dict[str, float] = {}
        self._last = time.process_time()

    def lap(self, name: str) -> None:
        start, self._last = self._last, time.process_time()
        self.laps[name] = self._last - start


def peak_gigabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def report(what: str, measured: str) -> None:
    print(f"{what:61} {measured}", flush=True)
