"""The shared bandwidth that a pool needs under any two faults, exactly.

When risk j fails and then k, the pool carries the double-fault demands that the two together move
there, and the single-fault demands that j moved there and k spares. That is

    single[j] + double[j] + double[k] + a correction for each demand that both j and k touch

A table of the corrections would take gigabytes. So each pool lists its demands, and as a newcomer
adds load only to pairs with a risk of its primary, just those rows are worked out.
"""

from typing import NamedTuple

import numpy as np

from ..jit import Amounts, Flags, Ints, amounts, hot, inner
from ..placing.ledger import NO_RISK, Ledger
from ..placing.lists import EMPTY, Lists, items
from ..placing.risk_table import RiskTable, add_load, copy_row, load_under, new_risk_table, padded
from .double_faults import NEXT, OWNER, DoubleFaults, Peak

# A record's last two cells. The first is a list of `risk << PATH_BITS | the paths that it cuts`;
# the second has the paths that cross the pool as bits, and IS_DOUBLE.
_CUTS, _ROLE = range(2, 4)
PATH_BITS = 3
ALL_PATHS, IS_DOUBLE = 7, 8
AS_FIRST, AS_EITHER = range(2)
_FAILS_FIRST, _FAILS_SECOND = range(2)
_ROWS = 32


class FaultPairs(NamedTuple):
    in_use: bool
    worst: RiskTable
    """In row 2 * pool + AS_FIRST or AS_EITHER: the most load of any pair with the risk as that
    fault. A last column is for no fault, and stands in for the risks that add nothing to it."""
    is_current: Flags
    """By pool: whether `worst` holds."""
    corrections: Amounts
    """By row, whether the row's risk fails second, and the other risk."""
    found: Amounts
    """What the rows in hand add to one pool's `worst`."""


def new_fault_pairs(pools: int, risks: int, in_use: bool) -> FaultPairs:
    pools, risks = pools * in_use, risks * in_use
    return FaultPairs(
        in_use,
        new_risk_table(2 * pools, risks + 1),
        np.zeros(pools, np.bool_),
        amounts(_ROWS, 2, padded(risks)),
        amounts(2, risks + 1),
    )


@hot
def worst_with(pairs: FaultPairs, pool: int, place: int, risks: Ints) -> int:
    """At least the load of any pair that has one of `risks` in that place."""
    row = 2 * pool + place
    worst = load_under(pairs.worst, row, len(pairs.worst.total) - 1)
    for risk in risks:
        worst = max(worst, load_under(pairs.worst, row, risk))
    return worst


@inner
def exact_peak(
    ledger: Ledger, double: DoubleFaults, pairs: FaultPairs, lists: Lists, pool: int, focus: Ints
) -> Peak:
    """The worst pair with a risk in `focus`, or of all pairs if the pool is not current."""
    afresh, count = not pairs.is_current[pool], len(focus)
    for index in range(count):
        double.focus[index] = focus[index]
    if afresh:
        count = _focus_on_primaries(double, lists, pool)
    copy_row(ledger.backup_load, pool, double.single_row)
    copy_row(double.load, pool, double.double_row)
    best = Peak(0, NO_RISK, NO_RISK)
    for start in range(0, count, _ROWS):
        batch = double.focus[start : min(start + _ROWS, count)]
        _sum_corrections(double, pairs, lists, pool, batch)
        for row in range(len(batch)):
            candidate = _read_row(double, pairs, row, batch[row] + 0)
            if candidate.amount > best.amount:
                best = candidate
    for place in range(2):
        for risk in range(pairs.found.shape[1]):
            found, pairs.found[place, risk] = pairs.found[place, risk], 0
            if found or afresh:
                change = found - load_under(pairs.worst, 2 * pool + place, risk)
                if change > 0 or (change < 0 and afresh):
                    add_load(pairs.worst, 2 * pool + place, risk, change)
    pairs.is_current[pool] = True
    return best


@hot
def _focus_on_primaries(double: DoubleFaults, lists: Lists, pool: int) -> int:
    count, handle = 0, double.records[pool]
    while handle != EMPTY:
        record = items(lists, handle)
        for cut in items(lists, record[_CUTS]):
            if cut & 1 and double.row_of[cut >> PATH_BITS] == 0:
                double.row_of[cut >> PATH_BITS], double.focus[count] = 1, cut >> PATH_BITS
                count += 1
        handle = record[NEXT]
    for index in range(count):
        double.row_of[double.focus[index]] = 0
    return count


@hot
def _lands_here(role: int, paths_cut: int) -> int:
    """1 if the first path that is not cut crosses the pool, else 0."""
    return int((paths_cut + 1) & ~paths_cut & role & ALL_PATHS != 0)


@hot
def _sum_corrections(
    double: DoubleFaults, pairs: FaultPairs, lists: Lists, pool: int, batch: Ints
) -> None:
    for row in range(len(batch)):
        double.row_of[batch[row]] = row + 1
    handle = double.records[pool]
    while handle != EMPTY:
        record = items(lists, handle)
        role, cuts = record[_ROLE], items(lists, record[_CUTS])
        for cut in cuts:
            row = double.row_of[cut >> PATH_BITS] - 1
            if row < 0:
                continue
            amount, own = double.bandwidth[record[OWNER]], _lands_here(role, cut & ALL_PATHS)
            for other_cut in cuts:
                other = _lands_here(role, other_cut & ALL_PATHS)
                both = _lands_here(role, (cut | other_cut) & ALL_PATHS)
                as_first = as_second = both - own - other
                if not role & IS_DOUBLE:
                    as_first, as_second = own * (both - 1), other * (both - 1)
                pairs.corrections[row, _FAILS_FIRST, other_cut >> PATH_BITS] += amount * as_first
                pairs.corrections[row, _FAILS_SECOND, other_cut >> PATH_BITS] += amount * as_second
        handle = record[NEXT]
    for risk in batch:
        double.row_of[risk] = 0


@hot
def _read_row(double: DoubleFaults, pairs: FaultPairs, row: int, risk: int) -> Peak:
    """Note the loads of one risk's pairs in `found`, and clear its corrections."""
    single_row, double_row, found = double.single_row, double.double_row, pairs.found
    no_fault, moved = found.shape[1] - 1, double_row[risk]
    alone = most_as_first = single_row[risk] + moved
    best = Peak(alone, risk, NO_RISK)
    for other in range(no_fault):
        both = moved + double_row[other]
        as_first = both + single_row[risk] + pairs.corrections[row, _FAILS_FIRST, other]
        as_second = both + single_row[other] + pairs.corrections[row, _FAILS_SECOND, other]
        pairs.corrections[row, _FAILS_FIRST, other] = 0
        pairs.corrections[row, _FAILS_SECOND, other] = 0
        if as_first <= alone and as_second <= moved:
            continue
        most_as_first = max(most_as_first, as_first)
        found[AS_FIRST, other] = max(found[AS_FIRST, other], as_second)
        found[AS_EITHER, other] = max(found[AS_EITHER, other], as_first, as_second)
        if as_first > best.amount:
            best = Peak(as_first, risk, other)
        if as_second > best.amount:
            best = Peak(as_second, other, risk)
    found[AS_FIRST, risk] = max(found[AS_FIRST, risk], most_as_first)
    found[AS_EITHER, risk] = max(found[AS_EITHER, risk], best.amount)
    found[AS_FIRST, no_fault] = max(found[AS_FIRST, no_fault], moved)
    found[AS_EITHER, no_fault] = max(found[AS_EITHER, no_fault], alone)
    return best
