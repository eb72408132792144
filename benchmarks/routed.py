"""The routed strategies: against NetGraph, at full size, past their limit, and in the lab."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from itertools import permutations
from statistics import median

import numpy as np

from simulations.engine._kernel.routed.fates import CONVERGED
from simulations.engine._routed.carriage import Carriage, Stage
from simulations.engine._routed.routing import Routing
from simulations.engine.audit import AuditReport, audit_plan
from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.failures import failure_model
from simulations.engine.failures.sweep import sweep
from simulations.engine.geography import link_lengths
from simulations.engine.network import Demand, Network
from simulations.engine.runner import make_plan, warm_up
from simulations.engine.settings import Settings
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic
from simulations.formats import load_example

from ._timing import Stopwatch, cpu_seconds, peak_gigabytes, report

_ROUNDS = 5


def _by_length(network: Network) -> Network:
    lengths = zip(network.links, link_lengths(network), strict=True)
    return replace(
        network, links=tuple(replace(k, metric=round(km or 1) or 1) for k, km in lengths)
    )


def _against_netgraph(network: Network, metrics: str) -> None:
    from ._netgraph import VERSION, NetGraph

    settings, traffic = Settings(risks=("link",)), Traffic(demands=1000, bandwidth=(1, 10))
    asked = Experiment(strategies=("igp",), settings=settings, traffic=traffic, capacity=1e5)
    plan = make_plan(network, asked)
    nodes, rows = network.node_index, np.arange(len(network.links))[:, None]
    ends = np.array([(nodes[d.source], nodes[d.target]) for d in plan.demands], np.int32).T
    bandwidth = np.array([demand.bandwidth for demand in plan.demands])

    def set_up() -> Stage:
        return Stage(Carriage(Routing(plan.network, "igp", settings), *ends, bandwidth))

    theirs, stage, model = NetGraph(plan), set_up(), failure_model(plan)
    gap = abs(theirs.loads() - stage.weigh(rows, CONVERGED).load).max()
    what = f"germany50, metrics {metrics}: gap to NetGraph {VERSION}'s loads"
    report(what, f"{gap:.0e}")
    ours = {
        "the loads of 88 link failures": lambda: stage.weigh(rows, CONVERGED),
        "the same with the tables built first": lambda: set_up().weigh(rows, CONVERGED),
        "a whole sweep: both phases, every demand's outcome": lambda: sweep(model),
    }
    # In turns, so that a busy spell of the machine slows both.
    rounds = np.array(
        [
            [cpu_seconds(theirs.loads), *(cpu_seconds(work, 30) for work in ours.values())]
            for _ in range(_ROUNDS)
        ]
    )
    report("  NetGraph", f"{median(rounds[:, 0]) * 1000:.0f} ms")
    for what, times in zip(ours, rounds.T[1:], strict=True):
        ratio = median(rounds[:, 0] / times)
        measured = f"{median(times) * 1000:.2f} ms, {ratio:.0f}x"
        report(f"  {what}", measured)


def _full_mesh(
    strategy: str, by_length: bool, fill: float
) -> tuple[dict[str, float], float, AuditReport]:
    """`fill` is the utilization of the fullest direction while nothing is down."""
    warm_up((strategy,))
    network = load_example("gabriel/500/0").network
    network = _by_length(network) if by_length else network
    pairs = np.array(list(permutations(range(len(network.nodes)), 2)), np.int32)
    carriage = Carriage(Routing(network, strategy, Settings()), *pairs.T, np.ones(len(pairs)))
    names = list(network.node_index)
    mesh = tuple(Demand(f"{a}-{b}", names[a], names[b], 1) for a, b in pairs.tolist())
    network = replace(network, demands=mesh).with_capacity(float(carriage.flows.load.max()) / fill)
    watch = Stopwatch()
    plan = Simulator(network, Experiment(strategies=(strategy,))).plan(strategy)
    watch.lap("plan")
    audit = audit_plan(plan.to_dict())
    assert audit.passed, audit.findings
    watch.lap("audit")
    model = failure_model(plan)
    watch.laps["estimate"] = len(sweep(model)) * model.seconds_for(1)
    watch.lap("sweep")
    return watch.laps, peak_gigabytes(), audit


def _refusal() -> None:
    network = load_example("backbone/world").network

    def ask() -> None:
        with suppress(InputError):
            Simulator(network, Experiment(strategies=("ti-lfa",), traffic=Traffic(demands=1000)))
            raise AssertionError("the network was taken")

    report(f"{len(network.nodes):,} nodes are refused in", f"{cpu_seconds(ask) * 1000:.0f} ms")


def _at_full_size(by_length: bool, fill: float) -> None:
    """In a process of its own, for its peak memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        laps, gigabytes, audit = pool.submit(_full_mesh, "ti-lfa", by_length, fill).result()
    metrics = "by length" if by_length else "all 1"
    report(f"gabriel/500/0, full mesh, ti-lfa, metrics {metrics}, {fill:.0%} full", "")
    measured = f"{laps['plan']:.1f} + {laps['audit']:.1f} s, {gigabytes:.2f} GB"
    what = f"  the plan of {audit.sampled_from:,} failures, and its audit of {audit.risks}"
    report(what, measured)
    measured = f"{laps['sweep']:.1f} s (estimated {laps['estimate']:.1f})"
    report("  a sweep of that plan", measured)


def _lab() -> None:
    from .pages import signed_in, time_clicks

    with signed_in() as (page, owner):
        time_clicks(page, owner, owner.example("sndlib/germany50"), "ti-lfa")


def main() -> None:
    germany = load_example("sndlib/germany50").network
    if find_spec("ngraph"):
        _against_netgraph(germany, "all 1")
        _against_netgraph(_by_length(germany), "by length")
    else:
        print("To compare with NetGraph: pip install ngraph")
    for by_length, fill in ((False, 0.5), (True, 0.5), (True, 3)):
        _at_full_size(by_length, fill)
    _refusal()
    _lab()
