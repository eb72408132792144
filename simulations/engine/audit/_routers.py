"""Routers that forward by their metrics, and what each does when a next hop dies.

Ties are broken as docs/routing.md says, so that the audit follows the very repairs of the plan.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from heapq import heappop, heappush
from itertools import product
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

UNUSABLE = 2**24 - 1


class Arc(NamedTuple):
    """A link's direction."""

    number: int
    start: int
    end: int
    cost: float

    @property
    def link(self) -> int:
        return self.number // 2


Segment = int | Arc
Way = tuple[list[Arc], list[Segment]]
"""The arcs over which a repair leaves, and the segments that it pushes."""
Links = frozenset[int]


class Routers:
    def __init__(self, plan: Mapping[str, Any]) -> None:
        network, self.strategy = plan["network"], plan["strategy"]
        self._kinds = plan["settings"]["risks"]
        self.place = {node["id"]: place for place, node in enumerate(network["nodes"])}
        self.lans = {self.place[node["id"]] for node in network["nodes"] if node.get("lan")}
        self.closed = {self.place[node["id"]] for node in network["nodes"] if node.get("overload")}
        self.arcs: list[Arc] = []
        self.leaving: list[list[Arc]] = [[] for _ in self.place]
        self.cuts: dict[str, set[int]] = {}
        self._around: list[list[str]] = []
        for index, link in enumerate(network["links"]):
            ends, metric = (link["source"], link["target"]), link.get("metric", 1)
            self.cuts[f"link:{link['id']}"] = set() if link.get("no_risk") else {index}
            srlgs = [f"srlg:{name}" for name in link.get("srlgs", ())]
            for risk in (*(f"node:{end}" for end in ends), *srlgs):
                self.cuts.setdefault(risk, set()).add(index)
            for start, end, given in (
                (*ends, metric),
                (*ends[::-1], link.get("reverse_metric", metric)),
            ):
                self._add(self.place[start], self.place[end], given, plan["metric_decimals"])
                risks = (f"node:{end}", *srlgs)
                self._around.append([r for r in risks if r[:4] in self._kinds])
        self.starts = np.array([arc.start for arc in self.arcs], np.int64)
        self.ends = np.array([arc.end for arc in self.arcs], np.int64)
        self.costs = np.array([arc.cost for arc in self.arcs], float)
        self._by_cost = np.argsort(self.costs)[: np.isfinite(self.costs).sum()]
        none_dead = np.zeros(len(self.arcs), np.bool_)
        self.distance = self.distances(none_dead, np.arange(len(self.place)))
        self.next_hops = lru_cache(200_000)(self._next_hops)
        self._tree = lru_cache(max(200_000 // len(self.place), 16))(self._grow_tree)
        self._links_used = lru_cache(20_000)(self._links_on_paths)

    def _add(self, start: int, end: int, metric: float, decimals: int) -> None:
        cost = inf if metric == UNUSABLE else max(round(metric * 10.0**decimals), 1)
        # Crossing a LAN costs what entering it does. Half a unit each keeps every cost positive.
        if (start in self.lans) != (end in self.lans):
            cost = 0.5 if start in self.lans else cost - 0.5
        self.arcs.append(Arc(len(self.arcs), start, end, cost))
        self.leaving[start].append(self.arcs[-1])

    def distances(
        self, is_dead: NDArray[np.bool_], targets: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """By target and source. A closed node is entered at a twin that nothing leaves."""
        count = len(self.place)
        entrance = np.arange(count)
        entrance[list(self.closed)] = count + np.arange(len(self.closed))
        size, arcs = count + len(self.closed), self._by_cost[~is_dead[self._by_cost]]
        rows, columns = entrance[self.ends[arcs]], self.starts[arcs]
        # A sparse matrix would add parallel links up, so only the cheapest is given.
        _, kept = np.unique(rows * size + columns, return_index=True)
        backwards = csr_array((self.costs[arcs[kept]], (rows[kept], columns[kept])), (size, size))
        found = dijkstra(backwards, indices=entrance[targets])
        found[np.arange(len(targets)), targets] = 0
        return np.asarray(found[:, :count])

    def _next_hops(self, node: int, target: int) -> list[Arc]:
        distance = self.distance[target]
        return [
            arc
            for arc in self.leaving[node]
            if arc.cost + distance[arc.end] == distance[node] < inf
            and (arc.end == target or arc.end not in self.closed)
        ]

    def _links_on_paths(self, start: int, target: int) -> Links:
        arcs = list(self.next_hops(start, target))
        seen = {start}
        for arc in arcs:
            if arc.end not in seen:
                seen.add(arc.end)
                arcs += self.next_hops(arc.end, target)
        return frozenset(arc.link for arc in arcs)

    def repair(self, dead: Arc, target: int, down: set[int]) -> Way | None:
        equals = [a for a in self.next_hops(dead.start, target) if a.link not in down]
        risks = [r for r in self._around[dead.number] if dead.end != target or r[:4] != "node"]
        way = None
        if self.strategy != "igp" and dead.start not in self.lans:
            choose = self._alternate if self.strategy == "lfa" else self._detour
            way = choose(dead, target, [self.cuts[risk] for risk in risks], equals, down)
        if way and way[0][0].link not in down:
            return way
        return (equals, []) if equals else None

    def _avoids(self, arcs: Iterable[Arc], target: int, risk: set[int]) -> bool:
        *_, last = arcs = list(arcs)
        return risk.isdisjoint({arc.link for arc in arcs} | self._links_used(last.end, target))

    def _alternate(
        self, dead: Arc, target: int, risks: list[set[int]], equals: list[Arc], down: set[int]
    ) -> Way | None:
        choices = list(self._loop_free(dead, target, down))
        kept = []
        for risk in risks:
            if avoiding := [arcs for arcs in choices if self._avoids(arcs, target, risk)]:
                choices = avoiding
                kept.append(risk)
        if not choices:
            return None
        if found := [a for a in equals if all(self._avoids([a], target, risk) for risk in kept)]:
            return found, []
        first, *rest = min(choices, key=lambda arcs: self._cost_via(arcs, target))
        return [first], list(rest)

    def _cost_via(self, arcs: list[Arc], target: int) -> float:
        return float(sum(arc.cost for arc in arcs) + self.distance[target, arcs[-1].end])

    def _loop_free(self, dead: Arc, target: int, down: set[int]) -> Iterator[list[Arc]]:
        plr, distance = dead.start, self.distance
        for first in self.leaving[plr]:
            is_across = first.end in self.lans - self.closed - {target}
            for arcs in map(list, product([first], *[self.leaving[first.end]] * is_across)):
                other, cost = arcs[-1].end, self._cost_via(arcs, target)
                is_dead_equal = cost == distance[target, plr] and first.link in down
                if (
                    first != dead
                    and cost < inf
                    and not is_dead_equal
                    and (other == target or other not in self.closed)
                    and distance[target, other] < distance[plr, other] + distance[target, plr]
                ):
                    yield arcs

    def _detour(
        self, dead: Arc, target: int, risks: list[set[int]], equals: list[Arc], down: set[int]
    ) -> Way | None:
        if found := [a for a in equals if all(self._avoids([a], target, risk) for risk in risks)]:
            return found, []
        guards_node = dead.end != target and "node" in self._kinds
        avoided, ends = frozenset([dead.link]), [dead.end if self._bypasses else target]
        for place, risk in enumerate(risks):
            merging = ends
            if self._bypasses and guards_node and place == 0:
                merging = [arc.end for arc in self.next_hops(dead.end, target)]
            if self._path(dead.start, merging, avoided | risk):
                avoided, ends = avoided | risk, merging
        if found := [a for a in equals if self._avoids([a], target, set(avoided))]:
            return found, []
        if not (path := self._path(dead.start, ends, avoided)):
            return None
        return path[:1], list(path[1:] if self._bypasses else self._segments(path, avoided))

    @property
    def _bypasses(self) -> bool:
        return bool(self.strategy == "auto-bypass")

    def _path(self, start: int, ends: list[int], avoided: Links) -> list[Arc]:
        """To the nearest of some nodes. Empty if there is none."""
        tree, path = self._tree(start, avoided), []
        node = min(
            (end for end in ends if end in tree), key=lambda end: tree[end][0], default=start
        )
        while node != start:
            path.append(self.arcs[tree[node][1]])
            node = path[-1].start
        return path[::-1]

    def _grow_tree(self, start: int, avoided: Links) -> dict[int, tuple[float, int]]:
        tree: dict[int, tuple[float, int]] = {}
        waiting = [(0.0, -1, start)]
        while waiting:
            cost, number, node = heappop(waiting)
            if node not in tree:
                tree[node] = cost, number
                for arc in self.leaving[node] if node == start or node not in self.closed else ():
                    if arc.link not in avoided and arc.cost < inf and arc.end not in tree:
                        heappush(waiting, (cost + arc.cost, arc.number, arc.end))
        return tree

    def _segments(self, path: list[Arc], avoided: Links) -> Iterator[Segment]:
        node, ahead = path[0].end, path[1:]
        while ahead and not avoided.isdisjoint(self._links_used(node, ahead[-1].end)):
            reach = 0
            for place, arc in enumerate(ahead, start=1):
                if not avoided.isdisjoint(self._links_used(node, arc.end)):
                    break
                reach = reach if arc.end in self.lans else place
            yield ahead[reach - 1].end if reach else ahead[0]
            node, ahead = ahead[max(reach, 1) - 1].end, ahead[max(reach, 1) :]
