"""What every family of strategies shares while it places one trial's demands."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._kernel.jit import Amounts, Ints, Reals, amounts, ints
from .._kernel.placing import book, gauges, lists
from .._kernel.placing.ledger import NO_RISK, UNLIMITED, Ledger
from .._kernel.placing.prices import Tariff, new_prices
from .._kernel.placing.risk_table import new_risk_table
from .._kernel.searching.length_limit import new_length_limit
from .._scale import Scale
from .._topology import Topology
from ..network import PROTECTION_CLASSES
from ..plan import REASONS, STATUSES, Backup, Parts, Plan, PlannedDemand, PlannedLink
from ..settings import Settings
from ..traffic import DemandTable


class Placer(ABC):
    """A ledger and the demands of one trial. A family adds its kernel, and reads its backups."""

    scope: str
    frees_primary = False
    backup_requests: Amounts | None = None
    """By number of demands offered: the local backups that had a route, and those refused."""

    def __init__(
        self,
        topology: Topology,
        settings: Settings,
        demands: DemandTable,
        classes: Ints,
        tariff: Tariff | None = None,
    ) -> None:
        if tariff is None:
            # A plan records a limit only if it keeps to it.
            settings = settings.without_length_limit()
        self.topology, self.settings, self.demands = topology, settings, demands
        self.scale = Scale.fitting(topology.capacities, demands.bandwidth)
        self.ledger = _new_ledger(topology, settings, self.scale)
        self.prices = new_prices(tariff or Tariff(), self.ledger)
        self.limit = new_length_limit(
            topology.graph, topology.link_km, settings.max_backup_hops, settings.max_backup_km
        )
        self.lists = lists.new_lists(self._most_cells_for_a_demand())
        self.gauges = gauges.Gauges(
            totals=np.zeros(gauges.COLUMNS),
            link_km=topology.link_km,
            tunnels=ints(topology.graph.node_count),
            watchers=topology.watchers,
            freed=amounts(topology.graph.risk_count),
            capacity=_whole_pools(topology, self.ledger, self.scale),
        )
        self.offered = 0
        count = len(demands)
        self.book = book.Book(
            source=demands.source,
            target=demands.target,
            bandwidth=self.scale.bandwidths(demands.bandwidth),
            protection_class=classes,
            events=demands.events,
            symmetric=settings.symmetric,
            rejects_shortfall=settings.shortfall == "reject",
            progress=amounts(3),
            status=ints(count),
            reason=ints(count),
            survives_one=ints(count),
            in_service=ints(count),
            primary=ints(count, 2),
            backups=ints(count, 2),
        )

    def offer(self, count: int, max_rejections: int | None = None) -> None:
        """Go on until `count` demands have been offered in all, or that many rejected."""
        self.read_at([count], max_rejections)

    def read_at(self, counts: Sequence[int], max_rejections: int | None = None) -> Reals:
        """`offer` each count in turn, and return a reading of the gauges after each."""
        return self._play(self._arrivals[np.array(counts) - 1] + 1, max_rejections)

    def play_events(self, stop: int, max_rejections: int | None = None) -> None:
        self._play(amounts(1) + stop, max_rejections)

    def _play(self, stops: Amounts, max_rejections: int | None) -> Reals:
        self.book.progress[book.MAX_REJECTIONS] = max_rejections or UNLIMITED
        readings = np.zeros((len(stops), gauges.COLUMNS))
        taken = self._advance(stops, readings)
        while taken < len(stops):
            self.lists = lists.grown(self.lists)
            taken += self._advance(stops[taken:], readings[taken:])
        self.offered = int(readings[-1, gauges.OFFERED])
        return readings

    @property
    def has_stopped(self) -> bool:
        progress = self.book.progress
        return bool(progress[book.REJECTIONS] >= progress[book.MAX_REJECTIONS])

    @cached_property
    def _arrivals(self) -> Amounts:
        return np.flatnonzero(self.demands.events >= 0).astype(np.int64)

    @cached_property
    def _bandwidths(self) -> list[float]:
        return list(self.scale.to_units(self.book.bandwidth).tolist())

    def loads(self) -> NDArray[np.float64]:
        """By direction: primary, dedicated and shared. Each half of a per-link pool shows half."""
        ledger = self.ledger
        loads = self.scale.to_units(np.stack([ledger.primary, ledger.dedicated, ledger.shared], 1))
        return np.repeat(loads / 2, 2, axis=0) if ledger.pool_shift else loads

    def plan(self, strategy: str) -> Plan:
        """The demands in service and those rejected. One that has left holds nothing."""
        listed = (self.book.in_service > 0) | (self.book.status == book.REJECTED)
        return Plan(
            strategy,
            self.scope,
            self.settings,
            self.topology.network,
            tuple(d for index in np.flatnonzero(listed).tolist() for d in self._planned(index)),
            tuple(self._planned_links()),
            self.frees_primary,
        )

    def _planned_links(self) -> Iterator[PlannedLink]:
        loads, names = self.loads().tolist(), self.topology.risk_names
        sizing = self._sizing_risks().tolist()
        for index, link in enumerate(self.topology.network.links):
            capacities = [Decimal(repr(capacity)) for capacity in link.reservable_capacities]
            if self.ledger.pool_shift:
                capacities = [(capacities[0] + capacities[1]) / 2] * 2
            parts, sized_by = [], []
            for direction, capacity in enumerate(capacities, start=2 * index):
                primary, dedicated, shared = loads[direction]
                held = (0 if self.settings.unlimited_primaries else primary, dedicated, shared)
                free = capacity - sum(Decimal(repr(part)) for part in held)
                parts.append(Parts(primary, dedicated, shared, float(free)))
                risks = sizing[direction >> self.ledger.pool_shift]
                sized_by.append(tuple(names[risk] for risk in risks if risk != NO_RISK))
            yield PlannedLink(link.id, parts[0], parts[1], (sized_by[0], sized_by[1]))

    def _planned_demand(
        self, index: int, primary: Sequence[int], backups: Sequence[Backup], exposed: Sequence[int]
    ) -> PlannedDemand:
        nodes, reason = self.topology.network.nodes, self.book.reason[index]
        return PlannedDemand(
            id=self.demands.id_of(index),
            source=nodes[self.book.source[index]].id,
            target=nodes[self.book.target[index]].id,
            bandwidth=self._bandwidths[index],
            protection_class=PROTECTION_CLASSES[self.book.protection_class[index]],
            status=STATUSES[self.book.status[index] - book.PROTECTED],
            reason=None if reason == book.NO_REASON else REASONS[reason - book.NO_ROUTE],
            exposed=tuple(self.topology.risk_names[risk] for risk in exposed),
            primary=self.topology.link_ids(primary),
            backups=tuple(backups),
        )

    def _backup_along(self, directions: Sequence[int]) -> Backup:
        nodes, head = self.topology.network.nodes, self.topology.graph.head
        start, end = nodes[head[directions[0] ^ 1]], nodes[head[directions[-1]]]
        return Backup(start.id, end.id, self.topology.link_ids(directions))

    @abstractmethod
    def _most_cells_for_a_demand(self) -> int:
        """The most that placing one demand can add to `lists`."""

    @abstractmethod
    def _advance(self, stops: Amounts, readings: Reals) -> int:
        """Run the kernel, with a reading before each event in `stops`. Returns how many it took."""

    @abstractmethod
    def _planned(self, index: int) -> Iterator[PlannedDemand]:
        """A demand's entries in the plan."""

    @abstractmethod
    def _sizing_risks(self) -> Ints:
        """By pool: the risks that call for its shared bandwidth, filled up with NO_RISK."""


def _whole_pools(topology: Topology, ledger: Ledger, scale: Scale) -> Reals:
    by_pool = topology.whole_capacities.reshape(-1, 1 + ledger.pool_shift).sum(axis=1)
    return np.asarray(np.maximum(by_pool * 10.0**scale.decimals, 1))


def _new_ledger(topology: Topology, settings: Settings, scale: Scale) -> Ledger:
    capacity = scale.capacities(topology.capacities)
    per_link = settings.pooling == "per-link"
    if per_link:
        capacity = capacity.reshape(-1, 2).sum(axis=1)
    primary_limit = protection_limit = capacity
    if settings.unlimited_primaries:
        capacity = primary_limit = np.full_like(capacity, UNLIMITED)
    elif settings.protection_share is not None:
        share = Fraction(repr(settings.protection_share))
        primary_limit, protection_limit = (
            (capacity.astype(object) * part.numerator // part.denominator).astype(np.int64)
            for part in (1 - share, share)
        )
    pools = len(capacity)
    return Ledger(
        pool_shift=int(per_link),
        capacity=capacity,
        primary_limit=primary_limit,
        protection_limit=protection_limit,
        primary=amounts(pools),
        dedicated=amounts(pools),
        shared=amounts(pools),
        backup_load=new_risk_table(pools, topology.graph.risk_count),
    )
