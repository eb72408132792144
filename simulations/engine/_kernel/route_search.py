"""The working space of a search for up to three paths, and the search for one."""

from typing import NamedTuple

import numpy as np

from .frontier import NOWHERE, Frontier, begin, new_frontier, offer, settle_next, trace
from .graph import Graph, directions_from, links_cut_by
from .jit import Flags, Ints, Reals, hot, inner, ints, view

MAX_PATHS = 3


class PathSet(NamedTuple):
    directions: Ints
    length: Ints
    cost: Reals


class RouteSearch(NamedTuple):
    ends: Ints
    cost: Reals
    """By direction; infinite where it cannot be used."""
    shareable: Flags
    """By risk: whether several of the paths may run it."""
    bans: Ints
    """By path and direction: how many reasons there are not to use it."""
    trial: PathSet
    best: PathSet
    frontier: Frontier


def new_route_search(graph: Graph) -> RouteSearch:
    nodes, directions = graph.node_count, 2 * graph.link_count

    def path_set() -> PathSet:
        return PathSet(ints(MAX_PATHS, nodes), ints(MAX_PATHS), np.zeros(MAX_PATHS))

    return RouteSearch(
        ends=ints(2),
        cost=np.zeros(directions),
        shareable=np.zeros(graph.risk_count, np.bool_),
        bans=ints(MAX_PATHS, directions),
        trial=path_set(),
        best=path_set(),
        # Sized for the residual graph of a flow, where every node is two.
        frontier=new_frontier(2 * nodes, 2 * (nodes + directions)),
    )


@view
def path_in(paths: PathSet, index: int) -> Ints:
    return paths.directions[index, : paths.length[index]]


@inner
def copy_path(source: PathSet, source_index: int, target: PathSet, target_index: int) -> None:
    target.length[target_index] = source.length[source_index]
    target.cost[target_index] = source.cost[source_index]
    for hop in range(source.length[source_index]):
        target.directions[target_index, hop] = source.directions[source_index, hop]


@hot
def ban_risk(graph: Graph, bans: Ints, risk: int, change: int) -> None:
    for link in links_cut_by(graph, risk):
        bans[2 * link] += change
        bans[2 * link + 1] += change


@inner
def cheapest_path(graph: Graph, search: RouteSearch, bans: Ints, index: int) -> float:
    """Make trial path `index` the cheapest without a ban. Returns its cost, infinite if none."""
    frontier, source, target = search.frontier, search.ends[0], search.ends[1]
    begin(frontier, source)
    while True:
        node = settle_next(frontier)
        if node == NOWHERE:
            return np.inf
        distance = frontier.distance[node]
        if node == target:
            path = search.trial.directions[index]
            search.trial.length[index] = trace(graph, frontier, source, target, path)
            search.trial.cost[index] = distance
            return distance
        for direction in directions_from(graph, node):
            if bans[direction] <= 0:
                offer(frontier, graph.head[direction], distance + search.cost[direction], direction)
