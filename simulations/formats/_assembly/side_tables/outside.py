"""The traffic that enters and leaves the network, from interfaces that are no link of it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from math import isclose

from simulations.engine.wording import counted

from ..._draft import DraftLink, Rate
from ..._units import PERCENT, rounded
from ..._wording import some_of
from ..ends import End, interface_key
from ..nodes import NodeBook
from .matching import Join, Matcher

_BALANCE = 0.05
"""How far what a router receives may be from what it sends."""
_NO_TRANSIT = re.compile(
    r"(lo|loopback|null|nu|tunnel[a-z-]*|tu|tt|gr-|lsi|system)[ \d./]*"
    r"|(mg|management|fxp|em\d|me\d).*",
    re.IGNORECASE,
)
_OF_SEVERAL_PORTS = re.compile(
    r"(ae|be|bundle-ether|po|port-channel|lag|bond|eth-trunk|vl|vlan|vlanif|irb|bvi|bdi)[ .-]?\d",
    re.IGNORECASE,
)


def count_outside(join: Join, matcher: Matcher, nodes: NodeBook) -> set[DraftLink]:
    """Set each router's ingress and egress where that is safe. Gives the rows that were used."""
    inside: dict[str, dict[End, DraftLink]] = defaultdict(dict)
    for row, end in join.ends.items():
        inside[end.node][end] = row
    others: dict[str, list[DraftLink]] = defaultdict(list)
    for row in join.waiting:
        if (row.load or row.reverse_load) and (router := nodes.router(row.source)):
            others[router].append(row)
    used: set[DraftLink] = set()
    counted_at: list[str] = []
    doubts: dict[str, list[str]] = defaultdict(list)
    for router, rows in others.items():
        outside = _without_twins(rows, list(inside[router].values()))
        if not outside or router in nodes.with_counters:
            continue
        is_complete = len(inside[router]) == len(matcher.at_node[router])
        if not is_complete or any(nodes.router(row.target) for row in outside):
            doubts["not all of whose links have been matched to a row"].append(router)
        elif doubt := _doubt(outside, inside[router]):
            doubts[doubt].append(router)
        else:
            ingress, egress = _sums([(row, None) for row in outside]) or (0, 0)
            nodes.update(router, ingress=ingress, egress=egress)
            used.update(outside)
            counted_at.append(router)
    if used:
        join.warn(
            f"took {counted(len(used), 'interface')} that are no link to face outside the network: "
            f"their sums are the ingress and egress of {some_of(counted_at)}."
        )
    for doubt, routers in doubts.items():
        join.warn(f"took no ingress or egress for the routers {doubt}: {some_of(routers)}.")
    return used


def _without_twins(rows: Sequence[DraftLink], inside: Sequence[DraftLink]) -> list[DraftLink]:
    """A port's counters hold those of its subinterfaces, and a tunnel's traffic is on some port."""
    of_links = {interface_key(row.interface or "") for row in inside} - {""}
    of_links |= {key.partition(".")[0] for key in of_links}
    listed = {interface_key(row.interface or "") for row in (*rows, *inside)}
    kept: dict[object, DraftLink] = {}
    for row in rows:
        key = interface_key(row.interface or "")
        port, dot, _ = key.partition(".")
        is_part = bool(dot) and port in listed and port not in of_links
        if not (key in of_links or is_part or _NO_TRANSIT.fullmatch(row.interface or "")):
            kept.setdefault(key or row, row)
    return list(kept.values())


def _doubt(outside: Sequence[DraftLink], inside: dict[End, DraftLink]) -> str | None:
    def is_bundle(row: DraftLink) -> bool:
        return bool(_OF_SEVERAL_PORTS.match(row.interface or ""))

    if any(map(is_bundle, (*outside, *inside.values()))) and not all(map(is_bundle, outside)):
        return "whose other interfaces may be members of a bundle or a VLAN"
    totals = _sums(
        [*((row, None) for row in outside), *((row, end) for end, row in inside.items())]
    )
    if totals is None:
        return "where a rate in or out is missing"
    if not isclose(*totals, rel_tol=_BALANCE):
        return f"where what comes in and what goes out differ by more than {_BALANCE:.0%}"
    return None


def _sums(rows: Sequence[tuple[DraftLink, End | None]]) -> tuple[float, float] | None:
    """What the interfaces receive, and what they send."""
    received = sent = 0.0
    for row, end in rows:
        rates = _rate(row.reverse_load, end and end.far), _rate(row.load, end)
        if rates[0] is None or rates[1] is None:
            return None
        received, sent = received + rates[0], sent + rates[1]
    return rounded(received), rounded(sent)


def _rate(counter: Rate | None, end: End | None) -> float | None:
    if counter is None or counter.unit != PERCENT:
        return counter and counter.value
    capacity: Rate | None = end and end.get("capacity")
    return capacity and counter.value * capacity.value / 100
