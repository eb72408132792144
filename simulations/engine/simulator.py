"""Runs the trials of an experiment."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._pool_split import with_best_split
from ._random_faults import FAULT_SERIES, check_faults, losses_under_faults
from ._topology import Topology
from .audit import AuditReport, audit_plan
from .experiment import Batch, Experiment
from .metrics import METRICS, _measure_all
from .network import Network
from .plan import Plan
from .settings import Settings
from .strategies import strategy_named
from .strategies._placer import Placer
from .tally import Series, Tally
from .traffic import draw_demands


class Frame(NamedTuple):
    """A trial at one of its sample points."""

    offered: int
    metrics: dict[str, float]
    loads: NDArray[np.float64]
    """A row for each direction (a link's forward, then its reverse): primary, dedicated, shared."""


@dataclass(frozen=True)
class BatchResult:
    batch: Batch
    tally: Tally
    plan: Plan | None = None
    """With `audit`, given for a strategy's first trial."""
    audit: AuditReport | None = None


class Simulator:
    def __init__(self, network: Network, experiment: Experiment) -> None:
        self.network = experiment.applied_to(network)
        self.experiment = experiment
        self.sample_points = experiment.sample_points(self.network)
        self._topology = Topology(self.network, experiment.settings.risks)
        self._settings: dict[str, Settings] = {}
        check_faults(self.network, experiment)
        experiment.settings.check_on(self.network)

    def settings_for(self, strategy: str) -> Settings:
        """The experiment's, plus the best split of the pools for a strategy that needs one.

        The search for it takes many trials. Keep the simulator, and it is made only once.
        """
        if strategy not in self._settings:
            declared, settings = strategy_named(strategy), self.experiment.settings
            if declared.needs_split and not settings.splits_pools:
                settings = with_best_split(declared, self._topology, self.experiment)
            self._settings[strategy] = settings
        return self._settings[strategy]

    def plan(self, strategy: str, trial: int = 0) -> Plan:
        """One trial's plan, not yet audited."""
        placer = self._start(strategy, trial)
        placer.offer(self.sample_points[-1], self.experiment.traffic.max_rejections)
        return placer.plan(strategy)

    def run(self, batch: Batch, on_frame: Callable[[Frame], None] | None = None) -> BatchResult:
        """Run a batch. Trial 0 is reported to `on_frame` as it goes, and its plan is audited."""
        # By trial, metric and sample point. The last point is the trial's end, wherever it falls.
        values = np.empty((batch.trials, len(METRICS), len(self.sample_points) + 1))
        first_plan = audit = None
        losses = []
        for trial, rows in enumerate(values, start=batch.first_trial):
            placer = self._start(batch.strategy, trial)
            self._measure(batch.strategy, placer, rows, on_frame if trial == 0 else None)
            if trial == 0 or self.experiment.faults:
                plan = placer.plan(batch.strategy)
                if trial == 0:
                    first_plan, audit = plan, audit_plan(plan.to_dict())
                if self.experiment.faults:
                    losses.append(losses_under_faults(plan, self.experiment, trial))
        tally = Tally(
            dict(zip(METRICS, values[:, :, -1].T, strict=True)),
            Series.each_of(METRICS, values[:, :, :-1]),
            Series.each_of(FAULT_SERIES, np.array(losses)) if losses else {},
        )
        return BatchResult(batch, tally, first_plan, audit)

    def _start(self, strategy: str, trial: int) -> Placer:
        demands = draw_demands(self.network, self.experiment.traffic, self.experiment.seed, trial)
        settings = self.settings_for(strategy)
        return strategy_named(strategy)._placer(self._topology, settings, demands)

    def _measure(
        self,
        strategy: str,
        placer: Placer,
        rows: NDArray[np.float64],
        on_frame: Callable[[Frame], None] | None,
    ) -> None:
        declared, traffic = strategy_named(strategy), self.experiment.traffic
        points, taken = self.sample_points, []
        # With nobody watching, the whole trial is one call into compiled code.
        for stretch in [[point] for point in points] if on_frame else [points]:
            has_ended = placer.offered > 0 and placer.has_stopped
            taken.append(placer.read_at(stretch, traffic.max_rejections))
            if on_frame and not has_ended:
                now = _measure_all(declared, traffic, placer, taken[-1])[:, 0].tolist()
                on_frame(
                    Frame(placer.offered, dict(zip(METRICS, now, strict=True)), placer.loads())
                )
        measured = _measure_all(declared, traffic, placer, np.concatenate(taken))
        rows[:, :-1] = np.where(np.array(points) <= placer.offered, measured, np.nan)
        rows[:, -1] = measured[:, -1]
