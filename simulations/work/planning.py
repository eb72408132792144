"""The capacity planner, and what to buy."""

from collections import Counter
from typing import Any

from ..engine import planning
from ..engine.plan import count_given_up
from ..models import Step
from ..runs.jobs import Outcome
from ..storage import store
from ..storage.plan_pieces import pack_plan
from .reporter import Reporter

_MOST_POINTS = 400


def optimize(step: Step, reporter: Reporter) -> Outcome:
    limit = step.run.parameters["time_limit"]
    history: list[tuple[float, float, float]] = []

    def report(now: planning.Progress) -> None:
        if now.spare is None:
            reporter.progress(min(now.seconds / limit, 1))
        elif reporter.is_due:
            history.append((now.seconds, now.spare, now.lower_bound))
            if len(history) > _MOST_POINTS:
                del history[1:-1:2]
            findings = {"history": history, "phase": now.phase, "loads": now.loads.ravel().tolist()}
            reporter.progress(min(now.seconds / limit, 1), findings)

    network, experiment = store.network_of(step.run.version), store.experiment_of(step.run)
    found = planning.optimize(network, experiment, time_limit=limit, on_progress=report)
    sides = (side for link in found.plan.links for side in (link.forward, link.reverse))
    findings: dict[str, Any] = {
        "history": [*found.history, (found.seconds, found.spare, found.lower_bound)],
        "loads": [part for side in sides for part in side[:3]],
        "spare": found.spare,
        "lower_bound": found.lower_bound,
        "shortest_spare": found.shortest_spare,
        "assumptions": found.assumptions,
        "statuses": Counter(demand.status for demand in found.plan.demands),
        "given_up": count_given_up(found.plan),
    }
    return Outcome(findings=findings, plan=(pack_plan(found.plan), found.audit))


def find_purchases(step: Step, reporter: Reporter) -> Outcome:
    found = planning.what_to_buy(
        store.network_as_run(step.run),
        store.experiment_of(step.run),
        step.strategy,
        module=step.run.parameters["module"],
        on_progress=reporter.progress,
    )
    return Outcome(findings=found.to_dict())
