"""What declares a strategy."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from .._topology import Topology
from ..settings import Settings
from ..traffic import DemandTable
from ._placer import Placer


@dataclass(frozen=True)
class Strategy(ABC):
    name: str
    title: str
    summary: str
    """One plain sentence, for the form, the command line and the docs."""

    family: ClassVar[str]

    @abstractmethod
    def _placer(self, topology: Topology, settings: Settings, demands: DemandTable) -> Placer: ...
