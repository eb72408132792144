"""SNDlib networks and demand matrices, in the native format and in XML."""

import re
from collections.abc import Callable

from simulations.engine.errors import InputError

from .._document import Document
from .._draft import Draft, DraftDemand, DraftLink, DraftNode, Point, Rate
from .._names import tidy
from .._numbers import plain_number
from .._units import named_unit
from .._wording import located, quoted
from .._xml import Element

_HEADER = re.compile(r"\?\s*SNDlib[^\n]*?(?:type:\s*(\w+)|$)", re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(r"([A-Z_-]+) ?\( ?(\))?")
_NAME = r"([^ ()]+)"
_NODE = re.compile(rf"{_NAME}(?: ?\( ?{_NAME} {_NAME} ?\))?")
_ID_AND_ENDS = rf"{_NAME} ?\( ?{_NAME} {_NAME} ?\) ?"
_LINK = re.compile(rf"{_ID_AND_ENDS}{_NAME} {_NAME} {_NAME} {_NAME} ?\(([^()]*)\)")
_DEMAND = re.compile(rf"{_ID_AND_ENDS}{_NAME} {_NAME} {_NAME}")
_LEFT_OUT = "costs, modules that could be bought, and limits on paths were not used."


def matches_native(document: Document) -> bool:
    return bool(_HEADER.match(document.head) or re.search(r"(?m)^NODES *\( *$", document.head))


def read_native(document: Document) -> Draft:
    header = _HEADER.match(document.head)
    if header and (header[1] or "network").lower() != "network":
        raise InputError(f"this is an SNDlib {header[1]} file; give the network file instead")
    draft = Draft(surely_geographic=False)
    section, depth, opened = "", 0, ""
    for number, raw in enumerate(document.text.split("\n"), start=1):
        line, place = " ".join(tidy(raw.partition("#")[0]).split()), f"line {number}"
        if not line or line.startswith("?"):
            continue
        with located(place):
            if depth == 0:
                start = _matched(_SECTION, line, "a section, such as 'NODES ('")
                section, opened = start[1], place
            elif line != ")" and section in _READ_LINE:
                _READ_LINE[section](draft, line, place)
            if depth == 0 or line == ")" or section != "META":
                depth += line.count("(") - line.count(")")
    if depth:
        raise InputError(f"the file ends inside the section {section} that {opened} opens")
    return _finished(draft)


def _matched(pattern: re.Pattern[str], line: str, expected: str) -> re.Match[str]:
    if found := pattern.fullmatch(line):
        return found
    raise InputError(f"expected {expected}, not {quoted(line)}")


def _read_meta(draft: Draft, line: str, _place: str) -> None:
    key, _, value = line.partition("=")
    if key.strip() == "unit":
        draft.unit = named_unit(value)


def _read_node(draft: Draft, line: str, place: str) -> None:
    name, x, y = _matched(_NODE, line, "'name ( longitude latitude )'").groups()
    draft.add_node(DraftNode(place, name, _point(x, y)))


def _read_link(draft: Draft, line: str, place: str) -> None:
    expected = "'id ( source target ) capacity cost cost cost ( modules )'"
    name, source, target, capacity, *_ = _matched(_LINK, line, expected).groups()
    draft.add_link(DraftLink(place, source, target, id=name, capacity=_installed(capacity)))


def _read_demand(draft: Draft, line: str, place: str) -> None:
    expected = "'id ( source target ) routing_unit value max_path_length'"
    name, source, target, _, value, _ = _matched(_DEMAND, line, expected).groups()
    draft.add_demand(DraftDemand(place, source, target, plain_number(value, "the value"), name))


_READ_LINE: dict[str, Callable[[Draft, str, str], None]] = {
    "META": _read_meta,
    "NODES": _read_node,
    "LINKS": _read_link,
    "DEMANDS": _read_demand,
}


def matches_xml(document: Document) -> bool:
    return document.xml.tag == "network" and bool(document.xml.all("networkStructure"))


def read_xml(document: Document) -> Draft:
    root = document.xml
    draft = Draft(unit=named_unit(tidy(root.text_at("meta", "unit"))))
    for group in root.all("networkStructure", "nodes"):
        for node in group.all("node"):
            name = tidy(node.require("id"))
            with located(node.place):
                point = _point(node.text_at("coordinates", "x"), node.text_at("coordinates", "y"))
            if group.get("coordinatesType") == "pixel":
                draft.add_node(DraftNode(node.place, name, x_y=point))
            else:
                draft.add_node(DraftNode(node.place, name, lon_lat=point))
    for link in root.all("networkStructure", "links", "link"):
        with located(link.place):
            capacity = _installed(link.text_at("preInstalledModule", "capacity") or "0")
            name = tidy(link.get("id"))
            draft.add_link(DraftLink(link.place, *_ends(link), id=name, capacity=capacity))
    for demand in root.all("demands", "demand"):
        with located(demand.place):
            value = plain_number(demand.text_at("demandValue"), "demandValue")
            draft.add_demand(
                DraftDemand(demand.place, *_ends(demand), value, tidy(demand.get("id")))
            )
    return _finished(draft)


def _ends(item: Element) -> tuple[str, str]:
    source, target = tidy(item.text_at("source")), tidy(item.text_at("target"))
    if not (source and target):
        raise InputError(f"<{item.tag}> needs a <source> and a <target>")
    return source, target


def _point(x: str | None, y: str | None) -> Point | None:
    return (plain_number(x, "x"), plain_number(y, "y")) if x or y else None


def _installed(text: str) -> Rate | None:
    """SNDlib poses design problems: 0 means that the capacity is yet to be chosen."""
    capacity = plain_number(text, "the capacity")
    return Rate(capacity) if capacity else None


def _finished(draft: Draft) -> Draft:
    if draft.links:
        draft.warn(_LEFT_OUT)
    return draft
