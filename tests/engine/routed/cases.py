"""Random networks with all that routing has to cope with."""

import os
import random
from dataclasses import replace

from simulations.engine.network import UNUSABLE_METRIC, Demand
from simulations.engine.strategies import ROUTED_STRATEGIES

from ..networks import plan_of, random_network

ROUTED = list(ROUTED_STRATEGIES)
RISKS = [("link",), ("link", "node"), ("link", "srlg"), *[("link", "node", "srlg")] * 2]


def seeds(strategy, count):
    """Other networks for each strategy. NETPROTECT_SEEDS=50 tries fifty times as many."""
    first = 1000 * ROUTED.index(strategy)
    return range(first, first + count * int(os.environ.get("NETPROTECT_SEEDS", "1")))


def routed_network(seed, *, lans=True, **shape):
    """Ties, parallel links and SRLGs; often asymmetric metrics, overloaded nodes and LANs too."""
    draw, network = random.Random(seed), random_network(seed, **shape)
    is_odd, tenths = seed % 2, 10 if seed % 3 == 0 else 1
    nodes = tuple(
        replace(node, overload=is_odd and draw.random() < 0.12, lan=is_lan)
        for node in network.nodes
        for is_lan in [bool(lans and is_odd and draw.random() < 0.12)]
    )
    links = []
    for link in network.links:
        reverse = draw.randint(1, 4) / tenths if is_odd and draw.random() < 0.3 else None
        reverse = UNUSABLE_METRIC if is_odd and draw.random() < 0.03 else reverse
        links.append(replace(link, metric=link.metric / tenths, reverse_metric=reverse))
    routers = [node.id for node in nodes if not node.lan]
    demands = tuple(
        Demand(f"d{number}", *draw.sample(routers, 2), draw.randint(1, 12))
        for number in range(draw.randint(4, 24))
    )
    return replace(network, nodes=nodes, links=tuple(links), demands=demands)


def routed_plan(seed, strategy, **shape):
    return plan_of(routed_network(seed, **shape), strategy, risks=RISKS[seed % len(RISKS)])
