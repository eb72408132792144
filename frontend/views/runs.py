"""Launching a comparison, its page, and what can be done to any run."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from simulations import reports
from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.models import Run
from simulations.runs import jobs, launching
from simulations.runs.defaults import suggested_experiment
from simulations.storage import fixes, store

from .. import access
from ..access import Right, SignedIn
from ..forms.run import RunForm
from ..presenters import plans
from ..presenters.checks import check_page
from ..presenters.fixes import fix_page
from ..presenters.maps import bar_rules, map_data, plan_loads
from ..presenters.repairs import repair_details, repairs_page
from ..presenters.reports import charts_of, command_of, has_report
from ..presenters.runs import sides_of
from ..presenters.today import strategy_today
from .accounts import page_or_form
from .deduction import show_deduction

_TABS = {
    "Which strategy?": {"run": "Ranking", "plan": "Plan", "repairs": "Repairs"},
    "What if something fails?": {
        "sweep": "Worst cases",
        "lab": "Failure lab",
        "availability": "Availability",
    },
    "What next?": {"purchases": "What to buy", "reports": "Reports"},
}


def _tabs(run: Run, experiment: Experiment) -> dict[str, dict[str, str]]:
    """By the question that they answer, then by the name of their page."""
    if run.kind == Run.Kind.CHECK:
        return {}
    titles = {} if run.kind == Run.Kind.COMPARISON else {"run": "Search", "purchases": ""}
    if run.kind == Run.Kind.FIX:
        titles |= {"run": "Options", "plan": "Tuned plan"}
    if ROUTED_STRATEGIES.keys().isdisjoint(experiment.strategies):
        titles["repairs"] = ""
    return {
        question: {name: title for name in tabs if (title := titles.get(name, tabs[name]))}
        for question, tabs in _TABS.items()
    }


def run_context(request: SignedIn, run: Run, tab: str) -> dict[str, Any]:
    """What the heading and the tabs of a run's pages need."""
    if run.kind == Run.Kind.DEDUCTION:
        raise InputError(f"run {run.pk} deduces demands: save them, then compare strategies")
    network, experiment = store.network_as_run(run), store.experiment_of(run)
    if tab != "overview":
        network = fixes.as_planned(run, network)
    return {
        "run": run,
        "tab": "run" if tab == "overview" else tab,
        "tabs": _tabs(run, experiment),
        "network": network,
        "experiment": experiment,
        "is_estimated": store.is_estimated(run),
        "planned": list(store.audits_of(run)),
        "map": map_data(network),
        "may_edit": access.right_to(request.user, run.version.network) >= Right.EDIT,
    }


def chosen_strategy(request: SignedIn, run: Run) -> str:
    """The one in the address, or else today's, or else the best so far."""
    if strategy := request.GET.get("strategy"):
        launching.check_plan(run, strategy)
        return strategy
    planned = store.audits_of(run)
    if not planned:
        raise InputError(f"run {run.pk} has no plan{' yet' * run.is_active}")
    liked = [store.experiment_of(run).today, *store.comparison_of(run).ranking(), *planned]
    return next(name for name in liked if name and name in planned)


@page_or_form
def new_run(request: SignedIn, key: int) -> HttpResponse:
    version = access.version_for(request.user, key, request.GET.get("version"), Right.EDIT)
    network, like = store.network_of(version), request.GET.get("like", "")
    if like.isdecimal() and len(like) < 18:
        start_from = store.experiment_of(access.run_for(request.user, int(like)))
    else:
        start_from = suggested_experiment(network, strategy_today(version, request))
    form = RunForm(request.POST if request.method == "POST" else None, network, start_from)
    if form.is_valid():
        with form.showing_errors():
            return redirect("run", launching.compare(request.user, version, form.experiment()).pk)
    context = {"version": version, "form": form, "unfolded": bool(like or form.errors)}
    context["may_deduce"] = network.has_counters and not network.demands
    return render(request, "new_run.html", context, status=400 if form.errors else 200)


@require_safe
def run(request: SignedIn, key: int) -> HttpResponse:
    shown = access.run_for(request.user, key)
    if shown.parent_id:
        page = reverse(shown.kind, args=[shown.parent_id])
        return redirect(f"{page}?strategy={shown.parameters['strategy']}")
    if shown.kind == Run.Kind.DEDUCTION:
        return show_deduction(request, shown)
    context = run_context(request, shown, "overview")
    if shown.kind == Run.Kind.OPTIMIZATION:
        return render(request, "optimization.html", context)
    if shown.kind == Run.Kind.FIX:
        return render(request, "fix.html", context | fix_page(shown, context["network"]))
    if shown.kind == Run.Kind.CHECK:
        context |= check_page(request, shown, context["network"])
        return render(request, "check.html", context)
    experiment = context["experiment"]
    context["sides"] = sides_of(experiment, store.comparison_of(shown))
    context["notes"] = experiment.notes(context["network"])
    context["page_data"] = {
        "strategies": experiment.strategies,
        "frames": len(experiment.sample_points(context["network"])),
        "barRules": {name: bar_rules(name, experiment.settings) for name in experiment.strategies},
    }
    context["has_routed"] = not ROUTED_STRATEGIES.keys().isdisjoint(experiment.strategies)
    context["demands"] = experiment.traffic.count_on(context["network"])
    return render(request, "run.html", context)


@require_safe
def plan(request: SignedIn, key: int) -> HttpResponse:
    shown = access.run_for(request.user, key)
    strategy = chosen_strategy(request, shown)
    model = store.recovery_of(shown, strategy)
    table = "links" if request.GET.get("table") == "links" else "demands"
    context = run_context(request, shown, "plan") | {
        "strategy": strategy,
        "tables": {"demands": "Demands", "links": "Links"},
        "shown": table,
        "table": plans.link_table(request, model.plan)
        if table == "links"
        else plans.demand_table(request, model),
        "omits_delays": table == "demands" and plans.omits_delays(model),
        "has_routed": strategy in ROUTED_STRATEGIES,
        "only_routed": strategy in ROUTED_STRATEGIES,
        "page_data": {
            "loads": plan_loads(model.plan),
            "barRules": bar_rules(strategy, model.plan.settings),
        },
    }
    return render(request, "plan.html", context)


@require_safe
def repairs(request: SignedIn, key: int) -> HttpResponse:
    """Of the strategy in the address if it is routed, or else of the first that is."""
    shown = access.run_for(request.user, key)
    context = run_context(request, shown, "repairs")
    routed = [name for name in context["planned"] if name in ROUTED_STRATEGIES]
    if not routed:
        raise InputError(f"run {key} has no plan of a routed strategy{' yet' * shown.is_active}")
    strategy = asked if (asked := request.GET.get("strategy", "")) in routed else routed[0]
    context |= {"strategy": strategy, "planned": routed} | repairs_page(request, shown, strategy)
    return render(request, "repairs.html", context)


@require_safe
def details(request: SignedIn, key: int) -> HttpResponse:
    """Of the demand, link or repair that was picked."""
    shown, asked = access.run_for(request.user, key), request.GET
    try:
        strategy = chosen_strategy(request, shown)
        if "repair" in asked:
            return JsonResponse(repair_details(shown, strategy, asked["repair"]))
        model = store.recovery_of(shown, strategy)
        if "demand" in asked:
            return JsonResponse(plans.demand_details(model, asked["demand"]))
        return JsonResponse(plans.link_details(model, asked.get("link", "")))
    except InputError as error:
        return JsonResponse({"error": str(error)})


@require_safe
def report_list(request: SignedIn, key: int) -> HttpResponse:
    shown = access.run_for(request.user, key)
    context = run_context(request, shown, "reports")
    if not context["tabs"]:
        return redirect("run", key)
    context |= {
        "reserved": [name for name in context["planned"] if name not in ROUTED_STRATEGIES],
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
