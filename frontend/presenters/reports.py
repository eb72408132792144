"""Gathers a run, and the analyses made of it, into a report."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from simulations.engine.errors import InputError
from simulations.engine.failures.sweep import Case
from simulations.engine.metrics import METRICS
from simulations.engine.planning import Purchases
from simulations.engine.simulator import Simulator
from simulations.engine.wording import listed
from simulations.models import Run
from simulations.reports import (
    AnyReport,
    FixReport,
    PlannerReport,
    PurchaseReport,
    Report,
    Table,
    command_line,
    fix_command_line,
    optimize_command_line,
)
from simulations.reports.failure_tables import stress_cells, stress_headers
from simulations.reports.purchase_tables import purchase_tables
from simulations.storage import fixes, store

from .analyses import demand_availabilities, has_stress, sweep_cases

_DOUBLE_FAILURES = 500
"""For each ranking."""
_FILE_NAME = "network.json"


def _latest(run: Run, kind: Run.Kind) -> dict[str, Run]:
    """By strategy."""
    done = run.analyses.filter(kind=kind, state=Run.State.DONE).order_by("pk")
    return {analysis.parameters["strategy"]: analysis for analysis in done}


def has_report(run: Run) -> bool:
    return run.kind in _REPORTS and run.state == Run.State.DONE


def report_of(run: Run) -> AnyReport:
    if not has_report(run):
        raise InputError(
            f"run {run.pk} has no report: a comparison, a planner's run, a fix or an answer to "
            "what to buy has one once it is done"
        )
    store.leave_the_web_process(run)
    surroundings = {
        "date": run.created.date(),
        "file_name": _FILE_NAME,
        "assumptions": run.version.assumptions,
        "version": run.software,
    }
    return _REPORTS[Run.Kind(run.kind)](run, surroundings)


def _on_comparison(run: Run, surroundings: dict[str, Any]) -> Report:
    return Report(
        store.network_as_run(run),
        store.experiment_of(run),
        store.comparison_of(run),
        store.Plans(run),
        store.audits_of(run),
        **surroundings,
        **_analyses(run),
    )


def _on_optimization(run: Run, surroundings: dict[str, Any]) -> PlannerReport:
    found, limit = store.optimization_of(run), run.parameters["time_limit"]
    return PlannerReport(store.experiment_of(run), found, limit, **surroundings, **_analyses(run))


def _on_purchases(run: Run, surroundings: dict[str, Any]) -> PurchaseReport:
    assert run.parent is not None
    found = Purchases.from_dict(store.findings_of(run))
    plan, audits = store.plan_of(run.parent, found.strategy), store.audits_of(run.parent)
    experiment = store.experiment_of(run)
    return PurchaseReport(experiment, found, plan, audits[found.strategy], **surroundings)


def _on_fix(run: Run, surroundings: dict[str, Any]) -> FixReport:
    experiment, [(strategy, audit)] = store.experiment_of(run), store.audits_of(run).items()
    before = Simulator(store.network_of(run.version), experiment).plan(strategy)
    rules, (tuning, options) = fixes.rules_of(run), fixes.found_by(run)
    after, about = store.plan_of(run, strategy), surroundings | _analyses(run)
    return FixReport(experiment, rules, tuning, options, before, after, audit, **about)


_REPORTS: dict[Run.Kind, Callable[[Run, dict[str, Any]], AnyReport]] = {
    Run.Kind.COMPARISON: _on_comparison,
    Run.Kind.OPTIMIZATION: _on_optimization,
    Run.Kind.PURCHASES: _on_purchases,
    Run.Kind.FIX: _on_fix,
}


def _analyses(run: Run) -> dict[str, Any]:
    return {
        "double_failures": {
            strategy: _worst_doubles(store.findings_of(analysis))
            for strategy, analysis in _latest(run, Run.Kind.SWEEP).items()
            if analysis.parameters["depth"] == 2
        },
        "extra_tables": list(_extra_tables(run)),
    }


def _worst_doubles(findings: Any) -> list[Case]:
    """By loss, then those of the fullest that are not among them."""
    cases = sweep_cases(findings, 2)
    fullest = sorted(cases, key=lambda case: -case.stress.worst) if has_stress(findings) else []
    return list(dict.fromkeys([*cases[:_DOUBLE_FAILURES], *fullest[:_DOUBLE_FAILURES]]))


def command_of(run: Run) -> str:
    experiment = store.experiment_of(run)
    if run.kind == Run.Kind.OPTIMIZATION:
        return optimize_command_line(experiment, _FILE_NAME, run.parameters["time_limit"])
    if run.kind == Run.Kind.FIX:
        others = run.parameters["reserved"], run.parameters["module"]
        return fix_command_line(experiment, _FILE_NAME, fixes.rules_of(run), *others)
    return command_line(experiment, _FILE_NAME)


def charts_of(run: Run) -> dict[str, str]:
    """Titles, by the name under which each is downloaded."""
    if run.kind == Run.Kind.OPTIMIZATION:
        return {"search": "Spare capacity as the search goes on"}
    if run.kind == Run.Kind.FIX:
        return {"before": "Map before the changes"}
    tallies = store.comparison_of(run).tallies.values()
    return {
        name: metric.title
        for name, metric in METRICS.items()
        if metric.has_curve and any(tally.final(name) for tally in tallies)
    }


def _extra_tables(run: Run) -> Iterator[Table]:
    for analysis in _latest(run, Run.Kind.AVAILABILITY).values():
        yield from tables_of(analysis)
    holds_for: dict[str, list[str]] = {}
    for strategy, analysis in _latest(run, Run.Kind.PURCHASES).items():
        purchases = Purchases.from_dict(store.findings_of(analysis))
        yield from purchase_tables(purchases, store.network_as_run(run))
        for note in purchases.notes:
            holds_for.setdefault(note, []).append(strategy)
    if holds_for:
        rows = [(f"For {listed(names)}: {note}",) for note, names in holds_for.items()]
        yield Table("What the upgrades assume", ["Assumption"], rows)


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
        headers += ["Added hops", "Added km", *stress_headers(plan.network.unit)]
        rows = [
            [
                *(*s.risks, None)[:2],
                *(s.lost_bandwidth, s.lost, s.recovered, s.added_hops, s.added_km),
                *stress_cells(plan.network, stress),
            ]
            for faults in range(1, 1 + analysis.parameters["depth"])
            for s, stress in sweep_cases(findings, faults)
        ]
        return [Table(f"Failures, {strategy}", headers, rows)]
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
