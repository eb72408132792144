"""What happens to a plan's traffic when things fail."""

from .recovery import OUTCOMES, Detour, FailureState, Fault, Losses, Recovery

__all__ = ["OUTCOMES", "Detour", "FailureState", "Fault", "Losses", "Recovery"]
