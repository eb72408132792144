"""A sparse table of bandwidth by pool and risk.

Few risks load any one pool, so a row is cut into pages that exist only once written. Page 0 stands
for all the missing ones and stays zero.
"""

from typing import NamedTuple

import numpy as np

from simulations.machine import memory

from ..jit import Amounts, Ints, amounts, hot, inner, ints

_PAGE_BITS = 4
PAGE = 1 << _PAGE_BITS
_MAX_CELLS = 1 << 28
_SMALL_CELLS = 1 << 22


class RiskTable(NamedTuple):
    page_start: Ints
    cells: Amounts
    used: Amounts
    total: Amounts
    """By risk: the sum over all pools."""
    entries: Amounts
    """By risk: the pools in which it is not zero."""


def padded(risks: int) -> int:
    """The length of a row in whole pages."""
    return -(-risks // PAGE) * PAGE


def new_risk_table(pools: int, risks: int) -> RiskTable:
    # The system commits zeroed memory only as it is written, and pages are handed out in order.
    # But it refuses a block that it could never commit, so one table asks for an eighth at most.
    size = pools * padded(risks)
    if size > _SMALL_CELLS:
        size = min(size, _MAX_CELLS, padded(memory().total // 8 // 8))
    cells = amounts(size + PAGE)
    pages = ints(pools, padded(risks) // PAGE)
    return RiskTable(pages, cells, amounts(1) + PAGE, amounts(risks), amounts(risks))


@hot
def load_under(table: RiskTable, pool: int, risk: int) -> int:
    return table.cells[table.page_start[pool, risk >> _PAGE_BITS] + (risk & (PAGE - 1))]


@hot
def add_load(table: RiskTable, pool: int, risk: int, amount: int) -> int:
    """Add to one entry and return its new value."""
    page = risk >> _PAGE_BITS
    if table.page_start[pool, page] == 0:
        if table.used[0] == len(table.cells):
            raise MemoryError("the table of backup loads is full")
        table.page_start[pool, page] = table.used[0]
        table.used[0] += PAGE
    cell = table.page_start[pool, page] + (risk & (PAGE - 1))
    before = table.cells[cell]
    after = table.cells[cell] = before + amount
    table.total[risk] += amount
    table.entries[risk] += int(after != 0) - int(before != 0)
    return after


@inner
def largest_load(table: RiskTable, pool: int) -> int:
    """The largest entry of a row, and at least zero."""
    largest = 0
    for page in range(table.page_start.shape[1]):
        start = np.uint64(table.page_start[pool, page])
        if start:
            # Unsigned indices need no check for wrapping, so this loop is vectorised.
            for offset in range(PAGE):
                largest = max(largest, table.cells[start + np.uint64(offset)])
    return largest


@inner
def copy_row(table: RiskTable, pool: int, row: Amounts) -> None:
    for page in range(table.page_start.shape[1]):
        start = table.page_start[pool, page]
        for offset in range(PAGE):
            row[page * PAGE + offset] = table.cells[start + offset]
