"""A network's own tables."""

from collections import Counter

from django.http import HttpRequest

from simulations.engine.network import Link, Network
from simulations.engine.weak_spots import WeakSpots

from .tables import Badge, Given, PagedTable, Pick, exact, paged, some

TABLES = {"links": "Links", "nodes": "Nodes", "srlgs": "SRLGs", "demands": "Demands"}


def network_table(request: HttpRequest, network: Network, weak: WeakSpots, name: str) -> PagedTable:
    make = {"links": _links, "nodes": _nodes, "srlgs": _srlgs, "demands": _demands}[name]
    return make(request, network, weak)


def _both_ways(values: tuple[float, float]) -> Given | str:
    forward, reverse = values
    return Given(forward) if forward == reverse else f"{exact(forward)} / {exact(reverse)}"


def _note(link: Link) -> str:
    notes = ["no-risk"] if link.no_risk else []
    if link.reservable_share < 1:
        notes.append(f"{link.reservable_share * 100:.4g}% reservable")
    return ", ".join(notes)


def _links(request: HttpRequest, network: Network, weak: WeakSpots) -> PagedTable:
    return paged(
        request,
        network.links,
        [
            "Link",
            "From",
            "To",
            f"#Capacity ({network.unit})",
            "#Metric",
            "#Length (km)",
            "SRLGs",
            "Note",
        ],
        lambda link: [
            Pick("link", network.link_index[link.id], link.id),
            *(link.source, link.target),
            *(_both_ways(link.capacities), _both_ways(link.metrics)),
            Given(link.km and round(link.km, 1)),
            some(link.srlgs),
            Badge("warn", "bridge") if link.id in weak.bridges else _note(link),
        ],
        lambda link: " ".join([link.id, link.source, link.target, *link.srlgs]),
    )


def _nodes(request: HttpRequest, network: Network, weak: WeakSpots) -> PagedTable:
    degree = Counter(end for link in network.links for end in (link.source, link.target))
    return paged(
        request,
        network.nodes,
        ["Node", "#Links", "#Longitude (°)", "#Latitude (°)", "Note"],
        lambda node: [
            Pick("node", network.node_index[node.id], node.id),
            *(degree[node.id], Given(node.lon), Given(node.lat)),
            Badge("warn", "cut node") if node.id in weak.cut_nodes else "",
        ],
        lambda node: node.id,
    )


def _srlgs(request: HttpRequest, network: Network, weak: WeakSpots) -> PagedTable:
    return paged(
        request,
        list(network.srlgs),
        ["SRLG", "#Links", "Members", "Note"],
        lambda name: [
            Pick("srlg", name, name),
            *(len(network.srlgs[name]), some(network.srlgs[name], 8)),
            Badge("warn", "splits the network") if name in weak.splitting_srlgs else "",
        ],
        lambda name: " ".join([name, *network.srlgs[name]]),
    )


def _demands(request: HttpRequest, network: Network, weak: WeakSpots) -> PagedTable:
    return paged(
        request,
        network.demands,
        ["Demand", "From", "To", f"#Bandwidth ({network.unit})", "Class"],
        lambda d: [d.id, d.source, d.target, Given(d.bandwidth), d.protection_class or "–"],
        lambda d: f"{d.id} {d.source} {d.target} {d.protection_class or ''}",
    )
