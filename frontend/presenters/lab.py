"""What the failure lab shows at a scenario's present position."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from django.template.loader import render_to_string

from simulations import scenarios, store
from simulations.engine.failures import OUTCOMES, FailureState
from simulations.engine.network import PROTECTION_CLASSES
from simulations.engine.plan import Plan, PlannedDemand
from simulations.models import Run, Scenario

from ..templatetags.netprotect import in_words, risk
from .maps import directions_along
from .tables import Badge, some

Faults = tuple[tuple[str, ...], ...]
_LOST = OUTCOMES[1:4]
_HITS_SHOWN = 12
_WHY = {
    "lost_no_path": "No backup of its own gets around what is down.",
    "lost_no_bandwidth": "Its backup is intact, but has no room left.",
    "preempted": "A double-fault demand took the room on its backup.",
    "endpoint_down": "It starts or ends at a failed node.",
}


class Hit(NamedTuple):
    demand: PlannedDemand
    outcome: str
    backups_taken: list[int]

    @property
    def badge(self) -> Badge:
        tone = (
            "bad" if self.outcome in _LOST else "good" if self.outcome == "recovered" else "plain"
        )
        return Badge(tone, in_words(self.outcome))

    def explanation(self, plan: Plan) -> str:
        """The path that it takes now, or why it has none."""
        if self.outcome == "recovered":
            return " → ".join(self._route(plan))
        if self.outcome == "lost_no_path" and not self.demand.backups:
            return "It has no backup."
        return _WHY[self.outcome]

    def _route(self, plan: Plan) -> list[str]:
        primary = plan.network.nodes_along(self.demand.source, self.demand.primary)
        route, merged = [], 0
        for backup in map(self.demand.backups.__getitem__, self.backups_taken):
            route += primary[merged : primary.index(backup.start)]
            route += plan.network.nodes_along(backup.start, backup.links)[:-1]
            merged = primary.index(backup.end)
        return route + primary[merged:]


def hits(plan: Plan, state: FailureState) -> list[Hit]:
    """The lost first, then by bandwidth."""
    taken: dict[str, list[int]] = {}
    for detour in state.detours:
        if detour.operative:
            taken.setdefault(detour.demand, []).append(detour.backup)
    found = [
        Hit(demand, state.outcomes[demand.id], taken.get(demand.id, []))
        for demand in plan.demands
        if demand.id in state.outcomes
    ]
    order = {"recovered": 1, "endpoint_down": 2}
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
        "down": [name for fault in faults for name in fault],
        "log": render_to_string("fragments/event_log.html", {"log": log, "scenario": scenario}),
        "saved": [
            [str(k), name] for k, name in scenarios.saved_for(scenario).values_list("pk", "name")
        ],
        "sides": [_side(scenario, run, strategy, faults) for strategy in scenario.strategies],
    }


def _totals(scenario: Scenario, events: Sequence[scenarios.Event]) -> list[tuple[str, int, int]]:
    run, faults = scenario.run, scenarios.active_faults(events)
    return [
        (name, *_recovered_and_lost(run, run.created, name, faults)) for name in scenario.strategies
    ]


@lru_cache(maxsize=4096)
def _recovered_and_lost(
    run: Run, created: object, strategy: str, faults: Faults
) -> tuple[int, int]:
    counts = Counter(store.recovery_of(run, strategy).state(faults).outcomes.values())
    return counts["recovered"], sum(counts[outcome] for outcome in _LOST)


def _side(scenario: Scenario, run: Run, strategy: str, faults: Faults) -> dict[str, Any]:
    recovery = store.recovery_of(run, strategy)
    plan, state = recovery.plan, recovery.state(faults)
    found = hits(plan, state)
    counts = Counter((hit.demand.protection_class, hit.outcome) for hit in found)
    context = {
        "scenario": scenario,
        "plan": plan,
        "has_faults": bool(faults),
        "outcomes": OUTCOMES,
        "classes": [
            (name, carried, [(outcome, counts[name, outcome]) for outcome in OUTCOMES])
            for name, carried in zip(PROTECTION_CLASSES, recovery.carried_by_class, strict=True)
            if carried
        ],
        "lost_bandwidth": sum(hit.demand.bandwidth for hit in found if hit.outcome in _LOST),
        "hits": [(hit, hit.explanation(plan)) for hit in found[:_HITS_SHOWN]],
        "hit_count": len(found),
    }
    return {
        "strategy": strategy,
        "isLocal": plan.scope == "local",
        "loads": state.loads.ravel().tolist(),
        "linksDown": [plan.network.link_index[link] for link in state.links_down],
        "html": render_to_string("fragments/outcomes.html", context),
    } | _detours(plan, state, found)


def _detours(plan: Plan, state: FailureState, found: list[Hit]) -> dict[str, list[int]]:
    by_id = {hit.demand.id: hit.demand for hit in found}
    backups = {(by_id[d.demand].backups[d.backup], d.operative) for d in state.detours}
    directions: dict[bool, set[int]] = {True: set(), False: set()}
    for backup, operative in backups:
        directions[operative].update(directions_along(plan.network, backup.start, backup.links))
    starts = {backup.start for backup, _ in backups} if plan.scope == "local" else set()
    return {
        "operative": sorted(directions[True]),
        "idle": sorted(directions[False] - directions[True]),
        "plrs": sorted(plan.network.node_index[node] for node in starts),
    }
