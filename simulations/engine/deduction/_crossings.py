"""How much of each pair's traffic each counter sees."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, vstack

from .._kernel.jit import Ints
from .._routed.routing import Routing
from ..limits import MAX_DEDUCED_CROSSINGS, check_count


def crossings(
    routing: Routing, source: Ints, target: Ints, on_progress: Callable[[float], object]
) -> csr_array:
    """A row for each pair. The columns are the directions, every ingress, then every egress.

    The pairs must be sorted by target, and have a path.
    """
    nodes, directions = routing.graph.node_count, 2 * routing.graph.link_count
    width = directions + 2 * nodes
    blocks, count = [csr_array((0, width))], 0
    destinations, starts = np.unique(target, return_index=True)
    for destination, sources in zip(destinations, np.split(source, starts)[1:], strict=True):
        pairs = np.arange(len(sources))
        ends = np.append(sources, np.full(len(sources), nodes + destination)) + directions
        at_ends = csr_array((np.ones(len(ends)), (np.tile(pairs, 2), ends)), (len(pairs), width))
        blocks.append(_shares_towards(routing, destination, width)[sources] + at_ends)
        count += blocks[-1].nnz
        check_count(count, MAX_DEDUCED_CROSSINGS, "crossings of a link by a pair of routers")
        on_progress(len(blocks) / (len(destinations) + 1))
    return csr_array(vstack(blocks, format="csr"))


def _shares_towards(routing: Routing, destination: int, width: int) -> csr_array:
    """By source and direction. Each round doubles the number of hops that are accounted for."""
    nodes, start = routing.graph.node_count, routing.tables.hop_start[destination]
    hops = routing.tables.hops[destination, : start[-1]]
    tails = np.repeat(np.arange(nodes), np.diff(start))
    split = 1 / np.diff(start)[tails]
    shares = csr_array((split, (tails, hops)), (nodes, width))
    arrives_at = csr_array((split, (tails, routing.graph.head[hops])), (nodes, nodes))
    while arrives_at.nnz:
        shares, arrives_at = shares + arrives_at @ shares, arrives_at @ arrives_at
    return shares
