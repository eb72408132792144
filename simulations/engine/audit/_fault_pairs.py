"""The most that a pool must carry under two faults, over all ordered pairs at once.

That is every double-fault demand that the pair moves there, and the single-fault demands that the
first fault moved there and the second leaves alone. "Both faults spare these paths" is an outer
product of two vectors over the risks, so the loads of all pairs are one matrix product.
"""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ._document import Carried

_ROWS_AT_ONCE = 512
# Below this many multiplications, waking the threads of BLAS on a busy machine costs far more.
_SMALL_PRODUCT = 20_000_000


class Standby(NamedTuple):
    """A demand with shared backups across one pool."""

    demand: Carried
    cut_by: list[set[str]]
    """For the primary and each backup: the risks that cut it."""
    on: list[int]
    """Which of those paths cross the pool."""


class _Term(NamedTuple):
    """`amount` counts if the first fault is outside `first` and the second outside `second`."""

    amount: Decimal
    first: set[str]
    second: set[str]


def worst_pair(standbys: list[Standby]) -> tuple[Decimal, str]:
    terms = [term for standby in standbys for term in _terms(standby)]
    # A fault that touches none of these demands is as good as none.
    risks = ["no fault", *sorted(set().union(*(term.first for term in terms)))]
    column = {risk: index for index, risk in enumerate(risks)}
    first, second = np.ones((2, len(terms), len(risks)))
    for row, term in enumerate(terms):
        first[row, [column[risk] for risk in term.first]] = 0
        second[row, [column[risk] for risk in term.second]] = 0
    # Whole multiples of the last decimal place add up exactly in floating point.
    exponent = min(int(term.amount.normalize().as_tuple().exponent) for term in terms)
    second *= np.array([[float(term.amount.scaleb(-exponent))] for term in terms])
    worst = (0.0, 0, 0)
    for start in range(0, len(risks), _ROWS_AT_ONCE):
        rows = first[:, start : start + _ROWS_AT_ONCE].T
        is_small = rows.size * len(risks) < _SMALL_PRODUCT
        loads = np.einsum("ft,ts->fs", rows, second) if is_small else rows @ second
        row, other = divmod(int(loads.argmax()), len(risks))
        worst = max(worst, (loads[row, other], start + row, other))
    return Decimal(int(worst[0])).scaleb(exponent), f"{risks[worst[1]]} then {risks[worst[2]]}"


def _terms(standby: Standby) -> list[_Term]:
    demand, cut_by, on = standby
    terms = []
    for index in on:
        spared = cut_by[index] | demand.ends
        product = [_Term(demand.bandwidth, spared, spared)]
        # "An earlier path is cut" is one minus "it is spared".
        for earlier in cut_by[:index]:
            by_second = earlier if demand.is_double_fault else set()
            product += [_Term(-t.amount, t.first | earlier, t.second | by_second) for t in product]
        terms += product
    return terms
