"""The same failures in NetGraph (`pip install ngraph`), by the quickest way that gives loads."""

from typing import Any

import netgraph_core
import ngraph
import numpy as np
from ngraph.analysis.functions import build_demand_placement_inputs
from ngraph.analysis.placement import place_demands

from simulations.engine.plan import RoutedPlan

VERSION = ngraph.__version__


class NetGraph:
    def __init__(self, plan: RoutedPlan) -> None:
        """It admits only what fits, so the plan's links must be wide enough for all."""
        network, self._links = ngraph.Network(), []
        for node in plan.network.nodes:
            network.add_node(ngraph.Node(node.id))
        for link in plan.network.links:
            twin = ngraph.Link(link.source, link.target, link.capacity, link.metric)
            network.add_link(twin)
            self._links.append(twin.id)
        demands = [
            {"source": f"^{d.source}$", "target": f"^{d.target}$", "volume": d.bandwidth}
            | {"mode": "pairwise", "flow_policy": "SHORTEST_PATHS_ECMP"}
            for d in plan.demands
        ]
        self._context, expansion, self._ends = build_demand_placement_inputs(network, demands)
        self._demands = expansion.demands
        edge_of = {ext: at for at, ext in enumerate(self._context.multidigraph.ext_edge_ids_view())}
        encode = self._context.edge_mapper.encode_ext_id
        self._edges = [edge_of[encode(k, side)] for k in self._links for side in ("fwd", "rev")]

    def loads(self) -> Any:
        """By failed link and direction."""
        context, rows = self._context, []
        volumes, nodes = [demand.volume for demand in self._demands], context.build_node_mask()
        for link in self._links:
            flows, up = (
                netgraph_core.FlowGraph(context.multidigraph),
                context.build_edge_mask({link}),
            )
            place_demands(
                self._demands, volumes, flows, context, nodes, up, resolved_ids=self._ends
            )
            rows.append(flows.edge_flow_view()[self._edges])
        return np.array(rows)
