"""Which of a hop's risks a way round avoids, and the shortest ways that avoid some.

A set of a hop's risks is a mask over `risks_of_crossing`. The link itself is always avoided.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, directions_from, links_cut_by, node_risk, risks_of_crossing, tail
from ..jit import Amounts, Flags, Ints, amounts, hot, inner
from .heap import UNREACHED, pop, push
from .tables import Fabric, Tables, leads_on

LAST_BIT = 61
"""It stands for all the risks from there on, which are kept or given up together."""
NO_WAY = -1
_MOST_TREES = 2048
_AROUND, _AVOIDS = range(2)


class Trees(NamedTuple):
    """Shortest paths from a PLR. One tree serves most destinations, so the latest are kept."""

    key: Amounts
    """By slot: the direction that it goes round, and the risks that it avoids."""
    last_hop: Ints
    """By slot and node."""
    distance: Amounts
    is_avoided: Flags
    heap: Amounts


class Way(NamedTuple):
    """Over two links, each of which may be NO_WAY, and then on all old paths between two nodes."""

    first: int
    second: int
    start: int
    end: int


def new_trees(graph: Graph) -> Trees:
    links, nodes = graph.link_count, graph.node_count
    slots = min(8 * links + 1, _MOST_TREES)
    last_hop, avoided = np.empty((slots, nodes), np.int32), np.zeros(links, np.bool_)
    return Trees(amounts(slots, 2) - 1, last_hop, amounts(nodes), avoided, amounts(2 * links + 2))


@hot
def bit_at(place: int) -> int:
    return 1 << min(place, LAST_BIT)


@hot
def node_bit(graph: Graph, hop: int) -> int:
    """0 unless nodes are protected."""
    risks = risks_of_crossing(graph, hop)
    for place in range(min(len(risks), 2)):
        if risks[place] == node_risk(graph, graph.head[hop]):
            return 1 << place
    return 0


@hot
def wanted_risks(graph: Graph, hop: int, destination: int) -> int:
    risks, wanted = risks_of_crossing(graph, hop), 0
    for place in range(len(risks)):
        if risks[place] >= graph.link_count and risks[place] != node_risk(graph, destination):
            wanted |= bit_at(place)
    return wanted


@hot
def crosses(fabric: Fabric, tables: Tables, start: int, end: int, link: int) -> bool:
    """Whether any old shortest path between two nodes crosses a link."""
    to_end = tables.distance[end]
    for direction in range(2 * link, 2 * link + 2):
        near = tail(fabric.graph, direction)
        if (
            leads_on(fabric, tables.weight, to_end, direction)
            and tables.distance[near, start] + to_end[near] == to_end[start]
            and (near == start or fabric.transit[near])
        ):
            return True
    return False


@inner
def avoided_risks(fabric: Fabric, tables: Tables, hop: int, wanted: int, way: Way) -> int:
    """Those of `wanted` that cut no part of the way."""
    risks = risks_of_crossing(fabric.graph, hop)
    for place in range(len(risks)):
        if wanted & bit_at(place):
            for link in links_cut_by(fabric.graph, risks[place]):
                is_given = link in (way.first, way.second)
                if is_given or crosses(fabric, tables, way.start, way.end, link):
                    wanted &= ~bit_at(place)
                    break
    return wanted


@hot
def forget_trees(trees: Trees) -> None:
    for slot in range(len(trees.key)):
        trees.key[slot, _AROUND] = -1


@hot
def tree_around(fabric: Fabric, weight: Amounts, trees: Trees, hop: int, kept: int) -> int:
    """Its slot, which holds until the next call."""
    slot = (4 * hop + kept % 1_000_003 % 7919) % len(trees.key)
    if trees.key[slot, _AROUND] != hop or trees.key[slot, _AVOIDS] != kept:
        trees.key[slot, _AROUND], trees.key[slot, _AVOIDS] = hop, kept
        _grow(fabric, weight, trees, slot)
    return slot


@inner
def _grow(fabric: Fabric, weight: Amounts, trees: Trees, slot: int) -> None:
    """Of equally short ways into a node, the one over the link that is listed first wins."""
    graph, distance, last_hop = fabric.graph, trees.distance, trees.last_hop[slot]
    hop, kept = trees.key[slot, _AROUND], trees.key[slot, _AVOIDS]
    risks = risks_of_crossing(graph, hop)
    for link in range(graph.link_count):
        trees.is_avoided[link] = link == hop >> 1
    for place in range(len(risks)):
        if kept & bit_at(place):
            for link in links_cut_by(graph, risks[place]):
                trees.is_avoided[link] = True
    for node in range(graph.node_count):
        distance[node], last_hop[node] = UNREACHED, NO_WAY
    distance[tail(graph, hop)] = 0
    size = push(trees.heap, 0, 0, tail(graph, hop))
    while size:
        so_far, node, size = pop(trees.heap, size)
        if so_far > distance[node] or (so_far and not fabric.transit[node]):
            continue
        for direction in directions_from(graph, node):
            farther, head = so_far + weight[direction], graph.head[direction]
            if trees.is_avoided[direction >> 1] or farther > distance[head]:
                continue
            if farther < distance[head]:
                distance[head], last_hop[head] = farther, direction
                size = push(trees.heap, size, farther, head)
            last_hop[head] = min(last_hop[head], direction)
