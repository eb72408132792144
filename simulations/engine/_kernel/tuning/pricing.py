"""Each destination's cheapest routing, for the lower bound."""

from ..jit import Amounts, Reals, entry
from ..routed.heap import UNREACHED
from ..routed.tables import Fabric, Flows, Tables, route
from .retuning import send_down


@entry
def route_by_price(
    fabric: Fabric, tables: Tables, flows: Flows, heap: Amounts, loads: Reals
) -> float:
    """The weights are the prices. Adds to `loads` by row, and returns what the traffic pays."""
    route(fabric, tables, flows.destinations, heap)
    paid = 0.0
    for row in range(len(flows.destinations)):
        send_down(fabric, tables, flows, row, loads[row])
        distance = tables.distance[flows.destinations[row]]
        for node in range(len(distance)):
            if distance[node] < UNREACHED:
                paid += flows.offered[row, node] * distance[node]
    return paid
