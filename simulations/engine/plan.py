"""A finished plan: every demand's paths, and what each link reserves."""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from .network import Network
from .settings import Settings

PLAN_FORMAT = "netprotect-plan"
PLAN_VERSION = 1
STATUSES = ("protected", "partial", "unprotected", "rejected")
REASONS = ("no_route", "no_bandwidth", "search_limit")


class Backup(NamedTuple):
    start: str
    end: str
    links: tuple[str, ...]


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
            "backups": [
                {"from": b.start, "to": b.end, "links": list(b.links)} for b in self.backups
            ],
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
