"""The network model. A `Network` that exists is valid."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import cached_property
from math import fsum, isfinite
from typing import Any

import networkx as nx

from . import limits
from .errors import InputError

__all__ = [
    "NETWORK_FORMAT",
    "NETWORK_VERSION",
    "PROTECTION_CLASSES",
    "Demand",
    "Link",
    "Network",
    "Node",
    "check_quantity",
]


NETWORK_FORMAT = "netprotect-network"
NETWORK_VERSION = 1
PROTECTION_CLASSES = ("up", "sh-sfp", "de-sfp", "sh-dfp", "de-dfp")
UNUSABLE_METRIC = 2**24 - 1
"""IS-IS's largest metric. No shortest path uses a direction that has it (RFC 5305, section 3)."""
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


def check_quantity(value: float, place: str, *, may_be_zero: bool = False) -> None:
    """Refuse a capacity, bandwidth, metric or length that no network can have."""
    if isinstance(value, float) and not isfinite(value):
        raise InputError(f"{place} must be a finite number, not {value}")
    if value < 0:
        raise InputError(f"{place} must not be negative, but is {value}")
    if value == 0 and not may_be_zero:
        raise InputError(f"{place} must be greater than 0")
    if value > limits.MAX_QUANTITY:
        raise InputError(f"{place} is past the limit of {limits.MAX_QUANTITY:g}")


def _check_text(text: str, place: str) -> None:
    if found := _UNSTORABLE.search(text):
        raise InputError(f"{place} {text!r} holds U+{ord(found[0]):04X}, which is not text")


@dataclass(frozen=True, slots=True)
class Node:
    """A router or site. `x` and `y` place it on a drawing (y downwards) that is not a map."""

    id: str
    lon: float | None = None
    lat: float | None = None
    x: float | None = None
    y: float | None = None
    overload: bool = False
    """The IGP sends no transit traffic through it."""
    router_id: str | None = None
    sid: int | None = None
    """Its node segment, as an index or a label."""
    lan: bool = False
    """It stands for a LAN, not a router: leaving it costs nothing, and it repairs nothing."""
    ingress: float | None = None
    """Counters of the traffic that enters the network here, and that leaves it."""
    egress: float | None = None

    def __post_init__(self) -> None:
        for name in ("sid", "ingress", "egress"):
            if (value := getattr(self, name)) is not None:
                check_quantity(value, f"node {self.id!r}: {name}", may_be_zero=True)
        if self.router_id:
            _check_text(self.router_id, f"node {self.id!r}: router_id")
        for names, pair in (("lon and lat", (self.lon, self.lat)), ("x and y", (self.x, self.y))):
            if pair.count(None) == 1:
                raise InputError(f"node {self.id!r}: give both {names}, or neither")
        for name, bound in (("lon", 180), ("lat", 90), ("x", 1e9), ("y", 1e9)):
            value = getattr(self, name)
            if value is not None and not -bound <= value <= bound:
                raise InputError(f"node {self.id!r}: {name} {value} is not within ±{bound:g}")


@dataclass(frozen=True, slots=True)
class Link:
    """Carries traffic both ways and fails as one. Forward is from `source` to `target`."""

    id: str
    source: str
    target: str
    capacity: float
    metric: float = 1
    km: float | None = None
    srlgs: tuple[str, ...] = ()
    no_risk: bool = False
    reverse_capacity: float | None = None
    reverse_metric: float | None = None
    delay_ms: float | None = None
    reservable: float | None = None
    """The fraction of the capacity that tunnels may reserve."""
    address: str | None = None
    """With `interface`, of the source's end. The `reverse_` ones are of the target's."""
    reverse_address: str | None = None
    interface: str | None = None
    reverse_interface: str | None = None
    load: float | None = None
    """Counters of the traffic in each direction."""
    reverse_load: float | None = None

    def __post_init__(self) -> None:
        place = f"link {self.id!r}"
        if self.source == self.target:
            raise InputError(f"{place}: both ends are the node {self.source!r}")
        for name in _LINK_TEXTS:
            if text := getattr(self, name):
                _check_text(text, f"{place}: {name}")
        for name in _LINK_QUANTITIES:
            if (value := getattr(self, name)) is not None and not 0 < value <= limits.MAX_QUANTITY:
                check_quantity(value, f"{place}: {name}", may_be_zero="metric" not in name)
        if "" in self.srlgs:
            raise InputError(f"{place}: an SRLG has an empty name")
        object.__setattr__(self, "srlgs", tuple(dict.fromkeys(self.srlgs)))

    @property
    def capacities(self) -> tuple[float, float]:
        """Forward and reverse."""
        reverse = self.capacity if self.reverse_capacity is None else self.reverse_capacity
        return self.capacity, reverse

    @property
    def reservable_share(self) -> float:
        """At most 1: overbooking adds nothing that traffic could use."""
        return 1 if self.reservable is None else min(self.reservable, 1)

    @property
    def reservable_capacities(self) -> tuple[float, float]:
        """Forward and reverse: what a reserved strategy may book."""
        forward, reverse = self.capacities
        return share_of(forward, self.reservable_share), share_of(reverse, self.reservable_share)

    @property
    def metrics(self) -> tuple[float, float]:
        """Forward and reverse."""
        return self.metric, self.metric if self.reverse_metric is None else self.reverse_metric


_LINK_QUANTITIES = tuple(f.name for f in fields(Link) if f.type in (float, float | None))
_LINK_TEXTS = tuple(f.name for f in fields(Link) if f.type == str | None)


def share_of(capacity: float, share: float) -> float:
    """In decimals, so that 0.7 of 10 holds a demand of 7."""
    return capacity if share == 1 else float(Decimal(repr(capacity)) * Decimal(repr(share)))


@dataclass(frozen=True, slots=True)
class Demand:
    """Traffic that flows one way."""

    id: str
    source: str
    target: str
    bandwidth: float
    protection_class: str | None = None

    def __post_init__(self) -> None:
        if self.source == self.target:
            raise InputError(f"demand {self.id!r}: both ends are the node {self.source!r}")
        if not 0 < self.bandwidth <= limits.MAX_QUANTITY:
            check_quantity(self.bandwidth, f"demand {self.id!r}: bandwidth")
        if self.protection_class is not None and self.protection_class not in PROTECTION_CLASSES:
            raise InputError(
                f"demand {self.id!r}: class {self.protection_class!r} is not one of "
                + ", ".join(PROTECTION_CLASSES)
            )


@dataclass(frozen=True)
class Network:
    """Nodes, links and demands. Capacities and bandwidths are all in `unit`."""

    name: str
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    demands: tuple[Demand, ...] = ()
    unit: str = "units"
    estimated: bool = False
    """The demands were deduced from counters, not measured."""

    def __post_init__(self) -> None:
        limits.check_count(len(self.nodes), limits.MAX_NODES, "nodes")
        limits.check_count(len(self.links), limits.MAX_LINKS, "links")
        limits.check_count(len(self.srlgs), limits.MAX_SRLGS, "SRLGs")
        limits.check_count(len(self.demands), limits.MAX_DEMANDS, "demands")
        _check_text(self.name, "the name")
        _check_text(self.unit, "the unit")
        for name in self.srlgs:
            _check_text(name, "SRLG")
        _check_ids("node", self.nodes)
        _check_ids("link", self.links)
        _check_ids("demand", self.demands)
        self._check_ends("link", self.links)
        self._check_ends("demand", self.demands)

    def _check_ends(self, kind: str, items: Iterable[Link | Demand]) -> None:
        nodes = self.node_index
        for item in items:
            if item.source not in nodes or item.target not in nodes:
                end = "target" if item.source in nodes else "source"
                raise InputError(
                    f"{kind} {item.id!r}: its {end} {getattr(item, end)!r} is not a node"
                )

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {node.id: index for index, node in enumerate(self.nodes)}

    @cached_property
    def link_index(self) -> dict[str, int]:
        return {link.id: index for index, link in enumerate(self.links)}

    @cached_property
    def srlgs(self) -> dict[str, tuple[str, ...]]:
        """The ids of the links in each SRLG."""
        members: dict[str, list[str]] = {}
        for link in self.links:
            for name in link.srlgs:
                members.setdefault(name, []).append(link.id)
        return {name: tuple(links) for name, links in members.items()}

    @property
    def total_demand(self) -> float:
        # Fifteen digits drop the binary noise of the sum: 0.1 + 0.2 is 0.3.
        return float(f"{fsum(demand.bandwidth for demand in self.demands):.15g}")

    @property
    def has_counters(self) -> bool:
        """Whether any of them shows traffic."""
        on_links = any(link.load or link.reverse_load for link in self.links)
        return on_links or any(node.ingress or node.egress for node in self.nodes)

    def with_capacity(self, capacity: float) -> "Network":
        """A copy in which every link has `capacity` in each direction."""
        links = (replace(link, capacity=capacity, reverse_capacity=None) for link in self.links)
        return replace(self, links=tuple(links))

    def nodes_along(self, start: str, links: Iterable[str]) -> list[str]:
        """The nodes that a path visits, `start` included."""
        nodes = [start]
        for name in links:
            link = self.links[self.link_index[name]] if name in self.link_index else None
            if link is None or nodes[-1] not in (link.source, link.target):
                raise InputError(f"no link {name!r} leaves node {nodes[-1]!r}")
            nodes.append(link.target if nodes[-1] == link.source else link.source)
        return nodes

    def to_graph(self) -> "nx.MultiGraph[str]":
        """The topology, with each link's id as its edge key."""
        graph: nx.MultiGraph[str] = nx.MultiGraph()
        graph.add_nodes_from(self.node_index)
        for link in self.links:
            graph.add_edge(link.source, link.target, key=link.id)
        return graph

    def to_dict(self) -> dict[str, Any]:
        """The network as a `netprotect-network` document."""
        return {
            "format": NETWORK_FORMAT,
            "version": NETWORK_VERSION,
            "name": self.name,
            "unit": self.unit,
            **({"estimated": True} if self.estimated else {}),
            "nodes": [_given_fields(node) for node in self.nodes],
            "links": [_given_fields(link) for link in self.links],
            "demands": [_given_fields(demand) for demand in self.demands],
        }


def _check_ids(kind: str, items: Sequence[Node | Link | Demand]) -> None:
    ids = {item.id for item in items}
    if len(ids) == len(items) and all(ids) and not _UNSTORABLE.search("".join(ids)):
        return
    seen: set[str] = set()
    for position, item in enumerate(items, start=1):
        if not item.id:
            raise InputError(f"{kind} {position} has an empty id")
        if item.id in seen:
            raise InputError(f"{kind} {position}: the id {item.id!r} is used twice")
        _check_text(item.id, kind)
        seen.add(item.id)


def _given_fields(item: Node | Link | Demand) -> dict[str, Any]:
    given = {}
    for name in item.__slots__:
        value = getattr(item, name)
        is_empty = isinstance(value, tuple) and not value
        if value is not None and value is not False and not is_empty:
            key = "class" if name == "protection_class" else name
            given[key] = list(value) if isinstance(value, tuple) else value
    return given
