"""What the planner needs to know of a strategy: which backups a primary calls for."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._kernel.jit import Flags
from .._topology import Topology
from ..settings import Settings
from ._requests import Path, PathFinder, Request


class Design(NamedTuple):
    """A primary, and all the protection that the topology allows it."""

    primary: Path
    requests: tuple[Request, ...]
    shortest: tuple[Path, ...]
    """For each request."""
    exposed: frozenset[int]
    gave_up: bool = False
    """A search stopped early, so a primary with less exposure may exist."""


class Exposure(NamedTuple):
    """What single failures do to a demand with certain backups."""

    exposed: frozenset[int]
    carried: tuple[Request, ...]
    """For each backup: the risks that put traffic on it, and the directions held."""


class Scheme(ABC):
    scope: str

    def __init__(self, topology: Topology, settings: Settings) -> None:
        self.topology, self.settings = topology, settings
        self.finder = PathFinder(topology.graph)
        self.first_node = topology.graph.link_count
        self.first_srlg = self.first_node + topology.graph.node_count
        self._separators = topology.separators

    def risks_along(self, path: Path) -> set[int]:
        crossing = self.topology.risks_of_crossing
        return {risk for direction in path for risk in crossing[direction]}

    def unavoidable(self, source: int, target: int) -> frozenset[int]:
        """The risks that lie on every path between two nodes, those two aside."""
        risks, part = self._separators
        splitting = risks[part[source, :-1] != part[target, :-1]].tolist()
        return frozenset(splitting) - {self.first_node + source, self.first_node + target}

    def ends_of(self, primary: Path) -> tuple[int, int]:
        return self.finder.tail(primary[0]), self.finder.head[primary[-1]]

    @abstractmethod
    def design(self, primary: Path) -> Design: ...

    @abstractmethod
    def best_design(
        self, ends: tuple[int, int], blocked: Flags | None, steps: int
    ) -> Design | None:
        """On the shortest of the primaries with the least exposure. None if there is no path."""

    @abstractmethod
    def walk(self, primary: Path, backups: Sequence[Path]) -> Exposure: ...

    @abstractmethod
    def essentials(self, primary: Path, exposed: frozenset[int]) -> list[Request]:
        """Requests that every plan with at most this exposure must meet. Bounds rest on these."""

    @abstractmethod
    def entangled(self, primary: Path, exposed: frozenset[int]) -> Iterator[Request]:
        """Where meeting the essentials is not all that counts: the widest choice for each backup.

        Empty if one backup cannot change what another must do.
        """
