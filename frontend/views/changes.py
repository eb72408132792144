"""What differs between two versions of a network."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from simulations.engine.changes import find_changes
from simulations.storage import store

from .. import access
from ..access import Right, SignedIn
from ..presenters.changes import ChangesMap, changes_in_words, has_metrics


@require_safe
def changes(request: SignedIn, key: int) -> HttpResponse:
    before, after = access.versions_to_compare(
        request.user, key, request.GET.get("before"), request.GET.get("after")
    )
    networks = store.network_of(before), store.network_of(after)
    found = find_changes(*networks)
    drawn = ChangesMap(*networks, found)
    context = {
        "before": before,
        "after": after,
        "versions": after.network.versions.all(),
        "summary": changes_in_words(found),
        "has_metrics": has_metrics(found),
        "may_edit": access.right_to(request.user, after.network) >= Right.EDIT,
        "map": drawn.data,
        "table": drawn.table(request),
    }
    return render(request, "changes.html", context)
