"""The state of the `ietf-isis` YANG model (RFC 9130), as JSON."""

import re
from collections.abc import Iterator
from typing import Any

from simulations.engine.errors import InputError

from ..._json import object_at, objects_in
from ..._wording import located, quoted
from ..records import ISIS, Adjacency, Advert, Dump, Scope, Style, isis_vertex, level
from . import values

SIGN = re.compile(r'"ietf-isis:(?:isis|database)"\s*:\s*\{')
_NODE_ID = re.compile(r"\S+\.[0-9a-f]{2}", re.IGNORECASE)
_LSP_ID = re.compile(rf"({_NODE_ID.pattern})-([0-9a-f]{{2}})", re.IGNORECASE)
_STYLES = {
    "extended-is-neighbor": Style.MAIN,
    "is-neighbor": Style.NARROW,
    "mt-is-neighbor": Style.IPV6,
}


def read(document: Any) -> Dump:
    dump = Dump(formats=["ietf-isis state"])
    for name, state in _instances(_without_modules(document)):
        for row in objects_in(object_at(state, "hostnames"), "hostname"):
            system_id, hostname = values.text(row, "system-id"), values.text(row, "hostname")
            if system_id and hostname:
                dump.hostnames[system_id.lower()] = hostname
        for database in objects_in(object_at(state, "database"), "levels"):
            scope = Scope(ISIS, name, area=level(values.whole(database, "level")))
            for lsp in objects_in(database, "lsp"):
                with located(place := f"the LSP {quoted(lsp.get('lsp-id'))}"):
                    dump.adverts.append(_advert(lsp, place, scope))
    return dump


def _without_modules(item: Any) -> Any:
    """A key names its module only where that differs from its parent's."""
    if isinstance(item, dict):
        return {key.rpartition(":")[2]: _without_modules(value) for key, value in item.items()}
    return list(map(_without_modules, item)) if isinstance(item, list) else item


def _instances(item: Any, name: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """RESTCONF and NETCONF tools wrap the state in as much of its path as was not asked for."""
    if isinstance(item, list):
        for child in item:
            yield from _instances(child)
    elif object_at(item, "database"):
        yield name, item
    elif isinstance(item, dict):
        for child in item.values():
            yield from _instances(child, values.text(item, "name") or "")


def _advert(lsp: dict[str, Any], place: str, scope: Scope) -> Advert:
    if not (parts := _LSP_ID.fullmatch(values.text(lsp, "lsp-id") or "")):
        raise InputError("its lsp-id is not like 0000.0000.0001.00-00")
    advert = Advert(place, scope, isis_vertex(parts[1]), int(parts[2], 16))
    advert.sequence = values.whole(lsp, "sequence") or 0
    advert.withdrawn = values.whole(lsp, "remaining-lifetime") == 0
    advert.hostname = values.text(lsp, "dynamic-hostname")
    advert.router_id = values.address(lsp, "ipv4-te-routerid")
    advert.overload = "lsp-overload-flag" in str(object_at(lsp, "attributes").get("lsp-flags"))
    for key, style in _STYLES.items():
        for neighbour in objects_in(object_at(lsp, key), "neighbor"):
            name = values.text(neighbour, "neighbor-id") or ""
            if not _NODE_ID.fullmatch(name):
                raise InputError(f"the neighbor-id {quoted(name)} is not like 0000.0000.0001.00")
            for instance in objects_in(object_at(neighbour, "instances"), "instance"):
                advert.adjacencies.append(_adjacency(name, style, instance))
    for prefix in objects_in(object_at(lsp, "extended-ipv4-reachability"), "prefixes"):
        for segment in objects_in(object_at(prefix, "prefix-sid-sub-tlvs"), "prefix-sid-sub-tlv"):
            sid = values.whole(segment, "index-value" if "index-value" in segment else "sid")
            flags, algorithm = str(segment.get("prefix-sid-flags")), str(segment.get("algorithm"))
            is_own = "n-flag" in flags and "r-flag" not in flags
            if sid is not None and is_own and algorithm.endswith("algorithm-shortest-path"):
                advert.sids[values.text(prefix, "ip-prefix") or ""] = sid
    return advert


def _adjacency(neighbour: str, style: Style, given: dict[str, Any]) -> Adjacency:
    def first_address(key: str) -> str | None:
        addresses = values.listed(object_at(given, f"{key}s"), key)
        return values.address({key: addresses[0]}, key) if addresses else None

    return Adjacency(
        isis_vertex(neighbour),
        style,
        metric=values.whole(object_at(given, "default-metric") or given, "metric"),
        address=first_address("local-if-ipv4-addr"),
        remote_address=first_address("remote-if-ipv4-addr"),
        bandwidth=values.bits(given, "max-bandwidth"),
        reservable=values.bits(given, "max-reservable-bandwidth"),
        delay_us=values.whole(object_at(given, "unidirectional-link-delay"), "value"),
        least_delay_us=values.whole(
            object_at(given, "min-max-unidirectional-link-delay"), "min-value"
        ),
    )
