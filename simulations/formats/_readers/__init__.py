"""The formats that can be read. To add one, write a module here and list it in `_FORMATS`."""

from collections.abc import Callable
from typing import NamedTuple

from simulations.engine.errors import InputError

from .._document import Document
from .._draft import Draft
from .._wording import quoted, some_of
from . import (
    cytoscape,
    delimited,
    gml,
    gnpy,
    graphml,
    net2plan,
    netprotect_json,
    node_link,
    pyntm,
    repetita,
    sndlib,
    workbook,
)


class Format(NamedTuple):
    name: str
    matches: Callable[[Document], bool]
    read: Callable[[Document], Draft]


# The first that matches is taken. Workbooks are not text, and any text might be a table.
_FORMATS = (
    Format("Excel workbook", workbook.matches, workbook.read),
    Format("NetProtect JSON", netprotect_json.matches, netprotect_json.read),
    Format("GNPy JSON", gnpy.matches, gnpy.read),
    Format("Cytoscape JSON", cytoscape.matches, cytoscape.read),
    Format("Node-link JSON", node_link.matches, node_link.read),
    Format("GraphML", graphml.matches, graphml.read),
    Format("SNDlib XML", sndlib.matches_xml, sndlib.read_xml),
    Format("Net2Plan", net2plan.matches, net2plan.read),
    Format("SNDlib native", sndlib.matches_native, sndlib.read_native),
    Format("GML", gml.matches, gml.read),
    Format("REPETITA", repetita.matches, repetita.read),
    Format("pyNTM", pyntm.matches, pyntm.read),
    Format("CSV", delimited.matches, delimited.read),
)


def marked_format(document: Document) -> Format | None:
    """The format that the file is plainly in, which cannot be said of a table."""
    try:
        return next((each for each in _FORMATS[:-1] if each.matches(document)), None)
    except InputError:
        return None


def recognise(document: Document) -> Format:
    for file_format in _FORMATS:
        if file_format.matches(document):
            return file_format
    if document.is_xml:
        found = f"XML that starts with {quoted(document.xml.tag)}"
    elif keys := [key for key in document.json if key]:
        found = f"JSON with the keys {some_of(keys)}"
    else:
        found = "this JSON"
    names = ", ".join(file_format.name for file_format in _FORMATS)
    raise InputError(f"{found} is in none of the formats that can be read: {names}")
