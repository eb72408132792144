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


def report(what: str, measured: str, target: str = "", *, holds: bool = True) -> None:
    verdict = f"{'ok' if holds else 'MISSED'}: {target}" if target else ""
    print(f"{what:62}{measured:32}{verdict}".rstrip(), flush=True)
