"""Gathers a run, and the analyses made of it, into a report."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from simulations import store
from simulations.engine.errors import InputError
from simulations.engine.metrics import METRICS
from simulations.engine.planning import Purchases
from simulations.models import Run
from simulations.reports import PlannerReport, Report, Table, command_line, optimize_command_line
from simulations.reports.purchase_tables import purchase_tables

from .analyses import demand_availabilities, sweep_scenarios

_DOUBLE_FAILURES = 500
_FILE_NAME = "network.json"


def _latest(run: Run, kind: Run.Kind) -> dict[str, Run]:
    """By strategy."""
    done = run.analyses.filter(kind=kind, state=Run.State.DONE).order_by("pk")
    return {analysis.parameters["strategy"]: analysis for analysis in done}


def has_report(run: Run) -> bool:
    return run.parent_id is None and run.state == Run.State.DONE


def report_of(run: Run) -> Report | PlannerReport:
    if not has_report(run):
        raise InputError(
            f"run {run.pk} has no report: a comparison or a planner's run has one once it is done"
        )
    experiment = store.experiment_of(run)
    surroundings: dict[str, Any] = {
        "date": run.created.date(),
        "double_failures": {
            strategy: sweep_scenarios(store.findings_of(analysis), 2)[:_DOUBLE_FAILURES]
            for strategy, analysis in _latest(run, Run.Kind.SWEEP).items()
            if analysis.parameters["depth"] == 2
        },
        "extra_tables": list(_extra_tables(run)),
        "file_name": _FILE_NAME,
        "assumptions": run.version.assumptions,
    }
    if run.kind == Run.Kind.OPTIMIZATION:
        found, limit = store.optimization_of(run), run.parameters["time_limit"]
        return PlannerReport(experiment, found, limit, run.software, **surroundings)
    results = store.comparison_of(run), store.Plans(run), store.audits_of(run)
    return Report(store.network_as_run(run), experiment, *results, run.software, **surroundings)


def command_of(run: Run) -> str:
    experiment = store.experiment_of(run)
    if run.kind == Run.Kind.OPTIMIZATION:
        return optimize_command_line(experiment, _FILE_NAME, run.parameters["time_limit"])
    return command_line(experiment, _FILE_NAME)


def charts_of(run: Run) -> dict[str, str]:
    """Titles, by the name under which each is downloaded."""
    if run.kind == Run.Kind.OPTIMIZATION:
        return {"search": "Spare capacity as the search goes on"}
    tallies = store.comparison_of(run).tallies.values()
    return {name: m.title for name, m in METRICS.items() if any(t.final(name) for t in tallies)}


def _extra_tables(run: Run) -> Iterator[Table]:
    for analysis in _latest(run, Run.Kind.AVAILABILITY).values():
        yield from tables_of(analysis)
    for analysis in _latest(run, Run.Kind.PURCHASES).values():
        yield from tables_of(analysis)


def tables_of(analysis: Run) -> list[Table]:
    assert analysis.parent is not None
    strategy, findings = analysis.parameters["strategy"], store.findings_of(analysis)
    plan = store.plan_of(analysis.parent, strategy)
    if analysis.kind == Run.Kind.PURCHASES:
        purchases = Purchases.from_dict(findings)
        first, *others = purchase_tables(purchases, plan.network)
        return [replace(first, note=" ".join([first.note, *purchases.notes])), *others]
    if analysis.kind == Run.Kind.SWEEP:
        headers = ["Failure", "Then", f"Lost ({plan.network.unit})", "Demands lost", "Recovered"]
        rows = [
            [*(*s.risks, None)[:2], s.lost_bandwidth, s.lost, s.recovered, s.added_hops, s.added_km]
            for faults in range(1, 1 + analysis.parameters["depth"])
            for s in sweep_scenarios(findings, faults)
        ]
        return [Table(f"Failures, {strategy}", [*headers, "Added hops", "Added km"], rows)]
    target = analysis.parameters["target"]
    return [
        Table(
            f"Availability, {strategy}",
            [
                "Demand",
                "From",
                "To",
                "Down (min/year)",
                "Error bound (min/year)",
                f"{100 * target:.10g}% target",
            ],
            [
                [
                    *(found.demand.id, found.demand.source, found.demand.target),
                    *(round(found.minutes_down, 3), round(found.minutes_error, 3)),
                    found.against(target),
                ]
                for found in demand_availabilities(findings, plan)
            ],
            note=" ".join(["The least available first.", *findings["assumptions"]]),
        )
    ]
