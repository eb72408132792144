"""What is reserved in each pool. A pool is one direction, or both directions of a link."""

from typing import NamedTuple

from ..jit import Amounts, hot
from .risk_table import RiskTable

UNLIMITED = 1 << 61
NO_RISK = -1
FIRST_FAULT, SECOND_FAULT = range(2)
"""The columns of the risks that call for a pool's shared bandwidth."""


class Ledger(NamedTuple):
    pool_shift: int
    """A direction's pool is `direction >> pool_shift`."""
    capacity: Amounts
    primary_limit: Amounts
    protection_limit: Amounts
    primary: Amounts
    dedicated: Amounts
    shared: Amounts
    backup_load: RiskTable


@hot
def pool_of(ledger: Ledger, direction: int) -> int:
    return direction >> ledger.pool_shift


@hot
def _free(ledger: Ledger, pool: int) -> int:
    reserved = ledger.primary[pool] + ledger.dedicated[pool] + ledger.shared[pool]
    return ledger.capacity[pool] - reserved


@hot
def primary_room(ledger: Ledger, pool: int) -> int:
    return min(_free(ledger, pool), ledger.primary_limit[pool] - ledger.primary[pool])


@hot
def backup_room(ledger: Ledger, pool: int) -> int:
    protection = ledger.dedicated[pool] + ledger.shared[pool]
    return min(_free(ledger, pool), ledger.protection_limit[pool] - protection)


@hot
def room_both_ways(ledger: Ledger, direction: int, forward_room: int, reverse_room: int) -> int:
    """How much fits when it is reserved in a direction and in its opposite."""
    if pool_of(ledger, direction) == pool_of(ledger, direction ^ 1):
        return forward_room // 2
    return min(forward_room, reverse_room)
