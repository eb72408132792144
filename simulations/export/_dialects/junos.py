"""Junos, as `set` and `delete` commands."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from .._orders import Bypass, Igp, Metric, RouterTunnels, Tunnel, TunnelOptions
from .dialect import MetricDialect, TunnelDialect

_PROTECTION = {"link": "link-protection", "node": "node-link-protection"}


class Junos(MetricDialect, TunnelDialect):
    title, suffix, comment = "Junos", ".set", "#"
    notes = (
        "This was not tried on a Junos router. Load a file with load set FILE, read the "
        "differences, and use commit confirmed.",
    )
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {"isis": ("level",), "ospf": ("area",)}

    def metrics(self, metrics: Sequence[Metric], igp: Igp) -> Iterator[str]:
        for interface, value, about in metrics:
            yield f"# {about}"
            if igp.protocol == "isis":
                yield f"set protocols isis interface {interface} level {igp.level} metric {value}"
            else:
                yield f"set protocols ospf area {igp.area} interface {interface} metric {value}"

    def tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]:
        # `set` adds hops to those of an earlier export's path of the same name.
        yield from self.without_tunnels(router, options)
        for tunnel in router.tunnels:
            yield from _tunnel(tunnel)
        for bypass in router.bypasses:
            yield f"# {bypass.about}"
            for place, address in _places(bypass):
                yield from (
                    f"set {place} {each}" for each in (f"to {address}", "bandwidth 0", "no-cspf")
                )
                yield from (f"set {place} path {hop} strict" for hop in bypass.path.hops)

    def without_tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]:
        for tunnel in router.tunnels:
            yield f"delete protocols mpls label-switched-path {tunnel.name}"
            for path in (tunnel.primary, *tunnel.standbys):
                yield f"delete protocols mpls path {path.name}"
        for bypass in router.bypasses:
            yield from (f"delete {place}" for place, _ in _places(bypass))

    def tunnel_notes(
        self, routers: Sequence[RouterTunnels], options: TunnelOptions
    ) -> Iterator[str]:
        yield (
            "Junos resolves BGP next hops over a tunnel as soon as it is up. A file first deletes "
            "the names that it sets, and Junos warns of those that are not there yet."
        )
        if any(router.bypasses for router in routers):
            yield (
                "The rollback leaves link-protection on each interface, as it may have been there "
                "before. On MX and PTX routers, Juniper's manual asks for local-reversion wherever "
                "no-cspf meets link protection; that is for the whole router, so it is not here."
            )


def _tunnel(tunnel: Tunnel) -> Iterator[str]:
    yield f"# {tunnel.about}"
    for path in (tunnel.primary, *tunnel.standbys):
        yield from (f"set protocols mpls path {path.name} {hop} strict" for hop in path.hops)
    statements = [f"to {tunnel.destination}", "no-cspf"]
    statements += [_PROTECTION[tunnel.protection]] if tunnel.protection else []
    statements.append(f"primary {tunnel.primary.name} bandwidth {1000 * tunnel.primary.kbps}")
    for path in tunnel.standbys:
        statements.append(f"secondary {path.name} bandwidth {1000 * path.kbps}")
        statements.append(f"secondary {path.name} standby")
    yield from (f"set protocols mpls label-switched-path {tunnel.name} {s}" for s in statements)


def _places(bypass: Bypass) -> Iterator[tuple[str, str]]:
    """Junos knows a bypass's merge point by an interface's address, so each has a copy."""
    above = f"protocols rsvp interface {bypass.interface} link-protection bypass {bypass.name}"
    for number, address in enumerate(bypass.merge_addresses, start=1):
        yield above + f".{number}" * (number > 1), address
