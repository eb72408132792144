"""A reserved plan as RSVP-TE tunnels."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from ..engine.errors import InputError
from ..engine.limits import is_overloaded, utilization
from ..engine.network import UNUSABLE_METRIC, Network
from ..engine.plan import AnyPlan, Plan, PlannedDemand
from ..engine.settings import check_choice
from ..engine.strategies import STRATEGIES
from ..engine.wording import ESTIMATES, counted
from ..formats._units import RATE_UNITS, conversion_factor, rate_unit
from ._bypasses import Facility, Planned, planned_bypasses
from ._dialects import TUNNEL_DIALECTS
from ._files import Export, assemble
from ._inventory import Inventory, Port
from ._orders import Bypass, Path, RouterTunnels, Tunnel, TunnelOptions
from ._words import Names, identifier, plain

# With a path's suffix, within the 32 characters that older Junos allows.
_LONGEST_NAME = 29
_NEAREST_FACILITY = {"kini": "kini-facility", "lean-local": "lean-facility"}
_DEDICATED = ("de-sfp", "de-dfp")


def export_tunnels(plan: AnyPlan, to: str, options: TunnelOptions | None = None) -> Export:
    """Of a plan that has passed the audit."""
    check_choice(to, TUNNEL_DIALECTS, "to")
    dialect, options, reserved = TUNNEL_DIALECTS[to], options or TunnelOptions(), _tellable(plan)
    carried = [demand for demand in reserved.demands if demand.status != "rejected"]
    if not carried:
        raise InputError("the plan carries no demand, so there is nothing to write")
    bypasses = planned_bypasses(reserved, carried) if reserved.scope == "local" else {}
    layout = _Layout(reserved, options.unit)
    for demand in carried:
        layout.add_tunnels(demand)
    for facility, planned in bypasses.items():
        layout.add_bypass(facility, planned)
    layout.inventory.check()
    routers = layout.routers
    return assemble(
        dialect,
        f"Tunnels of the {plan.strategy[:40]} plan",
        sorted(routers, key=plan.network.node_index.__getitem__),
        lambda name: (
            dialect.tunnels(routers[name], options),
            dialect.without_tunnels(routers[name], options),
        ),
        [*dialect.tunnel_notes(list(routers.values()), options), *_notes(reserved, layout)],
    )


def _tellable(plan: AnyPlan) -> Plan:
    """Refuses what routers cannot be told."""
    if not isinstance(plan, Plan):
        raise InputError(
            f"{plan.strategy} lays no tunnels: its paths follow from the metrics. Export changed "
            "metrics against a baseline, or plan npp for explicit paths and bypasses"
        )
    if plan.strategy in STRATEGIES and STRATEGIES[plan.strategy].family == "One to one":
        raise InputError(
            f"{plan.strategy} gives each demand detours of its own. Routers work out such detours "
            "themselves, and cannot be told their paths. The nearest strategy that can be "
            f"exported is {_NEAREST_FACILITY.get(plan.strategy, 'npp')}"
        )
    if plan.settings.pooling == "per-link" or plan.settings.unlimited_primaries:
        raise InputError(
            "routers admit tunnels within the capacity of each direction; plan "
            f"{plan.strategy} again with pools per direction, and without unlimited primaries"
        )
    for link, planned in zip(plan.network.links, plan.links, strict=True):
        share = 1 if link.reservable is None else link.reservable
        for parts, capacity in zip(
            (planned.forward, planned.reverse), link.capacities, strict=True
        ):
            signalled = parts.primary + parts.dedicated
            if is_overloaded(utilization(signalled, share * capacity)):
                raise InputError(
                    f"link {link.id!r}: its tunnels would signal {signalled:g}, but its routers "
                    f"let them reserve only {share * capacity:g}"
                )
    return plan


class _Layout:
    """Turns links into addresses, and demands into named tunnels at their routers."""

    def __init__(self, plan: Plan, unit: str | None) -> None:
        self._plan, self._network = plan, plan.network
        self._names = Names(_LONGEST_NAME)
        self.inventory = Inventory(plan.network)
        self.routers: dict[str, RouterTunnels] = defaultdict(RouterTunnels)
        self.has_rounded = self.crosses_closed = False
        self._kbps_a_unit = _kbps_a_unit(plan.network, unit)
        if not self._kbps_a_unit:
            advice = f"name one of {', '.join(RATE_UNITS)} as the unit"
            self.inventory.lacks(
                "no bit rate", f"bandwidths are in {plan.network.unit!r}; {advice}"
            )

    def add_tunnels(self, demand: PlannedDemand) -> None:
        is_local = self._plan.scope == "local"
        paths = [demand.primary, *(backup.links for backup in demand.backups if not is_local)]
        self._add_tunnel(demand, demand.source, demand.target, paths)
        # A local plan lists the way back as a demand of its own.
        if self._plan.settings.symmetric and not is_local:
            self._add_tunnel(demand, demand.target, demand.source, [p[::-1] for p in paths])

    def _add_tunnel(
        self, demand: PlannedDemand, start: str, end: str, paths: list[tuple[str, ...]]
    ) -> None:
        for node in (start, end):
            if self._is_lan(node):
                raise InputError(f"demand {demand.id!r}: the LAN {node!r} cannot end a tunnel")
        back = "-back" * (start != demand.source)
        name = self._names.like(f"np-{identifier(demand.id) or 'demand'}{back}")
        kbps = self._kbps(demand.bandwidth)
        held = kbps * (demand.protection_class in _DEDICATED)
        standbys = tuple(
            Path(f"{name}-s{number}", self._hops(start, links), held)
            for number, links in enumerate(paths[1:], start=1)
        )
        protection = None
        if self._plan.scope == "local" and demand.backups:
            protection = "node" if "node" in self._plan.settings.risks else "link"
        tunnel = Tunnel(
            name,
            self.inventory.router_id(end),
            Path(f"{name}-p", self._hops(start, paths[0]), kbps),
            standbys,
            protection,
            plain(f"Demand {demand.id[:60]} to {end[:60]}, {kbps} kb/s, {demand.status}"),
        )
        self.routers[start].tunnels.append(tunnel)

    def add_bypass(self, facility: Facility, planned: Planned) -> None:
        plr, link, merge_point = facility
        port, look_up = self._port(plr, link), self.inventory
        ends = (identifier(node)[:8] for node in dict.fromkeys([plr, port.far.node, merge_point]))
        name = self._names.like("-".join(["np", "b", *filter(None, ends)]))
        around = f"link {link[:60]}" if port.far.node == merge_point else port.far.node[:60]
        bypass = Bypass(
            name,
            look_up.interface(port),
            look_up.router_id(merge_point),
            Path(f"{name}-p", self._hops(plr, planned.backup.links), 0),
            tuple(look_up.address(self._port(merge_point, each)) for each in planned.arrivals),
            plain(f"Bypass to {merge_point[:60]}, around {around}"),
        )
        self.routers[plr].bypasses.append(bypass)

    def _hops(self, start: str, links: Sequence[str]) -> tuple[str, ...]:
        network, hops, node = self._network, [], start
        for link in links:
            port = self._port(node, link)
            is_overloaded_transit = (
                node != start and network.nodes[network.node_index[node]].overload
            )
            if is_overloaded_transit or port.link.metrics[port.side] == UNUSABLE_METRIC:
                self.crosses_closed = True
            node = port.far.node
            if not self._is_lan(node):
                hops.append(self.inventory.address(port.far))
        return tuple(hops)

    def _kbps(self, bandwidth: float) -> int:
        """Rounded down, so that what fills a link in the plan is admitted there."""
        exact = Decimal(repr(bandwidth)) * self._kbps_a_unit
        self.has_rounded |= exact != int(exact)
        return int(exact)

    def _port(self, node: str, link: str) -> Port:
        return Port(node, self._network.links[self._network.link_index[link]])

    def _is_lan(self, node: str) -> bool:
        return self._network.nodes[self._network.node_index[node]].lan


def units_to_choose_from(network: Network) -> list[str]:
    """None where the network states a bit rate."""
    return [] if rate_unit(network.unit) else list(RATE_UNITS)


def _kbps_a_unit(network: Network, given: str | None) -> Decimal:
    """0 if the unit is not known."""
    stated = rate_unit(network.unit)
    if given is not None:
        check_choice(rate_unit(given) or given, RATE_UNITS, "unit")
        if stated not in (None, rate_unit(given)):
            raise InputError(f"unit: the plan is in {network.unit}, not in {given}")
    return Decimal(repr(conversion_factor(given or network.unit, "kb/s") or 0))


def _notes(plan: Plan, layout: _Layout) -> Iterator[str]:
    is_shared = (d.backups and d.protection_class not in _DEDICATED for d in plan.demands)
    if any(is_shared):
        yield (
            "Routers do not share bandwidth between backups as the plan does, so shared backups "
            "are signalled with none, and the plan is the guarantee. It holds only while these "
            "links carry nothing that the plan does not know of."
        )
    yield (
        "RSVP-TE must already run on these links. Nothing here steers traffic into a tunnel, or "
        "holds it to the tunnel's bandwidth."
    )
    if any(router.bypasses for router in layout.routers.values()):
        yield "Take other bypasses off the protected interfaces, or routers may prefer those."
    statuses = Counter(demand.status for demand in plan.demands)
    if weak := statuses["partial"] + statuses["unprotected"]:
        yield f"The plan leaves {counted(weak, 'demand')} exposed to some single failure."
    if rejected := statuses["rejected"]:
        yield f"There is no tunnel for the {counted(rejected, 'demand')} that the plan rejects."
    if layout.crosses_closed:
        yield (
            "Some paths cross an overloaded router, or a link with the largest metric. A router "
            "that checks a path against its database may refuse them."
        )
    if plan.network.estimated:
        yield f"{ESTIMATES} Tunnels are sized by single demands."
    if layout.has_rounded:
        yield "Bandwidths are rounded down to whole kb/s."
