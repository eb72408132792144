"""Demands deduced from counters: what was measured, against what they put on each link."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest

from simulations.engine.deduction import Counter
from simulations.engine.limits import utilization
from simulations.engine.network import Network
from simulations.models import Run, Version
from simulations.reports.counter_tables import (
    counter_headers,
    counter_rows,
    describe_misfit,
    worst_first,
)
from simulations.storage import deductions, store

from .maps import map_data
from .tables import Badge, PagedTable, Pick, paged_together


def deduction_of(version: Version) -> Run | None:
    """The latest that was started on this version, or else the one that made it."""
    runs = Run.objects.filter(kind=Run.Kind.DEDUCTION, version__network=version.network_id)
    runs = runs.filter(Q(version=version) | Q(parameters__saved_as=version.number))
    return runs.exclude(state__in=(Run.State.CANCELLED, Run.State.FAILED)).first()


def deduction_page(request: HttpRequest, run: Run) -> dict[str, Any]:
    network = store.network_of(run.version)
    if not (found := deductions.summary_of(run)):
        return {"network": network}
    counters = [Counter(**counter) for counter in found["counters"]]
    doubted = [counter for counter in counters if counter.doubt]
    return {
        "network": network,
        "found": found,
        "misfit": describe_misfit(found["misfit"]),
        "doubted": len(doubted),
        "measured": sum(counter.measured is not None for counter in counters),
        "saved_as": run.parameters.get("saved_as"),
        "latest": run.version.network.versions.count(),
        "map": _on_the_map(network, counters, doubted),
        "table": _table(request, network, counters),
    }


def _place(network: Network, counter: Counter) -> int:
    return (network.link_index if counter.item == "link" else network.node_index)[counter.id]


def _on_the_map(
    network: Network, counters: list[Counter], doubted: list[Counter]
) -> dict[str, Any]:
    loads = [counter.fitted for counter in counters if counter.item == "link"]
    capacities = (capacity for link in network.links for capacity in link.capacities)
    return map_data(network) | {
        "shares": list(map(utilization, loads, capacities)),
        "doubted": {
            f"{item}s": [_place(network, counter) for counter in doubted if counter.item == item]
            for item in ("node", "link")
        },
    }


def _table(request: HttpRequest, network: Network, counters: list[Counter]) -> PagedTable:
    def cells(counter: Counter, row: list[str]) -> list[object]:
        name, *rest = row
        note = "no counter" if counter.measured is None else ""
        pick = Pick(counter.item, _place(network, counter), name)
        return [pick, *rest, Badge("bad", counter.doubt) if counter.doubt else note]

    def words(counter: Counter) -> str:
        return f"{counter.id} {counter.describe(network)} {counter.doubt or ''}"

    name, direction, *figures = counter_headers(network)
    headers = [name, direction, *(f"#{header}" for header in figures), "Note"]
    return paged_together(
        request,
        worst_first(counters),
        headers,
        lambda shown: map(cells, shown, counter_rows(network, shown)),
        words,
    )
