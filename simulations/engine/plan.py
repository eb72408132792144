"""A finished plan: every demand's paths, and what each link reserves."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any, ClassVar, NamedTuple

from .limits import utilization
from .network import Network
from .settings import TIMINGS, Settings

__all__ = [
    "PLAN_FORMAT",
    "PLAN_VERSION",
    "REASONS",
    "STATUSES",
    "Backup",
    "Parts",
    "Plan",
    "PlannedDemand",
    "PlannedLink",
    "RoutedDemand",
    "RoutedPlan",
]


PLAN_FORMAT = "netprotect-plan"
PLAN_VERSION = 1
ROUTED_PLAN_FORMAT = "netprotect-routed-plan"
ROUTED_PLAN_VERSION = 1
STATUSES = ("protected", "partial", "unprotected", "rejected")
REASONS = ("no_route", "no_bandwidth", "search_limit")


class Backup(NamedTuple):
    start: str
    end: str
    links: tuple[str, ...]


def _written(backup: Backup) -> dict[str, Any]:
    return {"from": backup.start, "to": backup.end, "links": list(backup.links)}


class Parts(NamedTuple):
    """How one direction's capacity is used."""

    primary: float
    dedicated: float
    shared: float
    free: float


@dataclass(frozen=True, slots=True)
class PlannedDemand:
    id: str
    source: str
    target: str
    bandwidth: float
    protection_class: str
    status: str
    reason: str | None
    exposed: tuple[str, ...]
    """The single failures, its own end nodes aside, that would cut it."""
    primary: tuple[str, ...]
    backups: tuple[Backup, ...]

    def to_dict(self) -> dict[str, Any]:
        return self._to_dict(_written)

    def _to_dict(self, written: Callable[[Backup], object]) -> dict[str, Any]:
        return {
            "id": self.id,
            "source": self.source,
            "target": self.target,
            "bandwidth": self.bandwidth,
            "class": self.protection_class,
            "status": self.status,
            "reason": self.reason,
            "exposed": list(self.exposed),
            "primary": list(self.primary),
            "backups": list(map(written, self.backups)),
        }


@dataclass(frozen=True, slots=True)
class PlannedLink:
    id: str
    forward: Parts
    reverse: Parts
    sized_by: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    """Forward and reverse: the one or two failures that call for the shared bandwidth."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "forward": self.forward._asdict(),
            "reverse": self.reverse._asdict(),
            "sized_by": {"forward": list(self.sized_by[0]), "reverse": list(self.sized_by[1])},
        }


@dataclass(frozen=True)
class Plan:
    strategy: str
    scope: str
    """`path` when backups run end to end, `local` when they start where the failure is seen."""
    settings: Settings
    network: Network
    demands: tuple[PlannedDemand, ...]
    links: tuple[PlannedLink, ...]
    """In the order of the network's links."""
    frees_primary: bool = False

    def to_dict(self) -> dict[str, Any]:
        """The plan as a `netprotect-plan` document."""
        settings = asdict(self.settings) | {"risks": list(self.settings.risks)}
        return {
            "format": PLAN_FORMAT,
            "version": PLAN_VERSION,
            "strategy": self.strategy,
            "scope": self.scope,
            "settings": settings | {"frees_primary": self.frees_primary},
            "network": self.network.to_dict(),
            "demands": [demand.to_dict() for demand in self.demands],
            "links": [link.to_dict() for link in self.links],
        }


@dataclass(frozen=True, slots=True)
class RoutedDemand:
    """It has no path of its own: every router splits it over its equal-cost next hops."""

    id: str
    source: str
    target: str
    bandwidth: float
    status: str
    reason: str | None
    exposed: tuple[str, ...]
    """The single failures that drop or congest any of it. A large plan lists only the first."""
    exposed_count: int
    delay_ms: float | None
    worst_delay_ms: float | None
    """The longest with which it arrives, after any single failure."""

    def to_dict(self) -> dict[str, Any]:
        written = {name: getattr(self, name) for name in self.__slots__}
        return written | {"exposed": list(self.exposed)}


@dataclass(frozen=True)
class RoutedPlan:
    """What a network does that reserves nothing. Its paths follow from its metrics."""

    strategy: str
    settings: Settings
    network: Network
    demands: tuple[RoutedDemand, ...]
    links: tuple[PlannedLink, ...]
    """`primary` is the normal load, and `shared` the most that one failure adds. `free` is
    negative where that passes the capacity."""
    metric_decimals: int
    """Metrics are rounded to this many, so that equal sums tie exactly."""
    recovery_ms: float | None

    scope: ClassVar = "routed"
    frees_primary: ClassVar = False

    @property
    def worst_utilization(self) -> float:
        return max(
            utilization(parts.primary + parts.shared, capacity)
            for link, planned in zip(self.network.links, self.links, strict=True)
            for parts, capacity in zip(
                (planned.forward, planned.reverse), link.capacities, strict=True
            )
        )

    def to_dict(self) -> dict[str, Any]:
        """The plan as a `netprotect-routed-plan` document."""
        settings = {name: getattr(self.settings, name) for name in ("symmetric", *TIMINGS)}
        return {
            "format": ROUTED_PLAN_FORMAT,
            "version": ROUTED_PLAN_VERSION,
            "strategy": self.strategy,
            "scope": self.scope,
            "settings": {"risks": list(self.settings.risks)} | settings,
            "metric_decimals": self.metric_decimals,
            "recovery_ms": self.recovery_ms,
            "network": self.network.to_dict(),
            "demands": [demand.to_dict() for demand in self.demands],
            "links": [link.to_dict() for link in self.links],
        }


AnyPlan = Plan | RoutedPlan
AnyDemand = PlannedDemand | RoutedDemand


def document_to_read(plan: AnyPlan) -> dict[str, Any]:
    """`to_dict` in a fraction of the memory. Equal backups are one object, so change nothing."""
    if isinstance(plan, RoutedPlan):
        return plan.to_dict()
    written = cache(_written)
    demands = [demand._to_dict(written) for demand in plan.demands]
    return replace(plan, demands=()).to_dict() | {"demands": demands}


def count_given_up(plan: AnyPlan) -> int:
    """The demands for which the search for disjoint paths reached its limit."""
    return sum(demand.reason == "search_limit" for demand in plan.demands)
