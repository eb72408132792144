"""Runs the trials of an experiment."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._kernel.jit import Reals
from ._pool_split import with_best_split
from ._random_faults import check_faults, losses_under_faults
from ._routed.assessment import Assessment
from ._routed.routing import Routing
from ._routed.trials import assess_at
from ._topology import Topology
from .audit import AuditReport, audit_plan
from .experiment import Batch, Experiment
from .failures import failure_model
from .metrics import METRICS, _measure_all, _measure_plan
from .network import Network
from .plan import AnyPlan, document_to_read
from .settings import Settings
from .strategies import ROUTED_STRATEGIES, STRATEGIES, strategy_named
from .strategies._placer import Placer
from .strategies._routed import heeded_by_routed
from .tally import Series, Tally
from .traffic import DemandTable, draw_demands

__all__ = ["BatchResult", "Frame", "Simulator"]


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
    plan: AnyPlan | None = None
    """With `audit`, given for a strategy's first trial."""
    audit: AuditReport | None = None


class Simulator:
    def __init__(self, network: Network, experiment: Experiment) -> None:
        self.network = experiment.applied_to(network)
        self.experiment = experiment
        self.sample_points = experiment.sample_points(self.network)
        self._topology = Topology(self.network, experiment.settings.risks)
        self._settings: dict[str, Settings] = {}
        self._latest_routing: Routing | None = None
        check_faults(self.network, experiment)
        experiment.check_on(self.network)

    def settings_for(self, strategy: str) -> Settings:
        """The experiment's, plus the best split of the pools for a strategy that needs one.

        The search for it takes many trials. Keep the simulator, and it is made only once.
        """
        if strategy not in self._settings:
            declared, settings = strategy_named(strategy), self.experiment.settings
            if strategy in ROUTED_STRATEGIES:
                settings = heeded_by_routed(settings)
            elif declared.needs_split and not settings.splits_pools:
                settings = with_best_split(STRATEGIES[strategy], self._topology, self.experiment)
            self._settings[strategy] = settings
        return self._settings[strategy]

    def plan(self, strategy: str, trial: int = 0) -> AnyPlan:
        """One trial's plan, not yet audited."""
        if strategy in ROUTED_STRATEGIES:
            demands = self._demands(trial)
            return Assessment(self._routing(strategy), demands, len(demands)).plan()
        placer = self._start(strategy, trial)
        placer.offer(self.sample_points[-1], self.experiment.traffic.max_rejections)
        return placer.plan(strategy)

    def run(self, batch: Batch, on_frame: Callable[[Frame], None] | None = None) -> BatchResult:
        """Run a batch. Trial 0 is reported to `on_frame` as it goes, and its plan is audited."""
        # By trial, metric and sample point. The last point is the trial's end, wherever it falls.
        values = np.full((batch.trials, len(METRICS), len(self.sample_points) + 1), np.nan)
        measure = self._route if batch.strategy in ROUTED_STRATEGIES else self._place
        first_plan = audit = None
        losses = []
        for trial, rows in enumerate(values, start=batch.first_trial):
            make_plan = measure(batch.strategy, trial, rows, on_frame if trial == 0 else None)
            if trial > 0 and not self.experiment.faults:
                continue
            plan = make_plan()
            if trial == 0:
                first_plan, audit = plan, audit_plan(document_to_read(plan))
            model = failure_model(plan)
            for metric, value in _measure_plan(model.delays()).items() if trial == 0 else ():
                rows[metric, -1] = value
            if self.experiment.faults:
                losses.append(losses_under_faults(model, self.experiment, trial))
        tally = Tally(
            dict(zip(METRICS, values[:, :, -1].T, strict=True)),
            Series.each_of(METRICS, values[:, :, :-1]),
            Series.each_of(losses[0], np.array([[*each.values()] for each in losses]))
            if losses
            else {},
        )
        return BatchResult(batch, tally, first_plan, audit)

    def _demands(self, trial: int) -> DemandTable:
        return draw_demands(self.network, self.experiment.traffic, self.experiment.seed, trial)

    def _start(self, strategy: str, trial: int) -> Placer:
        settings = self.settings_for(strategy)
        return STRATEGIES[strategy]._placer(self._topology, settings, self._demands(trial))

    def _routing(self, strategy: str) -> Routing:
        """Its tables are large, so only the latest is kept."""
        if self._latest_routing is None or self._latest_routing.strategy != strategy:
            self._latest_routing = Routing(self.network, strategy, self.settings_for(strategy))
        return self._latest_routing

    def _place(
        self, strategy: str, trial: int, rows: Reals, on_frame: Callable[[Frame], None] | None
    ) -> Callable[[], AnyPlan]:
        declared, traffic = STRATEGIES[strategy], self.experiment.traffic
        placer, points, taken = self._start(strategy, trial), self.sample_points, []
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
        return partial(placer.plan, strategy)

    def _route(
        self, strategy: str, trial: int, rows: Reals, on_frame: Callable[[Frame], None] | None
    ) -> Callable[[], AnyPlan]:
        points, routing, shown = self.sample_points, self._routing(strategy), 0
        frame = Frame(0, dict.fromkeys(METRICS, 0), np.zeros((len(routing.capacity), 3)))
        for place, assessment in assess_at(routing, self._demands(trial), points):
            metrics = dict.fromkeys(METRICS, np.nan) | assessment.metrics()
            rows[:, place] = rows[:, -1] = list(metrics.values())
            earlier, frame = frame, Frame(points[place], metrics, assessment.loads())
            # Every strategy has a frame for each point, so that two can be played side by side.
            for each in [earlier] * (place - shown) + [frame]:
                if on_frame:
                    on_frame(each)
            shown = place + 1
        return assessment.plan
