import random
from dataclasses import replace

import pytest

from simulations.engine.network import Demand

from . import oracle
from .networks import network_of, plan_of, random_network


def cost_of(plan):
    demand, links = plan.demands[0], {link.id: link for link in plan.network.links}
    return sum(
        1 / links[name].capacities[node != links[name].source]
        for path in (demand.primary, *(backup.links for backup in demand.backups))
        for name, node in oracle.crossings(plan.network, demand.source, path)
    )


@pytest.mark.parametrize(("strategy", "count"), [("de-sfp", 2), ("de-dfp", 3)])
@pytest.mark.parametrize("kinds", [("link",), ("link", "srlg"), ("link", "node", "srlg")])
def test_the_paths_are_the_cheapest_that_brute_force_finds(strategy, count, kinds):
    found = refused = 0
    for seed in range(150):
        network = random_network(seed, nodes=(4, 6), extra_links=(0.8, 1.5))
        source, target = (node.id for node in random.Random(seed).sample(network.nodes, 2))
        network = replace(network, demands=(Demand("d", source, target, 1),))
        plan = plan_of(network, strategy, risks=kinds, shortfall="reject")
        cheapest = oracle.cheapest_disjoint(network, source, target, count, kinds)
        [demand] = plan.demands
        if cheapest is None:
            assert (demand.status, demand.reason) == ("rejected", "no_route"), seed
            refused += 1
            continue
        assert demand.status == "protected", seed
        # Backups that no failure would ever use are left out of a plan.
        if len(demand.backups) == count - 1:
            assert cost_of(plan) == pytest.approx(cheapest), seed
            found += 1
    assert min(found, refused) >= 5


def test_a_trap_topology_is_protected():
    #   A - B - E      The widest path, A-B-C-D, leaves no second one.
    #   |   |   |
    #   F - C - D
    network = network_of("AB BC CD BE ED AF FC", "AD:1", capacity={"AB": 99, "BC": 99, "CD": 99})
    [demand] = plan_of(network, "sh-sfp").demands
    paths = {demand.primary, demand.backups[0].links}
    assert paths == {("AB", "BE", "ED"), ("AF", "FC", "CD")}


def test_an_srlg_whose_links_do_not_touch_is_avoided():
    network = network_of("AB BZ AC CZ AD DE EZ", "AZ:1", srlgs={"bridge": "AB CZ"})
    [demand] = plan_of(network, "sh-sfp").demands
    assert (demand.status, demand.backups[0].links) == ("protected", ("AD", "DE", "EZ"))


def test_a_shortage_of_bandwidth_is_not_blamed_on_the_topology():
    [demand] = plan_of(network_of("AB BC CA", "AB:5", capacity={"BC": 4}), "sh-sfp").demands
    assert (demand.status, demand.reason) == ("unprotected", "no_bandwidth")
