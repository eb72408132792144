"""Time and memory on large networks. Each case has a process of its own, for its peak memory."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from simulations.engine.experiment import Experiment
from simulations.engine.runner import compare, warm_up
from simulations.engine.traffic import Traffic
from simulations.formats import load_example

from ._timing import peak_gigabytes, report, seconds

_CASES = (
    ("frbpc", "gabriel/500/0", 10_000),
    ("frbpc", "gabriel/500/0", 100_000),
    ("sh-dfp", "gabriel/500/0", 2_000),
    ("frbpc", "backbone/world", 10_000),
)


def _measure(strategy: str, example: str, demands: int) -> tuple[float, float]:
    warm_up((strategy,))
    network = load_example(example).network
    # Links so wide that every demand is placed: one that is rejected costs next to nothing.
    traffic = Traffic(demands=demands, bandwidth=(1, 10))
    experiment = Experiment(strategies=(strategy,), traffic=traffic, capacity=1e7, trials=1)
    taken = seconds(lambda: compare(network, experiment))
    return taken, peak_gigabytes()


def main() -> None:
    times = []
    for case in _CASES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            taken, gigabytes = pool.submit(_measure, *case).result()
        times.append(taken)
        what = "{}: {}, {:,} demands, with the audit".format(*case)
        report(what, f"{taken:.1f} s, {gigabytes:.2f} GB")
    ratio = times[1] / times[0]
    report("frbpc: 100,000 demands against 10,000", f"{ratio:.1f}x")
