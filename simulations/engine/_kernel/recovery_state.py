"""A plan's paths as arrays, and the traffic that is on them while things are down."""

from typing import NamedTuple

import numpy as np

from .jit import Amounts, Flags, amounts, hot, inner

# With one width of integer, numba compiles each function once.
Indices = Amounts

PRIMARY, DEDICATED, SHARED = range(3)
UNTOUCHED, RECOVERED, LOST_NO_PATH, LOST_NO_BANDWIDTH, PREEMPTED, ENDPOINT_DOWN = range(6)
SH_SFP, SH_DFP = 1, 3


class Paths(NamedTuple):
    """Hops are numbered across all the primaries, and then across all the backups."""

    first_hop: Indices
    """By demand, with one more to end the last."""
    first_backup: Indices
    backups: Indices
    """By backup: its first hop, the hop after its last, and the primary hops where it leaves and
    where it merges."""
    hops: Indices
    """By hop: its direction, and the part of the ledger that it draws on."""
    bandwidth: Amounts
    protection_class: Indices
    is_local: bool
    ways: int
    """2 where each path also carries the traffic back."""


class Limits(NamedTuple):
    parts: Amounts
    """By pool: primary, dedicated, and shared plus free."""
    pool_shift: int
    frees_primary: bool


class Faults(NamedTuple):
    """What each risk takes down, and whose primaries cross each link."""

    risk_start: Indices
    risk_links: Indices
    link_start: Indices
    link_demands: Indices
    end_risks: Indices
    """By demand: the risks of its two end nodes."""


class Traffic(NamedTuple):
    load: Amounts
    """By direction and part."""
    flows: Flags
    """By hop."""
    link_down: Flags
    wanted: Indices
    """By backup. Bit 0: traffic would take it now. Bit 1: it would have before this fault."""


class Outcomes(NamedTuple):
    outcome: Indices
    short: Indices
    """By demand: LOST_NO_BANDWIDTH or PREEMPTED where a backup that it wants has no room."""
    risk_down: Flags
    queue: Indices
    """The demands hit, in the order in which they were served."""
    sorting: Indices
    queued: Amounts


def new_traffic(paths: Paths, links: int) -> Traffic:
    primary_hops = paths.first_hop[-1]
    carried = np.repeat(paths.bandwidth, np.diff(paths.first_hop))
    load = amounts(2 * links, 3)
    for way in range(paths.ways):
        np.add.at(load[:, PRIMARY], paths.hops[:primary_hops, 0] ^ way, carried)
    flows = np.arange(len(paths.hops)) < primary_hops
    return Traffic(load, flows, np.zeros(links, np.bool_), amounts(len(paths.backups)))


def new_outcomes(demands: int, risks: int) -> Outcomes:
    down = np.zeros(risks, np.bool_)
    return Outcomes(
        amounts(demands), amounts(demands), down, amounts(demands), amounts(2, demands), amounts(1)
    )


@hot
def set_flow(paths: Paths, traffic: Traffic, hop: int, demand: int, flows: bool) -> None:
    if traffic.flows[hop] != flows:
        traffic.flows[hop] = flows
        amount = paths.bandwidth[demand] if flows else -paths.bandwidth[demand]
        for way in range(paths.ways):
            traffic.load[paths.hops[hop, 0] ^ way, paths.hops[hop, 1]] += amount


@inner
def set_backup(paths: Paths, traffic: Traffic, backup: int, demand: int, flows: bool) -> None:
    if is_carrying(paths, traffic, backup) != flows:
        for hop in range(paths.backups[backup, 0], paths.backups[backup, 1]):
            set_flow(paths, traffic, hop, demand, flows)


@hot
def is_carrying(paths: Paths, traffic: Traffic, backup: int) -> bool:
    return traffic.flows[paths.backups[backup, 0]]


@hot
def is_intact(paths: Paths, traffic: Traffic, backup: int) -> bool:
    for hop in range(paths.backups[backup, 0], paths.backups[backup, 1]):
        if traffic.link_down[paths.hops[hop, 0] >> 1]:
            return False
    return True


@hot
def excess(limits: Limits, load: Amounts, pool: int, part: int) -> int:
    """How much more a part of a pool carries than it may."""
    if part == PRIMARY:
        return 0
    over = -limits.parts[pool, part]
    counts_freed = limits.frees_primary and part == SHARED
    for direction in range(pool << limits.pool_shift, (pool + 1) << limits.pool_shift):
        over += load[direction, part] + (load[direction, PRIMARY] if counts_freed else 0)
    return over - (limits.parts[pool, PRIMARY] if counts_freed else 0)
