"""Plays many failure scenarios, each from the intact network, and keeps count."""

from typing import NamedTuple

from .jit import Amounts, Reals, entry, inner
from .recovery import Scene, fail, repair_all
from .recovery_state import ENDPOINT_DOWN, RECOVERED, Faults, Indices, Paths, Traffic


class Counts(NamedTuple):
    """By scenario."""

    outcomes: Amounts
    """By class and outcome. In place of UNTOUCHED: the demands with a backup that has no room."""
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
    scenarios: tuple[Indices, Reals, bool],
    counts: Counts,
    extremes: Extremes,
) -> None:
    """`scenarios`: rows of risks padded with -1, their weights, and whether a row fails at once."""
    rows, weights, at_once = scenarios
    for index in range(len(rows)):
        risks = rows[index]
        step = len(risks) if at_once else 1
        for start in range(0, len(risks), step):
            if risks[start] >= 0:
                fail(scene, faults, risks[start : start + step])
        _count(scene, yardsticks, counts, extremes, index)
        _find_fullest(scene, yardsticks.capacity, counts, index)
        _note_extremes(scene, extremes, index, weights[index])
        repair_all(scene, faults, risks)


@inner
def _count(
    scene: Scene, yardsticks: Yardsticks, counts: Counts, extremes: Extremes, index: int
) -> None:
    paths, _, traffic, outcomes = scene
    for demand in outcomes.queue[: outcomes.queued[0]]:
        outcome, kind = outcomes.outcome[demand], paths.protection_class[demand]
        counts.outcomes[index, kind, outcome] += 1
        counts.outcomes[index, kind, 0] += outcomes.short[demand] > 0
        if outcome == RECOVERED:
            delay = _add_detours(paths, traffic, yardsticks, demand, counts.added[index])
            notice = _notice_time(paths, traffic, yardsticks, demand)
            extremes.added_delay[demand] = max(extremes.added_delay[demand], delay)
            extremes.notice[demand] = max(extremes.notice[demand], notice)
        elif outcome != ENDPOINT_DOWN:
            counts.lost_bandwidth[index] += paths.bandwidth[demand]


@inner
def _add_detours(
    paths: Paths, traffic: Traffic, yardsticks: Yardsticks, demand: int, added: Reals
) -> float:
    """Returns the delay that they add."""
    delay = 0.0
    for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
        if traffic.wanted[backup] & 1:
            for side in range(2):
                for hop in range(
                    paths.backups[backup, 2 * side], paths.backups[backup, 2 * side + 1]
                ):
                    added[0] += 1 - 2 * side
                    added[1] += (1 - 2 * side) * yardsticks.km[paths.hops[hop, 0] >> 1]
                    delay += (1 - 2 * side) * yardsticks.delay[paths.hops[hop, 0] >> 1]
    return delay


@inner
def _notice_time(paths: Paths, traffic: Traffic, yardsticks: Yardsticks, demand: int) -> float:
    time = 0.0
    for hop in range(paths.first_hop[demand], paths.first_hop[demand + 1]):
        link = paths.hops[hop, 0] >> 1
        if paths.is_local or traffic.link_down[link]:
            break
        time += yardsticks.delay[link] + yardsticks.hop_time
    return time


@inner
def _find_fullest(scene: Scene, capacity: Reals, counts: Counts, index: int) -> None:
    load, shift = scene.traffic.load, scene.limits.pool_shift
    for pool in range(len(capacity)):
        carried = 0
        for direction in range(pool << shift, (pool + 1) << shift):
            carried += load[direction, 0] + load[direction, 1] + load[direction, 2]
        if carried > counts.utilization[index] * capacity[pool]:
            counts.utilization[index] = carried / capacity[pool]
            counts.fullest[index] = pool << shift


@inner
def _note_extremes(scene: Scene, extremes: Extremes, index: int, weight: float) -> None:
    paths, _, traffic, outcomes = scene
    for demand in outcomes.queue[: outcomes.queued[0]]:
        extremes.weight_hit[demand] += weight
        if outcomes.outcome[demand] != RECOVERED:
            extremes.weight_down[demand] += weight
        # Only a direction with a backup on it can carry more than it does with nothing failed.
        for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
            if not traffic.wanted[backup] & 1:
                continue
            for hop in range(paths.backups[backup, 0], paths.backups[backup, 1]):
                for way in range(paths.ways):
                    direction = paths.hops[hop, 0] ^ way
                    load = traffic.load[direction]
                    if load[0] + load[1] + load[2] > extremes.load[direction]:
                        extremes.load[direction] = load[0] + load[1] + load[2]
                        extremes.cause[direction] = index
