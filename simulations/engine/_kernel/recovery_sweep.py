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


class Extremes(NamedTuple):
    """Over all scenarios."""

    load: Amounts
    """By direction: the most that it carried."""
    cause: Indices
    """By direction: the first scenario that put that much there."""
    weight_hit: Reals
    """By demand: the summed weights of the scenarios that cut its primary."""
    weight_down: Reals


@entry
def sweep(
    scene: Scene,
    faults: Faults,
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
        _count(scene, faults.link_km, counts, index)
        _note_extremes(scene, extremes, risks, weights[index])
        repair_all(scene, faults, risks)


@inner
def _count(scene: Scene, link_km: Reals, counts: Counts, index: int) -> None:
    paths, _, traffic, outcomes = scene
    for demand in outcomes.queue[: outcomes.queued[0]]:
        outcome, kind = outcomes.outcome[demand], paths.protection_class[demand]
        counts.outcomes[index, kind, outcome] += 1
        counts.outcomes[index, kind, 0] += outcomes.short[demand] > 0
        if outcome == RECOVERED:
            _add_detours(paths, traffic, link_km, demand, counts.added[index])
        elif outcome != ENDPOINT_DOWN:
            counts.lost_bandwidth[index] += paths.bandwidth[demand]


@inner
def _add_detours(paths: Paths, traffic: Traffic, link_km: Reals, demand: int, added: Reals) -> None:
    for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
        if traffic.wanted[backup] & 1:
            for side in range(2):
                for hop in range(
                    paths.backups[backup, 2 * side], paths.backups[backup, 2 * side + 1]
                ):
                    added[0] += 1 - 2 * side
                    added[1] += (1 - 2 * side) * link_km[paths.hops[hop, 0] >> 1]


@inner
def _note_extremes(scene: Scene, extremes: Extremes, risks: Indices, weight: float) -> None:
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
                        for column in range(extremes.cause.shape[1]):
                            cause = risks[column] if column < len(risks) else -1
                            extremes.cause[direction, column] = cause
