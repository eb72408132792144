"""What is down, on top of what the tables already know of."""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, is_srlg, links_cut_by, tail
from ..jit import Amounts, Flags, Ints, Reals, amounts, hot, inner, ints, view
from .heap import BLOCKED
from .tables import Fabric, Tables, leads_on


class Outage(NamedTuple):
    weight: Amounts
    """The tables' own, with the dead directions blocked."""
    link_down: Flags
    node_down: Flags
    sees_it: Flags
    """By node: whether one of its links is dead."""
    dead: Ints
    dead_count: Amounts


def new_outage(graph: Graph, tables: Tables) -> Outage:
    links, nodes = graph.link_count, graph.node_count
    link_down, node_down, sees_it = (np.zeros(count, np.bool_) for count in (links, nodes, nodes))
    return Outage(tables.weight.copy(), link_down, node_down, sees_it, ints(2 * links), amounts(1))


@view
def dead_directions(outage: Outage) -> Ints:
    return outage.dead[: outage.dead_count[0]]


@inner
def strike(graph: Graph, weight: Amounts, outage: Outage, risks: Amounts) -> None:
    """Replace what was down by these risks. Negative ones are padding."""
    for direction in dead_directions(outage):
        outage.weight[direction], outage.link_down[direction >> 1] = weight[direction], False
        outage.sees_it[graph.head[direction]] = False
    for node in range(graph.node_count):
        outage.node_down[node] = False
    count = 0
    for risk in risks:
        if risk < 0:
            continue
        if risk >= graph.link_count and not is_srlg(graph, risk):
            outage.node_down[risk - graph.link_count] = True
        for link in links_cut_by(graph, risk):
            for direction in range(2 * link, 2 * link + 2 * (not outage.link_down[link])):
                outage.weight[direction], outage.dead[count] = BLOCKED, direction
                outage.sees_it[graph.head[direction]] = True
                count += 1
            outage.link_down[link] = True
    outage.dead_count[0] = count


@hot
def carries(fabric: Fabric, weight: Amounts, distance: Amounts, through: Reals, on: Ints) -> bool:
    """Whether traffic for one destination crosses any of these directions."""
    for direction in on:
        if leads_on(fabric, weight, distance, direction) and through[tail(fabric.graph, direction)]:
            return True
    return False
