"""How long the IGP takes to converge."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .._kernel.jit import Flags
from .._kernel.routed.tables import DELAY
from .routing import Routing


def convergence_ms(routing: Routing, failing: Flags, down: Flags) -> float:
    """From the loss of the `failing` links, which are among those `down`, to the last table.

    Every router waits for the update from the nearest router that saw the failure.
    """
    settings, nodes = routing.settings, routing.graph.node_count
    ends = routing.graph.head.reshape(-1, 2)
    live, time = np.sort(ends[~down]), routing.fabric.length[~down, DELAY] + settings.hop_ms
    # A sparse matrix would add parallel links up, so only the quickest is given.
    order = np.argsort(time)
    order = order[np.unique(live[order, 0] * nodes + live[order, 1], return_index=True)[1]]
    matrix = csr_array((time[order] + 1e-12, (live[order, 0], live[order, 1])), (nodes, nodes))
    flooding = 0.0
    if failing.any():
        heard = dijkstra(matrix, directed=False, indices=np.unique(ends[failing]), min_only=True)
        flooding = float(heard[np.isfinite(heard)].max())
    waits = settings.detection_ms + settings.spf_wait_ms + settings.table_update_ms
    return round(waits + flooding, 1)
