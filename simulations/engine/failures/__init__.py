"""What happens to a plan's traffic when things fail."""

from .model import OUTCOMES, Detour, FailureModel, FailureState, Fault, Losses
from .recovery import Recovery

__all__ = ["OUTCOMES", "Detour", "FailureModel", "FailureState", "Fault", "Losses", "Recovery"]
