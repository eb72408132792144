"""The topology and its risks as arrays."""

from typing import NamedTuple

from .jit import Flags, Ints, Reals, hot, view


class Graph(NamedTuple):
    node_count: int
    link_count: int
    risk_count: int
    head: Ints
    metric: Reals
    leaving_start: Ints
    leaving: Ints
    guarded: Flags
    """By risk: whether plans protect against it."""
    link_risk_start: Ints
    link_risks: Ints
    risk_link_start: Ints
    risk_links: Ints


@hot
def tail(graph: Graph, direction: int) -> int:
    return graph.head[direction ^ 1]


@hot
def node_risk(graph: Graph, node: int) -> int:
    return graph.link_count + node


@hot
def is_srlg(graph: Graph, risk: int) -> bool:
    return risk >= graph.link_count + graph.node_count


@view
def directions_from(graph: Graph, node: int) -> Ints:
    return graph.leaving[graph.leaving_start[node] : graph.leaving_start[node + 1]]


@view
def risks_of_crossing(graph: Graph, direction: int) -> Ints:
    """The guarded risks that cut a direction: its link, its head node, then its SRLGs."""
    return graph.link_risks[graph.link_risk_start[direction] : graph.link_risk_start[direction + 1]]


@view
def links_cut_by(graph: Graph, risk: int) -> Ints:
    return graph.risk_links[graph.risk_link_start[risk] : graph.risk_link_start[risk + 1]]
