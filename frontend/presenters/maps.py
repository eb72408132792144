"""A network as the map draws it. Nodes and links are referred to by their place in the lists."""

from collections.abc import Sequence
from typing import Any

from simulations.engine.network import Network
from simulations.engine.plan import AnyPlan
from simulations.engine.settings import Settings
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.engine.weak_spots import WeakSpots


def map_data(network: Network, weak: WeakSpots | None = None) -> dict[str, Any]:
    nodes, links = network.node_index, network.link_index
    return {
        "unit": network.unit,
        "unplaced": _unplaced(network),
        "nodes": [
            {"id": node.id, "lon": node.lon, "lat": node.lat, "x": node.x, "y": node.y}
            for node in network.nodes
        ],
        "links": [
            {
                "id": link.id,
                "source": nodes[link.source],
                "target": nodes[link.target],
                "capacities": link.capacities,
                "srlgs": link.srlgs,
                "noRisk": link.no_risk,
            }
            for link in network.links
        ],
        "weak": {
            "nodes": [nodes[name] for name in weak.cut_nodes] if weak else [],
            "links": [links[name] for name in weak.bridges] if weak else [],
        },
    }


def _unplaced(network: Network) -> list[str]:
    """The nodes without coordinates, where enough have them for the map to be geographic."""
    missing = [node.id for node in network.nodes if node.lon is None]
    return missing if 2 * len(missing) <= len(network.nodes) else []


def plan_loads(plan: AnyPlan) -> list[float]:
    """For each direction in turn: primary, dedicated, shared."""
    return [
        part for link in plan.links for side in (link.forward, link.reverse) for part in side[:3]
    ]


def bar_rules(strategy: str, settings: Settings) -> dict[str, bool]:
    """What the map must know to tell whether a link is past its capacity."""
    reserves = strategy not in ROUTED_STRATEGIES
    return {
        "unlimitedPrimaries": reserves and settings.unlimited_primaries,
        "isPooled": reserves and settings.pooling == "per-link",
    }


def directions_along(network: Network, start: str, links: Sequence[str]) -> list[int]:
    indices = (network.link_index[link] for link in links)
    nodes = network.nodes_along(start, links)
    return [
        2 * i + (node != network.links[i].source) for i, node in zip(indices, nodes, strict=False)
    ]


def path_text(network: Network, start: str, links: Sequence[str]) -> str:
    return " → ".join(network.nodes_along(start, links))
