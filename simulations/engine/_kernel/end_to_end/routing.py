"""Chooses an end-to-end demand's paths, and finds out what the topology allows."""

from typing import NamedTuple

import numpy as np

from ..compile_time import ADD, REMOVE, variable
from ..graph import Graph, is_srlg, links_cut_by, node_risk, risks_of_crossing
from ..jit import Ints, hot, inner, ints
from ..placing.ledger import Ledger, backup_room, pool_of, primary_room, room_both_ways
from ..searching.length_limit import LengthLimit
from ..searching.paths import copy_path, path_in
from .disjoint import FOUND, GAVE_UP, IMPOSSIBLE, Branching, Goal, find_disjoint, new_branching
from .route_search import (
    FIRST_BACKUP,
    LAST_PATH,
    PRIMARY_PATH,
    SOURCE,
    TARGET,
    RouteSearch,
    ban_risk,
    cheapest_backup,
    cheapest_path,
    new_route_search,
)

# A verdict is one of these, plus the number of SRLGs to share if it is _ALLOWED. It is negated when
# the search gave up, so that something better may have been missed.
NOT_ASKED, _NO_SUCH_PATHS, _ALLOWED = range(3)
FOR_PRIMARY, FOR_BACKUP = variable(1), variable(2)
_COUNT_ONLY = variable(0)


class Separators(NamedTuple):
    """The guarded risks whose failure alone splits the network."""

    risks: Ints
    part: Ints
    """By node and separator: the part that the node is then in. The last column is for no fault."""


class Router(NamedTuple):
    search: RouteSearch
    branching: Branching
    separators: Separators
    verdicts: Ints
    """By path count - 2, source and target: what the topology allows, once asked."""


def new_verdicts(graph: Graph) -> Ints:
    """They depend on the topology and the limit on length alone, so trials can share them."""
    return ints(2, graph.node_count, graph.node_count)


def new_router(graph: Graph, separators: Separators, limit: LengthLimit, verdicts: Ints) -> Router:
    return Router(new_route_search(graph, limit), new_branching(graph), separators, verdicts)


@hot
def are_connected(separators: Separators, source: int, target: int) -> bool:
    return separators.part[source, -1] == separators.part[target, -1]


@inner
def aim(graph: Graph, router: Router, source: int, target: int) -> bool:
    """Set the ends of the next searches. Says whether some risk lies on every path between them."""
    search, part = router.search, router.separators.part
    for end in search.ends:
        search.shareable[node_risk(graph, end)] = False
    search.ends[SOURCE], search.ends[TARGET] = source, target
    unavoidable = False
    for column, risk in enumerate(router.separators.risks):
        at_an_end = risk == node_risk(graph, source) or risk == node_risk(graph, target)
        search.shareable[risk] = part[source, column] != part[target, column]
        unavoidable = unavoidable or (search.shareable[risk] and not at_an_end)
    for end in search.ends:
        search.shareable[node_risk(graph, end)] = True
    return unavoidable


@hot
def _room(ledger: Ledger, direction: int, use: int) -> int:
    pool = pool_of(ledger, direction)
    if use == FOR_PRIMARY:
        return primary_room(ledger, pool)
    if use == FOR_BACKUP:
        return backup_room(ledger, pool)
    return min(primary_room(ledger, pool), backup_room(ledger, pool))


@inner
def price(ledger: Ledger, search: RouteSearch, bandwidth: int, symmetric: bool, use: int) -> None:
    """Cost each direction at 1 / free bandwidth, assuming that nothing can be shared."""
    for direction in range(len(search.cost)):
        room = _room(ledger, direction, use)
        if symmetric:
            room = room_both_ways(ledger, direction, room, _room(ledger, direction ^ 1, use))
        search.cost[direction] = 1.0 / room if room >= bandwidth else np.inf


@hot
def verdict_on(router: Router, count: int) -> int:
    if count == 1:
        return _ALLOWED
    return router.verdicts[count - 2, router.search.ends[SOURCE], router.search.ends[TARGET]]


@hot
def srlgs_to_share(verdict: int) -> int:
    """The fewest avoidable SRLGs that the paths must share, or a negative number if none exist."""
    return abs(verdict) - _ALLOWED


@inner
def ask_topology(graph: Graph, router: Router, count: int) -> int:
    """Decide, bandwidth aside, whether `count` paths exist. Only a pair may share SRLGs."""
    search = router.search
    search.cost[:] = 1.0
    outcome = find_disjoint(graph, search, router.branching, Goal(count, 0, True))
    verdict = _ALLOWED if outcome == FOUND else _NO_SUCH_PATHS
    if outcome != FOUND and count == 2:
        allowance = graph.risk_count
        while allowance > 0:
            if find_disjoint(graph, search, router.branching, Goal(2, allowance, True)) != FOUND:
                break
            shared = _ban_shared_srlgs(graph, router, _COUNT_ONLY)
            verdict, allowance = _ALLOWED + shared, shared - 1
    stored = -verdict if outcome == GAVE_UP else verdict
    router.verdicts[count - 2, search.ends[SOURCE], search.ends[TARGET]] = stored
    return stored


@inner
def _ban_shared_srlgs(graph: Graph, router: Router, change: int) -> int:
    """Count the avoidable SRLGs on both of the two best paths, and change the third's bans."""
    search, seen = router.search, router.branching.run_by
    shared = 0
    for direction in path_in(search.best, PRIMARY_PATH):
        for risk in risks_of_crossing(graph, direction):
            seen[risk] = is_srlg(graph, risk) and not search.shareable[risk]
    for direction in path_in(search.best, FIRST_BACKUP):
        for risk in risks_of_crossing(graph, direction):
            if seen[risk]:
                seen[risk] = 0
                shared += 1
                ban_risk(graph, search.bans[LAST_PATH], risk, change)
    for direction in path_in(search.best, PRIMARY_PATH):
        for risk in risks_of_crossing(graph, direction):
            seen[risk] = 0
    return shared


@inner
def add_path_around_shared_srlgs(graph: Graph, router: Router) -> bool:
    """Where two paths must share SRLGs, a third may still get around those."""
    search = router.search
    _ban_shared_srlgs(graph, router, ADD)
    found = cheapest_backup(graph, search, search.bans[LAST_PATH], LAST_PATH) < np.inf
    _ban_shared_srlgs(graph, router, REMOVE)
    if found:
        copy_path(search.trial, LAST_PATH, search.best, LAST_PATH)
    return found


@inner
def route_primary_first(
    graph: Graph, ledger: Ledger, router: Router, goal: Goal, bandwidth: int, symmetric: bool
) -> int:
    """For split pools, where a link that is full for backups can still carry the primary."""
    search = router.search
    price(ledger, search, bandwidth, symmetric, FOR_PRIMARY)
    if cheapest_path(graph, search, search.bans[LAST_PATH], LAST_PATH) == np.inf:
        return IMPOSSIBLE
    price(ledger, search, bandwidth, symmetric, FOR_BACKUP)
    for direction in path_in(search.trial, LAST_PATH):
        search.cost[direction] = min(search.cost[direction], 1.0 / bandwidth)
    for direction in path_in(search.trial, LAST_PATH):
        for risk in risks_of_crossing(graph, direction):
            if not search.shareable[risk]:
                for link in links_cut_by(graph, risk):
                    search.cost[2 * link : 2 * link + 2] = np.inf
    outcome = find_disjoint(graph, search, router.branching, Goal(goal.paths - 1, 0, False))
    if outcome == FOUND:
        for index in range(goal.paths - 1, 0, -1):
            copy_path(search.best, index - 1, search.best, index)
        copy_path(search.trial, LAST_PATH, search.best, PRIMARY_PATH)
    return outcome
