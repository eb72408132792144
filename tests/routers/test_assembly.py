"""What is made of databases that are partial, doubled or at odds, and what is said about it."""

import re

import pytest

from ..formats.helpers import node_ids, warned
from .helpers import OSPF_FILES, directions, level, lsp, read, refusal, sample
from .printing import ISIS, every_form, printed, random_network

PAIR = lsp("a", "b") + lsp("b", "a")


def link_ids(reading):
    return [link.id for link in reading.network.links]


def ends(own, far):
    return f"Interface IP Address: 10.0.0.{own}", f"Neighbor IP Address: 10.0.0.{far}"


def test_a_one_way_adjacency_is_named_and_left_out():
    reading = read(level(2, lsp("a", "b", "c", "d"), lsp("b", "a"), lsp("c")))
    assert link_ids(reading) == ["a-b"]
    assert warned(reading, "2 one-way adjacencies, as routers do: 'a to c', 'a to d'")
    assert warned(reading, "it lacks 1 router that others list as a neighbour ('d')")


def test_one_of_two_parallel_links_can_be_one_way():
    a = lsp("a", ("b", 5, *ends(1, 2)), ("b", 7, *ends(5, 6)))
    reading = read(level(2, a, lsp("b", ("a", 9, *ends(6, 5)))))
    assert [link.metrics for link in reading.network.links] == [(7, 9)]
    assert warned(reading, "'a to b'")


def test_parallel_links_without_addresses_are_paired_aloud():
    reading = read(level(2, lsp("a", ("b", 5), ("b", 50)), lsp("b", ("a", 51), ("a", 5))))
    assert sorted(link.metrics for link in reading.network.links) == [(5, 5), (50, 51)]
    assert warned(reading, "nearest metrics were paired: 'a-b'")


def test_fragments_are_joined_and_a_missing_one_is_named():
    overloaded = "0x00000001 0x1a2b 900 0/0/1"
    reading = read(level(2, lsp("a"), lsp("a.00-02", "b", header=overloaded), lsp("b", "a")))
    assert link_ids(reading) == ["a-b"]
    assert not reading.network.nodes[0].overload
    assert warned(reading, "a fragment is missing from 1 LSP ('a 01')")


def test_the_newest_copy_counts_and_a_purged_one_does_not():
    newer = lsp("a", ("b", 20), "c", header="0x00000002 0x1a2b 900 0/0/0")
    purged = lsp("c", "a", header="0x00000003 0x0000 0 (1100) 0/0/0")
    reading = read(level(2, newer, purged), level(2, PAIR, lsp("c", "a")))
    assert [link.metrics for link in reading.network.links] == [(20, 10)]
    assert warned(reading, "1 purged")


@pytest.mark.parametrize("form", [k for k in every_form(random_network(1)) if " " in k])
def test_a_dump_that_stops_early_says_so(form):
    text = every_form(random_network(1))[form]
    for share in (0.3, 0.5, 0.7):
        assert warned(read(text[: int(share * len(text))]), "cut short")
    assert warned(read(f"{text} --More-- "), "where the pager waited")


def test_a_listing_with_fewer_lsps_than_it_counts_is_cut_short():
    assert warned(read(level(2, PAIR) + "Total Level-2 LSP count: 3\n"), "counts 3 LSPs")


TWO_LEVELS = level(2, lsp("b", ("c", 30), "d"), lsp("c", ("b", 30)), lsp("d", "b")) + level(
    1, lsp("a", "b"), lsp("b", "a", "c"), lsp("c", "b")
)


def test_levels_are_merged_with_a_warning_unless_one_is_chosen():
    merged = read(TWO_LEVELS)
    assert {k.id: k.metric for k in merged.network.links} == {"b-a": 10, "b-c": 10, "b-d": 10}
    assert warned(merged, "treated as flat")
    assert warned(merged, "differ between levels")
    assert merged.databases.areas == ("level-1", "level-2")
    for name in ("2", "L2", "level-2"):
        chosen = read(TWO_LEVELS, area=name)
        assert {k.id: k.metric for k in chosen.network.links} == {"b-c": 30, "b-d": 10}
        assert not warned(chosen, "flat")
    assert "there are 'level-1', 'level-2'" in refusal(TWO_LEVELS, area="3")


def test_a_link_that_is_two_way_only_across_levels_is_kept_aloud():
    reading = read(level(1, lsp("a", "b"), lsp("b")) + level(2, lsp("a"), lsp("b", "a")))
    assert link_ids(reading) == ["a-b"]
    assert warned(reading, "only in different levels")
    assert not warned(reading, "one-way")


def test_an_instance_is_chosen_by_its_process_or_its_vrf():
    other = level(2, lsp("x", "y"), lsp("y", "x"))
    heading = "IS-IS Process: core LSP database VRF: {}\n".format
    text = heading("default") + level(2, PAIR) + heading("red") + other
    assert warned(read(text), "merged 2 instances ('core', 'core/red')")
    assert node_ids(read(text, instance="core")) == ["a", "b"]
    assert node_ids(read(text, instance="red")) == ["x", "y"]
    assert "no instance 'blue'" in refusal(text, instance="blue")


def test_an_ospf_area_has_two_spellings():
    texts = list(map(sample, OSPF_FILES))
    assert read(*texts, area="0").network == read(*texts, area="0.0.0.0").network


def test_a_lan_that_two_levels_see_differently_is_one_lan():
    def lan(name, members):
        pseudonode = lsp(f"{name}-00", *((member, 0) for member in members))
        return "".join(lsp(member, name) for member in members) + pseudonode

    network = read(level(1, lan("a.01", "ab")) + level(2, lan("c.02", "abc"))).network
    assert directions(network) == [(member, "LAN", 10) for member in "abc"]


def test_a_router_that_the_pseudonode_does_not_list_is_not_on_the_lan():
    members = "".join(lsp(name, "a.01") for name in "abc")
    reading = read(level(2, members, lsp("a.01-00", ("a", 0), ("b", 0))))
    assert link_ids(reading) == ["a-b"]
    assert warned(reading, "'c to LAN a.01'")


def test_hostnames_that_ios_cuts_short_are_told_apart_by_address():
    def core(number, *addresses):
        more = f"  Hostname: amsterdam-core-{number}"
        return lsp("amsterdam-core", ("edge", 10, *ends(*addresses)), more=more)

    edge = lsp("edge", ("amsterdam-core", 2, *ends(6, 5)), ("amsterdam-core", 1, *ends(2, 1)))
    text = level(2, core(1, 1, 2), core(2, 5, 6), edge)
    metrics = {link.source: link.reverse_metric for link in read(text).network.links}
    assert metrics == {"amsterdam-core-1": 1, "amsterdam-core-2": 2}
    assert "may be any of" in refusal(re.sub(".*IP Address.*\n", "", text))


def test_routers_with_one_hostname_stay_two():
    text = printed(random_network(2), ISIS["arista"]).replace("pe-3.lab", "pe-4.lab")
    reading = read(text)
    assert len(reading.network.links) == len(random_network(2).links)
    assert "pe-4.lab (0000.0000.0003)" in node_ids(reading)


def without_te(text):
    return re.sub(r"(?m)^    (Local|Remote|Max).*\n", "", text)


@pytest.mark.parametrize("seed", range(5))
def test_frr_system_ids_are_matched_by_order_where_there_are_no_addresses(seed):
    truth = random_network(seed, size=12)
    text = without_te(printed(truth, ISIS["frr"]))
    assert {row[:3] for row in directions(read(text).network)} == set(directions(truth))

    gone = "pe-5.lab"
    rest = {row for row in directions(truth) if gone not in row}
    forgotten = re.sub(r"  Extended Reachability: 0000.0000.0005.*\n", "", text)
    not_listed = re.sub(rf"{gone}\.00-00.*\n( .*\n)+", "", text)
    if seed == 1:
        # Here the next router has the same neighbours, so nothing tells which of the two has gone.
        assert all("show isis hostname" in refusal(each) for each in (forgotten, not_listed))
        return
    for damaged in (forgotten, not_listed):
        reading = read(damaged)
        assert set(directions(reading.network)) == rest
        assert warned(reading, "show isis hostname")


def test_frr_system_ids_that_cannot_be_matched_are_not_guessed():
    text = without_te(sample("isis_database_detail.txt"))
    partial = re.sub(r"\nr[147]\.00-00.*\n( .*\n)+", "\n", text)
    assert "show isis hostname" in refusal(partial)
    assert len(read(partial, sample("isis_hostname.txt")).network.links) == 13


@pytest.mark.parametrize(
    ("near", "far", "capacities", "reservable", "warning"),
    [
        ((10**7, 0), (10**7, 0), (10, 10), None, "as where RSVP is off"),
        ((10**7, 2 * 10**7), (10**7, 2 * 10**7), (10, 10), 1, "more than the whole"),
        ((10**7, 10**6), (0, 0), (10, 10), 0.1, "only one end"),
        ((0, 0), (0, 0), (100, 100), None, "no bandwidth for 1 link ('a-b')"),
        ((199999995, 99999997), (10**6, 10**6), (200, 1), 0.5, None),
    ],
)
def test_odd_bandwidths_are_named(near, far, capacities, reservable, warning):
    def te(kbits):
        return f"Physical BW: {kbits[0]} kbits/sec", f"Reservable BW: {kbits[1]} kbits/sec"

    reading = read(level(2, lsp("a", ("b", 1, *te(near))), lsp("b", ("a", 1, *te(far)))))
    [link] = reading.network.links
    assert (link.capacities, link.reservable) == (capacities, reservable)
    assert warned(reading, warning) if warning else not reading.warnings


def test_an_srlg_that_fits_several_parallel_links_is_on_them_all():
    srlg = "  MPLS SRLG: b.00\n    SRLGs:\n      [0]: 7, [1]: 8\n"
    text = level(2, lsp("a", "b", "b") + srlg, lsp("b", "a", "a"))
    assert [link.srlgs for link in read(text).network.links] == [("7", "8")] * 2


def test_srlgs_in_an_unknown_form_are_named():
    reading = read(level(2, lsp("a", "b") + "  Shared Risk Groups of b: 7\n", lsp("b", "a")))
    assert warned(reading, "SRLGs on 1 line (first in line 5)")


def test_a_link_that_only_ipv6_uses_is_named():
    six = "  Metric: 10  IS (MT-IPv6) {}.00\n".format
    reading = read(level(2, lsp("a", "b") + six("c"), lsp("b", "a"), lsp("c") + six("a")))
    assert warned(reading, "only IPv6 is routed on 1 link ('a-c')")


def test_ospf_links_may_be_unnumbered_virtual_or_aged_out():
    def lsa(router, age, *links):
        head = f"LS age: {age}\nLS Type: Router Links\nAdvertising Router: {router}\n"
        return head + "".join(
            f"Link connected to: {kind}\n(Link ID) Neighboring Router ID: {far}\n"
            "(Link Data) Router Interface address: 0.0.0.7\nTOS 0 Metrics: 65535\n"
            for kind, far in links
        )

    direct, virtual = "another Router (point-to-point)", "a Virtual Link"
    reading = read(
        lsa("1.1.1.1", 5, (direct, "2.2.2.2"), (virtual, "2.2.2.2"), (direct, "3.3.3.3"))
        + lsa("2.2.2.2", "5 (DoNotAge)", (direct, "1.1.1.1"), (virtual, "1.1.1.1"))
        + lsa("3.3.3.3", "MAXAGE(3601)", (direct, "1.1.1.1"))
    )
    assert directions(reading.network, "address")[0] == ("1.1.1.1", "2.2.2.2", 65535, None, None)
    assert len(reading.network.links) == 1
    assert warned(reading, "virtual links")
