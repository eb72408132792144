"""The single failures that split a network, which no strategy can protect against."""

from dataclasses import dataclass

import networkx as nx

from .network import Network

__all__ = ["WeakSpots", "find_weak_spots"]


@dataclass(frozen=True)
class WeakSpots:
    bridges: tuple[str, ...]
    """No-risk links are left out: they never fail by themselves."""
    cut_nodes: tuple[str, ...]
    splitting_srlgs: tuple[str, ...]
    components: int

    @property
    def risks(self) -> list[str]:
        return [
            *(f"link:{link}" for link in self.bridges),
            *(f"node:{node}" for node in self.cut_nodes),
            *(f"srlg:{srlg}" for srlg in self.splitting_srlgs),
        ]


def find_weak_spots(network: Network) -> WeakSpots:
    graph = network.to_graph()
    bridges = {next(iter(graph[ends[0]][ends[1]])) for ends in nx.bridges(graph)}
    cut_nodes = set(nx.articulation_points(graph))
    return WeakSpots(
        bridges=tuple(link.id for link in network.links if link.id in bridges and not link.no_risk),
        cut_nodes=tuple(node.id for node in network.nodes if node.id in cut_nodes),
        splitting_srlgs=tuple(name for name in network.srlgs if _splits(network, graph, name)),
        components=nx.number_connected_components(graph),
    )


def _splits(network: Network, graph: "nx.MultiGraph[str]", srlg: str) -> bool:
    links = [network.links[network.link_index[link]] for link in network.srlgs[srlg]]
    edges = [(link.source, link.target, link.id) for link in links]
    for source, target, key in edges:
        graph.remove_edge(source, target, key)
    splits = not all(nx.has_path(graph, link.source, link.target) for link in links)
    for source, target, key in edges:
        graph.add_edge(source, target, key=key)
    return splits
