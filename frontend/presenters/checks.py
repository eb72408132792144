"""A check's verdict, its findings, and where they are on the map."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpRequest

from simulations.engine.changes import find_changes
from simulations.engine.check import Finding
from simulations.engine.network import Network
from simulations.engine.risks import describe_risks, kind_of, links_by_risk
from simulations.models import Run
from simulations.storage import checks, store

from .changes import has_metrics
from .tables import Badge, Pick, paged

_DEMANDS_SHOWN = 4


def check_page(request: HttpRequest, run: Run, network: Network) -> dict[str, Any]:
    criteria, baseline = checks.criteria_of(run), checks.baseline_of(run)
    context: dict[str, Any] = {
        "criteria": criteria,
        "taken_out": [describe_risks(network, [risk]) for risk in criteria.down],
        "baseline": baseline if baseline and baseline.network == run.version.network else None,
    }
    if run.state != Run.State.DONE:
        return context
    verdict, demands = checks.verdict_of(run), {demand.id: demand for demand in network.demands}
    if verdict.passed and context["baseline"]:
        # Demands have no metrics, and may be a million.
        before, after = (
            replace(each, demands=()) for each in (store.network_of(context["baseline"]), network)
        )
        context["has_metrics"] = has_metrics(find_changes(before, after))

    def cells(found: Finding) -> list[object]:
        return [
            Pick("failure", found.failure or "", found.describe_failure(network)),
            Badge("bad" if found.kind == "loss" else "warn", found.kind),
            found.describe(network),
            found.describe_demands(demands, _DEMANDS_SHOWN),
        ]

    def words(found: Finding) -> str:
        said = [found.describe_failure(network), found.kind, found.describe(network)]
        return " ".join([*said, found.link or "", *found.demands])

    headers = ("Failure", "Kind", "Finding", "Demands, the largest first")
    return context | {
        "verdict": verdict,
        "summary": verdict.in_words(criteria),
        "table": paged(request, verdict.findings, headers, cells, words),
        "page_data": _marks(network, criteria.down, verdict.findings),
    }


def _marks(network: Network, down: Sequence[str], findings: Sequence[Finding]) -> dict[str, Any]:
    """Places on the map: what is taken out, and by failure what it cuts and what is too full."""
    cut, links = links_by_risk(network), network.link_index

    def places(risks: Sequence[str]) -> dict[str, list[int]]:
        nodes = (risk.partition(":")[2] for risk in risks if kind_of(risk) == "node")
        return {
            "links": [links[link] for risk in risks for link in cut[risk]],
            "nodes": [network.node_index[node] for node in nodes],
        }

    failures: dict[str, dict[str, list[int]]] = {}
    for found in findings:
        if (name := found.failure or "") not in failures:
            failures[name] = places([name] if name else []) | {"full": []}
        failures[name]["full"] += [links[found.link]] if found.link else []
    return {"out": places(down), "failures": failures}
