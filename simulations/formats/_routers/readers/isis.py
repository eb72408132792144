"""IS-IS databases as each vendor prints them."""

import re

from simulations.engine.wording import counted

from ..records import ISIS, Adjacency, Advert, Scope, Style, isis_vertex, level
from .lines import Action, Dialect, Fields, Reader, ignore, link, node_sid, prefix, router

SIGN = re.compile(r"\.[0-9a-fA-F]{2}-[0-9a-fA-F]{2}[\s*]|Dynamic [Hh]ostname")


def _heading(reader: Reader, fields: Fields) -> None:
    reader.end_listing()
    scope = reader.scope if reader.scope.protocol == ISIS else Scope(ISIS)
    if "process" in fields:
        process, vrf = fields["process"], fields.get("vrf", "default")
        scope = Scope(ISIS, "" if process == "null" else process, "" if vrf == "default" else vrf)
    reader.scope = scope._replace(area=level(fields["level"])) if "level" in fields else scope


def _lsp(reader: Reader, fields: Fields) -> None:
    name, _, fragment = fields["lsp"].rpartition("-")
    scope = reader.scope if reader.scope.protocol == ISIS else Scope(ISIS)
    if "level" in fields:
        scope = scope._replace(area=level(fields["level"]))
    reader.begin(
        Advert(reader.place, scope, isis_vertex(name), int(fragment, 16), has_details=False)
    )
    _header(reader, fields)


def _header(reader: Reader, fields: Fields) -> None:
    if advert := reader.advert:
        advert.sequence = int(fields.get("sequence", "0"), 16) or int(fields.get("count", "0"))
        advert.withdrawn = "purged" in fields
        router(reader, fields)


def _neighbour(style: Style | None) -> Action:
    """Without a style, it is that of the TLV that it stands in."""

    def add(reader: Reader, fields: Fields) -> None:
        neighbour = isis_vertex(fields["neighbour"]) if "neighbour" in fields else None
        reader.add(Adjacency(neighbour, style or reader.style), fields)

    return add


def _tlv(style: Style) -> Action:
    def enter(reader: Reader, fields: Fields) -> None:
        reader.adjacency, reader.style = None, style

    return enter


def _name_neighbour(reader: Reader, fields: Fields) -> None:
    if reader.adjacency and not reader.adjacency.neighbour:
        reader.adjacency.neighbour = isis_vertex(fields["neighbour"])


def _if_indented(reader: Reader, fields: Fields) -> None:
    """Junos has the same words for the address of a link and for that of the router."""
    if reader.indent > reader.adjacency_indent:
        link(reader, fields)


def _srlg_values(reader: Reader, fields: Fields) -> None:
    if reader.adjacency and reader.adjacency.style is Style.SRLG:
        link(reader, fields)


def _total(reader: Reader, fields: Fields) -> None:
    if 0 < reader.listed < int(fields["count"]):
        reader.cut_short(
            f"{reader.place} counts {counted(int(fields['count']), 'LSP')}, "
            f"but the listing has {reader.listed:,}"
        )
    reader.is_closed = True
    reader.end_listing()


def _last_line(reader: Reader, fields: Fields) -> None:
    reader.is_closed = True


def _junos_tlvs(reader: Reader, fields: Fields) -> None:
    reader.is_closed = False


def _hostname_row(reader: Reader, fields: Fields) -> None:
    if not reader.advert:
        reader.dump.hostnames[fields["system_id"].lower()] = fields["hostname"]
        reader.saw("IS-IS hostnames")


_MAIN, _NARROW, _IPV6, _SRLG = map(_neighbour, (Style.MAIN, Style.NARROW, Style.IPV6, Style.SRLG))
_BITS = r"[01]/[01]/(?:0|(?P<overload>1))"
# A purged LSP shows a lifetime of 0, or in brackets how long it is still kept.
_LIFETIME = r"(?:(?P<purged>0(?!\d)|\(\d+\))|\d+)"

_CISCO = Dialect(
    "Cisco IS-IS database",
    headings=[
        (_heading, r"Tag (?P<process>[^\s:]+):$"),
        (_heading, r"IS-IS Process: <process> LSP database(?: VRF: <vrf>)?"),
        (_heading, r"IS-IS <process> \(Level-<level>\) Link State Database"),
        (_heading, r"IS-IS Level[- ]<level> (?:link.state database|LSP \S+$)"),
        (_total, r"Total Level-\d LSP count: <count>"),
    ],
    openings=[(_lsp, rf"<lsp> ?\*? ?0x<sequence> 0x\w+ {_LIFETIME}[ /()*\d]{{0,20}}? {_BITS}")],
    details=[
        (_MAIN, r"Metric: <metric> IS-Extended <neighbour>"),
        (_NARROW, r"Metric: <metric> IS <neighbour>"),
        (_IPV6, r"Metric: <metric> (?:IS \(MT-IPv6\)|MT \(IPv6 Unicast\) IS-Extended) <neighbour>"),
        (prefix, r"Metric: \d+ (?:(?:MT \(.*\) )?IP\S* (?:\(\S+\) )?<prefix>/)?"),
        (_MAIN, r"Extended IS: <neighbour> Metric: <metric>"),
        (_IPV6, r"(?:MtExtend IS: )?<neighbour> Metric: <metric>"),
        (prefix, r"Extended IP: <prefix>/"),
        (router, r"Hostname: <hostname>"),
        (router, r"Router (?:ID|CAP): <router_id>"),
        (link, r"Interface IP Address: <address>"),
        (link, r"(?:Neighbor IP|IP Neighbor) Address: <remote_address>"),
        (link, r"Interface IPv6 Address: <address6>"),
        (link, r"Neighbor IPv6 Address: <remote_address6>"),
        (link, r"Local Interface ID: <local_id>(?:, Remote Interface ID: <remote_id>)?"),
        (link, r"Remote Interface ID: <remote_id>"),
        (link, r"Physical (?:LINK )?BW: <bandwidth> <unit>"),
        (link, r"Reservable (?:Global pool )?BW: <reservable> <unit>"),
        (link, r"(?:Link Average Delay: |Uni Link Delay\(Avg.*Value: )<delay_us>"),
        (link, r"(?:Link Min/Max Delay: |Uni Link Delay\(Min/Max.* Min: )<least_delay_us>"),
        (node_sid, r"Prefix-SID Index: <sid>, (?:Algorithm: (?:0|SPF), )?R:0 N:1"),
        (_SRLG, r"(?:MPLS|IPv6|Application Specific) SRLG: <neighbour>"),
        (ignore, r"SRLGs:$"),
        (_srlg_values, r"(?P<srlgs>\[\d+\]: \d.*)"),
    ],
)

_JUNOS = Dialect(
    "Junos IS-IS database",
    openings=[(_lsp, rf"<lsp> Sequence: 0x<sequence>, Checksum: \w+, Lifetime: {_LIFETIME}")],
    details=[
        (_MAIN, r"IS extended neighbor: <neighbour>, Metric: default <metric>"),
        (_NARROW, r"IS neighbor: <neighbour>, \w+, Metric: default <metric>"),
        (_neighbour(Style.SUMMARY), r"(?:IPV4 Unicast )?IS neighbor: <neighbour> Metric: <metric>"),
        (prefix, r"(?:IP extended|IPv6) prefix: <prefix>/"),
        (prefix, r".{0,30}\bIS .{0,20}neighbor:|Router Capability"),
        (router, r"Hostname: <hostname>"),
        (router, r"IP router id: <router_id>"),
        (router, r"Checksum: .* Attributes: .*(?P<overload>Overload)"),
        (_if_indented, r"IP address: <address>"),
        (_if_indented, r"IPv6 address: <address6>"),
        (link, r"Neighbor's IP address: <remote_address>"),
        (link, r"Neighbor's IPv6 address: <remote_address6>"),
        (link, r"Local interface index: <local_id>, Remote interface index: <remote_id>"),
        (link, r"Maximum bandwidth: <bandwidth><unit>"),
        (link, r"Maximum reservable bandwidth: <reservable><unit>"),
        (link, r"(?:Unidirectional link|Average) delay: <delay_us>"),
        (link, r"Min(?:imum| unidirectional link) delay: <least_delay_us>"),
        (node_sid, r"Node SID, Flags: \w+\(R:0,N:1.*Algo: SPF\(0\), Value: <sid>"),
        (_junos_tlvs, r"Header: LSP ID"),
        (_last_line, r"No queued transmissions|Transmi"),
    ],
)

_NOKIA = Dialect(
    "Nokia IS-IS database",
    headings=[
        (_heading, r"(?:Rtr|Router) (?:Base|<vrf>) ISIS Instance <process> Database"),
        (_heading, r"Displaying Level <level> database"),
        (_total, r"Level \(\d\) LSP Count: <count>"),
    ],
    openings=[(_lsp, r"LSP ID: <lsp> Level: L<level>")],
    details=[
        (_header, rf"Sequence: 0x<sequence> Checksum: \w+ Lifetime: {_LIFETIME}"),
        (router, r"Attributes: .*\b(?P<overload>OV|Overload)\b"),
        (router, r"SYS ID: <system_id>"),
        (router, r"IS-Hostname: <hostname>"),
        (router, r"Router ID: <router_id>"),
        (_tlv(Style.MAIN), r"TE IS Nbrs:"),
        (_tlv(Style.IPV6), r"MT IS Nbrs:"),
        (_neighbour(None), r"Nbr: <neighbour>"),
        (_NARROW, r"Default Metric: \([IE]\) <metric>"),
        (_name_neighbour, r"Neighbor: <neighbour>"),
        (prefix, r"Prefix: <prefix>|(?:TE IP|(?:MT )?IPv[46]|Internal|External) Reach"),
        (link, r"Default Metric: <metric>"),
        (link, r"IF Addr: <address>"),
        (link, r"Nbr IP: <remote_address>"),
        (link, r"IPv6 Addr: <address6>"),
        (link, r"Nbr IPv6: <remote_address6>"),
        (link, r"LclId: <local_id>"),
        (link, r"RmtId: <remote_id>"),
        (link, r"MaxLink BW: <bandwidth> <unit>"),
        (link, r"Resvble BW: <reservable> <unit>"),
        (link, r"Delay: <delay_us>"),
        (link, r"Delay Min: <least_delay_us>"),
        (node_sid, r"Prefix-SID Index: <sid>, Algo: 0, Flags: (?-i:N)"),
        (_SRLG, r"SRLGs: <neighbour>"),
        (ignore, r"TE SRLGs:$|Num SRLGs:"),
        (_srlg_values, r"<srlgs>$"),
    ],
    always_closes=True,
)

_ARISTA = Dialect(
    "Arista IS-IS database",
    headings=[(_heading, r"IS-?IS Instance: <process> VRF: <vrf>")],
    openings=[
        (
            _lsp,
            rf"(?:[HU] )*<lsp> <count> \d+ {_LIFETIME} (?:\d+ )?L[12]\S* (?:<system_id>\S* )?"
            r"<(?:[^>]*(?P<overload>Overload))?",
        )
    ],
    details=[
        (_MAIN, r"IS Neighbor: <neighbour> Metric: <metric>"),
        (_NARROW, r"IS Neighbor ?\(Narrow[^)]*\): <neighbour> Metric: <metric>"),
        (_IPV6, r"IS Neighbor ?\(MT-IPv6\): <neighbour> Metric: <metric>"),
        (prefix, r"Reachability[^:]*: <prefix>/|IS Neighbor|Router Capabilities"),
        (router, r"Hostname: <hostname>"),
        (router, r"TE IPv4 router ID: <router_id>"),
        (_if_indented, r"(?:IPv4 )?Interface Address: <address>"),
        (link, r"(?:IPv4 )?Neighbor Address: <remote_address>"),
        (_if_indented, r"(?:Global )?(?:IPv6 )?Interface Address: <address6>"),
        (link, r"(?:IPv6 )?Neighbor Address: <remote_address6>"),
        (link, r"Local link (?:ID|identifier): <local_id>"),
        (link, r"Remote link (?:ID|identifier): <remote_id>"),
        (link, r"Maximum link BW: <bandwidth> <unit>"),
        (link, r"Maximum reservable link BW: <reservable> <unit>"),
        (link, r"(?:Average )?Unidirectional link delay: <delay_us>"),
        (link, r"Min/Max unidirectional link delay: <least_delay_us>"),
        (node_sid, r"SR Prefix-SID: <sid> Flags: \[ ?N[^]]*\] Algorithm: 0\b"),
        (_SRLG, r"(?:IPv6 |Application Specific )?Shared Risk Link Group: Neighbor <neighbour>"),
        (_srlg_values, r"Group IDs?: (?:\D.*\()?<srlgs>"),
    ],
)

_FRR = Dialect(
    "FRR IS-IS database",
    headings=[
        (_heading, r"Area (?!Address(?:es)?:)(?P<process>[^\s:]+):$"),
        (_total, r"<count> LSPs$"),
        (_hostname_row, r"(?:[12] |\* |[12] \* )<system_id>(?:\.00-00)?\*? <hostname>$"),
    ],
    openings=[(_lsp, rf"<lsp> ?\*? ?\d+ 0x<sequence> 0x\w+ {_LIFETIME} {_BITS}")],
    details=[
        (_MAIN, r"Extended Reachability: <neighbour> \(Metric: <metric>\)"),
        (_NARROW, r"IS Reachability: <neighbour> \(Metric: <metric>\)"),
        (_IPV6, r"MT Reachability: <neighbour> \(Metric: <metric>\) ipv6-unicast"),
        (prefix, r"(?:Extended |MT )?IP(?:v6)? Reachability: <prefix>/|MT Reachability"),
        (router, r"Hostname: <hostname>"),
        (router, r"(?:TE Router ID|Router Capability): <router_id>"),
        (link, r"Local Interface IP Address\(es\): <address>"),
        (link, r"Remote Interface IP Address\(es\): <remote_address>"),
        (link, r"Local Interface IPv6 Address\(es\): <address6>"),
        (link, r"Remote Interface IPv6 Address\(es\): <remote_address6>"),
        (link, r"Link Local ID: <local_id>"),
        (link, r"Link Remote ID: <remote_id>"),
        (link, r"Maximum Bandwidth: <bandwidth> \(Bytes"),
        (link, r"Maximum Reservable Bandwidth: <reservable> \(Bytes"),
        (link, r"\w+ Average Link Delay: <delay_us>"),
        (link, r"\w+ Min/Max Link Delay: <least_delay_us>"),
        (node_sid, r"SR Prefix-SID (?:Index|Label): <sid>, Algorithm: 0, Flags: NODE"),
    ],
    always_closes=True,
)

DIALECTS = (_CISCO, _JUNOS, _NOKIA, _ARISTA, _FRR)
