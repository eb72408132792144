"""Failures under the routed strategies. The network converges on each fault before the next."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._kernel.jit import Flags
from .._kernel.routed.fates import (
    ADDED_HOPS,
    ADDED_KM,
    CONVERGED,
    ON_WATCHED,
    REPAIR,
    THE_DROP,
    Trace,
)
from .._kernel.routed.forwarding import CONGESTED, DROPPED, END_DOWN, HIT, LOOPED
from .._kernel.routed.tables import DELAY
from .._routed.assessment import tidy
from .._routed.carriage import NOTHING, Carriage, Stage
from .._routed.flooding import convergence_ms
from .._routed.routing import Routing
from ..errors import InputError
from ..limits import is_overloaded
from ..plan import RoutedDemand, RoutedPlan
from ..timing import has_delays
from .model import (
    PHASES,
    Delays,
    FailureModel,
    FailureState,
    Fault,
    Hit,
    Impact,
    Indices,
    Losses,
    Moment,
    Played,
    Reals,
)

__all__: list[str] = []

# The first flag that a demand has decides.
_OUTCOMES = {
    END_DOWN: "endpoint_down",
    DROPPED: "lost_no_path",
    CONGESTED: "lost_no_bandwidth",
    HIT: "recovered",
}
_FATES = {
    LOOPED: "loops",
    DROPPED: "is dropped",
    CONGESTED: "crosses a congested link",
    HIT: "arrives",
    0: "arrives",
}
_AFFORDABLE_SECONDS = 6
_EARLIER_STAGE = 0.1
"""What converging on a first fault costs a pair, as a share of playing the second."""


class _Scene(NamedTuple):
    stage: Stage
    last: Indices
    loads: Reals
    """By phase and direction."""
    dropped: list[float]
    down: Indices
    """Every risk that has failed."""


class Rerouting(FailureModel):
    plan: RoutedPlan
    demands: Sequence[RoutedDemand]
    classes = ("all",)

    def __init__(self, plan: RoutedPlan) -> None:
        self.plan, nodes = plan, plan.network.node_index
        self._routing = Routing(plan.network, plan.strategy, plan.settings)
        self.phases = PHASES if self._routing.counts_repair else PHASES[CONVERGED:]
        source = np.array([nodes[demand.source] for demand in plan.demands], np.int32)
        target = np.array([nodes[demand.target] for demand in plan.demands], np.int32)
        bandwidth = np.array([demand.bandwidth for demand in plan.demands], float)
        self._carriage = Carriage(self._routing, source, target, bandwidth)
        is_carried = self._carriage.is_carried
        self.demands = [
            demand for demand, kept in zip(plan.demands, is_carried, strict=True) if kept
        ]
        self._bandwidth = bandwidth[is_carried]

    @property
    def carried_by_class(self) -> list[int]:
        return [len(self.demands)]

    def seconds_for(self, faults: int) -> float:
        return self._carriage.seconds_for_a_failure() * (1 + _EARLIER_STAGE * (faults - 1))

    def affords(self, states: int, faults: int) -> bool:
        return states * self.seconds_for(faults) <= _AFFORDABLE_SECONDS

    def state(self, faults: Sequence[Fault]) -> FailureState:
        scene, links = self._scene(faults), self.plan.network.links
        outcomes = self._outcomes(self._trace(scene))
        return FailureState(
            outcomes={self.demands[at].id: outcome for at, outcome in outcomes.items()},
            detours=(),
            links_down=tuple(links[k].id for k in self._routing.links_cut(scene.down).nonzero()[0]),
            loads=self._in_parts(scene.loads[CONVERGED]),
            offered={name: np.array(tidy(scene.loads[at])) for at, name in enumerate(PHASES)},
        )

    def play(self, rows: Indices, weights: Reals | None = None) -> Played:
        """With `weights`, only the converged phase is played."""
        carriage, count = self._carriage, len(rows)
        total = Stage(carriage).sweep(rows[:0])._replace(record=carriage.new_record(count))
        dropped, utilization = np.zeros(count), np.zeros((count, len(PHASES)))
        fullest, record = np.zeros(count, np.int64), total.record
        for earlier, (places, last) in _by_earlier_faults(rows, weights is not None).items():
            part = Stage(carriage, earlier).sweep(last, weights)
            dropped[places], utilization[places] = part.dropped, part.utilization
            fullest[places] = part.fullest
            for name in ("outcomes", "lost_bandwidth", "added"):
                getattr(record, name)[places] = getattr(part.record, name)
            record.weight_down[:] += part.record.weight_down
            higher = part.worst_load > total.worst_load * (1 + 1e-12)
            total.worst_load[higher] = part.worst_load[higher]
            total.worst_row[higher] = places[part.worst_row[higher]]
        losses = Losses(
            counts=record.outcomes[:, np.newaxis, :],
            lost_bandwidth=np.array(tidy(record.lost_bandwidth)),
            added_hops=record.added[:, ADDED_HOPS],
            added_km=record.added[:, ADDED_KM] + (0 if self._routing.has_km else np.nan),
            contended=np.ones(count, np.bool_),
        )
        worst, down = np.array(tidy(total.worst_load)), record.weight_down[carriage.pair_of]
        return Played(
            losses, dropped, utilization, fullest, worst, total.worst_row, down.copy(), down
        )

    def odds_of_a_hit(self, down: Mapping[str, float]) -> None:
        """Traffic that moves can congest a demand far from the failure."""

    def hits(self, faults: Sequence[Fault]) -> list[Hit]:
        trace, is_timed = self._trace(self._scene(faults)), has_delays(self.plan.network)
        outcomes = self._outcomes(trace)
        pairs = self._carriage.pair_of[list(outcomes)]
        flags, delays = trace.flags[:, pairs].T.tolist(), trace.values[:, pairs, DELAY].T.tolist()
        found = []
        for (at, outcome), fates, delay in zip(outcomes.items(), flags, delays, strict=True):
            demand = self.demands[at]
            arrivals = [
                delay[phase] if fates[phase] & ~CONGESTED else demand.delay_ms or 0
                for phase in map(PHASES.index, self.phases)
                if not fates[phase] & (DROPPED | END_DOWN)
            ]
            after = max(arrivals) if arrivals and is_timed else None
            found.append(Hit(demand, outcome, _in_words(*fates), demand.delay_ms, after))
        return found

    def timeline(self, faults: Sequence[Fault]) -> list[Moment]:
        scene, routing, settings = self._scene(faults), self._routing, self.plan.settings
        if not faults:
            return [Moment(0, "", self._in_parts(scene.loads[CONVERGED]), 0)]
        unaware = scene.stage.weigh(scene.last, None)
        cut = Moment(0, "cut", self._in_parts(unaware.load[0]), tidy(unaware.dropped)[0])
        failing, down = routing.links_cut(scene.last[0]), routing.links_cut(scene.down)
        repaired = settings.detection_ms + settings.switch_ms
        times = repaired, max(convergence_ms(routing, failing, down), repaired)
        moments = [cut, cut._replace(at_ms=settings.detection_ms, stage="detection")]
        for phase, stage in enumerate(("local repair", "convergence")):
            load = scene.loads[phase]
            gained = np.flatnonzero(load > self._carriage.flows.load * (1 + 1e-9))
            plrs = self._plrs(scene, failing) if phase == REPAIR else []
            parts, dropped = self._in_parts(load), scene.dropped[phase]
            moments.append(Moment(times[phase], stage, parts, dropped, gained.tolist(), (), plrs))
        return moments

    def traffic_on(self, direction: int, faults: Sequence[Fault]) -> Reals:
        scene = self._scene(faults)
        phase = max(map(PHASES.index, self.phases), key=lambda at: scene.loads[at, direction])
        return np.asarray(self._traffic_on(scene.stage, scene.last, direction, [phase])[0])

    def impacts(self, earlier: Sequence[str]) -> Callable[[str | None], Impact]:
        stage = Stage(self._carriage, self.indices(earlier).tolist())
        phases = list(map(PHASES.index, self.phases))

        def impact(risk: str | None) -> Impact:
            last = self.indices(risk)[np.newaxis] if risk else NOTHING
            return Impact(
                np.concatenate([stage.weigh(last, phase).load for phase in phases]),
                self._traffic_on(stage, last, THE_DROP, phases),
                lambda direction: self._traffic_on(stage, last, direction, phases),
                lambda chosen: self._crossing(stage, last, chosen, phases),
            )

        return impact

    def _crossing(self, stage: Stage, last: Indices, chosen: Flags, phases: list[int]) -> Flags:
        as_overloaded = np.zeros((1, len(PHASES), len(stage.flows.load)), np.bool_)
        as_overloaded[0, phases] = chosen
        flags = stage.trace(last, as_overloaded, (*phases, CONVERGED)).flags[phases]
        return np.asarray(flags & (CONGESTED | END_DOWN) == CONGESTED)[:, self._carriage.pair_of]

    def _traffic_on(self, stage: Stage, last: Indices, watched: int, phases: list[int]) -> Reals:
        """By phase and carried demand."""
        nowhere = np.zeros((1, len(PHASES), len(stage.flows.load)), np.bool_)
        trace = stage.trace(last, nowhere, (*phases, CONVERGED), watched=watched)
        flags = trace.flags[phases]
        shares = np.where(flags, trace.values[phases, :, ON_WATCHED], 0)
        # A source that convergence cuts off is never traced, and keeps another's values.
        shares[(np.array(phases) == CONVERGED)[:, np.newaxis] & (flags & DROPPED != 0)] = 0
        if watched == THE_DROP:
            # What has no route at all is dropped whole, and meets no repair.
            shares = np.where(shares > 0, shares, 1) * (flags & DROPPED != 0)
        shares *= flags & END_DOWN == 0
        return np.asarray(shares[:, self._carriage.pair_of] * self._bandwidth)

    def delays(self) -> Delays:
        stated = np.array([(d.delay_ms, d.worst_delay_ms) for d in self.demands], float)
        before, after = stated.reshape(-1, 2).T
        return Delays(before, after, self.plan.recovery_ms)

    def normal_paths(self, demand: RoutedDemand) -> list[int]:
        """Every direction that carries some of a demand while nothing is down."""
        tables, nodes = self._routing.tables, self.plan.network.node_index
        start, hops = tables.hop_start[nodes[demand.target]], tables.hops[nodes[demand.target]]
        reached, directions = [nodes[demand.source]], []
        for node in reached:
            directions += hops[start[node] : start[node + 1]].tolist()
            reached += set(self._routing.graph.head[directions].tolist()).difference(reached)
        return directions

    def _scene(self, faults: Sequence[Fault]) -> _Scene:
        struck = [self.indices(fault) for fault in faults]
        if any(not len(risks) for risks in struck):
            raise InputError("a fault needs at least one risk")
        stage = Stage(self._carriage, [risk for risks in struck[:-1] for risk in risks])
        last = struck[-1][np.newaxis] if struck else NOTHING
        weighed = [stage.weigh(last, phase) for phase in (REPAIR, CONVERGED)]
        loads = np.concatenate([each.load for each in weighed])
        dropped = tidy(np.concatenate([each.dropped for each in weighed]))
        return _Scene(stage, last, loads, dropped, np.concatenate([NOTHING[0, :0], *struck]))

    def _trace(self, scene: _Scene) -> Trace:
        overloaded = is_overloaded(self._routing.utilization(scene.loads))
        return scene.stage.trace(scene.last, overloaded[np.newaxis], (REPAIR, CONVERGED))

    def _outcomes(self, trace: Trace) -> dict[int, str]:
        """By place among the carried demands."""
        counted = trace.flags[[PHASES.index(phase) for phase in self.phases]]
        flags = np.bitwise_or.reduce(counted)[self._carriage.pair_of]
        hit = np.flatnonzero(flags & sum(_OUTCOMES))
        by_flags = {
            found: next(outcome for flag, outcome in _OUTCOMES.items() if found & flag)
            for found in set(flags[hit].tolist())
        }
        return dict(zip(hit.tolist(), map(by_flags.__getitem__, flags[hit].tolist()), strict=True))

    def _in_parts(self, load: Reals) -> Reals:
        """Up to its normal load a direction's traffic is drawn as primary, and beyond as shared."""
        normal = np.minimum(load, self._carriage.flows.load)
        return np.stack([normal, np.zeros_like(load), load - normal], axis=1)

    def _plrs(self, scene: _Scene, failing: Flags) -> list[int]:
        graph = self._routing.graph
        dead = np.flatnonzero(np.repeat(failing, 2) & (scene.stage.flows.load > 0))
        nodes = set(graph.head[dead ^ 1].tolist()) - set((scene.down - graph.link_count).tolist())
        return sorted(node for node in nodes if not self._routing.fabric.is_lan[node])


def _by_earlier_faults(
    rows: Indices, at_once: bool
) -> dict[tuple[int, ...], tuple[Indices, Indices]]:
    """The places and the last faults of the rows that begin alike, in whatever order."""
    if at_once or rows.shape[1] == 1:
        return {(): (np.arange(len(rows)), rows)}
    groups: dict[tuple[int, ...], list[tuple[int, int]]] = defaultdict(list)
    for place, row in enumerate(rows.tolist()):
        *earlier, last = [risk for risk in row if risk >= 0] or [-1]
        groups[tuple(sorted(earlier))].append((place, last))
    found = {earlier: np.array(group) for earlier, group in groups.items()}
    return {earlier: (group[:, 0], group[:, 1:]) for earlier, group in found.items()}


def _in_words(repair: int, converged: int) -> str:
    if converged & END_DOWN:
        return "It starts or ends at a failed node."
    first, then = (
        next(words for flag, words in _FATES.items() if flags & flag == flag)
        for flags in (repair, converged)
    )
    if first == then:
        return f"It {first}, before and after convergence."
    return f"It {first} until the network converges, and then {then}."
