"""Finding a fix: tuned metrics, and the other options beside them."""

from typing import Any

from ..engine import tuning
from ..engine.audit import AuditReport
from ..engine.limits import utilization
from ..engine.plan import AnyPlan
from ..models import Step
from ..runs.jobs import Outcome
from ..storage import fixes, store
from ..storage.plan_pieces import PackedPlan, pack_plan
from .reporter import Reporter

_TUNING = 0.9
"""Its share of the progress."""


def find_fix(step: Step, reporter: Reporter) -> Outcome:
    """The run's plan is that of the tuned network."""
    asked, rules = step.run.parameters, fixes.rules_of(step.run)
    network, experiment = store.network_as_run(step.run), store.experiment_of(step.run)

    def report(now: tuning.TuningProgress) -> None:
        reporter.progress(
            _TUNING * min(now.seconds / rules.time_limit, 1), {"so_far": now._asdict()}
        )

    found = tuning.tune(network, experiment, rules, on_progress=report)
    figures = found.before, found.after, found.lower_bound, len(found.changes)
    so_far = tuning.TuningProgress(found.seconds, "weighing the other options", *figures)
    shares: dict[str, list[float]] = {}
    kept: list[tuple[PackedPlan, AuditReport]] = []

    def keep(kind: str, plan: AnyPlan, audit: AuditReport) -> None:
        if kind in ("as-it-is", "tuned"):
            shares[kind] = _worst_utilizations(plan)
        if kind == "tuned":
            kept.append((pack_plan(plan), audit))
        reporter.progress(_TUNING + len(shares) / 30, {"so_far": so_far._asdict()})

    reporter.progress(_TUNING, {"so_far": so_far._asdict()})
    options = tuning.weigh_options(
        network, experiment, found, reserved=asked["reserved"], module=asked["module"], on_plan=keep
    )
    findings: dict[str, Any] = {"options": options.to_dict(), "utilizations": shares}
    return Outcome(findings=found.to_dict() | findings, plan=kept[0])


def _worst_utilizations(plan: AnyPlan) -> list[float]:
    """By direction."""
    return [
        utilization(parts.primary + parts.shared, capacity)
        for link, planned in zip(plan.network.links, plan.links, strict=True)
        for parts, capacity in zip((planned.forward, planned.reverse), link.capacities, strict=True)
    ]
