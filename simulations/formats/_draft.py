"""What one file says, before units are converted, directions paired and gaps filled."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, make_dataclass
from typing import Any, Literal, NamedTuple

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import Link, Network, Node

from ._fields import LINK_FIELDS, LINK_RATES, NODE_DETAILS, NODE_FIELDS, NODE_RATES
from ._units import NO_UNIT

MAX_CELLS = 30_000_000
"""Of a file's tables: a little more than a full matrix of the most nodes."""
_RATES = frozenset((*LINK_RATES, *NODE_RATES))


class Rate(NamedTuple):
    """Without a unit of its own, the value is in the draft's unit."""

    value: float
    unit: str | None = None


Point = tuple[float, float]


def _as_given(kinds: Mapping[str, type]) -> Any:
    """A base class with these fields of the model, each empty until a file gives it.

    Each `float` in the network's unit is a `Rate` here, and each tuple a list.
    """

    def declared(name: str, kind: type) -> tuple[str, object, Any]:
        if kind is tuple:
            return name, list[str], field(default_factory=list)
        if kind is bool:
            return name, bool, False
        return name, (Rate if name in _RATES else kind) | None, None

    declarations = [declared(name, kind) for name, kind in kinds.items()]
    return make_dataclass("AsGiven", declarations, eq=False, slots=True, kw_only=True)


_NodeDetails = _as_given({name: NODE_FIELDS[name] for name in NODE_DETAILS})
_LinkFields = _as_given({k: v for k, v in LINK_FIELDS.items() if k not in ("source", "target")})


@dataclass(slots=True)
class DraftNode(_NodeDetails):  # type: ignore[misc,valid-type]
    place: str
    id: str
    lon_lat: Point | None = None
    x_y: Point | None = None
    other_name: str | None = None


@dataclass(slots=True, eq=False)
class DraftLink(_LinkFields):  # type: ignore[misc,valid-type]
    """Has each field of `Link`. In a directed draft it is one direction, from the source's end."""

    place: str
    source: str
    target: str
    _: KW_ONLY
    pair_key: str | None = None
    """Shared by the two directions of a link, where the format says which belong together."""
    reverse_id: str | None = None
    table: str = ""
    """The key of the table that lists it."""
    is_circuit: bool = False
    """Its id is that of a circuit, which has both directions."""
    devices: frozenset[str] | None = None
    """The devices at its ends, where the nodes are their sites."""

    @property
    def has_own_id(self) -> bool:
        """Not the one that a link without an id is given."""
        return bool(self.id) and (self.id or "").partition("#")[0] != f"{self.source}-{self.target}"


@dataclass
class SideTable:
    """Rows that update the links which they name. A row's source or target may be empty."""

    prefix: str
    is_per_end: bool
    """A row is one router's interface, so its metric holds for one direction only."""
    rows: list[DraftLink] = field(default_factory=list)


class DraftDemand(NamedTuple):
    place: str
    source: str
    target: str
    bandwidth: float
    id: str | None = None
    unit: str | None = None
    protection_class: str | None = None


class SrlgRow(NamedTuple):
    """Puts links in SRLGs. `links` is a cell of link ids, or the two ends of a link."""

    place: str
    srlgs: list[str]
    links: str | tuple[str, str]


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass
class DraftTable:
    """Rows whose columns have yet to be given their roles. No row is empty."""

    name: str
    """The sheet or section; empty if the table is the whole file."""
    rows: list[Row]
    row_word: str = "row"
    kind: str | None = None
    """If the format says what the table holds, the first row is its header."""
    point_is_usual: bool = True
    """Whether 1.250 can be taken for a decimal when no other cell tells."""
    separator: str | None = None
    """If cells were split at this, a row that is too long has been split wrongly."""


@dataclass
class Draft:
    file: str = ""
    name: str = ""
    unit: str | None = None
    nodes: list[DraftNode] = field(default_factory=list)
    links: list[DraftLink] = field(default_factory=list)
    demands: list[DraftDemand] = field(default_factory=list)
    srlg_rows: list[SrlgRow] = field(default_factory=list)
    side_tables: list[SideTable] = field(default_factory=list)
    stated_links: set[str] = field(default_factory=set)
    """The keys of the tables that the operator has said to hold links."""
    tables: list[DraftTable] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    directed: bool | None = None
    """Whether an entry of `links` is one direction of a link; None if the format does not say."""
    verbatim: bool = False
    """NetProtect wrote this: names are exact, and nothing needs interpreting."""
    surely_geographic: bool = True
    """False where the same fields hold degrees in some files and a drawing in others."""
    demand_ends: Literal["names", "positions", "names or positions"] = "names"
    """Positions count the topology's nodes from 0."""
    suggested_capacity: float | None = None
    from_routers: bool = False
    """The routers say that this is all of the network: other files add no node or link to it."""
    estimated: bool = False
    """Its demands were deduced from counters."""

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def error(self, place: str, cause: object) -> InputError:
        return InputError(f"{self.file}: {place}: {cause}")

    def add_node(self, node: DraftNode) -> None:
        self.nodes.append(node)
        check_room(len(self.nodes), limits.MAX_NODES, "nodes")

    def add_link(self, link: DraftLink) -> None:
        self.links.append(link)
        check_link_room(len(self.links))

    def add_demand(self, demand: DraftDemand) -> None:
        self.demands.append(demand)
        check_room(len(self.demands), limits.MAX_DEMANDS, "demands")


def check_room(count: int, limit: int, things: str) -> None:
    """Stop at the first item too many, without reading on to count them all."""
    if count > limit:
        raise InputError(f"there are more {things} than the limit of {limit:,} {things}")


def check_link_room(entries: int) -> None:
    # A file may list each link once per direction.
    check_room((entries + 1) // 2, limits.MAX_LINKS, "links")


def draft_of(network: Network) -> Draft:
    """A finished network, ready to be joined with other files."""
    unit = None if network.unit == NO_UNIT else network.unit
    draft = Draft(name=network.name, unit=unit, directed=False, verbatim=True)
    draft.estimated = network.estimated
    draft.from_routers = any(node.router_id for node in network.nodes)
    draft.nodes = [
        DraftNode(
            "nodes",
            node.id,
            _point(node.lon, node.lat),
            _point(node.x, node.y),
            **_drafted(node, NODE_DETAILS),
        )
        for node in network.nodes
    ]
    draft.links = [DraftLink("links", **_drafted(link, LINK_FIELDS)) for link in network.links]
    draft.demands = [
        DraftDemand("demands", d.source, d.target, d.bandwidth, d.id, None, d.protection_class)
        for d in network.demands
    ]
    return draft


def _drafted(item: Node | Link, names: Iterable[str]) -> dict[str, Any]:
    return {
        name: Rate(value) if name in _RATES else list(value) if type(value) is tuple else value
        for name in names
        if (value := getattr(item, name)) is not None
    }


def given_fields(item: DraftNode | DraftLink, names: Iterable[str]) -> dict[str, Any]:
    """The fields that are filled in, as the model takes them once their units are converted."""
    return {
        name: value.value if name in _RATES else value
        for name in names
        if (value := getattr(item, name)) is not None and value is not False
    }


def _point(first: float | None, second: float | None) -> Point | None:
    return None if first is None or second is None else (first, second)
