"""A trial at its sample points, as the quantities that metrics are made of."""

import numpy as np

from ._kernel.jit import Reals
from ._kernel.local.placement import ASKED_FOR, NOT_GRANTED
from ._kernel.placing import gauges
from ._kernel.placing.book import PROTECTED, REJECTED, SEARCH_LIMIT
from .strategies import Strategy
from .strategies._placer import Placer
from .traffic import Traffic


def ratio(part: Reals, whole: Reals) -> Reals:
    return part / np.where(whole > 0, whole, np.nan)


class Readings:
    """Each quantity has a value for each point. Demands count as they were when they arrived."""

    def __init__(self, strategy: Strategy, traffic: Traffic, placer: Placer, rows: Reals) -> None:
        self._strategy, self._traffic, self._placer = strategy, traffic, placer
        self._columns = rows.T
        self._in_units = placer.scale.to_units(rows.T)
        self.offered = self[gauges.OFFERED]
        self.nowhere = np.full(len(rows), np.nan)

    def __getitem__(self, column: int) -> Reals:
        return np.asarray(self._columns[column])

    def with_status(self, status: int) -> Reals:
        return self[status - PROTECTED]

    def given_up(self) -> Reals:
        stopped = np.flatnonzero(self._placer.book.reason == SEARCH_LIMIT)
        return np.searchsorted(stopped, self.offered).astype(float)

    def bandwidth(self, *columns: int) -> Reals:
        """The sum of some columns, in the network's unit."""
        if len(columns) == 1:
            return np.asarray(self._in_units[columns[0]])
        return self._placer.scale.to_units(sum((self[c] for c in columns[1:]), self[columns[0]]))

    def per_router(self, total: Reals) -> Reals:
        return total / self._placer.topology.graph.node_count

    def of_capacity(self, *columns: int) -> Reals:
        """Unlimited primaries take no capacity."""
        if self._placer.settings.unlimited_primaries:
            columns = tuple(column for column in columns if column != gauges.PRIMARY)
        capacity = float(self._placer.topology.capacities.sum())
        return self.bandwidth(*columns) / capacity if columns and capacity else self.nowhere

    def utilization(self) -> Reals:
        unlimited = self._placer.settings.unlimited_primaries
        return self.nowhere if unlimited else self[gauges.UTILIZATION]

    def protection_share(self) -> Reals:
        return np.full_like(self.nowhere, self._placer.settings.protection_share or np.nan)

    def refusal_rate(self, window: int | None = None) -> Reals:
        """Of the backups that had a route: among the last `window` demands, or all so far."""
        requests = self._placer.backup_requests
        if requests is None:
            return self.nowhere
        offered = self.offered.astype(int)
        counts = requests[offered] - (requests[np.maximum(offered - window, 0)] if window else 0)
        return ratio(counts[:, NOT_GRANTED], counts[:, ASKED_FOR])

    def first_refusal(self) -> Reals:
        requests = self._placer.backup_requests
        if requests is None:
            return self.nowhere
        first = np.searchsorted(requests[: self._placer.offered + 1, NOT_GRANTED], 1)
        return np.where(first <= self.offered, first, np.nan)

    def blocking(self) -> Reals:
        warm_up = self._traffic.warm_up
        if warm_up is None:
            return self.nowhere
        early = np.count_nonzero(self._placer.book.status[:warm_up] == REJECTED)
        return ratio(self.with_status(REJECTED) - early, self.offered - warm_up)

    def values_kept(self) -> Reals:
        state = self._strategy.router_state
        by_link, by_risk = self[gauges.ENTRIES], self[gauges.COPIES]
        return self.per_router(by_link * state.keeps_link_loads + by_risk * state.keeps_risk_loads)

    def values_advertised(self) -> Reals:
        state = self._strategy.router_state
        figures = state.link_figures * len(self._placer.topology.capacities)
        return self.per_router(figures + self[gauges.ENTRIES] * state.advertises_loads)
