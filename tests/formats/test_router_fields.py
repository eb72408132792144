"""What routers advertise and count, from every format to every other."""

from dataclasses import fields

from simulations.engine.network import Demand, Link, Network, Node
from simulations.formats import ReadOptions, Source, network_from_dict, read_sources, write_network
from simulations.formats._assembly import assemble
from simulations.formats._draft import Draft, DraftLink, DraftNode, Rate

FULL = Network(
    "full",
    (
        Node("a", 1.5, 2, 3, 4, True, "10.0.0.1", 16001, True, 0.25, 7),
        Node("b", sid=0, ingress=0),
    ),
    (
        Link(
            *("ab", "a", "b", 10, 2, 30, ("duct",), True, 20, 3, 1.25, 0.8),
            *("10.1.0.0", "10.1.0.1", "ge-0/0/1.0", "007", 1.5, 0),
        ),
        Link("bare", "a", "b", 10, reservable=0),
    ),
    (Demand("d", "a", "b", 1),),
    "Gb/s",
    estimated=True,
)


def test_the_sample_fills_in_every_field():
    for item in (FULL, FULL.nodes[0], FULL.links[0]):
        assert [f.name for f in fields(item) if getattr(item, f.name) is f.default] == []


def test_json_keeps_every_field():
    assert network_from_dict(FULL.to_dict()) == FULL
    assert read_sources([Source("n.json", write_network(FULL, ".json"))]).network == FULL


def test_directions_keep_their_own_ends_and_counters():
    def direction(source, target, address, metric, load, **rest):
        return DraftLink(
            "", source, target, None, Rate(10, "Gb/s"), metric, address=address, load=load, **rest
        )

    draft = Draft(
        directed=True,
        nodes=[DraftNode("", "a", ingress=Rate(500, "Mb/s"))],
        links=[
            direction("a", "b", "10.0.0.0", 1, Rate(100, "Mb/s"), reservable=0.5, delay_ms=1),
            direction("a", "b", "10.0.0.2", 2, None, interface="one"),
            direction("b", "a", "10.0.0.3", 20, Rate(3, "Gb/s"), interface="two"),
            direction("b", "a", "10.0.0.1", 1, Rate(100, "Mb/s"), reservable=0.8, delay_ms=2),
        ],
    )
    network, _ = assemble([draft], ReadOptions(), None)
    first, second = network.links
    assert network.nodes[0].ingress == 0.5
    assert (first.metrics, first.load, first.reverse_load) == ((1, 1), 0.1, 0.1)
    assert (first.reservable, first.delay_ms, first.reverse_address) == (0.5, 2, "10.0.0.1")
    assert (second.metrics, second.load, second.reverse_load) == ((2, 20), None, 3)
    assert (second.interface, second.reverse_interface) == ("one", "two")
