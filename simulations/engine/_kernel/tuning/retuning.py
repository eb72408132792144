"""Keeps the tables and the normal loads in step with metrics that keep changing."""

from typing import NamedTuple

import numpy as np

from ..graph import tail
from ..jit import Amounts, Flags, Ints, Reals, hot, inner
from ..routed.avoidance import forget_trees
from ..routed.forwarding import Courier
from ..routed.heap import wide
from ..routed.outage import Outage
from ..routed.tables import DELAY, Fabric, Flows, Known, Tables, next_hops, route

AS_IT_IS = 0
"""Among metrics by link: it keeps those that it has, which need not be whole or symmetric."""


class Dials(NamedTuple):
    """How metrics turn into weights, and which may be set."""

    weight: Amounts
    """By direction, as it is."""
    step: Reals
    """By direction: the weight of one unit of metric, which is 0 on the way out of a LAN."""
    offset: Amounts
    metric: Reals
    """By link, as it is: the mean of its directions."""
    same: Amounts
    """By link: the metric that would be no change, or AS_IT_IS if any would be one."""
    is_free: Flags
    free: Amounts
    least: int
    most: int


class Routes(NamedTuple):
    """They are those of the metrics that were tried last."""

    known: Known
    row_of: Amounts
    """By node: its row in the flows, or -1."""
    longest_allowed: Reals
    """The delay, by row and source. It has no columns if delay may grow freely."""
    is_too_slow: Flags
    """By row."""
    outage: Outage
    courier: Courier
    wanted: Amounts
    """Scratch, like the rest: the new weights."""
    changed: Amounts
    stale: Ints
    heap: Amounts
    delay: Reals


@hot
def weight_at(dials: Dials, direction: int, metric: int) -> int:
    if metric == AS_IT_IS:
        return dials.weight[direction]
    return 2 * wide(np.rint(metric * dials.step[direction] / 2)) + dials.offset[direction]


@inner
def retune(routes: Routes, dials: Dials, metrics: Amounts, afresh: np.bool_) -> bool:
    """Returns whether the delays are within their limits.

    Only the destinations whose shortest paths the new weights touch are routed again. Their loads
    are taken off and put on, so rounding errors add up until it is next done `afresh`.
    """
    fabric, tables, flows = routes.known.fabric, routes.known.tables, routes.known.flows
    changed = stale = 0
    for direction in range(len(tables.weight)):
        routes.wanted[direction] = weight_at(dials, direction, metrics[direction >> 1])
        routes.changed[changed] = direction
        changed += routes.wanted[direction] != tables.weight[direction]
    for destination in range(fabric.graph.node_count):
        if _is_touched(routes, destination, changed):
            routes.stale[stale] = destination
            stale += 1
            if routes.row_of[destination] >= 0 and not afresh:
                _take_off(tables, flows, routes.row_of[destination])
    for direction in routes.changed[:changed]:
        tables.weight[direction] = routes.outage.weight[direction] = routes.wanted[direction]
    route(fabric, tables, routes.stale[:stale], routes.heap)
    if changed:
        forget_trees(routes.courier.repair.trees)
    for direction in range(len(flows.load) * afresh):
        flows.load[direction] = 0
    for place in range(len(flows.destinations) if afresh else stale):
        row = wide(place) if afresh else routes.row_of[routes.stale[place]]
        if row >= 0:
            send_down(fabric, tables, flows, row, flows.load)
            routes.is_too_slow[row] = routes.longest_allowed.size > 0 and _is_too_slow(routes, row)
    for is_too_slow in routes.is_too_slow:
        if is_too_slow:
            return False
    return True


@hot
def _is_touched(routes: Routes, destination: int, changed: int) -> bool:
    fabric, tables = routes.known.fabric, routes.known.tables
    distance = tables.distance[destination]
    for direction in routes.changed[:changed]:
        lower = min(routes.wanted[direction], tables.weight[direction])
        if (
            lower + distance[fabric.graph.head[direction]]
            <= distance[tail(fabric.graph, direction)]
        ):
            return True
    return False


@hot
def _take_off(tables: Tables, flows: Flows, row: int) -> None:
    for node in range(flows.through.shape[1]):
        hops = next_hops(tables, flows.destinations[row], node)
        for direction in hops:
            flows.load[direction] -= flows.through[row, node] / len(hops)


@hot
def send_down(fabric: Fabric, tables: Tables, flows: Flows, row: int, load: Reals) -> None:
    """Add one destination's traffic to `load`, and note what passes `through` each node."""
    destination, through = flows.destinations[row], flows.through[row]
    for node in range(len(through)):
        through[node] = flows.offered[row, node]
    for rank in range(tables.reached[destination] - 1, 0, -1):
        node = tables.order[destination, rank]
        hops = next_hops(tables, destination, node)
        share = through[node] / len(hops)
        for direction in hops:
            load[direction] += share
            through[fabric.graph.head[direction]] += share


@hot
def _is_too_slow(routes: Routes, row: int) -> bool:
    fabric, tables, flows = routes.known.fabric, routes.known.tables, routes.known.flows
    destination, delay = flows.destinations[row], routes.delay
    for node in tables.order[destination, : tables.reached[destination]]:
        delay[node] = 0
        for direction in next_hops(tables, destination, node):
            way = fabric.length[direction >> 1, DELAY] + delay[fabric.graph.head[direction]]
            delay[node] = max(delay[node], way)
        if delay[node] > routes.longest_allowed[row, node]:
            return True
    return False
