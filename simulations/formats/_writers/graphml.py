"""GraphML. Demands are JSON in an attribute of the graph, so that no viewer draws them as links."""

import json
import re
from collections.abc import Mapping
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from simulations.engine.errors import InputError
from simulations.engine.network import Network

from .._fields import LINK_FIELDS, NODE_FIELDS
from .._names import join_names
from .._wording import quoted

_TYPES = {str: "string", tuple: "string", float: "double", int: "long", bool: "boolean"}
_KEYS = {
    "graph": dict.fromkeys(("format", "name", "unit", "demands"), "string")
    | {"estimated": "boolean"},
    "node": {"label": "string"} | {n: _TYPES[t] for n, t in NODE_FIELDS.items() if n != "id"},
    "edge": {n: _TYPES[t] for n, t in LINK_FIELDS.items() if n not in ("source", "target")},
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write(network: Network) -> bytes:
    doc = network.to_dict()
    # Viewers show a column for each key, filled in or not.
    used = {
        "graph": set(doc),
        "node": {"label"}.union(*doc["nodes"]),
        "edge": set().union(*doc["links"]),
    }
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            f'  <key id="{tag}_{name}" for="{tag}" attr.name="{name}" attr.type="{kind}"/>'
            for tag, keys in _KEYS.items()
            for name, kind in keys.items()
            if name in used[tag]
        ),
        '  <graph edgedefault="undirected">',
        "    "
        + _data("graph", doc | {"demands": json.dumps(doc["demands"], separators=(",", ":"))}),
    ]
    for node in doc["nodes"]:
        data = _data("node", node | {"label": node["id"]})
        lines.append(f"    <node id={quoteattr(node['id'])}>{data}</node>")
    for link in doc["links"]:
        names = " ".join(f"{key}={quoteattr(link[key])}" for key in ("id", "source", "target"))
        lines.append(f"    <edge {names}>{_data('edge', link)}</edge>")
    return "\n".join([*lines, "  </graph>", "</graphml>", ""]).encode()


def _data(tag: str, fields: Mapping[str, Any]) -> str:
    return "".join(
        f'<data key="{tag}_{name}">{_text(fields[name])}</data>'
        for name in _KEYS[tag]
        if name in fields
    )


def _text(value: object) -> str:
    if isinstance(value, list):
        value = join_names(value)
    if not isinstance(value, str):
        return json.dumps(value)
    if _NOT_XML.search(value):
        raise InputError(f"GraphML cannot hold the control character in {quoted(value)}")
    return escape(value, {"\r": "&#13;"})
