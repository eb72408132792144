"""Whether a network, or a change to it, is safe under every single failure. See docs/changes.md."""

from ._checker import check, check_askable as check_askable, experiment_for as experiment_for
from ._verdict import Criteria, Finding, Verdict

__all__ = ["Criteria", "Finding", "Verdict", "check"]
