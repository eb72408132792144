"""The capacity planner's progress, what to buy, and a run before and after buying it."""

from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from simulations.engine.comparison import TABLE_METRICS, Comparison
from simulations.engine.metrics import METRICS
from simulations.engine.plan import AnyPlan
from simulations.engine.planning import Milestone, Purchases
from simulations.models import Run
from simulations.reports.purchase_tables import (
    left_over_in_words,
    purchase_tables,
    shortfall_in_words,
)
from simulations.storage import store

from .tables import exact


def optimization_results(run: Run) -> dict[str, Any]:
    findings = store.findings_of(run)
    if not findings:
        return {}
    history = sorted({round(point[0], 2): point[1:] for point in findings["history"]}.items())
    (spare, bound), unit = history[-1][1], run.version.unit
    shortest = findings.get("shortest_spare")
    context = findings | {
        "run": run,
        "unit": unit,
        "spare": spare,
        "bound": bound,
        "gap": f"{Milestone(*findings['history'][-1]).gap:.1%}",
        "saving": f"{1 - spare / shortest:.0%}" if shortest and shortest >= spare else None,
        "audits": store.audits_of(run),
    }
    return {
        "figures": render_to_string("fragments/optimization.html", context),
        "plans": list(context["audits"]),
        "loads": findings["loads"],
        "chart": {
            "title": "Spare capacity",
            "unit": unit,
            "xTitle": "Seconds",
            "x": [seconds for seconds, _ in history],
            "series": [
                {"label": label, "mean": [point[column] for _, point in history]}
                for column, label in enumerate(("Best plan", "Lower bound"))
            ],
        },
    }


def purchases_page(request: HttpRequest, analysis: Run, plan: AnyPlan) -> dict[str, Any]:
    found, network = Purchases.from_dict(store.findings_of(analysis)), plan.network

    def cell(value: str | float | None) -> tuple[str, bool]:
        return (value, False) if isinstance(value, str) else (exact(value), True)

    tables = [
        (t, [[cell(v) for v in row] for row in t.rows]) for t in purchase_tables(found, network)
    ]
    return {
        "purchases": found,
        "shortfall": shortfall_in_words(found),
        "left_over": left_over_in_words(found),
        "modules": sum(upgrade.modules for upgrade in found.upgrades),
        "purchase_tables": tables,
        "page_data": {
            "upgraded": [network.link_index[upgrade.id] for upgrade in found.upgrades],
            "newLinks": [
                {"id": new.id, "capacities": [new.capacity] * 2, "srlgs": []}
                | {end: network.node_index[getattr(new, end)] for end in ("source", "target")}
                for new in found.new_links
            ],
        },
    }


def before_and_after(run: Run, after: Comparison) -> dict[str, Any] | None:
    """For a run that tries a proposal: its first trial beside that of the run it came from."""
    earlier = Run.objects.filter(pk=run.parameters.get("before")).first()
    [strategy, *_] = after.tallies
    if earlier is None or strategy not in (before := store.comparison_of(earlier)).tallies:
        return None
    rows = []
    for comparison, each in ((before, earlier), (after, run)):
        finals, links = comparison.tallies[strategy].finals, store.network_as_run(each).links
        first_trial = [round(float(finals[metric][0]), 6) for metric in TABLE_METRICS[:-1]]
        rows.append((each, [*first_trial, len(links), sum(link.capacity for link in links)]))
    titles = [METRICS[metric].title for metric in TABLE_METRICS[:-1]]
    return {"headers": [*titles, "Links", f"Capacity in all ({after.unit})"], "rows": rows}
