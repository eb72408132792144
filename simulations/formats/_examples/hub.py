"""The networks of the TopoHub package, read from where it is installed."""

import json
import re
from collections import defaultdict
from functools import cache
from importlib.resources import files
from itertools import pairwise
from math import floor, log10
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from .._draft import Draft, DraftLink
from .._readers.node_link import read_node_link
from .entry import Example


class _Collection(NamedTuple):
    title: str
    description: str
    credit: str


_COLLECTIONS = {
    "sndlib": _Collection(
        "{} (SNDlib)",
        "A reference network for survivable design, with its demands.",
        "SNDlib (Orlowski, Wessäly, Pióro and Tomaszewski, 2010), for research use",
    ),
    "topozoo": _Collection(
        "{} (Topology Zoo)",
        "An operator's network, traced from its published map.",
        "The Internet Topology Zoo (Knight, Nguyen, Falkner, Bowden and Roughan, 2011)",
    ),
    "backbone": _Collection(
        "Backbone {}", "A large synthetic backbone on real geography.", "Synthetic"
    ),
    "caida": _Collection(
        "CAIDA {}", "An autonomous system, inferred from measurements.", "CAIDA Ark data"
    ),
    "gabriel": _Collection(
        "Gabriel {}", "A synthetic graph shaped like a long-haul optical network.", "Synthetic"
    ),
}
_OTHER = _Collection("{}", "A network from TopoHub.", "Public data")
_FEATURED = ("sndlib/germany50", "sndlib/nobel-eu")
_SIZES = re.compile(rb'"stats":\s*\{\s*"nodes":\s*(\d+),\s*"links":\s*(\d+)')
# Dedicated local backups for two faults take several times the room of the primaries.
_HEADROOM = 6


@cache
def files_by_key() -> dict[str, Path]:
    root = Path(str(files("topohub"))) / "data"
    found = {path.relative_to(root).as_posix()[:-5]: path for path in root.rglob("*.json")}
    return {key: found[key] for key in sorted(found, key=_gallery_order)}


def _gallery_order(key: str) -> tuple[int, str]:
    group = key.partition("/")[0]
    rank = [*_COLLECTIONS, group].index(group)
    return rank, re.sub(r"\d+", lambda digits: digits[0].zfill(9), key.lower())


def example(key: str) -> Example:
    group, _, rest = key.partition("/")
    collection = _COLLECTIONS.get(group, _OTHER)
    credit = f"{collection.credit}; from TopoHub (Jurkiewicz, 2023)."
    title = collection.title.format(rest)
    return Example(key, title, collection.description, credit, *_sizes(key), key in _FEATURED)


def _sizes(key: str) -> tuple[int, int]:
    """From the statistics at the head of the file, where possible: all files together are 30 MB."""
    with files_by_key()[key].open("rb") as file:
        head = file.read(2048)
        if sizes := _SIZES.search(head):
            return int(sizes[1]), int(sizes[2])
        top = json.loads(head + file.read())
    return len(top["nodes"]), len(top["edges"])


def draft(key: str) -> Draft:
    top = json.loads(files_by_key()[key].read_bytes())
    result = read_node_link(top | {"edges": []})
    result.name = example(key).title
    names = {node["id"]: own.id for node, own in zip(top["nodes"], result.nodes, strict=True)}
    is_synthetic = key.startswith("gabriel/")
    # Some SNDlib networks are drawings, whose `dist` was worked out as if pixels were degrees.
    values = [value for node in top["nodes"] for value in node["pos"]]
    is_drawing = key.startswith("sndlib/") and all(value == int(value) for value in values)
    result.surely_geographic = True
    if is_synthetic or is_drawing:
        for node in result.nodes:
            node.x_y, node.lon_lat = node.lon_lat, None
    for number, edge in enumerate(top["edges"], start=1):
        ends = names[edge["source"]], names[edge["target"]]
        result.add_link(DraftLink(f"edge {number}", *ends, km=None if is_drawing else edge["dist"]))
    result.suggested_capacity = _capacity_to_protect(result)
    return result


def _capacity_to_protect(network: Draft) -> float | None:
    """A round multiple of the busiest direction's load when demands take shortest paths."""
    graph = nx.Graph((link.source, link.target) for link in network.links)
    paths = {s: nx.shortest_path(graph, s) for s in {d.source for d in network.demands}}
    loads: dict[tuple[str, str], float] = defaultdict(float)
    for demand in network.demands:
        for direction in pairwise(paths[demand.source][demand.target]):
            loads[direction] += demand.bandwidth
    if not loads:
        return None
    needed = _HEADROOM * max(loads.values())
    magnitude: float = 10 ** floor(log10(needed))
    return next(
        step * magnitude for step in (1, 2, 3, 4, 5, 6, 8, 10) if step * magnitude >= needed
    )
