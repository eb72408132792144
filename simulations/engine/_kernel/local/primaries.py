"""The primaries that a demand may get under a local strategy."""

from ..compile_time import pasted
from ..graph import Graph
from ..placing.ledger import Ledger
from ..searching.paths import PathSet, cost_of, is_new, path_in
from .rules import Rules
from .search import Search, Wanted, find_primary


@pasted
def find_primaries(
    graph: Graph, ledger: Ledger, rules: Rules, search: Search, found: PathSet, demand: Wanted
) -> int:
    """The cheapest, then others as the links of those found get dearer. Returns how many."""
    tariff, count = search.prices.tariff, 0
    for _ in range(tariff.primaries):
        found.length[count] = find_primary(graph, ledger, rules, search, demand)
        if found.length[count] == 0:
            break
        primary = path_in(found, count)
        for hop in range(len(primary)):
            primary[hop] = search.path[hop]
            search.reuse[primary[hop]] *= tariff.reuse
        found.cost[count] = cost_of(primary, search.cost)
        count += is_new(found, count)
    for index in range(count):
        for direction in path_in(found, index):
            search.reuse[direction] = 1.0
    return count
