"""What a step of each kind of run does."""

from collections.abc import Callable

from ..models import Run, Step
from ..runs.jobs import Outcome
from .analyses import find_availability, find_worst_cases
from .checks import run_check
from .comparison import run_trials
from .deduction import deduce_demands
from .fixes import find_fix
from .planning import find_purchases, optimize
from .reporter import Reporter

_BY_KIND: dict[str, Callable[[Step, Reporter], Outcome]] = {
    Run.Kind.COMPARISON: run_trials,
    Run.Kind.SWEEP: find_worst_cases,
    Run.Kind.AVAILABILITY: find_availability,
    Run.Kind.OPTIMIZATION: optimize,
    Run.Kind.PURCHASES: find_purchases,
    Run.Kind.FIX: find_fix,
    Run.Kind.DEDUCTION: deduce_demands,
    Run.Kind.CHECK: run_check,
}


def perform(step: Step, reporter: Reporter) -> Outcome:
    return _BY_KIND[step.run.kind](step, reporter)
