"""A plan's tables, and what is shown when one of its demands or links is picked."""

from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from simulations.engine.errors import InputError
from simulations.engine.plan import Plan, PlannedDemand
from simulations.engine.risks import describe_risks

from ..templatetags.netprotect import in_words, number, risk
from .maps import directions_along, path_text
from .tables import Badge, PagedTable, Pick, exact, paged, some

_TONES = {"protected": "good", "partial": "warn", "unprotected": "plain", "rejected": "bad"}
_USERS_SHOWN = 40


def status_badge(demand: PlannedDemand) -> Badge:
    return Badge(_TONES[demand.status], demand.status)


def demand_table(request: HttpRequest, plan: Plan) -> PagedTable:
    return paged(
        request,
        plan.demands,
        [
            "Demand",
            "From",
            "To",
            f"#Bandwidth ({plan.network.unit})",
            "Class",
            "Status",
            "Why",
            "Exposed to",
        ],
        lambda d: [
            *(Pick("demand", d.id, d.id), d.source, d.target, exact(d.bandwidth)),
            *(d.protection_class, status_badge(d), in_words(d.reason)),
            some([risk(name, plan.network) for name in d.exposed], 3),
        ],
        lambda d: " ".join([d.id, d.source, d.target, d.protection_class, d.status, *d.exposed]),
    )


def link_table(request: HttpRequest, plan: Plan) -> PagedTable:
    def ends(direction: int) -> tuple[str, str]:
        link = plan.network.links[direction // 2]
        return (link.target, link.source) if direction % 2 else (link.source, link.target)

    def cells(direction: int) -> list[object]:
        link = plan.links[direction // 2]
        parts = link.reverse if direction % 2 else link.forward
        sized_by = describe_risks(plan.network, link.sized_by[direction % 2])
        return [
            Pick("link", direction // 2, link.id),
            *ends(direction),
            *map(number, parts),
            sized_by,
        ]

    parts = [
        f"#{part} ({plan.network.unit})" for part in ("Primary", "Dedicated", "Shared", "Free")
    ]
    return paged(
        request,
        range(2 * len(plan.links)),
        ["Link", "From", "To", *parts, "Shared is sized by"],
        cells,
        lambda direction: " ".join([plan.links[direction // 2].id, *ends(direction)]),
    )


def demand_details(plan: Plan, name: str) -> dict[str, Any]:
    demand = next((demand for demand in plan.demands if demand.id == name), None)
    if demand is None:
        raise InputError(f"the {plan.strategy} plan has no demand {name!r}")
    network = plan.network
    context = {
        "plan": plan,
        "demand": demand,
        "badge": status_badge(demand),
        "primary": path_text(network, demand.source, demand.primary),
        "backups": [path_text(network, backup.start, backup.links) for backup in demand.backups],
    }
    return {
        "html": render_to_string("fragments/demand.html", context),
        "primary": directions_along(network, demand.source, demand.primary),
        "backups": [directions_along(network, b.start, b.links) for b in demand.backups],
    }


def link_details(plan: Plan, place: str) -> dict[str, Any]:
    if not place.isdecimal() or len(place) > 9 or int(place) >= len(plan.links):
        raise InputError(f"the plan has no link at place {place!r}")
    link, planned = plan.network.links[int(place)], plan.links[int(place)]
    users = [
        (demand, "primary" if link.id in demand.primary else "backup")
        for demand in plan.demands
        if link.id in demand.primary or any(link.id in backup.links for backup in demand.backups)
    ]
    users.sort(key=lambda user: -user[0].bandwidth)
    context = {
        "plan": plan,
        "link": link,
        "sides": [
            (link.source, link.target, planned.forward, planned.sized_by[0]),
            (link.target, link.source, planned.reverse, planned.sized_by[1]),
        ],
        "users": users[:_USERS_SHOWN],
        "user_count": len(users),
    }
    return {"html": render_to_string("fragments/link.html", context)}
