"""Disjoint paths by Suurballe's method. No SRLGs, no-risk links or split pools; shortfalls are
rejected, and demands are one-way."""

from collections import Counter, defaultdict
from itertools import product

import networkx as nx

from .model import Model

_PATHS = {"up": 1, "sh-sfp": 2, "de-sfp": 2, "sh-dfp": 3, "de-dfp": 3}


class EndToEnd(Model):
    strategies = tuple(_PATHS)

    def __init__(self, network, settings, strategy):
        super().__init__(network, settings, strategy)
        if (
            settings.shortfall != "reject"
            or settings.symmetric
            or settings.splits_pools
            or "link" not in settings.risks
            or any(link.srlgs or link.no_risk for link in network.links)
        ):
            raise ValueError("the plain end-to-end version does not cover this network or settings")
        self.pair_load = defaultdict(Counter)

    def arrive(self, name, source, target, bandwidth):
        rooms = {hop: self.primary_room(pool) for hop, pool in self.pool.items()}
        cost = {hop: 1 / room for hop, room in rooms.items() if room >= bandwidth}
        while paths := self._disjoint_paths(source, target, cost):
            self._reserve(paths, bandwidth)
            overfull = [h for path in paths for h in path if self.primary_room(self.pool[h]) < 0]
            if not overfull:
                self.in_service[name] = (paths, bandwidth)
                self.statuses["unprotected" if self.strategy == "up" else "protected"] += 1
                self.accepted_bandwidth += bandwidth
                return
            self._reserve(paths, -bandwidth)
            for hop in overfull:
                del cost[hop]
        self.statuses["rejected"] += 1

    def depart(self, name):
        if name in self.in_service:
            paths, bandwidth = self.in_service.pop(name)
            self._reserve(paths, -bandwidth)

    def _disjoint_paths(self, source, target, cost):
        # An arc is keyed by its hop, or by a number inside a node that is split in two.
        count, residual = _PATHS[self.strategy], nx.MultiDiGraph()
        for node in self.graph:
            for key in range(1 if "node" in self.settings.risks else count):
                residual.add_edge((node, "in"), (node, "out"), key, weight=0)
        for hop, price in cost.items():
            residual.add_edge((hop.start, "out"), (hop.end, "in"), hop, weight=price)
        used = set()
        for found in range(1, count + 1):
            distance, routes = nx.single_source_dijkstra(residual, (source, "out"))
            if (target, "in") not in routes:
                return None
            if found < count:
                for start, end, arc in residual.edges(data=True):
                    if start in distance:
                        arc["weight"] = max(0, arc["weight"] + distance[start] - distance[end])
            for start, end in nx.utils.pairwise(routes[target, "in"]):
                arcs = residual[start][end]
                key = min(arcs, key=lambda key, arcs=arcs: arcs[key]["weight"])
                residual.remove_edge(start, end, key)
                residual.add_edge(end, start, key, weight=0)
                used ^= {key}
        paths, flow = [], {hop: price for hop, price in cost.items() if hop in used}
        for _ in range(count):
            paths.append(self.cheapest(source, [target], flow.get))
            for hop in paths[-1]:
                del flow[hop]
        return paths

    def _reserve(self, paths, amount):
        for hop in paths[0]:
            self.primary[self.pool[hop]] += amount
        own_end = f"node:{paths[0][-1].end}"
        cuts = [{risk for hop in path for risk in self.risks[hop]} - {own_end} for path in paths]
        for index, path in enumerate(paths[1:]):
            for hop in path:
                pool = self.pool[hop]
                if self.strategy.startswith("de-"):
                    self.dedicated[pool] += amount
                    continue
                if index == 0:
                    self.load[pool].update(dict.fromkeys(cuts[0], amount))
                else:
                    for pair in product(cuts[0], cuts[1]):
                        self.pair_load[pool][frozenset(pair)] += amount
                self.shared[pool] = self._needed(pool)

    def _needed(self, pool):
        load = self.load[pool]
        if self.strategy == "sh-sfp":
            return max(load.values())
        pairs = self.pair_load[pool].items()
        largest_two = sum(amount for _, amount in load.most_common(2))
        return max([largest_two, *(load[one] + load[other] + b for (one, other), b in pairs)])

    def paths(self):
        """By id: the primary, the backups and what is exposed."""
        found = {}
        for name, ((primary, *backups), _) in self.in_service.items():
            risks = {risk for hop in primary for risk in self.risks[hop]}
            found[name] = (
                primary,
                backups,
                set() if backups else risks - {f"node:{primary[-1].end}"},
            )
        return found

    def tunnels(self):
        for paths, bandwidth in self.in_service.values():
            yield from ((path, bandwidth, 1) for path in paths[1:])
