"""A stored network: its page, its editor, sharing and deleting."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from simulations.engine.errors import InputError
from simulations.engine.strategies import ROUTED_STRATEGIES
from simulations.formats import Source, load_json, network_from_dict
from simulations.runs import jobs
from simulations.storage import store

from .. import access, sign_in
from ..access import Right, SignedIn
from ..presenters.deduction import deduction_of
from ..presenters.maps import map_data
from ..presenters.networks import TABLES, network_table
from ..presenters.today import failure_view, routed_today, today_view
from .accounts import page_or_form


@require_safe
def network(request: SignedIn, key: int) -> HttpResponse:
    version = access.version_for(request.user, key, request.GET.get("version"))
    model, weak = store.network_of(version), store.weak_spots_of(version)
    shown = request.GET.get("table", "")
    shown = shown if shown in TABLES else "links"
    right = access.right_to(request.user, version.network)
    runs = access.visible_runs(request.user).filter(version__network=key, parent=None)
    context = {
        "version": version,
        "network": model,
        "versions": version.network.versions.all(),
        "weak": weak,
        "bridges": [
            (model.link_index[name], model.links[model.link_index[name]]) for name in weak.bridges
        ],
        "cut_nodes": [(model.node_index[name], name) for name in weak.cut_nodes],
        "map": map_data(model, weak),
        "today": routed_today(version, request),
        "routed_strategies": ROUTED_STRATEGIES.values(),
        "has_counters": model.has_counters,
        "deduction": deduction_of(version) if model.has_counters else None,
        "tables": TABLES,
        "shown": shown,
        "table": network_table(request, model, weak, shown),
        "runs": runs[:10],
        "may_edit": right >= Right.EDIT,
        "is_owner": right == Right.OWN,
        "shares": version.network.shares.select_related("user"),
    }
    return render(request, "network.html", context)


@require_safe
def today(request: SignedIn, key: int) -> HttpResponse:
    """The loads with nothing failed and the worst failures or, with `risk`, one failure."""
    version = access.version_for(request.user, key, request.GET.get("version"))
    strategy = routed_today(version, request)
    if "risk" in request.GET:
        return JsonResponse(failure_view(version, strategy, request.GET["risk"]))
    may_edit = access.right_to(request.user, version.network) >= Right.EDIT
    return JsonResponse(today_view(version, strategy, may_edit=may_edit))


@page_or_form
def edit(request: SignedIn, key: int) -> HttpResponse:
    version = access.version_for(request.user, key, request.GET.get("version"), Right.EDIT)
    if request.method != "POST":
        context = {"version": version, "document": store.network_of(version).to_dict()}
        return render(request, "editor.html", context)
    edited = network_from_dict(load_json(Source("the edited network", request.body)))
    if not edited.nodes:
        raise InputError("no node is left; undo, or delete the network from its page")
    note = f"Edited by {request.user} from version {version.number}."
    saved = store.add_version(version.network, edited, note, version.assumptions)
    messages.success(request, f"Saved as version {saved.number}. Earlier runs keep their versions.")
    if saved.number > version.number + 1:
        between = f"It was made from version {version.number}, so it lacks what was saved since."
        messages.warning(request, f"{between} Those versions are still here.")
    return JsonResponse({"go": reverse("network", args=[key])})


@require_POST
def share(request: SignedIn, key: int) -> HttpResponse:
    shared = access.network_for(request.user, key, Right.OWN)
    name, right = request.POST.get("user", "").strip(), request.POST.get("right")
    try:
        if right == "none":
            shared.shares.filter(user__username=name.replace("\0", "")).delete()
            messages.success(request, f"No longer shared with {name}.")
        elif right in ("view", "edit"):
            user = sign_in.user_named(name)
            if user == request.user:
                raise InputError("it is yours already")
            shared.shares.update_or_create(user=user, defaults={"can_edit": right == "edit"})
            messages.success(request, f"Shared with {user} to {right}.")
        else:
            raise InputError("choose whether to view or to edit")
    except InputError as error:
        messages.error(request, f"Not shared: {error}.")
    return redirect("network", key)


@require_POST
def delete(request: SignedIn, key: int) -> HttpResponse:
    doomed = access.network_for(request.user, key, Right.OWN)
    jobs.delete(doomed)
    messages.success(request, f"Deleted {doomed.name} and its runs.")
    return redirect("home")
