"""GML. networkx's reader refuses the repeated labels and parallel links that real files have."""

import html
import re
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from simulations.engine.errors import InputError
from simulations.engine.limits import MAX_NODES

from .._document import Document
from .._draft import Draft, check_room
from .._wording import quoted
from .graph import GraphEdge, GraphNode, fill_graph

_MAX_DEPTH = 100
_MAX_VALUES = 2_000_000
_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|\n|[\[\]"]|[^\s\[\]"]+')
_NODE_OPENING = re.compile(r"\bnode\s*\[")
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")
# networkx puts this first in a list of one, to tell it from a single value.
_LIST_MARKER = "_networkx_list_start"


@dataclass(slots=True)
class _Block:
    line: int
    pairs: list[tuple[str, "str | _Block"]] = field(default_factory=list)

    def blocks(self, key: str) -> list["_Block"]:
        return [v for name, v in self.pairs if name.lower() == key and isinstance(v, _Block)]

    def values(self) -> dict[str, Any]:
        """The plain values by key; a key that is repeated gives a list."""
        lists: dict[str, list[str]] = {}
        for key, value in self.pairs:
            if isinstance(value, str) and value != _LIST_MARKER:
                lists.setdefault(key, []).append(value)
        return {key: items[0] if len(items) == 1 else items for key, items in lists.items()}


def matches(document: Document) -> bool:
    return bool(re.search(r"""(^|["\d] )graph\s*\[""", document.head, re.MULTILINE | re.IGNORECASE))


def read(document: Document) -> Draft:
    # Counted first, so that a file far past the limit is refused without being parsed.
    nodes_opened = sum(1 for _ in islice(_NODE_OPENING.finditer(document.text), 2 * MAX_NODES))
    check_room(nodes_opened, MAX_NODES, "nodes")
    graphs = _parse(document.text).blocks("graph")
    if len(graphs) != 1:
        raise InputError(f"a GML file must hold one graph, not {len(graphs)}")
    [graph] = graphs
    own = graph.values()
    edges = [_edge(block) for block in graph.blocks("edge")]
    ends = {str(end) for edge in edges for end in (edge.source, edge.target)}
    nodes = [
        node
        for node in map(_node, graph.blocks("node"))
        # A group is only a box drawn around others, unless edges end at it.
        if node.attributes.get("isGroup") != "1" or str(node.key) in ends
    ]
    return fill_graph(Draft(directed=own.get("directed") == "1"), own, nodes, edges, "line")


def _node(block: _Block) -> GraphNode:
    values = block.values()
    for graphics in block.blocks("graphics"):
        values = {k: v for k, v in graphics.values().items() if k in ("x", "y")} | values
    return GraphNode(f"line {block.line}", values.get("id"), values)


def _edge(block: _Block) -> GraphEdge:
    # A nested list has no place in a column, but its values must not vanish unseen.
    nested = {key: list(v.values().values()) for key, v in block.pairs if isinstance(v, _Block)}
    values = {key: _flat(items) for key, items in nested.items()} | block.values()
    return GraphEdge(block.line, values.get("source"), values.get("target"), values)


def _flat(items: list[Any]) -> list[str]:
    return [value for item in items for value in (item if isinstance(item, list) else [item])]


def _parse(text: str) -> _Block:
    open_blocks = [_Block(1)]
    key: str | None = None
    line, values = 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line += token.count("\n")
        if token[0] in "#\n":
            continue
        if key is None and token == "]" and len(open_blocks) > 1:
            open_blocks.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise InputError(f"line {line}: expected a GML key, not {quoted(token)}")
            key = token
        elif token in ("]", '"'):
            raise InputError(f"line {line}: {quoted(key)} has no value, or its quote is not closed")
        else:
            value = _Block(line) if token == "[" else _unescaped(token.strip('"'))
            open_blocks[-1].pairs.append((key, value))
            if isinstance(value, _Block):
                open_blocks.append(value)
            key, values = None, values + 1
            if len(open_blocks) > _MAX_DEPTH or values > _MAX_VALUES:
                raise InputError(
                    f"line {line}: the GML is past the limit of {_MAX_DEPTH} nested levels "
                    f"or {_MAX_VALUES:,} values"
                )
    if key or len(open_blocks) > 1:
        raise InputError(f"the file ends inside what line {open_blocks[-1].line} opens")
    return open_blocks[0]


def _unescaped(text: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
