"""Cytoscape JSON, from the desktop program, Cytoscape.js or networkx."""

from typing import Any

from .._document import Document
from .._draft import Draft
from .._json import object_at, objects_in
from .._tables.roles import guess_columns
from .graph import GraphEdge, GraphNode, fill_graph


def matches(document: Document) -> bool:
    top = document.json
    bare = top.get("") or top.get("nodes")
    return "elements" in top or (isinstance(bare, list) and bool(bare and _data(bare[0]).get("id")))


def read(document: Document) -> Draft:
    top = document.json
    elements = _elements(top)
    rows = _with_own_ids([_data(e) for is_edge, e in elements if is_edge])
    edges = [
        GraphEdge(number, row.get("source"), row.get("target"), row)
        for number, row in enumerate(rows, start=1)
    ]
    ends = {str(end) for edge in edges for end in (edge.source, edge.target)}
    # A parent is a box drawn around other nodes.
    boxes = {str(_data(e)["parent"]) for _, e in elements if "parent" in _data(e)} - ends
    nodes = [
        GraphNode(f"node {number}", _data(e).get("id"), object_at(e, "position") | _data(e))
        for number, e in enumerate((e for is_edge, e in elements if not is_edge), start=1)
        if str(_data(e).get("id")) not in boxes
    ]
    directed = top.get("directed")
    draft = Draft(directed=directed if isinstance(directed, bool) else None)
    return fill_graph(draft, _graph_data(top), nodes, edges, "edge")


def _elements(top: dict[str, Any]) -> list[tuple[bool, dict[str, Any]]]:
    """Each element, and whether it is an edge. They come in one list, or in two."""
    for key in ("elements", ""):
        if isinstance(top.get(key), list):
            return [
                (e.get("group") == "edges" or {"source", "target"} <= _data(e).keys(), e)
                for e in objects_in(top, key)
            ]
    groups = object_at(top, "elements") or top
    return [(key == "edges", e) for key in ("nodes", "edges") for e in objects_in(groups, key)]


def _with_own_ids(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The desktop program writes its serial number as `id`, and a column `id` as `id_original`.

    The user's ids go first, since they tell that two rows are the directions of one link.
    """
    if not all(str(row.get("SUID")).removesuffix(".0") == row.get("id") for row in rows):
        return rows
    # It also gives every edge a `name`, made of the names of its ends.
    keys = list({key: None for row in rows for key in row if key not in ("id", "name")})
    own = [keys[column] for column in guess_columns("links", keys).get("id", [])]
    if "id_original" in keys:
        own.insert(0, "id_original")
    if not own:
        return rows
    return [{k: v for k, v in row.items() if k != own[0]} | {"id": row.get(own[0])} for row in rows]


def _data(element: Any) -> dict[str, Any]:
    return object_at(element, "data")


def _graph_data(top: dict[str, Any]) -> dict[str, Any]:
    # networkx writes the graph's attributes as a list of pairs.
    if isinstance(pairs := top.get("data"), list):
        return {str(p[0]): p[1] for p in pairs if isinstance(p, list) and len(p) == 2}
    return _data(top)
