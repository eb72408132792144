"""A network as its routers see it."""

from collections.abc import Iterable
from functools import cached_property
from math import floor, log10

import numpy as np

from .. import limits
from .._kernel.jit import Amounts, Flags, Reals, amounts, ints
from .._kernel.routed import tables
from .._kernel.routed.heap import BLOCKED, UNREACHED
from .._kernel.routed.tables import Fabric, Tables
from .._topology import Topology
from ..errors import InputError
from ..geography import link_lengths
from ..network import UNUSABLE_METRIC, Network
from ..settings import Settings
from ..timing import link_delays

_REACTIONS = {
    "igp": tables.IGP,
    "lfa": tables.LFA,
    "ti-lfa": tables.TI_LFA,
    "auto-bypass": tables.AUTO_BYPASS,
}
_MOST_DECIMALS = 12


def check_routable(network: Network) -> None:
    nodes, links = len(network.nodes), len(network.links)
    if not links:
        raise InputError(f"network {network.name!r} has no links to route over")
    if nodes > limits.MAX_ROUTED_NODES or links > limits.MAX_ROUTED_LINKS:
        raise InputError(
            f"network {network.name!r} has {nodes:,} nodes and {links:,} links; the routed "
            f"strategies take at most {limits.MAX_ROUTED_NODES:,} nodes and "
            f"{limits.MAX_ROUTED_LINKS:,} links"
        )


class Routing:
    def __init__(self, network: Network, strategy: str, settings: Settings) -> None:
        check_routable(network)
        self.network, self.strategy, self.settings = network, strategy, settings
        self.topology = Topology(network, settings.risks)
        self.graph = self.topology.graph
        self.capacity = self.topology.whole_capacities
        self.counts_repair = strategy != "igp"
        lengths = link_lengths(network)
        self.has_km = None not in lengths
        km = np.array([km or 0 for km in lengths], float)
        self.fabric = Fabric(
            graph=self.graph,
            transit=np.array([not node.overload for node in network.nodes]),
            is_lan=np.array([node.lan for node in network.nodes]),
            length=np.stack([link_delays(network, settings), np.ones(len(km)), km], axis=1),
            strategy=_REACTIONS[strategy],
        )
        self.metric_decimals = _decimals_for(self.graph.metric, len(network.nodes))
        self.weight = self.weights_of(self.graph.metric)

    def weights_of(self, metrics: Reals) -> Amounts:
        """By direction. All are doubled, so that a LAN's way out can borrow 1 from its way in."""
        scaled = np.maximum(np.rint(metrics * 10.0**self.metric_decimals), 1)
        head = self.graph.head
        into, out_of = self.fabric.is_lan[head], self.fabric.is_lan[head[np.arange(len(head)) ^ 1]]
        weight = np.where(out_of & ~into, 1, 2 * scaled.astype(np.int64) - (into & ~out_of))
        is_unusable = (metrics == UNUSABLE_METRIC) & ~(out_of & ~into)
        return np.where(is_unusable, BLOCKED, weight)

    @cached_property
    def tables(self) -> Tables:
        return self.tables_for(self.weight)

    def tables_for(self, weight: Amounts) -> Tables:
        nodes, links = self.graph.node_count, self.graph.link_count
        made = Tables(
            weight=weight,
            distance=np.empty((nodes, nodes), np.int64),
            order=np.empty((nodes, nodes), np.int32),
            reached=ints(nodes),
            hop_start=ints(nodes, nodes + 1),
            hops=np.empty((nodes, links), np.int32),
        )
        tables.route(self.fabric, made, np.arange(nodes, dtype=np.int32), amounts(2 * links + 2))
        return made

    def links_cut(self, risks: Iterable[int]) -> Flags:
        graph, cut = self.graph, np.zeros(self.graph.link_count, np.bool_)
        for risk in risks:
            cut[graph.risk_links[graph.risk_link_start[risk] : graph.risk_link_start[risk + 1]]] = 1
        return cut

    def utilization(self, load: Reals) -> Reals:
        """Of loads whose last axis is the direction."""
        shares = load / np.maximum(self.capacity, 1e-280)
        return np.asarray(np.minimum(shares, limits.UNBOUNDED))


def _decimals_for(metrics: Reals, nodes: int) -> int:
    """The fewest that hold every metric, or else the most with which no path overflows."""
    usable = metrics[metrics != UNUSABLE_METRIC]
    most = min(floor(log10(UNREACHED / (4 * nodes * usable.max(initial=1)))), _MOST_DECIMALS)
    for decimals in range(most):
        scaled = usable * 10.0**decimals
        if (abs(scaled - np.rint(scaled)) <= 1e-13 * scaled).all():
            return decimals
    return most
