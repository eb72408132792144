"""Launching a comparison, its page, and what can be done to any run."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from simulations import jobs, launching, reports, store
from simulations.defaults import default_experiment
from simulations.engine.errors import InputError
from simulations.models import Run

from .. import access
from ..access import Right, SignedIn
from ..forms.run import RunForm
from ..presenters import plans
from ..presenters.maps import map_data, plan_loads
from ..presenters.reports import charts_of, command_of, has_report
from .accounts import page_or_form

_PLAN_TABS = {
    "plan": "Plan",
    "lab": "Failure lab",
    "sweep": "Worst cases",
    "availability": "Availability",
    "purchases": "What to buy",
    "reports": "Reports",
}


def run_context(request: SignedIn, run: Run, tab: str) -> dict[str, Any]:
    """What the heading and the tabs of a run's pages need."""
    network = store.network_as_run(run)
    return {
        "run": run,
        "tab": tab,
        "plan_tabs": [
            (name, title)
            for name, title in _PLAN_TABS.items()
            if name != "purchases" or run.kind == Run.Kind.COMPARISON
        ],
        "network": network,
        "experiment": store.experiment_of(run),
        "planned": list(store.audits_of(run)),
        "map": map_data(network),
        "may_edit": access.right_to(request.user, run.version.network) >= Right.EDIT,
    }


def chosen_strategy(request: SignedIn, run: Run) -> str:
    """The one in the address, or else the best so far."""
    if strategy := request.GET.get("strategy"):
        launching.check_plan(run, strategy)
        return strategy
    planned = store.audits_of(run)
    if not planned:
        raise InputError(f"run {run.pk} has no plan{' yet' * run.is_active}")
    return next(
        (name for name in store.comparison_of(run).ranking() if name in planned),
        next(iter(planned)),
    )


@page_or_form
def new_run(request: SignedIn, key: int) -> HttpResponse:
    version = access.version_for(request.user, key, request.GET.get("version"), Right.EDIT)
    network, like = store.network_of(version), request.GET.get("like", "")
    if like.isdecimal() and len(like) < 18:
        start_from = store.experiment_of(access.run_for(request.user, int(like)))
    else:
        start_from = default_experiment(network)
    form = RunForm(request.POST if request.method == "POST" else None, network, start_from)
    if form.is_valid():
        with form.showing_errors():
            return redirect("run", launching.compare(request.user, version, form.experiment()).pk)
    context = {"version": version, "form": form, "unfolded": bool(like or form.errors)}
    return render(request, "new_run.html", context, status=400 if form.errors else 200)


@require_safe
def run(request: SignedIn, key: int) -> HttpResponse:
    shown = access.run_for(request.user, key)
    if shown.parent_id:
        page = reverse(shown.kind, args=[shown.parent_id])
        return redirect(f"{page}?strategy={shown.parameters['strategy']}")
    context = run_context(request, shown, "overview")
    if shown.kind == Run.Kind.OPTIMIZATION:
        return render(request, "optimization.html", context)
    experiment = context["experiment"]
    protecting = [name for name in experiment.strategies if name != "up"]
    context["sides"] = (protecting if len(protecting) > 1 else experiment.strategies)[:2]
    context["page_data"] = {
        "strategies": experiment.strategies,
        "frames": len(experiment.sample_points(context["network"])),
        "unlimitedPrimaries": experiment.settings.unlimited_primaries,
    }
    context["demands"] = experiment.traffic.count_on(context["network"])
    return render(request, "run.html", context)


@require_safe
def plan(request: SignedIn, key: int) -> HttpResponse:
    shown = access.run_for(request.user, key)
    strategy = chosen_strategy(request, shown)
    made = store.plan_of(shown, strategy)
    table = "links" if request.GET.get("table") == "links" else "demands"
    context = run_context(request, shown, "plan") | {
        "strategy": strategy,
        "tables": {"demands": "Demands", "links": "Links"},
        "shown": table,
        "table": (plans.link_table if table == "links" else plans.demand_table)(request, made),
        "page_data": {
            "loads": plan_loads(made),
            "unlimitedPrimaries": made.settings.unlimited_primaries,
        },
    }
    return render(request, "plan.html", context)


@require_safe
def details(request: SignedIn, key: int) -> HttpResponse:
    """Of the demand or link that was picked on the map."""
    shown = access.run_for(request.user, key)
    try:
        made = store.plan_of(shown, chosen_strategy(request, shown))
        if "demand" in request.GET:
            return JsonResponse(plans.demand_details(made, request.GET["demand"]))
        return JsonResponse(plans.link_details(made, request.GET.get("link", "")))
    except InputError as error:
        return JsonResponse({"error": str(error)})


@require_safe
def report_list(request: SignedIn, key: int) -> HttpResponse:
    shown = access.run_for(request.user, key)
    context = run_context(request, shown, "reports")
    context |= {
        "has_report": has_report(shown),
        "command": command_of(shown),
        "table_names": reports.TABLE_NAMES,
        "charts": charts_of(shown),
    }
    return render(request, "reports.html", context)


@require_POST
def cancel(request: SignedIn, key: int) -> HttpResponse:
    jobs.cancel(access.run_for(request.user, key, Right.EDIT))
    return redirect("run", key)


@require_POST
def again(request: SignedIn, key: int) -> HttpResponse:
    return redirect(
        "run", launching.again(request.user, access.run_for(request.user, key, Right.EDIT)).pk
    )


@require_POST
def delete(request: SignedIn, key: int) -> HttpResponse:
    doomed = access.run_for(request.user, key, Right.EDIT)
    if doomed.started_by != request.user:
        access.require(request.user, doomed.version.network, Right.OWN)
    jobs.delete(doomed)
    messages.success(request, f"Deleted run {key}.")
    return redirect("network", doomed.version.network_id)
