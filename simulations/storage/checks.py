"""What a run of the kind `check` was asked, and has found."""

from ..engine.check import Criteria, Verdict
from ..models import Run, Version
from . import store


def criteria_of(run: Run) -> Criteria:
    return Criteria(**run.parameters["criteria"])


def baseline_of(run: Run) -> Version | None:
    """None also if it was a version of another network, which has been deleted since."""
    return Version.objects.filter(pk=run.parameters["baseline"]).first()


def verdict_of(run: Run) -> Verdict:
    return Verdict.from_dict(store.findings_of(run))
