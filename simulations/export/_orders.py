"""What routers are to be told, in no vendor's words. Every string here is safe to write."""

import re
from dataclasses import dataclass, field
from ipaddress import IPv4Address
from typing import NamedTuple

from ..engine.errors import InputError
from ..engine.settings import check_choice
from ._words import check_word

LAST_TUNNEL_NUMBER = 65_535


@dataclass(frozen=True)
class Igp:
    """Where in a router's configuration the metrics stand. A network file does not say."""

    protocol: str
    """`isis` or `ospf`."""
    level: int | None = None
    area: str | None = None
    instance: str | None = None
    """The name of the process."""

    def __post_init__(self) -> None:
        check_choice(self.protocol, ("isis", "ospf"), "igp")
        check_word(self.instance, "instance")
        if self.level not in (None, 1, 2):
            raise InputError(f"level: must be 1 or 2, not {self.level}")
        if self.level and self.protocol == "ospf":
            raise InputError("level: OSPF has areas, not levels")
        if self.area is not None and self.protocol == "isis":
            raise InputError("area: an IS-IS metric belongs to a level, not to an area")
        if self.area is not None:
            try:
                IPv4Address(int(self.area) if re.fullmatch("[0-9]+", self.area) else self.area)
            except ValueError:
                raise InputError(f"area: write it as 0 or as 0.0.0.0, not {self.area!r}") from None


@dataclass(frozen=True, kw_only=True)
class TunnelOptions:
    unit: str | None = None
    """The bit rate that the plan's numbers are in, where its network states none."""
    loopback: str | None = None
    """For IOS XR: the interface whose address tunnels borrow."""
    first_tunnel: int = 10_000
    """For IOS XR, which numbers each router's tunnels."""
    instance: str = "DEFAULT"
    """For OpenConfig: the name of the default network instance."""

    def __post_init__(self) -> None:
        check_word(self.loopback, "loopback")
        check_word(self.instance, "instance")
        if not 0 <= self.first_tunnel <= LAST_TUNNEL_NUMBER:
            raise InputError(f"first tunnel: must be between 0 and {LAST_TUNNEL_NUMBER:,}")


class Metric(NamedTuple):
    interface: str
    value: int
    about: str
    """For a comment."""


class Path(NamedTuple):
    name: str
    hops: tuple[str, ...]
    """The address by which it enters each router after the first."""
    kbps: int


class Tunnel(NamedTuple):
    name: str
    destination: str
    primary: Path
    standbys: tuple[Path, ...]
    protection: str | None
    """What it asks of the routers on its way: `link`, `node`, or nothing."""
    about: str


class Bypass(NamedTuple):
    name: str
    interface: str
    """The one that it protects."""
    destination: str
    path: Path
    merge_addresses: tuple[str, ...]
    """Those by which its tunnels enter the merge point: several, over parallel links."""
    about: str


@dataclass
class RouterTunnels:
    tunnels: list[Tunnel] = field(default_factory=list)
    bypasses: list[Bypass] = field(default_factory=list)

    @property
    def paths(self) -> list[Path]:
        of_tunnels = [path for each in self.tunnels for path in (each.primary, *each.standbys)]
        return of_tunnels + [bypass.path for bypass in self.bypasses]
