"""OSPFv2 databases as each vendor prints them."""

import re
from ipaddress import IPv4Address

from ..records import OSPF, Adjacency, Advert, Scope, Style, Vertex, ospf_area, usable_address
from .lines import Dialect, Fields, Reader, link, node_sid, prefix, router

SIGN = re.compile(r"L[Ss] [Aa]ge|OSPF database|link count \d")
_MAX_AGE = 3600
# Sequence numbers are signed, and start at the lowest.
_SIGN_BIT = 0x80000000


def _heading(reader: Reader, fields: Fields) -> None:
    reader.end_listing()
    scope = reader.scope if reader.scope.protocol == OSPF else Scope(OSPF)
    if "area" in fields:
        reader.scope = scope._replace(area=ospf_area(fields["area"]))
    else:
        vrf = fields.get("vrf", "default")
        reader.scope = Scope(OSPF, fields.get("process", ""), "" if vrf == "default" else vrf)
    if "area" not in fields or "junos" in fields:
        reader.is_skipping = False


def _other_version(reader: Reader, fields: Fields) -> None:
    reader.end_listing()
    reader.is_skipping = True


def _lsa(reader: Reader, fields: Fields) -> None:
    scope = reader.scope if reader.scope.protocol == OSPF else Scope(OSPF)
    advert = Advert(reader.place, scope, Vertex(""), part="", has_details=False)
    reader.begin(None if reader.is_skipping else advert)
    _header(reader, fields)


def _header(reader: Reader, fields: Fields) -> None:
    """The kind comes before the id, and that before the router, whether on one line or several."""
    if not (advert := reader.advert):
        return
    if kind := fields.get("kind", "").lower():
        if not kind.startswith(("router", "network", "opaq", "area-local")):
            reader.dump.adverts.pop()
            return reader.begin(None)
        advert.part = 0 if kind.startswith("router") else kind[0]
    if "lsa_id" in fields and advert.part == "n":
        advert.origin, advert.part = Vertex("", fields["lsa_id"]), 0
    elif "lsa_id" in fields and advert.part:
        advert.part = f"opaque {fields['lsa_id']}"
    if "router_id" in fields and not advert.origin.lan:
        advert.origin, advert.router_id = Vertex(fields["router_id"]), fields["router_id"]
    if "sequence" in fields:
        advert.sequence = int(fields["sequence"], 16) ^ _SIGN_BIT
    if "age" in fields:
        advert.withdrawn = _MAX_AGE <= int(fields["age"]) < 2**15


def _link_count(reader: Reader, fields: Fields) -> None:
    if reader.advert and reader.advert.part == 0:
        reader.links_to_come = int(fields["count"])


def _new_link(reader: Reader, fields: Fields) -> None:
    """Of a router LSA. Until its kind is known, it leads to a router."""
    reader.add(Adjacency(), {})
    _link_part(reader, fields)


def _new_te_link(reader: Reader, fields: Fields) -> None:
    reader.add(Adjacency(style=Style.TE), {})
    _link_part(reader, fields)


def _link_part(reader: Reader, fields: Fields) -> None:
    """The kind, id or data of a link, which vendors print in different orders."""
    if not (adjacency := reader.adjacency):
        return
    known = adjacency.neighbour or Vertex("")
    far = fields.get("link_id") or known.router or known.lan.strip("?")
    if "lan" in fields or known.lan:
        adjacency.neighbour = Vertex("", far or "?")
    else:
        adjacency.neighbour = Vertex(far)
    if (data := fields.get("address", "")).startswith("0.") and usable_address(f"1{data[1:]}"):
        # An unnumbered link has its interface's index there.
        adjacency.local_id = int(IPv4Address(data))
    link(reader, fields)
    if "virtual" in fields:
        reader.virtual_links.append(reader.line_number)
    if reader.advert and ("stub" in fields or "virtual" in fields):
        reader.advert.adjacencies.pop()
        reader.adjacency = None


def _cost(reader: Reader, fields: Fields) -> None:
    reader.links_to_come -= 1
    link(reader, fields)


def _attached(reader: Reader, fields: Fields) -> None:
    reader.add(Adjacency(Vertex(fields["router_id"])), {})


def _own_prefix(reader: Reader, fields: Fields) -> None:
    """Border routers and mapping servers also advertise the segments of others."""
    is_own = reader.advert and reader.advert.router_id == fields["prefix"]
    prefix(reader, fields if is_own else {})


def _hold(reader: Reader, fields: Fields) -> None:
    reader.held = f"{fields['label']}: "


def _address_list(reader: Reader, fields: Fields) -> None:
    reader.held = f"{fields['label']} "


_KINDS = r"(?:(?P<stub>Stub)|(?P<virtual>Virtual)|(?P<lan>Trans|Broadcast|Multi))?"

_CISCO = Dialect(
    "Cisco or FRR OSPF database",
    headings=[
        (_other_version, r"OSPF(?:v3|3) "),
        (
            _heading,
            r"OSPF Router with ID \(\S+\)(?: ?\(Process ID (?P<process>[^\s,)]+)"
            r"(?:,? VRF (?P<vrf>[^\s)]+))?)?",
        ),
        (_heading, r".{0,50}(?:Link States|Opaque-LSA) \(Area <area>"),
    ],
    openings=[(_lsa, r"(?-i:LS) age: (?:MAXAGE\()?<age>")],
    details=[
        (_header, r"LS Type: <kind>"),
        (_header, r"Link State ID: <lsa_id>"),
        (_header, r"Advertising Router: <router_id>"),
        (_header, r"LS Seq Number: (?:0x)?<sequence>"),
        (_link_count, r"Number of Links: <count>"),
        (_new_link, rf"Link connected to: (?:an? )?{_KINDS}"),
        (_link_part, r"\(Link ID\)[^:]*: <link_id>"),
        (_link_part, r"\(Link Data\)[^:]*: <address>"),
        (_cost, r"TOS 0 Metrics?: <metric>"),
        (_attached, r"Attached Router: <router_id>"),
        (_new_te_link, rf"(?:Link connected to |Link-Type: ){_KINDS}"),
        (_link_part, r"(?:Link-ID: )?Link[ -]ID: <link_id>"),
        (_address_list, r"(?P<label>Local|Remote) Interface IP Address\(es\)"),
        (link, r"(?:(?:Interface Address: ){1,2}|Local #0: )<address>"),
        (link, r"(?:(?:Neighbor Address: ){1,2}|Remote #0: )<remote_address>"),
        (link, r"IGP Metric: <metric>"),
        (link, r"(?:Admin|Traffic Engineering) Metric: <te_metric>"),
        (link, r"Maximum bandwidth: <bandwidth>"),
        (link, r"Maximum reservable bandwidth(?: global)?: <reservable>"),
        (link, r"\w+ Average Link Delay: <delay_us>"),
        (link, r"\w+ Min/Max Link Delay: <least_delay_us>"),
        (router, r"Hostname: <hostname>"),
        (_own_prefix, r"(?:Prefix|Address): <prefix>/32"),
        (prefix, r"Algo(?:rithm)?: (?! |0\b|SPF)"),
        (node_sid, r"(?:SID Index|SID|Index): <sid>"),
    ],
)

_JUNOS = Dialect(
    "Junos OSPF database",
    headings=[(_heading, r"(?P<junos>OSPF) (?:link state )?database, Area <area>")],
    openings=[
        (_lsa, r"(?P<kind>[a-z]+)[ *]+<lsa_id> <router_id> 0x<sequence> <age> 0x\w+ 0x\w+ \d+$")
    ],
    details=[
        (_link_count, r"bits \w+, link count <count>"),
        (_new_link, rf"id <link_id>, data <address>, Type {_KINDS}"),
        (_cost, r"(?:Topology|TOS) count:? \d+, (?:Default|TOS 0) metric:? <metric>"),
        (_attached, r"attached router <router_id>"),
        (
            _hold,
            r"(?P<label>Linktype|LinkID|LocIfAdr|RemIfAdr|TEMetric|MaxBW|MaxRsvBW|Prefix|Algorithm"
            r"|SID|LinkLocalRemoteIdentifier) \(\d+\), length \d+:$",
        ),
        (_new_te_link, r"Linktype: (?:1|(?P<lan>2))"),
        (_link_part, r"LinkID: <link_id>"),
        (link, r"LocIfAdr: <address>"),
        (link, r"RemIfAdr: <remote_address>"),
        (link, r"LinkLocalRemoteIdentifier: Local <local_id>, Remote <remote_id>"),
        (link, r"TEMetric: <te_metric>"),
        (link, r"MaxBW: <bandwidth><unit>"),
        (link, r"MaxRsvBW: <reservable><unit>"),
        (_own_prefix, r"Prefix: <prefix>"),
        (prefix, r"Algorithm: [1-9]"),
        (node_sid, r"SID: <sid>"),
    ],
)

_HUAWEI = Dialect(
    "Huawei OSPF database",
    headings=[
        (_heading, r"OSPF Process <process> with Router ID"),
        (_heading, r"Area: <area>$"),
    ],
    openings=[(_lsa, r"Type: (?P<kind>Router|Network|Sum-\w+|External|NSSA|Opq-\w+)$")],
    details=[
        (_header, r"Ls id: <lsa_id>"),
        (_header, r"Adv rtr: <router_id>"),
        (_header, r"Ls age: <age>"),
        (_header, r"seq#: <sequence>"),
        (_link_count, r"Link count: <count>"),
        (_new_link, r"(?:\* )?Link ID: <link_id>"),
        (_link_part, r"Data: <address>"),
        (_link_part, rf"Link Type: {_KINDS}"),
        (_cost, r"Metric: <metric>"),
        (_attached, r"Attached Router:? <router_id>"),
    ],
)

DIALECTS = (_CISCO, _JUNOS, _HUAWEI)
