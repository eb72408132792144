"""What an end-to-end demand reserves, and what its paths protect it from."""

from typing import NamedTuple

from ..graph import Graph, node_risk, risks_of_crossing
from ..jit import Ints, hot, inner, ints, view
from ..placing.book import OUT, PARTIAL, PROTECTED, UNPROTECTED, Book
from ..placing.ledger import Ledger, pool_of
from ..placing.lists import EMPTY, Lists, items, store
from ..placing.risk_table import add_load, largest_load
from .double_faults import (
    DoubleFaults,
    add_record,
    new_double_faults,
    peak,
    peak_involving,
    remove_record,
)
from .fault_pairs import ALL_PATHS, IS_DOUBLE, PATH_BITS, FaultPairs, exact_peak, new_fault_pairs

UP, SH_SFP, DE_SFP, SH_DFP, DE_DFP = range(5)
_PRIMARY, _FIRST_BACKUP, _SECOND_BACKUP = 1, 2, 4
_OF_PRIMARY, _OF_ALL = range(2)


class Footprint(NamedTuple):
    """Which of one demand's paths each risk cuts and each direction is on, as bits."""

    paths_cut: Ints
    paths_on: Ints
    risks: Ints
    """The risks that cut any path, those of the primary first."""
    risk_counts: Ints
    """Those of the primary, and all."""
    chosen: Ints


class Accounts(NamedTuple):
    ledger: Ledger
    double: DoubleFaults
    footprint: Footprint
    pairs: FaultPairs


def new_accounts(graph: Graph, ledger: Ledger, book: Book, exact: bool) -> Accounts:
    """`exact` sizes for double faults by what they really move, not by the paper's rule."""
    risks, pools = graph.risk_count, len(ledger.capacity)
    return Accounts(
        ledger,
        new_double_faults(pools, risks, book.bandwidth),
        Footprint(ints(risks), ints(2 * graph.link_count), ints(risks), ints(2), ints(risks)),
        new_fault_pairs(pools, risks, exact and SH_DFP in book.protection_class),
    )


@hot
def paths_wanted(protection_class: int) -> int:
    return (protection_class + 3) // 2


@hot
def path_count(book: Book, lists: Lists, demand: int) -> int:
    return 1 + len(items(lists, book.backups[demand, OUT]))


@hot
def path_handle(book: Book, lists: Lists, demand: int, index: int) -> int:
    if index == 0:
        return book.primary[demand, OUT]
    return items(lists, book.backups[demand, OUT])[index - 1]


@view
def risks_in(footprint: Footprint) -> Ints:
    return footprint.risks[: footprint.risk_counts[_OF_ALL]]


@inner
def mark(graph: Graph, book: Book, lists: Lists, footprint: Footprint, demand: int) -> None:
    """Make `footprint` that of the demand's stored paths."""
    for risk in risks_in(footprint):
        footprint.paths_cut[risk] = 0
    footprint.paths_on[:] = 0
    count, own_end = 0, node_risk(graph, book.target[demand])
    for index in range(path_count(book, lists, demand)):
        for direction in items(lists, path_handle(book, lists, demand, index)):
            for way in range(1 + book.symmetric):
                footprint.paths_on[direction ^ way] |= 1 << index
            for risk in risks_of_crossing(graph, direction):
                if risk == own_end:
                    continue
                if footprint.paths_cut[risk] == 0:
                    footprint.risks[count] = risk
                    count += 1
                footprint.paths_cut[risk] |= 1 << index
        footprint.risk_counts[min(index, _OF_ALL) :] = count


@inner
def adds_protection(footprint: Footprint, index: int, earlier: int) -> bool:
    """Whether some risk cuts path `earlier` but spares path `index`."""
    for risk in risks_in(footprint):
        cut = footprint.paths_cut[risk]
        if cut >> earlier & 1 and not cut >> index & 1:
            return True
    return False


@inner
def is_exposed(footprint: Footprint, count: int) -> bool:
    for risk in risks_in(footprint):
        if footprint.paths_cut[risk] == (1 << count) - 1:
            return True
    return False


@inner
def status_of(footprint: Footprint, protection_class: int, count: int) -> int:
    paths_at_risk, disjoint = 0, True
    for risk in risks_in(footprint):
        cut = footprint.paths_cut[risk]
        paths_at_risk |= cut
        disjoint = disjoint and cut & (cut - 1) == 0
    has_riskless_path = paths_at_risk != (1 << count) - 1
    complete = disjoint and count == paths_wanted(protection_class)
    if protection_class != UP and (complete or has_riskless_path):
        return PROTECTED
    return PARTIAL if count > 1 else UNPROTECTED


@inner
def reserve(
    graph: Graph, book: Book, lists: Lists, accounts: Accounts, demand: int, sign: int
) -> None:
    """Reserve (+1) or release (-1) the bandwidth of a demand whose footprint is marked."""
    ledger, footprint = accounts.ledger, accounts.footprint
    amount, kind = sign * book.bandwidth[demand], book.protection_class[demand]
    count = path_count(book, lists, demand)
    first = second = EMPTY
    exact = accounts.pairs.in_use and kind in (SH_SFP, SH_DFP)
    if exact and sign > 0:
        first = _store_cuts(graph, book, lists, footprint, demand)
    elif kind == SH_DFP and count == 3 and sign > 0:
        first = _store_risks_cutting_only(lists, footprint, _PRIMARY)
        second = _store_risks_cutting_only(lists, footprint, _FIRST_BACKUP)
    for index in range(count):
        for forward in items(lists, path_handle(book, lists, demand, index)):
            for way in range(1 + book.symmetric):
                pool = pool_of(ledger, forward ^ way)
                on_earlier_path = footprint.paths_on[forward ^ way] & ((1 << index) - 1)
                if index == 0:
                    ledger.primary[pool] += amount
                elif kind in (DE_SFP, DE_DFP):
                    ledger.dedicated[pool] += 0 if on_earlier_path else amount
                elif not on_earlier_path & _PRIMARY:
                    if exact:
                        second = footprint.paths_on[forward ^ way] | IS_DOUBLE * (kind == SH_DFP)
                    if (exact or index == 2) and not on_earlier_path:
                        if sign > 0:
                            add_record(accounts.double, lists, pool, demand, first, second)
                        else:
                            remove_record(accounts.double, lists, pool, demand)
                    _share(lists, accounts, pool, index, kind == SH_DFP, amount)
    if exact:
        _size_exactly(book, lists, accounts, demand, sign > 0)


@hot
def _store_cuts(graph: Graph, book: Book, lists: Lists, footprint: Footprint, demand: int) -> int:
    """List each risk with the paths that it cuts. An end node cuts them all."""
    count = 0
    for risk in risks_in(footprint):
        footprint.chosen[count] = risk << PATH_BITS | footprint.paths_cut[risk]
        count += 1
    for end in (book.source[demand], book.target[demand]):
        if graph.guarded[node_risk(graph, end)]:
            footprint.chosen[count] = node_risk(graph, end) << PATH_BITS | ALL_PATHS
            count += 1
    return store(lists, footprint.chosen[:count])


@hot
def _size_exactly(book: Book, lists: Lists, accounts: Accounts, demand: int, grew: bool) -> None:
    """Size the pools of a demand's backups, once all its loads and records are in or out."""
    ledger, double = accounts.ledger, accounts.double
    footprint, pairs = accounts.footprint, accounts.pairs
    primary_risks = footprint.risks[: footprint.risk_counts[_OF_PRIMARY]]
    for index in range(1, path_count(book, lists, demand)):
        for direction in items(lists, path_handle(book, lists, demand, index)):
            # The two directions of symmetric traffic have the same loads: the forward one is sized.
            pool = pool_of(ledger, direction & ~1 if book.symmetric else direction + 0)
            has_pairs = double.backups_in_pool[pool] > 0
            pairs.is_current[pool] &= grew and has_pairs
            needed = ledger.shared[pool] if pairs.is_current[pool] else 0
            if has_pairs:
                needed = max(
                    needed, exact_peak(ledger, double, pairs, lists, pool, primary_risks).amount
                )
            else:
                needed = largest_load(ledger.backup_load, pool)
            ledger.shared[pool] = ledger.shared[pool_of(ledger, direction | book.symmetric)] = (
                needed
            )


@inner
def _store_risks_cutting_only(lists: Lists, footprint: Footprint, path: int) -> int:
    count = 0
    for risk in risks_in(footprint):
        if footprint.paths_cut[risk] == path:
            footprint.chosen[count] = risk
            count += 1
    return store(lists, footprint.chosen[:count])


@inner
def _share(
    lists: Lists, accounts: Accounts, pool: int, index: int, is_double: bool, amount: int
) -> None:
    """Charge each risk of the primary to the first backup that it leaves intact."""
    ledger, double = accounts.ledger, accounts.double
    footprint, pairs = accounts.footprint, accounts.pairs
    table = double.load if is_double else ledger.backup_load
    earlier_paths = (1 << index) - 1
    primary_risks = footprint.risks[: footprint.risk_counts[_OF_PRIMARY]]
    needed = ledger.shared[pool]
    for risk in primary_risks:
        if footprint.paths_cut[risk] & (earlier_paths | 1 << index) == earlier_paths:
            needed = max(needed, add_load(table, pool, risk, amount))
    if is_double:
        double.backups_in_pool[pool] += 1 if amount > 0 else -1
    if pairs.in_use:
        return
    if amount < 0:
        needed = peak(ledger, double, lists, pool).amount
    elif double.backups_in_pool[pool] > 0:
        needed = max(needed, peak_involving(ledger, double, lists, pool, primary_risks).amount)
    ledger.shared[pool] = needed
