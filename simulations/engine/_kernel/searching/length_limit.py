"""The search for a cheap backup of at most so many hops and kilometres.

Bellman and Ford's rounds give the cheapest path within the hops. If that is too far, kilometres are
charged for at a rising rate, and in the end alone: so a path is found whenever there is one.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, directions_from, tail
from ..jit import Flags, Ints, Reals, hot, inner, ints
from .paths import cost_of

# Lets 0.1 km + 0.2 km fit in 0.3 km.
_ROUNDING = 1 + 1e-12
# What the whole limit in km is charged at, as a multiple of the cheapest path's cost.
_RATES = (0.5, 2.0, 8.0, 32.0)
_BEST, _LAST_ROUND, _THIS_ROUND = range(3)


class LengthLimit(NamedTuple):
    binds: bool
    hops: int
    km: float
    link_km: Reals
    is_end: Flags
    """By node: whether the path may end there. The caller sets it."""
    distance: Reals
    via: Ints
    """By round and node."""


def new_length_limit(
    graph: Graph, link_km: Reals, hops: int | None, km: float | None
) -> LengthLimit:
    nodes, binds = graph.node_count, hops is not None or km is not None
    rounds = min(hops or nodes, nodes)
    return LengthLimit(
        binds=binds,
        hops=rounds,
        km=np.inf if km is None else km * _ROUNDING,
        link_km=np.zeros_like(link_km) if km is None else link_km,
        is_end=np.zeros(nodes, np.bool_),
        distance=np.zeros((3, nodes)),
        via=ints(rounds * binds, nodes),
    )


@hot
def is_within(limit: LengthLimit, path: Ints) -> bool:
    km = 0.0
    for direction in path:
        km += limit.link_km[direction >> 1]
    return len(path) <= limit.hops and km <= limit.km


@inner
def find_within(graph: Graph, limit: LengthLimit, cost: Reals, source: int, path: Ints) -> int:
    """Write a path from `source` to an end into `path`. Returns its length, 0 if there is none."""
    length = _cheapest(graph, limit, cost, source, 1.0, 0.0, path)
    if is_within(limit, path[:length]):
        return length
    per_km = cost_of(path[:length], cost) / limit.km
    length = _cheapest(graph, limit, cost, source, 0.0, 1.0, path)
    if not is_within(limit, path[:length]):
        return 0
    for rate in _RATES:
        length = _cheapest(graph, limit, cost, source, 1.0, rate * per_km, path)
        if is_within(limit, path[:length]):
            return length
    return _cheapest(graph, limit, cost, source, 0.0, 1.0, path)


@inner
def _cheapest(
    graph: Graph,
    limit: LengthLimit,
    cost: Reals,
    source: int,
    per_cost: float,
    per_km: float,
    path: Ints,
) -> int:
    """Within the hops, by a weighted sum of cost and km."""
    distance = limit.distance
    for node in range(graph.node_count):
        distance[_BEST, node] = distance[_THIS_ROUND, node] = 0.0 if node == source else np.inf
    best, end, length = np.inf, source, 0
    for hop in range(limit.hops):
        for node in range(graph.node_count):
            distance[_LAST_ROUND, node] = distance[_THIS_ROUND, node]
            distance[_THIS_ROUND, node] = np.inf
        improved = False
        for node in range(graph.node_count):
            if distance[_LAST_ROUND, node] >= best:
                continue
            for direction in directions_from(graph, node):
                if cost[direction] == np.inf:
                    continue
                step = per_cost * cost[direction] + per_km * limit.link_km[direction >> 1]
                head, total = graph.head[direction], distance[_LAST_ROUND, node] + step
                if total < min(best, distance[_BEST, head]):
                    distance[_BEST, head] = distance[_THIS_ROUND, head] = total
                    limit.via[hop, head], improved = direction, True
                    if limit.is_end[head]:
                        best, end, length = total, head, hop + 1
        if not improved:
            break
    for hop in range(length - 1, -1, -1):
        path[hop] = limit.via[hop, end]
        end = tail(graph, path[hop])
    return length
