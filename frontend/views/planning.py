"""Launching the capacity planner, and applying what there is to buy."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from simulations.runs import launching
from simulations.storage import store

from .. import access
from ..access import Right, SignedIn
from ..forms.run import OptimizeForm
from .accounts import page_or_form


@page_or_form
def optimize(request: SignedIn, key: int) -> HttpResponse:
    version = access.version_for(request.user, key, request.GET.get("version"), Right.EDIT)
    form = OptimizeForm(
        request.POST if request.method == "POST" else None, store.network_of(version)
    )
    if form.is_valid():
        with form.showing_errors():
            limit = form.cleaned_data["time_limit"]
            return redirect(
                "run", launching.optimize(request.user, version, form.experiment(), limit).pk
            )
    context = {"version": version, "form": form}
    return render(request, "optimize.html", context, status=400 if form.errors else 200)


@require_POST
def apply_purchases(request: SignedIn, key: int) -> HttpResponse:
    analysis = access.run_for(request.user, key, Right.EDIT)
    after = launching.try_purchases(request.user, analysis, new_links="new_links" in request.POST)
    messages.success(request, f"Saved as version {after.version.number} of the network.")
    return redirect("run", after.pk)
