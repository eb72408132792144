"""Tunnels, read back by other code and followed from router to router."""

import re
from collections import Counter
from dataclasses import replace

import pytest

from simulations.engine.errors import InputError
from simulations.engine.network import Demand, Node
from simulations.engine.strategies import STRATEGIES
from simulations.export import TunnelOptions, export_tunnels

from ..engine.networks import network_of, plan_of
from .cases import addressed, random_plan
from .readers import READERS

END_TO_END = [name for name, s in STRATEGIES.items() if s.family == "End to end"]
FACILITY = [name for name, s in STRATEGIES.items() if s.family == "Facility"]
SQUARE = addressed(network_of("AB BC CD DA", "AC:2.5"))


class Wiring:
    """What the cables would make of addresses and interface names."""

    def __init__(self, network):
        self.owner = {node.router_id: node.id for node in network.nodes}
        self.link_into, self.link_at = {}, {}
        for link in network.links:
            for near, far, address, interface in (
                (link.source, link.target, link.address, link.interface),
                (link.target, link.source, link.reverse_address, link.reverse_interface),
            ):
                address = address.partition("/")[0]
                self.owner[address], self.link_into[far, address] = near, link.id
                self.link_at[near, interface] = link.id

    def follow(self, router, hops, destination):
        links = []
        for hop in hops:
            links.append(self.link_into[router, hop])
            router = self.owner[hop]
        assert router == self.owner[destination]
        return tuple(links)


def read_back(plan, to):
    """Every tunnel as its start, its paths, their kb/s, and the bypasses that routers give it."""
    wiring, made = Wiring(plan.network), export_tunnels(plan, to, TunnelOptions(loopback="Lo0"))
    routers = {file.router: READERS[to](file.text) for file in made.files}
    assert not any(READERS[to](file.text, file.rollback).statements for file in made.files)
    bypasses = {
        (plr, wiring.link_at[plr, port], wiring.owner[end]): wiring.follow(plr, hops, end)
        for plr, router in routers.items()
        for port, end, hops in router.bypasses()
    }
    found = Counter()
    for start, router in routers.items():
        for end, paths, protection in router.lsps():
            routes = tuple(wiring.follow(start, hops, end) for hops, _ in paths)
            nodes, repairs = plan.network.nodes_along(start, routes[0]), []
            for at, link in enumerate(routes[0] if protection else ()):
                reach = nodes[at + 1 : at + 2 + (protection == "node")]
                keys = [(nodes[at], link, node) for node in reversed(reach)]
                repairs += [bypasses[key] for key in keys if key in bypasses][:1]
            found[start, routes, tuple(kbps for _, kbps in paths), tuple(repairs)] += 1
    return found


def planned(plan, to):
    expected = Counter()
    for demand in plan.demands:
        if demand.status == "rejected":
            continue
        kbps, backups = demand.bandwidth * 1e6, tuple(backup.links for backup in demand.backups)
        if plan.scope == "local":
            expected[demand.source, (demand.primary,), (round(kbps),), backups] += 1
            continue
        rates = [round(kbps)] + [round(kbps) * ("de-" in demand.protection_class)] * len(backups)
        rates = (min(rates),) * len(rates) if to == "openconfig" else tuple(rates)
        routes = (demand.primary, *backups)
        expected[demand.source, routes, rates, ()] += 1
        if plan.settings.symmetric:
            expected[demand.target, tuple(route[::-1] for route in routes), rates, ()] += 1
    return expected


@pytest.mark.parametrize("strategy", END_TO_END + FACILITY)
def test_the_files_read_back_to_the_plan_and_the_rollback_leaves_nothing(strategy):
    backups = 0
    for seed in range(6):
        plan = random_plan(
            seed, strategy, shortfall="reject" if strategy in FACILITY else "degrade"
        )
        if all(demand.status == "rejected" for demand in plan.demands):
            continue
        backups += sum(len(demand.backups) for demand in plan.demands)
        for to in READERS:
            assert read_back(plan, to) == planned(plan, to), (seed, to)
    assert backups > 30 or strategy == "up"


def test_a_plan_short_of_room_is_refused_unless_routers_would_do_as_it_says():
    refusals, with_gaps = [], 0
    for seed in range(40):
        plan = random_plan(seed, FACILITY[seed % len(FACILITY)])
        try:
            found = read_back(plan, "iosxr")
        except InputError as error:
            refusals.append(str(error))
            continue
        assert found == planned(plan, "iosxr"), seed
        with_gaps += any(demand.status == "partial" for demand in plan.demands)
    assert min(len(refusals), with_gaps) >= 5
    assert all("shortfall set to reject" in refusal for refusal in refusals)


@pytest.mark.parametrize("to", READERS)
def test_every_file_says_that_it_is_untried_and_that_the_plan_is_the_guarantee(to):
    for strategy, is_shared in (("sh-sfp", True), ("de-sfp", False)):
        [file] = export_tunnels(plan_of(SQUARE, strategy), to).files
        text = re.sub(r"\n(#|!!) +", " ", file.text).lower()
        assert "not tried on a" in text
        assert ("the plan is the guarantee" in text) == is_shared


@pytest.mark.parametrize(
    ("strategy", "settings", "words"),
    [
        ("frbpc", {}, "nearest strategy that can be exported is npp"),
        ("lean-local", {}, "is lean-facility"),
        ("ti-lfa", {}, "lays no tunnels"),
        ("sh-sfp", {"pooling": "per-link"}, "each direction"),
        ("npp", {"unlimited_primaries": True}, "each direction"),
    ],
)
def test_what_routers_cannot_be_told_is_refused(strategy, settings, words):
    with pytest.raises(InputError, match=words):
        export_tunnels(plan_of(SQUARE, strategy, **settings), "junos")


def test_tunnels_past_what_is_reservable_are_refused():
    plan = plan_of(SQUARE, "up")
    links = tuple(replace(link, reservable=0.2) for link in SQUARE.links)
    with pytest.raises(InputError, match=r"signal 2\.5, but its routers let them reserve only 2"):
        export_tunnels(replace(plan, network=replace(SQUARE, links=links)), "junos")


def test_all_that_is_missing_is_listed_at_once():
    links = list(SQUARE.links)
    links[0] = replace(links[0], reverse_address=None, interface=None)
    links[1] = replace(links[1], reverse_address="2001:db8::1")
    links[3] = replace(links[3], address=links[2].address)
    nodes = tuple(replace(node, router_id=None) for node in SQUARE.nodes)
    bare = replace(SQUARE, nodes=nodes, links=tuple(links), unit="units")
    both_ways = (Demand("ab", "A", "B", 1), *SQUARE.demands)
    with pytest.raises(InputError) as refusal:
        export_tunnels(plan_of(replace(bare, demands=both_ways), "npp"), "junos")
    for words in (
        "No bit rate: bandwidths are in 'units'",
        "No router id: 'B', 'C'",
        "No address: 'B' on link 'AB'",
        "No interface name: 'A' on link 'AB'",
        "Not an IPv4 address: '2001:db8::1' of 'C' on link 'BC'",
        "The same address twice: 10.0.2.1",
    ):
        assert words in str(refusal.value)


def test_a_unit_can_be_named_but_not_contradicted():
    def kbps(network, unit):
        made = export_tunnels(plan_of(network, "up"), "iosxr", TunnelOptions(unit=unit))
        return READERS["iosxr"](made.files[0].text).lsps()[0].paths[0][1], " ".join(made.notes)

    unitless = replace(SQUARE, unit="units")
    assert kbps(unitless, "Mbps")[0] == 2500
    rounded, notes = kbps(unitless, "kb/s")
    assert (rounded, "rounded down" in notes, "No loopback was named" in notes) == (2, True, True)
    with pytest.raises(InputError, match="the plan is in Gb/s"):
        kbps(SQUARE, "Mb/s")


def test_a_path_crosses_a_lan_in_one_hop_but_a_bypass_cannot_start_there():
    nodes = tuple(replace(node, lan=node.id == "B") for node in SQUARE.nodes)
    network = replace(SQUARE, nodes=nodes)
    [file] = export_tunnels(plan_of(network, "sh-sfp"), "junos").files
    [lsp] = READERS["junos"](file.text).lsps()
    assert sorted(hops for hops, _ in lsp.paths) == [["10.0.1.2"], ["10.0.3.1", "10.0.2.1"]]
    links = (*network.links[:3], replace(network.links[3], capacity=3))
    with pytest.raises(InputError, match="at the LAN 'B'"):
        export_tunnels(plan_of(replace(network, links=links), "npp"), "junos")


@pytest.mark.parametrize("strategy", ["sh-sfp", "npp"])
def test_no_name_can_add_a_line_or_a_command_or_leave_the_folder(strategy):
    names = {"A": "../x\ndelete protocols", "B": "Zürich?\t", "C": "zürich", "D": "ZÜRICH"}
    ids = ['d"; delete\r\nno router isis 1', "Москва", "Київ", "x" * 99, "x" * 98, "b-p", "b"]
    network = replace(
        SQUARE,
        nodes=tuple(Node(names[node.id], router_id=node.router_id) for node in SQUARE.nodes),
        links=tuple(
            replace(k, id=f"{k.id}\u2028!", source=names[k.source], target=names[k.target])
            for k in SQUARE.links
        ),
        demands=tuple(
            Demand(name, names["ABCD"[at % 4]], names["CDAB"[at % 4]], 1)
            for at, name in enumerate(ids)
        ),
    )
    plan = plan_of(network, strategy)
    for to in READERS:
        assert read_back(plan, to) == planned(plan, to)
    assert [file.name for file in export_tunnels(plan, "junos").files] == [
        "x-delete-protocols.set",
        "Zürich-3.set",
        "zürich.set",
        "ZÜRICH-2.set",
    ]


@pytest.mark.parametrize("name", ["all", "et-0/0/0 disable", "e0\nexit", "e0?", "e0\n"])
def test_an_interface_name_that_is_not_one_is_refused_not_mended(name):
    links = tuple(replace(link, interface=name) for link in SQUARE.links)
    with pytest.raises(InputError, match="Not an interface's name"):
        export_tunnels(plan_of(replace(SQUARE, links=links), "npp"), "junos")
