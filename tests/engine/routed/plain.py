"""Routers as docs/routing.md describes them: networkx, exact fractions, and every path listed."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import inf
from typing import NamedTuple

import networkx as nx

from simulations.engine.network import UNUSABLE_METRIC


class Hop(NamedTuple):
    """A direction of a link. Hops sort in the order in which their links are listed."""

    number: int
    link: str
    start: str
    end: str
    cost: Fraction


class Repair(NamedTuple):
    kind: str
    firsts: list
    segments: list
    """A node's id, or a `Hop`."""
    kept: list


class Resume(NamedTuple):
    """Under the segments of a repair: the segment that was on top when `plr` made it."""

    plr: str
    target: str


class Trip:
    """Of one unit of traffic."""

    def __init__(self):
        self.shares, self.ends, self.delay, self.is_hit = Counter(), Counter(), 0, False


def cost_of(path):
    return sum(hop.cost for hop in path)


def links_of(paths):
    return {hop.link for path in paths for hop in path}


class Plain:
    def __init__(self, network, strategy, kinds, gone=()):
        """`gone` are the links on whose loss the network has already converged."""
        self.network, self.strategy, self.kinds = network, strategy, kinds
        self.lans = {node.id for node in network.nodes if node.lan}
        self.overloaded = {node.id for node in network.nodes if node.overload}
        self.links, self.hops = {link.id: link for link in network.links}, []
        for index, link in enumerate(network.links):
            ends = [(link.source, link.target), (link.target, link.source)]
            for side, ((start, end), metric) in enumerate(zip(ends, link.metrics, strict=True)):
                cost = 0 if start in self.lans and end not in self.lans else Fraction(str(metric))
                if cost != UNUSABLE_METRIC and link.id not in gone:
                    self.hops.append(Hop(2 * index + side, link.id, start, end, cost))
        self.paths, self._search = cache(self._paths), cache(self._dijkstra)

    def cut_by(self, risk):
        kind, name = risk.split(":", 1)
        members = {
            "link": lambda link: [link.id],
            "node": lambda link: [link.source, link.target],
            "srlg": lambda link: link.srlgs,
        }[kind]
        return frozenset(link.id for link in self.network.links if name in members(link))

    def _dijkstra(self, start, without):
        graph = nx.MultiDiGraph()
        graph.add_node(start)
        for hop in self.hops:
            if hop.link not in without and hop.start not in self.overloaded - {start}:
                graph.add_edge(hop.start, hop.end, weight=hop.cost)
        distance = nx.single_source_dijkstra_path_length(graph, start)
        return distance, [
            hop
            for hop in self.hops
            if hop.link not in without
            and hop.start in distance
            and graph.has_edge(hop.start, hop.end)
            and distance[hop.start] + hop.cost == distance[hop.end]
        ]

    def _paths(self, start, end, without=frozenset()):
        """All the shortest."""
        if start == end:
            return [()]
        lasts = [hop for hop in self._search(start, without)[1] if hop.end == end]
        return [(*path, last) for last in lasts for path in self.paths(start, last.start, without)]

    def distance(self, start, end):
        return self._search(start, frozenset())[0].get(end, inf)

    def next_hops(self, node, target):
        return sorted({path[0] for path in self.paths(node, target) if path})

    def expand(self, plr, destination, link, segments):
        """Every path that traffic can take when it leaves over `link` with these segments."""
        hops = {(hop.start, hop.link): hop for hop in self.hops}
        paths = [(hops[plr, link],)]
        for segment in (*segments, f"node:{destination}"):
            here, (kind, name) = paths[0][-1].end, segment.split(":")
            onward = self.paths(here, name) if kind == "node" else [(hops[here, name],)]
            paths = [(*before, *after) for before in paths for after in onward]
        return paths

    def risks_of(self, hop, target):
        """Besides the link, in the order in which they are kept."""
        node = [f"node:{hop.end}"] * (hop.end != target)
        risks = node + [f"srlg:{name}" for name in self.links[hop.link].srlgs]
        return [risk for risk in risks if risk.split(":")[0] in self.kinds]

    def avoids(self, hops, target, risks):
        used = links_of([hops, *self.paths(hops[-1].end, target)])
        return all(used.isdisjoint(self.cut_by(risk)) for risk in risks)

    def repair(self, dead, target, down=frozenset()):
        risks = self.risks_of(dead, target)
        others = [h for h in self.next_hops(dead.start, target) if h != dead and h.link not in down]

        def by_ecmp(needed):
            firsts = [hop for hop in others if self.avoids([hop], target, needed)]
            kept = [r for r in risks if all(self.avoids([hop], target, [r]) for hop in firsts)]
            return Repair("ecmp", firsts, [], kept) if firsts else None

        if self.strategy == "igp" or dead.start in self.lans:
            return by_ecmp([])
        if found := by_ecmp(risks):
            return found
        own = self._alternate(dead, target, down) if self.strategy == "lfa" else None
        own = own if self.strategy == "lfa" else self._detour(dead, target)
        if own and (found := by_ecmp(own.kept)):
            return found
        return own if own and own.firsts[0].link not in down else by_ecmp([])

    def _alternate(self, dead, target, down):
        plr, ways = dead.start, []
        for first in (hop for hop in self.hops if hop.start == plr and hop != dead):
            if first.end in self.lans - {target}:
                exits = [hop for hop in self.hops if hop.start == first.end]
                ways += [(first, hop) for hop in exits if first.end not in self.overloaded]
            else:
                ways.append((first,))
        risks, direct, ranked = self.risks_of(dead, target), self.distance(plr, target), []
        for way in ways:
            there, onward = way[-1].end, self.distance(way[-1].end, target)
            is_loop_free = onward < self.distance(there, plr) + direct
            is_dead_next_hop = cost_of(way) + onward == direct and way[0].link in down
            if is_loop_free and not is_dead_next_hop and there not in self.overloaded - {target}:
                crossed = [not self.avoids(way, target, [risk]) for risk in risks]
                ranked.append((crossed, cost_of(way) + onward, way))
        if not ranked:
            return None
        best = min(ranked)[-1]
        kept = [risk for risk in risks if self.avoids(best, target, [risk])]
        return Repair("lfa", [best[0]], list(best[1:]), kept)

    def way_round(self, dead, target, kept):
        """Of equal paths, the one whose last link is listed first, and so on backwards."""
        without, ends = frozenset([dead.link]).union(*map(self.cut_by, kept)), [target]
        if self.strategy == "auto-bypass":
            onward = [hop.end for hop in self.next_hops(dead.end, target)]
            ends = onward if f"node:{dead.end}" in kept else [dead.end]
        found = [self.paths(dead.start, end, without) for end in ends if end != dead.start]
        chosen = [min(paths, key=lambda path: path[::-1]) for paths in found if paths]
        return min(chosen, key=lambda p: (cost_of(p), p[-1].end not in self.lans), default=None)

    def _detour(self, dead, target):
        kept = []
        for risk in self.risks_of(dead, target):
            kept += [risk] * bool(self.way_round(dead, target, [*kept, risk]))
        if not (path := self.way_round(dead, target, kept)):
            return None
        if self.strategy == "auto-bypass":
            return Repair("bypass", [path[0]], list(path[1:]), kept)
        without, segments = {dead.link}.union(*map(self.cut_by, kept)), []
        here, ahead = path[0].end, path[1:]
        while links_of(self.paths(here, target)) & without:
            reachable = [
                count
                for count, hop in enumerate(ahead, start=1)
                if hop.end not in self.lans and not links_of(self.paths(here, hop.end)) & without
            ]
            count = max(reachable, default=1)
            segments.append(ahead[count - 1].end if reachable else ahead[0])
            here, ahead = ahead[count - 1].end, ahead[count:]
        return Repair("ti-lfa", [path[0]], segments, kept)

    def trip(self, source, target, down=frozenset()):
        """Every router keeps its tables, and those beside the links `down` repair."""
        trip = Trip()

        def cross(hop, stack, share, km):
            trip.shares[hop.number] += share
            forward(hop.end, stack, share, km + (self.links[hop.link].km or 0))

        def has_looped(node, goal, stack, share):
            trip.ends["looped"] += share * (Resume(node, goal) in stack)
            return Resume(node, goal) in stack

        def mend(hop, goal, stack, share, km):
            trip.is_hit = True
            if has_looped(hop.start, goal, stack, share):
                return
            if not (repair := self.repair(hop, goal, down)):
                trip.ends["dropped"] += share
                return
            for first in repair.firsts:
                pushed = (*repair.segments, Resume(hop.start, goal), *stack)
                cross(first, pushed, share / len(repair.firsts), km)

        def forward(node, stack, share, km):
            if not stack:
                trip.ends["arrived"] += share
                trip.delay = max(trip.delay, km * 0.005)
                return
            top = stack[0]
            goal = top.target if isinstance(top, Resume) else top
            if isinstance(top, Hop) and top.link in down:
                mend(top, top.end, stack[1:], share, km)
            elif isinstance(top, Hop):
                cross(top, stack[1:], share, km)
            elif goal == node:
                forward(node, stack[1:], share, km)
            elif not (hops := self.next_hops(node, goal)):
                trip.ends["dropped"] += share
            elif not has_looped(node, goal, stack, share):
                for hop in hops:
                    if hop.link in down:
                        mend(hop, goal, stack, share / len(hops), km)
                    else:
                        cross(hop, stack, share / len(hops), km)

        forward(source, (target,), Fraction(1), 0)
        return trip


class Phase:
    """All the demands whose ends are up, on one set of tables."""

    def __init__(self, plain, failed=(), down=frozenset()):
        network = plain.network
        sent = [
            d for d in network.demands if not {f"node:{d.source}", f"node:{d.target}"} & {*failed}
        ]
        self.trips = {d.id: plain.trip(d.source, d.target, down) for d in sent}
        self.load = [Fraction(0)] * (2 * len(network.links))
        for demand in sent:
            for number, share in self.trips[demand.id].shares.items():
                self.load[number] += share * Fraction(demand.bandwidth)
        capacity = [each for link in network.links for each in link.capacities]
        self.utilization = max(load / most for load, most in zip(self.load, capacity, strict=True))
        self.cut_off = {name for name, trip in self.trips.items() if trip.ends["arrived"] < 1}
        self.congested = {
            name
            for name, trip in self.trips.items()
            if any(self.load[number] > capacity[number] for number in trip.shares)
        }


def phases(before, failed):
    """Of the last risk in `failed`. `before` has converged on the others."""
    down = frozenset().union(*map(before.cut_by, failed))
    after = Plain(before.network, before.strategy, before.kinds, down)
    return {"repair": Phase(before, failed, down), "converged": Phase(after, failed)}
