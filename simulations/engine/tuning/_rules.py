"""What the search for metrics may change, and for how long it runs."""

from dataclasses import dataclass
from difflib import get_close_matches

from ..errors import InputError
from ..network import UNUSABLE_METRIC, Network, check_quantity
from ..timing import has_delays

OSPF_MOST = 2**16 - 1


@dataclass(frozen=True, kw_only=True)
class TuningRules:
    max_changes: int | None = None
    """The most links that get a new metric."""
    min_metric: int = 1
    max_metric: int | None = None
    """None is OSPF's largest, or IS-IS's if the network has a metric past that."""
    pinned: tuple[str, ...] = ()
    """The ids of links that keep their metrics."""
    max_delay_growth: float | None = None
    """With nothing failed, no demand's delay grows by more than this fraction."""
    time_limit: float = 60

    def __post_init__(self) -> None:
        object.__setattr__(self, "pinned", tuple(self.pinned))
        check_quantity(self.time_limit, "time limit")
        if self.max_changes is not None and self.max_changes < 0:
            raise InputError(f"max changes: must not be negative, but is {self.max_changes}")
        if self.max_delay_growth is not None:
            check_quantity(self.max_delay_growth, "max delay growth", may_be_zero=True)
        for place, metric in (("min metric", self.min_metric), ("max metric", self.max_metric)):
            if metric is not None and not 1 <= metric < UNUSABLE_METRIC:
                raise InputError(f"{place}: must be 1 to {UNUSABLE_METRIC - 1:,}, not {metric:,}")
        if self.max_metric is not None and self.max_metric < self.min_metric:
            raise InputError(
                f"max metric: {self.max_metric:,} is below the min metric, {self.min_metric:,}"
            )

    def range_on(self, network: Network) -> tuple[int, int]:
        """The least and the most that a changed metric may be."""
        metrics = (m for link in network.links for m in link.metrics if m != UNUSABLE_METRIC)
        is_wide = max([self.min_metric, *metrics]) > OSPF_MOST
        return self.min_metric, self.max_metric or (UNUSABLE_METRIC - 1 if is_wide else OSPF_MOST)

    def check_on(self, network: Network) -> None:
        for name in self.pinned:
            if name not in network.link_index:
                close = get_close_matches(name, network.link_index, n=1)
                hint = f"; did you mean {close[0]!r}?" if close else ""
                raise InputError(f"pinned: the network has no link {name!r}{hint}")
        if self.max_delay_growth is not None and not has_delays(network):
            raise InputError(
                "max delay growth: some links have neither a delay nor a length; give them "
                "delay_ms or km, or their ends coordinates"
            )
        for link in network.links:
            if max(link.metrics) > 2**32:
                raise InputError(
                    f"link {link.id!r}: no router takes a metric of {max(link.metrics):g}, so "
                    "whole metrics cannot be tuned beside it; scale the metrics down"
                )
