"""OpenConfig's MPLS model under a network instance, as JSON by RFC 7951."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from ...engine.errors import InputError
from .._orders import Bypass, Path, RouterTunnels, Tunnel, TunnelOptions
from .dialect import TunnelDialect

_TYPES = "openconfig-mpls-types:"
_PROTECTION = {
    None: "UNPROTECTED",
    "link": "LINK_PROTECTION_REQUIRED",
    "node": "LINK_NODE_PROTECTION_REQUESTED",
}
_MOST_HOPS = 255
_UNTRIED = "Not tried on a router."


class OpenConfig(TunnelDialect):
    title, suffix, comment = "OpenConfig", ".json", None
    notes = (
        "This was not tried on a router. Merge a file at the root, as a gNMI update. Its rollback "
        "lists the gNMI paths to delete.",
    )

    def tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]:
        constrained = {
            "named-explicit-paths": {"named-explicit-path": list(map(_explicit, router.paths))},
            "tunnels": {
                "tunnel": [_tunnel(t) for t in (*router.tunnels, *map(_as_tunnel, router.bypasses))]
            },
        }
        kind = "openconfig-network-instance-types:DEFAULT_INSTANCE"
        instance = _entry("name", options.instance, {"type": kind})
        instance["mpls"] = {"lsps": {"constrained-path": constrained}}
        root = {"openconfig-network-instance:network-instances": {"network-instance": [instance]}}
        yield json.dumps(root, indent=1)

    def without_tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]:
        above = f"/network-instances/network-instance[name={options.instance}]"
        above += "/mpls/lsps/constrained-path"
        names = [each.name for each in router.tunnels] + [each.name for each in router.bypasses]
        paths = [f"{above}/tunnels/tunnel[name={name}]" for name in names]
        paths += [
            f"{above}/named-explicit-paths/named-explicit-path[name={path.name}]"
            for path in router.paths
        ]
        yield json.dumps({"deletes": paths}, indent=1)

    def tunnel_notes(
        self, routers: Sequence[RouterTunnels], options: TunnelOptions
    ) -> Iterator[str]:
        yield (
            f"The default network instance is taken to be named {options.instance}. Roll an "
            "earlier export back first, or its hops may be left in a path."
        )
        tunnels = [tunnel for router in routers for tunnel in router.tunnels]
        if any(tunnel.standbys for tunnel in tunnels):
            yield (
                "The model cannot say that a secondary path is a standby. See that your routers "
                "signal them in advance, or recovery takes longer than the plan's estimate."
            )
        if any(_kbps(tunnel) != tunnel.primary.kbps for tunnel in tunnels):
            yield (
                "The model has one bandwidth for all of a tunnel's paths, so a tunnel with a "
                "shared backup signals none on its primary either. Its description has the figure."
            )
        if any(router.bypasses for router in routers):
            yield (
                "The model cannot tie a bypass to the interface that it protects. Nothing is "
                "protected until you do that in the router's own model. Each bypass's description "
                "names its interface."
            )


def _entry(key: str, value: object, config: dict[str, Any]) -> dict[str, Any]:
    """OpenConfig repeats a list's key inside `config`."""
    return {key: value, "config": {key: value} | config}


def _explicit(path: Path) -> dict[str, Any]:
    if len(path.hops) > _MOST_HOPS:
        raise InputError(f"path {path.name}: OpenConfig numbers at most {_MOST_HOPS} hops")
    hops = [
        _entry("index", index, {"address": hop, "hop-type": "STRICT"})
        for index, hop in enumerate(path.hops, start=1)
    ]
    return _entry("name", path.name, {}) | {
        "explicit-route-objects": {"explicit-route-object": hops}
    }


def _as_tunnel(bypass: Bypass) -> Tunnel:
    about = f"{bypass.about}. To be tied to interface {bypass.interface}"
    return Tunnel(bypass.name, bypass.destination, bypass.path, (), None, about)


def _kbps(tunnel: Tunnel) -> int:
    return min(path.kbps for path in (tunnel.primary, *tunnel.standbys))


def _tunnel(tunnel: Tunnel) -> dict[str, Any]:
    shared = " Shared, so the plan is the guarantee." * (_kbps(tunnel) != tunnel.primary.kbps)
    config = {
        "type": f"{_TYPES}P2P",
        "signaling-protocol": f"{_TYPES}PATH_SETUP_RSVP",
        "description": f"{tunnel.about}.{shared} {_UNTRIED}",
        "shortcut-eligible": False,
        "protection-style-requested": _TYPES + _PROTECTION[tunnel.protection],
    }
    primary = _along(tunnel.primary)
    attributes = {
        "config": {"destination": tunnel.destination},
        "p2p-primary-path": {"p2p-primary-path": [primary]},
    }
    if tunnel.standbys:
        candidates = [
            _entry("secondary-path", path.name, {"priority": priority})
            for priority, path in enumerate(tunnel.standbys)
        ]
        primary["candidate-secondary-paths"] = {"candidate-secondary-path": candidates}
        secondaries = list(map(_along, tunnel.standbys))
        attributes["p2p-secondary-paths"] = {"p2p-secondary-path": secondaries}
    # RFC 7951 writes a 64-bit number as a string.
    bandwidth = {"specification-type": "SPECIFIED", "set-bandwidth": str(_kbps(tunnel))}
    parts = {"bandwidth": {"config": bandwidth}, "p2p-tunnel-attributes": attributes}
    return _entry("name", tunnel.name, config) | parts


def _along(path: Path) -> dict[str, Any]:
    method = f"{_TYPES}EXPLICITLY_DEFINED"
    config = {"path-computation-method": method, "explicit-path-name": path.name}
    return _entry("name", path.name, config)
