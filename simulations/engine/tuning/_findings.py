"""What tuning found, as data that can be stored, and as a new version of the network."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..limits import is_overloaded
from ..network import Network


@dataclass(frozen=True)
class Peak:
    """The fullest direction over the intact network and all single failures."""

    utilization: float
    direction: int
    risk: str | None
    """None if no failure puts more there than the normal load."""
    normal: float
    """The fullest direction's utilization with nothing failed."""


@dataclass(frozen=True)
class MetricChange:
    link: str
    source: str
    target: str
    before: float
    reverse_before: float
    after: int
    """For both directions."""
    utilization: float
    """The worst, once this change and those before it are made."""
    is_worse: bool
    """Whether that is above the start."""
    drops_more: bool
    """Whether some failure then drops more traffic than at the start."""


@dataclass(frozen=True)
class LostRepair:
    plr: str
    destination: str
    is_gone: bool
    """If not, it still has a repair, but one that no longer avoids every protected risk."""


@dataclass(frozen=True)
class DelayGrowth:
    """Of the demand whose delay, with nothing failed, grows by the largest share."""

    source: str
    target: str
    before_ms: float
    after_ms: float


@dataclass(frozen=True)
class Tuning:
    strategy: str
    peak_before: Peak
    peak_after: Peak
    lower_bound: float
    """No metrics, however many change, give a lower worst utilization."""
    bound_risk: str | None
    """The failure that proves it, if one is needed."""
    bottleneck: tuple[int, ...]
    """The directions that the proof rests on most."""
    is_bound_exact: bool
    """If not, the time ran out on the bound, and a higher one may exist."""
    changes: tuple[MetricChange, ...]
    """In the order in which to make them."""
    lost_repairs: tuple[LostRepair, ...]
    """At most the first 1,000."""
    lost_repair_count: int
    delay_growth: DelayGrowth | None
    moves: int
    seconds: float

    @property
    def before(self) -> float:
        return self.peak_before.utilization

    @property
    def after(self) -> float:
        return self.peak_after.utilization

    @property
    def needs_capacity(self) -> bool:
        """Whether it is proved that no metrics keep every link within its capacity."""
        return bool(is_overloaded(self.lower_bound))

    def applied_to(self, network: Network) -> Network:
        return with_metrics(network, ((change.link, change.after) for change in self.changes))

    def to_dict(self) -> dict[str, Any]:
        stored = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        return {name: getattr(self, name) for name in _DERIVED} | stored

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Tuning":
        growth = stored["delay_growth"]
        nested: dict[str, Any] = {
            "peak_before": Peak(**stored["peak_before"]),
            "peak_after": Peak(**stored["peak_after"]),
            "bottleneck": tuple(stored["bottleneck"]),
            "changes": tuple(MetricChange(**change) for change in stored["changes"]),
            "lost_repairs": tuple(LostRepair(**lost) for lost in stored["lost_repairs"]),
            "delay_growth": DelayGrowth(**growth) if growth else None,
        }
        return cls(**{name: stored[name] for name in cls.__dataclass_fields__} | nested)


_DERIVED = ("before", "after", "needs_capacity")


def with_metrics(network: Network, metrics: Iterable[tuple[str, int]]) -> Network:
    links = list(network.links)
    for name, metric in metrics:
        at = network.link_index[name]
        links[at] = replace(links[at], metric=metric, reverse_metric=None)
    return replace(network, links=tuple(links))
