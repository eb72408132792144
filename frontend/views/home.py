"""The home page, the gallery of examples, and the health check."""

from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from simulations.engine.footprint import network_footprint
from simulations.formats import list_examples, load_example
from simulations.models import Version
from simulations.runs import launching
from simulations.runs.defaults import suggested_experiment
from simulations.storage import store
from simulations.system import health, helpers

from .. import access
from ..access import SignedIn
from ..presenters.today import strategy_today


@require_safe
def home(request: SignedIn) -> HttpResponse:
    latest = Version.objects.filter(network=OuterRef("network")).values("number")[:1]
    versions = Version.objects.filter(
        network__in=access.visible_networks(request.user), number=Subquery(latest)
    )
    versions = versions.select_related("network__owner").order_by("-created")
    runs = access.visible_runs(request.user).filter(parent=None)
    context = {
        "versions": Paginator(versions, 10).get_page(request.GET.get("networks")),
        "runs": Paginator(runs, 15).get_page(request.GET.get("page")),
        "examples": [example for example in list_examples() if example.featured],
    }
    return render(request, "home.html", context)


@require_safe
def gallery(request: SignedIn) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    found = [
        example
        for example in list_examples()
        if all(
            term in f"{example.name} {example.title} {example.description}".casefold()
            for term in query.casefold().split()
        )
    ]
    page = Paginator(found, 24).get_page(request.GET.get("page"))
    return render(request, "gallery.html", {"page": page, "query": query})


@require_POST
def open_example(request: SignedIn) -> HttpResponse:
    name = request.POST.get("example", "")
    listed = next((example for example in list_examples() if example.name == name), None)
    if listed and network_footprint(listed.nodes, listed.links, 0) > store.LIGHT_BYTES:
        helpers.step_aside()
    reading = load_example(name)
    note = f"Example {name}. {listed.credit if listed else ''}".strip()
    with transaction.atomic():
        version = store.find_or_create_network(
            request.user, reading.network, note, reading.warnings
        )
        if "compare" not in request.POST:
            return redirect("network", version.network_id)
        experiment = suggested_experiment(reading.network, strategy_today(version, request))
        run = launching.compare(request.user, version, experiment)
    return redirect("run", run.pk)


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    parts = health.check()
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)
