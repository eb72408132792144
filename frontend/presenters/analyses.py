"""What sweeps and availability runs have found, for their pages and for reports."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest

from simulations import store
from simulations.engine.failures.availability import DemandAvailability
from simulations.engine.failures.sweep import Scenario
from simulations.engine.plan import Plan
from simulations.engine.risks import describe_risks
from simulations.engine.tally import Estimate
from simulations.models import Run

from ..templatetags.netprotect import number
from .runs import series
from .tables import Badge, PagedTable, Pick, exact, paged


def sweep_scenarios(findings: Any, faults: int) -> list[Scenario]:
    rows = findings["by_faults"][faults - 1]["scenarios"]
    return [Scenario(tuple(risks), *figures) for risks, *figures in rows]


def _failure(plan: Plan, risks: Sequence[str]) -> Pick:
    return Pick("failure", "\n".join(risks), describe_risks(plan.network, risks))


def sweep_page(request: HttpRequest, analysis: Run, plan: Plan) -> dict[str, Any]:
    findings = store.findings_of(analysis)
    tables = {"single": "Single failures", "double": "Double failures", "links": "Worst link loads"}
    if len(findings["by_faults"]) == 1:
        del tables["double"]
    shown = request.GET.get("table", "")
    shown = shown if shown in tables else "single"
    capacities = [capacity for link in plan.network.links for capacity in link.capacities]
    loads = [load for load, _ in findings["worst_loads"]]
    if plan.settings.pooling == "per-link":
        capacities = [capacities[d] + capacities[d ^ 1] for d in range(len(capacities))]
    shares = [
        load / capacity if capacity else 0 for load, capacity in zip(loads, capacities, strict=True)
    ]
    unrecovered = {
        name: [Estimate(*e) for e in found] for name, found in findings["unrecovered"].items()
    }
    return {
        "totals": [
            (word, *part["count"], *part["added_length"], len(part["scenarios"]))
            for word, part in zip(("Single", "Double"), findings["by_faults"], strict=False)
        ],
        "rejected": sum(demand.status == "rejected" for demand in plan.demands),
        "tables": tables,
        "shown": shown,
        "table": _load_table(request, plan, findings["worst_loads"], shares)
        if shown == "links"
        else _failure_table(request, plan, sweep_scenarios(findings, 1 + (shown == "double"))),
        "page_data": {
            "worst": [
                {"share": share, "load": load, "cause": describe_risks(plan.network, cause)}
                for share, (load, cause) in zip(shares, findings["worst_loads"], strict=True)
            ],
            "chart": {
                "title": "Demands not recovered",
                "unit": "%",
                "xTitle": "Faults",
                "x": list(range(1, 1 + max(map(len, unrecovered.values()), default=0))),
                "series": [series(name, found, "%") for name, found in unrecovered.items()],
            },
        },
    }


def _failure_table(request: HttpRequest, plan: Plan, scenarios: list[Scenario]) -> PagedTable:
    lost = f"#Lost ({plan.network.unit})"
    return paged(
        request,
        scenarios,
        [
            "Failure",
            lost,
            "#Demands lost",
            "#Recovered",
            "#End node down",
            "#Added hops",
            "#Added km",
        ],
        lambda s: [
            _failure(plan, s.risks),
            *map(number, (s.lost_bandwidth, s.lost, s.recovered, s.endpoint_down)),
            *(
                number(s.added_hops and round(s.added_hops, 2)),
                number(s.added_km and round(s.added_km)),
            ),
        ],
        lambda s: " ".join([*s.risks, describe_risks(plan.network, s.risks)]),
    )


def _load_table(
    request: HttpRequest, plan: Plan, worst: list[Any], shares: list[float]
) -> PagedTable:
    def names(direction: int) -> list[str]:
        link = plan.network.links[direction // 2]
        return [
            link.id,
            *((link.target, link.source) if direction % 2 else (link.source, link.target)),
        ]

    return paged(
        request,
        sorted(range(len(worst)), key=lambda direction: -shares[direction]),
        ["Link", "From", "To", f"#Worst load ({plan.network.unit})", "#Of capacity", "Cause"],
        lambda d: [
            *(*names(d), number(worst[d][0]), f"{shares[d]:.0%}"),
            _failure(plan, worst[d][1]) if worst[d][1] else "primaries alone",
        ],
        lambda direction: " ".join(names(direction)),
    )


def demand_availabilities(findings: Any, plan: Plan) -> list[DemandAvailability]:
    return [DemandAvailability(plan.demands[at], *figures) for at, *figures in findings["demands"]]


def nines(availability: float) -> str:
    """Rounded down, so that a demand never looks as if it met a target that it misses."""
    return f"{int(availability * 1e7) / 1e5:.5f}%"


def availability_page(request: HttpRequest, analysis: Run, plan: Plan) -> dict[str, Any]:
    findings, target = store.findings_of(analysis), analysis.parameters["target"]
    demands = demand_availabilities(findings, plan)
    tones = {"meets": "good", "misses": "bad", "unsure": "warn"}
    bandwidth = f"#Bandwidth ({plan.network.unit})"
    return {
        "findings": findings,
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
                *(f.demand.id, f.demand.source, f.demand.target, exact(f.demand.bandwidth)),
                *(f.demand.status, nines(f.availability)),
                *(f"{f.minutes_down:,.1f}", f"+{f.minutes_error:,.2f}"),
                Badge(tones[f.against(target)], f.against(target)),
            ],
            lambda f: f"{f.demand.id} {f.demand.source} {f.demand.target} {f.against(target)}",
        ),
    }
