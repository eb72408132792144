"""With nothing failed: the primaries are all booked, and no pool holds more than it has."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from ._document import Document, Pool, describe, exact

# Only `free` may be rounded: a very large capacity less a very small load has too many digits.
_ROUNDING = Decimal("1e-15")


def check_links(document: Document) -> Iterator[str]:
    carried: dict[Pool, Decimal] = defaultdict(Decimal)
    for demand in document.carried:
        for direction in document.directions(demand.primary):
            carried[document.pool(direction)] += demand.bandwidth
    share = document.settings.get("protection_share")
    for pool in document.pools():
        primary, dedicated, shared, free = (
            document.part(pool, name) for name in ("primary", "dedicated", "shared", "free")
        )
        capacity, protection, place = document.capacity(pool), dedicated + shared, describe(pool)
        held = protection + (0 if document.settings.get("unlimited_primaries") else primary)
        if min(primary, dedicated, shared, free) < 0:
            yield f"{place} has a negative part"
        if primary != carried[pool]:
            yield f"{place} books {primary} of primaries, but carries {carried[pool]}"
        if held > capacity or abs(held + free - capacity) > capacity * _ROUNDING:
            yield f"{place} has parts that add up to {held + free}, not to its {capacity}"
        if share is not None and (
            protection > capacity * exact(share) or primary > capacity * (1 - exact(share))
        ):
            yield f"{place} overfills its primary or its protection pool"


def check_dedicated(document: Document, needed: Mapping[Pool, Decimal]) -> Iterator[str]:
    for pool, amount in needed.items():
        reserved = document.part(pool, "dedicated")
        if amount > reserved:
            yield f"{describe(pool)} dedicates {reserved}, but its backups need {amount}"
