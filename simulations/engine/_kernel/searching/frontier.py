"""The steps of Dijkstra's algorithm, so that each search prices links in its own loop.

Starting a search costs nothing: entries that an earlier search left are told apart by its number.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, tail
from ..jit import Amounts, Ints, Reals, amounts, hot, inner, ints

NOWHERE = -1
_SEARCH, _SIZE = 0, 1


class Frontier(NamedTuple):
    distance: Reals
    via: Ints
    reached_in: Amounts
    heap_distance: Reals
    heap_node: Ints
    counters: Amounts


def new_frontier(nodes: int, arcs: int) -> Frontier:
    return Frontier(
        np.zeros(nodes), ints(nodes), amounts(nodes), np.zeros(arcs + 1), ints(arcs + 1), amounts(2)
    )


@hot
def begin(frontier: Frontier, source: int) -> None:
    frontier.counters[_SEARCH] += 1
    frontier.counters[_SIZE] = 1
    frontier.reached_in[source] = frontier.counters[_SEARCH]
    frontier.distance[source] = frontier.heap_distance[0] = 0.0
    frontier.heap_node[0] = source


@hot
def distance_to(frontier: Frontier, node: int) -> float:
    if frontier.reached_in[node] != frontier.counters[_SEARCH]:
        return np.inf
    return frontier.distance[node]


@hot
def offer(frontier: Frontier, node: int, distance: float, via: int) -> None:
    """Record a way to `node` if it is the shortest so far. An infinite distance never is."""
    if distance >= distance_to(frontier, node):
        return
    frontier.reached_in[node] = frontier.counters[_SEARCH]
    frontier.distance[node] = distance
    frontier.via[node] = via
    place = frontier.counters[_SIZE]
    frontier.counters[_SIZE] += 1
    while place > 0:
        parent = (place - 1) >> 1
        if frontier.heap_distance[parent] <= distance:
            break
        frontier.heap_distance[place] = frontier.heap_distance[parent]
        frontier.heap_node[place] = frontier.heap_node[parent]
        place = parent
    frontier.heap_distance[place] = distance
    frontier.heap_node[place] = node


@hot
def settle_next(frontier: Frontier) -> int:
    """The nearest node not yet settled, or NOWHERE."""
    keys, nodes = frontier.heap_distance, frontier.heap_node
    while frontier.counters[_SIZE] > 0:
        nearest, distance = nodes[0], keys[0]
        size = frontier.counters[_SIZE] = frontier.counters[_SIZE] - 1
        place, child = 0, 1
        while child < size:
            child += keys[child + 1] < keys[child]
            if keys[child] >= keys[size]:
                break
            keys[place], nodes[place] = keys[child], nodes[child]
            place, child = child, 2 * child + 1
        keys[place], nodes[place] = keys[size], nodes[size]
        if distance == frontier.distance[nearest]:
            return nearest
    return NOWHERE


@inner
def trace(graph: Graph, frontier: Frontier, source: int, target: int, path: Ints) -> int:
    """Write the directions that reached `target` into `path`, and return how many they are."""
    length, node = 0, target
    while node != source:
        node = tail(graph, frontier.via[node])
        length += 1
    node = target
    for hop in range(length - 1, -1, -1):
        path[hop] = frontier.via[node]
        node = tail(graph, path[hop])
    return length
