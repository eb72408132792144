import networkx as nx
import numpy as np
import pytest

from simulations.engine.errors import InputError
from simulations.engine.network import Demand, Link, Network, Node
from simulations.engine.weak_spots import find_weak_spots

from . import oracle
from .networks import random_network

A, B = Node("A"), Node("B")


def test_the_weak_spots_are_the_risks_whose_failure_splits_the_network():
    kinds = set()
    for seed in range(80):
        network, splitting = random_network(seed), set()
        for risk, down in oracle.failing(network).items():
            graph = nx.Graph((k.source, k.target) for k in network.links if k.id not in down)
            graph.add_nodes_from(n.id for n in network.nodes if risk != f"node:{n.id}")
            if not nx.is_connected(graph):
                splitting.add(risk)
        assert set(find_weak_spots(network).risks) == splitting, seed
        kinds |= {risk.partition(":")[0] for risk in splitting}
    assert kinds == {"link", "node", "srlg"}


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Link("x", "A", "A", 1), "link 'x': both ends"),
        (lambda: Link("x", "A", "B", float("inf")), "capacity must be a finite number"),
        (lambda: Link("x", "A", "B", 1, metric=0), "metric must be greater than 0"),
        (lambda: Demand("d", "A", "B", 1, "gold"), "class 'gold' is not one of"),
        (lambda: Node("A", lon=3), "give both lon and lat"),
        (lambda: Network("n", (A, A), ()), "node 2: the id 'A' is used twice"),
        (lambda: Network("n", (A,), (Link("x", "A", "B", 1),)), "its target 'B' is not a node"),
        (lambda: Network("n\0", (A, B), ()), "U.0000, which is not text"),
    ],
)
def test_a_network_that_could_not_exist_is_refused_by_place(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_network_built_from_numpy_numbers_can_be_written():
    link, demand = Link("1", "A", "B", np.float64(9)), Demand("d", "A", "B", np.float64(2.5))
    document = Network("n", (A, B), (link,), (demand,)).to_dict()
    assert (document["links"][0]["capacity"], document["demands"][0]["bandwidth"]) == (9, 2.5)
