"""What a router does with the traffic for one destination when one of its next hops dies."""

from typing import NamedTuple

from ..compile_time import variable
from ..graph import Graph, directions_from, tail
from ..jit import Amounts, Flags, Ints, amounts, hot, inner, ints
from .avoidance import (
    NO_WAY,
    Trees,
    Way,
    avoided_risks,
    crosses,
    new_trees,
    node_bit,
    tree_around,
    wanted_risks,
)
from .heap import UNREACHED, wide
from .tables import AUTO_BYPASS, IGP, LFA, NOBODY_REACTS, Fabric, Tables, next_hops

NO_REPAIR, BY_ECMP, BY_LFA, BY_TI_LFA, BY_BYPASS = range(5)
FIRSTS, SEGMENTS, KEPT = range(3)
_NONE, _NO_RISKS = variable(NO_WAY), variable(0)


class Repair(NamedTuple):
    firsts: Ints
    """The directions over which the traffic leaves, in equal shares."""
    segments: Ints
    """From the far end of those on: a node, or the complement (`~`) of a direction."""
    found: Amounts
    """How many FIRSTS and SEGMENTS there are, and the risks that it has KEPT clear of."""
    path: Ints
    trees: Trees


def new_repair(graph: Graph) -> Repair:
    nodes = graph.node_count
    return Repair(ints(graph.link_count), ints(nodes), amounts(3), ints(nodes), new_trees(graph))


@inner
def find_repair(
    fabric: Fabric, tables: Tables, link_down: Flags, repair: Repair, hop: int, destination: int
) -> int:
    """Fills in `repair`, and returns its kind. `hop` need not be a next hop."""
    if fabric.strategy == NOBODY_REACTS:
        return NO_REPAIR
    repair.found[SEGMENTS] = 0
    if fabric.strategy != IGP and not fabric.is_lan[tail(fabric.graph, hop)]:
        if fabric.strategy == LFA:
            kind = _find_alternate(fabric, tables, link_down, repair, hop, destination)
        else:
            kind = _find_detour(fabric, tables, link_down, repair, hop, destination)
        if kind != NO_REPAIR and not link_down[repair.firsts[0] >> 1]:
            return kind
    repair.found[SEGMENTS] = 0
    return _use_equals(fabric, tables, link_down, repair, hop, destination, _NO_RISKS)


@inner
def _use_equals(
    fabric: Fabric,
    tables: Tables,
    link_down: Flags,
    repair: Repair,
    hop: int,
    destination: int,
    needed: int,
) -> int:
    """The other next hops that are up and avoid the `needed` risks, if there are any."""
    graph, count = fabric.graph, 0
    wanted = kept = wanted_risks(graph, hop, destination)
    for other in next_hops(tables, destination, tail(graph, hop)):
        if other != hop and not link_down[other >> 1]:
            way = Way(wide(other) >> 1, _NONE, wide(graph.head[other]), destination)
            avoided = avoided_risks(fabric, tables, hop, wanted, way)
            if avoided & needed == needed:
                repair.firsts[count], kept = other, kept & avoided
                count += 1
    repair.found[FIRSTS], repair.found[KEPT] = count, kept
    return BY_ECMP if count else NO_REPAIR


@hot
def _is_better(avoided: int, best: int) -> bool:
    """The first risk in which two sets differ decides: the node, and then each SRLG."""
    differing = avoided ^ best
    return avoided & differing & -differing != 0


@hot
def _find_alternate(
    fabric: Fabric, tables: Tables, link_down: Flags, repair: Repair, hop: int, destination: int
) -> int:
    """RFC 5286. Of those that avoid the most, an equal-cost next hop, or else the cheapest."""
    graph, distance, plr = fabric.graph, tables.distance, tail(fabric.graph, hop)
    wanted, best, least = wanted_risks(graph, hop, destination), 0, UNREACHED
    best_first = best_second = _NONE
    for first in directions_from(graph, plr):
        lan = graph.head[first]
        exits = directions_from(graph, lan)
        is_across = fabric.is_lan[lan] and lan != destination and fabric.transit[lan]
        for place in range((len(exits) if is_across else 1) * (first != hop)):
            second = wide(exits[place]) if is_across else _NONE
            neighbour = wide(graph.head[second if is_across else first])
            onward = distance[destination, neighbour]
            cost = tables.weight[first] + (tables.weight[second] if is_across else 0) + onward
            is_loop_free = onward < distance[plr, neighbour] + distance[destination, plr]
            may_carry = fabric.transit[neighbour] or neighbour == destination
            if cost >= UNREACHED or not (is_loop_free and may_carry):
                continue
            if cost == distance[destination, plr] and link_down[first >> 1]:
                continue
            way = Way(wide(first) >> 1, second >> 1, neighbour, destination)
            avoided = avoided_risks(fabric, tables, hop, wanted, way)
            if (
                least == UNREACHED
                or _is_better(avoided, best)
                or (avoided == best and cost < least)
            ):
                best, least, best_first, best_second = avoided, cost, wide(first), second
    if least == UNREACHED:
        return NO_REPAIR
    if _use_equals(fabric, tables, link_down, repair, hop, destination, best):
        return BY_ECMP
    repair.firsts[0], repair.segments[0] = best_first, ~best_second
    repair.found[FIRSTS], repair.found[SEGMENTS], repair.found[KEPT] = 1, best_second >= 0, best
    return BY_LFA


@hot
def _find_detour(
    fabric: Fabric, tables: Tables, link_down: Flags, repair: Repair, hop: int, destination: int
) -> int:
    """The shortest way round all the risks; failing that, round each in turn that some way can."""
    kept = wanted = wanted_risks(fabric.graph, hop, destination)
    if _use_equals(fabric, tables, link_down, repair, hop, destination, wanted):
        return BY_ECMP
    length = find_way_round(fabric, tables, repair, hop, destination, wanted)
    if length == 0:
        kept, untried = _NO_RISKS, wanted
        while untried:
            risk = untried & -untried
            untried ^= risk
            kept |= risk * (
                find_way_round(fabric, tables, repair, hop, destination, kept | risk) > 0
            )
        if _use_equals(fabric, tables, link_down, repair, hop, destination, kept):
            return BY_ECMP
        length = find_way_round(fabric, tables, repair, hop, destination, kept)
    if length == 0:
        return NO_REPAIR
    repair.firsts[0], repair.found[FIRSTS], repair.found[KEPT] = repair.path[0], 1, kept
    if fabric.strategy != AUTO_BYPASS:
        repair.found[SEGMENTS] = _pin(fabric, tables, repair, hop, destination, length)
        return BY_TI_LFA
    for place in range(1, length):
        repair.segments[place - 1] = ~repair.path[place]
    repair.found[SEGMENTS] = length - 1
    return BY_BYPASS


@inner
def find_way_round(
    fabric: Fabric, tables: Tables, repair: Repair, hop: int, destination: int, kept: int
) -> int:
    """To the destination, or a bypass's nearest merge point. Returns the length of `path`."""
    graph = fabric.graph
    last_hop = repair.trees.last_hop[tree_around(fabric, tables.weight, repair.trees, hop, kept)]
    end = graph.head[hop] if fabric.strategy == AUTO_BYPASS else destination
    if fabric.strategy == AUTO_BYPASS and kept & node_bit(graph, hop):
        least = UNREACHED
        for onward in next_hops(tables, destination, graph.head[hop]):
            cost, node = 0, graph.head[onward]
            while last_hop[node] != NO_WAY:
                cost, node = cost + tables.weight[last_hop[node]], tail(graph, last_hop[node])
            if 0 < cost < least:
                least, end = cost, graph.head[onward]
    length = 0
    while last_hop[end] != NO_WAY:
        repair.path[length], end = last_hop[end], tail(graph, last_hop[end])
        length += 1
    for place in range(length // 2):
        other = length - 1 - place
        repair.path[place], repair.path[other] = repair.path[other], repair.path[place]
    return length


@hot
def _pin(
    fabric: Fabric, tables: Tables, repair: Repair, hop: int, destination: int, length: int
) -> int:
    """The fewest segments: each goes as far along `path` as the old shortest paths stay clear."""
    head, path, count, at = fabric.graph.head, repair.path, 0, 1
    while at < length:
        start, farthest = wide(head[path[at - 1]]), at
        if _is_clear(fabric, tables, hop, repair.found[KEPT], start, destination):
            break
        for place in range(at, length - 1):
            node = wide(head[path[place]])
            if not _is_clear(fabric, tables, hop, repair.found[KEPT], start, node):
                break
            # A LAN has no segment of its own.
            farthest = farthest if fabric.is_lan[node] else place + 1
        repair.segments[count] = head[path[farthest - 1]] if farthest > at else ~path[at]
        count, at = count + 1, max(farthest, at + 1)
    return count


@hot
def _is_clear(fabric: Fabric, tables: Tables, hop: int, kept: int, start: int, end: int) -> bool:
    return not crosses(fabric, tables, start, end, hop >> 1) and (
        kept == 0 or avoided_risks(fabric, tables, hop, kept, Way(_NONE, _NONE, start, end)) == kept
    )
