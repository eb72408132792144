"""Demands from counters."""

from .. import store
from ..engine.deduction import deduce
from ..jobs import Outcome
from ..models import Step
from .reporter import Reporter


def deduce_demands(step: Step, reporter: Reporter) -> Outcome:
    found = deduce(store.network_of(step.run.version), on_progress=reporter.progress)
    return Outcome(findings=found.summary() | {"network": found.network.to_dict()})
