"""A check of a network, or of a change to it."""

from ..engine.check import check
from ..engine.errors import InputError
from ..models import Step
from ..runs.jobs import Outcome
from ..storage import checks, store
from .reporter import Reporter


def run_check(step: Step, reporter: Reporter) -> Outcome:
    run, baseline = step.run, checks.baseline_of(step.run)
    if run.parameters["baseline"] and not baseline:
        raise InputError("baseline: its network has been deleted")
    verdict = check(
        store.network_of(run.version),
        store.experiment_of(run),
        checks.criteria_of(run),
        store.network_of(baseline) if baseline else None,
        reporter.progress,
    )
    return Outcome(findings=verdict.to_dict())
