"""Shares the time between the search, the bound, and putting the changes in order."""

from collections.abc import Callable
from functools import cache
from time import monotonic
from typing import NamedTuple

import numpy as np

from .._kernel.jit import Amounts
from ..errors import AuditError, InputError
from ..experiment import Experiment
from ..interpreter import compiled_only
from ..network import Demand, Link, Network, Node
from ..planning._clock import Clock
from ..risks import can_fail
from ..strategies import ROUTED_STRATEGIES
from ..strategies._routed import heeded_by_routed
from ..traffic import draw_demands
from ._bound import Bound
from ._findings import MetricChange, Tuning, with_metrics
from ._rules import TuningRules
from ._search import Search
from ._states import State, carried
from ._steps import in_order, trimmed
from ._workbench import Workbench

# Shares of the time limit. What a stage leaves goes to the search.
_FIRST_ROUND, _BOUND, _TRIMMING, _ORDERING = 0.1, 0.2, 0.04, 0.04
_LEAST_FOR_FEWER_CHANGES = 0.1
_FEWEST_ROUNDS, _FRUITLESS_ROUNDS = 11, 6
_MOST_LOST_REPAIRS, _MOST_BOTTLENECKS = 1_000, 8


class TuningProgress(NamedTuple):
    seconds: float
    phase: str
    before: float
    best: float
    lower_bound: float
    changes: int


def check_tunable(network: Network, experiment: Experiment, rules: TuningRules) -> None:
    strategy = experiment.strategies[0]
    if strategy not in ROUTED_STRATEGIES:
        raise InputError(
            f"strategy: {strategy} lays its own paths, so it has no need of tuned metrics; "
            f"choose one of {', '.join(ROUTED_STRATEGIES)}"
        )
    experiment.traffic.count_on(network)
    experiment.check_on(network)
    rules.check_on(network)
    if not can_fail(network, experiment.settings.risks):
        raise InputError("risks: the network has none of these, so no failure would be tried")


def tune(
    network: Network,
    experiment: Experiment,
    rules: TuningRules | None = None,
    *,
    on_progress: Callable[[TuningProgress], object] | None = None,
    timer: Callable[[], float] = monotonic,
) -> Tuning:
    """Metrics that lower the worst utilization of the first strategy, in the first trial.

    `on_progress` may raise to cancel. The time limit is in the seconds of `timer`, and does not
    count compiling.
    """
    network, rules = experiment.applied_to(network), rules or TuningRules()
    check_tunable(network, experiment, rules)
    warm_tuning()
    return _Tuner(network, experiment, rules, on_progress, timer).run()


@cache
@compiled_only()
def warm_tuning() -> None:
    """Compile the kernel, or load it from its cache."""
    links = (Link("1", "a", "b", 9), Link("2", "a", "b", 1), Link("3", "a", "b", 9))
    network = Network("warm-up", (Node("a"), Node("b")), links, (Demand("d", "a", "b", 1),))
    experiment, rules = Experiment(strategies=("ti-lfa",)), TuningRules(max_changes=1)
    _Tuner(network, experiment, rules, None, _Ticks()).run()


class _Ticks:
    """A timer that stands still while the kernel compiles, and soon runs out."""

    def __init__(self) -> None:
        self._seconds = 0.0

    def __call__(self) -> float:
        self._seconds += 0.2
        return self._seconds


class _Tuner:
    def __init__(
        self,
        network: Network,
        experiment: Experiment,
        rules: TuningRules,
        on_progress: Callable[[TuningProgress], object] | None,
        timer: Callable[[], float],
    ) -> None:
        self._clock = Clock(rules.time_limit, self._report, timer)
        self._network, self._on_progress, self._phase = network, on_progress, "searching"
        demands = draw_demands(network, experiment.traffic, experiment.seed, 0)
        self._strategy = experiment.strategies[0]
        self._on = self._strategy, heeded_by_routed(experiment.settings), demands
        carriage = carried(network, *self._on)
        if not len(carriage.destinations):
            raise InputError("no path joins the ends of any demand, so there is nothing to tune")
        began = self._clock.seconds
        self._start = State(carriage)
        self._sweep_seconds = self._clock.seconds - began
        self._bench, self._bound = Workbench(carriage, rules), Bound(carriage)
        most = len(self._bench.dials.free)
        most = most if rules.max_changes is None else min(rules.max_changes, most)
        self._search = Search(self._bench, self._clock, most, experiment.seed, self._sweep_seconds)

    def _report(self) -> None:
        if self._on_progress:
            search, before = self._search, self._start.peak.utilization
            best = min(search.reading.worst, before)
            figures = before, best, min(self._bound.value, best), search.changes
            self._on_progress(TuningProgress(self._clock.seconds, self._phase, *figures))

    def run(self) -> Tuning:
        bench, search, clock = self._bench, self._search, self._clock
        first_until = clock.seconds + _FIRST_ROUND * clock.left
        if search.most_changes:
            search.one_round(lambda: min(first_until, self._deadline()))
        self._phase = "proving the bound"
        reached = np.minimum(bench.start.utilization, search.reading.utilization)[bench.converged]
        by_risk = dict(zip(bench.risks[bench.converged].tolist(), reached.tolist(), strict=True))
        self._bound.raise_for(by_risk, clock, _BOUND * clock.left)
        search.bound = self._bound.value
        if search.most_changes:
            self._keep_searching()
        self._phase = "ordering the changes"
        metrics = trimmed(bench, search, clock, _TRIMMING * clock.limit)
        order = in_order(bench, search, metrics, clock, _ORDERING * clock.limit)
        return self._findings(metrics, order)

    def _deadline(self) -> float:
        """Each change takes a sweep at the end, and the repairs about as long as a few more."""
        sweeps = self._search.changes + 8
        return self._clock.limit * (0.99 - _TRIMMING - _ORDERING) - sweeps * self._sweep_seconds

    def _keep_searching(self) -> None:
        search, clock = self._search, self._clock
        self._phase, fruitless = "searching", 0
        while not search.is_at_bound and clock.seconds < self._deadline():
            worst = search.reading.worst
            search.one_round(self._deadline)
            fruitless = 0 if search.reading.worst < worst * (1 - 1e-9) else fruitless + 1
            if search.rounds >= _FEWEST_ROUNDS and fruitless >= _FRUITLESS_ROUNDS:
                return
        self._phase, fruitless = "looking for fewer changes", 0
        until = clock.seconds + max(clock.seconds, _LEAST_FOR_FEWER_CHANGES * clock.limit)
        while search.changes > 1 and clock.seconds < min(until, self._deadline()):
            changes = search.changes
            search.one_round(lambda: min(until, self._deadline()))
            fruitless = 0 if search.changes < changes else fruitless + 1
            if fruitless >= _FRUITLESS_ROUNDS:
                return

    def _findings(self, metrics: Amounts, order: list[int]) -> Tuning:
        start, bound, changes = self._start, self._bound, list[MetricChange]()
        state, network = start, self._network
        for at in order:
            link, metric = network.links[at], int(metrics[at])
            network = with_metrics(network, [(link.id, metric)])
            state = State(carried(network, *self._on))
            changes.append(
                MetricChange(
                    *(link.id, link.source, link.target, *link.metrics, metric),
                    utilization=state.peak.utilization,
                    is_worse=state.is_fuller_than(start),
                    drops_more=state.drops_more_than(start),
                )
            )
            self._clock.tick()
        if not start.is_fuller_than(state) or state.drops_more_than(start):
            state, changes = start, []
        if bound.value > state.peak.utilization * (1 + 1e-9):
            raise AuditError("the lower bound is above what was found, so do not rely on either")
        lost = list(state.repairs_lost_from(start))
        dearest = np.argsort(-bound.prices, kind="stable")[:_MOST_BOTTLENECKS]
        names = self._bench.carriage.routing.topology.risk_names
        return Tuning(
            strategy=self._strategy,
            peak_before=start.peak,
            peak_after=state.peak,
            lower_bound=min(bound.value, state.peak.utilization),
            bound_risk=names[bound.risk] if bound.risk >= 0 else None,
            bottleneck=tuple(dearest[bound.prices[dearest] > bound.prices.max() / 20].tolist()),
            is_bound_exact=bound.is_exact,
            changes=tuple(changes),
            lost_repairs=tuple(lost[:_MOST_LOST_REPAIRS]),
            lost_repair_count=len(lost),
            delay_growth=state.delay_growth_from(start),
            moves=self._bench.moves,
            seconds=self._clock.seconds,
        )
