"""Proves that two or three paths cannot exist, by finding one or two risks that cut every path.

A flow sees such a cut only if it is made of links and nodes. Where SRLGs are dense, most cuts are
made of those, and a branch and bound would try every way of routing up to one.
"""

from typing import NamedTuple

import numpy as np

from ..compile_time import pasted
from ..graph import Graph, directions_from, risks_of_crossing, tail
from ..jit import Ints, Reals, inner, ints
from ..searching.frontier import NOWHERE, begin, offer, settle_next
from .route_search import SOURCE, TARGET, RouteSearch

_SUSPECT = 1e6


class Cuts(NamedTuple):
    toll: Reals
    """By risk: infinite if it has failed, high if it may lie on every path, otherwise zero."""
    on_path: Ints
    """The unshareable risks of the last path found."""
    first: Ints
    suspects: Ints


def new_cuts(graph: Graph) -> Cuts:
    most = len(graph.link_risks)
    return Cuts(np.zeros(graph.risk_count), ints(most), ints(most), ints(most))


@inner
def is_cut(graph: Graph, search: RouteSearch, cuts: Cuts, paths: int) -> bool:
    """Whether fewer risks than `paths` part the ends. Only one of the paths may run each."""
    count = 1
    if paths > 2:
        # Of two such risks, one lies on any path.
        count = _find_path(graph, search, cuts)
        for index in range(count):
            cuts.first[index] = cuts.on_path[index]
    for index in range(count):
        if paths > 2:
            cuts.toll[cuts.first[index]] = np.inf
        found = _one_more_risk_cuts(graph, search, cuts)
        cuts.toll[cuts.first[index]] = 0.0
        if found:
            return True
    return False


@pasted
def _one_more_risk_cuts(graph: Graph, search: RouteSearch, cuts: Cuts) -> bool:
    """Fail one suspect after another. Each path that gets by clears all those that it avoids."""
    count = length = _find_path(graph, search, cuts)
    for index in range(count):
        cuts.suspects[index] = cuts.on_path[index]
    while count > 0 and length >= 0:
        for index in range(count):
            cuts.toll[cuts.suspects[index]] = _SUSPECT
        cuts.toll[cuts.suspects[0]] = np.inf
        length = _find_path(graph, search, cuts)
        kept = 0
        for index in range(count):
            risk, is_kept = cuts.suspects[index], False
            for place in range(length):
                is_kept = is_kept or cuts.on_path[place] == risk
            cuts.toll[risk], cuts.suspects[kept] = 0.0, risk
            kept += is_kept
        count = kept
    return length < 0


@inner
def _find_path(graph: Graph, search: RouteSearch, cuts: Cuts) -> int:
    """List the risks of the path with least tolls. Returns their number, or -1 if there is none."""
    frontier, source, target = search.frontier, search.ends[SOURCE], search.ends[TARGET]
    begin(frontier, source)
    node = settle_next(frontier)
    while node != target:
        if node == NOWHERE:
            return -1
        for direction in directions_from(graph, node):
            if search.cost[direction] < np.inf:
                distance = frontier.distance[node] + 1.0
                for risk in risks_of_crossing(graph, direction):
                    distance += cuts.toll[risk]
                offer(frontier, graph.head[direction], distance, direction)
        node = settle_next(frontier)
    count = 0
    while node != source:
        for risk in risks_of_crossing(graph, frontier.via[node]):
            if not search.shareable[risk]:
                cuts.on_path[count] = risk
                count += 1
        node = tail(graph, frontier.via[node])
    return count
