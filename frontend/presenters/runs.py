"""A run's state and results, as its socket sends them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from django.db.models import Count
from django.template.loader import render_to_string
from django.utils import timezone

from simulations.engine.comparison import Comparison
from simulations.engine.experiment import Experiment
from simulations.engine.metrics import FAULT_METRICS, METRICS, Metric
from simulations.engine.tally import Estimate
from simulations.engine.timing import timing_assumptions
from simulations.models import Run, Step
from simulations.reports.ranking_tables import metric_column
from simulations.storage import store
from simulations.system import helpers

from .fixes import fix_results
from .planning import before_and_after, optimization_results


def status(run: Run) -> dict[str, Any]:
    under_way = run.steps.filter(state=Step.State.RUNNING).values_list("trials", "progress")
    progress = (run.trials_done + sum(trials * share for trials, share in under_way)) / run.trials
    seconds = ((run.finished or timezone.now()) - (run.started or run.created)).total_seconds()
    is_telling = run.state == Run.State.RUNNING and progress > 0.02 and seconds > 1
    return {
        "state": run.state,
        "message": run.message,
        "progress": round(progress, 10),
        "frames": dict(run.frames.values_list("strategy").annotate(Count("pk")).order_by()),
        "trials": run.trials,
        "trialsDone": run.trials_done,
        "secondsLeft": round(seconds * (1 - progress) / progress) if is_telling else None,
        "seconds": round(seconds, 1) if run.finished else None,
    }


def results(run: Run) -> dict[str, Any]:
    return _results(run, run.created, run.revision)


# Every viewer of a run asks for the same thing.
@lru_cache(maxsize=32)
def _results(run: Run, created: object, revision: int) -> dict[str, Any]:
    return helpers.aside_if_heavy(_present, run)


def _present(run: Run) -> dict[str, Any]:
    if run.kind == Run.Kind.OPTIMIZATION:
        return optimization_results(run)
    if run.kind == Run.Kind.FIX:
        return fix_results(run)
    if run.kind != Run.Kind.COMPARISON:
        return {}
    comparison, audits = store.comparison_of(run), store.audits_of(run)
    if not comparison.tallies:
        return {}
    metrics = [name for name in METRICS if any(t.final(name) for t in comparison.tallies.values())]
    ranked = [*comparison.shown_metrics(), *(["blocking"] if "blocking" in metrics else [])]
    experiment = store.experiment_of(run)
    has_all = len(comparison.tallies) == len(experiment.strategies)
    columns = [metric_column(comparison, name) for name in ranked]
    context = {
        "run": run,
        "is_complete": run.trials_done == run.trials,
        "verdict": comparison.verdict() if has_all else "not every strategy has finished a trial.",
        "weak_spots": len(store.weak_spots_of(run.version).risks),
        "parts": store.weak_spots_of(run.version).components,
        "change": before_and_after(run, comparison) if "before" in run.parameters else None,
        "audits": audits,
        "audited_risks": max((audit.risks for audit in audits.values()), default=0),
        "audited_pairs": any(audit.double_faults for audit in audits.values()),
        "sampled_from": max((audit.sampled_from or 0 for audit in audits.values()), default=0),
        "fewest_risks": min((audit.risks for audit in audits.values()), default=0),
        "today": experiment.today,
        "too_slow": [name for name in comparison.tallies if not comparison.is_in_time(name)],
        "timing": timing_assumptions(store.network_of(run.version), experiment.settings),
        "headers": [_heading(comparison, METRICS[name]) for name in ranked],
        "ranking": [
            (name, comparison.tallies[name].trials, cells)
            for name, *cells in zip(comparison.ranking(), *columns, strict=True)
        ],
        "others": [
            (_heading(comparison, METRICS[name]), metric_column(comparison, name))
            for name in metrics
            if name not in ranked
        ],
    }
    return {
        "verdict": render_to_string("fragments/verdict.html", context),
        "ranking": render_to_string("fragments/ranking.html", context),
        "others": render_to_string("fragments/other_metrics.html", context),
        "plans": list(audits),
        "sides": sides_of(experiment, comparison),
        "charts": [
            *(curves(comparison, name) for name in metrics if METRICS[name].has_curve),
            *fault_curves(comparison),
        ],
    }


def sides_of(experiment: Experiment, comparison: Comparison) -> list[str]:
    """For the two maps: today's strategy and the winner, or else the first two that protect."""
    names = list(experiment.strategies)
    if experiment.today is None:
        protecting = [name for name in names if name != "up"]
        return (protecting if len(protecting) > 1 else names)[:2]
    ranked = comparison.ranking() if len(comparison.tallies) == len(names) else names[::-1]
    return list(dict.fromkeys([experiment.today, *ranked]))[:2]


def unit_label(comparison: Comparison, metric: str) -> str:
    unit = comparison.unit_of(metric)
    return "%" if unit == "fraction" else unit


def _heading(comparison: Comparison, metric: Metric) -> dict[str, str]:
    unit = unit_label(comparison, metric.name)
    return {"title": metric.title, "unit": unit, "description": metric.description}


def as_shown(found: Estimate | None, unit: str) -> Estimate | None:
    """Fractions are shown as percentages."""
    if found is None or unit != "%":
        return found
    return Estimate(round(100 * found.mean, 9), found.ci95 and 100 * found.ci95)


def series(label: str, estimates: Sequence[Estimate | None], unit: str) -> dict[str, Any]:
    shown = [as_shown(found, unit) for found in estimates]
    return {
        "label": label,
        "mean": [found and float(f"{found.mean:.6g}") for found in shown],
        "margin": [found and float(f"{found.ci95 or 0:.3g}") for found in shown],
    }


def curves(comparison: Comparison, metric: str) -> dict[str, Any]:
    unit = unit_label(comparison, metric)
    tallies = [(name, t) for name, t in comparison.tallies.items() if metric in t.curves]
    return _heading(comparison, METRICS[metric]) | {
        "name": metric,
        "xTitle": "Demands offered",
        "x": list(comparison.sample_points),
        "series": [series(name, t.curves[metric].estimates(), unit) for name, t in tallies],
    }


def fault_curves(comparison: Comparison) -> list[dict[str, Any]]:
    lines: dict[str, dict[str, list[Estimate]]] = {}
    for row in comparison.fault_rows():
        label = row.strategy if row.case == row.strategy else f"{row.strategy}: {row.case}"
        lines.setdefault(row.metric, {}).setdefault(label, []).append(Estimate(row.mean, row.ci95))
    return [
        _heading(comparison, FAULT_METRICS[metric])
        | {
            "name": metric,
            "xTitle": "Faults",
            "x": list(range(1, 1 + max(map(len, by_label.values())))),
            "series": [series(label, found, "%") for label, found in by_label.items()],
        }
        for metric, by_label in lines.items()
    ]
