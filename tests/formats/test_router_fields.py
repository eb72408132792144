"""What routers advertise and count, from every format to every other."""

from dataclasses import fields

import pytest

from simulations.engine.network import Demand, Link, Network, Node
from simulations.formats import WRITABLE_SUFFIXES, ReadOptions, network_from_dict, write_network
from simulations.formats._assembly import assemble
from simulations.formats._draft import Draft, DraftLink, DraftNode, Rate

from .helpers import read, traffic, warned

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


@pytest.mark.parametrize("suffix", WRITABLE_SUFFIXES)
def test_a_written_file_keeps_every_field(suffix):
    assert network_from_dict(FULL.to_dict()) == FULL
    assert read(write_network(FULL, suffix)).network == FULL


def test_deduced_demands_stay_marked_until_others_replace_them():
    assert read("node,x,y\nb,1,2", "link,srlg\nab,bridge", base=FULL).network.estimated
    measured = "from,to,traffic\nb,a,3G"
    for reading in (read(measured, base=FULL), read(write_network(FULL, ".json"), measured)):
        assert (traffic(reading), reading.network.estimated) == ([("b", "a", 3)], False)
        assert warned(reading, "replace the 1 that were deduced")
    assert "estimated" not in reading.network.to_dict()


def test_typed_tables_give_the_fields_too():
    links = (
        "from,to,capacity,Latency (µs),Reservable,IP A,IP Z,Port A,Port Z,Load A-Z,Load Z-A\n"
        "a,b,10G,1250,80%,10.1.0.0/31,1 High Street,e1,e2,15%,500M\n"
    )
    reading = read(links, "node,loopback,sid,overload,ingress,egress\na,10.0.0.1,7,yes,1G,2G\n")
    assert reading.network.nodes[0] == Node(
        "a", overload=True, router_id="10.0.0.1", sid=7, ingress=1, egress=2
    )
    ends = {"address": "10.1.0.0", "interface": "e1", "reverse_interface": "e2"}
    assert reading.network.links == (
        Link(
            "a-b", "a", "b", 10, delay_ms=1.25, reservable=0.8, load=1.5, reverse_load=0.5, **ends
        ),
    )
    assert warned(reading, "'1 High Street'")


def test_directions_keep_their_own_ends_and_counters():
    def direction(source, target, address, metric, load, **rest):
        rest |= {"metric": metric, "address": address, "load": load}
        return DraftLink("", source, target, capacity=Rate(10, "Gb/s"), **rest)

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
