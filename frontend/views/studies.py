"""The published studies, as presets. Each case is an ordinary run."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from simulations import models
from simulations.engine.comparison import Comparison, Row
from simulations.engine.errors import InputError
from simulations.engine.studies import STUDIES, Study, study_named
from simulations.formats import load_example
from simulations.reports.study_tables import study_tables
from simulations.runs import launching
from simulations.storage import store

from ..access import SignedIn
from ..presenters import runs
from .accounts import page_or_form


@page_or_form
def studies(request: SignedIn) -> HttpResponse:
    if request.method == "POST":
        return redirect("study", _launch(request).pk)
    earlier = models.Study.objects.filter(owner=request.user, runs__isnull=False).distinct()
    listed = [
        (study, earlier.filter(name=name).order_by("-pk")[:3]) for name, study in STUDIES.items()
    ]
    return render(request, "studies.html", {"studies": listed})


def _launch(request: SignedIn) -> models.Study:
    study, trials = study_named(request.POST.get("study", "")), request.POST.get("trials", "")
    if trials and not (trials.isdecimal() and len(trials) < 9):
        raise InputError(f"trials: must be a whole number, not {trials!r}")
    cases = study.cases(lambda name: load_example(name).network, int(trials) if trials else None)
    with transaction.atomic():
        stored = models.Study.objects.create(owner=request.user, name=study.name)
        for case in cases:
            note = f"Stand-in {case.network.name} for the study {study.name}. {study.stand_in}"
            version = store.find_or_create_network(request.user, case.network, note)
            launching.compare(request.user, version, case.experiment, stored, case=case.name)
    return stored


@require_safe
def study(request: SignedIn, key: int) -> HttpResponse:
    stored = get_object_or_404(models.Study, pk=key, owner=request.user)
    declared = study_named(stored.name)
    cases = list(stored.runs.select_related("version__network", "experiment").order_by("pk"))
    context: dict[str, Any] = {"study": declared, "cases": cases}
    done = [run for run in cases if run.state == models.Run.State.DONE]
    if done and not any(run.is_active for run in cases):
        comparisons = {run.parameters["case"]: store.comparison_of(run) for run in done}
        rows = declared.rows(comparisons)
        context["tables"] = list(study_tables(declared, rows, done[0].version.unit))
        context["charts"] = _charts(declared, comparisons, rows)
    return render(request, "study.html", context)


def _charts(
    declared: Study, comparisons: dict[str | None, Comparison], rows: list[Row]
) -> list[dict[str, Any]]:
    charts = []
    for case, comparison in comparisons.items():
        drawn = [runs.curves(comparison, metric) for metric in declared.curves]
        for chart in (*drawn, *runs.fault_curves(comparison)[:1]):
            cited = {
                (r.strategy, r.at): r.paper
                for r in rows
                if (r.case, r.metric) == (case, chart["name"])
            }
            factor = 100 if chart["unit"] == "%" else 1
            for line in list(chart["series"]):
                line["label"] = label = line["label"].removeprefix("mixed: ")
                figures = [cited.get((label, at)) for at in chart["x"]]
                if any(figure is not None for figure in figures):
                    marks = {"label": f"{label}, paper", "like": label, "marksOnly": True}
                    chart["series"].append(marks | {"mean": [f and factor * f for f in figures]})
            charts.append(
                chart | {"case": case, "cites": any(f is not None for f in cited.values())}
            )
    return charts
