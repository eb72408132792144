"""Launching the search for a fix, and saving the metrics that it finds."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from simulations.runs import launching
from simulations.storage import fixes, store

from .. import access
from ..access import Right, SignedIn
from ..forms.fix import FixForm
from ..presenters.today import routed_today
from .accounts import page_or_form


@page_or_form
def new_fix(request: SignedIn, key: int) -> HttpResponse:
    version = access.version_for(request.user, key, request.GET.get("version"), Right.EDIT)
    posted = request.POST if request.method == "POST" else None
    form = FixForm(posted, store.network_of(version), routed_today(version, request))
    if form.is_valid():
        with form.showing_errors():
            others = form.cleaned_data["reserved"], form.cleaned_data["module"]
            run = launching.fix(request.user, version, form.experiment(), form.rules(), *others)
            return redirect("run", run.pk)
    context = {"version": version, "form": form}
    return render(request, "new_fix.html", context, status=400 if form.errors else 200)


@require_POST
def save_fix(request: SignedIn, key: int) -> HttpResponse:
    version = fixes.save(request.user, access.run_for(request.user, key, Right.EDIT))
    messages.success(request, f"Saved as version {version.number} of the network.")
    return redirect("run", key)
