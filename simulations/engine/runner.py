"""Runs a whole experiment in this process or several, for commands and notebooks."""

import multiprocessing
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace

from .audit import AuditReport, audit_plan
from .comparison import Comparison
from .errors import AuditError, NetProtectError
from .experiment import Batch, Experiment
from .network import Link, Network, Node
from .plan import AnyPlan, document_to_read
from .simulator import BatchResult, Simulator
from .strategies import ALL_STRATEGIES
from .traffic import Traffic

__all__ = ["compare", "make_plan", "require_passed", "warm_up"]


_worker_simulator: Simulator


def make_plan(network: Network, experiment: Experiment) -> AnyPlan:
    """The audited plan of the first strategy's first trial."""
    plan = Simulator(network, experiment).plan(experiment.strategies[0])
    require_passed(plan.strategy, audit_plan(document_to_read(plan)))
    return plan


def compare(
    network: Network,
    experiment: Experiment,
    *,
    workers: int = 1,
    on_progress: Callable[[int], object] | None = None,
    on_audit: Callable[[str, AuditReport], object] | None = None,
) -> Comparison:
    """Run every trial. `on_progress` is told how many more have finished.

    `on_audit` is given each strategy's audit once it has passed, which may be on a sample.
    """
    simulator = Simulator(network, experiment)
    results = []
    for result in _results(simulator, workers):
        if result.audit:
            require_passed(result.batch.strategy, result.audit)
            if on_audit:
                on_audit(result.batch.strategy, result.audit)
        results.append((result.batch, result.tally))
        if on_progress:
            on_progress(result.batch.trials)
    return Comparison.of(Comparison.merge(results), experiment, network)


def require_passed(strategy: str, audit: AuditReport) -> None:
    if not audit.passed:
        raise AuditError(
            f"the audit refused the {strategy} plan, so do not rely on it: {audit.findings[0]}"
        )


def warm_up(strategies: tuple[str, ...] = tuple(ALL_STRATEGIES), *, faults: bool = False) -> None:
    """Compile the kernel, or load it from its cache, so that the first trial does not wait."""
    nodes = (Node("a"), Node("b"))
    network = Network("warm-up", nodes, (Link("1", "a", "b", 9), Link("2", "a", "b", 9)))
    traffic = Traffic(demands=1)
    experiment = Experiment(strategies=strategies, traffic=traffic, trials=1, faults=int(faults))
    compare(network, experiment)


def _results(simulator: Simulator, workers: int) -> Iterator[BatchResult]:
    batches = simulator.experiment.batches(simulator.network)
    if workers == 1 or len(batches) == 1 or "fork" not in multiprocessing.get_all_start_methods():
        yield from map(simulator.run, batches)
        return
    # Forked workers inherit the loaded kernel, which would cost each of them a second.
    warm_up(simulator.experiment.strategies, faults=simulator.experiment.faults > 0)
    for strategy in simulator.experiment.strategies:
        simulator.settings_for(strategy)
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(min(workers, len(batches)), context, _adopt, (simulator,))
    try:
        yield from pool.map(_run_in_worker, batches)
    except BrokenProcessPool:
        raise NetProtectError(
            "a process died, perhaps for lack of memory; try fewer demands or fewer workers"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _adopt(simulator: Simulator) -> None:
    global _worker_simulator
    _worker_simulator = simulator


def _run_in_worker(batch: Batch) -> BatchResult:
    return replace(_worker_simulator.run(batch), plan=None)
