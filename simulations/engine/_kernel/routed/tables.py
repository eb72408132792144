"""What every router knows before a failure, and the traffic that follows from it."""

from typing import NamedTuple

from ..graph import Graph, directions_from, tail
from ..jit import Amounts, Flags, Ints, Reals, entry, hot, view
from .heap import UNREACHED, pop, push

NOBODY_REACTS, IGP, LFA, TI_LFA, AUTO_BYPASS = range(5)
DELAY, HOPS, KM = range(3)
LENGTHS = 3


class Fabric(NamedTuple):
    graph: Graph
    transit: Flags
    """By node: whether paths may pass through it."""
    is_lan: Flags
    length: Reals
    """By link: its DELAY, HOPS and KM."""
    strategy: int


class Tables(NamedTuple):
    """All but the weights have a row for each destination."""

    weight: Amounts
    distance: Amounts
    order: Ints
    """The nodes that reach it, the nearest first."""
    reached: Ints
    hop_start: Ints
    hops: Ints
    """The next hops of each node in turn, as directions."""


class Flows(NamedTuple):
    """With a row for each of `destinations`."""

    destinations: Ints
    offered: Reals
    """By source."""
    through: Reals
    """By node: all that leaves it for the destination."""
    length: Reals
    """By node: the DELAY, HOPS and KM of its longest paths there."""
    load: Reals
    """By direction, for all destinations together."""


class Known(NamedTuple):
    """The network and its traffic before a failure."""

    fabric: Fabric
    tables: Tables
    flows: Flows


@view
def next_hops(tables: Tables, destination: int, node: int) -> Ints:
    start = tables.hop_start[destination]
    return tables.hops[destination, start[node] : start[node + 1]]


@hot
def leads_on(fabric: Fabric, weight: Amounts, distance: Amounts, direction: int) -> bool:
    """Whether a direction is a next hop to the node from which `distance` is measured."""
    head = fabric.graph.head[direction]
    is_tight = weight[direction] + distance[head] == distance[tail(fabric.graph, direction)]
    return is_tight and (fabric.transit[head] or distance[head] == 0)


@entry
def route(fabric: Fabric, tables: Tables, destinations: Ints, heap: Amounts) -> None:
    graph = fabric.graph
    for destination in destinations:
        distance, reached = tables.distance[destination], 0
        for node in range(graph.node_count):
            distance[node] = UNREACHED
        distance[destination] = 0
        size = push(heap, 0, 0, destination)
        while size:
            so_far, node, size = pop(heap, size)
            if so_far > distance[node]:
                continue
            tables.order[destination, reached] = node
            reached += 1
            if so_far and not fabric.transit[node]:
                continue
            for outward in directions_from(graph, node):
                farther, other = so_far + tables.weight[outward ^ 1], graph.head[outward]
                if farther < distance[other]:
                    distance[other] = farther
                    size = push(heap, size, farther, other)
        tables.reached[destination], count = reached, 0
        for node in range(graph.node_count):
            for direction in directions_from(graph, node):
                if leads_on(fabric, tables.weight, distance, direction):
                    tables.hops[destination, count] = direction
                    count += 1
            tables.hop_start[destination, node + 1] = count


@entry
def spread(fabric: Fabric, tables: Tables, flows: Flows) -> None:
    """Send the offered traffic down the tables. The rest of `flows` must be zero."""
    head = fabric.graph.head
    for row in range(len(flows.destinations)):
        destination = flows.destinations[row]
        order, through, length = tables.order[destination], flows.through[row], flows.length[row]
        for rank in range(tables.reached[destination] - 1, 0, -1):
            node = order[rank]
            through[node] += flows.offered[row, node]
            hops = next_hops(tables, destination, node)
            for direction in hops:
                flows.load[direction] += through[node] / len(hops)
                through[head[direction]] += through[node] / len(hops)
        for node in order[: tables.reached[destination]]:
            for direction in next_hops(tables, destination, node):
                for kind in range(LENGTHS):
                    way = fabric.length[direction >> 1, kind] + length[head[direction], kind]
                    length[node, kind] = max(length[node, kind], way)
