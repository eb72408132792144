"""Launching a check."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from simulations.models import Run

from .. import access
from ..access import Right, SignedIn
from ..forms.check import CheckForm, values_of
from ..presenters.today import strategy_today
from .accounts import page_or_form


@page_or_form
def new_check(request: SignedIn, key: int) -> HttpResponse:
    asked = request.GET
    version = access.version_for(request.user, key, asked.get("version"), Right.EDIT)
    initial = {"strategy": strategy_today(version, request), "baseline": asked.get("baseline")}
    like = asked.get("like", "")
    if like.isdecimal() and len(like) < 18:
        earlier = access.run_for(request.user, int(like))
        initial = values_of(earlier) if earlier.kind == Run.Kind.CHECK else initial
    form = CheckForm(request.POST if request.method == "POST" else None, version, initial)
    if form.is_valid():
        with form.showing_errors():
            return redirect("run", form.launch(request.user).pk)
    context = {"version": version, "form": form}
    return render(request, "new_check.html", context, status=400 if form.errors else 200)
