"""Cisco IOS XR. Blocks come in the order of a running configuration.

That matters: inside `mpls traffic-eng`, a line `interface ...` would be read as one of its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from ...engine.errors import InputError
from ...engine.network import UNUSABLE_METRIC
from .._orders import LAST_TUNNEL_NUMBER, Bypass, Igp, Metric, RouterTunnels, Tunnel, TunnelOptions
from .dialect import MetricDialect, TunnelDialect

_MOST_KBPS = 2**32 - 1
_NO_BANDWIDTH = "np-shared"
_PROTECTION = {"link": [" fast-reroute"], "node": [" fast-reroute", " fast-reroute protect node"]}


class IosXr(MetricDialect, TunnelDialect):
    title, suffix, comment = "IOS XR", ".cfg", "!!"
    notes = (
        "This was not tried on an IOS XR router. Load a file with load FILE, read the "
        "differences, and use commit confirmed.",
    )
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "isis": ("instance", "level"),
        "ospf": ("instance", "area"),
    }

    def metrics(self, metrics: Sequence[Metric], igp: Igp) -> Iterator[str]:
        yield from (f"!! {metric.interface}. {metric.about}" for metric in metrics)
        yield f"router {igp.protocol} {igp.instance}"
        if igp.protocol == "isis":
            for interface, value, _ in metrics:
                spelt = "maximum" if value == UNUSABLE_METRIC else value
                yield from (f" interface {interface}", "  address-family ipv4 unicast")
                yield from (f"   metric {spelt} level {igp.level}", "  !", " !")
        else:
            yield f" area {igp.area}"
            for interface, value, _ in metrics:
                yield from (f"  interface {interface}", f"   cost {value}", "  !")
            yield " !"
        yield "!"

    def tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]:
        for path in router.paths:
            yield f"explicit-path name {path.name}"
            for index, hop in enumerate(path.hops, start=1):
                yield f" index {index} next-address strict ipv4 unicast {hop}"
            yield "!"
        for number, tunnel in _numbered(router, options):
            yield from (f"!! {tunnel.about}", f"interface tunnel-te{number}")
            if options.loopback:
                yield f" ipv4 unnumbered {options.loopback}"
            yield from (f" signalled-name {tunnel.name}", f" destination {tunnel.destination}")
            if isinstance(tunnel, Tunnel):
                yield from _paths_of(tunnel)
            else:
                yield f" path-option 1 explicit name {tunnel.path.name}"
            yield "!"
        yield from _traffic_eng(router, options, "")

    def without_tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]:
        yield from (f"no interface tunnel-te{number}" for number, _ in _numbered(router, options))
        yield from (f"no explicit-path name {path.name}" for path in router.paths)
        yield from _traffic_eng(router, options, "no ")

    def tunnel_notes(
        self, routers: Sequence[RouterTunnels], options: TunnelOptions
    ) -> Iterator[str]:
        if not options.loopback:
            yield (
                "No loopback was named, so the tunnels have no source address yet. Name one and "
                "export again, or add ipv4 unnumbered to each tunnel."
            )
        last = max(_numbered(router, options)[-1][0] for router in routers)
        yield (
            f"The numbers from tunnel-te{options.first_tunnel} to tunnel-te{last} must be free: a "
            "file would change a tunnel that has one, and the rollback would delete it. Roll an "
            "earlier export back first."
        )
        if any(len(tunnel.standbys) > 1 for router in routers for tunnel in router.tunnels):
            yield (
                "IOS XR keeps one standby up at a time. It signals a second backup only after a "
                "first failure, so two failures close together take longer to recover from."
            )


def _numbered(router: RouterTunnels, options: TunnelOptions) -> list[tuple[int, Tunnel | Bypass]]:
    tunnels: list[Tunnel | Bypass] = [*router.tunnels, *router.bypasses]
    if options.first_tunnel + len(tunnels) - 1 > LAST_TUNNEL_NUMBER:
        raise InputError(
            f"first tunnel: a router needs {len(tunnels):,} numbers, and IOS XR's end at "
            f"{LAST_TUNNEL_NUMBER:,}"
        )
    return list(enumerate(tunnels, start=options.first_tunnel))


def _paths_of(tunnel: Tunnel) -> Iterator[str]:
    if tunnel.primary.kbps > _MOST_KBPS:
        raise InputError(f"tunnel {tunnel.name}: IOS XR signals at most {_MOST_KBPS:,} kb/s")
    yield f" signalled-bandwidth {tunnel.primary.kbps}"
    yield from _PROTECTION.get(tunnel.protection or "", [])
    if tunnel.standbys:
        yield " path-protection"
    for level, path in enumerate((tunnel.primary, *tunnel.standbys), start=1):
        protected_by = f" protected-by {level + 1}" * (level <= len(tunnel.standbys))
        shared = f" attribute-set {_NO_BANDWIDTH}" * (path.kbps != tunnel.primary.kbps)
        yield f" path-option {level} explicit name {path.name}{protected_by}{shared}"


def _traffic_eng(router: RouterTunnels, options: TunnelOptions, no: str) -> Iterator[str]:
    bound: dict[str, list[int]] = defaultdict(list)
    for number, tunnel in _numbered(router, options):
        if isinstance(tunnel, Bypass):
            bound[tunnel.interface].append(number)
    shares = any(path.kbps != t.primary.kbps for t in router.tunnels for path in t.standbys)
    if not (bound or shares):
        return
    yield "mpls traffic-eng"
    for interface, numbers in bound.items():
        yield f" interface {interface}"
        yield from (f"  {no}backup-path tunnel-te {number}" for number in numbers)
        yield " !"
    if shares:
        yield f" {no}attribute-set path-option {_NO_BANDWIDTH}"
        yield from () if no else ("  signalled-bandwidth 0", " !")
    yield "!"
