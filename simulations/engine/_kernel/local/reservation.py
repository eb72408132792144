"""What local backups reserve, and the primary bandwidth that a failure frees for them."""

from typing import NamedTuple

from ..graph import Graph
from ..jit import Amounts, Ints, entry, inner
from ..placing.gauges import SHARED_BACKUP_BANDWIDTH, Gauges, count_tunnel
from ..placing.ledger import FIRST_FAULT, NO_RISK, Ledger, pool_of
from ..placing.risk_table import add_load, largest_load, load_under
from .search import BANDWIDTH, UNDER_RISK, USERS


class Tunnel(NamedTuple):
    path: Ints
    risks: Ints
    """Those of the direction that it protects."""
    load: Amounts
    dedicated: bool
    sign: int
    """+1 to reserve it, -1 to release it."""


@inner
def reserve(graph: Graph, ledger: Ledger, gauges: Gauges, tunnel: Tunnel) -> None:
    path, risks, load, sign = tunnel.path, tunnel.risks, tunnel.load, tunnel.sign
    count_tunnel(graph, gauges, path, sign, sign * load[USERS])
    for direction in path:
        pool = pool_of(ledger, direction)
        if tunnel.dedicated:
            ledger.dedicated[pool] += sign * load[BANDWIDTH]
            continue
        gauges.totals[SHARED_BACKUP_BANDWIDTH] += sign * load[BANDWIDTH]
        shared, peak_fell = ledger.shared[pool], False
        for index in range(len(risks)):
            amount = sign * load[UNDER_RISK + index]
            if amount != 0:
                after = add_load(ledger.backup_load, pool, risks[index], amount)
                peak_fell = peak_fell or (amount < 0 and after - amount == shared)
                shared = max(shared, after)
        ledger.shared[pool] = largest_load(ledger.backup_load, pool) if peak_fell else shared


@inner
def free_primary(ledger: Ledger, gauges: Gauges, stretch: Ints, risk: int, amount: int) -> None:
    """Record that `risk` takes traffic off part of a primary. The table holds the net load."""
    gauges.freed[risk] += amount * len(stretch)
    for direction in stretch:
        pool = pool_of(ledger, direction)
        after, shared = add_load(ledger.backup_load, pool, risk, -amount), ledger.shared[pool]
        if after > shared:
            ledger.shared[pool] = after
        elif shared > 0 and after + amount == shared:
            ledger.shared[pool] = largest_load(ledger.backup_load, pool)


@entry
def find_sizing_risks(ledger: Ledger, risks: Ints) -> None:
    """Write, for each pool, the risk that calls for its shared bandwidth."""
    for pool in range(len(risks)):
        risks[pool, :] = NO_RISK
        for risk in range(len(ledger.backup_load.total) if ledger.shared[pool] else 0):
            if load_under(ledger.backup_load, pool, risk) == ledger.shared[pool]:
                risks[pool, FIRST_FAULT] = risk
                break
