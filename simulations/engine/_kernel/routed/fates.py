"""What befalls the traffic of each pair of nodes in a failure, and the counts that follow.

A node's fate is that of its next hops together, so one pass outwards from a destination settles
all its sources. It skips the nodes that the failure does not reach: those keep their paths, so a
far lighter pass tells whether they are congested.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, directions_from, tail
from ..jit import Amounts, Flags, Ints, Reals, entry, hot, inner, ints
from .convergence import MOVED, Rerouted, forget, reroute
from .forwarding import (
    CONGESTED,
    DROPPED,
    END_DOWN,
    HIT,
    LONGEST,
    LOST,
    WATCHED,
    Courier,
    Meter,
    deliver,
)
from .heap import UNREACHED, wide
from .outage import Outage, carries, dead_directions, strike
from .tables import DELAY, HOPS, KM, LENGTHS, Fabric, Flows, Known, Tables, leads_on

REPAIR, CONVERGED = range(2)
RECOVERED, LOST_NO_PATH, LOST_NO_BANDWIDTH, PREEMPTED, ENDPOINT_DOWN = range(5)
ADDED_HOPS, ADDED_KM = range(2)
ON_WATCHED = LENGTHS
"""The column after the lengths: the share of the traffic that crosses the watched direction."""
THE_DROP = -2
"""Watched in place of a direction, it gives the share that is lost in a repair."""
TRACED = 2 * END_DOWN


class Pairs(NamedTuple):
    """The demands, by source and destination. They are sorted by their row in `Flows`."""

    row_start: Ints
    source: Ints
    bandwidth: Reals
    demands: Amounts
    standing: Ints
    """What earlier faults have done to it."""
    normal: Reals
    """Its lengths in the intact network."""


class Asked(NamedTuple):
    rows: Amounts
    weights: Reals
    overloaded: Flags
    """By scenario, phase and direction."""
    traced: Flags
    """By phase, as is the next."""
    counted: Flags
    watched: int


class Trace(NamedTuple):
    outage: Outage
    new: Rerouted
    courier: Courier
    node_flags: Ints
    node_values: Reals
    congestion: Ints
    """By node: CONGESTED if its old paths cross an overloaded direction."""
    seeds: Ints
    unused_load: Reals
    flags: Ints
    """By phase and pair, for the last scenario."""
    values: Reals
    """Likewise, where it is more than CONGESTED: the lengths, and ON_WATCHED."""


class Record(NamedTuple):
    """The first four are by scenario, the rest by pair."""

    outcomes: Amounts
    lost_bandwidth: Reals
    added: Reals
    """The hops and km that the recovered demands travel further, once converged."""
    comes_back: Flags
    weight_down: Reals
    causes: Ints
    """All that ever befell it."""
    recovers: Flags
    worst_delay: Reals
    exposures: Ints
    exposed_to: Ints
    """The first risk of each scenario that lost it, as far as there is room."""


def new_trace(graph: Graph, pairs: Pairs, outage: Outage, new: Rerouted, courier: Courier) -> Trace:
    nodes, directions, count = graph.node_count, 2 * graph.link_count, len(pairs.source)
    return Trace(
        outage=outage,
        new=new,
        courier=courier,
        node_flags=ints(nodes),
        node_values=np.zeros((nodes, LENGTHS + 1)),
        congestion=ints(nodes),
        seeds=ints(directions + 1),
        unused_load=np.zeros(directions),
        flags=ints(2, count),
        values=np.zeros((2, count, LENGTHS + 1)),
    )


@entry
def trace_fates(known: Known, pairs: Pairs, trace: Trace, asked: Asked, record: Record) -> None:
    fabric, tables, flows = known.fabric, known.tables, known.flows
    for index in range(len(asked.rows)):
        strike(fabric.graph, tables.weight, trace.outage, asked.rows[index])
        for phase in range(2):
            if asked.traced[phase]:
                meter = Meter(trace.unused_load, asked.overloaded[index, phase], asked.watched)
                _trace_phase(fabric, tables, flows, pairs, trace, meter, phase)
        _count(pairs, trace, asked, record, index)


@inner
def _trace_phase(
    fabric: Fabric,
    tables: Tables,
    flows: Flows,
    pairs: Pairs,
    trace: Trace,
    meter: Meter,
    phase: int,
) -> None:
    graph, outage, new, marks, count = fabric.graph, trace.outage, trace.new, trace.node_flags, 0
    for direction in range(len(meter.overloaded)):
        trace.seeds[count] = direction
        count += meter.overloaded[direction]
    trace.seeds[count] = meter.watched
    overloaded, watched = trace.seeds[:count], trace.seeds[count : count + (meter.watched >= 0)]
    for row in range(len(flows.destinations)):
        destination, through = wide(flows.destinations[row]), flows.through[row]
        weight, distance = tables.weight, tables.distance[destination]
        is_up = not outage.node_down[destination]
        is_cut = is_up and carries(fabric, weight, distance, through, dead_directions(outage))
        is_traced = is_cut or (is_up and carries(fabric, weight, distance, through, watched))
        is_congested = count > 0 and (
            is_cut or (is_up and carries(fabric, weight, distance, through, overloaded))
        )
        if is_congested:
            _find_congestion(graph, tables, meter.overloaded, destination, trace.congestion)
        changed = moved = 0
        if is_cut and phase == CONVERGED:
            changed, moved = reroute(fabric, tables, outage, new, destination)
            weight, distance = outage.weight, new.distance
            for node in new.changed[:changed]:
                marks[node] = TRACED | HIT | DROPPED * (distance[node] == UNREACHED)
        for direction in dead_directions(outage)[: outage.dead_count[0] * is_cut]:
            if phase == REPAIR and leads_on(fabric, weight, distance, direction):
                marks[tail(graph, direction)] |= TRACED
        for direction in watched[: len(watched) * is_traced]:
            if leads_on(fabric, weight, distance, direction):
                marks[tail(graph, direction)] |= TRACED
        reached = tables.reached[destination] * is_traced
        for rank in range(reached + moved):
            node = tables.order[destination, rank] if rank < reached else new.moved[rank - reached]
            is_due = marks[node] != 0 and (new.state[node] == MOVED) == (rank >= reached)
            # Unless routes have changed, no traffic comes to a node that had none.
            if is_due and (changed > 0 or through[node] > 0):
                normal, at = flows.length[row], wide(node)
                _settle(fabric, tables, trace, meter, weight, distance, normal, at, destination)
        forget(new, changed)
        for pair in range(pairs.row_start[row], pairs.row_start[row + 1]):
            source = pairs.source[pair]
            flags = pairs.standing[pair] | (marks[source] or trace.congestion[source])
            is_gone = outage.node_down[source] or not is_up
            trace.flags[phase, pair] = flags | END_DOWN * is_gone
            if flags & ~CONGESTED:
                for kind in range(LENGTHS):
                    was = flows.length[row, source, kind]
                    now = trace.node_values[source, kind] if marks[source] else was
                    trace.values[phase, pair, kind] = now
                share = trace.node_values[source, ON_WATCHED] if marks[source] else 0.0
                trace.values[phase, pair, ON_WATCHED] = share
        for node in range(graph.node_count * (is_traced or is_congested)):
            marks[node] = trace.congestion[node] = 0


@hot
def _find_congestion(
    graph: Graph, tables: Tables, overloaded: Flags, destination: int, congestion: Ints
) -> None:
    start, hops = tables.hop_start[destination], tables.hops[destination]
    for node in tables.order[destination, : tables.reached[destination]]:
        found = 0
        for at in range(start[node], start[node + 1]):
            found |= CONGESTED * overloaded[hops[at]] | congestion[graph.head[hops[at]]]
        congestion[node] = found


@hot
def _settle(
    fabric: Fabric,
    tables: Tables,
    trace: Trace,
    meter: Meter,
    weight: Amounts,
    distance: Amounts,
    normal: Reals,
    node: int,
    destination: int,
) -> None:
    """Work out a node from its next hops, and mark those that send through it."""
    graph, marks, values = fabric.graph, trace.node_flags, trace.node_values
    flags, hops, delay, length, km, watched = wide(marks[node]), 0, 0.0, 0.0, 0.0, 0.0
    for direction in directions_from(graph, node):
        head, link = graph.head[direction], direction >> 1
        if leads_on(fabric, weight, distance, direction ^ 1):
            marks[head] |= TRACED
        if not leads_on(fabric, weight, distance, direction):
            continue
        hops += 1
        if not trace.outage.link_down[link]:
            beyond = values[head] if marks[head] else normal[head]
            flags |= marks[head] or trace.congestion[head]
            flags |= CONGESTED * meter.overloaded[direction]
            delay = max(delay, fabric.length[link, DELAY] + beyond[DELAY])
            length = max(length, 1 + beyond[HOPS])
            km = max(km, fabric.length[link, KM] + beyond[KM])
            watched += (direction == meter.watched) + (beyond[ON_WATCHED] if marks[head] else 0.0)
        elif not trace.outage.node_down[node]:
            courier = trace.courier
            deliver(fabric, tables, trace.outage, courier, meter, wide(direction), destination, 0.0)
            flags |= courier.flags[0]
            delay = max(delay, courier.result[LONGEST])
            watched += courier.result[LOST if meter.watched == THE_DROP else WATCHED]
    marks[node] = flags
    values[node, DELAY], values[node, HOPS], values[node, KM] = delay, length, km
    values[node, ON_WATCHED] = watched / max(hops, 1)


@inner
def _count(pairs: Pairs, trace: Trace, asked: Asked, record: Record, index: int) -> None:
    counts_repair = asked.counted[REPAIR]
    for pair in range(len(pairs.source)):
        flags = trace.flags[CONVERGED, pair] | trace.flags[REPAIR, pair] * counts_repair
        if flags & ~TRACED == 0:
            continue
        demands, is_cut_off = pairs.demands[pair], flags & (DROPPED | END_DOWN) != 0
        if flags & (DROPPED | CONGESTED | END_DOWN):
            record.weight_down[pair] += asked.weights[index]
        if flags & END_DOWN:
            record.outcomes[index, ENDPOINT_DOWN] += demands
            continue
        record.causes[pair] |= flags
        record.comes_back[index] |= flags & HIT != 0 and not is_cut_off
        for phase in range(1 - counts_repair, 2):
            if trace.flags[phase, pair] & (HIT | DROPPED) == HIT:
                delay = trace.values[phase, pair, DELAY]
                record.worst_delay[pair] = max(record.worst_delay[pair], delay)
        if flags & (DROPPED | CONGESTED):
            record.outcomes[index, LOST_NO_PATH if is_cut_off else LOST_NO_BANDWIDTH] += demands
            record.lost_bandwidth[index] += pairs.bandwidth[pair]
            if record.exposures[pair] < record.exposed_to.shape[1]:
                record.exposed_to[pair, record.exposures[pair]] = asked.rows[index, 0]
            record.exposures[pair] += 1
        else:
            record.outcomes[index, RECOVERED] += demands
            record.recovers[pair] = True
            for column, kind in ((ADDED_HOPS, HOPS), (ADDED_KM, KM)):
                more = trace.values[CONVERGED, pair, kind] - pairs.normal[pair, kind]
                record.added[index, column] += demands * more
