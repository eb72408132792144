"""Follows repaired traffic along its segments, and through any repairs that it meets on the way."""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, tail
from ..jit import Amounts, Flags, Ints, Reals, amounts, hot, inner, ints
from .heap import pop, push, wide
from .outage import Outage
from .repairs import FIRSTS, NO_REPAIR, SEGMENTS, Repair, find_repair, new_repair
from .tables import DELAY, Fabric, Tables, next_hops

HIT, DROPPED, LOOPED, CONGESTED, END_DOWN = (1 << bit for bit in range(5))
"""What can befall some traffic. What has looped is dropped too."""
LOST, LONGEST, WATCHED = range(3)

_SEGMENT, _BELOW, _PLR = range(3)
_NODE, _LABEL, _DEAD_HOP, _LABELS_USED = range(4)
_SHARE, _DELAY = range(2)
_NONE = -1
# Repairs that nest or branch beyond these count as a loop. A router's label stack ends far sooner.
_MOST_NESTED, _MOST_STEPS = 32, 100_000


class Meter(NamedTuple):
    """What is noted of each direction that the traffic crosses."""

    load: Reals
    overloaded: Flags
    watched: int


class _Parcel(NamedTuple):
    node: int
    label: int
    dead_hop: int
    labels_used: int


class Courier(NamedTuple):
    repair: Repair
    labels: Amounts
    """Stacks that share their lower parts. One with a _PLR marks a repair that is under way."""
    parcels: Amounts
    """Shares of the traffic that wait at a node under some labels, perhaps before a dead hop."""
    cargo: Reals
    arriving: Reals
    """By node, while a node segment is followed."""
    heap: Amounts
    result: Reals
    """The share LOST, the LONGEST delay of the rest, and the share on the WATCHED direction."""
    flags: Ints


def new_courier(graph: Graph) -> Courier:
    nodes, parcels = graph.node_count, 2 * graph.link_count + _MOST_STEPS // 10
    return Courier(
        repair=new_repair(graph),
        labels=np.empty((_MOST_NESTED * (nodes + 1), 3), np.int64),
        parcels=np.empty((parcels, 4), np.int64),
        cargo=np.empty((parcels, 2)),
        arriving=np.zeros((nodes, 2)),
        heap=amounts(nodes + 1),
        result=np.zeros(3),
        flags=ints(1),
    )


@inner
def deliver(
    fabric: Fabric,
    tables: Tables,
    outage: Outage,
    courier: Courier,
    meter: Meter,
    first_hop: int,
    destination: int,
    amount: float,
) -> None:
    """Take an amount of traffic from before a dead hop to its destination, or as far as it gets."""
    graph, labels = fabric.graph, courier.labels
    courier.flags[0] = HIT
    courier.result[LOST] = courier.result[LONGEST] = courier.result[WATCHED] = 0
    _label(labels, 0, destination, _NONE, _NONE)
    parcel = _Parcel(wide(tail(graph, first_hop)), 0, first_hop, 1)
    waiting, steps = _leave(courier, 0, parcel, 1.0, 0.0), 0
    while waiting:
        waiting, steps = waiting - 1, steps + 1
        node, label = courier.parcels[waiting, _NODE], courier.parcels[waiting, _LABEL]
        hop, used = courier.parcels[waiting, _DEAD_HOP], courier.parcels[waiting, _LABELS_USED]
        share, delay = courier.cargo[waiting, _SHARE], courier.cargo[waiting, _DELAY]
        while hop == _NONE and label != _NONE and labels[label, _SEGMENT] == node:
            label = labels[label, _BELOW]
        if label == _NONE:
            courier.result[LONGEST] = max(courier.result[LONGEST], delay)
            continue
        target = labels[label, _SEGMENT]
        has_room = waiting + graph.link_count < len(courier.parcels)
        if steps > _MOST_STEPS or not has_room or used + graph.node_count >= len(labels):
            _lose(courier, share, LOOPED)
            continue
        if target < 0:
            # A dead link of the stack's own is repaired to its far end.
            hop, target, label = ~target, wide(graph.head[~target]), labels[label, _BELOW]
            if not outage.link_down[hop >> 1]:
                delay += _cross(fabric, courier, meter, hop, share, amount)
                parcel = _Parcel(target, label, _NONE, used)
                waiting = _leave(courier, waiting, parcel, share, delay)
                continue
        elif hop == _NONE:
            courier.arriving[node, _SHARE], courier.arriving[node, _DELAY] = share, delay
            parcel = _Parcel(node, label, _NONE, used)
            waiting = _follow(fabric, tables, outage, courier, meter, parcel, waiting, amount)
            continue
        repair = courier.repair
        if _is_repairing(labels, label, node, target):
            _lose(courier, share, LOOPED)
        elif find_repair(fabric, tables, outage.link_down, repair, hop, target) == NO_REPAIR:
            _lose(courier, share, DROPPED)
        else:
            _label(labels, used, target, label, node)
            for place in range(repair.found[SEGMENTS] - 1, -1, -1):
                _label(labels, used + 1, wide(repair.segments[place]), used, _NONE)
                used += 1
            share /= repair.found[FIRSTS]
            for first in repair.firsts[: repair.found[FIRSTS]]:
                later = delay + _cross(fabric, courier, meter, wide(first), share, amount)
                parcel = _Parcel(wide(graph.head[first]), used, _NONE, used + 1)
                waiting = _leave(courier, waiting, parcel, share, later)


@hot
def _follow(
    fabric: Fabric,
    tables: Tables,
    outage: Outage,
    courier: Courier,
    meter: Meter,
    parcel: _Parcel,
    waiting: int,
    amount: float,
) -> int:
    """Along the old shortest paths to the node on the top label. Returns the parcels waiting."""
    label, used = parcel.label, parcel.labels_used
    end, arriving = courier.labels[label, _SEGMENT], courier.arriving
    size = push(courier.heap, 0, 0, parcel.node)
    while size:
        _, node, size = pop(courier.heap, size)
        share, delay = arriving[node, _SHARE], arriving[node, _DELAY]
        arriving[node, _SHARE] = arriving[node, _DELAY] = 0
        hops = next_hops(tables, end, node)
        if node == end:
            waiting = _leave(courier, waiting, _Parcel(node, label, _NONE, used), share, delay)
        elif len(hops) == 0:
            _lose(courier, share, DROPPED)
        elif outage.sees_it[node] and _is_repairing(courier.labels, label, node, end):
            _lose(courier, share, LOOPED)
        else:
            # A share must stay above 0, as that says whether its node is in the heap.
            share = max(share / len(hops), 1e-300)
            for hop in hops:
                if outage.link_down[hop >> 1]:
                    stopped = _Parcel(node, label, wide(hop), used)
                    waiting = _leave(courier, waiting, stopped, share, delay)
                    continue
                head = fabric.graph.head[hop]
                if arriving[head, _SHARE] == 0:
                    size = push(courier.heap, size, -tables.distance[end, head], head)
                later = delay + _cross(fabric, courier, meter, wide(hop), share, amount)
                arriving[head, _SHARE] += share
                arriving[head, _DELAY] = max(arriving[head, _DELAY], later)
    return waiting


@hot
def _is_repairing(labels: Amounts, label: int, node: int, target: int) -> bool:
    """Whether the traffic has been here before on its way to `target`, and would go round again."""
    while label != _NONE:
        if labels[label, _PLR] == node and labels[label, _SEGMENT] == target:
            return True
        label = labels[label, _BELOW]
    return False


@hot
def _label(labels: Amounts, at: int, segment: int, below: int, plr: int) -> None:
    labels[at, _SEGMENT], labels[at, _BELOW], labels[at, _PLR] = segment, below, plr


@hot
def _leave(courier: Courier, waiting: int, parcel: _Parcel, share: float, delay: float) -> int:
    row = courier.parcels[waiting]
    row[_NODE], row[_LABEL] = parcel.node, parcel.label
    row[_DEAD_HOP], row[_LABELS_USED] = parcel.dead_hop, parcel.labels_used
    courier.cargo[waiting, _SHARE], courier.cargo[waiting, _DELAY] = share, delay
    return waiting + 1


@hot
def _cross(
    fabric: Fabric, courier: Courier, meter: Meter, direction: int, share: float, amount: float
) -> float:
    """Returns the delay."""
    meter.load[direction] += share * amount
    courier.flags[0] |= CONGESTED * meter.overloaded[direction]
    courier.result[WATCHED] += share * (direction == meter.watched)
    return fabric.length[direction >> 1, DELAY]


@hot
def _lose(courier: Courier, share: float, how: int) -> None:
    courier.result[LOST] += share
    courier.flags[0] |= DROPPED | how
