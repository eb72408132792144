"""Follows one demand's traffic under all its risks at once, a hop of the primary at a time.

This tells which backups are operative, what each failure frees, and what is left exposed.

    A===B===C===D---E     One SRLG (=) with backups A->C, B->D and C->E: traffic skips B, but it
                          arrives at C, so C->E is operative although B->D passes it by.
"""

from typing import NamedTuple

from ..graph import Graph, node_risk, risks_of_crossing, tail
from ..jit import Amounts, Ints, amounts, hot, inner, ints
from ..placing.gauges import Gauges
from ..placing.ledger import Ledger
from .reservation import free_primary

# A backup's record: these three, then for each risk of its hop whether it is reserved under it.
PATH, MERGE, BYPASS, RESERVED_UNDER = range(4)


class Walk(NamedTuple):
    resumes: Ints
    """By risk: the position at which traffic is next on the primary; its end, if dropped."""
    exposed: Ints
    exposed_count: Amounts


class Stride(NamedTuple):
    primary: Ints
    hop: int
    backup: Ints
    """The hop's record; empty if it has no backup."""
    freed: int
    """The bandwidth to credit to the stretches that traffic leaves; negative to take it back."""


def new_walk(graph: Graph) -> Walk:
    return Walk(ints(graph.risk_count), ints(graph.risk_count), amounts(1))


@hot
def start_walk(graph: Graph, walk: Walk, primary: Ints) -> None:
    walk.exposed_count[0] = 0
    for direction in primary:
        for risk in risks_of_crossing(graph, direction):
            walk.resumes[risk] = 0


@inner
def take_stride(graph: Graph, ledger: Ledger, gauges: Gauges, walk: Walk, stride: Stride) -> None:
    primary, hop, backup, freed = stride.primary, stride.hop, stride.backup, stride.freed
    source = node_risk(graph, tail(graph, primary[0]))
    if freed and hop == 0 and graph.guarded[source]:
        free_primary(ledger, gauges, primary, source, freed)
    for index, risk in enumerate(risks_of_crossing(graph, primary[hop])):
        if walk.resumes[risk] > hop:
            continue
        if len(backup) and backup[RESERVED_UNDER + index]:
            walk.resumes[risk] = backup[MERGE]
        else:
            walk.resumes[risk] = len(primary)
            if risk != node_risk(graph, graph.head[primary[-1]]):
                walk.exposed[walk.exposed_count[0]] = risk
                walk.exposed_count[0] += 1
        if freed:
            # Adding 0 widens the risk to 64 bits like the source's, which saves a compilation.
            free_primary(ledger, gauges, primary[hop : walk.resumes[risk]], risk + 0, freed)
