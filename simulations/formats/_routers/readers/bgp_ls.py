"""FRR's BGP-LS table: `show bgp link-state link-state json`."""

import re
from typing import Any

from simulations.engine.errors import InputError

from ..._json import object_at, objects_in
from ..._wording import located, quoted
from ..records import (
    ISIS,
    OSPF,
    SYSTEM_ID,
    Adjacency,
    Advert,
    Dump,
    Scope,
    Style,
    Vertex,
    isis_vertex,
    level,
    ospf_area,
)
from . import values

SIGN = re.compile(r'"nlriType"\s*:')
_OSPF_V2 = 3
_IPV6_TOPOLOGY = 2


def read(document: Any) -> Dump:
    dump = Dump(formats=["FRR BGP-LS table"])
    dump.warnings.append("FRR's BGP-LS table shows no overload bits: none was set.")
    adverts: dict[tuple[Scope, Vertex], Advert] = {}
    routes = object_at(document, "routes")
    others = 0
    for key in routes:
        paths = objects_in(routes, key)
        path = next((path for path in paths if path.get("bestpath")), paths[0] if paths else {})
        with located(place := f"the route {quoted(key)}"):
            nlri = object_at(path, "nlri")
            if (scope := _scope(nlri)) is None:
                others += 1
                continue
            origin = _vertex(nlri, "localNodeDescriptors", scope)
            advert = adverts.setdefault((scope, origin), Advert(place, scope, origin))
            _describe(advert, nlri, object_at(path, "linkStateAttrs"))
    if others:
        dump.warnings.append(f"left out {others:,} of the routes, not from IS-IS or OSPFv2.")
    dump.adverts = list(adverts.values())
    return dump


def _scope(nlri: dict[str, Any]) -> Scope | None:
    protocol, instance = values.whole(nlri, "protocolId"), values.text(nlri, "identifier") or ""
    if protocol == _OSPF_V2:
        area = values.text(object_at(nlri, "localNodeDescriptors"), "ospfAreaId")
        return Scope(OSPF, instance, area=ospf_area(area or ""))
    return Scope(ISIS, instance, area=level(protocol)) if protocol in (1, 2) else None


def _vertex(nlri: dict[str, Any], key: str, scope: Scope) -> Vertex:
    name = values.text(object_at(nlri, key), "igpRouterId")
    if not name:
        raise InputError(f"{key} has no igpRouterId")
    if scope.protocol == ISIS:
        return isis_vertex(f"{name}.00" if SYSTEM_ID.fullmatch(name) else name)
    router, _, lan = name.partition(":")
    return Vertex("", lan) if lan else Vertex(router)


def _describe(advert: Advert, nlri: dict[str, Any], given: dict[str, Any]) -> None:
    kind = values.text(nlri, "nlriType")
    if kind == "node":
        advert.hostname = values.text(given, "nodeName")
        advert.router_id = values.address(given, "routerIdLocal")
    elif kind == "link":
        neighbour = _vertex(nlri, "remoteNodeDescriptors", advert.scope)
        advert.adjacencies.append(_adjacency(neighbour, object_at(nlri, "linkDescriptors"), given))
    elif segment := object_at(given, "prefixSid"):
        prefix = values.text(object_at(nlri, "prefixDescriptors"), "ipReachabilityInformation")
        if prefix and (sid := values.whole(segment, "sid")) is not None and not segment.get("algo"):
            advert.sids[prefix.partition("/")[0]] = sid


def _adjacency(neighbour: Vertex, ends: dict[str, Any], given: dict[str, Any]) -> Adjacency:
    address, address6 = (values.address(ends, f"ipv{v}InterfaceAddress") for v in (4, 6))
    is_ipv6 = (address6 and not address) or ends.get("multiTopologyId") == _IPV6_TOPOLOGY
    return Adjacency(
        neighbour,
        Style.IPV6 if is_ipv6 else Style.MAIN,
        metric=values.whole(given, "igpMetric"),
        te_metric=values.whole(given, "teMetric"),
        address=address,
        remote_address=values.address(ends, "ipv4NeighborAddress"),
        address6=address6,
        remote_address6=values.address(ends, "ipv6NeighborAddress"),
        local_id=values.whole(ends, "linkLocalId") or None,
        remote_id=values.whole(ends, "linkRemoteId") or None,
        bandwidth=values.bits(given, "maxLinkBandwidth"),
        reservable=values.bits(given, "maxResvLinkBandwidth"),
        delay_us=values.whole(given, "delay"),
        least_delay_us=values.whole(given, "minDelay"),
        srlgs=values.srlgs(values.listed(given, "srlgs")),
    )
