"""Uploading. The browser keeps the files until they are saved, so a preview stores nothing."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse

from simulations import store
from simulations.engine.errors import InputError
from simulations.engine.limits import MAX_UPLOAD_BYTES
from simulations.engine.weak_spots import find_weak_spots
from simulations.formats import TABLE_KINDS, TABLE_ROLES, MappingError, Reading, TablePreview
from simulations.models import Version

from .. import access
from ..access import Right, SignedIn
from ..forms.upload import UploadForm
from ..presenters.maps import map_data
from .accounts import page_or_form


@page_or_form
def upload(request: SignedIn, key: int | None = None) -> HttpResponse:
    """A new network or, with `key`, more files for a stored one."""
    base = None if key is None else access.version_for(request.user, key, right=Right.EDIT)
    if request.method != "POST":
        context = {"form": UploadForm(), "base": base, "limit": MAX_UPLOAD_BYTES}
        return render(request, "upload.html", context)
    files = request.FILES.getlist("files")
    try:
        reading = UploadForm(request.POST).read(files, store.network_of(base) if base else None)
    except InputError as error:
        tables = error.tables if isinstance(error, MappingError) else ()
        # To a preview, that the files cannot be read yet is an answer like any other.
        status = 400 if "save" in request.POST else 200
        return JsonResponse({"error": str(error), "tables": _mappings(tables)}, status=status)
    if "save" not in request.POST:
        return JsonResponse(_preview(reading))
    version = _save(request, reading, base, ", ".join(str(file.name) for file in files))
    return JsonResponse({"go": reverse("network", args=[version.network_id])})


def _save(request: SignedIn, reading: Reading, base: Version | None, names: str) -> Version:
    if base is None:
        return store.create_network(
            request.user, reading.network, f"From {names}.", reading.warnings
        )
    note = f"Version {base.number} with {names}, added by {request.user}."
    assumptions = dict.fromkeys([*base.assumptions, *reading.warnings])
    return store.add_version(base.network, reading.network, note, list(assumptions))


def _preview(reading: Reading) -> dict[str, Any]:
    network = reading.network
    drawn = map_data(network, find_weak_spots(network))
    capacities = [capacity for link in network.links for capacity in link.capacities]
    context = {"reading": reading, "network": network, "map": drawn}
    limits = {"least": min(capacities, default=None), "most": max(capacities, default=None)}
    return {
        "name": network.name,
        "summary": render_to_string("fragments/preview.html", context | limits),
        "tables": _mappings(reading.tables),
        "map": drawn,
    }


def _mappings(tables: tuple[TablePreview, ...]) -> str:
    roles = [
        (table, [(role, table.mapping.get(role)) for role in TABLE_ROLES.get(table.kind, ())])
        for table in tables
    ]
    return render_to_string("fragments/mappings.html", {"tables": roles, "kinds": TABLE_KINDS})
