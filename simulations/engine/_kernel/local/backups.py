"""Sets up and takes down the backup of one hop: a tunnel of its own, or a share of a bypass."""

from typing import NamedTuple

from ..compile_time import pasted
from ..graph import Graph, node_risk, risks_of_crossing
from ..jit import Amounts, Ints, hot, inner
from ..placing.gauges import Gauges
from ..placing.ledger import Ledger
from ..placing.lists import EMPTY, Lists, items, new_list, store
from ..searching.paths import are_equal
from .bypasses import LOAD, ROUTE, Bypasses, bypass_for, traffic_at_risk
from .reservation import Tunnel, reserve
from .rules import BY_ESTIMATE, Rules
from .search import (
    BANDWIDTH,
    DIRECTION,
    FIRST_MERGE,
    LAST_MERGE,
    RISKS,
    RIVALS,
    UNDER_RISK,
    USERS,
    Search,
    find_backup,
    give_up_srlgs,
    has_route,
)
from .walk import BYPASS, MERGE, PATH, RESERVED_UNDER, Walk

BRIDGE = -1
REFUSED = -1
"""In place of a record: the topology has a route, but there is no bandwidth for it."""


class Protector(NamedTuple):
    graph: Graph
    ledger: Ledger
    gauges: Gauges
    rules: Rules
    block: Ints
    """By link: its biconnected component, or BRIDGE."""
    search: Search
    walk: Walk
    bypasses: Bypasses
    share: Amounts
    """The load that the demand in hand adds to the tunnel."""


@pasted
def protect(protector: Protector, lists: Lists, primary: Ints, hop: int, bandwidth: int) -> int:
    """Returns the backup's record, REFUSED, or EMPTY if there is nothing that one could do."""
    graph, ledger, gauges = protector.graph, protector.ledger, protector.gauges
    rules, search, bypasses = protector.rules, protector.search, protector.bypasses
    direction, share = primary[hop], protector.share
    risks = risks_of_crossing(graph, direction)
    for may_skip_node in (True, False):
        skips_node = _aim(protector, primary, hop, bandwidth, may_skip_node)
        if not _is_needed(share, search, len(risks)):
            return EMPTY
        # The blocks know nothing of a limit on length.
        if not search.limit.binds or has_route(graph, ledger, rules, search):
            break
        if not skips_node:
            return EMPTY
    size, bypass, earlier = UNDER_RISK + len(risks), 0, EMPTY
    if rules.facility:
        merge_point = graph.head[primary[search.aim[FIRST_MERGE] - 1]]
        bypass = bypass_for(bypasses, direction, merge_point, len(risks))
        earlier = bypasses.cells[bypass + ROUTE]
    held = bypasses.cells[bypass + LOAD : bypass + LOAD + size]
    if earlier != EMPTY:
        reserve(graph, ledger, gauges, Tunnel(items(lists, earlier), risks, held, False, -1))
    for index in range(size):
        search.load[index] = share[index] + (held[index] if rules.facility else 0)
    if rules.backup_cost == BY_ESTIMATE:
        at_risk = traffic_at_risk(graph, bypasses, direction, search.aim[FIRST_MERGE] > hop + 1)
        search.aim[RIVALS] = at_risk - search.load[BANDWIDTH]

    length, needed = find_backup(graph, ledger, rules, search), True
    if length == 0 and give_up_srlgs(graph, ledger, rules, search):
        needed = _is_needed(share, search, len(risks))
        length = find_backup(graph, ledger, rules, search) if needed else 0
    if length == 0:
        if earlier != EMPTY:
            reserve(graph, ledger, gauges, Tunnel(items(lists, earlier), risks, held, False, 1))
        return REFUSED if needed else EMPTY

    path = search.path[:length]
    reserve(graph, ledger, gauges, Tunnel(path, risks, search.load, rules.dedicated, 1))
    route = earlier if are_equal(path, items(lists, earlier)) else store(lists, path)
    if rules.facility:
        bypasses.cells[bypass + ROUTE] = route
        for index in range(size):
            held[index] = search.load[index]
    handle = new_list(lists, RESERVED_UNDER + len(risks))
    record = items(lists, handle)
    # A bypass knows its own route, so the record keeps the one to go back to.
    record[PATH] = earlier if rules.facility else route
    record[MERGE], record[BYPASS] = search.position[graph.head[path[-1]]], bypass
    for index in range(len(risks)):
        record[RESERVED_UNDER + index] = search.avoids[index] and share[UNDER_RISK + index] > 0
    return handle


@hot
def _aim(
    protector: Protector, primary: Ints, hop: int, bandwidth: int, may_skip_node: bool
) -> bool:
    """Say which risks the hop's backup answers and where it may merge: beyond the node, if True.

    The blocks tell without a search whether any route gets around the link, and around the node.
    """
    graph, rules, block = protector.graph, protector.rules, protector.block
    search, walk, share = protector.search, protector.walk, protector.share
    direction, own_block = primary[hop], block[primary[hop] >> 1]
    risks, next_node = risks_of_crossing(graph, direction), node_risk(graph, graph.head[direction])
    skips_node = (
        may_skip_node
        and graph.guarded[next_node]
        and hop + 1 < len(primary)
        and block[primary[hop + 1] >> 1] == own_block
    )
    search.aim[DIRECTION], search.aim[RISKS] = direction, len(risks)
    search.aim[FIRST_MERGE] = hop + 1 + skips_node
    search.aim[LAST_MERGE] = search.aim[FIRST_MERGE] if rules.nearest_merge else len(primary)
    share[BANDWIDTH], share[USERS] = bandwidth, 1
    for index, risk in enumerate(risks):
        avoidable = own_block != BRIDGE and (skips_node or risk != next_node)
        reserves = walk.resumes[risk] <= hop or not rules.operative_only
        # A bypass avoids what later demands may need it to.
        search.avoids[index] = avoidable and (reserves or rules.facility)
        share[UNDER_RISK + index] = bandwidth if avoidable and reserves else 0
    return skips_node


@hot
def _is_needed(share: Amounts, search: Search, risks: int) -> bool:
    for index in range(risks):
        if search.avoids[index] and share[UNDER_RISK + index] > 0:
            return True
    return False


@inner
def unprotect(
    protector: Protector, lists: Lists, record: Ints, direction: int, bandwidth: int, restores: bool
) -> None:
    """Release a backup. With `restores`, a bypass goes back to the route that it had before."""
    graph, ledger, gauges = protector.graph, protector.ledger, protector.gauges
    rules, bypasses, share = protector.rules, protector.bypasses, protector.share
    risks = risks_of_crossing(graph, direction)
    share[BANDWIDTH], share[USERS] = bandwidth, 1
    for index in range(len(risks)):
        share[UNDER_RISK + index] = bandwidth * record[RESERVED_UNDER + index]
    if not rules.facility:
        path = items(lists, record[PATH])
        reserve(graph, ledger, gauges, Tunnel(path, risks, share, rules.dedicated, -1))
        return
    bypass = bypasses.cells[record[BYPASS] :]
    held = bypass[LOAD : LOAD + UNDER_RISK + len(risks)]
    reserve(graph, ledger, gauges, Tunnel(items(lists, bypass[ROUTE]), risks, held, False, -1))
    for index in range(len(held)):
        held[index] -= share[index]
    if held[USERS] == 0:
        bypass[ROUTE] = EMPTY
        return
    if restores:
        bypass[ROUTE] = record[PATH]
    reserve(graph, ledger, gauges, Tunnel(items(lists, bypass[ROUTE]), risks, held, False, 1))
