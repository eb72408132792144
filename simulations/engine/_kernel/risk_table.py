"""A sparse table of bandwidth by pool and risk.

Few risks load any one pool, so a row is cut into pages that exist only once written. Page 0 stands
for all the missing ones and stays zero.
"""

from typing import NamedTuple

from .jit import Amounts, Ints, amounts, hot, inner, ints

_PAGE_BITS = 4
PAGE = 1 << _PAGE_BITS
_MAX_CELLS = 1 << 28


class RiskTable(NamedTuple):
    page_start: Ints
    cells: Amounts
    used: Amounts


def padded(risks: int) -> int:
    """The length of a row in whole pages."""
    return -(-risks // PAGE) * PAGE


def new_risk_table(pools: int, risks: int) -> RiskTable:
    # The system commits zeroed memory only as it is written, and pages are handed out in order.
    cells = amounts(min(pools * padded(risks), _MAX_CELLS) + PAGE)
    return RiskTable(ints(pools, padded(risks) // PAGE), cells, amounts(1) + PAGE)


@hot
def load_under(table: RiskTable, pool: int, risk: int) -> int:
    return table.cells[table.page_start[pool, risk >> _PAGE_BITS] + (risk & (PAGE - 1))]


@hot
def add_load(table: RiskTable, pool: int, risk: int, amount: int) -> int:
    """Add to one entry and return its new value."""
    page = risk >> _PAGE_BITS
    if table.page_start[pool, page] == 0:
        if table.used[0] == len(table.cells):
            raise MemoryError("the table of backup loads has outgrown 2 GB")
        table.page_start[pool, page] = table.used[0]
        table.used[0] += PAGE
    cell = table.page_start[pool, page] + (risk & (PAGE - 1))
    table.cells[cell] += amount
    return table.cells[cell]


@inner
def copy_row(table: RiskTable, pool: int, row: Amounts) -> None:
    for page in range(table.page_start.shape[1]):
        start = table.page_start[pool, page]
        for offset in range(PAGE):
            row[page * PAGE + offset] = table.cells[start + offset]
