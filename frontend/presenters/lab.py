"""What the failure lab shows at a scenario's present position."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from django.template.loader import render_to_string

from simulations.engine.failures import OUTCOMES, FailureModel
from simulations.engine.failures.model import LOST, Hit, Moment
from simulations.engine.figures import format_number, format_share
from simulations.engine.limits import is_overloaded
from simulations.engine.plan import AnyPlan
from simulations.engine.risks import describe_direction, links_by_risk
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.models import Run, Scenario
from simulations.runs import scenarios
from simulations.storage import store

from ..templatetags.netprotect import in_words, risk
from .maps import bar_rules
from .plans import milliseconds
from .tables import Badge, some

Faults = tuple[tuple[str, ...], ...]
_HITS_SHOWN = 8


def outcome_badge(plan: AnyPlan, hit: Hit) -> Badge:
    tone = "bad" if hit.outcome in LOST else "good" if hit.outcome == "recovered" else "plain"
    return Badge(tone, in_words(hit.outcome, plan.scope))


def hits(model: FailureModel, faults: Faults) -> list[Hit]:
    """The lost first, then by bandwidth."""
    order = {"recovered": 1, "endpoint_down": 2}
    found = model.hits(faults)
    return sorted(found, key=lambda hit: (order.get(hit.outcome, 0), -hit.demand.bandwidth))


def faults_now(scenario: Scenario) -> Faults:
    return scenarios.active_faults(scenario.events[: scenario.position])


def view_of(scenario: Scenario) -> dict[str, Any]:
    run, faults = scenario.run, faults_now(scenario)
    network = store.network_of(run.version)
    log = [
        {
            "verb": "Fail" if event["fails"] else "Repair",
            "what": some([risk(name, network) for name in event["risks"]], 3),
            "totals": _totals(scenario, scenario.events[:place])
            if place <= scenario.position
            else None,
        }
        for place, event in enumerate(scenario.events, start=1)
    ]
    return {
        "revision": scenario.revision,
        "position": scenario.position,
        "length": len(scenario.events),
        "clock": scenario.clock,
        "down": [name for fault in faults for name in fault],
        "log": render_to_string("fragments/event_log.html", {"log": log, "scenario": scenario}),
        "saved": [
            [str(k), name] for k, name in scenarios.saved_for(scenario).values_list("pk", "name")
        ],
    }


def sides_of(scenario: Scenario) -> list[dict[str, Any]]:
    return [_side(scenario, strategy, faults_now(scenario)) for strategy in scenario.strategies]


def _totals(
    scenario: Scenario, events: Sequence[scenarios.Event]
) -> list[tuple[str, int, int, bool]]:
    run, faults = scenario.run, scenarios.active_faults(events)
    return [
        (name, *_recovered_and_lost(run, run.created, name, faults), name in ROUTED_STRATEGIES)
        for name in scenario.strategies
    ]


@lru_cache(maxsize=4096)
def _recovered_and_lost(
    run: Run, created: object, strategy: str, faults: Faults
) -> tuple[int, int]:
    counts = Counter(store.recovery_of(run, strategy).state(faults).outcomes.values())
    return counts["recovered"], sum(counts[outcome] for outcome in LOST)


def _side(scenario: Scenario, strategy: str, faults: Faults) -> dict[str, Any]:
    model = store.recovery_of(scenario.run, strategy)
    plan, network, moments = model.plan, model.plan.network, model.timeline(faults)
    cut = links_by_risk(network)
    down = {link for fault in faults for name in fault for link in cut[name]}
    last = moments[-1]
    return {
        "strategy": strategy,
        "isLocal": plan.scope != "path",
        "isRouted": plan.scope == "routed",
        "barRules": bar_rules(strategy, plan.settings),
        "loads": last.loads.ravel().tolist(),
        "linksDown": sorted(network.link_index[link] for link in down),
        "moments": [_moment(model, moment, last) for moment in moments],
        "html": _outcomes(scenario, model, faults),
    } | _detours(last)


def _detours(moment: Moment) -> dict[str, Sequence[int]]:
    return {"operative": moment.detours, "idle": moment.idle, "plrs": moment.plrs}


def _moment(model: FailureModel, moment: Moment, last: Moment) -> dict[str, Any]:
    """Its loads are given where they differ from the last moment's."""
    network, shares = model.plan.network, model.utilizations(moment.loads.sum(axis=1))
    differing = np.flatnonzero((moment.loads != last.loads).any(axis=1))
    fullest = describe_direction(network, int(shares.argmax()))
    return _detours(moment) | {
        "ms": moment.at_ms,
        "stage": moment.stage,
        "directions": differing.tolist(),
        "loads": moment.loads[differing].tolist(),
        "dropped": f"{format_number(moment.dropped)} {network.unit} dropped",
        "isDropping": moment.dropped > 0,
        "fullest": f"fullest link {format_share(shares.max())}, {fullest}",
        "isCongested": bool(is_overloaded(shares.max())),
    }


def _outcomes(scenario: Scenario, model: FailureModel, faults: Faults) -> str:
    plan, found = model.plan, hits(model, faults)
    outcomes = [name for name in OUTCOMES if name != "preempted" or plan.scope == "path"]
    carried = dict(zip(model.classes, model.carried_by_class, strict=True))
    counts = Counter((model.class_of(hit.demand), hit.outcome) for hit in found)
    # Only end-to-end plans tell classes apart.
    rows = {name: [name] for name in carried if carried[name]}
    rows = rows if plan.scope == "path" else {"All": list(carried)}
    context = {
        "scenario": scenario,
        "plan": plan,
        "has_faults": bool(faults),
        "outcomes": outcomes,
        "classes": [
            (
                title,
                sum(carried[name] for name in names),
                [(outcome, sum(counts[name, outcome] for name in names)) for outcome in outcomes],
            )
            for title, names in rows.items()
        ],
        "lost_bandwidth": sum(hit.demand.bandwidth for hit in found if hit.outcome in LOST),
        "hits": [
            (hit, outcome_badge(plan, hit), *map(milliseconds, (hit.delay_before, hit.delay_after)))
            for hit in found[:_HITS_SHOWN]
        ],
        "has_delays": any(hit.delay_before is not None for hit in found[:_HITS_SHOWN]),
        "hit_count": len(found),
    }
    return render_to_string("fragments/outcomes.html", context)
