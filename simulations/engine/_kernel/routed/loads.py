"""The load on every direction in each phase of a failure, as changes to the normal loads.

A node whose next hops change takes back all that it sent, and sends it anew. Only the differences
travel on, so the work grows with what the failure touches and not with the network.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, directions_from, tail
from ..jit import Amounts, Flags, Reals, amounts, entry, hot, inner
from .convergence import MOVED, UNCHANGED, Rerouted, forget, reroute
from .forwarding import LOST, Courier, Meter, deliver
from .heap import UNREACHED, pop, push, wide
from .outage import Outage, carries, dead_directions, strike
from .tables import Fabric, Flows, Known, Tables, leads_on, next_hops

# What is left of a sum that should cancel, as a share of its terms.
_NOISE = 1e-12


class Shifts(NamedTuple):
    extra: Reals
    """By node: the traffic that it has yet to send on, which is negative where it gets less."""
    is_queued: Flags
    heap: Amounts
    nowhere: Flags


class Weighed(NamedTuple):
    """By scenario."""

    load: Reals
    dropped: Reals


def new_shifts(graph: Graph) -> Shifts:
    nodes, nowhere = graph.node_count, np.zeros(2 * graph.link_count, np.bool_)
    return Shifts(np.zeros(nodes), np.zeros(nodes, np.bool_), amounts(nodes + 1), nowhere)


@entry
def weigh_converged(
    known: Known, outage: Outage, shifts: Shifts, new: Rerouted, rows: Amounts, weighed: Weighed
) -> None:
    """The risks of a row fail at once."""
    fabric, tables, flows = known.fabric, known.tables, known.flows
    for index in range(len(rows)):
        load = weighed.load[index]
        _begin(fabric, tables, flows, outage, rows[index], load)
        weighed.dropped[index] = _converge(fabric, tables, flows, outage, shifts, new, load)
        _end(flows, outage, load)


@entry
def weigh_repaired(
    known: Known, outage: Outage, shifts: Shifts, courier: Courier, rows: Amounts, weighed: Weighed
) -> None:
    fabric, tables, flows = known.fabric, known.tables, known.flows
    for index in range(len(rows)):
        load = weighed.load[index]
        _begin(fabric, tables, flows, outage, rows[index], load)
        weighed.dropped[index] = _repair(fabric, tables, flows, outage, shifts, courier, load)
        _end(flows, outage, load)


@inner
def _begin(
    fabric: Fabric, tables: Tables, flows: Flows, outage: Outage, risks: Amounts, load: Reals
) -> None:
    """The normal loads, less the traffic for the nodes that are down."""
    strike(fabric.graph, tables.weight, outage, risks)
    for direction in range(len(load)):
        load[direction] = flows.load[direction]
    for row in range(len(flows.destinations)):
        destination = flows.destinations[row]
        for node in range(fabric.graph.node_count * outage.node_down[destination]):
            hops = next_hops(tables, destination, node)
            for direction in hops:
                load[direction] -= flows.through[row, node] / len(hops)


@inner
def _end(flows: Flows, outage: Outage, load: Reals) -> None:
    total = 0.0
    for direction in range(len(load)):
        total += flows.load[direction]
    for direction in range(len(load)):
        noise = _NOISE * (flows.load[direction] + total / len(load) / 100)
        if outage.link_down[direction >> 1] or load[direction] < noise:
            load[direction] = 0
        elif abs(load[direction] - flows.load[direction]) < noise:
            load[direction] = flows.load[direction]


@hot
def _hand_on(shifts: Shifts, size: int, distance: Amounts, node: int, amount: float) -> int:
    """Returns the size of the heap, which has the farthest node first."""
    shifts.extra[node] += amount
    if shifts.is_queued[node]:
        return size
    shifts.is_queued[node] = True
    return push(shifts.heap, size, -distance[node], node)


@hot
def _take_next(shifts: Shifts, size: int) -> tuple[int, float, int]:
    _, node, size = pop(shifts.heap, size)
    amount = shifts.extra[node]
    shifts.extra[node], shifts.is_queued[node] = 0, False
    return node, amount, size


@inner
def _converge(
    fabric: Fabric,
    tables: Tables,
    flows: Flows,
    outage: Outage,
    shifts: Shifts,
    new: Rerouted,
    load: Reals,
) -> float:
    """Returns the traffic that is dropped."""
    graph, dropped = fabric.graph, 0.0
    for row in range(len(flows.destinations)):
        destination, through = wide(flows.destinations[row]), flows.through[row]
        old = tables.distance[destination]
        if outage.node_down[destination] or not carries(
            fabric, tables.weight, old, through, dead_directions(outage)
        ):
            continue
        changed, moved = reroute(fabric, tables, outage, new, destination)
        size = 0
        # Those that have moved are taken in their own order, and the destination sends nothing.
        shifts.is_queued[destination] = True
        for node in new.changed[:changed]:
            shifts.is_queued[node] = new.state[node] == MOVED
        for node in new.changed[:changed]:
            if through[node]:
                hops = next_hops(tables, destination, node)
                share = through[node] / len(hops)
                size = _hand_on(shifts, size, old, node, through[node])
                for direction in hops:
                    load[direction] -= share
                    size = _hand_on(shifts, size, old, graph.head[direction], -share)
        while moved or size:
            if moved:
                moved -= 1
                node = wide(new.moved[moved])
                amount = shifts.extra[node]
            else:
                node, amount, size = _take_next(shifts, size)
            if amount == 0:
                continue
            if new.state[node] == UNCHANGED:
                hops = next_hops(tables, destination, node)
            else:
                count = 0
                for direction in directions_from(graph, node):
                    new.hops[count] = direction
                    count += leads_on(fabric, outage.weight, new.distance, direction)
                hops = new.hops[:count]
            share = amount / len(hops)
            for direction in hops:
                load[direction] += share
                size = _hand_on(shifts, size, old, graph.head[direction], share)
        for node in new.changed[:changed]:
            shifts.extra[node], shifts.is_queued[node] = 0, False
            if new.distance[node] == UNREACHED and not outage.node_down[node]:
                dropped += flows.offered[row, node]
        shifts.extra[destination], shifts.is_queued[destination] = 0, False
        forget(new, changed)
    return dropped


@inner
def _repair(
    fabric: Fabric,
    tables: Tables,
    flows: Flows,
    outage: Outage,
    shifts: Shifts,
    courier: Courier,
    load: Reals,
) -> float:
    """Returns the traffic that is dropped."""
    graph, meter, dropped = fabric.graph, Meter(load, shifts.nowhere, wide(-1)), 0.0
    for row in range(len(flows.destinations)):
        destination, through = wide(flows.destinations[row]), flows.through[row]
        old, size = tables.distance[destination], 0
        if outage.node_down[destination]:
            continue
        # Each dead hop takes back what it carried. What still reaches it is repaired below.
        for direction in dead_directions(outage):
            node = tail(graph, direction)
            if through[node] and leads_on(fabric, tables.weight, old, direction):
                share = through[node] / len(next_hops(tables, destination, node))
                size = _hand_on(shifts, size, old, node, 0.0)
                size = _hand_on(shifts, size, old, graph.head[direction], -share)
        while size:
            node, amount, size = _take_next(shifts, size)
            hops = next_hops(tables, destination, node)
            for direction in hops:
                if not outage.link_down[direction >> 1]:
                    load[direction] += amount / len(hops)
                    size = _hand_on(shifts, size, old, graph.head[direction], amount / len(hops))
                elif through[node] + amount > _NOISE * through[node] and not outage.node_down[node]:
                    share = (through[node] + amount) / len(hops)
                    hop = wide(direction)
                    deliver(fabric, tables, outage, courier, meter, hop, destination, share)
                    dropped += share * courier.result[LOST]
    return dropped
