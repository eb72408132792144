"""Plays many failure scenarios, each from the intact network, and keeps count."""

from typing import NamedTuple

from ..jit import Amounts, Reals, entry, hot, inner
from .state import (
    DEDICATED,
    DIRECTION,
    END_HOP,
    ENDPOINT_DOWN,
    FIRST_HOP,
    LEAVES_AT,
    MERGES_AT,
    PRIMARY,
    RECOVERED,
    SHARED,
    UNTOUCHED,
    WANTED_NOW,
    Carried,
    Faults,
    Indices,
    Paths,
)
from .switching import Scene, fail, repair_all

SHORT = UNTOUCHED
"""In place of that outcome: the demands with a backup that has no room."""
ADDED_HOPS, ADDED_KM = range(2)


class Scenarios(NamedTuple):
    rows: Indices
    """Of risks, padded with -1."""
    weights: Reals
    at_once: bool
    """Or else the risks of a row fail in turn."""


class Counts(NamedTuple):
    """By scenario."""

    outcomes: Amounts
    """By class and outcome, or SHORT."""
    lost_bandwidth: Amounts
    added: Reals
    """The hops and km that the recovered demands travel beyond their primaries' length."""
    utilization: Reals
    fullest: Indices


class Extremes(NamedTuple):
    """Over all scenarios."""

    load: Amounts
    """By direction: the most that it carried."""
    cause: Indices
    """By direction: the first row that put that much there."""
    weight_hit: Reals
    """By demand: the summed weights of the scenarios that cut its primary."""
    weight_down: Reals
    added_delay: Reals
    """By demand: the most that its backups add to its delay."""
    notice: Reals
    """By demand: the longest that a failure from which it recovers takes to reach its ingress."""


class Yardsticks(NamedTuple):
    capacity: Reals
    """By pool."""
    km: Reals
    """By link, as is the next."""
    delay: Reals
    hop_time: float


@entry
def sweep(
    scene: Scene,
    faults: Faults,
    yardsticks: Yardsticks,
    scenarios: Scenarios,
    counts: Counts,
    extremes: Extremes,
) -> None:
    for index in range(len(scenarios.rows)):
        risks = scenarios.rows[index]
        step = len(risks) if scenarios.at_once else 1
        for start in range(0, len(risks), step):
            if risks[start] >= 0:
                fail(scene, faults, risks[start : start + step])
        _count(scene, yardsticks, counts, extremes, index)
        _find_fullest(scene, yardsticks.capacity, counts, index)
        _note_extremes(scene, extremes, index, scenarios.weights[index])
        repair_all(scene, faults, risks)


@inner
def _count(
    scene: Scene, yardsticks: Yardsticks, counts: Counts, extremes: Extremes, index: int
) -> None:
    paths, traffic, outcomes = scene.paths, scene.traffic, scene.outcomes
    for demand in outcomes.queue[: outcomes.queued[0]]:
        outcome, kind = outcomes.outcome[demand], paths.protection_class[demand]
        counts.outcomes[index, kind, outcome] += 1
        counts.outcomes[index, kind, SHORT] += outcomes.short[demand] > 0
        if outcome == RECOVERED:
            delay = _add_detours(paths, traffic, yardsticks, demand, counts.added[index])
            notice = _notice_time(paths, traffic, yardsticks, demand)
            extremes.added_delay[demand] = max(extremes.added_delay[demand], delay)
            extremes.notice[demand] = max(extremes.notice[demand], notice)
        elif outcome != ENDPOINT_DOWN:
            counts.lost_bandwidth[index] += paths.bandwidth[demand]


@inner
def _add_detours(
    paths: Paths, traffic: Carried, yardsticks: Yardsticks, demand: int, added: Reals
) -> float:
    """Returns the delay that they add."""
    delay = 0.0
    for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
        if traffic.wanted[backup] & WANTED_NOW:
            for start, end, sign in ((FIRST_HOP, END_HOP, 1), (LEAVES_AT, MERGES_AT, -1)):
                for hop in range(paths.backups[backup, start], paths.backups[backup, end]):
                    link = paths.hops[hop, DIRECTION] >> 1
                    added[ADDED_HOPS] += sign
                    added[ADDED_KM] += sign * yardsticks.km[link]
                    delay += sign * yardsticks.delay[link]
    return delay


@inner
def _notice_time(paths: Paths, traffic: Carried, yardsticks: Yardsticks, demand: int) -> float:
    time = 0.0
    for hop in range(paths.first_hop[demand], paths.first_hop[demand + 1]):
        link = paths.hops[hop, DIRECTION] >> 1
        if paths.is_local or traffic.link_down[link]:
            break
        time += yardsticks.delay[link] + yardsticks.hop_time
    return time


@hot
def _all_parts(load: Amounts, direction: int) -> int:
    return load[direction, PRIMARY] + load[direction, DEDICATED] + load[direction, SHARED]


@inner
def _find_fullest(scene: Scene, capacity: Reals, counts: Counts, index: int) -> None:
    load, shift = scene.traffic.load, scene.limits.pool_shift
    for pool in range(len(capacity)):
        carried = 0
        for direction in range(pool << shift, (pool + 1) << shift):
            carried += _all_parts(load, direction)
        if carried > counts.utilization[index] * capacity[pool]:
            counts.utilization[index] = carried / capacity[pool]
            counts.fullest[index] = pool << shift


@inner
def _note_extremes(scene: Scene, extremes: Extremes, index: int, weight: float) -> None:
    paths, traffic, outcomes = scene.paths, scene.traffic, scene.outcomes
    for demand in outcomes.queue[: outcomes.queued[0]]:
        extremes.weight_hit[demand] += weight
        if outcomes.outcome[demand] != RECOVERED:
            extremes.weight_down[demand] += weight
        # Only a direction with a backup on it can carry more than it does with nothing failed.
        for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
            if not traffic.wanted[backup] & WANTED_NOW:
                continue
            for hop in range(paths.backups[backup, FIRST_HOP], paths.backups[backup, END_HOP]):
                for way in range(paths.ways):
                    direction = paths.hops[hop, DIRECTION] ^ way
                    load = _all_parts(traffic.load, direction)
                    if load > extremes.load[direction]:
                        extremes.load[direction] = load
                        extremes.cause[direction] = index
