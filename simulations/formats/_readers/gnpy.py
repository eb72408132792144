"""GNPy network JSON. ROADMs are the nodes; each chain of fibres and amplifiers is a direction."""

from collections import defaultdict
from typing import Any

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import check_quantity
from simulations.engine.wording import counted

from .._document import Document
from .._draft import Draft, DraftLink, DraftNode
from .._json import object_at, objects_in
from .._names import UniqueIds, tidy
from .._numbers import plain_number
from .._units import km_per, whole
from .._wording import quoted, some_of

_YANG_WRAPPER = "gnpy-network-topology:topology"
_TYPES = ("roadm", "transceiver", "fiber", "ramanfiber", "fused", "edfa", "multiband_amplifier")

_Elements = dict[str, dict[str, Any]]


def matches(document: Document) -> bool:
    return _YANG_WRAPPER in document.json or {"elements", "connections"} <= document.json.keys()


def read(document: Document) -> Draft:
    top = object_at(document.json, _YANG_WRAPPER) or document.json
    draft = Draft(name=str(top.get("network_name") or ""), directed=True, surely_geographic=False)
    elements = _elements(top)
    successors = _successors(top, elements)
    names = _add_nodes(draft, elements, _sites(elements, successors))
    used: set[str] = set()
    dead_ends = []
    for start in names:
        for first in successors[start]:
            if first not in names and _type(elements[first]) == "transceiver":
                continue
            chain, end = _follow(first, successors, names, used)
            if end:
                lengths = [_km(uid, elements[uid]) for uid in chain if _is_fibre(elements[uid])]
                km = whole(round(sum(lengths), 6)) if lengths else None
                draft.add_link(
                    DraftLink(f"element {quoted(first)}", names[start], names[end], km=km)
                )
            else:
                dead_ends += chain
    loose = [uid for uid in elements if uid not in used] + dead_ends
    if loose := [uid for uid in loose if _is_fibre(elements[uid])]:
        draft.warn(
            f"dropped {counted(len(loose), 'fibre')} not between two nodes: {some_of(loose)}."
        )
    return draft


def _elements(top: dict[str, Any]) -> _Elements:
    elements: _Elements = {}
    for position, element in enumerate(objects_in(top, "elements")):
        uid = tidy(str(element.get("uid", "")))
        if not uid or uid in elements:
            raise InputError(f"elements[{position}]: the uid {quoted(uid)} is empty or used twice")
        if _type(element) not in _TYPES:
            raise InputError(f"element {quoted(uid)}: unknown type {quoted(element.get('type'))}")
        elements[uid] = element
    return elements


def _successors(top: dict[str, Any], elements: _Elements) -> dict[str, list[str]]:
    successors: dict[str, dict[str, None]] = {uid: {} for uid in elements}
    for position, connection in enumerate(objects_in(top, "connections")):
        start, end = (tidy(str(connection.get(key, ""))) for key in ("from_node", "to_node"))
        for uid in (start, end):
            if uid not in elements:
                raise InputError(f"connections[{position}]: there is no element {quoted(uid)}")
        successors[start][end] = None
    return {uid: list(following) for uid, following in successors.items()}


def _sites(elements: _Elements, successors: dict[str, list[str]]) -> list[str]:
    """The ROADMs, and the transceivers that end a line without one."""
    roadms = {uid for uid, element in elements.items() if _type(element) == "roadm"}
    neighbours: dict[str, set[str]] = defaultdict(set)
    for uid, following in successors.items():
        for other in following:
            neighbours[uid].add(other)
            neighbours[other].add(uid)
    return [
        uid
        for uid, element in elements.items()
        if uid in roadms or (_type(element) == "transceiver" and not neighbours[uid] & roadms)
    ]


def _add_nodes(draft: Draft, elements: _Elements, sites: list[str]) -> dict[str, str]:
    limits.check_count(len(sites), limits.MAX_NODES, "nodes")
    # GNPy's spreadsheet converter calls the ROADM of each city "roadm CITY".
    wanted = {uid: uid.removeprefix("roadm ") for uid in sites}
    ids = UniqueIds(wanted.values())
    names = {uid: ids.take(name, uid) for uid, name in wanted.items()}
    for uid, name in names.items():
        node = DraftNode(f"element {quoted(uid)}", name)
        location = object_at(elements[uid], "metadata", "location")
        if location.get("longitude") is not None and location.get("latitude") is not None:
            node.lon_lat = (
                plain_number(location["longitude"], f"{node.place}: longitude"),
                plain_number(location["latitude"], f"{node.place}: latitude"),
            )
        draft.add_node(node)
    return names


def _follow(
    uid: str, successors: dict[str, list[str]], sites: dict[str, str], used: set[str]
) -> tuple[list[str], str | None]:
    """The elements from `uid` up to the next site, and that site if there is one."""
    chain: list[str] = []
    while uid not in sites:
        following = successors[uid]
        if uid in used or len(following) > 1:
            raise InputError(f"element {quoted(uid)}: the line branches or loops outside a ROADM")
        used.add(uid)
        chain.append(uid)
        if not following:
            return chain, None
        [uid] = following
    return chain, uid


def _type(element: dict[str, Any]) -> str:
    return str(element.get("type")).strip().lower()


def _is_fibre(element: dict[str, Any]) -> bool:
    return _type(element).endswith("fiber")


def _km(uid: str, fibre: dict[str, Any]) -> float:
    params, place = object_at(fibre, "params"), f"element {quoted(uid)}"
    factor = km_per(str(params.get("length_units", "km")))
    if factor is None:
        raise InputError(f"{place}: length_units must be km or m")
    length = plain_number(params.get("length"), f"{place}: length")
    check_quantity(length, f"{place}: length", may_be_zero=True)
    return length * factor
