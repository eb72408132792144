"""Follows single demands of a reserved plan through a scene, for people to look at."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._kernel.recovery.state import (
    DIRECTION,
    END_HOP,
    FIRST_HOP,
    LEAVES_AT,
    LOST_NO_PATH,
    PART,
    RECOVERED,
)
from .._kernel.recovery.switching import Scene
from ..timing import has_delays
from ._layout import Layout
from .model import LOST, OUTCOMES, Detour, Hit, Moment, Reals

_WHY = {
    "lost_no_path": "No backup of its own gets around what is down.",
    "lost_no_bandwidth": "Its backup is intact, but has no room left.",
    "preempted": "A double-fault demand took the room on its backup.",
    "endpoint_down": "It starts or ends at a failed node.",
}
# Ingresses switch at as many times as they have distances to the failure.
_INGRESS_MOMENTS = 3


class Journeys:
    def __init__(self, layout: Layout, scene: Scene) -> None:
        self._layout, self._scene, self._paths = layout, scene, scene.paths
        self._hit: list[int] = np.flatnonzero(scene.outcomes.outcome).tolist()

    def hits(self) -> list[Hit]:
        network, is_timed = self._layout.plan.network, has_delays(self._layout.plan.network)
        found = []
        for index in self._hit:
            demand, code = self._layout.demands[index], self._scene.outcomes.outcome[index]
            outcome, after = OUTCOMES[code - RECOVERED], None
            before = self._delay(range(*self._paths.first_hop[index : index + 2]))
            if code == RECOVERED:
                hops = self._route(self._scene, index)
                links = (network.links[link].id for link in self._paths.hops[hops, DIRECTION] >> 1)
                words = " → ".join(network.nodes_along(demand.source, links))
                after = self._delay(hops)
            elif code == LOST_NO_PATH and not demand.backups:
                words = "It has no backup."
            else:
                words = _WHY[outcome]
            delays = (before, after) if is_timed else (None, None)
            found.append(Hit(demand, outcome, words, *delays))
        return found

    def traffic_on(self, direction: int) -> Reals:
        paths, demands = self._paths, np.arange(len(self._layout.demands))
        of_backup = np.repeat(demands, np.diff(paths.first_backup))
        owner = np.concatenate(
            [
                np.repeat(demands, np.diff(paths.first_hop)),
                np.repeat(of_backup, paths.backups[:, END_HOP] - paths.backups[:, FIRST_HOP]),
            ]
        )
        # Where a path also carries the traffic back, either of its directions loads this one.
        crosses = ((paths.hops[:, DIRECTION] ^ direction) < paths.ways) & self._scene.traffic.flows
        crossings = np.bincount(owner[crosses], minlength=len(demands))
        return self._layout.scale.to_units(crossings * paths.bandwidth)

    def timeline(self, before: Scene | None, detours: Sequence[Detour]) -> list[Moment]:
        """`before` is the scene that the last fault struck."""
        if before is None:
            return [self._moment(0, "", self._scene, {}, ())]
        settings, routes, switches = self._layout.plan.settings, {}, {}
        for index in self._hit:
            route = self._route(before, index)
            is_down = self._scene.traffic.link_down[self._paths.hops[route, DIRECTION] >> 1]
            if is_down.any():
                routes[index] = route[: int(is_down.argmax())]
                notice = self._delay(routes[index]) + settings.hop_ms * len(routes[index])
                notice *= not self._paths.is_local
                switches[index] = round(settings.detection_ms + notice + settings.switch_ms, 1)
        times = sorted(set(switches.values())) or [settings.detection_ms + settings.switch_ms]
        places = np.unique(np.linspace(0, len(times) - 1, _INGRESS_MOMENTS).round().astype(int))
        stage = "local repair" if self._paths.is_local else "ingress switch"
        cut = self._moment(0, "cut", before, routes, ())
        moments = [cut, cut._replace(at_ms=settings.detection_ms, stage="detection")]
        for time in (times[place] for place in places):
            waiting = {index: route for index, route in routes.items() if switches[index] > time}
            moments.append(self._moment(time, stage, self._scene, waiting, detours))
        return moments

    def _moment(
        self,
        time: float,
        stage: str,
        scene: Scene,
        waiting: dict[int, list[int]],
        detours: Sequence[Detour],
    ) -> Moment:
        """The scene, but that the `waiting` demands still run into the failure on these hops."""
        paths, layout, load = self._paths, self._layout, scene.traffic.load.copy()
        for index, route in waiting.items():
            for hops, sign in ((self._route(scene, index), -1), (route, 1)):
                for way in range(paths.ways):
                    cells = paths.hops[hops, DIRECTION] ^ way, paths.hops[hops, PART]
                    np.add.at(load, cells, sign * paths.bandwidth[index])
        outcomes = ("", *OUTCOMES)
        lost = [
            index
            for index in self._hit
            if outcomes[self._scene.outcomes.outcome[index]] != "endpoint_down"
            and (index in waiting or outcomes[scene.outcomes.outcome[index]] in LOST)
        ]
        by_id = {layout.demands[i].id: layout.demands[i] for i in self._hit if i not in waiting}
        backups = {
            (by_id[d.demand].backups[d.backup], d.operative) for d in detours if d.demand in by_id
        }
        directions: dict[bool, set[int]] = {True: set(), False: set()}
        for backup, operative in backups:
            directions[operative].update(layout.follow(backup.start, backup.links)[0])
        starts = {backup.start for backup, _ in backups} if paths.is_local else set()
        return Moment(
            time,
            stage,
            layout.scale.to_units(load),
            float(layout.scale.to_units(paths.bandwidth[lost].sum())),
            sorted(directions[True]),
            sorted(directions[False] - directions[True]),
            sorted(layout.plan.network.node_index[node] for node in starts),
        )

    def _route(self, scene: Scene, demand: int) -> list[int]:
        """The hops that carry a demand, in travel order."""
        return [hop for hop in self._hops_in_order(demand) if scene.traffic.flows[hop]]

    def _hops_in_order(self, demand: int) -> Iterator[int]:
        paths = self._paths
        backups = paths.backups[
            paths.first_backup[demand] : paths.first_backup[demand + 1]
        ].tolist()
        for hop in range(*paths.first_hop[demand : demand + 2]):
            for backup in backups:
                if backup[LEAVES_AT] == hop:
                    yield from range(backup[FIRST_HOP], backup[END_HOP])
            yield hop

    def _delay(self, hops: Sequence[int]) -> float:
        return float(self._layout.yardsticks.delay[self._paths.hops[hops, DIRECTION] >> 1].sum())
