"""Uploading. The browser keeps the files until they are saved, so a preview stores nothing."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse

from simulations.engine.changes import find_changes
from simulations.engine.errors import InputError
from simulations.engine.limits import MAX_UPLOAD_BYTES
from simulations.engine.network import Network
from simulations.engine.weak_spots import find_weak_spots
from simulations.formats import (
    ROUTER_COMMANDS,
    TABLE_KINDS,
    TABLE_ROLES,
    MappingError,
    Reading,
    TablePreview,
)
from simulations.models import Version
from simulations.storage import store

from .. import access
from ..access import Right, SignedIn
from ..forms.upload import UploadForm
from ..presenters.changes import ChangesMap, changes_in_words
from ..presenters.maps import map_data
from .accounts import page_or_form

_ROLES_IN_SIGHT = 12


@page_or_form
def upload(request: SignedIn, key: int | None = None) -> HttpResponse:
    """A new network or, with `key`, more files for a stored one."""
    base = None if key is None else access.version_for(request.user, key, right=Right.EDIT)
    if request.method != "POST":
        context = {"form": UploadForm(), "base": base, "limit": MAX_UPLOAD_BYTES}
        return render(request, "upload.html", context | {"router_commands": ROUTER_COMMANDS})
    files = request.FILES.getlist("files")
    stored = store.network_of(base) if base else None
    try:
        reading = UploadForm(request.POST).read(files, stored)
    except InputError as error:
        tables = error.tables if isinstance(error, MappingError) else ()
        # To a preview, that the files cannot be read yet is an answer like any other.
        status = 400 if "save" in request.POST else 200
        return JsonResponse({"error": str(error), "tables": _mappings(tables)}, status=status)
    if "save" not in request.POST:
        return JsonResponse(_preview(reading, stored))
    version = _save(request, reading, base, ", ".join(str(file.name) for file in files))
    if base and reading.databases:
        changes = reverse("changes", args=[version.network_id])
        return JsonResponse({"go": f"{changes}?before={base.number}&after={version.number}"})
    return JsonResponse({"go": reverse("network", args=[version.network_id])})


def _save(request: SignedIn, reading: Reading, base: Version | None, names: str) -> Version:
    if base is None:
        return store.create_network(
            request.user, reading.network, f"From {names}.", reading.warnings
        )
    note = f"Version {base.number} with {names}, added by {request.user}."
    # What was assumed about the last dump does not hold for a new one.
    earlier = [] if reading.databases else base.assumptions
    assumptions = dict.fromkeys([*earlier, *reading.warnings])
    return store.add_version(base.network, reading.network, note, list(assumptions))


def _preview(reading: Reading, stored: Network | None) -> dict[str, Any]:
    network = reading.network
    if stored and reading.databases:
        changes = find_changes(stored, network)
        drawn, summary = ChangesMap(stored, network, changes).data, changes_in_words(changes)
    else:
        drawn, summary = map_data(network, find_weak_spots(network)), []
    capacities = [capacity for link in network.links for capacity in link.capacities]
    context = {"reading": reading, "network": network, "map": drawn, "changes": summary}
    limits = {"least": min(capacities, default=None), "most": max(capacities, default=None)}
    return {
        "name": network.name,
        "summary": render_to_string("fragments/preview.html", context | limits),
        "tables": _mappings(reading.tables),
        "map": drawn,
        **(asdict(reading.databases) if reading.databases else {}),
    }


def _mappings(tables: tuple[TablePreview, ...]) -> str:
    cards = []
    for table in tables:
        roles = [(role, table.mapping.get(role)) for role in TABLE_ROLES.get(table.kind, ())]
        more = roles[_ROLES_IN_SIGHT:]
        cards.append((table, roles[:_ROLES_IN_SIGHT], more, any(header for _, header in more)))
    return render_to_string("fragments/mappings.html", {"tables": cards, "kinds": TABLE_KINDS})
