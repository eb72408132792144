"""Analyses of another run's plan. What they find is stored as plain JSON."""

from collections.abc import Sequence
from itertools import islice

from ..engine.failures import FailureModel
from ..engine.failures.availability import availability
from ..engine.failures.reliability import Reliability
from ..engine.failures.sweep import RANKINGS, Case, Sweep, sample_sequences, sweep
from ..engine.plan import AnyDemand
from ..models import Step
from ..runs.jobs import Outcome
from ..storage import store
from .reporter import Reporter

KEPT_SCENARIOS = 20_000
"""The worst double failures that are kept, by each ranking. Single failures all are."""


def _recovery(step: Step) -> FailureModel:
    assert step.run.parent is not None
    return store.recovery_of(step.run.parent, step.strategy)


def find_worst_cases(step: Step, reporter: Reporter) -> Outcome:
    recovery, asked = _recovery(step), step.run.parameters
    found = sweep(
        recovery,
        asked["depth"],
        on_progress=lambda done, total: reporter.progress(0.9 * done / total),
    )
    sample = sample_sequences(
        recovery,
        asked["sequences"],
        seed=store.experiment_of(step.run).seed,
        on_progress=lambda done, total: reporter.progress(0.9 + 0.1 * done / total),
    )
    by_faults = [
        {
            "count": found.count(faults),
            "added_length": found.added_length(faults),
            "congesting": found.count_congesting(faults),
            "scenarios": [case.scenario for case in cases],
            "stress": [case.stress for case in cases],
        }
        for faults in range(1, asked["depth"] + 1)
        for cases in [_kept_cases(found, faults)]
    ]
    findings = {"by_faults": by_faults, "worst_loads": found.worst_loads}
    return Outcome(findings=findings | {"unrecovered": sample.unrecovered})


def _kept_cases(found: Sweep, faults: int) -> list[Case]:
    """Those that lose most come first, in that order."""
    most = KEPT_SCENARIOS if faults > 1 else None
    ranked = (case for by in RANKINGS for case in islice(found.cases(faults, by), most))
    return list({case.scenario.risks: case for case in ranked}.values())


def find_availability(step: Step, reporter: Reporter) -> Outcome:
    recovery = _recovery(step)
    reliability = Reliability(**step.run.parameters["reliability"])
    found = availability(
        recovery, reliability, on_progress=lambda done, total: reporter.progress(done / total)
    )
    demands: Sequence[AnyDemand] = recovery.plan.demands
    place = {demand.id: index for index, demand in enumerate(demands)}
    findings = {
        "depth": found.depth,
        "states": found.states,
        "left_out": found.left_out,
        "assumptions": reliability.assumptions(recovery.plan.network),
        "demands": [(place[demand.id], down, error) for demand, down, error in found.demands],
    }
    return Outcome(findings=findings)
