"""What declares a strategy."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

from .._kernel.placing.prices import Tariff
from .._topology import Topology
from ..settings import Settings
from ..traffic import DemandTable, Traffic
from ._placer import Placer


class RouterState(NamedTuple):
    """What routers need, were the strategy run on them and not by one controller."""

    link_figures: int = 1
    """How many totals a router advertises for each link that leaves it."""
    keeps_link_loads: bool = True
    """It keeps the backup load that each risk puts on those links."""
    keeps_risk_loads: bool = False
    """It keeps the backup load that the risks beside it put on every link."""
    advertises_loads: bool = False


@dataclass(frozen=True)
class Strategy(ABC):
    name: str
    title: str
    summary: str
    """One plain sentence, for the form, the command line and the docs."""
    router_state: RouterState = field(default=RouterState(), kw_only=True)
    needs_split: bool = field(default=False, kw_only=True)
    """It works on split pools only. Where the settings give no split, the best is searched for."""
    _tariff: Tariff | None = field(default=None, kw_only=True)
    """What a lean strategy pays for links. The others route as their papers do."""

    @property
    def limits_length(self) -> bool:
        """Whether it applies `max_backup_hops` and `max_backup_km`."""
        return self._tariff is not None

    @property
    @abstractmethod
    def family(self) -> str: ...

    def check(self, settings: Settings, traffic: Traffic) -> None:  # noqa: B027
        """Refuse rules under which the strategy could not keep its promise."""


@dataclass(frozen=True)
class Reserved(Strategy):
    """It gives each demand one path, and holds bandwidth for it and its backups."""

    @abstractmethod
    def _placer(self, topology: Topology, settings: Settings, demands: DemandTable) -> Placer: ...
