"""A routed strategy's trial, measured as its demands arrive."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..traffic import DemandTable
from .assessment import Assessment
from .routing import Routing

# Each point is a sweep of its own, so a curve has fewer than a reserved strategy's.
_MOST_POINTS = 10
_SECONDS_A_TRIAL = 0.5


def assess_at(
    routing: Routing, demands: DemandTable, points: Sequence[int]
) -> Iterator[tuple[int, Assessment]]:
    """At evenly spread places among the sample points, and always at the last."""
    graph = routing.graph
    destinations = min(len(demands), graph.node_count)
    sweep = 1.5e-8 * int(graph.guarded.sum()) * destinations * (graph.node_count + graph.link_count)
    count = int(np.clip(_SECONDS_A_TRIAL / (sweep or 1), 1, min(_MOST_POINTS, len(points))))
    for step in range(1, count + 1):
        place = step * len(points) // count - 1
        yield place, Assessment(routing, demands, points[place])
