"""A network under the strategy that its routers run, worked out without a run."""

from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from django.http import HttpRequest
from django.template.loader import render_to_string

from simulations import models
from simulations.engine.failures import FailureModel
from simulations.engine.failures.model import PHASES, Reals
from simulations.engine.failures.sweep import Case, sweep
from simulations.engine.limits import is_overloaded, utilization
from simulations.engine.network import Network
from simulations.engine.risks import describe_direction, describe_risks
from simulations.engine.strategies import ALL_STRATEGIES, ROUTED_STRATEGIES
from simulations.engine.today import routed_model
from simulations.storage import store

_CASES_SHOWN = 6
_SECONDS_AT_MOST = 5
"""For the sweep, as the model estimates it. A longer one is left to a run."""


class _Today(NamedTuple):
    model: FailureModel
    normal: Reals
    cases: list[Case] | None
    """Every single failure. None where that would take too long."""


def strategy_today(version: models.Version, request: HttpRequest) -> str:
    """The one in the address, or as a run last stated it, or else a guess that pages show."""
    if (asked := request.GET.get("today", "")) in ALL_STRATEGIES:
        return asked
    runs = models.Run.objects.filter(version__network=version.network_id, parent=None)
    for document in runs.values_list("experiment__document", flat=True)[:50]:
        if document.get("today"):
            return str(document["today"])
    has_sids = any(node.sid is not None for node in store.network_of(version).nodes)
    return "ti-lfa" if has_sids else "igp"


def routed_today(version: models.Version, request: HttpRequest) -> str:
    strategy = strategy_today(version, request)
    return strategy if strategy in ROUTED_STRATEGIES else "igp"


def _today(version: models.Version, strategy: str) -> _Today:
    return store.kept_routing(version, ("today", strategy), lambda net: _work_out(net, strategy))


def _work_out(network: Network, strategy: str) -> _Today:
    model = routed_model(network, strategy)
    cases = None
    if model.seconds_for(1) * len(model.risks()) <= _SECONDS_AT_MOST:
        cases = list(sweep(model).cases(by="utilization"))
    return _Today(model, model.state([]).offered["converged"], cases)


def _worst(cases: list[Case]) -> list[Case]:
    """Those that fill a link most, and the two that drop most."""
    dropping = sorted((c for c in cases if c.stress.dropped), key=lambda c: -c.stress.dropped)[:2]
    fullest = (case for case in cases if case not in dropping)
    chosen = [*islice(fullest, _CASES_SHOWN - len(dropping)), *dropping]
    return sorted(chosen, key=lambda case: -case.stress.worst)


def _on_the_map(network: Network, loads: list[float]) -> dict[str, Any]:
    capacities = (capacity for link in network.links for capacity in link.capacities)
    return {"loads": loads, "shares": list(map(utilization, loads, capacities))}


def today_view(version: models.Version, strategy: str, *, may_edit: bool) -> dict[str, Any]:
    network = store.network_of(version)
    if not network.demands:
        counters = [load or 0 for link in network.links for load in (link.load, link.reverse_load)]
        return _on_the_map(network, counters)
    model, normal, cases = _today(version, strategy)
    shares = model.utilizations(normal)
    context: dict[str, Any] = {
        "network": network,
        "strategy": strategy,
        "version": version,
        "may_edit": may_edit,
        "normal": float(shares.max()),
        "is_congested": is_overloaded(shares.max()),
        "fullest": describe_direction(network, int(shares.argmax())),
        "stranded": len(network.demands) - len(model.demands),
    }
    if cases is not None:
        context |= {
            "total": len(cases),
            "congesting": sum(is_overloaded(case.stress.worst) for case in cases),
            "dropping": sum(case.stress.dropped > 0 for case in cases),
            "cases": [
                (risk, stress, is_overloaded(stress.worst), fullest)
                for ((risk,), *_), stress in _worst(cases)
                for fullest in [describe_direction(network, stress.direction)]
            ],
        }
    html = render_to_string("fragments/today.html", context)
    return _on_the_map(network, normal.tolist()) | {"html": html}


def failure_view(version: models.Version, strategy: str, risk: str) -> dict[str, Any]:
    """Each direction at its fullest, over the phases that count."""
    model = _today(version, strategy).model
    network, state = model.plan.network, model.state([risk])
    loads = np.max([state.offered[phase] for phase in model.phases], axis=0)
    direction = int(model.utilizations(loads).argmax())
    users, count = model.largest_users(direction, [risk], 3)
    context = {
        "network": network,
        "failure": describe_risks(network, [risk]),
        "fullest": describe_direction(network, direction),
        "phases": [
            (phase, float(model.utilizations(state.offered[phase])[direction]))
            for phase in PHASES
            if phase in model.phases
        ],
        "users": users,
        "more": count - len(users),
    }
    kind, _, name = risk.partition(":")
    return _on_the_map(network, loads.tolist()) | {
        "html": render_to_string("fragments/today_failure.html", context),
        "down": {
            "links": [network.link_index[link] for link in state.links_down],
            "nodes": [network.node_index[name]] if kind == "node" else [],
        },
    }
