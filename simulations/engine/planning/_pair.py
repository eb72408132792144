"""A primary that is sure to have a backup, if any has, where SRLGs are left out of account."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from .._kernel.graph import Graph
from .._kernel.jit import Flags


def outside_a_pair(
    graph: Graph, ends: tuple[int, int], shareable: frozenset[int], blocked: Flags | None
) -> Flags:
    """By direction: whether a flow of 2 between the ends leaves it out. All, if there is none.

    Only shareable links and nodes carry both units. So any path within the flow leaves another
    that shares nothing else with it.
    """
    nodes, directions = np.arange(graph.node_count), np.arange(2 * graph.link_count)
    room = np.where(graph.guarded, 1, 2)
    room[[*shareable, *(graph.link_count + end for end in ends)]] = 2
    on_links = room[directions >> 1] * (1 if blocked is None else ~blocked)
    # A node is a way in and a way out. A direction has a vertex too, as links may be parallel.
    way_out, middle = nodes + len(nodes), directions + 2 * len(nodes)
    tails = way_out[graph.head[directions ^ 1]]
    capacities = np.concatenate([room[graph.link_count + nodes], on_links, on_links])
    arcs = np.concatenate([nodes, tails, middle]), np.concatenate([way_out, middle, graph.head])
    size = 2 * len(nodes) + len(directions)
    split = csr_array((capacities.astype(np.int32), arcs), shape=(size, size))
    found = maximum_flow(split, ends[0], int(way_out[ends[1]]))
    flow = np.asarray(found.flow[tails, middle]).ravel()
    return np.array((flow <= flow[directions ^ 1]) | (found.flow_value < 2))
