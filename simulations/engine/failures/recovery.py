"""Recovery under a sequence of faults, for plans of any strategy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernel import recovery, recovery_sweep
from .._kernel.jit import amounts
from .._kernel.recovery_state import Indices
from ..network import PROTECTION_CLASSES
from ..plan import Plan
from ..risks import check_risk, kind_of
from ._layout import Layout

OUTCOMES = ("recovered", "lost_no_path", "lost_no_bandwidth", "preempted", "endpoint_down")

Fault = str | Sequence[str]
"""A risk, or several that fail at the same moment."""


class Detour(NamedTuple):
    """A backup that has been switched to. It is operative if traffic really goes over it."""

    demand: str
    backup: int
    """Its place among the demand's backups."""
    operative: bool


@dataclass(frozen=True)
class FailureState:
    outcomes: dict[str, str]
    """By id, for every demand whose primary is cut, in the plan's order."""
    detours: tuple[Detour, ...]
    links_down: tuple[str, ...]
    loads: NDArray[np.float64]
    """A row for each direction: the traffic now on primary, dedicated and shared bandwidth."""


@dataclass(frozen=True)
class Losses:
    """What each of many scenarios comes to, in the order in which they were given."""

    counts: NDArray[np.int64]
    """By scenario, class (as in PROTECTION_CLASSES) and outcome (as in OUTCOMES)."""
    lost_bandwidth: NDArray[np.float64]
    """Demands with an end node down are not counted as lost."""
    added_hops: NDArray[np.float64]
    """Summed over the recovered demands."""
    added_km: NDArray[np.float64]
    """NaN where a link on the way has no known length."""
    contended: NDArray[np.bool_]
    """Whether some backup had no room. If none had, the order of the faults does not matter."""

    @property
    def lost(self) -> NDArray[np.int64]:
        return np.asarray(self.counts[:, :, 1:4].sum(axis=(1, 2)))

    @property
    def recovered(self) -> NDArray[np.int64]:
        return np.asarray(self.counts[:, :, 0].sum(axis=1))


class Recovery:
    """A plan made ready for failures. It holds no state: to repair, leave the fault out."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._layout = Layout(plan)

    @property
    def carried_by_class(self) -> list[int]:
        """How many demands each of PROTECTION_CLASSES has in service."""
        classes = self._layout.paths.protection_class
        return list(np.bincount(classes, minlength=len(PROTECTION_CLASSES)).tolist())

    def risks(self, kinds: Sequence[str] | None = None) -> list[str]:
        """All that can fail of these kinds; by default, of those that the plan guards against."""
        never = {f"link:{link.id}" for link in self.plan.network.links if link.no_risk}
        kinds = kinds or self.plan.settings.risks
        return [r for r in self._layout.risk_names if kind_of(r) in kinds and r not in never]

    def state(self, faults: Sequence[Fault]) -> FailureState:
        """How things stand once `faults` have struck, in that order."""
        scene = self._layout.new_scene()
        for risks in self._checked(faults):
            recovery.fail(scene, self._layout.faults, risks)
        return self._read(scene)

    def steps(self, faults: Sequence[Fault]) -> Iterator[FailureState]:
        """The state after each fault."""
        scene = self._layout.new_scene()
        for risks in self._checked(faults):
            recovery.fail(scene, self._layout.faults, risks)
            yield self._read(scene)

    def losses(self, sequences: Sequence[Sequence[str]]) -> Losses:
        """The end of each sequence of faults, counted. Far quicker than `state` for each."""
        rows = np.full((len(sequences), max([1, *map(len, sequences)])), -1)
        for row, sequence in zip(rows, sequences, strict=True):
            row[: len(sequence)] = self._indices(sequence)
        return self._play(rows, self._new_extremes(0))

    def _indices(self, risks: Sequence[str]) -> Indices:
        for risk in risks:
            check_risk(self.plan.network, risk)
        return np.array([self._layout.risk_index[risk] for risk in risks], np.int64)

    def _checked(self, faults: Sequence[Fault]) -> list[Indices]:
        return [self._indices([fault] if isinstance(fault, str) else fault) for fault in faults]

    def _new_extremes(self, depth: int) -> recovery_sweep.Extremes:
        load, demands = self._layout.new_scene().traffic.load.sum(axis=1), len(self._layout.demands)
        cause = np.full((len(load), depth), -1)
        return recovery_sweep.Extremes(load, cause, np.zeros(demands), np.zeros(demands))

    def _play(
        self,
        rows: Indices,
        extremes: recovery_sweep.Extremes,
        weights: NDArray[np.float64] | None = None,
    ) -> Losses:
        """With `weights`, the risks of a row fail at once; without, one after another."""
        layout, count = self._layout, len(rows)
        outcomes = amounts(count, len(PROTECTION_CLASSES), 1 + len(OUTCOMES))
        counts = recovery_sweep.Counts(outcomes, amounts(count), np.zeros((count, 2)))
        at_once = weights is not None
        rows = np.ascontiguousarray(rows, np.int64)
        scenarios = (rows, np.zeros(count) if weights is None else weights, at_once)
        recovery_sweep.sweep(layout.new_scene(), layout.faults, scenarios, counts, extremes)
        return Losses(
            counts=outcomes[:, :, 1:],
            lost_bandwidth=layout.scale.to_units(counts.lost_bandwidth),
            added_hops=counts.added[:, 0],
            added_km=counts.added[:, 1],
            contended=np.asarray(outcomes[:, :, 0].any(axis=1)),
        )

    def _read(self, scene: recovery.Scene) -> FailureState:
        demands, links = self._layout.demands, self.plan.network.links
        hit = np.flatnonzero(scene.outcomes.outcome)
        codes = zip(hit.tolist(), scene.outcomes.outcome[hit].tolist(), strict=True)
        return FailureState(
            outcomes={demands[index].id: OUTCOMES[code - 1] for index, code in codes},
            detours=tuple(self._detours(scene)),
            links_down=tuple(links[i].id for i in np.flatnonzero(scene.traffic.link_down)),
            loads=self._layout.scale.to_units(scene.traffic.load),
        )

    def _detours(self, scene: recovery.Scene) -> Iterator[Detour]:
        paths, traffic = scene.paths, scene.traffic
        operative = active = traffic.flows[paths.backups[:, 0]]
        if paths.is_local:
            # A PLR switches when it sees the failure, whether or not any traffic still reaches it.
            down = traffic.link_down[paths.hops[:, 0] >> 1]
            cuts = np.concatenate([[0], np.cumsum(down)])
            intact = cuts[paths.backups[:, 0]] == cuts[paths.backups[:, 1]]
            active = down[paths.backups[:, 2]] & intact
        for backup in np.flatnonzero(active).tolist():
            owner = int(np.searchsorted(paths.first_backup, backup, side="right")) - 1
            place = backup - int(paths.first_backup[owner])
            yield Detour(self._layout.demands[owner].id, place, bool(operative[backup]))
