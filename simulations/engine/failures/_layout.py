"""A plan in the form that the recovery kernel reads."""

from array import array
from collections.abc import Sequence
from copy import deepcopy
from itertools import chain

import numpy as np

from .._kernel.recovery.state import (
    DEDICATED,
    PRIMARY,
    SHARED,
    Faults,
    Indices,
    Limits,
    Paths,
    new_outcomes,
    new_traffic,
)
from .._kernel.recovery.sweep import Yardsticks
from .._kernel.recovery.switching import Scene
from .._scale import Scale
from ..geography import link_lengths
from ..limits import UNBOUNDED
from ..network import PROTECTION_CLASSES
from ..plan import Backup, Plan
from ..risks import links_by_risk
from ..timing import link_delays


class Layout:
    def __init__(self, plan: Plan) -> None:
        network = plan.network
        self.plan = plan
        self.demands = [demand for demand in plan.demands if demand.primary]
        cut = links_by_risk(network)
        self.risk_names = list(cut)
        self.risk_index = {name: index for index, name in enumerate(cut)}
        self._crossing: dict[tuple[str, str], tuple[int, str]] = {}
        for index, link in enumerate(network.links):
            self._crossing[link.id, link.source] = (2 * index, link.target)
            self._crossing[link.id, link.target] = (2 * index + 1, link.source)

        per_link = plan.settings.pooling == "per-link"
        parts = np.array([(link.forward, link.reverse) for link in plan.links], float)
        parts = parts.reshape(-1, 1 + per_link, 4).sum(axis=1)
        bandwidths = np.array([demand.bandwidth for demand in self.demands], float)
        self.scale = Scale.fitting(parts.ravel(), bandwidths, of_plan=True)
        scaled = self.scale.capacities(parts)
        scaled[:, SHARED] += scaled[:, 3]
        frees_primary = plan.frees_primary and plan.scope == "local"
        self.limits = Limits(scaled[:, :3].copy(), int(per_link), frees_primary)
        self.paths = self._paths(self.scale.bandwidths(bandwidths))
        self.faults = self._faults([[network.link_index[i] for i in ids] for ids in cut.values()])
        capacities = np.array([link.capacities for link in network.links], float)
        capacities = capacities.reshape(-1, 1 + per_link).sum(axis=1) * 10.0**self.scale.decimals
        self.yardsticks = Yardsticks(
            capacity=np.maximum(capacities, 1 / UNBOUNDED),
            km=np.array(link_lengths(network), float),
            delay=link_delays(network, plan.settings),
            hop_time=float(plan.settings.hop_ms),
        )
        self._intact = new_traffic(self.paths, len(network.links))

    def new_scene(self) -> Scene:
        """The network with nothing failed. Each caller has its own, so threads can share a plan."""
        traffic = deepcopy(self._intact)
        outcomes = new_outcomes(len(self.demands), len(self.risk_names))
        return Scene(self.paths, self.limits, traffic, outcomes)

    def follow(self, start: str, links: Sequence[str]) -> tuple[list[int], list[str]]:
        """A path's directions and nodes."""
        directions, nodes = [], [start]
        for link in links:
            direction, node = self._crossing[link, nodes[-1]]
            directions.append(direction)
            nodes.append(node)
        return directions, nodes

    def _paths(self, bandwidth: Indices) -> Paths:
        is_local, demands = self.plan.scope == "local", self.demands
        mirrored = self.plan.settings.symmetric and not is_local
        first_hop = _starts([demand.primary for demand in demands])
        first_backup = _starts([demand.backups for demand in demands])
        primary_hops, leaves, merges, chosen = (array("q") for _ in range(4))
        # Many demands have the same local backup, which is followed only once.
        numbers: dict[Backup, int] = {}
        for demand, first in zip(demands, first_hop.tolist(), strict=False):
            primary, nodes = self.follow(demand.source, demand.primary)
            primary_hops.extend(primary)
            hop_from = {node: hop for hop, node in enumerate(nodes, start=first)}
            leaves.extend([hop_from[backup.start] for backup in demand.backups])
            merges.extend([hop_from[backup.end] for backup in demand.backups])
            chosen.extend([numbers.setdefault(backup, len(numbers)) for backup in demand.backups])
        routes = [self.follow(backup.start, backup.links)[0] for backup in numbers]
        lengths = np.diff(_starts(routes))[np.asarray(chosen)]
        ends = first_hop[-1] + np.cumsum(lengths)
        backups = np.stack([ends - lengths, ends, leaves, merges], axis=1)

        hops = np.empty((first_hop[-1] + lengths.sum(), 2), np.int64)
        hops[: first_hop[-1]] = PRIMARY
        hops[: first_hop[-1], 0] = primary_hops
        at = int(first_hop[-1])
        for index, demand in enumerate(demands):
            own = chosen[first_backup[index] : first_backup[index + 1]]
            directions = list(chain.from_iterable(routes[number] for number in own))
            rows, at = hops[at : at + len(directions)], at + len(directions)
            part = DEDICATED if demand.protection_class.startswith("de-") else SHARED
            rows[:, 0], rows[:, 1] = directions, part
            if not is_local:
                # A backup that runs over its own primary needs nothing more there.
                primary = list(primary_hops[first_hop[index] : first_hop[index + 1]])
                held = {direction ^ way for direction in primary for way in (0, mirrored)}
                rows[:, 1] = [PRIMARY if direction in held else part for direction in directions]
        classes = [PROTECTION_CLASSES.index(demand.protection_class) for demand in demands]
        return Paths(
            first_hop=first_hop,
            first_backup=first_backup,
            backups=backups,
            hops=hops,
            bandwidth=bandwidth,
            protection_class=np.array(classes, np.int64),
            is_local=is_local,
            ways=1 + mirrored,
        )

    def _faults(self, links_cut: list[list[int]]) -> Faults:
        links, first_hop = self.plan.network.links, self.paths.first_hop
        link_of_hop = self.paths.hops[: first_hop[-1], 0] >> 1
        demand_of_hop = np.repeat(np.arange(len(self.demands)), np.diff(first_hop))
        order = np.argsort(link_of_hop, kind="stable")
        ends = [
            self.risk_index[f"node:{end}"] for d in self.demands for end in (d.source, d.target)
        ]
        return Faults(
            risk_start=_starts(links_cut),
            risk_links=np.fromiter(chain.from_iterable(links_cut), np.int64),
            link_start=np.searchsorted(link_of_hop[order], np.arange(len(links) + 1)),
            link_demands=demand_of_hop[order],
            end_risks=np.array(ends, np.int64).reshape(-1, 2),
        )


def _starts(rows: Sequence[Sequence[object]]) -> Indices:
    return np.cumsum([0, *map(len, rows)], dtype=np.int64)
