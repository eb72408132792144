"""The largest input that NetProtect accepts."""

from typing import Any

from .errors import InputError

__all__ = [
    "MAX_DEMANDS",
    "MAX_LINKS",
    "MAX_NODES",
    "MAX_QUANTITY",
    "MAX_SRLGS",
    "MAX_TRIALS",
    "MAX_UNPACKED_BYTES",
    "MAX_UPLOAD_BYTES",
    "check_count",
]


MAX_UPLOAD_BYTES = 50 * 1024 * 1024
MAX_UNPACKED_BYTES = 200 * 1024 * 1024
MAX_NODES = 5_000
MAX_LINKS = 20_000
MAX_SRLGS = 20_000
MAX_DEMANDS = 1_000_000
MAX_TRIALS = 10_000
MAX_ROUTED_NODES, MAX_ROUTED_LINKS = 2_500, 8_000
"""Routed strategies keep every node's distance and next hops to every other."""
MAX_DEDUCED_ROUTERS, MAX_DEDUCED_COUNTERS, MAX_DEDUCED_CROSSINGS = 700, 8_000, 40_000_000
"""Deduction gives every pair of routers a demand, and solves for all counters at once."""
MAX_QUANTITY = 1e15
"""The largest capacity, bandwidth, metric or length."""
UNBOUNDED = 1e9
"""Stands for the utilization of a direction that has a load but no capacity."""
TOLERANCE = 1e-9
"""Traffic that was split in thirds may add up to a little more than it was."""


def utilization(load: float, capacity: float) -> float:
    return min(float(f"{load / capacity:.12g}"), UNBOUNDED) if capacity else UNBOUNDED * (load > 0)


def is_overloaded(share: Any) -> Any:
    """Of a number or an array."""
    return share > 1 + TOLERANCE


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {things} is past the limit of {limit:,} {things}")
