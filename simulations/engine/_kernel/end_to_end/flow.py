"""The cheapest paths that share no link or node risk, as a minimum-cost flow.

Successive shortest paths with potentials (Suurballe and Tarjan, 1984, for two). Node v is split
into an entrance 2v and an exit 2v + 1, so that it can limit what passes through it.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, directions_from, is_srlg, node_risk, risks_of_crossing, tail
from ..jit import Ints, Reals, hot, inner, ints
from ..searching.frontier import NOWHERE, begin, distance_to, offer, settle_next
from ..searching.paths import path_in
from .route_search import PRIMARY_PATH, SOURCE, TARGET, RouteSearch, cheapest_path

_INSIDE_NODE = -1


class Flow(NamedTuple):
    on_direction: Ints
    through_node: Ints
    potential: Reals
    unused: Ints


def new_flow(graph: Graph) -> Flow:
    directions = 2 * graph.link_count
    return Flow(
        ints(directions), ints(graph.node_count), np.zeros(2 * graph.node_count), ints(directions)
    )


@inner
def cheapest_flow(
    graph: Graph, search: RouteSearch, flow: Flow, count: int, srlgs_bind: bool
) -> float:
    """Fill the trial paths, cheapest first, under the first path's bans. Returns their cost."""
    flow.on_direction[:] = 0
    flow.through_node[:] = 0
    flow.potential[:] = 0.0
    for _ in range(count):
        if not _find_augmenting_path(graph, search, flow, srlgs_bind):
            return np.inf
        _augment(graph, search, flow)
    for direction in range(len(flow.unused)):
        flow.unused[direction] = 1 - flow.on_direction[direction]
    total = 0.0
    for index in range(count):
        total += cheapest_path(graph, search, flow.unused, index)
        for direction in path_in(search.trial, index):
            flow.unused[direction] += 1
    return total


@hot
def _takes_another(graph: Graph, search: RouteSearch, direction: int, srlgs_bind: bool) -> bool:
    for risk in risks_of_crossing(graph, direction):
        if not search.shareable[risk] and (srlgs_bind or not is_srlg(graph, risk)):
            return False
    return True


@hot
def _step(search: RouteSearch, flow: Flow, start: int, end: int, cost: float, via: int) -> None:
    # Rounding can leave a reduced cost a hair below zero.
    reduced = max(0.0, cost + flow.potential[start] - flow.potential[end])
    offer(search.frontier, end, search.frontier.distance[start] + reduced, via)


@inner
def _find_augmenting_path(graph: Graph, search: RouteSearch, flow: Flow, srlgs_bind: bool) -> bool:
    begin(search.frontier, 2 * search.ends[SOURCE] + 1)
    while True:
        half = settle_next(search.frontier)
        if half == NOWHERE or half == 2 * search.ends[TARGET]:
            return half != NOWHERE
        node = half >> 1
        if half & 1:
            if flow.through_node[node] > 0:
                _step(search, flow, half, half - 1, 0.0, _INSIDE_NODE)
            for direction in directions_from(graph, node):
                if search.bans[PRIMARY_PATH, direction] == 0 and (
                    flow.on_direction[direction] == 0
                    or _takes_another(graph, search, direction, srlgs_bind)
                ):
                    entrance = 2 * graph.head[direction]
                    _step(search, flow, half, entrance, search.cost[direction], direction)
            continue
        risk = node_risk(graph, node)
        if flow.through_node[node] == 0 or search.shareable[risk] or not graph.guarded[risk]:
            _step(search, flow, half, half + 1, 0.0, _INSIDE_NODE)
        if flow.through_node[node] > 0:
            for direction in directions_from(graph, node):
                arriving = direction ^ 1
                if flow.on_direction[arriving] > 0:
                    exit_before = 2 * graph.head[direction] + 1
                    _step(search, flow, half, exit_before, -search.cost[arriving], arriving)


@inner
def _augment(graph: Graph, search: RouteSearch, flow: Flow) -> None:
    half = 2 * search.ends[TARGET]
    reach = search.frontier.distance[half]
    for other in range(len(flow.potential)):
        flow.potential[other] += min(distance_to(search.frontier, other), reach)
    while half != 2 * search.ends[SOURCE] + 1:
        direction = search.frontier.via[half]
        if direction == _INSIDE_NODE:
            flow.through_node[half >> 1] += 1 if half & 1 else -1
            half ^= 1
        elif half & 1:
            flow.on_direction[direction] -= 1
            half = 2 * graph.head[direction]
        else:
            flow.on_direction[direction] += 1
            half = 2 * tail(graph, direction) + 1
