"""Local plans: where each failure sends each demand's traffic, and whether the detours fit."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ._document import Carried, Document, Path, Pool, check_claims, describe, risks_along
from ._links import check_dedicated

_Loads = dict[str, dict[Pool, Decimal]]
"""By risk and pool."""


class _Detour(NamedTuple):
    path: Path
    cut_by: set[str]
    traffic: dict[str, Decimal]
    """The shared traffic that each failure puts on it."""


class _Switch(NamedTuple):
    """What a PLR does when it sees a failure."""

    detour: _Detour
    merges_at: int


def check_local(document: Document) -> Iterator[str]:
    detours: dict[int, _Detour] = {}
    dedicated: dict[Pool, Decimal] = defaultdict(Decimal)
    freed: _Loads = defaultdict(lambda: defaultdict(Decimal))
    frees_primary = bool(document.settings.get("frees_primary"))
    for demand in document.carried:
        switches = _switches(demand, detours)
        if switches is None:
            yield f"{demand} needs backups that leave its primary in order and rejoin it further on"
            continue
        cutting = set()
        for risk, left_at, switch in _walk(demand, switches):
            if switch is None:
                cutting.add(risk)
            elif not demand.is_dedicated:
                switch.detour.traffic[risk] += demand.bandwidth
            if frees_primary:
                for hop in demand.primary[left_at : switch.merges_at if switch else None]:
                    freed[risk][document.pool((hop.link, hop.side))] += demand.bandwidth
        cutting -= demand.ends
        yield from check_claims(demand, cutting, not cutting)
        if demand.is_double_fault:
            yield f"{demand} is of a double-fault class, which local backups cannot promise"
        for backup in demand.backups if demand.is_dedicated else ():
            for direction in document.directions(backup):
                dedicated[document.pool(direction)] += demand.bandwidth
    if document.settings.get("symmetric"):
        yield from _check_ways_back(document.carried)
    yield from check_dedicated(document, dedicated)
    yield from _check_shared(document, list(detours.values()), freed)


def _switches(demand: Carried, detours: dict[int, _Detour]) -> dict[int, _Switch] | None:
    """By the PLR's position on the primary. None if a backup is out of place."""
    position = {hop.end: index for index, hop in enumerate(demand.primary, start=1)}
    position[demand.primary[0].start] = 0
    switches, last = {}, -1
    for path in demand.backups:
        leaves, merges = position.get(path[0].start, -1), position.get(path[-1].end, -1)
        if not last < leaves < merges:
            return None
        if id(path) not in detours:
            detours[id(path)] = _Detour(path, risks_along(path), defaultdict(Decimal))
        switches[leaves], last = _Switch(detours[id(path)], merges), leaves
    return switches


def _walk(
    demand: Carried, switches: dict[int, _Switch]
) -> Iterator[tuple[str, int, _Switch | None]]:
    """For each risk, every position at which traffic leaves the primary: for a detour, or lost."""
    yield f"node:{demand.primary[0].start}", 0, None
    cuts: dict[str, list[int]] = defaultdict(list)
    for position, hop in enumerate(demand.primary):
        for risk in hop.risks:
            cuts[risk].append(position)
    for risk, positions in cuts.items():
        at = 0
        for position in positions:
            if position < at:
                continue
            switch = switches.get(position)
            if switch is None or risk in switch.detour.cut_by:
                yield risk, position, None
                break
            yield risk, position, switch
            at = switch.merges_at


def _check_ways_back(carried: list[Carried]) -> Iterator[str]:
    unpaired: dict[str, Carried] = {}
    for demand in carried:
        name = demand.claims["id"]
        out = unpaired.pop(name.removesuffix(":back"), None)
        if out is None:
            unpaired[name] = demand
        elif (demand.bandwidth, demand.claims["source"], demand.claims["primary"]) != (
            out.bandwidth,
            out.claims["target"],
            out.claims["primary"][::-1],
        ):
            yield f"{demand} is not the way back of {out}"
    for demand in unpaired.values():
        yield f"{demand} is symmetric, but is carried one way only"


def _check_shared(document: Document, detours: list[_Detour], freed: _Loads) -> Iterator[str]:
    loads: _Loads = defaultdict(lambda: defaultdict(Decimal))
    for detour in detours:
        pools = [document.pool(direction) for direction in document.directions(detour.path)]
        for risk, amount in detour.traffic.items():
            load = loads[risk]
            for pool in pools:
                load[pool] += amount
    shared = {pool: document.part(pool, "shared") for pool in document.pools()}
    for risk, load in sorted(loads.items()):
        for pool, amount in load.items():
            needed = amount - freed[risk].get(pool, 0)
            if needed > shared[pool]:
                yield f"{describe(pool)} shares {shared[pool]}, but carries {needed} under {risk}"
