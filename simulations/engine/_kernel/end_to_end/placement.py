"""Places demands with end-to-end backups."""

from typing import NamedTuple

import numpy as np

from ..compile_time import ADD, REMOVE, pasted
from ..graph import Graph
from ..jit import Amounts, Ints, Reals, entry, inner
from ..placing.book import (
    NO_BANDWIDTH,
    NO_REASON,
    NO_ROUTE,
    OUT,
    PROTECTED,
    REJECTED,
    SEARCH_LIMIT,
    Book,
    decide,
    has_event,
    take_event,
)
from ..placing.gauges import Gauges, count_arrival, count_departure, read_table, take_reading
from ..placing.ledger import FIRST_FAULT, SECOND_FAULT, backup_room, pool_of, primary_room
from ..placing.lists import Lists, is_full, items, new_list, store
from ..searching.paths import path_in
from .disjoint import FOUND, GAVE_UP, IMPOSSIBLE, Goal, find_disjoint
from .double_faults import peak
from .fault_pairs import exact_peak
from .lean_paths import Pricing, Request, route_by_price
from .reservation import (
    UP,
    Accounts,
    adds_protection,
    is_exposed,
    mark,
    path_count,
    path_handle,
    paths_wanted,
    reserve,
    status_of,
)
from .route_search import PRIMARY_PATH
from .routing import (
    FOR_BACKUP,
    FOR_PRIMARY,
    NOT_ASKED,
    Router,
    add_path_around_shared_srlgs,
    aim,
    are_connected,
    ask_topology,
    price,
    route_primary_first,
    srlgs_to_share,
    verdict_on,
)
from .totals import count_backups


class EndToEnd(NamedTuple):
    graph: Graph
    book: Book
    accounts: Accounts
    router: Router
    split_pools: bool
    pricing: Pricing


@entry
def advance(state: EndToEnd, gauges: Gauges, lists: Lists, stops: Amounts, readings: Reals) -> int:
    """Take a reading at each stop. Returns how many were taken before `lists` filled up."""
    graph, book, accounts = state.graph, state.book, state.accounts
    for row in range(len(stops)):
        while has_event(book, lists, stops[row]):
            event = take_event(book)
            demand, sign = (event, 1) if event >= 0 else (~event, -1)
            if sign > 0:
                _place(state, lists, demand)
                count_arrival(gauges, book, demand)
            if book.in_service[demand]:
                if sign < 0:
                    mark(graph, book, lists, accounts.footprint, demand)
                    reserve(graph, book, lists, accounts, demand, REMOVE)
                    count_departure(gauges, book, demand)
                count_backups(graph, book, lists, accounts.footprint, gauges, demand, sign)
        if is_full(lists):
            return row
        take_reading(graph, accounts.ledger, gauges, readings[row])
        read_table(graph, accounts.double.load, gauges, readings[row])
    return len(stops)


@entry
def find_sizing_risks(accounts: Accounts, lists: Lists, risks: Ints) -> None:
    """Write, for each pool, the one or two risks that call for its shared bandwidth."""
    ledger, double, pairs = accounts.ledger, accounts.double, accounts.pairs
    for pool in range(len(risks)):
        if pairs.in_use:
            pairs.is_current[pool] = False
            found = exact_peak(ledger, double, pairs, lists, pool, accounts.footprint.risks[:0])
            pairs.is_current[pool] = double.backups_in_pool[pool] > 0
        else:
            found = peak(ledger, double, lists, pool)
        risks[pool, FIRST_FAULT], risks[pool, SECOND_FAULT] = found.first, found.second


@inner
def _place(state: EndToEnd, lists: Lists, demand: int) -> None:
    """Try three paths, then two, then one, as far as the class and the settings go."""
    graph, book, router = state.graph, state.book, state.router
    source, target, kind = book.source[demand], book.target[demand], book.protection_class[demand]
    if not are_connected(router.separators, source, target):
        decide(book, demand, REJECTED, NO_ROUTE)
        return
    all_or_nothing = book.rejects_shortfall and kind != UP
    reason = NO_ROUTE if aim(graph, router, source, target) and kind != UP else NO_REASON
    for count in range(paths_wanted(kind), 0, -1):
        if all_or_nothing and reason != NO_REASON:
            break
        verdict, outcome, shared_srlgs = verdict_on(router, count), IMPOSSIBLE, 0
        # Paths that fit settle what the topology allows, so it is asked only after a failure.
        worth_trying = verdict == NOT_ASKED or verdict < 0 or srlgs_to_share(verdict) == 0
        for first_try in (True, False):
            if worth_trying:
                outcome = _route_and_reserve(state, lists, demand, Goal(count, shared_srlgs, False))
            if outcome == FOUND or not first_try:
                break
            if verdict == NOT_ASKED:
                verdict = ask_topology(graph, router, count)
            shared_srlgs = srlgs_to_share(verdict)
            if shared_srlgs != 0 and reason != NO_BANDWIDTH:
                reason = SEARCH_LIMIT if verdict < 0 else NO_ROUTE
            worth_trying = shared_srlgs > 0 and not all_or_nothing
        if shared_srlgs != 0 and not worth_trying:
            continue
        if outcome == FOUND:
            footprint, paths = state.accounts.footprint, path_count(book, lists, demand)
            status = status_of(footprint, kind, paths)
            book.survives_one[demand] = not is_exposed(footprint, paths)
            assert status == PROTECTED or not all_or_nothing
            decide(book, demand, status, reason)
            return
        reason = SEARCH_LIMIT if outcome == GAVE_UP else NO_BANDWIDTH
    decide(book, demand, REJECTED, reason)


@pasted
def _route_and_reserve(state: EndToEnd, lists: Lists, demand: int, goal: Goal) -> int:
    graph, book, accounts = state.graph, state.book, state.accounts
    router, pricing = state.router, state.pricing
    ledger, bandwidth = accounts.ledger, book.bandwidth[demand]
    use = FOR_PRIMARY if goal.paths == 1 else FOR_PRIMARY | FOR_BACKUP
    request = Request(bandwidth, book.protection_class[demand] + 0, book.symmetric, goal.paths)
    by_price = pricing.in_use and goal.shared_srlgs == 0
    may_route_apart = state.split_pools and goal.paths > 1 and not router.search.limit.binds
    if by_price:
        pricing.overfull[:] = False
    else:
        price(ledger, router.search, bandwidth, book.symmetric, use)
    while True:
        if by_price and not route_by_price(graph, accounts, router.search, pricing, request):
            # One path at a time can miss paths that a search for all of them at once finds.
            by_price = False
            price(ledger, router.search, bandwidth, book.symmetric, use)
        outcome = FOUND if by_price else find_disjoint(graph, router.search, router.branching, goal)
        if outcome != FOUND and may_route_apart:
            may_route_apart = False
            outcome = route_primary_first(graph, ledger, router, goal, bandwidth, book.symmetric)
        if outcome != FOUND:
            return outcome
        count = goal.paths
        if goal.shared_srlgs > 0 and paths_wanted(book.protection_class[demand]) > count:
            count += add_path_around_shared_srlgs(graph, router)
        used_before = lists.used[0]
        _store_useful_paths(state, lists, demand, count)
        reserve(graph, book, lists, accounts, demand, ADD)
        if not _ban_overfull_directions(state, lists, demand):
            return FOUND
        reserve(graph, book, lists, accounts, demand, REMOVE)
        lists.used[0] = used_before


@pasted
def _store_useful_paths(state: EndToEnd, lists: Lists, demand: int, count: int) -> None:
    """Keep the best paths and mark their footprint, less the backups that would go unused."""
    book, best, footprint = state.book, state.router.search.best, state.accounts.footprint
    book.primary[demand, OUT] = store(lists, path_in(best, PRIMARY_PATH))
    handle = book.backups[demand, OUT] = new_list(lists, count - 1)
    backups = items(lists, handle)
    for index in range(1, count):
        backups[index - 1] = store(lists, path_in(best, index))
    mark(state.graph, book, lists, footprint, demand)
    useful = 0
    for index in range(1, count):
        if adds_protection(footprint, index, 0) and (
            index == 1 or adds_protection(footprint, index, 1)
        ):
            backups[useful] = backups[index - 1]
            useful += 1
    if useful < count - 1:
        book.backups[demand, OUT] = store(lists, backups[:useful])
        mark(state.graph, book, lists, footprint, demand)


@pasted
def _ban_overfull_directions(state: EndToEnd, lists: Lists, demand: int) -> bool:
    """A double-fault backup can add twice its bandwidth, more than routing allowed for."""
    book, ledger = state.book, state.accounts.ledger
    overfull = False
    for index in range(path_count(book, lists, demand)):
        for direction in items(lists, path_handle(book, lists, demand, index)):
            for way in range(1 + book.symmetric):
                pool = pool_of(ledger, direction ^ way)
                if min(backup_room(ledger, pool), primary_room(ledger, pool)) < 0:
                    state.router.search.cost[direction] = np.inf
                    state.pricing.overfull[direction] = overfull = True
    return overfull
