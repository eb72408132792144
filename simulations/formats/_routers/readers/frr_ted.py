"""FRR's traffic-engineering database: `show isis mpls-te database json`."""

import re
from collections import defaultdict
from contextlib import suppress
from ipaddress import ip_interface
from typing import Any

from simulations.engine.errors import InputError

from ..._json import object_at, objects_in
from ..._wording import located
from ..records import ISIS, OSPF, Adjacency, Advert, Dump, Scope, Style, Vertex, level
from . import values

SIGN = re.compile(r'"ted"\s*:\s*\{')


def read(document: Any) -> Dump:
    ted = object_at(document, "ted")
    dump = Dump(formats=["FRR TE database"])
    dump.warnings.append(
        "the TE database has no overload bits, and no links on which TE is off. "
        "The text of the link-state database has both."
    )
    routers: dict[str | None, Advert] = {}
    for position, vertex in enumerate(objects_in(ted, "vertices")):
        with located(place := f"vertices[{position}]"):
            routers[values.text(vertex, "vertex-id")] = _router(vertex, place)
    subnet_of, members = _subnets(ted, routers)
    for position, edge in enumerate(objects_in(ted, "edges")):
        with located(f"edges[{position}]"):
            near = routers.get(values.text(edge, "local-vertex-id"))
            if near is None:
                raise InputError("its local-vertex-id is not among the vertices")
            adjacency = _adjacency(edge)
            subnet = subnet_of.get(adjacency.address or adjacency.address6 or "", "")
            far_id = values.text(edge, "remote-vertex-id")
        # On a LAN, FRR gives each router one edge, to whichever neighbour it heard last.
        if len(members[subnet]) > 2:
            adjacency.neighbour = Vertex("", subnet)
        elif far_id in routers:
            adjacency.neighbour = routers[far_id].origin
        else:
            unknown = Vertex(adjacency.remote_address or adjacency.remote_address6 or "unknown")
            adjacency.neighbour = min(members[subnet] - {near.origin}, default=unknown)
        near.adjacencies.append(adjacency)
    dump.adverts = list(routers.values())
    return dump


def _router(vertex: dict[str, Any], place: str) -> Advert:
    origin = values.text(vertex, "origin") or ""
    scope = Scope(ISIS, area=level(origin[-1])) if origin.startswith("ISIS_L") else Scope(OSPF)
    router_id = values.address(vertex, "router-id")
    number = values.text(vertex, "vertex-id") or ""
    if not re.fullmatch(r"\d{1,20}", number, re.ASCII):
        raise InputError("its vertex-id must be a whole number")
    digits = f"{int(number):012x}"
    system_id = f"{digits[:4]}.{digits[4:8]}.{digits[8:]}"
    name = system_id if scope.protocol == ISIS else router_id or number
    hostname = values.text(vertex, "name")
    return Advert(place, scope, Vertex(name), hostname=hostname, router_id=router_id)


def _subnets(
    ted: dict[str, Any], routers: dict[str | None, Advert]
) -> tuple[dict[str, str], dict[str, set[Vertex]]]:
    """The subnet of each address, and the routers in each subnet. Also notes node segments."""
    subnet_of: dict[str, str] = {}
    members: dict[str, set[Vertex]] = defaultdict(set)
    for position, subnet in enumerate(objects_in(ted, "subnets")):
        with located(f"subnets[{position}]"), suppress(KeyError):
            router = routers[values.text(subnet, "vertex-id")]
            segment = object_at(subnet, "segment-routing")
            sid, algorithm = values.whole(segment, "pref-sid"), values.whole(segment, "algo")
            written = values.text(subnet, "subnet-id") or ""
            try:
                interface = ip_interface(written)
            except ValueError:
                raise InputError("its subnet-id is not a prefix") from None
            subnet_of[str(interface.ip)] = str(interface.network)
            if interface.network.num_addresses > 4:
                members[str(interface.network)].add(router.origin)
            if sid is not None and not algorithm:
                router.sids[str(interface.ip)] = sid
    return subnet_of, members


def _adjacency(edge: dict[str, Any]) -> Adjacency:
    given = object_at(edge, "edge-attributes")
    address, address6 = (values.address(given, f"local-address{v}") for v in ("", "-v6"))
    return Adjacency(
        style=Style.IPV6 if address6 and not address else Style.MAIN,
        metric=values.whole(edge, "metric"),
        te_metric=values.whole(given, "te-metric"),
        address=address,
        remote_address=values.address(given, "remote-address"),
        address6=address6,
        remote_address6=values.address(given, "remote-address-v6"),
        bandwidth=values.bits(given, "max-link-bandwidth"),
        reservable=values.bits(given, "max-resv-link-bandwidth"),
        delay_us=values.whole(given, "delay"),
        least_delay_us=values.whole(given, "min-delay"),
        srlgs=values.srlgs(values.listed(given, "srlgs")),
    )
