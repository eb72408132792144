"""A facility plan's bypasses, provided that routers would use them as the plan does.

A router is not told which tunnel takes which bypass. It puts every tunnel that asks for protection
on the bypass to its next-next hop if there is one, and else on that to its next hop.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..engine.errors import InputError
from ..engine.plan import Backup, Plan, PlannedDemand
from ..engine.risks import links_by_risk
from ..engine.wording import counted

_INSTEAD = "; use an end-to-end strategy such as sh-sfp"


class Facility(NamedTuple):
    """What one bypass serves."""

    plr: str
    link: str
    merge_point: str


class Planned(NamedTuple):
    backup: Backup
    arrivals: dict[str, None]
    """The links by which its demands' primaries reach the merge point."""


def planned_bypasses(plan: Plan, carried: Sequence[PlannedDemand]) -> dict[Facility, Planned]:
    network, found = plan.network, dict[Facility, Planned]()
    for demand in carried:
        nodes = network.nodes_along(demand.source, demand.primary)
        for backup in demand.backups:
            leaves, merges = nodes.index(backup.start), nodes.index(backup.end)
            key = Facility(backup.start, demand.primary[leaves], backup.end)
            planned = found.setdefault(key, Planned(backup, {}))
            planned.arrivals[demand.primary[merges - 1]] = None
            if merges - leaves > 2 or planned.backup != backup:
                raise InputError(
                    f"demand {demand.id!r} has a detour of its own at {backup.start!r}, where a "
                    "router holds one bypass for each next hop and next-next hop; use npp"
                )
            for node in nodes[leaves : merges + 1]:
                if network.nodes[network.node_index[node]].lan:
                    raise InputError(
                        f"demand {demand.id!r} has a bypass at the LAN {node!r}, which the plan "
                        f"takes for a router, but which cannot start or end a tunnel{_INSTEAD}"
                    )
    if strays := list(_strays(plan, carried, found)):
        demand, plr = strays[0]
        count = counted(len({stray.id for stray, _ in strays}), "demand")
        raise InputError(
            f"the plan keeps {count} off bypasses that have no room, such as {demand.id!r} at "
            f"{plr!r}. Routers cannot be told that: they would protect them too, and crowd out "
            f"demands that the plan calls protected. Plan {plan.strategy} again with the "
            "shortfall set to reject, or with more capacity"
        )
    return found


def _strays(
    plan: Plan, carried: Sequence[PlannedDemand], bypasses: dict[Facility, Planned]
) -> Iterator[tuple[PlannedDemand, str]]:
    """Where a router would put a demand on a bypass that the plan does not give it."""
    protected_ports, cut = {(key.plr, key.link) for key in bypasses}, links_by_risk(plan.network)
    for demand in (each for each in carried if each.backups):
        nodes = plan.network.nodes_along(demand.source, demand.primary)
        merge_points = {backup.start: backup.end for backup in demand.backups}
        exposed_links = {link for risk in demand.exposed for link in cut[risk]}
        for at, link in enumerate(demand.primary):
            plr, further_first = nodes[at], nodes[at + 1 : at + 3][::-1]
            taken = next((n for n in further_first if (plr, link, n) in bypasses), None)
            if plr in merge_points:
                if taken != merge_points[plr]:
                    yield demand, plr
            # Junos finds a bypass of its own, on an interface that has any.
            elif link in exposed_links and (
                taken or ((plr, link) in protected_ports and demand.reason != "no_route")
            ):
                yield demand, plr
