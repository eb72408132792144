"""What a dialect provides. Its methods give the lines of one router's file."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from .._orders import Igp, Metric, RouterTunnels, TunnelOptions


class Dialect:
    title: ClassVar[str]
    suffix: ClassVar[str]
    comment: ClassVar[str | None]
    """What starts a line that the router passes over."""
    notes: ClassVar[tuple[str, ...]]
    """How to load a file, and how far it was tried."""


class MetricDialect(Dialect, ABC):
    needs: ClassVar[Mapping[str, tuple[str, ...]]]
    """By protocol: the fields of `Igp` that must be given."""
    confuses_parallel_links: ClassVar[tuple[str, ...]] = ()
    """The protocols in which it was seen to take the dearer of two links to one neighbour."""

    @abstractmethod
    def metrics(self, metrics: Sequence[Metric], igp: Igp) -> Iterator[str]: ...


class TunnelDialect(Dialect, ABC):
    @abstractmethod
    def tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]: ...

    @abstractmethod
    def without_tunnels(self, router: RouterTunnels, options: TunnelOptions) -> Iterator[str]: ...

    @abstractmethod
    def tunnel_notes(
        self, routers: Sequence[RouterTunnels], options: TunnelOptions
    ) -> Iterator[str]:
        """Where such routers fall short of the plan, or need something more."""
