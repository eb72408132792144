"""Laying a new dump over a stored network, and comparing versions."""

from dataclasses import replace

from simulations.engine.changes import find_changes
from simulations.engine.network import Demand, Link, Network, Node

from ..formats.helpers import warned
from .helpers import level, lsp, read, refusal
from .printing import ISIS, OSPF, printed, random_network

TRUTH = random_network(4)


def completed(network):
    """With all that an operator adds to a dump."""
    nodes = tuple(replace(node, lon=at, lat=-at) for at, node in enumerate(network.nodes))
    links = tuple(
        replace(link, srlgs=(f"duct {link.address}",), km=at + 1, interface=f"et-{at}")
        for at, link in enumerate(network.links)
    )
    demands = tuple(Demand(node.id, node.id, nodes[0].id, 0.25) for node in nodes[1:])
    return replace(network, name="mine", nodes=nodes, links=links, demands=demands)


STORED = completed(read(printed(TRUTH, ISIS["frr"])).network)


def summary(before, after):
    return {(c.item, c.id, c.kind, c.describe()) for c in find_changes(before, after)}


def test_the_same_routers_in_another_order_and_dialect_change_nothing():
    turned = replace(TRUTH, nodes=TRUTH.nodes[::-1], links=TRUTH.links[::-1])
    assert read(printed(turned, ISIS["junos"]), base=STORED).network == STORED


def test_routers_without_hostnames_keep_their_stored_names():
    network = read(printed(TRUTH, OSPF["huawei"]), base=STORED).network
    assert summary(STORED, network) == {("node", "pe-2.lab", "changed", "overload yes → no")}


def test_a_new_dump_keeps_what_was_added_and_shows_what_changed():
    gone, twin, slower = TRUTH.nodes[-1].id, TRUTH.links[0], TRUTH.links[1]
    new = Node("new", router_id="10.9.9.9", sid=99)
    added = replace(twin, id="x", target="new", address="10.9.0.1", reverse_address="10.9.0.2")
    links = [
        replace(k, metric=5000, reverse_metric=k.metrics[1]) if k is slower else k
        for k in TRUTH.links
        if k is not twin and gone not in (k.source, k.target)
    ]
    later = replace(TRUTH, nodes=(*TRUTH.nodes[:-1], new), links=(*links, added))
    text = printed(later, ISIS["frr"]).replace("pe-3.lab", "renamed")
    reading = read(text, base=STORED)

    stored_id = {link.address: link.id for link in STORED.links}
    assert summary(STORED, reading.network) == {
        ("node", gone, "vanished", ""),
        ("node", "new", "appeared", ""),
        ("node", "renamed", "changed", "id pe-3.lab → renamed"),
        ("link", f"{twin.source}-new", "appeared", ""),
        ("link", stored_id[slower.address], "changed", f"forward metric {slower.metric} → 5,000"),
        ("demand", gone, "vanished", ""),
        *(
            ("link", stored_id[k.address], "vanished", "")
            for k in TRUTH.links
            if k is twin or gone in (k.source, k.target)
        ),
    }
    assert reading.network.name == "mine"
    assert all(k.srlgs == (f"duct {k.address}",) for k in reading.network.links[:-1])
    assert warned(reading, f"dropped 1 demand to or from what has gone: '{gone}'")
    assert warned(reading, "no SRLG is known for 1 new link")


def test_a_dump_takes_the_stored_unit_and_leaves_capacities_that_it_lacks():
    links = (Link("x", "b", "a", 500, srlgs=("duct",)), Link("y", "b", "c", 700))
    stored = Network("n", tuple(map(Node, "abc")), links, unit="Mb/s")
    rate = "Physical BW: 1000000 kbits/sec"
    text = level(2, lsp("a", ("b", 1, rate)), lsp("b", ("a", 2, rate), "c"), lsp("c", "b"))
    assert read(text, base=stored).network.links == (
        Link("x", "b", "a", 1000, 2, srlgs=("duct",), reverse_metric=1),
        Link("y", "b", "c", 700, 10),
    )


def test_a_lan_is_the_same_under_another_designated_router():
    def dump(name):
        pseudonode = lsp(f"{name}-00", *((member, 0) for member in "abc"))
        return level(2, *(lsp(member, name) for member in "abc"), pseudonode)

    stored = completed(read(dump("a.01")).network)
    assert read(dump("c.05"), base=stored).network == stored


def test_a_dump_of_another_network_is_refused():
    assert "none of its routers" in refusal(level(2, lsp("x", "y"), lsp("y", "x")), base=STORED)


def test_a_link_whose_ends_were_swapped_has_not_changed():
    nodes = tuple(map(Node, "ab"))
    before = Network("n", nodes, (Link("x", "a", "b", 1, 2, reverse_metric=3, load=4),))
    after = Network("n", nodes, (Link("x", "b", "a", 1, 3, reverse_metric=2, reverse_load=4),))
    assert not find_changes(before, after)
    wider = after.with_capacity(8)
    assert summary(before, wider) == {("link", "x", "changed", "capacity 1 → 8")}
