"""Recovery under a sequence of faults, for the plans of the reserved strategies."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from math import expm1, fsum, log1p

import numpy as np

from .._kernel.jit import amounts
from .._kernel.recovery import sweep, switching
from .._kernel.recovery.state import (
    DIRECTION,
    END_HOP,
    FIRST_HOP,
    LEAVES_AT,
    RECOVERED,
)
from ..errors import InputError
from ..limits import UNBOUNDED
from ..network import PROTECTION_CLASSES
from ..plan import Plan, PlannedDemand
from ..risks import links_by_risk
from ..timing import has_delays
from ._journeys import Journeys
from ._layout import Layout
from .model import (
    LOST,
    OUTCOMES,
    PHASES,
    Delays,
    Detour,
    FailureModel,
    FailureState,
    Fault,
    Flags,
    Hit,
    Impact,
    Indices,
    Losses,
    Moment,
    Played,
    Reals,
)

__all__ = ["OUTCOMES", "Detour", "FailureState", "Fault", "Losses", "Recovery"]

_STEPS_A_DEMAND, _SECONDS_A_STEP, _SECONDS_A_LINK = 4, 4e-8, 4e-9
_MOST_HITS = 60_000_000


class Recovery(FailureModel):
    """Traffic moves to its backups and stays there, so both phases have the same loads."""

    plan: Plan
    demands: Sequence[PlannedDemand]
    classes = PROTECTION_CLASSES

    def __init__(self, plan: Plan) -> None:
        if not isinstance(plan, Plan):
            raise InputError(f"{plan.strategy} has no backups to recover on; use failure_model")
        self.plan = plan
        self._layout = Layout(plan)
        self.demands = self._layout.demands

    @property
    def carried_by_class(self) -> list[int]:
        classes = self._layout.paths.protection_class
        return list(np.bincount(classes, minlength=len(PROTECTION_CLASSES)).tolist())

    def seconds_for(self, faults: int) -> float:
        return faults * self._seconds_a_fault

    @cached_property
    def _seconds_a_fault(self) -> float:
        paths, faults = self._layout.paths, self._layout.faults
        # A demand that is hit is walked along its whole primary, and past each of its backups.
        hops = np.diff(paths.first_hop)
        steps = hops + np.diff(paths.first_backup) + _STEPS_A_DEMAND
        links, count = paths.hops[: paths.first_hop[-1], DIRECTION] >> 1, len(self.plan.links)
        steps_by_link = np.bincount(links, np.repeat(steps, hops), minlength=count)
        steps_a_risk = steps_by_link[faults.risk_links].sum() / max(len(faults.risk_start) - 1, 1)
        return float(steps_a_risk) * _SECONDS_A_STEP + count * _SECONDS_A_LINK

    def affords(self, states: int, faults: int) -> bool:
        # A link and a node each cut about one demand for each hop of a primary.
        risks = max(len(self.risks(("link", "node", "srlg"))), 1)
        return states * faults * 2 * int(self._layout.paths.first_hop[-1]) / risks <= _MOST_HITS

    def state(self, faults: Sequence[Fault]) -> FailureState:
        return self._read(self._scene(faults))

    def steps(self, faults: Sequence[Fault]) -> Iterator[FailureState]:
        scene = self._layout.new_scene()
        for risks in [self.indices(fault) for fault in faults]:
            switching.fail(scene, self._layout.faults, risks)
            yield self._read(scene)

    def play(self, rows: Indices, weights: Reals | None = None) -> Played:
        counts, extremes = self._sweep(rows, weights)
        to_units = self._layout.scale.to_units
        losses = Losses(
            counts=counts.outcomes[:, :, RECOVERED:],
            lost_bandwidth=to_units(counts.lost_bandwidth),
            added_hops=counts.added[:, sweep.ADDED_HOPS],
            added_km=counts.added[:, sweep.ADDED_KM],
            contended=np.asarray(counts.outcomes[:, :, sweep.SHORT].any(axis=1)),
        )
        utilization = np.minimum(counts.utilization, UNBOUNDED)
        return Played(
            losses,
            dropped=losses.lost_bandwidth,
            utilization=np.stack([utilization] * len(PHASES), axis=1),
            fullest=counts.fullest,
            worst_load=to_units(extremes.load),
            worst_row=extremes.cause,
            weight_hit=extremes.weight_hit,
            weight_down=extremes.weight_down,
        )

    def odds_of_a_hit(self, down: Mapping[str, float]) -> Reals:
        cutting: dict[str, list[str]] = {link.id: [] for link in self.plan.network.links}
        for risk, links in links_by_risk(self.plan.network).items():
            for link in links if risk in down else ():
                cutting[link].append(risk)
        risks = ({risk for link in d.primary for risk in cutting[link]} for d in self.demands)
        return np.array([-expm1(fsum(log1p(-down[risk]) for risk in each)) for each in risks])

    def hits(self, faults: Sequence[Fault]) -> list[Hit]:
        return Journeys(self._layout, self._scene(faults)).hits()

    def timeline(self, faults: Sequence[Fault]) -> list[Moment]:
        scene = self._scene(faults)
        before = self._scene(faults[:-1]) if faults else None
        return Journeys(self._layout, scene).timeline(before, tuple(self._detours(scene)))

    def traffic_on(self, direction: int, faults: Sequence[Fault]) -> Reals:
        return Journeys(self._layout, self._scene(faults)).traffic_on(direction)

    def impacts(self, earlier: Sequence[str]) -> Callable[[str | None], Impact]:
        bandwidth = np.array([demand.bandwidth for demand in self.demands], float)
        losing = [1 + OUTCOMES.index(outcome) for outcome in LOST]

        def in_each_phase(values: Reals) -> Reals:
            return np.stack([values] * len(PHASES))

        def impact(risk: str | None) -> Impact:
            scene = self._scene([*earlier, risk] if risk else earlier)

            def traffic_on(direction: int) -> Reals:
                return in_each_phase(Journeys(self._layout, scene).traffic_on(direction))

            def crossing(chosen: Flags) -> Flags:
                found = np.zeros((len(PHASES), len(bandwidth)), np.bool_)
                for direction in np.flatnonzero(chosen.any(axis=0)).tolist():
                    found |= (traffic_on(direction) > 0) & chosen[:, [direction]]
                return found

            offered = self._layout.scale.to_units(scene.traffic.load.sum(axis=1))
            dropped = bandwidth * np.isin(scene.outcomes.outcome, losing)
            return Impact(in_each_phase(offered), in_each_phase(dropped), traffic_on, crossing)

        return impact

    def delays(self) -> Delays:
        return self._delays

    @cached_property
    def _delays(self) -> Delays:
        paths, settings = self._layout.paths, self.plan.settings
        extremes = self._sweep(self.indices(self.risks())[:, np.newaxis], None)[1]
        hop_delays = self._layout.yardsticks.delay[
            paths.hops[: paths.first_hop[-1], DIRECTION] >> 1
        ]
        before = np.add.reduceat(hop_delays, paths.first_hop[:-1])
        if not has_delays(self.plan.network):
            before[:] = np.nan
        notice = float(extremes.notice.max(initial=-1))
        wait = None if notice < 0 else settings.detection_ms + notice + settings.switch_ms
        return Delays(before, before + extremes.added_delay, wait)

    def _scene(self, faults: Sequence[Fault]) -> switching.Scene:
        scene = self._layout.new_scene()
        for risks in [self.indices(fault) for fault in faults]:
            switching.fail(scene, self._layout.faults, risks)
        return scene

    def _sweep(self, rows: Indices, weights: Reals | None) -> tuple[sweep.Counts, sweep.Extremes]:
        layout, count, demands = self._layout, len(rows), len(self.demands)
        scene = layout.new_scene()
        counts = sweep.Counts(
            outcomes=amounts(count, len(PROTECTION_CLASSES), 1 + len(OUTCOMES)),
            lost_bandwidth=amounts(count),
            added=np.zeros((count, 2)),
            utilization=np.zeros(count),
            fullest=amounts(count),
        )
        extremes = sweep.Extremes(
            load=scene.traffic.load.sum(axis=1),
            cause=amounts(len(scene.traffic.load)) - 1,
            weight_hit=np.zeros(demands),
            weight_down=np.zeros(demands),
            added_delay=np.zeros(demands),
            notice=np.full(demands, -1.0),
        )
        rows, at_once = np.ascontiguousarray(rows, np.int64), weights is not None
        scenarios = sweep.Scenarios(rows, np.zeros(count) if weights is None else weights, at_once)
        sweep.sweep(scene, layout.faults, layout.yardsticks, scenarios, counts, extremes)
        return counts, extremes

    def _read(self, scene: switching.Scene) -> FailureState:
        demands, links = self._layout.demands, self.plan.network.links
        hit = np.flatnonzero(scene.outcomes.outcome)
        codes = zip(hit.tolist(), scene.outcomes.outcome[hit].tolist(), strict=True)
        to_units = self._layout.scale.to_units
        return FailureState(
            outcomes={demands[index].id: OUTCOMES[code - RECOVERED] for index, code in codes},
            detours=tuple(self._detours(scene)),
            links_down=tuple(links[i].id for i in np.flatnonzero(scene.traffic.link_down)),
            loads=to_units(scene.traffic.load),
            offered=dict.fromkeys(PHASES, to_units(scene.traffic.load.sum(axis=1))),
        )

    def _detours(self, scene: switching.Scene) -> Iterator[Detour]:
        paths, traffic = scene.paths, scene.traffic
        operative = active = traffic.flows[paths.backups[:, FIRST_HOP]]
        if paths.is_local:
            # A PLR switches when it sees the failure, whether or not any traffic still reaches it.
            down = traffic.link_down[paths.hops[:, DIRECTION] >> 1]
            cuts = np.concatenate([[0], np.cumsum(down)])
            intact = cuts[paths.backups[:, FIRST_HOP]] == cuts[paths.backups[:, END_HOP]]
            active = down[paths.backups[:, LEAVES_AT]] & intact
        for backup in np.flatnonzero(active).tolist():
            owner = int(np.searchsorted(paths.first_backup, backup, side="right")) - 1
            place = backup - int(paths.first_backup[owner])
            yield Detour(self._layout.demands[owner].id, place, bool(operative[backup]))
