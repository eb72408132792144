"""Sends a routed plan's traffic through one failure, all destinations at once."""

from collections import defaultdict
from dataclasses import dataclass, field
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ._routers import Arc, Routers, Segment

Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass
class _Trip:
    """Of one unit of traffic that meets a dead link."""

    shares: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    is_dropped: bool = False


class Forwarding:
    """Matrices have a row for each of `targets`."""

    def __init__(self, routers: Routers, targets: list[int], capacity: Reals) -> None:
        self._routers, self._targets, self._capacity = routers, targets, capacity
        numbers, self._start, self._end = np.array([arc[:3] for arc in routers.arcs]).T
        self._cost = np.array([arc.cost for arc in routers.arcs])
        shape, ones = (len(numbers), len(routers.place)), np.ones(len(numbers))
        self._to_end = csr_array((ones, (numbers, self._end)), shape)
        self._to_start = csr_array((ones, (numbers, self._start)), shape)
        is_target = self._end == np.array(targets)[:, None]
        self._may_enter = is_target | ~np.isin(self._end, list(routers.closed))

    def play(
        self, offered: Reals, down: set[int], *, converged: bool
    ) -> tuple[Reals, Flags, Flags]:
        """The load by arc and, by target and source, who is dropped and who is congested."""
        routers, is_dead = self._routers, np.isin(np.arange(len(self._cost)) // 2, list(down))
        distance = (routers.distances(down) if converged and down else routers.distance)[
            self._targets
        ]
        here = distance[:, self._start]
        is_hop = (self._cost + distance[:, self._end] == here) & (here < inf) & self._may_enter
        is_hop &= ~(is_dead & converged)
        split = is_hop / np.maximum(is_hop @ self._to_start, 1)[:, self._start]
        sent, moving = np.zeros(split.shape), offered
        while (step := moving[:, self._start] * split).any():
            sent += step
            moving = (step * ~is_dead) @ self._to_end
        load, trips = (sent * ~is_dead).sum(axis=0), {}
        for row, number in np.argwhere(sent * is_dead).tolist():
            trip = trips[row, number] = _Trip()
            self._repair(routers.arcs[number], self._targets[row], 1.0, down, trip, frozenset())
            load[list(trip.shares)] += sent[row, number] * np.array(list(trip.shares.values()))
        is_over = load > self._capacity * (1 + 1e-9)
        dropping, congesting = np.zeros_like(is_hop), is_hop & is_over
        for (row, number), trip in trips.items():
            dropping[row, number] = trip.is_dropped
            congesting[row, number] = is_over[list(trip.shares)].any()
        live = is_hop & ~is_dead
        return (
            load,
            self._behind(dropping, live) | (distance == inf),
            self._behind(congesting, live),
        )

    def _behind(self, arcs: Flags, live: Flags) -> Flags:
        """The nodes whose traffic comes to any of these arcs."""
        found = arcs @ self._to_start > 0
        while (
            (more := found | ((live & found[:, self._end]) @ self._to_start > 0)) != found
        ).any():
            found = more
        return np.asarray(found)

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
