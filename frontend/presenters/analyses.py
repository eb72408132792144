"""What sweeps and availability runs have found, for their pages and for reports."""

from collections import Counter
from collections.abc import Sequence
from math import nan
from typing import Any

from django.http import HttpRequest

from simulations.engine.failures import FailureModel
from simulations.engine.failures.availability import DemandAvailability
from simulations.engine.failures.sweep import Case, Scenario, Stress
from simulations.engine.figures import format_share
from simulations.engine.plan import AnyPlan
from simulations.engine.risks import describe_direction, describe_risks
from simulations.engine.tally import Estimate
from simulations.models import Run
from simulations.reports.failure_tables import (
    FullDirection,
    case_headers,
    case_rows,
    fullest_directions,
    users_in_words,
)
from simulations.storage import store

from ..templatetags.netprotect import number
from .runs import series
from .tables import Badge, Given, PagedTable, Pick, paged, paged_together, share_cell

_NOT_STORED = Stress(nan, nan, nan, -1, nan)
_SWEEP_TABLES = {
    "single": "Single failures by loss",
    "single-fullest": "by utilization",
    "double": "Double failures by loss",
    "double-fullest": "by utilization",
    "links": "Worst link loads",
}


def sweep_scenarios(findings: Any, faults: int) -> list[Scenario]:
    rows = findings["by_faults"][faults - 1]["scenarios"]
    return [Scenario(tuple(risks), *figures) for risks, *figures in rows]


def has_stress(findings: Any) -> bool:
    """The sweeps of release 0.1.0 kept no utilizations."""
    return "stress" in findings["by_faults"][0]


def sweep_cases(findings: Any, faults: int) -> list[Case]:
    """Those that lose most first. Without `has_stress`, their utilizations are NaN."""
    scenarios = sweep_scenarios(findings, faults)
    stored = findings["by_faults"][faults - 1].get("stress", [_NOT_STORED] * len(scenarios))
    return [Case(each, Stress(*stress)) for each, stress in zip(scenarios, stored, strict=True)]


def _failure(plan: AnyPlan, risks: Sequence[str]) -> Pick:
    return Pick("failure", "\n".join(risks), describe_risks(plan.network, risks))


def sweep_page(request: HttpRequest, analysis: Run, plan: AnyPlan) -> dict[str, Any]:
    assert analysis.parent is not None
    findings, model = store.findings_of(analysis), store.recovery_of(analysis.parent, plan.strategy)
    tables = {
        name: title
        for name, title in _SWEEP_TABLES.items()
        if ("double" not in name or len(findings["by_faults"]) > 1)
        and ("fullest" not in name or has_stress(findings))
    }
    shown = request.GET.get("table", "")
    shown = shown if shown in tables else "single"
    fullest = fullest_directions(model, findings["worst_loads"])
    if shown == "links":
        table = _load_table(request, model, fullest)
    else:
        cases = sweep_cases(findings, 1 + ("double" in shown))
        if "fullest" in shown:
            cases.sort(key=lambda case: -case.stress.worst)
        table = _failure_table(request, model, cases)
    unrecovered = {
        name: [Estimate(*e) for e in found] for name, found in findings["unrecovered"].items()
    }
    return {
        "totals": [
            (word, *part["count"], part.get("congesting"), *part["added_length"], kept)
            for word, part in zip(("Single", "Double"), findings["by_faults"], strict=False)
            for kept in [len(part["scenarios"])]
        ],
        "is_routed": plan.scope == "routed",
        "rejected": len(plan.demands) - len(model.demands),
        "tables": tables,
        "shown": shown,
        "table": table,
        "page_data": {
            "worst": [
                {
                    "share": full.utilization,
                    "load": full.load,
                    "cause": describe_risks(plan.network, full.cause),
                }
                for full in sorted(fullest)
            ],
            "chart": {
                "title": "Demands not recovered",
                "unit": "%",
                "xTitle": "Faults",
                "x": list(range(1, 1 + max(map(len, unrecovered.values()), default=0))),
                "series": [
                    series(name if plan.scope == "path" else plan.strategy, found, "%")
                    for name, found in unrecovered.items()
                ],
            },
        },
    }


def _failure_table(request: HttpRequest, model: FailureModel, cases: list[Case]) -> PagedTable:
    network = model.plan.network

    def cells(case: Case, figures: list[str]) -> list[object]:
        scenario, direction = case.scenario, case.stress.direction
        return [
            _failure(model.plan, scenario.risks),
            *map(share_cell, figures),
            describe_direction(network, direction) if direction >= 0 else "–",
            number(scenario.endpoint_down),
            *(scenario.added_hops, scenario.added_km),
        ]

    headers = [f"#{header}" for header in case_headers(model)]
    return paged_together(
        request,
        cases,
        ["Failure", *headers, "Fullest", "#End node down", "#Added hops", "#Added km"],
        lambda shown: map(cells, shown, case_rows(model, shown)),
        lambda case: " ".join([*case.scenario.risks, describe_risks(network, case.scenario.risks)]),
    )


def _load_table(
    request: HttpRequest, model: FailureModel, fullest: list[FullDirection]
) -> PagedTable:
    network = model.plan.network

    def names(full: FullDirection) -> list[str]:
        link = network.links[full.direction // 2]
        return [link.id, *(link.source, link.target)[:: -1 if full.direction % 2 else 1]]

    return paged(
        request,
        fullest,
        [
            *("Link", "From", "To", f"#Worst load ({network.unit})", "#Of capacity"),
            *("When this fails", f"Demands behind it ({network.unit})"),
        ],
        lambda full: [
            *(*names(full), float(full.load), share_cell(format_share(full.utilization))),
            _failure(model.plan, full.cause) if full.cause else "nothing",
            users_in_words(model, full),
        ],
        lambda full: " ".join(names(full)),
    )


def demand_availabilities(findings: Any, plan: AnyPlan) -> list[DemandAvailability]:
    return [DemandAvailability(plan.demands[at], *figures) for at, *figures in findings["demands"]]


def nines(availability: float) -> str:
    """Rounded down, so that a demand never looks as if it met a target that it misses."""
    return f"{int(availability * 1e7) / 1e5:.5f}%"


def availability_page(request: HttpRequest, analysis: Run, plan: AnyPlan) -> dict[str, Any]:
    findings, target = store.findings_of(analysis), analysis.parameters["target"]
    demands = demand_availabilities(findings, plan)
    tones = {"meets": "good", "misses": "bad", "unsure": "warn"}
    bandwidth = f"#Bandwidth ({plan.network.unit})"
    return {
        "findings": findings,
        "is_routed": plan.scope == "routed",
        "target": f"{100 * target:.10g}%",
        "verdicts": dict.fromkeys(tones, 0) | Counter(found.against(target) for found in demands),
        "rejected": len(plan.demands) - len(demands),
        "worst_minutes": round(demands[0].minutes_down, 1) if demands else None,
        "table": paged(
            request,
            demands,
            [
                *("Demand", "From", "To", bandwidth, "Status", "#Availability"),
                *("#Down (min/year)", "#Error bound (min/year)", "Target"),
            ],
            lambda f: [
                *(f.demand.id, f.demand.source, f.demand.target, Given(f.demand.bandwidth)),
                *(f.demand.status, nines(f.availability)),
                *(f"{f.minutes_down:,.1f}", f"+{f.minutes_error:,.2f}"),
                Badge(tones[f.against(target)], f.against(target)),
            ],
            lambda f: f"{f.demand.id} {f.demand.source} {f.demand.target} {f.against(target)}",
        ),
    }
