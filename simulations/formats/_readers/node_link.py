"""Node-link JSON, as networkx, D3 and TopoHub write it."""

from typing import Any

from simulations.engine.errors import InputError

from .._document import Document
from .._draft import Draft, DraftDemand
from .._json import object_at, objects_in
from .._numbers import plain_number
from .._wording import quoted, some_of
from .graph import GraphEdge, GraphNode, fill_graph


def matches(document: Document) -> bool:
    return "nodes" in document.json and ("links" in document.json or "edges" in document.json)


def read(document: Document) -> Draft:
    return read_node_link(document.json)


def read_node_link(top: dict[str, Any]) -> Draft:
    edge_key = "links" if "links" in top else "edges"
    edges = [
        GraphEdge(
            number, edge.get("source", edge.get("from")), edge.get("target", edge.get("to")), edge
        )
        for number, edge in enumerate(map(_with_id, objects_in(top, edge_key)), start=1)
    ]
    # D3 lets nodes go without ids; edges then count them from 0, or use their names.
    by_position = all(isinstance(edge.source, int) for edge in edges)
    nodes = [
        GraphNode(f"nodes[{i}]", node.get("id", i if by_position else node.get("name")), node)
        for i, node in enumerate(objects_in(top, "nodes"))
    ]
    own = {key: top[key] for key in ("name", "unit") if key in top} | object_at(top, "graph")
    matrix = own.pop("demands") if isinstance(own.get("demands"), dict) else {}
    directed = top.get("directed")
    draft = Draft(directed=directed if isinstance(directed, bool) else None)
    fill_graph(draft, own, nodes, edges, "edge")
    _add_demands(draft, matrix, {str(n.key): d.id for n, d in zip(nodes, draft.nodes, strict=True)})
    known = ("nodes", edge_key, "graph", "directed", "multigraph", "name", "unit")
    if unused := [key for key in top if key not in known]:
        draft.warn(f"fields not used: {some_of(unused, 20)}.")
    return draft


def _with_id(edge: dict[str, Any]) -> dict[str, Any]:
    """networkx tells parallel edges apart by a key, which is a mere count unless it was given."""
    key = edge.get("key")
    return (
        edge | {"id": edge.get("id", key)} if isinstance(key, str) and not key.isdigit() else edge
    )


def _add_demands(draft: Draft, matrix: dict[str, Any], names: dict[str, str]) -> None:
    """TopoHub keeps demands as {source: {target: bandwidth}}."""
    for source, row in matrix.items():
        if not isinstance(row, dict):
            raise InputError(f"graph.demands[{quoted(source)}] must be an object")
        for target, value in row.items():
            place = f"graph.demands[{quoted(source)}][{quoted(target)}]"
            ends = names.get(source, source), names.get(str(target), str(target))
            draft.add_demand(DraftDemand(place, *ends, plain_number(value, place)))
