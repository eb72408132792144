"""Deducing demands from a network's counters, and saving them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from simulations.models import Run
from simulations.runs import launching
from simulations.storage import deductions

from .. import access
from ..access import Right, SignedIn
from ..presenters.deduction import deduction_page


@require_POST
def deduce(request: SignedIn, key: int) -> HttpResponse:
    version = access.version_for(request.user, key, request.GET.get("version"), Right.EDIT)
    return redirect("run", launching.deduce(request.user, version).pk)


def show_deduction(request: SignedIn, run: Run) -> HttpResponse:
    may_edit = access.right_to(request.user, run.version.network) >= Right.EDIT
    context = {"run": run, "may_edit": may_edit} | deduction_page(request, run)
    return render(request, "deduction.html", context)


@require_POST
def save_demands(request: SignedIn, key: int) -> HttpResponse:
    version = deductions.save(request.user, access.run_for(request.user, key, Right.EDIT))
    messages.success(request, f"Saved as version {version.number} of the network.")
    return redirect(f"{reverse('network', args=[version.network_id])}?version={version.number}")
