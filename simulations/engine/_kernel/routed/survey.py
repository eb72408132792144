"""Every repair towards a destination, and those that end in a loop."""

from typing import NamedTuple

from ..compile_time import variable
from ..graph import tail
from ..jit import Amounts, Flags, Ints, entry, hot
from .avoidance import node_bit, wanted_risks
from .forwarding import LOOPED, Courier, Meter, deliver
from .heap import wide
from .outage import Outage, dead_directions, strike
from .repairs import BY_BYPASS, KEPT, NO_REPAIR, SEGMENTS, Repair, find_repair, find_way_round
from .tables import Fabric, Tables, leads_on, next_hops

HOP, KIND, GIVEN_UP, HAS_WAY_ROUND, PATH_END, SEGMENTS_END = range(6)
COLUMNS = 6
LOOP_RISK, LOOP_HOP, LOOP_DESTINATION = range(3)
NODE_GIVEN_UP, SRLG_GIVEN_UP = 1, 2
_NO_RISKS = variable(0)


class Listed(NamedTuple):
    rows: Ints
    """One for each next hop. Its path and its segments follow those of the row before."""
    paths: Ints
    segments: Ints


@entry
def list_repairs(
    fabric: Fabric, tables: Tables, all_up: Flags, repair: Repair, destination: int, listed: Listed
) -> int:
    """Returns the number of rows."""
    graph, path_end, segments_end = fabric.graph, 0, 0
    count = tables.hop_start[destination, graph.node_count]
    for index in range(count):
        hop, row = wide(tables.hops[destination, index]), listed.rows[index]
        kind = find_repair(fabric, tables, all_up, repair, hop, destination)
        row[HOP], row[KIND], row[GIVEN_UP], row[HAS_WAY_ROUND] = hop, kind, 0, True
        if kind == NO_REPAIR:
            way = find_way_round(fabric, tables, repair, hop, destination, _NO_RISKS)
            row[HAS_WAY_ROUND] = way > 0
        else:
            lacking = wanted_risks(graph, hop, destination) & ~repair.found[KEPT]
            node = node_bit(graph, hop)
            row[GIVEN_UP] = NODE_GIVEN_UP * (lacking & node > 0) + SRLG_GIVEN_UP * (
                lacking & ~node > 0
            )
            listed.paths[path_end] = repair.firsts[0]
            path_end += 1
            for segment in repair.segments[: repair.found[SEGMENTS]]:
                listed.segments[segments_end] = segment
                segments_end += 1
                path_end = _extend(fabric, tables, listed.paths, path_end, wide(segment))
            if kind != BY_BYPASS:
                path_end = _extend(fabric, tables, listed.paths, path_end, destination)
        row[PATH_END], row[SEGMENTS_END] = path_end, segments_end
    return count


@hot
def _extend(fabric: Fabric, tables: Tables, path: Ints, end: int, segment: int) -> int:
    if segment < 0:
        path[end] = ~segment
        return end + 1
    while fabric.graph.head[path[end - 1]] != segment:
        path[end] = next_hops(tables, segment, fabric.graph.head[path[end - 1]])[0]
        end += 1
    return end


@entry
def find_loops(
    fabric: Fabric,
    tables: Tables,
    outage: Outage,
    courier: Courier,
    meter: Meter,
    risks: Amounts,
    loops: Amounts,
) -> int:
    """Fills rows of risk, hop and destination as far as there is room. Returns how many loop."""
    graph, count = fabric.graph, 0
    for index in range(len(risks)):
        strike(graph, tables.weight, outage, risks[index : index + 1])
        for hop in dead_directions(outage):
            for destination in range(graph.node_count * (not outage.node_down[tail(graph, hop)])):
                is_wanted = not (outage.node_down[destination] or fabric.is_lan[destination])
                if is_wanted and leads_on(fabric, tables.weight, tables.distance[destination], hop):
                    deliver(fabric, tables, outage, courier, meter, wide(hop), destination, 0.0)
                    if courier.flags[0] & LOOPED and count < len(loops):
                        loops[count, LOOP_RISK], loops[count, LOOP_HOP] = risks[index], hop
                        loops[count, LOOP_DESTINATION] = destination
                    count += courier.flags[0] & LOOPED != 0
    return count
