"""Running totals, and the readings of them from which a trial's metrics are worked out.

Readings are taken inside compiled code: returning to Python at each sample point would cost more
than placing the demands between two of them.
"""

from typing import NamedTuple

from ..graph import Graph, is_srlg, tail
from ..jit import Amounts, Ints, Reals, hot, inner
from .book import PROTECTED, REJECTED, Book
from .ledger import Ledger
from .risk_table import RiskTable

# The columns of a reading. The first four count demands by status.
OFFERED, SURVIVORS, IN_SERVICE, ACCEPTED_BANDWIDTH = range(4, 8)
BACKUPS, BACKUP_HOPS, BACKUP_KM, SHARED_BACKUP_BANDWIDTH, TUNNELS, MOST_TUNNELS = range(8, 14)
PRIMARY, DEDICATED, SHARED, SRLG_LOAD, LINK_AND_NODE_LOAD, ENTRIES, COPIES = range(14, 21)
UTILIZATION = 21
COLUMNS = 22


class Gauges(NamedTuple):
    totals: Reals
    link_km: Reals
    tunnels: Ints
    """By node: the backup tunnels that start, pass or end there."""
    watchers: Ints
    """By risk: how many routers need a copy of its loads to compute backups."""
    freed: Amounts
    """By risk: the primary bandwidth that the table of backup loads is net of."""
    capacity: Reals
    """By pool, reservable or not."""


@hot
def count_arrival(gauges: Gauges, book: Book, demand: int) -> None:
    gauges.totals[book.status[demand] - PROTECTED] += 1
    gauges.totals[OFFERED] += 1
    if book.status[demand] != REJECTED:
        gauges.totals[SURVIVORS] += book.survives_one[demand]
        gauges.totals[IN_SERVICE] += 1
        gauges.totals[ACCEPTED_BANDWIDTH] += book.bandwidth[demand]


@hot
def count_departure(gauges: Gauges, book: Book, demand: int) -> None:
    book.in_service[demand] = False
    gauges.totals[IN_SERVICE] -= 1


@hot
def count_tunnel(graph: Graph, gauges: Gauges, path: Ints, tunnels: int, users: int) -> None:
    """Add tunnels along `path` that back up `users` demands; negative numbers take them away."""
    km = 0.0
    gauges.tunnels[tail(graph, path[0])] += tunnels
    for direction in path:
        gauges.tunnels[graph.head[direction]] += tunnels
        km += gauges.link_km[direction >> 1]
    gauges.totals[BACKUPS] += users
    gauges.totals[BACKUP_HOPS] += users * len(path)
    gauges.totals[BACKUP_KM] += users * km


@inner
def take_reading(graph: Graph, ledger: Ledger, gauges: Gauges, reading: Reals) -> None:
    for column in range(COLUMNS):
        reading[column] = gauges.totals[column]
    for pool in range(len(ledger.primary)):
        reading[PRIMARY] += ledger.primary[pool]
        reading[DEDICATED] += ledger.dedicated[pool]
        reading[SHARED] += ledger.shared[pool]
        held = ledger.primary[pool] + ledger.dedicated[pool] + ledger.shared[pool]
        if held > reading[UTILIZATION] * gauges.capacity[pool]:
            reading[UTILIZATION] = held / gauges.capacity[pool]
    for tunnels in gauges.tunnels:
        reading[TUNNELS] += tunnels
        reading[MOST_TUNNELS] = max(reading[MOST_TUNNELS], tunnels)
    for risk in range(graph.risk_count):
        reading[SRLG_LOAD if is_srlg(graph, risk) else LINK_AND_NODE_LOAD] += gauges.freed[risk]
    read_table(graph, ledger.backup_load, gauges, reading)


@inner
def read_table(graph: Graph, table: RiskTable, gauges: Gauges, reading: Reals) -> None:
    for risk in range(graph.risk_count):
        reading[SRLG_LOAD if is_srlg(graph, risk) else LINK_AND_NODE_LOAD] += table.total[risk]
        reading[ENTRIES] += table.entries[risk]
        reading[COPIES] += table.entries[risk] * gauges.watchers[risk]
