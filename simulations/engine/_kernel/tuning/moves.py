"""Which metric to try next.

Most moves are aimed. They take some traffic that crosses the fullest link of a bad failure, find a
router on its way that has another way, and change one link by just enough for that other way to tie
or to win. Ties matter most, as they split the traffic, and chance alone would seldom hit one.
"""

from typing import NamedTuple

import numpy as np

from ..compile_time import variable
from ..graph import directions_from, links_cut_by, tail
from ..jit import Amounts, Ints, hot, inner
from ..routed.heap import BLOCKED, UNREACHED, pop, push, wide
from ..routed.tables import Fabric, Known, leads_on
from .retuning import AS_IT_IS, Dials, weight_at

_MODULUS, _MULTIPLIER = 2**31 - 1, 48271
_AIMED, _UNDONE, _FURTHER = 0.6, 0.08, 0.55
_DESTINATIONS_TRIED = 6
_NONE, _ONWARDS, _BACKWARDS = variable(-1), variable(0), variable(1)


class Aim(NamedTuple):
    """Scratch: the network under one failure, as seen from one destination."""

    weight: Amounts
    distance: Amounts
    heap: Amounts
    path: Ints
    dice: Amounts
    """The state of a Lehmer generator."""


class SoreSpot(NamedTuple):
    risk: int
    """Negative for the intact network."""
    fullest: int
    """The direction that is fullest under it."""


@hot
def chance(aim: Aim) -> float:
    """Above 0 and below 1."""
    aim.dice[0] = aim.dice[0] * _MULTIPLIER % _MODULUS
    return aim.dice[0] / _MODULUS


@hot
def _below(aim: Aim, count: int) -> int:
    return int(chance(aim) * count)


@inner
def move(
    known: Known,
    dials: Dials,
    aim: Aim,
    metrics: Amounts,
    sore: SoreSpot,
    most_changes: int,
) -> bool:
    """Change `metrics`, to ease a sore spot. False if nothing came of it."""
    changes, kind = count_changes(metrics), chance(aim)
    if kind < _AIMED:
        link, wished = _aimed(known, dials, aim, metrics, sore, changes >= most_changes)
    elif kind < _AIMED + _UNDONE and changes:
        metrics[_changed_link(aim, metrics, _NONE)] = AS_IT_IS
        return True
    else:
        link = dials.free[_below(aim, len(dials.free))]
        if changes >= most_changes and chance(aim) < 0.6:
            link = _changed_link(aim, metrics, _NONE)
        now = dials.metric[link] if metrics[link] == AS_IT_IS else float(metrics[link])
        wished = now * np.exp((2 * chance(aim) - 1) * 2 * chance(aim))
        wished = max(wished, now + 1) if wished > now else min(wished, now - 1)
    if link == _NONE:
        return False
    metric = wide(np.rint(min(max(wished, dials.least), dials.most)))
    metric = AS_IT_IS if metric == dials.same[link] else metric
    if metric == metrics[link]:
        return False
    metrics[link] = metric
    if count_changes(metrics) > most_changes:
        metrics[_changed_link(aim, metrics, link)] = AS_IT_IS
    return True


@hot
def count_changes(metrics: Amounts) -> int:
    count = 0
    for metric in metrics:
        count += metric != AS_IT_IS
    return count


@inner
def _changed_link(aim: Aim, metrics: Amounts, other_than: int) -> int:
    chosen, seen = _NONE, 0
    for link in range(len(metrics)):
        if metrics[link] != AS_IT_IS and link != other_than:
            seen += 1
            chosen = link if _below(aim, seen) == 0 else chosen
    return chosen


@hot
def _aimed(
    known: Known,
    dials: Dials,
    aim: Aim,
    metrics: Amounts,
    sore: SoreSpot,
    is_full: bool,
) -> tuple[int, float]:
    """A link and its metric."""
    fabric, flows, fullest = known.fabric, known.flows, sore.fullest
    graph, weight, distance = fabric.graph, aim.weight, aim.distance
    for direction in range(len(weight)):
        weight[direction] = weight_at(dials, direction, metrics[direction >> 1])
    if sore.risk >= 0:
        for link in links_cut_by(graph, sore.risk):
            weight[2 * link] = weight[2 * link + 1] = BLOCKED
    for _ in range(_DESTINATIONS_TRIED):
        _measure(fabric, aim, wide(flows.destinations[_below(aim, len(flows.destinations))]))
        if leads_on(fabric, weight, distance, fullest):
            break
    else:
        return _NONE, 0.0
    aim.path[0] = fullest
    length = _walk(fabric, aim, fullest, _BACKWARDS, wide(1))
    other, slack = _other_way(fabric, aim, wide(aim.path[length - 1]))
    if other == _NONE:
        return _NONE, 0.0
    is_raised = chance(aim) < 0.55
    if not is_raised:
        aim.path[0], length = other, 1
    length = _walk(fabric, aim, wide(aim.path[0]), _ONWARDS, length)
    chosen = _link_on_path(dials, aim, metrics, length, is_full)
    if chosen == _NONE:
        return _NONE, 0.0
    tied = weight[chosen] + (slack if is_raised else -slack)
    tie = (tied - dials.offset[chosen]) / dials.step[chosen]
    beyond = 1 if slack == 0 or chance(aim) < 0.5 else 0
    return chosen >> 1, np.floor(tie) + beyond if is_raised else np.ceil(tie) - beyond


@hot
def _measure(fabric: Fabric, aim: Aim, destination: int) -> None:
    graph, distance = fabric.graph, aim.distance
    for node in range(graph.node_count):
        distance[node] = UNREACHED
    distance[destination] = 0
    size = push(aim.heap, 0, 0, destination)
    while size:
        so_far, node, size = pop(aim.heap, size)
        if so_far > distance[node] or (so_far and not fabric.transit[node]):
            continue
        for outward in directions_from(graph, node):
            farther, other = so_far + aim.weight[outward ^ 1], graph.head[outward]
            if farther < distance[other]:
                distance[other] = farther
                size = push(aim.heap, size, farther, other)


@inner
def _walk(fabric: Fabric, aim: Aim, start: int, backwards: int, filled: int) -> int:
    """Add to the path a few next hops that follow `start`, or lead to it. Returns its length."""
    graph, last, length = fabric.graph, start, filled
    while chance(aim) < _FURTHER:
        seen = 0
        for outward in directions_from(graph, graph.head[last ^ backwards]):
            if leads_on(fabric, aim.weight, aim.distance, outward ^ backwards):
                seen += 1
                if _below(aim, seen) == 0:
                    aim.path[length] = outward ^ backwards
        if seen == 0:
            break
        last, length = wide(aim.path[length]), length + 1
    return length


@hot
def _other_way(fabric: Fabric, aim: Aim, taken: int) -> tuple[int, int]:
    """Another direction out of the same router, mostly the next best, and how much longer it is."""
    graph, node = fabric.graph, tail(fabric.graph, taken)
    chosen, slack, least = _NONE, 0, np.inf
    for direction in directions_from(graph, node):
        way = aim.weight[direction] + aim.distance[graph.head[direction]]
        if direction != taken and way < UNREACHED:
            score = (way - aim.distance[node] + 1) * chance(aim)
            if score < least:
                chosen, slack, least = wide(direction), way - aim.distance[node], score
    return chosen, slack


@hot
def _link_on_path(dials: Dials, aim: Aim, metrics: Amounts, length: int, is_full: bool) -> int:
    """A direction. With no change to spare, one that is changed already is the likelier."""
    chosen, total = _NONE, 0
    for direction in aim.path[:length]:
        if dials.is_free[direction >> 1] and dials.step[direction]:
            odds = 4 if is_full and metrics[direction >> 1] != AS_IT_IS else 1
            total += odds
            chosen = wide(direction) if _below(aim, total) < odds else chosen
    return chosen
