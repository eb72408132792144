"""The choices that tell one local strategy from another."""

from typing import NamedTuple

BY_METRIC, BY_ROOM, BY_EXTRA, BY_ESTIMATE, BY_PRICE = range(5)


class Rules(NamedTuple):
    primary_cost: int = BY_METRIC
    """BY_METRIC, BY_PRICE, or BY_ROOM: 1 / the bandwidth left for primaries."""
    backup_cost: int = BY_METRIC
    """BY_METRIC, BY_PRICE, or what a backup adds: exactly (BY_EXTRA) or BY_ESTIMATE."""
    facility: bool = False
    """One bypass serves all demands that have the same link and merge point."""
    dedicated: bool = False
    counts_on_sharing: bool = True
    """Otherwise a link must have room for the whole backup, whatever it then reserves."""
    operative_only: bool = False
    """Reserve under an SRLG only where traffic gets as far as the PLR."""
    frees_primary: bool = False
    nearest_merge: bool = False
