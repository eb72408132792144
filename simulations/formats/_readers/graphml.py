"""GraphML, as the Topology Zoo, yEd, Gephi, Cytoscape, networkx and NetProtect write it."""

from typing import Any

from simulations.engine.errors import InputError
from simulations.engine.network import NETWORK_FORMAT
from simulations.engine.wording import counted

from .._document import Document
from .._draft import Draft, DraftDemand
from .._json import parse_json
from .._numbers import plain_number
from .._wording import located
from .._xml import Element
from .graph import GraphEdge, GraphNode, fill_graph
from .netprotect_json import demand_fields


def matches(document: Document) -> bool:
    return document.xml.tag == "graphml"


def read(document: Document) -> Draft:
    graphs = document.xml.all("graph")
    if not graphs:
        raise InputError("there is no <graph> in the GraphML")
    graph, keys = graphs[0], _Keys(document.xml)
    own = keys.attributes(graph)
    draft = Draft(verbatim=own.get("format") == NETWORK_FORMAT)
    keys.keep_spaces = draft.verbatim
    own = keys.attributes(graph)
    if len(graphs) > 1:
        draft.warn(f"only the first of {len(graphs)} graphs was read.")
    items = _items(graph)
    if hyperedges := [item for item in items if item.tag == "hyperedge"]:
        draft.warn(f"dropped {counted(len(hyperedges), 'hyperedge')}; a link has two ends.")

    edges = [item for item in items if item.tag == "edge"]
    ends = {edge.get(end) for edge in edges for end in ("source", "target")}
    nodes = [
        GraphNode(item.place, item.require("id"), keys.attributes(item))
        for item in items
        # A node that holds a graph is only a box drawn around others, unless edges end at it.
        if item.tag == "node" and (not item.all("graph") or item.get("id") in ends)
    ]
    default = "true" if graph.get("edgedefault") == "directed" else "false"
    directed = {"false" if _is_arrowless(e) else e.get("directed") or default for e in edges}
    draft.directed = None if len(directed) > 1 else directed == {"true"}
    if draft.verbatim and "demands" in own:
        with located("demands"):
            draft.demands = _demands(own.pop("demands"))
    return fill_graph(draft, own, nodes, [_edge(edge, keys) for edge in edges], "line")


def _items(graph: Element) -> list[Element]:
    """The children of a graph and of the graphs nested in its nodes."""
    nested = [item for inner in graph.all("node", "graph") for item in _items(inner)]
    return graph.children + nested


def _is_arrowless(edge: Element) -> bool:
    """yEd calls every graph directed, whatever is drawn."""
    arrows = (part for part in edge.descendants() if part.tag == "Arrows")
    return any(part.get("source") == part.get("target") == "none" for part in arrows)


def _edge(edge: Element, keys: "_Keys") -> GraphEdge:
    attributes = keys.attributes(edge)
    # networkx writes the edge's key here, which counts from 0 for each pair of nodes.
    if not edge.get("id").isdigit():
        attributes.setdefault("id", edge.get("id"))
    return GraphEdge(edge.line, edge.require("source"), edge.require("target"), attributes)


def _demands(text: str) -> list[DraftDemand]:
    return [
        DraftDemand(
            "demands", d["source"], d["target"], d["bandwidth"], d["id"], None, d.get("class")
        )
        for d in demand_fields(parse_json(text))
    ]


class _Keys:
    """The <key> declarations, which give each <data> its name and default."""

    def __init__(self, root: Element) -> None:
        self.keep_spaces = False
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.all("key"):
            self._names[key.get("id")] = name = key.get("attr.name") or key.get("id")
            for tag, defaults in self._defaults.items():
                if key.get("for") in (tag, "all", "") and key.text_at("default"):
                    defaults[name] = key.text_at("default")

    def attributes(self, item: Element) -> dict[str, Any]:
        given: dict[str, Any] = {}
        drawn: dict[str, Any] = {}
        for data in item.all("data"):
            name = self._names.get(data.get("key"), data.get("key"))
            if data.children:
                drawn |= _drawing(data)
            elif name in given:
                raise InputError(f"{data.place}: the <{item.tag}> has {name!r} twice")
            elif text := data.text if self.keep_spaces else data.text.strip():
                given[name] = text
        return self._defaults[item.tag] | drawn | given


def _drawing(data: Element) -> dict[str, Any]:
    """The label and the centre of a shape that yEd has drawn."""
    found: dict[str, Any] = {}
    for part in data.descendants():
        if part.tag in ("NodeLabel", "EdgeLabel", "Label.Text") and part.text.strip():
            found.setdefault("label", part.text.strip())
        elif part.tag == "Geometry":
            for axis, size in (("x", "width"), ("y", "height")):
                start, extent = (
                    plain_number(part.get(name) or 0, f"{part.place}: {name}")
                    for name in (axis, size)
                )
                found.setdefault(axis, start + extent / 2)
    return found
