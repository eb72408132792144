"""What the lean strategies pay for a link. Only ratios of bandwidths count, never their unit."""

from typing import NamedTuple

import numpy as np

from ..jit import Reals, hot
from .ledger import Ledger, backup_room, primary_room


class Tariff(NamedTuple):
    steepness: float = 0.0
    """A pool that is a fraction u full costs about exp(steepness * u) times an empty one."""
    per_hop: float = 0.0
    """Added for each link, which keeps a backup short even where it could share everything."""
    for_sharing: float = 0.0
    """The part of the price that a backup pays whether or not it adds bandwidth."""
    primaries: int = 1
    """How many to try for each demand."""
    reuse: float = 1.0
    """The factor on a link's price for each primary tried so far that crosses it."""


class Prices(NamedTuple):
    tariff: Tariff
    scarcity: Reals
    """By pool: its price when empty, which is 1 at the median size."""


def new_prices(tariff: Tariff, ledger: Ledger) -> Prices:
    sizes = ledger.protection_limit
    typical = np.median(sizes[sizes > 0]) if sizes.any() else 1.0
    return Prices(tariff, np.sqrt(typical / np.where(sizes > 0, sizes, typical)))


@hot
def _growth(steepness: float, left: float, size: int) -> float:
    # (1 + x/16)^16 stands in for exp(x): it is quicker, and the same to the bit on every machine.
    factor = 1.0 + steepness / 16 * max(0.0, 1.0 - left / max(size, 1))
    for _ in range(4):
        factor *= factor
    return factor


@hot
def primary_price(ledger: Ledger, prices: Prices, pool: int, amount: int) -> float:
    """For each unit of bandwidth. Infinite where it does not fit."""
    tariff, room = prices.tariff, primary_room(ledger, pool)
    if amount > room:
        return np.inf
    growth = _growth(tariff.steepness, room - amount / 2, ledger.primary_limit[pool])
    return tariff.per_hop + prices.scarcity[pool] * growth


@hot
def backup_price(ledger: Ledger, prices: Prices, pool: int, amount: int, rivals: float) -> float:
    """The same for a backup. `rivals` is what its own risks already put on the pool."""
    tariff, room, size = prices.tariff, backup_room(ledger, pool), ledger.protection_limit[pool]
    extra = rivals + amount - ledger.shared[pool]
    if extra > room:
        return np.inf
    price = tariff.for_sharing * _growth(tariff.steepness, room - extra, size)
    if extra > 0:
        price += extra / amount * _growth(tariff.steepness, room - extra / 2, size)
    return tariff.per_hop + prices.scarcity[pool] * price
