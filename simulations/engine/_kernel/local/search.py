"""Finds a primary, and the backup of one of its hops. A link is priced when it is reached."""

from typing import NamedTuple

import numpy as np

from ..compile_time import pasted
from ..graph import Graph, directions_from, is_srlg, links_cut_by, risks_of_crossing, tail
from ..jit import Amounts, Flags, Ints, Reals, amounts, hot, inner, ints
from ..placing.ledger import UNLIMITED, Ledger, backup_room, pool_of, primary_room, room_both_ways
from ..placing.prices import Prices, backup_price, primary_price
from ..placing.risk_table import load_under
from ..searching.frontier import (
    NOWHERE,
    Frontier,
    begin,
    distance_to,
    new_frontier,
    offer,
    settle_next,
    trace,
)
from ..searching.length_limit import LengthLimit, find_within, is_within
from ..searching.paths import cost_of
from .rules import BY_ESTIMATE, BY_METRIC, BY_PRICE, Rules

# A load is what a tunnel holds: its bandwidth, how many demands it serves, and then the bandwidth
# that it carries under each risk of the direction that it protects.
BANDWIDTH, USERS, UNDER_RISK = range(3)
DIRECTION, RISKS, FIRST_MERGE, LAST_MERGE, RIVALS = range(5)
# Makes the tie-break too small to outweigh a difference in price.
_SLIGHT = 2.0**-10


class Wanted(NamedTuple):
    source: int
    target: int
    bandwidth: int
    symmetric: bool


class Search(NamedTuple):
    aim: Amounts
    """The direction to protect, how many of its risks to heed, the positions to merge at, and for
    BY_ESTIMATE the traffic that the same failure might put on other backups."""
    load: Amounts
    """With no bandwidth, the search asks only whether the topology has a route."""
    avoids: Flags
    """For each risk of the direction."""
    position: Ints
    """By node: how many hops along the primary it is, or 0."""
    tie_break: Reals
    """By direction. Under 1 along any path, and less for fewer hops, then for a lower metric."""
    banned: Flags
    path: Ints
    frontier: Frontier
    prices: Prices
    limit: LengthLimit
    cost: Reals
    """By direction, for the last search. Not set where that did not look."""
    reuse: Reals
    """By direction: a factor on a primary's price, to steer it away from those tried before."""
    spent: Reals
    """The cost of the backups found since this was last cleared."""


def new_search(graph: Graph, most_risks: int, prices: Prices, limit: LengthLimit) -> Search:
    # Powers of two round nothing, so paths of equal metric still tie exactly.
    per_hop = 0.5 ** (graph.node_count.bit_length() + 1)
    per_metric = 0.5 ** np.ceil(np.log2(graph.node_count * graph.metric.max()))
    return Search(
        aim=amounts(5),
        load=amounts(UNDER_RISK + most_risks),
        avoids=np.zeros(most_risks, np.bool_),
        position=ints(graph.node_count),
        tie_break=per_hop * (1 + per_metric * graph.metric),
        banned=np.zeros(graph.link_count, np.bool_),
        path=ints(graph.node_count),
        frontier=new_frontier(graph.node_count, 2 * graph.link_count),
        prices=prices,
        limit=limit,
        cost=np.zeros(len(graph.head)),
        reuse=np.ones(len(graph.head)),
        spent=np.zeros(1),
    )


@pasted
def find_primary(graph: Graph, ledger: Ledger, rules: Rules, search: Search, demand: Wanted) -> int:
    """Write the cheapest path with room into `search.path`. Returns its length, 0 if none."""
    source, target = demand.source, demand.target
    bandwidth, symmetric = demand.bandwidth, demand.symmetric
    frontier = search.frontier
    begin(frontier, source)
    while True:
        node = settle_next(frontier)
        if node == NOWHERE:
            return 0
        if node == target:
            return trace(graph, frontier, source, target, search.path)
        distance = frontier.distance[node]
        for direction in directions_from(graph, node):
            if distance_to(frontier, graph.head[direction]) <= distance:
                continue
            room = left = primary_room(ledger, pool_of(ledger, direction))
            if symmetric:
                back = primary_room(ledger, pool_of(ledger, direction ^ 1))
                room = room_both_ways(ledger, direction, left, back)
                left = min(left, back)
            if room < bandwidth:
                continue
            if rules.primary_cost == BY_PRICE:
                cost = _SLIGHT * search.tie_break[direction]
                for way in range(1 + symmetric):
                    pool = pool_of(ledger, direction ^ way)
                    cost += primary_price(ledger, search.prices, pool, bandwidth)
                search.cost[direction] = cost
                cost *= search.reuse[direction]
            else:
                cost = graph.metric[direction] if rules.primary_cost == BY_METRIC else 1.0 / left
            offer(frontier, graph.head[direction], distance + cost, direction)


@inner
def find_backup(graph: Graph, ledger: Ledger, rules: Rules, search: Search) -> int:
    """Write the cheapest admissible backup into `search.path`. Returns its length, 0 if none."""
    frontier, aim = search.frontier, search.aim
    risks, plr = risks_of_crossing(graph, aim[DIRECTION]), tail(graph, aim[DIRECTION])
    for index in range(aim[RISKS]):
        if search.avoids[index]:
            for link in links_cut_by(graph, risks[index]):
                search.banned[link] = True
    begin(frontier, plr)
    while True:
        node = settle_next(frontier)
        if node == NOWHERE or aim[FIRST_MERGE] <= search.position[node] <= aim[LAST_MERGE]:
            break
        distance = frontier.distance[node]
        for direction in directions_from(graph, node):
            head = graph.head[direction]
            if not search.banned[direction >> 1] and distance_to(frontier, head) > distance:
                cost = _backup_cost(graph, ledger, rules, search, risks, direction)
                offer(frontier, head, distance + cost, direction)
    length = 0
    if node != NOWHERE:
        length, spent = trace(graph, frontier, plr, node, search.path), frontier.distance[node]
        if search.limit.binds and not is_within(search.limit, search.path[:length]):
            length = _find_short_backup(graph, ledger, rules, search)
            spent = cost_of(search.path[:length], search.cost)
        search.spent[0] += spent if search.load[BANDWIDTH] else 0.0
    for risk in risks:
        for link in links_cut_by(graph, risk):
            search.banned[link] = False
    return length


@pasted
def _find_short_backup(graph: Graph, ledger: Ledger, rules: Rules, search: Search) -> int:
    aim, limit = search.aim, search.limit
    risks, plr = risks_of_crossing(graph, aim[DIRECTION]), tail(graph, aim[DIRECTION])
    for direction in graph.leaving:
        search.cost[direction] = np.inf
        if not search.banned[direction >> 1]:
            search.cost[direction] = _backup_cost(graph, ledger, rules, search, risks, direction)
    for node in range(graph.node_count):
        limit.is_end[node] = aim[FIRST_MERGE] <= search.position[node] <= aim[LAST_MERGE]
    return find_within(graph, limit, search.cost, plr + 0, search.path)


@hot
def _backup_cost(
    graph: Graph, ledger: Ledger, rules: Rules, search: Search, risks: Ints, direction: int
) -> float:
    """Infinite where the direction is not admissible."""
    bandwidth, pool = search.load[BANDWIDTH], pool_of(ledger, direction)
    room, by_metric = backup_room(ledger, pool), rules.backup_cost == BY_METRIC
    if bandwidth == 0 or (by_metric and bandwidth <= room):
        return graph.metric[direction]
    needed = -UNLIMITED
    for index in range(len(risks)):
        if search.load[UNDER_RISK + index] > 0:
            load = load_under(ledger.backup_load, pool, risks[index])
            needed = max(needed, load + search.load[UNDER_RISK + index])
    if rules.backup_cost == BY_PRICE:
        price = backup_price(ledger, search.prices, pool, bandwidth, float(needed - bandwidth))
        return price + _SLIGHT * search.tie_break[direction]
    extra = max(0 if rules.counts_on_sharing else bandwidth, needed - ledger.shared[pool])
    if extra > room:
        return np.inf
    if rules.backup_cost == BY_ESTIMATE:
        extra = max(0, bandwidth - max(0, ledger.shared[pool] - search.aim[RIVALS]))
        if extra > room:
            return np.inf
    return graph.metric[direction] if by_metric else extra + search.tie_break[direction]


@inner
def give_up_srlgs(graph: Graph, ledger: Ledger, rules: Rules, search: Search) -> bool:
    """Keep each SRLG in turn if some route avoids it too. Says whether any had to go.

    What is kept cannot be added to, so every route that avoids it is cut by each SRLG given up:
    none of those can put traffic on the backup.
    """
    risks, avoids = risks_of_crossing(graph, search.aim[DIRECTION]), search.avoids
    bandwidth, gave_up = search.load[BANDWIDTH], False
    search.load[BANDWIDTH] = 0
    for index in range(len(risks)):
        if avoids[index] and is_srlg(graph, risks[index]):
            search.aim[RISKS] = index + 1
            if find_backup(graph, ledger, rules, search) == 0:
                avoids[index], gave_up = False, True
                search.load[UNDER_RISK + index] = 0
    search.aim[RISKS] = len(risks)
    search.load[BANDWIDTH] = bandwidth
    return gave_up


@pasted
def has_route(graph: Graph, ledger: Ledger, rules: Rules, search: Search) -> bool:
    """Whether a backup could get around the link and node aimed at, bandwidth and SRLGs aside."""
    risks, heeded = risks_of_crossing(graph, search.aim[DIRECTION]), 0
    for risk in risks:
        heeded += not is_srlg(graph, risk)
    search.load[BANDWIDTH], search.aim[RISKS] = 0, heeded
    found = find_backup(graph, ledger, rules, search) > 0
    search.aim[RISKS] = len(risks)
    return found
