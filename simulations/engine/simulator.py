"""Runs the trials of an experiment."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._topology import Topology
from .audit import AuditReport, audit_plan
from .experiment import Batch, Experiment
from .metrics import METRICS, _measure_all
from .network import Network
from .plan import Plan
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

    def plan(self, strategy: str, trial: int = 0) -> Plan:
        """One trial's plan, not yet audited."""
        placer = self._start(strategy, trial)
        placer.offer(self.sample_points[-1], self.experiment.traffic.max_rejections)
        return placer.plan(strategy)

    def run(self, batch: Batch, on_frame: Callable[[Frame], None] | None = None) -> BatchResult:
        """Run a batch. Trial 0 is reported to `on_frame` as it goes, and its plan is audited."""
        # By trial, sample point and metric. The last point is the trial's end, wherever it falls.
        values = np.full((batch.trials, len(self.sample_points) + 1, len(METRICS)), np.nan)
        plan = audit = None
        for trial, rows in enumerate(values, start=batch.first_trial):
            placer = self._start(batch.strategy, trial)
            self._measure(placer, rows, on_frame if trial == 0 else None)
            if trial == 0:
                plan = placer.plan(batch.strategy)
                audit = audit_plan(plan.to_dict())
        tally = Tally(
            {name: values[:, -1, column] for column, name in enumerate(METRICS)},
            {name: Series.of(values[:, :-1, column]) for column, name in enumerate(METRICS)},
        )
        return BatchResult(batch, tally, plan, audit)

    def _start(self, strategy: str, trial: int) -> Placer:
        demands = draw_demands(self.network, self.experiment.traffic, self.experiment.seed, trial)
        return strategy_named(strategy)._placer(self._topology, self.experiment.settings, demands)

    def _measure(
        self, placer: Placer, rows: NDArray[np.float64], on_frame: Callable[[Frame], None] | None
    ) -> None:
        for index, point in enumerate(self.sample_points):
            placer.offer(point, self.experiment.traffic.max_rejections)
            rows[-1] = measured = _measure_all(placer)
            if placer.offered == point:
                rows[index] = measured
            if on_frame:
                metrics = dict(zip(METRICS, measured, strict=True))
                on_frame(Frame(placer.offered, metrics, placer.loads()))
            if placer.has_stopped:
                return
