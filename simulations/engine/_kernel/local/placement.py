"""Places demands with local backups, one-to-one or facility."""

from typing import NamedTuple

import numpy as np

from ..compile_time import pasted
from ..jit import Amounts, Ints, Reals, entry, hot, inner
from ..placing.book import (
    BACK,
    NO_BANDWIDTH,
    NO_REASON,
    NO_ROUTE,
    OUT,
    PARTIAL,
    PROTECTED,
    REJECTED,
    UNPROTECTED,
    Book,
    decide,
    has_event,
    take_event,
)
from ..placing.gauges import BACKUPS, count_arrival, count_departure, take_reading
from ..placing.ledger import pool_of
from ..placing.lists import EMPTY, Lists, is_full, items, new_list, store
from ..searching.paths import PathSet, path_in
from .backups import REFUSED, Protector, protect, unprotect
from .primaries import find_primaries
from .search import Wanted
from .walk import Stride, start_walk, take_stride

# What `Book.backups` lists for one way: these three, then each hop's record or EMPTY.
REASON, EXPOSED, HOPS_DONE, RECORDS = range(4)
ASKED_FOR, NOT_GRANTED = range(2)


class Local(NamedTuple):
    book: Book
    protector: Protector
    component: Ints
    """By node: the connected part of the network that it is in."""
    requests: Amounts
    """By number of demands offered: the backups that had a route so far, and those refused."""
    primaries: PathSet
    """Those to try for the demand in hand."""


@entry
def advance(state: Local, lists: Lists, stops: Amounts, readings: Reals) -> int:
    """Take a reading at each stop. Returns how many were taken before `lists` filled up."""
    protector = state.protector
    for row in range(len(stops)):
        _play(state, lists, stops[row])
        if is_full(lists):
            return row
        take_reading(protector.graph, protector.ledger, protector.gauges, readings[row])
    return len(stops)


@inner
def _play(state: Local, lists: Lists, stop: int) -> None:
    book, protector = state.book, state.protector
    while has_event(book, lists, stop):
        event = take_event(book)
        demand = max(event, ~event)
        if event >= 0:
            _place(state, lists, demand)
            count_arrival(protector.gauges, book, demand)
        elif book.in_service[demand]:
            _release(book, protector, lists, demand)
            count_departure(protector.gauges, book, demand)


@pasted
def _place(state: Local, lists: Lists, demand: int) -> None:
    book, protector, requests = state.book, state.protector, state.requests
    source, target = book.source[demand], book.target[demand]
    cells_before, backups_before = lists.used[0], protector.gauges.totals[BACKUPS]
    length, reason = _set_up_best(state, lists, demand)
    if length == 0:
        for column in range(2):
            requests[demand + 1, column] = requests[demand, column]
        connected = state.component[source] == state.component[target]
        decide(book, demand, REJECTED, NO_BANDWIDTH if connected else NO_ROUTE)
    elif reason != NO_REASON and book.rejects_shortfall:
        _take_back(book, protector, lists, demand, cells_before)
        decide(book, demand, REJECTED, reason)
    else:
        book.survives_one[demand] = reason == NO_REASON
        short = PARTIAL if protector.gauges.totals[BACKUPS] > backups_before else UNPROTECTED
        decide(book, demand, PROTECTED if reason == NO_REASON else short, reason)


@pasted
def _set_up_best(state: Local, lists: Lists, demand: int) -> tuple[int, int]:
    """Try the tariff's number of primaries, and keep the least exposed, then the cheapest.

    Returns its length, 0 if there is none, and why it is exposed.
    """
    book, protector, tried = state.book, state.protector, state.primaries
    graph, search = protector.graph, protector.search
    wanted = Wanted(
        book.source[demand], book.target[demand], book.bandwidth[demand], book.symmetric
    )
    cells_before = lists.used[0]
    count = find_primaries(graph, protector.ledger, protector.rules, search, tried, wanted)
    best, in_place, reason, least = 0, -1, NO_REASON, (graph.risk_count * 2 + 1, np.inf)
    # A last round sets the best one up again, unless it is still in place.
    for attempt in range(count + (count > 0)):
        index = attempt if attempt < count else best
        if index == in_place or (attempt < count and least < (0, tried.cost[index])):
            continue
        if in_place >= 0:
            _take_back(book, protector, lists, demand, cells_before)
        search.spent[0], in_place = 0.0, index
        reason, exposed = _set_up(state, lists, demand, path_in(tried, index))
        total = tried.cost[index] + search.spent[0]
        if (exposed, total) < least:
            best, least = index, (exposed, total)
    return (tried.length[best] if count else 0), reason


@pasted
def _set_up(state: Local, lists: Lists, demand: int, primary: Ints) -> tuple[int, int]:
    """Carry a demand and back it up. Returns why it is exposed, and to how many risks."""
    book, protector, requests = state.book, state.protector, state.requests
    for column in range(2):
        requests[demand + 1, column] = requests[demand, column]
    _store_primary(book, lists, demand, primary)
    _carry(book, protector, lists, demand, book.bandwidth[demand])
    reason, exposed = NO_REASON, 0
    for way in range(1 + book.symmetric):
        reason = max(reason, _protect_way(state, lists, demand, way))
        exposed += protector.walk.exposed_count[0]
        if reason != NO_REASON and book.rejects_shortfall:
            # The count only picks the reason now: `no_route` stands if every primary has it.
            return reason, 1 + (reason == NO_ROUTE)
    return reason, exposed


@pasted
def _take_back(book: Book, protector: Protector, lists: Lists, demand: int, cells: int) -> None:
    _release(book, protector, lists, demand)
    lists.used[0] = cells
    for way in range(2):
        book.primary[demand, way] = book.backups[demand, way] = EMPTY


@hot
def _store_primary(book: Book, lists: Lists, demand: int, path: Ints) -> None:
    book.primary[demand, OUT] = store(lists, path)
    if book.symmetric:
        handle = book.primary[demand, BACK] = new_list(lists, len(path))
        back = items(lists, handle)
        for hop in range(len(path)):
            back[hop] = path[-1 - hop] ^ 1


@hot
def _carry(book: Book, protector: Protector, lists: Lists, demand: int, amount: int) -> None:
    ledger = protector.ledger
    for way in range(1 + book.symmetric):
        for direction in items(lists, book.primary[demand, way]):
            ledger.primary[pool_of(ledger, direction)] += amount
            protector.bypasses.carried[direction] += amount


@pasted
def _protect_way(state: Local, lists: Lists, demand: int, way: int) -> int:
    """Back up each hop from the ingress on. Returns why something is left exposed, if it is."""
    book, protector, requests = state.book, state.protector, state.requests
    graph, ledger, gauges = protector.graph, protector.ledger, protector.gauges
    rules, search, walk = protector.rules, protector.search, protector.walk
    primary, bandwidth = items(lists, book.primary[demand, way]), book.bandwidth[demand]
    handle = book.backups[demand, way] = new_list(lists, RECORDS + len(primary))
    result = items(lists, handle)
    for hop in range(len(primary)):
        search.position[graph.head[primary[hop]]] = hop + 1
    start_walk(graph, walk, primary)
    for hop in range(len(primary)):
        record = protect(protector, lists, primary, hop, bandwidth)
        exposed_before = walk.exposed_count[0]
        requests[demand + 1, ASKED_FOR] += record != EMPTY
        requests[demand + 1, NOT_GRANTED] += record == REFUSED
        result[RECORDS + hop], result[HOPS_DONE] = max(record, EMPTY), hop + 1
        backup = items(lists, result[RECORDS + hop])
        freed = bandwidth * rules.frees_primary
        take_stride(graph, ledger, gauges, walk, Stride(primary, hop, backup, freed))
        if walk.exposed_count[0] > exposed_before:
            result[REASON] = max(result[REASON], NO_BANDWIDTH if record == REFUSED else NO_ROUTE)
            if book.rejects_shortfall:
                break
    for direction in primary:
        search.position[graph.head[direction]] = 0
    if result[REASON] != NO_REASON:
        result[EXPOSED] = store(lists, walk.exposed[: walk.exposed_count[0]])
    return result[REASON]


@inner
def _release(book: Book, protector: Protector, lists: Lists, demand: int) -> None:
    """Give back all that a demand holds. One that was never accepted leaves no bypass moved."""
    graph, ledger, gauges = protector.graph, protector.ledger, protector.gauges
    rules, walk = protector.rules, protector.walk
    bandwidth, restores = book.bandwidth[demand], book.in_service[demand] == 0
    _carry(book, protector, lists, demand, -bandwidth)
    for way in range(1 + book.symmetric):
        primary = items(lists, book.primary[demand, way])
        result = items(lists, book.backups[demand, way])
        start_walk(graph, walk, primary)
        for hop in range(result[HOPS_DONE] if len(result) else 0):
            backup = items(lists, result[RECORDS + hop])
            if len(backup):
                unprotect(protector, lists, backup, primary[hop], bandwidth, restores)
            if rules.frees_primary:
                take_stride(graph, ledger, gauges, walk, Stride(primary, hop, backup, -bandwidth))
