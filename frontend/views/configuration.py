"""Configuration for routers: to read on a page, and to download."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from simulations.export import Export, TunnelOptions, export_tunnels
from simulations.models import Run, Version
from simulations.runs import launching
from simulations.storage import store

from .. import access
from ..access import SignedIn
from ..forms.configuration import ConfigurationForm, MetricsForm, TunnelsForm
from .downloads import attachment
from .runs import chosen_strategy, run_context

_LINES_SHOWN = 300


def tunnels_of(run: Run, strategy: str, to: str, options: TunnelOptions) -> Export:
    """With a warning wherever the run planned for something other than the network as it is."""
    launching.check_plan(run, strategy)
    made = export_tunnels(store.plan_of(run, strategy), to, options)
    experiment, notes = store.experiment_of(run), []
    if experiment.traffic.demands:
        notes.append("These are tunnels for generated demands, not for the network's own.")
    if experiment.capacity is not None:
        notes.append("The run set every link to one capacity, which the real links may not have.")
    return replace(made, notes=(*notes, *made.notes))


def metrics_archive(made: Export, after: Version, to: str) -> HttpResponse:
    stem = f"{after.network.name[:50]} version {after.number} metrics {to}"
    return attachment(made.to_zip(), stem, ".zip")


def tunnels_archive(made: Export, run: Run, strategy: str, to: str) -> HttpResponse:
    stem = f"{run.version.network.name[:50]} run {run.pk} {strategy} {to}"
    return attachment(made.to_zip(), stem, ".zip")


@require_safe
def metrics(request: SignedIn, key: int) -> HttpResponse:
    asked, made = request.GET, None
    before, after = access.versions_to_compare(
        request.user, key, asked.get("before"), asked.get("after")
    )
    form = MetricsForm(asked if "to" in asked else None)
    if form.is_valid():
        with form.showing_errors():
            made = form.export(store.network_of(before), store.network_of(after))
    if made and "zip" in asked:
        return metrics_archive(made, after, form.cleaned_data["to"])
    context = {
        "before": before,
        "after": after,
        "kept": {"before": before.number, "after": after.number},
    }
    return _page(request, "metric_configuration.html", context, form, made)


@require_safe
def tunnels(request: SignedIn, key: int) -> HttpResponse:
    run, made = access.run_for(request.user, key), None
    strategy = chosen_strategy(request, run)
    form = TunnelsForm(request.GET.dict(), store.network_of(run.version))
    if form.is_valid():
        with form.showing_errors():
            made = tunnels_of(run, strategy, form.cleaned_data["to"], form.options())
    if made and "zip" in request.GET:
        return tunnels_archive(made, run, strategy, form.cleaned_data["to"])
    context = run_context(request, run, "reports")
    context |= {"strategy": strategy, "kept": {"strategy": strategy}}
    return _page(request, "tunnel_configuration.html", context, form, made)


def _page(
    request: SignedIn,
    template: str,
    context: dict[str, Any],
    form: ConfigurationForm,
    made: Export | None,
) -> HttpResponse:
    """A refusal is what this page is there to show, so it is an error only for a download."""
    context |= {"form": form, "made": made, "shown_when": form.shown_when()}
    if made:
        wanted = request.GET.get("router")
        file = next((each for each in made.files if each.router == wanted), made.files[0])
        texts = {file.name: file.text, f"rollback/{file.name}": file.rollback}
        context |= {"router": file.router, "texts": [(n, *_start_of(t)) for n, t in texts.items()]}
    is_refused = form.errors and "zip" in request.GET
    return render(request, template, context, status=400 if is_refused else 200)


def _start_of(text: str) -> tuple[str, int]:
    """With the number of lines that are left out."""
    lines = text.splitlines()
    return "\n".join(lines[:_LINES_SHOWN]), len(lines[_LINES_SHOWN:])
