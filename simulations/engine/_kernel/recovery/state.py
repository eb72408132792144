"""A plan's paths as arrays, and the traffic that is on them while things are down."""

from typing import NamedTuple

import numpy as np

from ..jit import Amounts, Flags, amounts, hot, inner

# With one width of integer, numba compiles each function once.
Indices = Amounts

PRIMARY, DEDICATED, SHARED = range(3)
UNTOUCHED, RECOVERED, LOST_NO_PATH, LOST_NO_BANDWIDTH, PREEMPTED, ENDPOINT_DOWN = range(6)
SH_SFP, SH_DFP = 1, 3
FIRST_HOP, END_HOP, LEAVES_AT, MERGES_AT = range(4)
DIRECTION, PART = range(2)
SOURCE, TARGET = range(2)
WANTED_NOW, WANTED_BEFORE = 1, 2


class Paths(NamedTuple):
    """Hops are numbered across all the primaries, and then across all the backups."""

    first_hop: Indices
    """By demand, with one more to end the last."""
    first_backup: Indices
    backups: Indices
    """By backup: its FIRST_HOP, the END_HOP after its last, and the primary hops that it LEAVES_AT
    and MERGES_AT."""
    hops: Indices
    """By hop: its DIRECTION, and the PART of the ledger that it draws on."""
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
    """By demand: the risks of its SOURCE and TARGET."""


class Carried(NamedTuple):
    load: Amounts
    """By direction and part."""
    flows: Flags
    """By hop."""
    link_down: Flags
    wanted: Indices
    """By backup, as bits: whether it is WANTED_NOW, and was WANTED_BEFORE this fault."""


class Outcomes(NamedTuple):
    outcome: Indices
    short: Indices
    """By demand: LOST_NO_BANDWIDTH or PREEMPTED where a backup that it wants has no room."""
    risk_down: Flags
    queue: Indices
    """The demands hit, in the order in which they were served."""
    sorting: Indices
    queued: Amounts


def new_traffic(paths: Paths, links: int) -> Carried:
    primary_hops = paths.first_hop[-1]
    carried = np.repeat(paths.bandwidth, np.diff(paths.first_hop))
    load = amounts(2 * links, 3)
    for way in range(paths.ways):
        np.add.at(load[:, PRIMARY], paths.hops[:primary_hops, DIRECTION] ^ way, carried)
    flows = np.arange(len(paths.hops)) < primary_hops
    return Carried(load, flows, np.zeros(links, np.bool_), amounts(len(paths.backups)))


def new_outcomes(demands: int, risks: int) -> Outcomes:
    down = np.zeros(risks, np.bool_)
    return Outcomes(
        amounts(demands), amounts(demands), down, amounts(demands), amounts(2, demands), amounts(1)
    )


@hot
def set_flow(paths: Paths, traffic: Carried, hop: int, demand: int, flows: bool) -> None:
    if traffic.flows[hop] != flows:
        traffic.flows[hop] = flows
        amount = paths.bandwidth[demand] if flows else -paths.bandwidth[demand]
        for way in range(paths.ways):
            traffic.load[paths.hops[hop, DIRECTION] ^ way, paths.hops[hop, PART]] += amount


@inner
def set_backup(paths: Paths, traffic: Carried, backup: int, demand: int, flows: bool) -> None:
    if is_carrying(paths, traffic, backup) != flows:
        for hop in range(paths.backups[backup, FIRST_HOP], paths.backups[backup, END_HOP]):
            set_flow(paths, traffic, hop, demand, flows)


@hot
def is_carrying(paths: Paths, traffic: Carried, backup: int) -> bool:
    return traffic.flows[paths.backups[backup, FIRST_HOP]]


@hot
def is_intact(paths: Paths, traffic: Carried, backup: int) -> bool:
    for hop in range(paths.backups[backup, FIRST_HOP], paths.backups[backup, END_HOP]):
        if traffic.link_down[paths.hops[hop, DIRECTION] >> 1]:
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
