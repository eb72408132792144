"""What one real router prints reads back as the network that the routers were given."""

from collections import defaultdict
from dataclasses import replace

import pytest

from simulations.engine.network import Link, Network, Node
from simulations.engine.repairs import Repairs
from simulations.engine.settings import Settings
from simulations.formats import ROUTER_COMMANDS

from .helpers import directions, read
from .lab import Lab

[FRR] = (each for each in ROUTER_COMMANDS if each.system == "FRR")
# Parallel links that differ in capacity alone, ties, an asymmetric metric and a LAN.
LINKS = (
    Link("ab", "a", "b", 10, 10, reservable=0.5, delay_ms=1.5),
    Link("ab2", "a", "b", 400, 10),
    Link("bc", "b", "c", 100, 10, reverse_metric=45),
    Link("cd", "c", "d", 100, 10, reverse_capacity=40),
    Link("de", "d", "e", 2.5, 20),
    Link("ef", "e", "f", 100, 10),
    Link("fa", "f", "a", 100, 10),
    Link("cg", "c", "g", 10, 5),
    Link("ge", "g", "e", 10, 5),
    *(Link(f"{name}-lan", name, "lan", 10, 20) for name in "bdf"),
)


def as_configured(lab):
    """With the ids and addresses that the lab gave out."""

    def address(router, link):
        return lab.ports[router][link.id].address if router in lab.ports else None

    nodes = (replace(n, router_id=lab.router_ids.get(n.id)) for n in lab.network.nodes)
    links = (
        replace(k, address=address(k.source, k), reverse_address=address(k.target, k))
        for k in lab.network.links
    )
    return replace(lab.network, nodes=tuple(nodes), links=tuple(links))


def next_hops(network):
    """By the router ids of a pair: the addresses of the interfaces that its traffic leaves by."""
    ids, found = {node.id: node.router_id for node in network.nodes}, defaultdict(set)
    for hop in Repairs(network, "igp", Settings(risks=("link",))):
        link = network.links[network.link_index[hop.link]]
        own = link.address if link.source == hop.plr else link.reverse_address
        found[ids[hop.plr], ids[hop.destination]].add(own)
    return found


@pytest.mark.parametrize("protocol", ["isis", "ospf"])
def test_one_dump_gives_the_graph_and_every_routers_next_hops(protocol):
    nodes = (*(Node(name, overload=name == "g") for name in "abcdefg"), Node("lan", lan=True))
    with Lab(Network("lab", nodes, LINKS), protocol) as lab:
        commands = getattr(FRR, protocol)
        log = "".join(f"a# {command}\n{lab.vtysh('a', command)}" for command in commands)
        theirs = {
            (lab.router_ids[router], lab.router_ids[destination]): {
                lab.ports[router][hop.link].address for hop in hops
            }
            for router in lab.routers
            for destination, hops in lab.next_hops(router).items()
        }
    found, truth = read(log).network, as_configured(lab)
    assert next_hops(found) == theirs
    assert len(theirs) == 7 * 6
    assert max(map(len, theirs.values())) > 2
    if protocol == "ospf":
        # OSPF has no overload bit: such a router advertises the largest cost.
        truth = replace(truth, links=tuple(map(shunning_g, truth.links)))
    else:
        assert {n.id: (n.sid, n.overload) for n in found.nodes if not n.lan} == {
            router: (sid, router == "g") for router, sid in lab.sids.items()
        }
    fields = ("address", "capacity", "delay_ms")
    assert directions(found, *fields, by="router_id") == directions(truth, *fields, by="router_id")
    assert sorted(link.reservable for link in found.links) == [0.5] + [1] * (len(LINKS) - 1)


def shunning_g(link):
    ends = zip((link.source, link.target), link.metrics, strict=True)
    forward, reverse = (2**16 - 1 if router == "g" else metric for router, metric in ends)
    return replace(link, metric=forward, reverse_metric=reverse)
