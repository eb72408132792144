"""Reads a plan document of either kind, whether this program wrote it or another did."""

from dataclasses import fields
from typing import Annotated, Any, Literal, NotRequired, TypeVar

from pydantic import Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from ..engine._routed.routing import check_routable
from ..engine.errors import InputError
from ..engine.limits import MAX_DEMANDS, MAX_QUANTITY
from ..engine.network import Network
from ..engine.plan import (
    PLAN_FORMAT,
    PLAN_VERSION,
    ROUTED_PLAN_FORMAT,
    ROUTED_PLAN_VERSION,
    AnyPlan,
    Backup,
    Parts,
    Plan,
    PlannedDemand,
    PlannedLink,
    RoutedDemand,
    RoutedPlan,
)
from ..engine.settings import Settings, check_choice
from ..engine.strategies import ROUTED_STRATEGIES
from . import Source, load_json, network_from_dict

__all__ = ["plan_from_dict", "read_plan"]


_T = TypeVar("_T")
_Number = Annotated[float, Field(ge=0, allow_inf_nan=False, strict=True)]
_Amount = Annotated[_Number, Field(le=MAX_QUANTITY)]
# Unlimited primaries can add up to more than any capacity.
_Load = Annotated[_Number, Field(le=2 * MAX_DEMANDS * MAX_QUANTITY)]
_Class = Literal["up", "sh-sfp", "de-sfp", "sh-dfp", "de-dfp"]
_Status = Literal["protected", "partial", "unprotected", "rejected"]
_Backup = TypedDict("_Backup", {"from": str, "to": str, "links": list[str]})
_Demand = TypedDict(
    "_Demand",
    {
        "id": str,
        "source": str,
        "target": str,
        "bandwidth": Annotated[_Amount, Field(gt=0)],
        "class": NotRequired[_Class | None],
        "status": _Status,
        "reason": NotRequired[str | None],
        "exposed": NotRequired[list[str]],
        "primary": list[str],
        "backups": list[_Backup],
    },
)


class _Parts(TypedDict):
    primary: _Load
    dedicated: _Amount
    shared: _Amount
    free: _Amount


class _Link(TypedDict):
    id: str
    forward: _Parts
    reverse: _Parts
    sized_by: NotRequired[dict[str, list[str]]]


class _PlanFields(TypedDict):
    strategy: str
    scope: Literal["path", "local"]
    settings: dict[str, Any]
    network: dict[str, Any]
    demands: list[_Demand]
    links: list[_Link]


class _RoutedDemand(TypedDict):
    id: str
    source: str
    target: str
    bandwidth: Annotated[_Load, Field(gt=0)]
    status: _Status
    reason: str | None
    exposed: tuple[str, ...]
    exposed_count: Annotated[int, Field(ge=0, le=2**31)]
    delay_ms: _Number | None
    worst_delay_ms: _Number | None


class _RoutedParts(TypedDict):
    primary: _Load
    dedicated: _Load
    shared: _Load
    free: Annotated[float, Field(allow_inf_nan=False, strict=True)]


class _RoutedLink(TypedDict):
    id: str
    forward: _RoutedParts
    reverse: _RoutedParts
    sized_by: NotRequired[dict[str, list[str]]]


class _RoutedPlanFields(TypedDict):
    strategy: str
    scope: Literal["routed"]
    settings: dict[str, Any]
    metric_decimals: Annotated[int, Field(ge=-20, le=20)]
    recovery_ms: _Number | None
    network: dict[str, Any]
    demands: list[_RoutedDemand]
    links: list[_RoutedLink]


_PLAN, _ROUTED_PLAN = TypeAdapter(_PlanFields), TypeAdapter(_RoutedPlanFields)
_VERSIONS = {PLAN_FORMAT: PLAN_VERSION, ROUTED_PLAN_FORMAT: ROUTED_PLAN_VERSION}
_SETTINGS = TypeAdapter(Settings)


def read_plan(source: Source) -> AnyPlan:
    document = load_json(source)
    try:
        return plan_from_dict(document)
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None


def plan_from_dict(document: object, *, check_paths: bool = True) -> AnyPlan:
    """Checks that the paths join up. Whether they protect what they claim is for the audit."""
    if not isinstance(document, dict) or document.get("format") not in tuple(_VERSIONS):
        raise InputError(
            f'not a plan: its "format" must be "{PLAN_FORMAT}" or "{ROUTED_PLAN_FORMAT}"'
        )
    if document.get("version") != (version := _VERSIONS[document["format"]]):
        raise InputError(f"version: this NetProtect reads plans of version {version}")
    if document["format"] == ROUTED_PLAN_FORMAT:
        return _routed_plan(_validated(_ROUTED_PLAN, document, ()))
    given = _validated(_PLAN, document, ())
    settings, network, links = _common_parts(given)
    usual_class = {"local-dedicated": "de-sfp"}.get(given["strategy"], given["strategy"])
    if usual_class not in ("up", "de-sfp", "sh-dfp", "de-dfp"):
        usual_class = "sh-sfp"
    demands = tuple(_demand(demand, usual_class) for demand in given["demands"])
    if check_paths:
        _check_paths(network, demands, given["scope"] == "local")
    frees_primary = given["settings"].get("frees_primary") is True
    return Plan(given["strategy"], given["scope"], settings, network, demands, links, frees_primary)


def _common_parts(
    given: _PlanFields | _RoutedPlanFields,
) -> tuple[Settings, Network, tuple[PlannedLink, ...]]:
    known = {
        f.name: given["settings"][f.name] for f in fields(Settings) if f.name in given["settings"]
    }
    settings = _validated(_SETTINGS, known, ("settings",))
    network = network_from_dict(given["network"])
    by_id = {link["id"]: link for link in given["links"]}
    if len(given["links"]) != len(network.links) or by_id.keys() != network.link_index.keys():
        raise InputError("links: must list each link of the plan's network once")
    if len({demand["id"] for demand in given["demands"]}) < len(given["demands"]):
        raise InputError("demands: an id is used twice")
    return settings, network, tuple(_link(by_id[link.id]) for link in network.links)


def _routed_plan(given: _RoutedPlanFields) -> RoutedPlan:
    check_choice(given["strategy"], ROUTED_STRATEGIES, "strategy")
    settings, network, links = _common_parts(given)
    check_routable(network)
    demands = tuple(RoutedDemand(**demand) for demand in given["demands"])
    for demand in demands:
        if len(network.node_index.keys() & {demand.source, demand.target}) < 2:
            raise InputError(f"demand {demand.id!r}: its ends are not two of the network's nodes")
    figures = given["metric_decimals"], given["recovery_ms"]
    return RoutedPlan(given["strategy"], settings, network, demands, links, *figures)


def _validated(adapter: TypeAdapter[_T], value: object, above: tuple[str, ...]) -> _T:
    try:
        return adapter.validate_python(value)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        steps = (
            f"[{step}]" if isinstance(step, int) else f".{step}" for step in (*above, *first["loc"])
        )
        cause = first["msg"].removeprefix("Value error, ")
        raise InputError(f"{''.join(steps).lstrip('.')}: {cause[0].lower()}{cause[1:]}") from None


def _demand(given: _Demand, usual_class: str) -> PlannedDemand:
    return PlannedDemand(
        id=given["id"],
        source=given["source"],
        target=given["target"],
        bandwidth=given["bandwidth"],
        protection_class=given.get("class") or usual_class,
        status=given["status"],
        reason=given.get("reason"),
        exposed=tuple(given.get("exposed", ())),
        primary=tuple(given["primary"]),
        backups=tuple(Backup(b["from"], b["to"], tuple(b["links"])) for b in given["backups"]),
    )


def _link(given: _Link | _RoutedLink) -> PlannedLink:
    sized_by = given.get("sized_by", {})
    causes = tuple(sized_by.get("forward", ())), tuple(sized_by.get("reverse", ()))
    return PlannedLink(given["id"], Parts(**given["forward"]), Parts(**given["reverse"]), causes)


def _check_paths(network: Network, demands: tuple[PlannedDemand, ...], is_local: bool) -> None:
    for demand in demands:
        try:
            if demand.status == "rejected":
                if demand.primary or demand.backups:
                    raise InputError("it is rejected, but has paths")
                continue
            nodes = _walked(network, Backup(demand.source, demand.target, demand.primary))
            for backup in demand.backups:
                _walked(network, backup)
                if not is_local and (backup.start, backup.end) != (demand.source, demand.target):
                    raise InputError("a backup does not run end to end")
                if (
                    backup.start not in nodes
                    or backup.end not in nodes[nodes.index(backup.start) :]
                ):
                    raise InputError(
                        f"the backup from {backup.start!r} does not bypass its primary"
                    )
        except InputError as error:
            raise InputError(f"demand {demand.id!r}: {error}") from None


def _walked(network: Network, path: Backup) -> list[str]:
    nodes = network.nodes_along(path.start, path.links)
    if nodes[-1] != path.end or not path.links:
        raise InputError(f"a path from {path.start!r} ends at {nodes[-1]!r}, not at {path.end!r}")
    if len(set(nodes)) < len(nodes):
        raise InputError(f"a path from {path.start!r} visits a node twice")
    return nodes
