"""Chooses end-to-end paths by price: a few primaries, each with its cheapest backups."""

from typing import NamedTuple

import numpy as np

from ..compile_time import ADD, REMOVE, pasted
from ..graph import Graph, risks_of_crossing
from ..jit import Flags, Ints, Reals, hot, inner, ints, view
from ..placing.ledger import Ledger, pool_of
from ..placing.prices import Prices, backup_price, primary_price
from ..placing.risk_table import load_under
from ..searching.paths import PathSet, copy_path, cost_of, is_new, new_path_set, path_in
from .fault_pairs import AS_EITHER, AS_FIRST, worst_with
from .reservation import DE_DFP, DE_SFP, SH_SFP, Accounts
from .route_search import (
    FIRST_BACKUP,
    MAX_PATHS,
    PRIMARY_PATH,
    RouteSearch,
    ban_risk,
    cheapest_backup,
    cheapest_path,
)

# While no primary has had backups, more are tried, and they are pushed further apart.
_MOST_PRIMARIES = 8
_REUSE_AFTER_FAILURE = 4.0
_FIRST_BACKUPS = 3


class Pricing(NamedTuple):
    in_use: bool
    prices: Prices
    overfull: Flags
    """By direction: the demand in hand turned out not to fit there."""
    by_pool: Reals
    primary_cost: Reals
    reuse: Reals
    """By path and direction: the factor that steers the next try away from the earlier ones."""
    risks: Ints
    """By path: the risks that cut it and that a later path must avoid."""
    risk_counts: Ints
    tried: PathSet


class Request(NamedTuple):
    bandwidth: int
    protection_class: int
    symmetric: bool
    paths: int


def new_pricing(graph: Graph, prices: Prices, in_use: bool) -> Pricing:
    directions = len(graph.head)
    return Pricing(
        in_use=in_use,
        prices=prices,
        overfull=np.zeros(directions, np.bool_),
        by_pool=np.zeros(directions),
        primary_cost=np.zeros(directions),
        reuse=np.ones((2, directions)),
        risks=ints(MAX_PATHS, len(graph.link_risks)),
        risk_counts=ints(MAX_PATHS),
        tried=new_path_set(_MOST_PRIMARIES, graph.node_count),
    )


@inner
def route_by_price(
    graph: Graph, accounts: Accounts, search: RouteSearch, pricing: Pricing, request: Request
) -> bool:
    """Leave the cheapest paths found in `search.best`, and say whether there were any."""
    ledger, tariff, reuse = accounts.ledger, pricing.prices.tariff, pricing.reuse[PRIMARY_PATH]
    for pool in range(len(ledger.shared)):
        pricing.by_pool[pool] = primary_price(
            ledger, pricing.prices, pool, _amount(ledger, request)
        )
    for direction in range(len(reuse)):
        pricing.primary_cost[direction] = _price_of(ledger, pricing, request, direction)
        reuse[direction] = 1.0
    best = np.inf
    for attempt in range(_MOST_PRIMARIES):
        if best < np.inf and (attempt >= tariff.primaries or request.paths == 1):
            break
        for direction in range(len(reuse)):
            search.cost[direction] = pricing.primary_cost[direction] * reuse[direction]
        if cheapest_path(graph, search, search.bans[PRIMARY_PATH], PRIMARY_PATH) == np.inf:
            break
        primary = path_in(search.trial, PRIMARY_PATH)
        copy_path(search.trial, PRIMARY_PATH, pricing.tried, attempt)
        total = cost_of(primary, pricing.primary_cost)
        if total < best and is_new(pricing.tried, attempt):
            total = _route_backups(graph, accounts, search, pricing, request, total, best)
            if total < best:
                best = total
                for index in range(request.paths):
                    copy_path(search.trial, index, search.best, index)
        for direction in primary:
            reuse[direction] *= tariff.reuse if best < np.inf else _REUSE_AFTER_FAILURE
    return best < np.inf


@hot
def _amount(ledger: Ledger, request: Request) -> int:
    """A symmetric demand is in a per-link pool twice."""
    return request.bandwidth << (ledger.pool_shift * request.symmetric)


@hot
def _price_of(ledger: Ledger, pricing: Pricing, request: Request, direction: int) -> float:
    if pricing.overfull[direction]:
        return np.inf
    back = direction ^ request.symmetric
    return pricing.by_pool[pool_of(ledger, direction)] + pricing.by_pool[pool_of(ledger, back)]


@pasted
def _route_backups(
    graph: Graph,
    accounts: Accounts,
    search: RouteSearch,
    pricing: Pricing,
    request: Request,
    primary_cost: float,
    to_beat: float,
) -> float:
    """Back up the trial primary. Returns the cost of all the paths."""
    total, reuse = primary_cost, pricing.reuse[FIRST_BACKUP]
    reuse[:] = 1.0
    for _ in range(_FIRST_BACKUPS):
        total, index = primary_cost, FIRST_BACKUP
        while index < request.paths and total < to_beat:
            total += _route_backup(graph, accounts, search, pricing, request, index)
            index += 1
        if total < np.inf or index < MAX_PATHS:
            break
        # The first backup may have blocked the way for a second.
        for direction in path_in(search.trial, FIRST_BACKUP):
            reuse[direction] *= _REUSE_AFTER_FAILURE
    return total


@pasted
def _route_backup(
    graph: Graph,
    accounts: Accounts,
    search: RouteSearch,
    pricing: Pricing,
    request: Request,
    index: int,
) -> float:
    ledger, bans = accounts.ledger, search.bans[index]
    if _list_risks(graph, search, pricing, index - 1) == 0:
        # No backup could do better than the path before it, so this one will be dropped.
        copy_path(search.trial, index - 1, search.trial, index)
        return 0.0
    amount, rivals = _amount(ledger, request), 0.0
    for pool in range(len(ledger.shared)):
        # The two directions of symmetric traffic have the same loads.
        if ledger.pool_shift or not (request.symmetric and pool & 1):
            rivals = _rivals(accounts, pricing, request, pool, index)
        pricing.by_pool[pool] = backup_price(ledger, pricing.prices, pool, amount, rivals)
    for direction in range(len(search.cost)):
        search.cost[direction] = _price_of(ledger, pricing, request, direction)
        if index == FIRST_BACKUP:
            search.cost[direction] *= pricing.reuse[FIRST_BACKUP, direction]
    for direction in path_in(search.trial, PRIMARY_PATH):
        search.cost[direction] = pricing.prices.tariff.per_hop
    _ban_earlier_risks(graph, pricing, bans, index, ADD)
    cost = cheapest_backup(graph, search, bans, index)
    _ban_earlier_risks(graph, pricing, bans, index, REMOVE)
    return cost


@hot
def _list_risks(graph: Graph, search: RouteSearch, pricing: Pricing, index: int) -> int:
    count = 0
    for direction in path_in(search.trial, index):
        for risk in risks_of_crossing(graph, direction):
            if not search.shareable[risk]:
                pricing.risks[index, count] = risk
                count += 1
    pricing.risk_counts[index] = count
    return count


@view
def _risks_of(pricing: Pricing, index: int) -> Ints:
    return pricing.risks[index, : pricing.risk_counts[index]]


@hot
def _ban_earlier_risks(graph: Graph, pricing: Pricing, bans: Ints, index: int, change: int) -> None:
    for earlier in range(index):
        for place in range(pricing.risk_counts[earlier]):
            ban_risk(graph, bans, pricing.risks[earlier, place], change)


@hot
def _rivals(accounts: Accounts, pricing: Pricing, request: Request, pool: int, index: int) -> float:
    """The most that the pool already carries under the faults that would bring this backup there.

    With double faults it is an estimate. The reservation is exact, and has the last word.
    """
    ledger, double, pairs = accounts.ledger, accounts.double, accounts.pairs
    kind, risks = request.protection_class, _risks_of(pricing, PRIMARY_PATH)
    if kind in (DE_SFP, DE_DFP):
        return ledger.shared[pool]
    has_pairs = double.backups_in_pool[pool] > 0
    if index == FIRST_BACKUP and has_pairs:
        return worst_with(pairs, pool, AS_FIRST if kind == SH_SFP else AS_EITHER, risks)
    if index == FIRST_BACKUP and kind != SH_SFP:
        return ledger.shared[pool]
    moved = most_single = 0
    for earlier in range(index):
        most = most_double = 0
        for place in range(pricing.risk_counts[earlier]):
            risk = pricing.risks[earlier, place]
            load = load_under(double.load, pool, risk) if has_pairs else 0
            most_double = max(most_double, load)
            most = max(most, load + load_under(ledger.backup_load, pool, risk))
        moved, most_single = moved + most_double, max(most_single, most - most_double)
    if not has_pairs:
        return most_single
    # Halfway between first backups alone, and the worst pairs that these risks are in at all.
    at_most = min(
        worst_with(pairs, pool, AS_EITHER, risks),
        worst_with(pairs, pool, AS_EITHER, _risks_of(pricing, FIRST_BACKUP)),
    )
    return (min(at_most, moved + most_single) + at_most) / 2
