"""Traffic on a network's tables, and what failures do to it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._kernel.jit import Amounts, Flags, Ints, Reals, amounts, ints
from .._kernel.routed import fates, loads
from .._kernel.routed.convergence import new_rerouted
from .._kernel.routed.fates import CONVERGED, REPAIR, Asked, Pairs, Record, Trace
from .._kernel.routed.forwarding import DROPPED, END_DOWN, HIT, new_courier
from .._kernel.routed.heap import BLOCKED, UNREACHED
from .._kernel.routed.outage import new_outage
from .._kernel.routed.tables import LENGTHS, NOBODY_REACTS, Flows, Known, Tables, spread
from ..limits import is_overloaded
from .routing import Routing

_CELLS_AT_ONCE = 2_000_000
NOTHING = np.full((1, 1), -1)
"""The one scenario in which nothing fails."""


class Carriage:
    """Demands, summed by source and destination, on the intact network."""

    def __init__(self, routing: Routing, source: Ints, target: Ints, bandwidth: Reals) -> None:
        self.routing, nodes = routing, routing.graph.node_count
        self.is_carried: Flags = routing.tables.distance[target, source] < UNREACHED
        keys = (target.astype(np.int64) * nodes + source)[self.is_carried]
        pairs, self.pair_of = np.unique(keys, return_inverse=True)
        """By carried demand."""
        destinations, self.row_of = np.unique(pairs // nodes, return_inverse=True)
        self.destinations = destinations.astype(np.int32)
        sources = (pairs % nodes).astype(np.int32)
        summed = np.bincount(self.pair_of, bandwidth[self.is_carried]).astype(float)
        self._offered = np.zeros((len(destinations), nodes))
        self._offered[self.row_of, sources] = summed
        self.flows = self.flows_on(routing.tables)
        self.pairs = Pairs(
            row_start=np.searchsorted(self.row_of, range(len(destinations) + 1)).astype(np.int32),
            source=sources,
            bandwidth=summed,
            demands=np.bincount(self.pair_of).astype(np.int64),
            standing=ints(len(pairs)),
            normal=self.flows.length[self.row_of, sources],
        )

    def flows_on(self, tables: Tables) -> Flows:
        offered, load = self._offered, np.zeros(len(tables.weight))
        length = np.zeros((*offered.shape, LENGTHS))
        flows = Flows(self.destinations, offered, np.zeros(offered.shape), length, load)
        spread(self.routing.fabric, tables, flows)
        return flows

    def seconds_for_a_failure(self) -> float:
        """Roughly, in both phases and with each demand's outcome."""
        graph = self.routing.graph
        cells = len(self.destinations) * (graph.node_count + graph.link_count)
        return 1e-5 + 1.5e-8 * cells + 1e-8 * len(self.pairs.source)

    def new_record(self, scenarios: int, exposures_kept: int = 0) -> Record:
        pairs = len(self.pairs.source)
        return Record(
            outcomes=amounts(scenarios, 5),
            lost_bandwidth=np.zeros(scenarios),
            added=np.zeros((scenarios, 2)),
            comes_back=np.zeros(scenarios, np.bool_),
            weight_down=np.zeros(pairs),
            causes=ints(pairs),
            recovers=np.zeros(pairs, np.bool_),
            worst_delay=np.zeros(pairs),
            exposures=ints(pairs),
            exposed_to=ints(pairs, exposures_kept),
        )


class Swept(NamedTuple):
    """As the fields of `failures.model.Played`."""

    record: Record
    dropped: Reals
    utilization: Reals
    fullest: Amounts
    worst_load: Reals
    worst_row: Amounts


class Stage:
    """The network once it has converged on some earlier faults. Each thread needs its own."""

    def __init__(self, carriage: Carriage, earlier: Sequence[int] = ()) -> None:
        self.carriage, routing = carriage, carriage.routing
        self.routing, self.tables = routing, routing.tables
        self.flows, self.pairs = carriage.flows, carriage.pairs
        if len(earlier):
            self._converge_on(np.array([earlier], np.int64))
        graph = routing.graph
        self._outage, self._shifts = new_outage(graph, self.tables), loads.new_shifts(graph)
        self._rerouted, self._courier = new_rerouted(graph), new_courier(graph)

    def _converge_on(self, earlier: Amounts) -> None:
        routing, nowhere = self.routing, np.zeros((1, 2, len(self.flows.load)), np.bool_)
        flags = Stage(self.carriage).trace(earlier, nowhere, (CONVERGED,)).flags[CONVERGED]
        is_down = np.repeat(routing.links_cut(earlier[0]), 2)
        self.tables = routing.tables_for(np.where(is_down, BLOCKED, routing.weight))
        self.flows = self.carriage.flows_on(self.tables)
        self.pairs = self.pairs._replace(standing=flags & (HIT | DROPPED | END_DOWN))

    def weigh(self, rows: Amounts, phase: int | None) -> loads.Weighed:
        """The risks of a row fail at once. With no phase, nobody has reacted yet."""
        weighed = loads.Weighed(np.empty((len(rows), len(self.flows.load))), np.zeros(len(rows)))
        fabric, outage, shifts = self.routing.fabric, self._outage, self._shifts
        if phase is None:
            fabric = fabric._replace(strategy=NOBODY_REACTS)
        known = Known(fabric, self.tables, self.flows)
        rows = np.ascontiguousarray(rows, np.int64)
        if phase == CONVERGED:
            loads.weigh_converged(known, outage, shifts, self._rerouted, rows, weighed)
        else:
            loads.weigh_repaired(known, outage, shifts, self._courier, rows, weighed)
        weighed.dropped[:] += self._cut_off_already(rows)
        return weighed

    def _cut_off_already(self, rows: Amounts) -> Reals:
        """By scenario: what earlier faults have left without a path, its ends being up."""
        pairs, carriage = self.pairs, self.carriage
        if pairs is carriage.pairs:
            return np.zeros(len(rows))
        cut = np.flatnonzero(pairs.standing & (DROPPED | END_DOWN) == DROPPED)
        ends = np.stack([pairs.source[cut], carriage.destinations[carriage.row_of[cut]]])
        risks = ends + self.routing.graph.link_count
        return np.array([pairs.bandwidth[cut] @ ~np.isin(risks, row).any(axis=0) for row in rows])

    def trace(
        self,
        rows: Amounts,
        overloaded: Flags,
        phases: Sequence[int],
        *,
        record: Record | None = None,
        weights: Reals | None = None,
        watched: int = -1,
    ) -> Trace:
        """Adds to `record`. Returns each pair's fate in the last scenario, in these phases."""
        graph = self.routing.graph
        trace = fates.new_trace(graph, self.pairs, self._outage, self._rerouted, self._courier)
        traced = np.array([REPAIR in phases, CONVERGED in phases])
        asked = Asked(
            rows=np.ascontiguousarray(rows, np.int64),
            weights=np.zeros(len(rows)) if weights is None else weights,
            overloaded=overloaded,
            traced=traced,
            counted=traced & [self.routing.counts_repair, True],
            watched=watched,
        )
        known = Known(self.routing.fabric, self.tables, self.flows)
        record = record or self.carriage.new_record(len(rows))
        fates.trace_fates(known, self.pairs, trace, asked, record)
        return trace

    def sweep(
        self, rows: Amounts, weights: Reals | None = None, *, exposures_kept: int = 0
    ) -> Swept:
        """With `weights` the failures last long, and so only the converged phase is played."""
        count, directions = len(rows), len(self.flows.load)
        played = [CONVERGED] if weights is not None else [REPAIR, CONVERGED]
        counted = played if self.routing.counts_repair else [CONVERGED]
        swept = Swept(
            self.carriage.new_record(count, exposures_kept),
            dropped=np.zeros(count),
            utilization=np.zeros((count, 2)),
            fullest=amounts(count),
            worst_load=self.carriage.flows.load.copy(),
            worst_row=amounts(directions) - 1,
        )
        size = max(1, _CELLS_AT_ONCE // directions)
        for start in range(0, count, size):
            part = slice(start, start + size)
            weighed = [self.weigh(rows[part], phase) for phase in played]
            load = np.stack([weighed[0].load, weighed[-1].load], axis=1)
            shares = self.routing.utilization(load)
            swept.utilization[part] = shares.max(axis=2)
            swept.fullest[part] = shares[:, counted].max(axis=1).argmax(axis=1)
            swept.dropped[part] = np.max([w.dropped for w in weighed[-len(counted) :]], axis=0)
            _note_worst(swept, load[:, counted].max(axis=1), start)
            record = swept.record._replace(**{n: getattr(swept.record, n)[part] for n in _BY_ROW})
            given = None if weights is None else weights[part]
            self.trace(rows[part], is_overloaded(shares), counted, record=record, weights=given)
        return swept


_BY_ROW = ("outcomes", "lost_bandwidth", "added", "comes_back")


def _note_worst(swept: Swept, load: Reals, first_row: int) -> None:
    """Loads that differ by rounding alone are equal, so the first such failure is named."""
    most = load.max(axis=0)
    higher = most > swept.worst_load * (1 + 1e-12)
    swept.worst_row[higher] = first_row + (load >= most * (1 - 1e-12)).argmax(axis=0)[higher]
    swept.worst_load[higher] = most[higher]
