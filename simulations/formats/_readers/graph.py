"""What the graph formats share: nodes and edges that carry attributes of any name."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import check_quantity

from .._draft import Draft, DraftNode, DraftTable, Point, Rate, Row, check_link_room
from .._fields import NODE_DETAILS, NODE_FIELDS, NODE_RATES
from .._names import UniqueIds, join_names, tidy
from .._numbers import StoredNumber, plain_number, read_coordinate
from .._tables.marks import read_yes_or_no
from .._units import scaled, stated_unit
from .._wording import located, quoted, some_of

_MAX_ATTRIBUTES = 500
_LABELS = ("label", "name", "shared_name", "shared name")
_ZOO_STATUS = "Zoo status"
_DEGREES = (("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("long", "lat"))
# What drawing programs keep for themselves; reporting it as unused would bury what matters.
_DECORATION = frozenset(
    {"key", "graphics", "labelgraphics", "suid", "selected", "interaction", "color"}
    | {"shared_name", "shared name", "shared_interaction", "shared interaction", "r", "g", "b"}
    | {"source_original", "target_original"}
)


class GraphNode(NamedTuple):
    place: str
    key: object
    attributes: Mapping[str, Any]


class GraphEdge(NamedTuple):
    number: int
    source: object
    target: object
    attributes: Mapping[str, Any]


def fill_graph(
    draft: Draft,
    attributes: Mapping[str, Any],
    nodes: Sequence[GraphNode],
    edges: Sequence[GraphEdge],
    row_word: str,
) -> Draft:
    """Add the nodes to `draft`, and the edges as a table, so that their columns can be mapped."""
    limits.check_count(len(nodes), limits.MAX_NODES, "nodes")
    check_link_room(len(edges))
    own = _lower_keys(attributes)
    draft.name = next((str(own[key]) for key in ("name", "label", "network") if key in own), "")
    draft.unit = stated_unit(str(own.get("unit") or own.get("capacity_unit", "")), draft.verbatim)
    draft.estimated = str(own.get("estimated")).lower() == "true"
    if unused := [key for key in own if key.startswith(("srlg", "demand")) and own[key]]:
        draft.warn(f"attributes of the graph not used: {some_of(unused)}.")
    names = _add_nodes(draft, nodes)
    if edges:
        table = _edge_table(edges, names, row_word)
        if "distance_unit" in own:
            table.rows[0].cells.append("distance_unit")
            for row in table.rows[1:]:
                row.cells.append(str(own["distance_unit"]))
        _keep_zoo_plans(table, draft)
        draft.tables.append(table)
    return draft


def _keep_zoo_plans(table: DraftTable, draft: Draft) -> None:
    """The Topology Zoo's networks are known by all their links, built or not."""
    headers = table.rows[0].cells
    if "LinkStatus" in headers:
        column = headers.index("LinkStatus")
        headers[column] = _ZOO_STATUS
        if marks := {row.cells[column]: None for row in table.rows[1:] if row.cells[column]}:
            draft.warn(
                f"links marked {some_of(marks)} were kept. To leave out those not in service, "
                f"set the status column to {_ZOO_STATUS!r}."
            )


def _lower_keys(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in attributes.items() if value not in (None, "")}


def _add_nodes(draft: Draft, nodes: Sequence[GraphNode]) -> dict[str, str]:
    """Gives the node id for each key by which edges refer to a node."""
    clean = str if draft.verbatim else tidy
    attributes = [_lower_keys(node.attributes) for node in nodes]
    labels = [
        next(filter(None, (clean(str(own.get(key, ""))) for key in _LABELS)), clean(str(node.key)))
        for node, own in zip(nodes, attributes, strict=True)
    ]
    ids = UniqueIds(labels)
    names: dict[str, str] = {}
    for node, own, label in zip(nodes, attributes, labels, strict=True):
        with located(node.place):
            if node.key is None:
                raise InputError("the node has no id")
            if str(node.key) in names:
                raise InputError(f"the node id {quoted(node.key)} is used twice")
            names[str(node.key)] = name = ids.take(label, "node")
            lon_lat = next(filter(None, (_point(own, *keys) for keys in _DEGREES)), None)
            position = own.get("pos")
            if not lon_lat and isinstance(position, list) and len(position) == 2:
                lon_lat = plain_number(position[0], "pos"), plain_number(position[1], "pos")
                draft.surely_geographic = False
            details = _details(own, draft)
            draft.add_node(DraftNode(node.place, name, lon_lat, _point(own, "x", "y"), **details))
    if risks := {key for own in attributes for key in own if key.startswith(("srlg", "srg"))}:
        draft.warn(f"an SRLG holds links, so {some_of(sorted(risks))} of the nodes was not used.")
    if ids.repeated:
        draft.warn(f"repeated node labels were numbered to differ: {some_of(ids.repeated)}.")
    return names


def _details(attributes: Mapping[str, Any], draft: Draft) -> dict[str, Any]:
    details: dict[str, Any] = {}
    for name in (name for name in NODE_DETAILS if name in attributes):
        text, kind = _cell(attributes[name]), NODE_FIELDS[name]
        try:
            value = (
                text
                if kind is str
                else read_yes_or_no(text)
                if kind is bool
                else _count(text, name)
            )
        except InputError:
            if draft.verbatim:
                raise
            draft.warn(f"the attribute {quoted(name)} of some nodes was not understood, nor used.")
        else:
            details[name] = Rate(float(value)) if name in NODE_RATES else value
    return details


def _count(text: str, name: str) -> float:
    value = plain_number(text, name)
    check_quantity(value, name, may_be_zero=True)
    if NODE_FIELDS[name] is int and not isinstance(value, int):
        raise InputError(f"{name} must be a whole number, not {quoted(text)}")
    return value


def _point(attributes: Mapping[str, Any], across: str, up: str) -> Point | None:
    if across not in attributes or up not in attributes:
        return None
    with located(f"{across} and {up}"):
        return (
            read_coordinate(_cell(attributes[across]), "W", "E"),
            read_coordinate(_cell(attributes[up]), "S", "N"),
        )


def _edge_table(edges: Sequence[GraphEdge], names: Mapping[str, str], row_word: str) -> DraftTable:
    names = {tidy(key): name for key, name in names.items()} | dict(names)
    records = []
    for edge in edges:
        with located(f"{row_word} {edge.number}"):
            ends = [_end(edge.source, "source", names), _end(edge.target, "target", names)]
            records.append((edge.number, ends, _edge_cells(edge.attributes)))
    headers = list(dict.fromkeys(key for *_, cells in records for key in cells))
    limits.check_count(len(headers), _MAX_ATTRIBUTES, "edge attributes")
    rows = [Row(n, [*ends, *(cells.get(h, "") for h in headers)]) for n, ends, cells in records]
    return DraftTable(
        "edges", [Row(0, ["source", "target", *headers]), *rows], row_word, kind="links"
    )


def _end(key: object, role: str, names: Mapping[str, str]) -> str:
    if key is None:
        raise InputError(f"the edge has no {role}")
    if name := names.get(str(key)) or names.get(tidy(str(key))):
        return name
    raise InputError(f"the edge's {role} {quoted(key)} is not a node")


def _edge_cells(attributes: Mapping[str, Any]) -> dict[str, str]:
    cells = {
        key: _cell(value)
        for key, value in attributes.items()
        if key not in ("source", "target") and key.lower() not in _DECORATION
    }
    # The Topology Zoo gives a speed twice: in bit/s, and as a number with a unit beside it.
    if raw := cells.pop("LinkSpeedRaw", None):
        gbps = scaled(plain_number(raw, "LinkSpeedRaw"), 1e-9)
        cells["LinkSpeedRaw (Gb/s)"] = StoredNumber(gbps)
        cells.pop("LinkSpeed", None)
        cells.pop("LinkSpeedUnits", None)
    return cells


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return join_names([tidy(str(item)) for item in value if item not in (None, "")])
    if isinstance(value, bool | dict):
        return json.dumps(value)
    return StoredNumber(value) if isinstance(value, int | float) else str(value)
