"""The shared bandwidth that a pool needs once it backs up double-fault demands.

It is the maximum over ordered pairs of different risks, the second of which may be no fault, of

    backup_load[first] + double_load[first] + double_load[second] + second-backup load of the pair

(Ricciato, Listanti and Salsano, 2003, equation 1). A table of the last term would take gigabytes,
so each pool lists the second backups that cross it and the pairs are summed when needed.
"""

from typing import NamedTuple

import numpy as np

from ..compile_time import ADD, REMOVE
from ..jit import Amounts, Ints, amounts, inner, ints
from ..placing.ledger import NO_RISK, Ledger
from ..placing.lists import EMPTY, Lists, items, new_list
from ..placing.risk_table import RiskTable, copy_row, new_risk_table, padded

NEXT, OWNER, _CUT_PRIMARY, _CUT_FIRST_BACKUP = range(4)
_ROWS = 64
# Up to this many risks, wiping rows is quicker than taking each backup out of them again.
_SHORT_ROW = 512


class Peak(NamedTuple):
    """An amount and the two risks that call for it."""

    amount: int
    first: int
    second: int


class DoubleFaults(NamedTuple):
    load: RiskTable
    """Under each risk, the double-fault traffic that moves to the pool."""
    backups_in_pool: Ints
    records: Ints
    """By pool: the first of a chain, with one for each second backup (but see `fault_pairs`)."""
    bandwidth: Amounts
    single_row: Amounts
    double_row: Amounts
    pair_load: Amounts
    row_of: Ints
    focus: Ints


def new_double_faults(pools: int, risks: int, bandwidth: Amounts) -> DoubleFaults:
    return DoubleFaults(
        load=new_risk_table(pools, risks),
        backups_in_pool=ints(pools),
        records=ints(pools),
        bandwidth=bandwidth,
        single_row=amounts(padded(risks)),
        double_row=amounts(padded(risks)),
        pair_load=amounts(_ROWS + 1, risks),
        row_of=ints(risks),
        focus=ints(risks),
    )


@inner
def add_record(
    double: DoubleFaults, lists: Lists, pool: int, demand: int, first: int, second: int
) -> None:
    """For `peak`, `first` lists the risks that cut only the primary, and `second` the first backup.

    For `fault_pairs`, they are the demand's cuts and the pool's role.
    """
    handle = new_list(lists, 4)
    record = items(lists, handle)
    record[NEXT], record[OWNER] = double.records[pool], demand
    record[_CUT_PRIMARY], record[_CUT_FIRST_BACKUP] = first, second
    double.records[pool] = handle


@inner
def remove_record(double: DoubleFaults, lists: Lists, pool: int, demand: int) -> None:
    before, handle = EMPTY, double.records[pool]
    while items(lists, handle)[OWNER] != demand:
        before, handle = handle, items(lists, handle)[NEXT]
    if before == EMPTY:
        double.records[pool] = items(lists, handle)[NEXT]
    else:
        items(lists, before)[NEXT] = items(lists, handle)[NEXT]


@inner
def peak(ledger: Ledger, double: DoubleFaults, lists: Lists, pool: int) -> Peak:
    count, handle = 0, double.records[pool]
    while handle != EMPTY:
        record = items(lists, handle)
        for risk in items(lists, record[_CUT_PRIMARY]):
            if double.row_of[risk] == 0:
                double.row_of[risk], double.focus[count] = 1, risk
                count += 1
        handle = record[NEXT]
    for risk in double.focus[:count]:
        double.row_of[risk] = 0
    return peak_involving(ledger, double, lists, pool, double.focus[:count])


@inner
def peak_involving(
    ledger: Ledger, double: DoubleFaults, lists: Lists, pool: int, focus: Ints
) -> Peak:
    """Like `peak`, but of the pairs that load second backups only those with a risk in `focus`."""
    copy_row(ledger.backup_load, pool, double.single_row)
    copy_row(double.load, pool, double.double_row)
    best = _peak_of_first_backups(double.single_row, double.double_row)
    for start in range(0, len(focus), _ROWS):
        batch = focus[start : start + _ROWS]
        for row in range(len(batch)):
            double.row_of[batch[row]] = row + 1
        candidate = _sum_pairs(double, lists, pool, ADD)
        if candidate.amount > best.amount:
            best = candidate
        if double.pair_load.shape[1] > _SHORT_ROW:
            _sum_pairs(double, lists, pool, REMOVE)
        else:
            double.pair_load[1 : len(batch) + 1] = 0
        for risk in batch:
            double.row_of[risk] = 0
    return best


@inner
def _peak_of_first_backups(single: Amounts, double: Amounts) -> Peak:
    best = largest = runner_up = Peak(0, NO_RISK, NO_RISK)
    for risk in range(len(double)):
        if double[risk] > largest.amount:
            largest, runner_up = Peak(double[risk], risk, NO_RISK), largest
        elif double[risk] > runner_up.amount:
            runner_up = Peak(double[risk], risk, NO_RISK)
    for risk in range(len(double)):
        partner = runner_up if risk == largest.first else largest
        amount = single[risk] + double[risk]
        if amount > 0 and amount + partner.amount > best.amount:
            best = Peak(amount + partner.amount, risk, partner.first)
    return best


@inner
def _sum_pairs(double: DoubleFaults, lists: Lists, pool: int, sign: int) -> Peak:
    """Add (+1) the pool's second backups to the rows of `pair_load`, or clear (-1) them again."""
    single_row, double_row = double.single_row, double.double_row
    best, handle = Peak(0, NO_RISK, NO_RISK), double.records[pool]
    while handle != EMPTY:
        record = items(lists, handle)
        amount = sign * double.bandwidth[record[OWNER]]
        for side in range(2):
            for risk in items(lists, record[_CUT_PRIMARY + side]):
                row = double.row_of[risk]
                if row == 0:
                    continue
                moved, single = double_row[risk], single_row[risk]
                for signed in items(lists, record[_CUT_FIRST_BACKUP - side]):
                    other = np.uint32(signed)  # An unsigned index needs no check for wrapping.
                    total = double.pair_load[row, other] = double.pair_load[row, other] + amount
                    total += moved + double_row[other] + max(single, single_row[other])
                    if total > best.amount:
                        if single_row[other] > single:
                            best = Peak(total, signed + 0, risk + 0)
                        else:
                            best = Peak(total, risk + 0, signed + 0)
        handle = record[NEXT]
    return best
