"""Where the nodes go on a map: by their coordinates, else their x and y, else a layout."""

from math import cos, radians
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from simulations.engine.network import Network

from .land import land_outline

Points = NDArray[np.float64]

_MARGIN = 34
_LEAST_HEIGHT = 220
# On a smaller area the outline is so coarse that it would put nodes in the sea.
_LEAST_DEGREES_FOR_LAND = 3
_MOST_NODES_TO_REFINE = 200
_PIVOTS = 50


class Positions(NamedTuple):
    nodes: Points
    """In points from the top left corner."""
    guessed: NDArray[np.bool_]
    """The nodes that have no position of their own, where others have."""
    land: list[Points]
    height: float


def place_nodes(network: Network, width: float, most_height: float, gap: float) -> Positions:
    """No two nodes end up much closer than `gap`. The same network always looks the same."""
    random = np.random.default_rng(0)
    degrees = np.array([(node.lon, node.lat) for node in network.nodes], float)
    points = np.array([(node.x, node.y) for node in network.nodes], float)
    land: list[Points] = []
    if _is_usable(degrees) and _given(degrees).sum() >= _given(points).sum():
        points, land = _project(degrees)
    elif not _is_usable(points):
        points = _lay_out(network, random)
    given = _given(points)

    least, most = points[given].min(axis=0), points[given].max(axis=0)
    room = np.array([width, most_height]) - 2 * _MARGIN
    scale = 1 / max((most - least) / room)
    height = max(_LEAST_HEIGHT, (most - least)[1] * scale + 2 * _MARGIN)
    size = np.array([width, height])
    shift = size / 2 - scale * (least + most) / 2
    points = _among_neighbours(network, points * scale + shift, size, random)
    rings = (ring * scale + shift for ring in land)
    seen = [
        ring for ring in rings if (ring.max(axis=0) > 0).all() and (ring.min(axis=0) < size).all()
    ]
    return Positions(_spread(points, gap, size, random), ~given, seen, height)


def _given(points: Points) -> NDArray[np.bool_]:
    return ~np.isnan(points[:, 0])


def _is_usable(points: Points) -> bool:
    """Whether half of the nodes have a position, and not all the same one."""
    known = points[_given(points)]
    return 2 * len(known) >= len(points) and bool(np.ptp(known, axis=0).max() > 1e-9)


def _project(degrees: Points) -> tuple[Points, list[Points]]:
    """Equirectangular, true at the middle latitude."""
    known = degrees[_given(degrees)]
    # The globe is cut at the widest gap between nodes, so a Pacific network stays in one piece.
    lons = np.sort(known[:, 0])
    west = lons[np.diff(lons, prepend=lons[-1] - 360).argmax()]
    if np.ptp(lons) > 180 and np.diff(lons).max() < 120:
        west = lons[0]
    moved = degrees.copy()
    moved[moved[:, 0] < west, 0] += 360
    middle = (known[:, 1].min() + known[:, 1].max()) / 2
    stretch = np.array([max(cos(radians(middle)), 0.2), -1])
    if np.ptp(moved[_given(moved)], axis=0).max() < _LEAST_DEGREES_FOR_LAND:
        return moved * stretch, []
    turns = np.array([(-360, 0), (0, 0), (360, 0)])
    return moved * stretch, [(ring + turn) * stretch for ring in land_outline() for turn in turns]


def _lay_out(network: Network, random: np.random.Generator) -> Points:
    """Pivot MDS on hop counts, which takes a moment at any size; then Kamada-Kawai if small."""
    graph, count = network.to_graph(), len(network.nodes)
    is_small = count <= _MOST_NODES_TO_REFINE
    pivots = np.arange(count) if is_small else random.choice(count, _PIVOTS, replace=False)
    adjacency = nx.to_scipy_sparse_array(graph, format="csr")
    hops = shortest_path(adjacency, method="D", unweighted=True, indices=pivots)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    squares = hops.T**2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    vectors, lengths, _ = np.linalg.svd(squares, full_matrices=False)
    points = vectors[:, :2] * np.sqrt(lengths[:2])
    if is_small:
        names = list(graph)
        start = dict(zip(names, points + random.normal(0, 0.05, points.shape), strict=True))
        apart = {a: dict(zip(names, row, strict=True)) for a, row in zip(names, hops, strict=True)}
        points = np.array(list(nx.kamada_kawai_layout(graph, dist=apart, pos=start).values()))
    return np.asarray(points)


def _among_neighbours(
    network: Network, points: Points, size: Points, random: np.random.Generator
) -> Points:
    """Puts each node that has no position near those of its neighbours that have one."""
    graph, index = network.to_graph(), network.node_index
    placed = [node.id for node, given in zip(network.nodes, _given(points), strict=True) if given]
    for layer in list(nx.bfs_layers(graph, placed))[1:]:
        for node in layer:
            around = points[[index[other] for other in graph[node]]]
            angle = random.uniform(0, 2 * np.pi)
            aside = 22 * np.array([np.cos(angle), np.sin(angle)])
            points[index[node]] = np.nanmean(around, axis=0) + aside
    unreached = ~_given(points)
    points[unreached, 0] = np.linspace(0, size[0], unreached.sum() + 2)[1:-1]
    points[unreached, 1] = size[1] - _MARGIN / 3
    return points


def _spread(points: Points, gap: float, size: Points, random: np.random.Generator) -> Points:
    """Nudges apart the nodes of one site, or the links between them would not show."""
    points = points + random.normal(0, 0.01, points.shape)
    for _ in range(60):
        points = points.clip(8, size - 8) + random.normal(0, 1e-4, points.shape)
        distances, nearest = map(np.asarray, KDTree(points).query(points, k=[2]))
        close = distances[:, 0] < 0.95 * gap
        if not close.any():
            break
        away = points[close] - points[nearest[close, 0]]
        points[close] += away / distances[close] * (gap - distances[close]) / 2
    return points
