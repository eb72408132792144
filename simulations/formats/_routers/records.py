"""What routers advertise, in the same terms whoever printed it."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from ipaddress import IPv4Address, ip_address
from typing import NamedTuple

ISIS, OSPF = "IS-IS", "OSPF"
SYSTEM_ID = re.compile(r"[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}", re.IGNORECASE)


class Scope(NamedTuple):
    """One link-state database. What the dump does not say is empty."""

    protocol: str
    process: str = ""
    vrf: str = ""
    area: str = ""


class Vertex(NamedTuple):
    """A router, or a LAN: IS-IS names that by a router and a circuit, and OSPF by an address."""

    router: str
    lan: str = ""


class Style(Enum):
    """One adjacency is often listed several times. The first style that is there counts."""

    MAIN = auto()
    NARROW = auto()
    SUMMARY = auto()
    """Repeats the neighbour and the metric above the TLVs."""
    IPV6 = auto()
    TE = auto()
    """An OSPF TE LSA, which describes a link of the router LSA."""
    SRLG = auto()


@dataclass(slots=True, eq=False)
class Adjacency:
    """One direction of a link. Bandwidths are in bits a second."""

    neighbour: Vertex | None = None
    style: Style = Style.MAIN
    metric: int | None = None
    te_metric: int | None = None
    address: str | None = None
    remote_address: str | None = None
    address6: str | None = None
    remote_address6: str | None = None
    local_id: int | None = None
    remote_id: int | None = None
    bandwidth: float | None = None
    reservable: float | None = None
    delay_us: int | None = None
    least_delay_us: int | None = None
    srlgs: list[str] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Advert:
    """One fragment of an LSP, or one LSA."""

    place: str
    scope: Scope
    origin: Vertex
    part: int | str = 0
    """The number of the fragment, or what tells a router's opaque LSAs apart."""
    sequence: int = 0
    withdrawn: bool = False
    has_details: bool = True
    """False for a line of the brief listing."""
    hostname: str | None = None
    system_id: str | None = None
    router_id: str | None = None
    overload: bool = False
    sids: dict[str, int] = field(default_factory=dict)
    """Node segments of the ordinary shortest paths, by the address of their prefix."""
    adjacencies: list[Adjacency] = field(default_factory=list)


@dataclass
class Dump:
    """One file of router output."""

    file: str = ""
    formats: list[str] = field(default_factory=list)
    adverts: list[Advert] = field(default_factory=list)
    hostnames: dict[str, str] = field(default_factory=dict)
    """By system id, from a table of them."""
    warnings: list[str] = field(default_factory=list)


def isis_vertex(text: str) -> Vertex:
    """From a system id or hostname, and its circuit: `r1.00`."""
    name, _, circuit = text.rpartition(".")
    name = name.lower() if SYSTEM_ID.fullmatch(name) else name
    return Vertex(name, "" if circuit == "00" else circuit.lower())


def level(number: object) -> str:
    return f"level-{number}"


def ospf_area(text: str) -> str:
    """One spelling for area 0.0.0.1 and area 1."""
    try:
        address = IPv4Address(int(text) if text.isdecimal() else text)
    except ValueError:
        return text
    return str(int(address) if int(address) < 2**16 else address)


def usable_address(text: str) -> str | None:
    """The usual spelling of an address. Routers print zeros for one that they lack."""
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return str(address) if int(address) >= 2**24 else None
