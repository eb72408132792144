"""The tabs of a run that launch an analysis of one of its plans, and show the latest."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from simulations.engine.plan import AnyPlan
from simulations.models import Run
from simulations.storage import store

from .. import access
from ..access import Right, SignedIn
from ..forms.analyses import AnalysisForm, AvailabilityForm, PurchasesForm, SweepForm
from ..presenters.analyses import availability_page, sweep_page
from ..presenters.planning import purchases_page
from .accounts import page_or_form
from .runs import chosen_strategy, run_context

Presenter = Callable[[HttpRequest, Run, AnyPlan], dict[str, Any]]

_KINDS: dict[str, tuple[type[AnalysisForm], Presenter]] = {
    Run.Kind.SWEEP: (SweepForm, sweep_page),
    Run.Kind.AVAILABILITY: (AvailabilityForm, availability_page),
    Run.Kind.PURCHASES: (PurchasesForm, purchases_page),
}


@page_or_form
def analysis(request: SignedIn, key: int, kind: str) -> HttpResponse:
    is_launch = request.method == "POST"
    run = access.run_for(request.user, key, Right.EDIT if is_launch else Right.VIEW)
    strategy, (form_class, present) = chosen_strategy(request, run), _KINDS[kind]
    latest = run.analyses.filter(kind=kind, parameters__strategy=strategy).first()
    form = form_class(request.POST, request.FILES) if is_launch else form_class()
    form.start_from(latest, store.network_as_run(run), strategy)
    if form.is_valid():
        with form.showing_errors():
            return redirect("run", form.launch(request.user, run, strategy).pk)
    context = run_context(request, run, kind) | {"strategy": strategy, "form": form, "job": latest}
    if latest and latest.state == Run.State.DONE:
        context |= present(request, latest, store.plan_of(run, strategy))
    return render(request, f"{kind}.html", context, status=400 if form.errors else 200)
