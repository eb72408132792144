"""Measures `deduce`: how near the links' worst loads come to those of the true demands."""

import resource
import time
from dataclasses import replace

import numpy as np

from simulations.engine._kernel.jit import Reals
from simulations.engine._kernel.routed.fates import CONVERGED
from simulations.engine._routed.carriage import Carriage, Stage
from simulations.engine._routed.routing import Routing
from simulations.engine.deduction import deduce
from simulations.engine.geography import link_lengths
from simulations.engine.network import Demand, Network
from simulations.engine.settings import Settings
from simulations.formats import load_example

NETWORKS = ("polska", "nobel-us", "nobel-eu", "janos-us", "cost266", "germany50")
SEEDS = range(5)
NOISE, MISSING, WRONG = 0.03, 0.2, 2


def by_length(example: str) -> Network:
    """With metrics in km, and each demand in both directions."""
    network = load_example(example).network
    links = (
        replace(link, metric=max(round(km or 0), 1), capacity=1e12)
        for link, km in zip(network.links, link_lengths(network), strict=True)
    )
    back = (Demand(f"{d.id} back", d.target, d.source, d.bandwidth) for d in network.demands)
    return replace(network, links=tuple(links), demands=(*network.demands, *back))


def with_traffic(network: Network) -> Network:
    """Between all pairs: a gravity model, times a log-normal factor for each."""
    rng, names = np.random.default_rng(0), list(network.node_index)
    weight = dict(zip(names, rng.lognormal(size=len(names)), strict=True))
    demands = (
        Demand(f"{a} {b}", a, b, weight[a] * weight[b] * rng.lognormal(sigma=0.5))
        for a in names
        for b in names
        if a != b
    )
    return replace(network, demands=tuple(demands))


def carried(network: Network) -> Carriage:
    ends = np.array(
        [[network.node_index[end] for end in (d.source, d.target)] for d in network.demands]
    )
    bandwidth = np.array([demand.bandwidth for demand in network.demands])
    return Carriage(Routing(network, "igp", Settings()), ends[:, 0], ends[:, 1], bandwidth)


def worst_loads(network: Network) -> Reals:
    """By direction, over no failure and each link's."""
    failures = np.arange(-1, len(network.links)).reshape(-1, 1)
    return np.asarray(Stage(carried(network)).weigh(failures, CONVERGED).load.max(axis=0))


def true_counters(network: Network) -> Reals:
    """The directions, every ingress, then every egress."""
    at_ends = np.zeros((2, len(network.nodes)))
    for demand in network.demands:
        at_ends[0, network.node_index[demand.source]] += demand.bandwidth
        at_ends[1, network.node_index[demand.target]] += demand.bandwidth
    return np.append(carried(network).flows.load, at_ends)


def with_counters(network: Network, counters: Reals) -> Network:
    values = [None if np.isnan(value) else value for value in counters.tolist()]
    links = (
        replace(link, load=values[2 * at], reverse_load=values[2 * at + 1])
        for at, link in enumerate(network.links)
    )
    nodes = (
        replace(node, ingress=values[at], egress=values[at + len(network.nodes)])
        for at, node in enumerate(network.nodes, start=2 * len(network.links))
    )
    return replace(network, nodes=tuple(nodes), links=tuple(links), demands=())


def spoilt(counters: Reals, directions: int, how: str, seed: int) -> Reals:
    rng, counters = np.random.default_rng(seed), counters.copy()
    if how == "links only":
        counters[directions:] = np.nan
    elif how == "noisy":
        counters *= rng.normal(1, NOISE, len(counters))
    elif how == "missing":
        counters[rng.random(len(counters)) < MISSING] = np.nan
    elif how == "wrong":
        counters[rng.choice(np.flatnonzero(counters[:directions]), WRONG, replace=False)] *= [0, 8]
    return counters


def error_of(found: Reals, truth: Reals) -> float:
    return float(abs(found - truth).sum() / truth.sum())


def accuracy() -> None:
    cases = {"links only": [0], "all": [0], "noisy": SEEDS, "missing": SEEDS, "wrong": SEEDS}
    print("| Network |", " | ".join(cases), "| wrong ones named | others named | demands |")
    for name in NETWORKS:
        network = by_length(f"sndlib/{name}")
        truth, counters = worst_loads(network), true_counters(network)
        cells, named, blamed = [], 0, 0
        for how, seeds in cases.items():
            errors = []
            for seed in seeds:
                given = spoilt(counters, 2 * len(network.links), how, seed)
                found = deduce(with_counters(network, given))
                errors.append(error_of(worst_loads(found.network), truth))
                if how == "wrong":
                    doubted = np.array([counter.doubt is not None for counter in found.counters])
                    named += np.count_nonzero(doubted & (given != counters))
                    blamed += np.count_nonzero(doubted & (given == counters))
            cells.append(" to ".join(dict.fromkeys(f"{f(errors):.1%}" for f in (min, max))))
        exact = carried(deduce(with_counters(network, counters)).network).flows.offered
        cells += [f"{named} of {WRONG * len(SEEDS)}", str(blamed)]
        cells.append(f"{error_of(exact, carried(network).flows.offered):.0%}")
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def speed() -> None:
    print("| Nodes | Links | Counters | Error | CPU seconds | Peak MB of this process so far |")
    for nodes, cases in ((200, ("links only", "all", "noisy", "wrong")), (500, ("all",))):
        network = with_traffic(by_length(f"gabriel/{nodes}/0"))
        # Trying every failure of the larger one would take far longer than the deduction.
        truth, counters = worst_loads(network) if nodes == 200 else None, true_counters(network)
        for how in cases:
            given = with_counters(network, spoilt(counters, 2 * len(network.links), how, 0))
            started = time.process_time()
            found = deduce(given)
            seconds = time.process_time() - started
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            error = "" if truth is None else f"{error_of(worst_loads(found.network), truth):.1%}"
            cells = (nodes, len(network.links), how, error, f"{seconds:.1f}", round(peak))
            print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    accuracy()
    speed()
