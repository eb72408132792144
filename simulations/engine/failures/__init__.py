"""What happens to a plan's traffic when things fail."""

from ..plan import AnyPlan, RoutedPlan
from .model import OUTCOMES, Detour, FailureModel, FailureState, Fault, Losses
from .recovery import Recovery
from .rerouting import Rerouting

__all__ = [
    "OUTCOMES",
    "Detour",
    "FailureModel",
    "FailureState",
    "Fault",
    "Losses",
    "Recovery",
    "failure_model",
]


def failure_model(plan: AnyPlan) -> FailureModel:
    """A plan of either kind, made ready for failures."""
    return Rerouting(plan) if isinstance(plan, RoutedPlan) else Recovery(plan)
