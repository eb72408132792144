"""What must hold however ties are broken."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from simulations.engine.failures import failure_model
from simulations.engine.repairs import Repairs
from simulations.engine.risks import RISK_KINDS
from simulations.engine.settings import Settings

from ..networks import plan_of
from .cases import RISKS, ROUTED, routed_network, routed_plan, seeds
from .plain import Plain, cost_of, links_of


@pytest.mark.parametrize("strategy", ROUTED)
def test_what_enters_the_network_leaves_it_or_is_counted_as_dropped(strategy):
    for seed in seeds(strategy, 8):
        whole = routed_network(seed)
        # With one destination, what is lost on the way cannot hide behind what arrives.
        target = whole.demands[0].target
        demands = tuple(demand for demand in whole.demands if demand.target == target)
        network = replace(whole, demands=demands)
        model = failure_model(plan_of(network, strategy, risks=RISKS[seed % len(RISKS)]))
        index = network.node_index
        ends = np.array([(index[link.source], index[link.target]) for link in network.links])
        for risk in model.risks(RISK_KINDS):
            sent = np.zeros(len(index))
            for demand in model.demands:
                is_up = risk not in (f"node:{demand.source}", f"node:{target}")
                sent[index[demand.source]] += demand.bandwidth * is_up
            for moment in model.timeline([risk]):
                load, left = moment.loads.sum(axis=1), sent.copy()
                np.add.at(left, ends[:, ::-1].ravel(), load)
                np.subtract.at(left, ends.ravel(), load)
                assert left.min() > -1e-9
                surplus = left[index[target]] - (sent.sum() - moment.dropped)
                # A bypass may pass through the destination, and be cut there.
                may_pass = strategy == "auto-bypass" and moment.stage == "local repair"
                assert -1e-9 < surplus < 1e-9 + moment.dropped * may_pass


def test_segments_expand_to_shortest_ways_round_the_risks():
    seen = set()
    for seed in seeds("ti-lfa", 20):
        network, kinds = routed_network(seed), RISKS[seed % len(RISKS)]
        plain = Plain(network, "ti-lfa", kinds)
        hops = {(hop.start, hop.link): hop for hop in plain.hops}
        for repair in Repairs(network, "ti-lfa", Settings(risks=kinds)):
            if repair.kind != "ti-lfa":
                continue
            paths = plain.expand(repair.plr, repair.destination, repair.links[0], repair.segments)
            assert repair.links in {tuple(hop.link for hop in path) for path in paths}
            risks = plain.risks_of(hops[repair.plr, repair.link], repair.destination)
            claimed = [risk for risk in risks if risk[:4] not in repair.unprotected]
            without = frozenset([repair.link]).union(*map(plain.cut_by, claimed))
            assert links_of(paths).isdisjoint(without)
            if "srlg" not in repair.unprotected:
                shortest = plain.paths(repair.plr, repair.destination, without)
                assert {cost_of(path) for path in paths} == {cost_of(shortest[0])}
            seen |= {segment[:4] for segment in repair.segments} | {len(repair.segments)}
    assert {"node", "link", 0, 1, 2} <= seen


@pytest.mark.parametrize("kinds", RISKS[:2] + RISKS[-1:])
def test_ti_lfa_drops_only_what_a_link_or_node_failure_disconnects(kinds):
    for seed in range(0, 24, 2):
        network = routed_network(seed).with_capacity(1e6)
        model = failure_model(plan_of(network, "ti-lfa", risks=kinds))
        for risk in model.risks([kind for kind in kinds if kind != "srlg"]):
            state, graph = model.state([risk]), network.to_graph()
            graph.remove_edges_from([e for e in graph.edges if e[2] in state.links_down])
            for demand in network.demands:
                is_lost = state.outcomes.get(demand.id, "recovered") != "recovered"
                assert is_lost != nx.has_path(graph, demand.source, demand.target)


def test_the_random_networks_hold_every_hard_case():
    plans = [routed_plan(seed, "lfa") for seed in seeds("lfa", 10)]
    nodes = [node for plan in plans for node in plan.network.nodes]
    assert any(node.lan for node in nodes)
    assert any(node.overload for node in nodes)
    reasons = {demand.reason for plan in plans for demand in plan.demands}
    assert reasons == {None, "no_route", "no_bandwidth"}
    assert any(Repairs(plan.network, "lfa", plan.settings).summary().loops for plan in plans)
