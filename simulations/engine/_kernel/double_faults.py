"""The shared bandwidth that a pool needs once it backs up double-fault demands.

It is the maximum over ordered pairs of different risks, the second of which may be no fault, of

    backup_load[first] + double_load[first] + double_load[second] + second-backup load of the pair

(Ricciato, Listanti and Salsano, 2003, equation 1). A table of the last term would take gigabytes,
so each pool lists the second backups that cross it and the pairs are summed when needed.
"""

from typing import NamedTuple

from .jit import Amounts, Ints, amounts, inner, ints
from .ledger import NO_RISK, Ledger
from .lists import EMPTY, Lists, items, new_list
from .risk_table import RiskTable, copy_row, new_risk_table, padded

_NEXT, _DEMAND, _CUT_PRIMARY, _CUT_FIRST_BACKUP = range(4)
_ROWS = 64

Peak = tuple[int, int, int]
"""An amount and the two risks that call for it."""


class DoubleFaults(NamedTuple):
    load: RiskTable
    """Under each risk, the double-fault traffic that moves to the pool."""
    backups_in_pool: Ints
    second_backups: Ints
    """By pool: the first of a chain of records."""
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
        second_backups=ints(pools),
        bandwidth=bandwidth,
        single_row=amounts(padded(risks)),
        double_row=amounts(padded(risks)),
        pair_load=amounts(_ROWS + 1, risks),
        row_of=ints(risks),
        focus=ints(risks),
    )


@inner
def add_second_backup(
    double: DoubleFaults, lists: Lists, pool: int, demand: int, cuts: tuple[int, int]
) -> None:
    """`cuts` are the lists of risks that cut only the primary, and only the first backup."""
    handle = new_list(lists, 4)
    record = items(lists, handle)
    record[_NEXT], record[_DEMAND] = double.second_backups[pool], demand
    record[_CUT_PRIMARY], record[_CUT_FIRST_BACKUP] = cuts
    double.second_backups[pool] = handle


@inner
def remove_second_backup(double: DoubleFaults, lists: Lists, pool: int, demand: int) -> None:
    before, handle = EMPTY, double.second_backups[pool]
    while items(lists, handle)[_DEMAND] != demand:
        before, handle = handle, items(lists, handle)[_NEXT]
    if before == EMPTY:
        double.second_backups[pool] = items(lists, handle)[_NEXT]
    else:
        items(lists, before)[_NEXT] = items(lists, handle)[_NEXT]


@inner
def peak(ledger: Ledger, double: DoubleFaults, lists: Lists, pool: int) -> Peak:
    count, handle = 0, double.second_backups[pool]
    while handle != EMPTY:
        record = items(lists, handle)
        for risk in items(lists, record[_CUT_PRIMARY]):
            if double.row_of[risk] == 0:
                double.row_of[risk], double.focus[count] = 1, risk
                count += 1
        handle = record[_NEXT]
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
        candidate = _sum_pairs(double, lists, pool, 1)
        if candidate[0] > best[0]:
            best = candidate
        _sum_pairs(double, lists, pool, -1)
        for risk in batch:
            double.row_of[risk] = 0
    return best


@inner
def _peak_of_first_backups(single: Amounts, double: Amounts) -> Peak:
    largest, runner_up = (0, NO_RISK), (0, NO_RISK)
    for risk in range(len(double)):
        if double[risk] > largest[0]:
            largest, runner_up = (double[risk], risk), largest
        elif double[risk] > runner_up[0]:
            runner_up = (double[risk], risk)
    best = (0, NO_RISK, NO_RISK)
    for risk in range(len(double)):
        partner = runner_up if risk == largest[1] else largest
        amount = single[risk] + double[risk]
        if amount > 0 and amount + partner[0] > best[0]:
            best = (amount + partner[0], risk, partner[1])
    return best


@inner
def _sum_pairs(double: DoubleFaults, lists: Lists, pool: int, sign: int) -> Peak:
    """Add (+1) the pool's second backups to the rows of `pair_load`, or clear (-1) them again."""
    single_row, double_row = double.single_row, double.double_row
    best, handle = (0, NO_RISK, NO_RISK), double.second_backups[pool]
    while handle != EMPTY:
        record = items(lists, handle)
        amount = sign * double.bandwidth[record[_DEMAND]]
        for side in range(2):
            for risk in items(lists, record[_CUT_PRIMARY + side]):
                row = double.row_of[risk]
                if row == 0:
                    continue
                for other in items(lists, record[_CUT_FIRST_BACKUP - side]):
                    double.pair_load[row, other] += amount
                    total = double.pair_load[row, other] + double_row[risk] + double_row[other]
                    total += max(single_row[risk], single_row[other])
                    if total > best[0]:
                        swap = single_row[other] > single_row[risk]
                        best = (
                            (total, other + 0, risk + 0) if swap else (total, risk + 0, other + 0)
                        )
        handle = record[_NEXT]
    return best
