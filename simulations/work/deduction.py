"""Demands from counters."""

from ..engine.deduction import deduce
from ..models import Step
from ..runs.jobs import Outcome
from ..storage import store
from .reporter import Reporter


def deduce_demands(step: Step, reporter: Reporter) -> Outcome:
    found = deduce(store.network_of(step.run.version), on_progress=reporter.progress)
    return Outcome(findings=found.summary() | {"network": found.network.to_dict()})
