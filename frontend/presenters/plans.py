"""A plan's tables, and what is shown when one of its demands or links is picked."""

from collections.abc import Sequence
from math import isnan
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from simulations.engine.errors import InputError
from simulations.engine.failures import FailureModel
from simulations.engine.failures.rerouting import Rerouting
from simulations.engine.figures import format_amounts, format_share
from simulations.engine.limits import utilization
from simulations.engine.plan import AnyDemand, AnyPlan, Parts, Plan, PlannedDemand, RoutedDemand
from simulations.engine.risks import describe_risks
from simulations.engine.timing import has_delays

from ..templatetags.netprotect import in_words, risk
from .maps import directions_along, path_text
from .tables import Badge, Given, PagedTable, Pick, paged, share_cell, some

_TONES = {"protected": "good", "partial": "warn", "unprotected": "plain", "rejected": "bad"}
_USERS_SHOWN = 40
_SECONDS_FOR_DELAYS = 10


def status_badge(demand: AnyDemand) -> Badge:
    return Badge(_TONES[demand.status], demand.status)


def class_cells(plan: AnyPlan, demand: AnyDemand) -> list[str]:
    """One cell or none: only end-to-end plans tell classes apart."""
    if plan.scope == "path" and isinstance(demand, PlannedDemand):
        return [demand.protection_class]
    return []


def milliseconds(value: float | None) -> str:
    return "–" if value is None or isnan(value) else f"{value:,.1f}"


def _why(plan: AnyPlan, demand: AnyDemand) -> str:
    return in_words(demand.reason, "" if demand.status == "rejected" else plan.scope)


def _exposed(plan: AnyPlan, demand: AnyDemand, most: int) -> str:
    count = demand.exposed_count if isinstance(demand, RoutedDemand) else len(demand.exposed)
    return some([risk(name, plan.network) for name in demand.exposed[:most]], most, count)


def omits_delays(model: FailureModel) -> bool:
    """They take a sweep of every single failure, which a page cannot wait for on a large plan."""
    seconds = model.seconds_for(1) * len(model.risks())
    return seconds > _SECONDS_FOR_DELAYS and has_delays(model.plan.network)


def _delays(model: FailureModel) -> dict[str, tuple[float, float]]:
    """By carried demand: with nothing failed, and at worst."""
    if not has_delays(model.plan.network) or omits_delays(model):
        return {}
    before, after, _ = model.delays()
    pairs = zip(before.tolist(), after.tolist(), strict=True)
    return dict(zip((demand.id for demand in model.demands), pairs, strict=True))


def demand_table(request: HttpRequest, model: FailureModel) -> PagedTable:
    plan, delays = model.plan, _delays(model)
    demands: Sequence[AnyDemand] = plan.demands
    return paged(
        request,
        demands,
        [
            *("Demand", "From", "To", f"#Bandwidth ({plan.network.unit})"),
            *["#Delay (ms)", "#After a failure (ms)"] * bool(delays),
            *["Class"] * (plan.scope == "path"),
            *("Status", "Why", "Exposed to"),
        ],
        lambda d: [
            *(Pick("demand", d.id, d.id), d.source, d.target, Given(d.bandwidth)),
            *(map(milliseconds, delays.get(d.id, (None, None))) if delays else ()),
            *(*class_cells(plan, d), status_badge(d), _why(plan, d), _exposed(plan, d, 3)),
        ],
        lambda d: " ".join([d.id, d.source, d.target, *class_cells(plan, d), d.status, *d.exposed]),
    )


def _parts(plan: AnyPlan, direction: int) -> Parts:
    link = plan.links[direction // 2]
    return link.reverse if direction % 2 else link.forward


def _worst_share(plan: AnyPlan, direction: int) -> float:
    capacity = plan.network.links[direction // 2].capacities[direction % 2]
    return utilization(sum(_parts(plan, direction)[:3]), capacity)


def link_table(request: HttpRequest, plan: AnyPlan) -> PagedTable:
    """A routed plan's has the fullest first."""
    directions, unit = list(range(2 * len(plan.links))), plan.network.unit
    if plan.scope == "routed":
        directions.sort(key=lambda direction: -_worst_share(plan, direction))
        headers = [f"#Normal load ({unit})", f"#Worst load ({unit})", "#Of capacity"]
        headers.append("When this fails")
    else:
        headers = [f"#{part.title()} ({unit})" for part in Parts._fields]
        headers.append("Shared is sized by")

    def names(direction: int) -> list[str]:
        link = plan.network.links[direction // 2]
        return [link.id, *(link.source, link.target)[:: -1 if direction % 2 else 1]]

    def cells(direction: int) -> list[object]:
        link, *ends = names(direction)
        parts = _parts(plan, direction)
        figures: list[object] = list(map(float, parts))
        if plan.scope == "routed":
            share = share_cell(format_share(_worst_share(plan, direction)))
            figures = [float(parts.primary), float(parts.primary + parts.shared), share]
        cause = describe_risks(plan.network, plan.links[direction // 2].sized_by[direction % 2])
        return [Pick("link", direction // 2, link), *ends, *figures, cause]

    return paged(
        request, directions, ["Link", "From", "To", *headers], cells, lambda d: " ".join(names(d))
    )


def demand_details(model: FailureModel, name: str) -> dict[str, Any]:
    plan, network = model.plan, model.plan.network
    demands: Sequence[AnyDemand] = plan.demands
    demand = next((demand for demand in demands if demand.id == name), None)
    if demand is None:
        raise InputError(f"the {plan.strategy} plan has no demand {name!r}")
    context: dict[str, Any] = {
        "plan": plan,
        "demand": demand,
        "classes": class_cells(plan, demand),
        "badge": status_badge(demand),
        "why": _why(plan, demand),
        "exposed": _exposed(plan, demand, _USERS_SHOWN),
        "delays": [milliseconds(ms) for ms in _delays(model).get(name, ())],
    }
    if isinstance(demand, RoutedDemand):
        assert isinstance(model, Rerouting)
        drawn: dict[str, Any] = {"primary": model.normal_paths(demand), "backups": []}
    else:
        context["primary"] = path_text(network, demand.source, demand.primary)
        context["backups"] = [path_text(network, b.start, b.links) for b in demand.backups]
        drawn = {
            "primary": directions_along(network, demand.source, demand.primary),
            "backups": [directions_along(network, b.start, b.links) for b in demand.backups],
        }
    return {"html": render_to_string("fragments/demand.html", context)} | drawn


def link_details(model: FailureModel, place: str) -> dict[str, Any]:
    plan = model.plan
    if not place.isdecimal() or len(place) > 9 or int(place) >= len(plan.links):
        raise InputError(f"the plan has no link at place {place!r}")
    at = int(place)
    link, planned = plan.network.links[at], plan.links[at]
    sides = [
        (link.source, link.target, planned.forward, planned.sized_by[0]),
        (link.target, link.source, planned.reverse, planned.sized_by[1]),
    ]
    context: dict[str, Any] = {"plan": plan, "link": link, "sides": sides}
    if isinstance(plan, Plan):
        html = render_to_string("fragments/link.html", context | _reserving(plan, link.id))
    else:
        context["sides"] = [
            (end, parts, _worst_share(plan, way), cause, *_largest(model, way, cause))
            for way, (_, end, parts, cause) in enumerate(sides, start=2 * at)
        ]
        html = render_to_string("fragments/routed_link.html", context)
    return {"html": html, "marks": {"picked": {"links": [at]}}}


def _largest(model: FailureModel, way: int, cause: Sequence[str]) -> tuple[list[Any], int]:
    users, count = model.largest_users(way, cause, 5)
    amounts = format_amounts([amount for _, amount in users])
    return [(demand, text) for (demand, _), text in zip(users, amounts, strict=True)], count


def _reserving(plan: Plan, link: str) -> dict[str, Any]:
    users = [
        (demand, "primary" if link in demand.primary else "backup")
        for demand in plan.demands
        if link in demand.primary or any(link in backup.links for backup in demand.backups)
    ]
    users.sort(key=lambda user: -user[0].bandwidth)
    return {"users": users[:_USERS_SHOWN], "user_count": len(users)}
