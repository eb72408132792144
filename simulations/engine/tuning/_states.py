"""A network weighed afresh. Every figure that is reported comes from here, not from the search."""

from collections.abc import Iterator

import numpy as np

from .._kernel.routed.fates import CONVERGED, REPAIR
from .._kernel.routed.tables import DELAY
from .._routed.carriage import Carriage, Stage
from .._routed.routing import Routing
from ..limits import TOLERANCE
from ..network import Network
from ..repairs import Repairs
from ..settings import Settings
from ..timing import has_delays
from ..traffic import DemandTable
from ._findings import DelayGrowth, LostRepair, Peak

_CELLS_AT_ONCE = 2_000_000


def carried(network: Network, strategy: str, settings: Settings, demands: DemandTable) -> Carriage:
    ways = 1 + settings.symmetric
    ends = [demands.source, demands.target]
    source, target = np.concatenate(ends[:ways]), np.concatenate(ends[::-1][:ways])
    bandwidth = np.tile(demands.bandwidth, ways)
    return Carriage(Routing(network, strategy, settings), source, target, bandwidth)


class State:
    def __init__(self, carriage: Carriage) -> None:
        self._carriage, routing, stage = carriage, carriage.routing, Stage(carriage)
        risks = np.flatnonzero(routing.graph.guarded)
        normal = routing.utilization(carriage.flows.load)
        worst, direction, risk = float(normal.max()), int(normal.argmax()), None
        size, dropped = max(1, _CELLS_AT_ONCE // len(normal)), [np.zeros(0)]
        for phase in (CONVERGED, REPAIR)[: 1 + routing.counts_repair]:
            for start in range(0, len(risks), size):
                weighed = stage.weigh(risks[start : start + size, None], phase)
                dropped.append(weighed.dropped)
                shares = routing.utilization(weighed.load)
                if shares.max() > worst * (1 + 1e-12):
                    row, direction = divmod(int(shares.argmax()), len(normal))
                    worst, risk = shares.max(), routing.topology.risk_names[risks[start + row]]
        self.peak = Peak(_tidy(worst), direction, risk, _tidy(normal.max()))
        self._dropped = np.concatenate(dropped)

    def is_fuller_than(self, other: "State") -> bool:
        return self.peak.utilization > other.peak.utilization * (1 + TOLERANCE)

    def drops_more_than(self, other: "State") -> bool:
        noise = 2 * TOLERANCE * self._carriage.pairs.bandwidth.sum()
        return bool((self._dropped > other._dropped + noise).any())

    def delay_growth_from(self, start: "State") -> DelayGrowth | None:
        """None if no delay grows, or some link's is not known."""
        carriage, network = self._carriage, self._carriage.routing.network
        before, after = (each.pairs.normal[:, DELAY] for each in (start._carriage, carriage))
        factors = after / np.maximum(before, 1e-9)
        if not has_delays(network) or factors.max(initial=0) <= 1 + TOLERANCE:
            return None
        pair = factors.argmax()
        source, target = carriage.pairs.source[pair], carriage.destinations[carriage.row_of[pair]]
        ends = network.nodes[source].id, network.nodes[target].id
        return DelayGrowth(*ends, _tidy(before[pair]), _tidy(after[pair]))

    def repairs_lost_from(self, start: "State") -> Iterator[LostRepair]:
        """Towards every router, whether or not it gets traffic today."""
        if self is not start and self._carriage.routing.counts_repair:
            (had_none, had_partial), (none, partial) = start._gaps(), self._gaps()
            yield from (LostRepair(*ends, True) for ends in sorted(none - had_none))
            weaker = partial - none - had_none - had_partial
            yield from (LostRepair(*ends, False) for ends in sorted(weaker))

    def _gaps(self) -> list[set[tuple[str, str]]]:
        """Routers and destinations: some next hop has no repair; some repair leaves a risk."""
        routing = self._carriage.routing
        repairs = Repairs(routing.network, routing.strategy, routing.settings)
        summary = repairs.summary()
        return [
            {repairs.ends_at(summary, place)[:2] for place in summary.places(which)}
            for which in ("none", "partial")
        ]


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")
