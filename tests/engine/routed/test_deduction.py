"""Demands from counters, checked by a routing of the test's own."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

from simulations.engine.deduction import deduce
from simulations.engine.errors import InputError
from simulations.engine.network import UNUSABLE_METRIC, Demand, Link, Network, Node
from simulations.formats import load_example

from .cases import routed_network


def traffic_of(network):
    """What each counter would read."""
    nodes, read = {node.id: node for node in network.nodes}, defaultdict(float)
    hops = [
        (*ends, (link.id, field), 0 if is_exit else Fraction(str(metric)))
        for link in network.links
        for ends, field, metric in zip(
            [(link.source, link.target), (link.target, link.source)],
            ("load", "reverse_load"),
            link.metrics,
            strict=True,
        )
        for is_exit in [nodes[ends[0]].lan and not nodes[ends[1]].lan]
        if is_exit or metric != UNUSABLE_METRIC
    ]
    for target in {demand.target for demand in network.demands}:
        usable = [hop for hop in hops if hop[1] == target or not nodes[hop[1]].overload]
        graph = nx.MultiDiGraph([(far, near, {"weight": cost}) for near, far, _, cost in usable])
        graph.add_node(target)
        distance, waiting = nx.single_source_dijkstra_path_length(graph, target), Counter()
        for demand in network.demands:
            if demand.target == target and demand.source in distance:
                waiting[demand.source] += demand.bandwidth
                read[demand.source, "ingress"] += demand.bandwidth
                read[target, "egress"] += demand.bandwidth
        for node in sorted(distance, key=lambda n: (distance[n], nodes[n].lan), reverse=True):
            onward = [
                (far, counter)
                for near, far, counter, cost in usable
                if near == node and far in distance and distance[far] + cost == distance[node]
            ]
            for far, counter in onward:
                waiting[far] += waiting[node] / len(onward)
                read[counter] += waiting[node] / len(onward)
    return read


def measured(network, change=lambda key, value: value, demands=()):
    read = traffic_of(network)

    def with_counters(item, *fields):
        return replace(item, **{f: change((item.id, f), read[item.id, f]) for f in fields})

    return replace(
        network,
        nodes=tuple(with_counters(node, "ingress", "egress") for node in network.nodes),
        links=tuple(with_counters(link, "load", "reverse_load") for link in network.links),
        demands=demands,
    ).with_capacity(1e14)


def bandwidths(network):
    return {demand.id: demand.bandwidth for demand in network.demands}


def line(*demands, **counters):
    links = (Link("ab", "a", "b", 100, **counters), Link("bc", "b", "c", 100))
    return Network("line", tuple(map(Node, "abcd")), links, demands)


BACKBONE = load_example("backbone").network


@pytest.mark.parametrize("seed", range(24))
def test_the_demands_reproduce_whichever_counters_there_are(seed):
    truth, draw = routed_network(seed), random.Random(seed)
    missing, unit = (0, 0.2, 0.5)[seed % 3], 10.0 ** draw.randint(-6, 9)
    network = measured(truth, lambda _, value: None if draw.random() < missing else value * unit)
    found = deduce(network)
    read = traffic_of(found.network)
    for counter in found.counters:
        assert counter.fitted == pytest.approx(read[counter.id, counter.field], rel=1e-4)
        if counter.measured is not None:
            assert counter.fitted == pytest.approx(counter.measured, rel=1e-3)
    assert (found.doubted, found.network.estimated) == ([], True)
    lans = {node.id for node in truth.nodes if node.lan}
    assert not lans & {end for d in found.network.demands for end in (d.source, d.target)}


def test_with_totals_alone_it_gives_the_gravity_model():
    nodes = (Node("a", ingress=3), Node("b", ingress=1), Node("c", egress=2), Node("d", egress=2))
    nodes = tuple(replace(n, ingress=n.ingress or 0, egress=n.egress or 0) for n in nodes)
    links = tuple(Link(ends, *ends, 9) for ends in ("ab", "bc", "cd"))
    assert bandwidths(deduce(Network("line", nodes, links)).network) == pytest.approx(
        {"a to c": 1.5, "a to d": 1.5, "b to c": 0.5, "b to d": 0.5}, rel=1e-4
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_matrix_of_the_right_shape_is_only_scaled(seed):
    truth = routed_network(2 * seed)
    stale = tuple(replace(d, bandwidth=d.bandwidth / 3) for d in truth.demands)
    found = deduce(measured(truth, demands=stale))
    assert bandwidths(found.network) == pytest.approx(bandwidths(truth), rel=1e-4)


def test_own_demands_keep_their_classes_and_what_no_counter_sees():
    gold, plain = Demand("gold", "a", "b", 1, "de-sfp"), Demand("b to a", "a", "b", 3)
    unseen, stranded = Demand("unseen", "b", "c", 7), Demand("stranded", "a", "d", 5)
    found = deduce(line(gold, plain, unseen, stranded, load=8))
    assert found.network.demands == (
        *(replace(gold, bandwidth=2), replace(plain, bandwidth=6)),
        *(unseen, stranded),
    )
    found = deduce(line(gold, plain, load=4, reverse_load=2))
    assert traffic_of(found.network)["ab", "reverse_load"] == pytest.approx(2, rel=1e-3)
    assert any("had no demand got one" in note for note in found.notes)


@pytest.mark.parametrize("factor", [0, 0.125, 8, 1e6])
def test_a_wrong_counter_is_named_and_does_no_harm(factor):
    wrong, truth = ("den-mci", "load"), traffic_of(BACKBONE)
    found = deduce(measured(BACKBONE, lambda key, value: value * (factor if key == wrong else 1)))
    assert [(counter.id, counter.field) for counter in found.doubted] == [wrong]
    assert traffic_of(found.network)[wrong] == pytest.approx(truth[wrong], rel=0.01)


def test_a_counter_in_bits_among_gigabits_hides_no_other_fault():
    wrong, truth = {("den-mci", "load"): 1e9, ("sea-sjc", "load"): 8}, traffic_of(BACKBONE)
    found = deduce(measured(BACKBONE, lambda key, value: value * wrong.get(key, 1)))
    assert {(counter.id, counter.field) for counter in found.doubted} == set(wrong)
    assert traffic_of(found.network) == pytest.approx(truth, rel=0.01)


def test_a_link_whose_counters_nothing_can_check_is_named():
    ends = ("Denver", "Kansas City")
    found = deduce(measured(BACKBONE, lambda key, value: None if key[0] in ends else value))
    assert [note for note in found.notes if note.endswith("real traffic: den-mci.")]


def test_noise_is_spread_and_nobody_is_blamed():
    draw = random.Random(0)
    found = deduce(measured(BACKBONE, lambda _, value: value * draw.gauss(1, 0.03)))
    assert found.doubted == []
    assert 0.001 < found.misfit < 0.03


def test_counters_that_the_network_cannot_have_are_named():
    links = (Link("near", "a", "b", 10, load=12), Link("far", "a", "b", 10, metric=5, load=4))
    found = deduce(Network("pair", (Node("a"), Node("b")), links))
    assert {counter.id: counter.doubt for counter in found.doubted} == {
        "near": "it is above the link's capacity",
        "far": "no shortest path goes this way",
    }
    assert found.misfit == pytest.approx(4 / 16, rel=1e-3)


@pytest.mark.parametrize(
    ("network", "cause"),
    [
        (line(), "has no counters"),
        (line(load=0), "is 0"),
        (line(load=3, metric=UNUSABLE_METRIC), "no shortest path"),
        (replace(line(load=1), nodes=tuple(map(Node, [*"abc", *map(str, range(800))]))), "at most"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_tells_nothing_is_refused(network, cause):
    with pytest.raises(InputError, match=cause):
        deduce(network)
