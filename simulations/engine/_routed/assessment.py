"""One trial's demands under every single failure: their statuses, the links' loads, the plan."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._kernel.jit import Amounts, Reals
from .._kernel.routed.forwarding import CONGESTED, DROPPED
from .._kernel.routed.tables import DELAY
from ..plan import STATUSES, Parts, PlannedLink, RoutedDemand, RoutedPlan
from ..timing import has_delays
from ..traffic import WAY_BACK, DemandTable, check_ways_back
from .carriage import NOTHING, Carriage, Stage
from .flooding import convergence_ms
from .routing import Routing

PROTECTED, PARTIAL, UNPROTECTED, REJECTED = range(4)
_EXPOSURES_IN_A_PLAN, _FEWEST_EXPOSURES = 1_000_000, 3


def tidy(values: Reals) -> list[float]:
    """Twelve digits drop the noise of thirds that were added up again."""
    return [float(f"{value:.12g}") for value in values.tolist()]


class Assessment:
    def __init__(self, routing: Routing, demands: DemandTable, count: int) -> None:
        """Of the first `count` demands. A symmetric one is followed by its way back."""
        self.routing, self._demands, self._count = routing, demands, count
        self.ways = 1 + routing.settings.symmetric
        if routing.settings.symmetric:
            check_ways_back(demands)
        ends = np.stack([demands.source[:count], demands.target[:count]], axis=1)
        self._source, self._target = (
            ends[:, : self.ways].ravel(),
            ends[:, ::-1][:, : self.ways].ravel(),
        )
        self._bandwidth = np.repeat(demands.bandwidth[:count], self.ways)
        self.carriage = Carriage(routing, self._source, self._target, self._bandwidth)
        self._risks: Amounts = np.flatnonzero(routing.graph.guarded)
        kept = max(_EXPOSURES_IN_A_PLAN // len(self._source), _FEWEST_EXPOSURES)
        stage = Stage(self.carriage)
        self.swept = stage.sweep(self._risks[:, None], exposures_kept=min(kept, len(self._risks)))
        record, intact = self.swept.record, stage.sweep(NOTHING, np.zeros(1)).record
        self._is_congested = (record.causes | intact.causes) & CONGESTED > 0
        by_pair = np.where(record.recovers, PARTIAL, UNPROTECTED)
        by_pair[(record.exposures == 0) & (intact.exposures == 0)] = PROTECTED
        self.statuses = np.full(len(self._source), REJECTED)
        self.statuses[self.carriage.is_carried] = by_pair[self.carriage.pair_of]

    def loads(self) -> Reals:
        """By direction: the normal load, nothing, and the most that one failure adds."""
        normal = self.carriage.flows.load
        return np.stack([normal, np.zeros_like(normal), self.swept.worst_load - normal], axis=1)

    def count_congested(self) -> int:
        """The demands that more capacity would help."""
        return int(self.carriage.pairs.demands @ self._is_congested)

    def metrics(self) -> dict[str, float]:
        """Those that apply. A symmetric demand counts once, with the status of its worse way."""
        statuses = self.statuses.reshape(-1, self.ways).max(axis=1)
        counts = np.bincount(statuses, minlength=len(STATUSES)).tolist()
        accepted, whole = self._count - counts[REJECTED], self.routing.capacity.sum() or np.nan
        normal, _, added = self.loads().sum(axis=0).tolist()
        return dict(zip(STATUSES, counts, strict=True)) | {
            "accepted": accepted,
            "survive_one": counts[PROTECTED],
            "accepted_bandwidth": self._demands.bandwidth[: self._count] @ (statuses != REJECTED),
            "reserved": added,
            "usage": (normal + added) / (accepted or np.nan),
            "capacity": normal + added,
            "utilization": self.routing.utilization(self.swept.worst_load).max(),
            "link_primary": normal / whole,
            "link_dedicated": 0 / whole,
            "link_shared": added / whole,
            "link_free": 1 - (normal + added) / whole,
        }

    @cached_property
    def recovery_ms(self) -> float | None:
        routing, survived = self.routing, self._risks[self.swept.record.comes_back]
        if not len(survived):
            return None
        if routing.counts_repair:
            return routing.settings.detection_ms + routing.settings.switch_ms
        cuts = (routing.links_cut([risk]) for risk in survived)
        return max(convergence_ms(routing, cut, cut) for cut in cuts)

    def plan(self) -> RoutedPlan:
        routing = self.routing
        return RoutedPlan(
            strategy=routing.strategy,
            settings=routing.settings,
            network=routing.network,
            demands=tuple(self._planned_demands()),
            links=tuple(self._planned_links()),
            metric_decimals=routing.metric_decimals,
            recovery_ms=self.recovery_ms,
        )

    def _planned_demands(self) -> Iterator[RoutedDemand]:
        record, names = self.swept.record, self.routing.topology.risk_names
        nodes = [node.id for node in self.routing.network.nodes]
        exposures, is_dropped = record.exposures.tolist(), (record.causes & DROPPED).tolist()
        exposed = [
            tuple(names[risk] for risk in risks[:count])
            for risks, count in zip(record.exposed_to.tolist(), exposures, strict=True)
        ]
        normal = self.carriage.pairs.normal[:, DELAY]
        delays = np.stack([normal, np.maximum(normal, record.worst_delay)], 1).round(6).tolist()
        is_timed, pairs = has_delays(self.routing.network), iter(self.carriage.pair_of.tolist())
        columns = self._source, self._target, self._bandwidth, self.statuses
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for index, (source, target, bandwidth, status) in enumerate(rows):
            name = self._demands.id_of(index // self.ways) + WAY_BACK * (index % self.ways)
            given = name, nodes[source], nodes[target], float(f"{bandwidth:.15g}"), STATUSES[status]
            if status == REJECTED:
                yield RoutedDemand(*given, "no_route", (), 0, None, None)
                continue
            pair = next(pairs)
            reason = "no_route" if is_dropped[pair] else "no_bandwidth" if status else None
            before, after = delays[pair] if is_timed else (None, None)
            yield RoutedDemand(*given, reason, exposed[pair], exposures[pair], before, after)

    def _planned_links(self) -> Iterator[PlannedLink]:
        names, (normal, _, added) = self.routing.topology.risk_names, self.loads().T
        capacity = self.routing.capacity
        free = capacity - self.swept.worst_load
        free[abs(free) <= 1e-9 * capacity] = 0
        sides = [
            Parts(p, 0, s, f) for p, s, f in zip(*map(tidy, (normal, added, free)), strict=True)
        ]
        causes = [(names[self._risks[row]],) if row >= 0 else () for row in self.swept.worst_row]
        for at, link in enumerate(self.routing.network.links):
            sized_by = causes[2 * at], causes[2 * at + 1]
            yield PlannedLink(link.id, sides[2 * at], sides[2 * at + 1], sized_by)
