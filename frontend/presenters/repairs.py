"""The repairs that a routed strategy gives each router, and one of them on the map."""

from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from simulations.engine.errors import InputError
from simulations.engine.repairs import Repair, Repairs, RepairSummary
from simulations.engine.risks import describe_risks
from simulations.models import Run
from simulations.runs import launching
from simulations.storage import fixes, store

from .maps import directions_along, path_text
from .tables import Badge, PagedTable, Pick, paged

MAX_NODES = 600
"""The page goes through every pair of nodes while the user waits."""

_TABLES = {
    "routers": "By router",
    "none": "No repair",
    "partial": "Leave a risk",
    "loops": "Loops",
    "all": "All repairs",
}
_RISK_WORDS = {"node": "the next node", "srlg": "an SRLG of the link"}


def repairs_of(run: Run, strategy: str) -> Repairs:
    launching.check_plan(run, strategy)
    settings = store.experiment_of(run).settings
    return store.kept_routing(
        run.version,
        ("repairs", *_routing_of(run, strategy)),
        lambda network: Repairs(fixes.as_planned(run, network), strategy, settings),
    )


def _routing_of(run: Run, strategy: str) -> tuple[object, ...]:
    """Runs on one version share their repairs, but a fix has metrics of its own."""
    own = run.created if run.kind == Run.Kind.FIX else None
    return strategy, store.experiment_of(run).settings, own


def _summary_of(run: Run, strategy: str, found: Repairs) -> RepairSummary:
    key = "summary of repairs", *_routing_of(run, strategy)
    return store.kept_routing(run.version, key, lambda _: found.summary())


def repairs_page(request: HttpRequest, run: Run, strategy: str) -> dict[str, Any]:
    if run.version.node_count > MAX_NODES:
        return {"limit": MAX_NODES}
    found = repairs_of(run, strategy)
    summary, shown = _summary_of(run, strategy, found), request.GET.get("table", "")
    shown = shown if shown in _TABLES else "routers"
    total, missing = len(summary.rows), summary.kinds.get(None, 0)
    fully = sum(router.fully_repaired for router in summary.coverage)
    counts = {"none": missing, "partial": total - missing - fully, "loops": summary.loop_count}
    make = {"routers": _router_table, "loops": _loop_table}.get(shown, _repair_table)
    return {
        "summary": summary,
        "total": total,
        "repaired": total - missing,
        "fully": fully,
        "tables": {
            name: f"{title} ({counts[name]:,})" if name in counts else title
            for name, title in _TABLES.items()
        },
        "shown": shown,
        "table": make(request, found, summary, shown),
        "page_data": {
            "gaps": [
                found.network.node_index[router.router]
                for router in summary.coverage
                if router.repaired < router.next_hops
            ]
        },
    }


def _pick(found: Repairs, plr: str, destination: str, link: str) -> Pick:
    nodes, links = found.network.node_index, found.network.link_index
    return Pick("repair", f"{nodes[plr]},{nodes[destination]},{links[link]}", plr)


def _router_table(
    request: HttpRequest, found: Repairs, summary: RepairSummary, shown: str
) -> PagedTable:
    return paged(
        request,
        sorted(summary.coverage, key=lambda c: (c.repaired - c.next_hops, c.fully_repaired)),
        ["Router", "#Next hops", "#Repaired", "#Around every risk", "#Most labels", "Coverage"],
        lambda c: [
            Pick("router", c.router, c.router),
            *(f"{count:,}" for count in c[1:]),
            Badge(
                "good" if c.repaired == c.next_hops else "warn" if c.repaired else "bad",
                f"{100 * c.repaired // c.next_hops}%",
            )
            if c.next_hops
            else "–",
        ],
        lambda c: c.router,
    )


def _repair_table(
    request: HttpRequest, found: Repairs, summary: RepairSummary, shown: str
) -> PagedTable:
    def cells(place: int) -> list[object]:
        ends = found.ends_at(summary, place)
        repair = found.find(*ends)
        kind = repair.kind or Badge("bad", "none")
        return [_pick(found, *ends), *ends[1:], kind, ", ".join(repair.segments), _gap(repair)]

    places = summary.places(shown)
    if router := request.GET.get("router"):
        places = [place for place in places if found.ends_at(summary, place)[0] == router]
    return paged(
        request,
        places,
        ["Router", "Destination", "Link", "Repair", "Segments", "What it lacks"],
        cells,
        lambda place: " ".join(found.ends_at(summary, place)),
    )


def _loop_table(
    request: HttpRequest, found: Repairs, summary: RepairSummary, shown: str
) -> PagedTable:
    return paged(
        request,
        summary.loops,
        ["Router", "Destination", "Link", "Loops when this fails"],
        lambda loop: [
            _pick(found, loop.plr, loop.destination, loop.link),
            *(loop.destination, loop.link, describe_risks(found.network, [loop.risk])),
        ],
        " ".join,
    )


def _gap(repair: Repair) -> str:
    left = " or ".join(_RISK_WORDS[risk] for risk in repair.unprotected)
    return repair.why or (left and f"it does not avoid {left}")


def repair_details(run: Run, strategy: str, key: str) -> dict[str, Any]:
    """`key` has the places of the router, the destination and the link."""
    found = repairs_of(run, strategy)
    network = found.network
    try:
        plr, destination, link = map(int, key.split(","))
        ends = network.nodes[plr].id, network.nodes[destination].id, network.links[link].id
    except (ValueError, IndexError):
        raise InputError(f"there is no repair at {key!r}") from None
    repair = found.find(*ends)
    path = path_text(network, repair.plr, repair.links)
    segments = [describe_risks(network, [segment]) for segment in repair.segments]
    context = {"repair": repair, "path": path, "segments": segments, "gap": _gap(repair)}
    return {
        "html": render_to_string("fragments/repair.html", context),
        "backups": [directions_along(network, repair.plr, repair.links)],
        "marks": {
            "plr": {"nodes": [plr]},
            "down": {"links": [link]},
            "picked": {"nodes": [destination]},
        },
    }
