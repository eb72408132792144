"""Proposes links that join a network's parts and remove its bridges and cut nodes.

Greedy: each link is the one with the least distance for each weak spot that it goes around.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, islice
from statistics import median

import networkx as nx

from ..geography import distance_km, link_lengths
from ..network import Link, Network
from ..risks import kind_of
from ..weak_spots import find_weak_spots
from ._purchases import NewLink

MAX_NEW_LINKS = 20
# Farther than any two places, so that known distances are preferred and unknown ones tie.
_UNKNOWN_KM = 40_000.0
_PAIRS_PER_LINK = 40_000

_Pair = tuple[str, str]


def propose_links(network: Network, tick: Callable[[], object]) -> tuple[list[NewLink], bool]:
    """Shortest first, with no capacity yet, and whether weak spots remain after them."""
    survey = _Survey(network)
    pairs: list[_Pair] = []
    while len(pairs) < MAX_NEW_LINKS and (pair := survey.best_addition(pairs)):
        pairs.append(pair)
        tick()
    pairs.sort(key=survey.km)
    remaining = survey.faults(pairs)
    # A later link may have done an earlier one's work as well.
    for pair in pairs[::-1] if remaining == (set(), 1) else ():
        others = pairs.copy()
        others.remove(pair)
        if survey.faults(others) == remaining:
            pairs = others
        tick()
    return list(_described(survey, pairs)), remaining != (set(), 1)


class _Survey:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._nodes = {node.id: node for node in network.nodes}
        # SRLGs have no bearing on bridges and cut nodes, and are slow to examine.
        self._bare = Network(
            "", network.nodes, tuple(replace(link, srlgs=()) for link in network.links)
        )
        self.free_ids = list(islice(_unused_ids(network), MAX_NEW_LINKS))

    def distance(self, pair: _Pair) -> float | None:
        return distance_km(self._nodes[pair[0]], self._nodes[pair[1]])

    def km(self, pair: _Pair) -> float:
        known = self.distance(pair)
        return _UNKNOWN_KM if known is None else max(known, 1.0)

    def _with(self, pairs: Sequence[_Pair]) -> Network:
        added = (Link(name, *pair, 0) for name, pair in zip(self.free_ids, pairs, strict=False))
        return replace(self._bare, links=(*self._bare.links, *added))

    def faults(self, pairs: Sequence[_Pair]) -> tuple[set[str], int]:
        """The bridges and cut nodes, as risks, and the number of separate parts."""
        spots = find_weak_spots(self._with(pairs))
        return set(spots.risks), spots.components

    def best_addition(self, pairs: Sequence[_Pair]) -> _Pair | None:
        network = self._with(pairs)
        graph = network.to_graph()
        starts = max(1, _PAIRS_PER_LINK // max(len(graph), 1))
        if len(parts := list(nx.connected_components(graph))) > 1:
            part = min(parts, key=len)
            inside = [node for node in graph if node in part][:starts]
            across = ((one, other) for one in inside for other in graph if other not in part)
            return min(across, key=self.km)
        spots = find_weak_spots(network)
        if not spots.risks:
            return None
        blocks = _Blocks(graph, set(spots.bridges), set(spots.cut_nodes))
        return min(
            (self.km((start, end)) / gain, (start, end))
            for start in blocks.outermost_nodes()[:starts]
            for end, gain in blocks.gains_from(start).items()
            if gain
        )[1]


class _Blocks:
    """The biconnected components of a connected network."""

    def __init__(self, graph: "nx.MultiGraph[str]", bridges: set[str], cut_nodes: set[str]) -> None:
        self._graph, self._cut_nodes = graph, cut_nodes
        edges = nx.biconnected_component_edges(nx.Graph(graph))
        self._members: list[set[str]] = [{end for pair in block for end in pair} for block in edges]
        self._blocks_of: dict[str, list[int]] = {node: [] for node in graph}
        for block, members in enumerate(self._members):
            for node in members:
                self._blocks_of[node].append(block)
        self._is_bridge = [
            len(members) == 2 and not bridges.isdisjoint(graph[min(members)][max(members)])
            for members in self._members
        ]

    def outermost_nodes(self) -> list[str]:
        """Those of the blocks that hang on one cut node: each such block needs a new link."""
        leaves = (members for members in self._members if len(members & self._cut_nodes) <= 1)
        ranked = ((len(members), node) for members in leaves for node in members - self._cut_nodes)
        return [node for _, node in sorted(ranked)]

    def gains_from(self, start: str) -> dict[str, int]:
        """For each node: the bridges and cut nodes that a link to it would go around."""
        gains, entered, waiting = {start: 0}, set(), deque([start])
        while waiting:
            node = waiting.popleft()
            for block in self._blocks_of[node]:
                if block not in entered:
                    entered.add(block)
                    beyond = self._members[block] - {node}
                    gain = gains[node] + (node != start) + self._is_bridge[block]
                    gains.update(dict.fromkeys(beyond, gain))
                    waiting.extend(beyond)
        return gains


def _unused_ids(network: Network) -> Iterator[str]:
    return (name for number in count(1) if (name := f"new-{number}") not in network.link_index)


def _described(survey: _Survey, pairs: list[_Pair]) -> Iterator[NewLink]:
    stages = [survey.faults(pairs[:built]) for built in range(len(pairs) + 1)]
    # A weak spot counts for the link after which it is gone for good.
    last_seen = {risk: stage for stage, (risks, _) in enumerate(stages) for risk in risks}
    usual_metric, metric_per_km = _metrics(survey.network)
    for stage, pair in enumerate(pairs):
        removed = sorted(risk for risk in stages[0][0] if last_seen[risk] == stage)
        km = survey.distance(pair)
        yield NewLink(
            survey.free_ids[stage],
            *pair,
            km=None if km is None else round(km, 1),
            capacity=0,
            metric=float(f"{km * metric_per_km:.4g}") if km and metric_per_km else usual_metric,
            bridges=tuple(risk.partition(":")[2] for risk in removed if kind_of(risk) == "link"),
            cut_nodes=tuple(risk.partition(":")[2] for risk in removed if kind_of(risk) == "node"),
            joins_parts=stages[stage + 1][1] < stages[stage][1],
        )


def _metrics(network: Network) -> tuple[float, float | None]:
    """The median metric and, unless all links have the same, the median metric of a km."""
    metrics = [link.metric for link in network.links]
    per_km = [m / km for m, km in zip(metrics, link_lengths(network), strict=True) if km]
    return median(metrics), median(per_km) if per_km and len(set(metrics)) > 1 else None
