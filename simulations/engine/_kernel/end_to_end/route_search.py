"""The working space of a search for up to three paths, and the search for one."""

from typing import NamedTuple

import numpy as np

from ..compile_time import variable
from ..graph import Graph, directions_from, links_cut_by
from ..jit import Flags, Ints, Reals, hot, inner, ints
from ..searching.frontier import NOWHERE, Frontier, begin, new_frontier, offer, settle_next, trace
from ..searching.length_limit import LengthLimit, find_within, is_within
from ..searching.paths import PathSet, cost_of, new_path_set, path_in

MAX_PATHS = 3
PRIMARY_PATH, FIRST_BACKUP, LAST_PATH = variable(0), variable(1), variable(MAX_PATHS - 1)
SOURCE, TARGET = range(2)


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
    limit: LengthLimit
    allowed_cost: Reals


def new_route_search(graph: Graph, limit: LengthLimit) -> RouteSearch:
    nodes, directions = graph.node_count, 2 * graph.link_count

    return RouteSearch(
        ends=ints(2),
        cost=np.zeros(directions),
        shareable=np.zeros(graph.risk_count, np.bool_),
        bans=ints(MAX_PATHS, directions),
        trial=new_path_set(MAX_PATHS, nodes),
        best=new_path_set(MAX_PATHS, nodes),
        # Sized for the residual graph of a flow, where every node is two.
        frontier=new_frontier(2 * nodes, 2 * (nodes + directions)),
        limit=limit,
        allowed_cost=np.zeros(directions),
    )


@hot
def ban_risk(graph: Graph, bans: Ints, risk: int, change: int) -> None:
    for link in links_cut_by(graph, risk):
        bans[2 * link] += change
        bans[2 * link + 1] += change


@inner
def cheapest_path(graph: Graph, search: RouteSearch, bans: Ints, index: int) -> float:
    """Make trial path `index` the cheapest without a ban. Returns its cost, infinite if none."""
    frontier, source, target = search.frontier, search.ends[SOURCE], search.ends[TARGET]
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


@inner
def cheapest_backup(graph: Graph, search: RouteSearch, bans: Ints, index: int) -> float:
    """Like `cheapest_path`, but within the limit on length."""
    limit, trial = search.limit, search.trial
    cost = cheapest_path(graph, search, bans, index)
    if cost == np.inf or not limit.binds or is_within(limit, path_in(trial, index)):
        return cost
    for direction in range(len(bans)):
        search.allowed_cost[direction] = search.cost[direction] if bans[direction] <= 0 else np.inf
    limit.is_end[search.ends[TARGET]] = True
    source, path = search.ends[SOURCE] + 0, trial.directions[index]
    trial.length[index] = length = find_within(graph, limit, search.allowed_cost, source, path)
    limit.is_end[search.ends[TARGET]] = False
    trial.cost[index] = cost_of(path[:length], search.cost) if length else np.inf
    return trial.cost[index]
