"""Sends a routed plan's traffic through one failure."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ._routers import Arc, Routers, Segment

Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]

_CELLS_AT_ONCE = 1_000_000


@dataclass
class _Trip:
    """Of one unit of traffic that meets a dead link."""

    shares: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    is_dropped: bool = False


class _Hops(NamedTuple):
    """The next hops that carry traffic, for one target each."""

    row: Indices
    """The target's place among the targets."""
    arc: Indices
    amount: Reals

    def where(self, kept: Flags) -> "_Hops":
        return _Hops(*(column[kept] for column in self))  # type: ignore[arg-type]


def _joined(parts: Sequence[_Hops]) -> _Hops:
    return _Hops(*map(np.concatenate, zip(*parts, strict=True)))


class Forwarding:
    """A failure changes nothing for a target whose traffic it does not cut, so that is reused."""

    def __init__(
        self, routers: Routers, capacity: Reals, source: Indices, target: Indices, bandwidth: Reals
    ) -> None:
        self._routers, self._capacity, self._nodes = routers, capacity, len(routers.place)
        self._source, self._bandwidth = source, bandwidth
        self._targets, self._row = np.unique(target, return_inverse=True)
        self._is_closed = np.isin(routers.ends, list(routers.closed))
        rows, none_dead = np.arange(len(self._targets)), np.zeros(len(capacity), np.bool_)
        self._normal, _ = self._route(rows, np.ones(len(source), np.bool_), none_dead, False)

    def targets_on_a_link(self) -> float:
        """How many have traffic there, on average."""
        return 2 * len(self._normal.arc) / len(self._capacity)

    def play(self, is_sent: Flags, down: set[int], *, converged: bool) -> tuple[Reals, Flags]:
        """The load by arc and, by demand, whether any of it is dropped or congested."""
        routers, is_dead = self._routers, np.zeros(len(self._capacity), np.bool_)
        is_dead.reshape(-1, 2)[list(down)] = True
        is_cut = np.zeros(len(self._targets), np.bool_)
        is_cut[self._normal.row[is_dead[self._normal.arc]]] = True
        fresh, no_way = self._route(np.flatnonzero(is_cut), is_sent, is_dead, converged)
        live = _joined([self._normal.where(~is_cut[self._normal.row]), fresh])
        live, dead = live.where(~is_dead[live.arc]), fresh.where(is_dead[fresh.arc])
        load, trips = np.bincount(live.arc, live.amount, len(is_dead)).astype(float), []
        for row, number, amount in zip(*(column.tolist() for column in dead), strict=True):
            trips.append(trip := _Trip())
            self._repair(
                routers.arcs[number], int(self._targets[row]), 1.0, down, trip, frozenset()
            )
            load[list(trip.shares)] += amount * np.array(list(trip.shares.values()))
        is_over = load > self._capacity * (1 + 1e-9)
        fails = [trip.is_dropped or is_over[list(trip.shares)].any() for trip in trips]
        troubled = _joined([live.where(is_over[live.arc]), dead.where(np.array(fails, np.bool_))])
        return load, (self._behind(troubled, live) | no_way) & is_sent

    def _route(
        self, rows: Indices, is_sent: Flags, is_dead: Flags, converged: bool
    ) -> tuple[_Hops, Flags]:
        """The traffic for some targets, up to any dead arc, and the demands with no way there."""
        routers, no_way = self._routers, np.zeros(len(is_sent), np.bool_)
        parts = [_Hops(rows[:0], rows[:0], np.zeros(0))]
        size = max(_CELLS_AT_ONCE // len(is_dead), 1)
        for some in (rows[at : at + size] for at in range(0, len(rows), size)):
            targets = self._targets[some]
            distance = (
                routers.distances(is_dead, targets) if converged else routers.distance[targets]
            )
            chosen = np.flatnonzero(np.isin(self._row, some, kind="table") & is_sent)
            cells = np.searchsorted(some, self._row[chosen]) * self._nodes + self._source[chosen]
            no_way[chosen] = distance.ravel()[cells] == inf
            here = distance[:, routers.starts]
            is_hop = (routers.costs + distance[:, routers.ends] == here) & (here < inf)
            is_hop &= (~self._is_closed | (routers.ends == targets[:, None])) & ~(
                is_dead & converged
            )
            offered = np.bincount(cells, self._bandwidth[chosen], distance.size).astype(float)
            row, arc = np.nonzero(is_hop)
            hops = self._spread(offered, row, arc, is_dead)
            parts.append(hops._replace(row=some[hops.row]))
        return _joined(parts), no_way

    def _spread(self, offered: Reals, row: Indices, arc: Indices, is_dead: Flags) -> _Hops:
        """Moves all the traffic one hop on, until none is left."""
        start, end = self._cells(row, arc)
        share = 1 / np.bincount(start)[start]
        onward = csr_array((share * ~is_dead[arc], (end, start)), (len(offered),) * 2)
        through, moving = offered.copy(), offered
        while (moving := np.asarray(onward @ moving)).any():
            through += moving
        return _Hops(row, arc, through[start] * share).where(through[start] > 0)

    def _behind(self, troubled: _Hops, live: _Hops) -> Flags:
        """By demand: whether its traffic comes to any of these hops."""
        found = np.zeros(len(self._targets) * self._nodes, np.bool_)
        live = live.where(np.isin(live.row, troubled.row, kind="table"))
        start, end = self._cells(live.row, live.arc)
        more = self._cells(troubled.row, troubled.arc)[0]
        while len(more):
            found[more] = True
            more = start[found[end] & ~found[start]]
        return np.asarray(found[self._row * self._nodes + self._source])

    def _cells(self, row: Indices, arc: Indices) -> tuple[Indices, Indices]:
        """The hops' two ends, numbered by target and node."""
        first = row * self._nodes
        return first + self._routers.starts[arc], first + self._routers.ends[arc]

    def _repair(
        self,
        dead: Arc,
        target: int,
        share: float,
        down: set[int],
        trip: _Trip,
        under_way: frozenset[tuple[int, int]],
    ) -> float:
        """Returns the share that arrives."""
        key = dead.start, target
        way = None if key in under_way else self._routers.repair(dead, target, down)
        trip.is_dropped |= way is None
        arrived = 0.0
        for first in way[0] if way else ():
            assert way is not None
            node, left = first.end, share / len(way[0])
            trip.shares[first.number] += left
            for segment in (*way[1], target):
                left = left and self._follow(node, segment, left, down, trip, under_way | {key})
                node = segment.end if isinstance(segment, Arc) else segment
            arrived += left
        return arrived

    def _follow(
        self,
        node: int,
        segment: Segment,
        share: float,
        down: set[int],
        trip: _Trip,
        under_way: frozenset[tuple[int, int]],
    ) -> float:
        if isinstance(segment, Arc):
            if segment.link in down:
                return self._repair(segment, segment.end, share, down, trip, under_way)
            trip.shares[segment.number] += share
            return share
        waiting, arrived = {node: share}, 0.0
        while waiting:
            node = max(waiting, key=self._routers.distance[segment].__getitem__)
            share, arcs = waiting.pop(node), self._routers.next_hops(node, segment)
            if node == segment:
                arrived += share
            elif not arcs or (node, segment) in under_way:
                trip.is_dropped = True
                continue
            for arc in arcs:
                if arc.link in down:
                    arrived += self._repair(arc, segment, share / len(arcs), down, trip, under_way)
                else:
                    trip.shares[arc.number] += share / len(arcs)
                    waiting[arc.end] = waiting.get(arc.end, 0) + share / len(arcs)
        return arrived
