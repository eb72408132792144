"""The links, risks and counts that all three families keep."""

from collections import Counter, defaultdict
from fractions import Fraction
from math import inf, nan
from typing import NamedTuple

import networkx as nx


class Hop(NamedTuple):
    start: str
    end: str
    link: str

    def reversed(self):
        return Hop(self.end, self.start, self.link)


def ratio(part, whole):
    return part / whole if whole else nan


class Model:
    def __init__(self, network, settings, strategy):
        self.settings, self.strategy = settings, strategy
        self.graph = nx.MultiDiGraph()
        self.graph.add_nodes_from(node.id for node in network.nodes)
        self.metric, self.km, self.pool, self.risks = {}, {}, {}, {}
        self.capacity = Counter()
        self.cut_by = defaultdict(set)
        for link in network.links:
            forward = Hop(link.source, link.target, link.id)
            for side, hop in enumerate((forward, forward.reversed())):
                self.graph.add_edge(hop.start, hop.end, link.id, hop=hop)
                self.metric[hop], self.km[hop] = link.metrics[side], link.km or nan
                self.pool[hop] = forward if settings.pooling == "per-link" else hop
                self.capacity[self.pool[hop]] += int(link.capacities[side])
                names = [] if link.no_risk else [f"link:{link.id}"]
                names += [f"node:{hop.end}", *(f"srlg:{name}" for name in link.srlgs)]
                self.risks[hop] = [name for name in names if name.split(":")[0] in settings.risks]
                for risk in self.risks[hop]:
                    self.cut_by[risk].add(link.id)
        share = settings.protection_share and Fraction(str(settings.protection_share))
        self.protection_pool = {p: int(c * (share or 1)) for p, c in self.capacity.items()}
        self.primary_pool = {p: int(c * (1 - (share or 0))) for p, c in self.capacity.items()}
        self.primary, self.dedicated, self.shared = Counter(), Counter(), Counter()
        self.load = defaultdict(Counter)
        self.statuses, self.accepted_bandwidth = Counter(), 0
        self.in_service = {}
        self.curves = defaultdict(list)

    def primary_room(self, pool):
        if self.settings.unlimited_primaries:
            return inf
        protection = 0 if self.settings.splits_pools else self.dedicated[pool] + self.shared[pool]
        return self.primary_pool[pool] - self.primary[pool] - protection

    def protection_limit(self, pool):
        return self.protection_pool[pool] - (
            0 if self.settings.splits_pools else self.primary[pool]
        )

    def cheapest(self, source, targets, cost):
        """The cheapest path to any of `targets`. `cost` gives None for a hop that is barred."""
        chosen = {}

        def weight(end, start, _):
            best = None
            for edge in self.graph[start][end].values():
                price = cost(edge["hop"])
                if price is not None and (best is None or price < best):
                    best, chosen[start, end] = price, edge["hop"]
            return best

        try:
            # Backwards, as networkx takes several sources but one target.
            nodes = nx.multi_source_dijkstra(self.graph, targets, source, weight=weight)[1]
        except nx.NetworkXNoPath:
            return None
        return [chosen[pair] for pair in nx.utils.pairwise(reversed(nodes))]

    def metrics(self):
        reserved = self.dedicated.total() + self.shared.total()
        tunnels = list(self.tunnels())
        backups = sum(users for _, _, users in tunnels)
        held = Counter()
        for path, _, _ in tunnels:
            held.update([path[0].start, *(hop.end for hop in path)])
        by_kind = Counter()
        for loads in self.load.values():
            for risk, amount in loads.items():
                by_kind[risk.startswith("srlg:")] += amount
        shared_backups = sum(bandwidth * len(path) for path, bandwidth, _ in tunnels)
        return {
            **{s: self.statuses[s] for s in ("protected", "partial", "unprotected", "rejected")},
            "accepted_bandwidth": self.accepted_bandwidth,
            "reserved": reserved,
            "usage": ratio(self.primary.total() + reserved, len(self.in_service)),
            "nspb": nan if self.dedicated.total() else ratio(by_kind[True], shared_backups),
            "pbwu": ratio(by_kind[False], self.shared.total()),
            "backup_hops": ratio(sum(len(path) * users for path, _, users in tunnels), backups),
            "backup_km": ratio(
                sum(self.km[hop] * users for path, _, users in tunnels for hop in path), backups
            ),
            "tunnels": held.total() / len(self.graph),
            "tunnels_max": max(held.values(), default=0),
        }
