"""Roughly how much memory a plan takes, with all that plays failures on it."""

from statistics import fmean
from typing import NamedTuple

import networkx as nx

from .experiment import Experiment
from .network import Network
from .plan import AnyPlan, RoutedPlan
from .strategies import ROUTED_STRATEGIES, STRATEGIES
from .strategies._local import Local
from .traffic import suggest_bandwidth

__all__: list[str] = []


# In bytes. `python -m benchmarks large` prints an estimate beside the memory that was measured.
_A_NODE, _A_LINK, _A_LISTED_DEMAND = 500, 3_000, 300
_A_PAIR_OF_ROUTERS = 30
_A_PLANNED_DEMAND, _A_PRIMARY_HOP, _A_BACKUP, _A_BACKUP_HOP = 600, 50, 60, 30
_WHILE_AUDITED = 2
_HOPS_OF_A_DETOUR = 5
_SOURCES_SAMPLED = 8


class _Size(NamedTuple):
    demands: float
    primary_hops: float = 0
    backups: float = 0
    backup_hops: float = 0

    def on(self, network: Network, *, is_routed: bool) -> int:
        counts = len(network.nodes), len(network.links), len(network.demands)
        return int(
            network_footprint(*counts, is_routed=is_routed)
            + _A_PLANNED_DEMAND * self.demands
            + _A_PRIMARY_HOP * self.primary_hops
            + _A_BACKUP * self.backups
            + _A_BACKUP_HOP * self.backup_hops
        )


def network_footprint(nodes: int, links: int, demands: int, *, is_routed: bool = False) -> int:
    tables = (_A_PAIR_OF_ROUTERS * nodes**2 + _A_PLANNED_DEMAND * demands) * is_routed
    return _A_NODE * nodes + _A_LINK * links + _A_LISTED_DEMAND * demands + tables


def footprint_of(plan: AnyPlan) -> int:
    if isinstance(plan, RoutedPlan):
        exposed = sum(len(demand.exposed) for demand in plan.demands)
        return _Size(len(plan.demands)).on(plan.network, is_routed=True) + 8 * exposed
    return _Size(
        len(plan.demands),
        sum(len(demand.primary) for demand in plan.demands),
        sum(len(demand.backups) for demand in plan.demands),
        sum(len(backup.links) for demand in plan.demands for backup in demand.backups),
    ).on(plan.network, is_routed=False)


def memory_needed(network: Network, experiment: Experiment) -> dict[str, int]:
    """By strategy: the most that making, auditing and storing its plan is expected to take."""
    network = experiment.applied_to(network)
    traffic, hops = experiment.traffic, _mean_hops(network)
    demands = traffic.count_on(network)
    carried = min(
        demands, traffic.offered_load or demands, _most_that_fit(network, experiment, hops)
    )
    needed = {}
    for name in experiment.strategies:
        if name in ROUTED_STRATEGIES:
            size = _Size(demands)
        elif isinstance(STRATEGIES[name], Local):
            crossed = carried * hops * (1 + experiment.settings.symmetric)
            size = _Size(demands, crossed, crossed, crossed * _HOPS_OF_A_DETOUR)
        else:
            backups = carried * (0 if name == "up" else 2 if name.endswith("dfp") else 1)
            size = _Size(demands, carried * hops, backups, backups * hops)
        needed[name] = _WHILE_AUDITED * size.on(network, is_routed=name in ROUTED_STRATEGIES)
    return needed


def _mean_hops(network: Network) -> float:
    """Along the paths of least metric."""
    graph: nx.Graph[str] = nx.Graph()
    by_metric = sorted(network.links, key=lambda link: -link.metrics[0])
    graph.add_weighted_edges_from((link.source, link.target, link.metrics[0]) for link in by_metric)
    sources = list(graph)[:: max(1, len(graph) // _SOURCES_SAMPLED)]
    paths = (nx.single_source_dijkstra_path(graph, source).values() for source in sources)
    return fmean([len(path) - 1 for found in paths for path in found if len(path) > 1] or [1])


def _most_that_fit(network: Network, experiment: Experiment, hops: float) -> float:
    """A demand that is rejected has no paths."""
    traffic = experiment.traffic
    if experiment.settings.unlimited_primaries:
        return traffic.count_on(network)
    if traffic.demands is None:
        bandwidth = fmean(demand.bandwidth for demand in network.demands)
    else:
        bandwidth = fmean(traffic.bandwidth or suggest_bandwidth(network))
    capacity = sum(sum(link.capacities) for link in network.links)
    return capacity / (bandwidth * traffic.scale * hops)
