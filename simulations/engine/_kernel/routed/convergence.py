"""One destination's distances once everyone knows of an outage (Ramalingam and Reps, 1996)."""

from typing import NamedTuple

from ..graph import Graph, directions_from, tail
from ..jit import Amounts, Ints, amounts, hot, ints
from .heap import UNREACHED, pop, push
from .outage import Outage, dead_directions
from .tables import Fabric, Tables, leads_on

UNCHANGED, NARROWED, MOVED = range(3)
"""A node keeps all, some or none of its next hops. Only in the last case does its distance grow."""


class Rerouted(NamedTuple):
    distance: Amounts
    state: Ints
    hops_left: Ints
    changed: Ints
    moved: Ints
    """In the end: those that still reach the destination, the nearest first."""
    hops: Ints
    """For the new next hops of one node."""
    heap: Amounts


def new_rerouted(graph: Graph) -> Rerouted:
    nodes = graph.node_count
    heap = amounts(2 * graph.link_count + nodes + 1)
    hops = ints(graph.link_count + 1)
    return Rerouted(amounts(nodes), ints(nodes), ints(nodes), ints(nodes), ints(nodes), hops, heap)


@hot
def reroute(
    fabric: Fabric, tables: Tables, outage: Outage, new: Rerouted, destination: int
) -> tuple[int, int]:
    """Returns how many of `changed` and of `moved` are filled in. Call `forget` afterwards."""
    graph, old, start = fabric.graph, tables.distance[destination], tables.hop_start[destination]
    changed = moved = done = 0
    for direction in dead_directions(outage):
        if leads_on(fabric, tables.weight, old, direction):
            changed, moved = _lose_a_hop(new, start, tail(graph, direction), changed, moved)
    while done < moved:
        for outward in directions_from(graph, new.moved[done]):
            if leads_on(fabric, outage.weight, old, outward ^ 1):
                changed, moved = _lose_a_hop(new, start, graph.head[outward], changed, moved)
        done += 1
    for node in range(graph.node_count):
        new.distance[node] = old[node]
    return changed, _settle(fabric, outage.weight, new, moved)


@hot
def forget(new: Rerouted, changed: int) -> None:
    for node in new.changed[:changed]:
        new.state[node] = UNCHANGED


@hot
def _lose_a_hop(new: Rerouted, start: Ints, node: int, changed: int, moved: int) -> tuple[int, int]:
    if new.state[node] == UNCHANGED:
        new.state[node], new.hops_left[node] = NARROWED, start[node + 1] - start[node]
        new.changed[changed] = node
        changed += 1
    new.hops_left[node] -= 1
    if new.hops_left[node] == 0:
        new.state[node], new.moved[moved] = MOVED, node
        moved += 1
    return changed, moved


@hot
def _settle(fabric: Fabric, weight: Amounts, new: Rerouted, moved: int) -> int:
    graph, distance, size, settled = fabric.graph, new.distance, 0, 0
    for node in new.moved[:moved]:
        distance[node] = UNREACHED
    for node in new.moved[:moved]:
        best = UNREACHED
        for direction in directions_from(graph, node):
            head = graph.head[direction]
            if fabric.transit[head] or distance[head] == 0:
                best = min(best, weight[direction] + distance[head])
        if best < UNREACHED:
            distance[node] = best
            size = push(new.heap, size, best, node)
    while size:
        so_far, node, size = pop(new.heap, size)
        if so_far > distance[node]:
            continue
        new.moved[settled] = node
        settled += 1
        if not fabric.transit[node]:
            continue
        for outward in directions_from(graph, node):
            farther, other = so_far + weight[outward ^ 1], graph.head[outward]
            if farther < distance[other]:
                distance[other] = farther
                size = push(new.heap, size, farther, other)
    return settled
