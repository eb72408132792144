"""Facility backup's bypasses: one for each direction and merge point that a demand has used."""

from typing import NamedTuple

import numpy as np

from ..graph import Graph, directions_from
from ..jit import Amounts, amounts, hot
from .search import UNDER_RISK

# A bypass is a run of cells: these three, then its load. Cell 0 stands for no bypass.
_NEXT, _MERGE_POINT, ROUTE, LOAD = range(4)
_MAX_CELLS = 1 << 27


class Bypasses(NamedTuple):
    first: Amounts
    """By direction: the first of a chain of bypasses."""
    cells: Amounts
    used: Amounts
    carried: Amounts
    """By direction, also where a pool is a whole link: the bandwidth of its primaries."""


def new_bypasses(graph: Graph, needed: bool) -> Bypasses:
    merge_points = np.diff(graph.leaving_start)[graph.head].astype(np.int64)
    most = int(merge_points @ (LOAD + UNDER_RISK + np.diff(graph.link_risk_start))) if needed else 0
    directions = len(graph.head)
    cells = amounts(1 + min(most, _MAX_CELLS))
    return Bypasses(amounts(directions), cells, amounts(1) + 1, amounts(directions))


@hot
def bypass_for(bypasses: Bypasses, direction: int, merge_point: int, risks: int) -> int:
    """Where the bypass is kept. A new one has no route and no load."""
    cells, bypass = bypasses.cells, bypasses.first[direction]
    while bypass and cells[bypass + _MERGE_POINT] != merge_point:
        bypass = cells[bypass + _NEXT]
    if bypass == 0:
        bypass = bypasses.used[0]
        bypasses.used[0] += LOAD + UNDER_RISK + risks
        if bypasses.used[0] > len(cells):
            raise MemoryError("the table of bypasses has outgrown 1 GB")
        cells[bypass + _NEXT], cells[bypass + _MERGE_POINT] = bypasses.first[direction], merge_point
        bypasses.first[direction] = bypass
    return bypass


@hot
def traffic_at_risk(graph: Graph, bypasses: Bypasses, direction: int, skips_node: bool) -> int:
    """The most that one failure of the facility can displace, as told by primary loads alone.

    Equations 1 and 2 of Aslam, Raza, Dogar, Ahmad and Uzmi.
    """
    carried, into_node = bypasses.carried, 0
    if skips_node:
        for leaving in directions_from(graph, graph.head[direction]):
            into_node += carried[leaving ^ 1]
    return max(carried[direction] + carried[direction ^ 1], into_node)
