"""The planner's inner loops: route one backup after another against a table of backup loads.

A request asks for a path from its start to any of its ends. The path avoids the request's risks,
and reserves the bandwidth under each of them, except on the directions that the request holds.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, directions_from, links_cut_by
from ..jit import Amounts, Flags, Ints, Reals, entry, hot, inner, view
from ..searching.frontier import NOWHERE, Frontier, begin, distance_to, offer, settle_next, trace

BY_LENGTH, BY_PRICE, BY_GROWTH = range(3)
ENDS, RISKS, HELD, PARTS = range(4)
RELEASE, REROUTE, RESERVE = -1, 0, 1
NOISE_PERIOD = 4093
# Past this many smoothing widths the smooth maximum is the maximum, and exp() would overflow.
_SHARP = 300.0


class Requests(NamedTuple):
    start: Ints
    bandwidth: Amounts
    part_start: Amounts
    """Where each request's ENDS, RISKS and HELD begin in `cells`."""
    cells: Ints


class Routes(NamedTuple):
    directions: Ints
    length: Ints
    """0 while a request has no route."""


class BackupLoads(NamedTuple):
    pool_shift: int
    load: Amounts
    """By pool and risk."""
    price: Reals
    """All that BY_PRICE pays for a unit of load. BY_GROWTH pays it too.

    By risk and pool, so that a search reads a few rows, which stay in the processor's cache.
    """
    nearness: Reals
    """By pool and risk: exp((load - peak) / smoothing). Only BY_GROWTH keeps it and `peak`."""
    nearness_sum: Reals
    peak: Amounts
    limit: Amounts
    weight: Reals
    """By pool: what a unit of its spare capacity costs."""


class Finder(NamedTuple):
    length: Reals
    """By direction; infinite where it cannot be used."""
    banned: Flags
    held: Flags
    is_end: Flags
    path: Ints
    frontier: Frontier


class Pricing(NamedTuple):
    mode: int
    smoothing: float
    noise: Reals
    """Factors on the links' costs. Each search reads them from another offset."""


class Batch(NamedTuple):
    requests: Requests
    routes: Routes
    order: Amounts
    """The requests to take, in turn."""
    change: int
    """RELEASE or RESERVE their routes as they are, or REROUTE each onto its cheapest."""


@view
def _part(requests: Requests, index: int, part: int) -> Ints:
    at = PARTS * index + part
    return requests.cells[requests.part_start[at] : requests.part_start[at + 1]]


@inner
def _mark(graph: Graph, finder: Finder, requests: Requests, index: int, on: bool) -> None:
    for node in _part(requests, index, ENDS):
        finder.is_end[node] = on
    for risk in _part(requests, index, RISKS):
        for link in links_cut_by(graph, risk):
            finder.banned[link] = on
    for direction in _part(requests, index, HELD):
        finder.held[direction] = on


@hot
def _cost(
    table: BackupLoads, pricing: Pricing, risks: Ints, pool: int, bandwidth: int, factor: float
) -> float:
    """The price, and for BY_GROWTH how much the smooth maximum of the pool's loads would grow."""
    price, nearness, worst = 0.0, 0.0, 0
    for risk in risks:
        price += table.price[risk, pool]
    if pricing.mode == BY_PRICE:
        return price
    for risk in risks:
        nearness += table.nearness[pool, risk]
        worst = max(worst, table.load[pool, risk])
    if worst + bandwidth > table.limit[pool]:
        return np.inf
    if factor > 0:
        growth = pricing.smoothing * np.log1p(factor * nearness / table.nearness_sum[pool])
    else:
        growth = max(0, worst + bandwidth - table.peak[pool])
    # Of backups that add the same, take the one with the fewest hops.
    return table.weight[pool] * growth + (price + 1e-6) * bandwidth


@inner
def _cheapest(
    graph: Graph,
    finder: Finder,
    table: BackupLoads,
    pricing: Pricing,
    requests: Requests,
    index: int,
    offset: int,
) -> tuple[int, float]:
    """Write a marked request's cheapest path into `finder.path`. Returns its hops and cost."""
    frontier, start, bandwidth = finder.frontier, requests.start[index], requests.bandwidth[index]
    risks, widths = _part(requests, index, RISKS), bandwidth / pricing.smoothing
    factor = np.expm1(widths) if widths < _SHARP else 0.0
    begin(frontier, start)
    while True:
        node = settle_next(frontier)
        if node == NOWHERE:
            return 0, np.inf
        distance = frontier.distance[node]
        if finder.is_end[node]:
            return trace(graph, frontier, start, node, finder.path), distance
        for direction in directions_from(graph, node):
            head = graph.head[direction]
            if finder.banned[direction >> 1] or distance_to(frontier, head) <= distance:
                continue
            cost = 0.0
            if pricing.mode == BY_LENGTH:
                cost = finder.length[direction]
            elif not finder.held[direction]:
                cost = _cost(
                    table, pricing, risks, direction >> table.pool_shift, bandwidth, factor
                )
                cost *= pricing.noise[offset + direction]
            offer(frontier, head, distance + cost, direction)


@inner
def _settle_pool(table: BackupLoads, pool: int, smoothing: float) -> None:
    """Bring a pool's peak and nearness up to date with its loads."""
    load, nearness, peak, total = table.load[pool], table.nearness[pool], 0, 0.0
    for risk in range(len(load)):
        peak = max(peak, load[risk])
    idle = np.exp(-peak / smoothing)
    for risk in range(len(load)):
        nearness[risk] = np.exp((load[risk] - peak) / smoothing) if load[risk] else idle
        total += nearness[risk]
    table.peak[pool], table.nearness_sum[pool] = peak, total


@inner
def _reserve(
    finder: Finder, table: BackupLoads, pricing: Pricing, path: Ints, risks: Ints, amount: int
) -> None:
    for direction in path:
        if finder.held[direction]:
            continue
        pool = direction >> table.pool_shift
        load, nearness, peak = table.load[pool], table.nearness[pool], table.peak[pool]
        moves_peak = False
        for risk in risks:
            moves_peak |= load[risk] == peak or load[risk] + amount > peak
            load[risk] += amount
        if pricing.mode != BY_GROWTH:
            continue
        if moves_peak:
            _settle_pool(table, pool, pricing.smoothing)
            continue
        for risk in risks:
            now = np.exp((load[risk] - peak) / pricing.smoothing)
            table.nearness_sum[pool] += now - nearness[risk]
            nearness[risk] = now


@entry
def route_each(
    graph: Graph, finder: Finder, table: BackupLoads, pricing: Pricing, batch: Batch
) -> float:
    """Returns the sum of bandwidth times cost over the requests that found a new path."""
    requests, routes, order, change = batch.requests, batch.routes, batch.order, batch.change
    total = 0.0
    for turn in range(len(order)):
        index = order[turn]
        risks, bandwidth = _part(requests, index, RISKS), requests.bandwidth[index]
        route = routes.directions[index]
        _mark(graph, finder, requests, index, True)
        if change != RESERVE:
            _reserve(finder, table, pricing, route[: routes.length[index]], risks, -bandwidth)
        if change == REROUTE:
            offset = (turn * 389 + index * 61) % NOISE_PERIOD
            hops, cost = _cheapest(graph, finder, table, pricing, requests, index, offset)
            total += bandwidth * cost if hops else 0.0
            if 0 < hops <= len(route):
                routes.length[index] = hops
                for hop in range(hops):
                    route[hop] = finder.path[hop]
        if change != RELEASE:
            _reserve(finder, table, pricing, route[: routes.length[index]], risks, bandwidth)
        _mark(graph, finder, requests, index, False)
    return total


@entry
def settle(table: BackupLoads, smoothing: float) -> None:
    for pool in range(len(table.peak)):
        _settle_pool(table, pool, smoothing)
