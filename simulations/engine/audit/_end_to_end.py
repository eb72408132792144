"""End-to-end plans: who is cut by what, and whether the backups that carry the rest fit."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from ._document import Document, Pool, check_claims, describe, risks_along
from ._fault_pairs import Standby, worst_pair
from ._links import check_dedicated


def check_end_to_end(document: Document) -> Iterator[str]:
    dedicated: dict[Pool, Decimal] = defaultdict(Decimal)
    standbys: dict[Pool, list[Standby]] = defaultdict(list)
    for demand in document.carried:
        ends = (demand.claims["source"], demand.claims["target"])
        if any((backup[0].start, backup[-1].end) != ends for backup in demand.backups):
            yield f"{demand} has a backup that does not run end to end"
        cut_by = [risks_along(path) - demand.ends for path in (demand.primary, *demand.backups)]
        cutting = set.intersection(*cut_by)
        has_guarantee = not cutting and demand.claims["class"] != "up"
        if demand.is_double_fault and _two_faults_can_cut(cut_by):
            has_guarantee = False
        yield from check_claims(demand, cutting, has_guarantee)

        # Where a backup runs over its own primary, the traffic was there all along.
        held = set(document.directions(demand.primary))
        used = [set(document.directions(backup)) - held for backup in demand.backups]
        for direction in set().union(*used):
            pool = document.pool(direction)
            if demand.is_dedicated:
                dedicated[pool] += demand.bandwidth
            else:
                on = [index for index, path in enumerate(used, start=1) if direction in path]
                standbys[pool].append(Standby(demand, cut_by, on))

    yield from check_dedicated(document, dedicated)
    for pool in document.pools():
        yield from _check_shared(pool, document.part(pool, "shared"), standbys[pool])


def _two_faults_can_cut(cut_by: list[set[str]]) -> bool:
    for first in cut_by[0]:
        still_up = [risks for risks in cut_by if first not in risks]
        if not still_up or set.intersection(*still_up):
            return True
    return False


def _check_shared(pool: Pool, reserved: Decimal, standbys: list[Standby]) -> Iterator[str]:
    load: dict[str, Decimal] = defaultdict(Decimal)
    for demand, cut_by, on in standbys:
        for risk in cut_by[0]:
            intact = next((index for index, risks in enumerate(cut_by) if risk not in risks), None)
            if intact in on:
                load[risk] += demand.bandwidth
    worst = max(((amount, risk) for risk, amount in load.items()), default=(Decimal(), ""))
    if worst[0] <= reserved and any(standby.demand.is_double_fault for standby in standbys):
        worst = worst_pair(standbys)
    if worst[0] > reserved:
        yield f"{describe(pool)} shares {reserved}, but carries {worst[0]} under {worst[1]}"
