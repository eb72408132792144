"""Distances on the globe."""

from math import asin, cos, radians, sin, sqrt

from .network import Network, Node

__all__ = ["distance_km", "link_lengths"]


_EARTH_RADIUS_KM = 6371.0


def distance_km(one: Node, other: Node) -> float | None:
    """The great-circle distance, or None where a node has no coordinates."""
    if one.lon is None or one.lat is None or other.lon is None or other.lat is None:
        return None
    north, east = radians(other.lat - one.lat), radians(other.lon - one.lon)
    chord = (
        sin(north / 2) ** 2 + cos(radians(one.lat)) * cos(radians(other.lat)) * sin(east / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * asin(min(1.0, sqrt(chord)))


def link_lengths(network: Network) -> list[float | None]:
    """Each link's stated length, or else the distance between its ends, or else None."""
    nodes = {node.id: node for node in network.nodes}
    return [
        distance_km(nodes[link.source], nodes[link.target]) if link.km is None else link.km
        for link in network.links
    ]
