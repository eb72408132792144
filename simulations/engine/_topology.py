"""A network in the form that the kernel reads."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import networkx as nx
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ._kernel.end_to_end.routing import Separators
from ._kernel.graph import Graph
from ._kernel.jit import Ints, Reals, ints
from ._kernel.local.backups import BRIDGE
from .geography import link_lengths
from .network import Network
from .risks import kind_of, links_by_risk
from .weak_spots import find_weak_spots


class Topology:
    """Built once for a network and its kinds of risk, and shared by all trials."""

    def __init__(self, network: Network, risk_kinds: Sequence[str]) -> None:
        self.network = network
        cut = links_by_risk(network)
        self.risk_names = list(cut)
        self.risk_index = {name: index for index, name in enumerate(cut)}
        self.capacities = np.array([k.reservable_capacities for k in network.links], float).ravel()
        """By direction: what may be reserved."""
        self._links_cut = [[network.link_index[link] for link in links] for links in cut.values()]
        guarded = [kind_of(name) in risk_kinds and bool(links) for name, links in cut.items()]
        heads: list[int] = []
        self.risks_of_crossing: list[list[int]] = []
        leaving: list[list[int]] = [[] for _ in network.nodes]
        for link in network.links:
            for start, end in ((link.source, link.target), (link.target, link.source)):
                leaving[network.node_index[start]].append(len(heads))
                heads.append(network.node_index[end])
                names = [f"link:{link.id}", f"node:{end}", *(f"srlg:{s}" for s in link.srlgs)]
                risks = (self.risk_index[name] for name in names)
                self.risks_of_crossing.append([risk for risk in risks if guarded[risk]])
        self.graph = Graph(
            len(network.nodes),
            len(network.links),
            len(cut),
            np.array(heads, np.int32),
            np.array([link.metrics for link in network.links], float).ravel(),
            *_packed(leaving),
            np.array(guarded, np.bool_),
            *_packed(self.risks_of_crossing),
            *_packed(self._links_cut),
        )

    @cached_property
    def whole_capacities(self) -> Reals:
        """By direction, reservable or not."""
        return np.array([link.capacities for link in self.network.links], float).ravel()

    @cached_property
    def separators(self) -> Separators:
        splitting = (self.risk_index[name] for name in find_weak_spots(self.network).risks)
        risks = [risk for risk in splitting if self.graph.guarded[risk]]
        part = np.empty((self.graph.node_count, len(risks) + 1), np.int32)
        for column, links_down in enumerate([*(self._links_cut[risk] for risk in risks), []]):
            part[:, column] = self._components_without(links_down)
        return Separators(np.array(risks, np.int32), part)

    @cached_property
    def components(self) -> Ints:
        """By node: the connected part that it is in."""
        return self._components_without([])

    def _components_without(self, links_down: list[int]) -> Ints:
        ends = np.delete(self.graph.head.reshape(-1, 2), links_down, axis=0)
        shape = (self.graph.node_count, self.graph.node_count)
        adjacency = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=shape)
        return np.array(connected_components(adjacency, directed=False)[1], np.int32)

    @cached_property
    def blocks(self) -> Ints:
        """By link: its biconnected component, or BRIDGE where it is alone in one."""
        graph, blocks = self.network.to_graph(), ints(self.graph.link_count)
        for number, pairs in enumerate(nx.biconnected_component_edges(nx.Graph(graph))):
            links = [self.network.link_index[str(key)] for u, v in pairs for key in graph[u][v]]
            blocks[links] = number if len(links) > 1 else BRIDGE
        return blocks

    @cached_property
    def link_km(self) -> Reals:
        """All NaN unless every link's length is known, so that no mean rests on some of them."""
        lengths = link_lengths(self.network)
        return np.full(len(lengths), np.nan) if None in lengths else np.array(lengths, float)

    @cached_property
    def watchers(self) -> Ints:
        """By risk: the routers that compute its backups. A node does so for its own failure."""
        ends = self.graph.head.reshape(-1, 2).tolist()
        counts = [
            1 if kind_of(name) == "node" else len({end for link in links for end in ends[link]})
            for name, links in zip(self.risk_names, self._links_cut, strict=True)
        ]
        return np.array(counts, np.int32)

    def link_ids(self, directions: Sequence[int]) -> tuple[str, ...]:
        links = self.network.links
        return tuple(links[direction >> 1].id for direction in directions)


def _packed(rows: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return starts, np.fromiter(chain.from_iterable(rows), np.int32)
