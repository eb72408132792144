"""What the planner asks the kernel for, and the search for one path."""

from collections.abc import Collection, Iterator, Sequence
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

import numpy as np

from .._kernel.graph import Graph
from .._kernel.jit import Flags, amounts, ints
from .._kernel.placing.ledger import UNLIMITED
from .._kernel.planning import spare
from .._kernel.searching.frontier import new_frontier

Path = tuple[int, ...]
"""Directions in travel order. Empty where there is no path."""


class Request(NamedTuple):
    """A backup to find: from `start` to any of `ends`, around `risks` and reserved under them."""

    start: int
    ends: tuple[int, ...]
    risks: tuple[int, ...]
    held: tuple[int, ...] = ()
    """The directions on which the demand's primary already holds the bandwidth."""


def packed(requests: Sequence[Request], bandwidths: Sequence[int]) -> spare.Requests:
    parts = [part for request in requests for part in request[1:]]
    return spare.Requests(
        np.array([request.start for request in requests], np.int32),
        np.array(bandwidths, np.int64),
        np.cumsum([0, *map(len, parts)], dtype=np.int64),
        np.fromiter(chain.from_iterable(parts), np.int32),
    )


def new_table(graph: Graph, pool_shift: int) -> spare.BackupLoads:
    pools = 2 * graph.link_count >> pool_shift
    shape = (pools, graph.risk_count)
    return spare.BackupLoads(
        pool_shift,
        load=amounts(*shape),
        price=np.zeros(shape[::-1]),
        nearness=np.zeros(shape),
        nearness_sum=np.zeros(pools),
        peak=amounts(pools),
        limit=amounts(pools) + UNLIMITED,
        weight=np.ones(pools),
    )


class PathFinder:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.head: list[int] = graph.head.tolist()
        self._metric: list[float] = graph.metric.tolist()
        directions = len(self.head)
        self._finder = spare.Finder(
            length=graph.metric,
            banned=np.zeros(graph.link_count, np.bool_),
            held=np.zeros(directions, np.bool_),
            is_end=np.zeros(graph.node_count, np.bool_),
            path=ints(graph.node_count),
            frontier=new_frontier(graph.node_count, directions),
        )
        self.no_noise = np.ones(spare.NOISE_PERIOD + directions)
        self.by_length = spare.Pricing(spare.BY_LENGTH, 1.0, self.no_noise)
        # A search for one path reserves nothing, as its bandwidth is 0.
        self._scratch = new_table(graph, 1)
        self._route = spare.Routes(ints(1, graph.node_count), ints(1))
        self._zero = amounts(1)

    def route_each(
        self, table: spare.BackupLoads, pricing: spare.Pricing, batch: spare.Batch
    ) -> float:
        return spare.route_each(self.graph, self._finder, table, pricing, batch)

    def shortest(self, request: Request, blocked: Flags | None = None) -> Path:
        """By metric, around the request's risks and the blocked directions."""
        finder, route = self._finder, self._route
        if blocked is not None:
            finder = finder._replace(length=np.where(blocked, np.inf, finder.length))
        start, ends, risks, _ = request
        size = len(ends) + len(risks)
        one = spare.Requests(
            np.array((start,), np.int32),
            self._zero,
            np.array((0, len(ends), size, size), np.int64),
            np.array(ends + risks, np.int32),
        )
        route.length[0] = 0
        batch = spare.Batch(one, route, self._zero, spare.REROUTE)
        spare.route_each(self.graph, finder, self._scratch, self.by_length, batch)
        return tuple(route.directions[0, : route.length[0]].tolist())

    def in_order(self, source: int, target: int, blocked: Flags) -> Iterator[Path]:
        """Every simple path, shortest first (Yen, 1971, with Lawler's partition)."""
        waiting: list[tuple[float, Path, int, Path]] = []

        def branch(root: Path, excluded: Path) -> None:
            closed = blocked.copy()
            closed[list(excluded)] = True
            visited = np.zeros(self.graph.node_count, np.bool_)
            visited[[self.tail(direction) for direction in root]] = True
            closed |= visited[self.graph.head]
            rest = self.shortest(
                Request(self.head[root[-1]] if root else source, (target,), ()), closed
            )
            if rest:
                heappush(waiting, (self.length(root + rest), root + rest, len(root), excluded))

        branch((), ())
        while waiting:
            _, path, fixed, excluded = heappop(waiting)
            yield path
            for hop in range(fixed, len(path)):
                branch(path[:hop], (*(excluded if hop == fixed else ()), path[hop]))

    def keep_avoidable(self, request: Request, optional: Collection[int]) -> tuple[Request, Path]:
        """Keep each `optional` risk that leaves a path. Every such path runs all the others."""
        if path := self.shortest(request):
            return request, path
        kept = request._replace(risks=tuple(r for r in request.risks if r not in optional))
        path = self.shortest(kept)
        for risk in request.risks if path else ():
            stricter = kept._replace(risks=(*kept.risks, risk))
            if risk in optional and (found := self.shortest(stricter)):
                kept, path = stricter, found
        return kept, path

    def tail(self, direction: int) -> int:
        return self.head[direction ^ 1]

    def length(self, path: Path) -> float:
        return sum(self._metric[direction] for direction in path)
