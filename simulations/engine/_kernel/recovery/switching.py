"""Moves traffic to its backups when something fails.

After each fault, every demand hit so far is walked again. Those that stay on the same backups are
served first, then those that have to move, in the plan's order, then those that were short before.
"""

from typing import NamedTuple

from ..jit import entry, hot, inner
from .state import (
    DIRECTION,
    END_HOP,
    ENDPOINT_DOWN,
    FIRST_HOP,
    LEAVES_AT,
    LOST_NO_BANDWIDTH,
    LOST_NO_PATH,
    MERGES_AT,
    PART,
    PREEMPTED,
    RECOVERED,
    SH_DFP,
    SH_SFP,
    SHARED,
    SOURCE,
    TARGET,
    UNTOUCHED,
    WANTED_BEFORE,
    WANTED_NOW,
    Carried,
    Faults,
    Indices,
    Limits,
    Outcomes,
    Paths,
    excess,
    is_carrying,
    is_intact,
    set_backup,
    set_flow,
)

_DROPPED = -1
_MOVING, _WAITING = range(2)


class Scene(NamedTuple):
    paths: Paths
    limits: Limits
    traffic: Carried
    outcomes: Outcomes


@entry
def fail(scene: Scene, faults: Faults, risks: Indices) -> None:
    """Fail all of `risks` at once. Negative entries are padding."""
    _take_down(scene.traffic, scene.outcomes, faults, risks)
    first, last = _queue_up(scene.paths, scene.traffic, scene.outcomes, faults.end_risks)
    scene.outcomes.queue[first:last].sort()
    _serve(scene)


@inner
def repair_all(scene: Scene, faults: Faults, risks: Indices) -> None:
    paths, traffic, outcomes = scene.paths, scene.traffic, scene.outcomes
    for risk in risks:
        if risk >= 0:
            outcomes.risk_down[risk] = False
            for at in range(faults.risk_start[risk], faults.risk_start[risk + 1]):
                traffic.link_down[faults.risk_links[at]] = False
    for place in range(outcomes.queued[0]):
        demand = outcomes.queue[place]
        outcomes.outcome[demand] = outcomes.short[demand] = UNTOUCHED
        for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
            traffic.wanted[backup] = 0
            set_backup(paths, traffic, backup, demand, False)
        for hop in range(paths.first_hop[demand], paths.first_hop[demand + 1]):
            set_flow(paths, traffic, hop, demand, True)
    outcomes.queued[0] = 0


@inner
def _take_down(traffic: Carried, outcomes: Outcomes, faults: Faults, risks: Indices) -> None:
    for risk in risks:
        if risk < 0:
            continue
        outcomes.risk_down[risk] = True
        for link in faults.risk_links[faults.risk_start[risk] : faults.risk_start[risk + 1]]:
            traffic.link_down[link] = True
            for demand in faults.link_demands[
                faults.link_start[link] : faults.link_start[link + 1]
            ]:
                if outcomes.outcome[demand] == UNTOUCHED:
                    outcomes.outcome[demand] = LOST_NO_PATH
                    outcomes.queue[outcomes.queued[0]] = demand
                    outcomes.queued[0] += 1


@inner
def _queue_up(
    paths: Paths, traffic: Carried, outcomes: Outcomes, end_risks: Indices
) -> tuple[int, int]:
    """Walk and reorder the demands hit. Returns where in the queue those that move are."""
    staying = moving = waiting = 0
    for place in range(outcomes.queued[0]):
        demand = outcomes.queue[place]
        arrives, moves = _walk(paths, traffic, demand)
        outcomes.outcome[demand] = RECOVERED if arrives else LOST_NO_PATH
        source, target = end_risks[demand, SOURCE], end_risks[demand, TARGET]
        if outcomes.risk_down[source] or outcomes.risk_down[target]:
            outcomes.outcome[demand] = ENDPOINT_DOWN
        if moves:
            outcomes.short[demand] = UNTOUCHED
            outcomes.sorting[_MOVING, moving] = demand
            moving += 1
        elif outcomes.short[demand]:
            outcomes.sorting[_WAITING, waiting] = demand
            waiting += 1
        else:
            outcomes.queue[staying] = demand
            staying += 1
    for place in range(moving):
        outcomes.queue[staying + place] = outcomes.sorting[_MOVING, place]
    for place in range(waiting):
        outcomes.queue[staying + moving + place] = outcomes.sorting[_WAITING, place]
    return staying, staying + moving


@inner
def _walk(paths: Paths, traffic: Carried, demand: int) -> tuple[bool, bool]:
    """Find the backups that the demand wants, as if all had room, and take it off them for now.

    Says whether it would arrive, and whether those are other backups than before.
    """
    backups = range(paths.first_backup[demand], paths.first_backup[demand + 1])
    for backup in backups:
        traffic.wanted[backup] = WANTED_BEFORE * (traffic.wanted[backup] & WANTED_NOW)
        set_backup(paths, traffic, backup, demand, False)
    next_hop = paths.first_hop[demand]
    for hop in range(next_hop, paths.first_hop[demand + 1]):
        # End to end, the ingress leaves a primary that is cut anywhere.
        is_cut = traffic.link_down[paths.hops[hop, DIRECTION] >> 1] or not paths.is_local
        set_flow(paths, traffic, hop, demand, hop == next_hop and not is_cut)
        if hop != next_hop:
            continue
        next_hop = _DROPPED if is_cut else hop + 1
        if is_cut:
            for backup in backups:
                if paths.backups[backup, LEAVES_AT] == hop and is_intact(paths, traffic, backup):
                    traffic.wanted[backup] |= WANTED_NOW
                    next_hop = paths.backups[backup, MERGES_AT]
                    break
    moves = False
    for backup in backups:
        moves = moves or 0 < traffic.wanted[backup] < WANTED_NOW | WANTED_BEFORE
    return next_hop != _DROPPED, moves


@inner
def _serve(scene: Scene) -> None:
    paths, traffic, outcomes = scene.paths, scene.traffic, scene.outcomes
    for place in range(outcomes.queued[0]):
        demand = outcomes.queue[place]
        was_short, outcomes.short[demand] = outcomes.short[demand], UNTOUCHED
        for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
            if traffic.wanted[backup] & WANTED_NOW and not _activate(scene, backup, place):
                outcomes.short[demand] = was_short or LOST_NO_BANDWIDTH
                for hop in range(paths.backups[backup, LEAVES_AT], paths.first_hop[demand + 1]):
                    set_flow(paths, traffic, hop, demand, False)
                break
    for demand in outcomes.queue[: outcomes.queued[0]]:
        if outcomes.outcome[demand] == RECOVERED and outcomes.short[demand]:
            outcomes.outcome[demand] = outcomes.short[demand]


@inner
def _activate(scene: Scene, backup: int, place: int) -> bool:
    """Put the demand at `place` in the queue on a backup, if there is or can be made room."""
    paths, limits, traffic, outcomes = scene.paths, scene.limits, scene.traffic, scene.outcomes
    demand = outcomes.queue[place]
    may_preempt = paths.protection_class[demand] == SH_DFP and not paths.is_local
    set_backup(paths, traffic, backup, demand, True)
    # The first round only looks: nobody is preempted unless the whole backup then fits.
    for round_ in range(1 + may_preempt):
        for hop in range(paths.backups[backup, FIRST_HOP], paths.backups[backup, END_HOP]):
            for way in range(paths.ways):
                pool = (paths.hops[hop, DIRECTION] ^ way) >> limits.pool_shift
                over = excess(limits, traffic.load, pool, paths.hops[hop, PART])
                if over > 0 and may_preempt:
                    over = _preempt(scene, pool, over, place, round_ == 1)
                if over > 0:
                    set_backup(paths, traffic, backup, demand, False)
                    return False
    return True


@inner
def _preempt(scene: Scene, pool: int, over: int, before: int, for_real: bool) -> int:
    """Take the Sh-SFP demands served last off a pool. Returns what it is then still over by."""
    paths, limits, traffic, outcomes = scene.paths, scene.limits, scene.traffic, scene.outcomes
    for place in range(before - 1, -1, -1):
        demand = outcomes.queue[place]
        if over <= 0:
            break
        if paths.protection_class[demand] != SH_SFP:
            continue
        for backup in range(paths.first_backup[demand], paths.first_backup[demand + 1]):
            if is_carrying(paths, traffic, backup):
                crossings = _crossings(paths, limits.pool_shift, backup, pool)
                over -= crossings * paths.bandwidth[demand]
                if crossings and for_real:
                    set_backup(paths, traffic, backup, demand, False)
                    outcomes.short[demand] = PREEMPTED
    return over


@hot
def _crossings(paths: Paths, pool_shift: int, backup: int, pool: int) -> int:
    count = 0
    for hop in range(paths.backups[backup, FIRST_HOP], paths.backups[backup, END_HOP]):
        for way in range(paths.ways):
            crossed = (paths.hops[hop, DIRECTION] ^ way) >> pool_shift
            count += paths.hops[hop, PART] == SHARED and crossed == pool
    return count
