"""Networks small enough to work out on paper."""

from dataclasses import replace

import pytest

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.failures import failure_model
from simulations.engine.failures.availability import availability
from simulations.engine.failures.reliability import Reliability
from simulations.engine.failures.sweep import sweep
from simulations.engine.network import Link, Network, Node
from simulations.engine.planning import what_to_buy
from simulations.engine.repairs import Loop, Repairs
from simulations.engine.runner import compare
from simulations.engine.settings import Settings
from simulations.engine.traffic import Traffic

from ..networks import network_of, plan_of

LINKS = Settings(risks=("link",))


def ring(demands="AC:6 BA:8", capacity=10):
    """A-B-C-D-E-A, with metrics of 1 and delays of 1 to 5 ms."""
    network = network_of("AB BC CD DE EA", demands, capacity=capacity)
    links = (replace(link, delay_ms=ms) for ms, link in enumerate(network.links, start=1))
    return replace(network, links=tuple(links))


def loads(plan, risks, phase):
    by_link = failure_model(plan).steps_as_dicts(risks)[-1]["loads"][phase]
    return {link: both for link, both in by_link.items() if any(both)}


def with_nodes(network, **fields):
    nodes = (replace(node, **fields.get(node.id, {})) for node in network.nodes)
    return replace(network, nodes=tuple(nodes))


def normal(network):
    plan = plan_of(network, "igp")
    return {link.id: link.forward.primary for link in plan.links if link.forward.primary}


def test_traffic_is_split_at_each_router_and_not_by_path():
    split = normal(network_of("AB AC BD BD2 CD", "AD:12"))
    assert split == {"AB": 6, "AC": 6, "BD": 3, "BD2": 3, "CD": 6}


def test_decimal_metrics_tie_as_they_are_written():
    network = network_of("AB BC AC", "AC:8", metrics={"AB": 0.1, "BC": 0.2, "AC": 0.3})
    assert normal(network) == {"AB": 4, "BC": 4, "AC": 4}


def test_an_overloaded_router_receives_but_carries_no_transit():
    network = with_nodes(ring("AC:6 AB:1"), B={"overload": True})
    assert loads(plan_of(network, "igp"), ["link:AB"], "converged")["BC"] == [0, 1]
    assert normal(network) == {"AB": 1}


def test_crossing_a_lan_costs_only_what_entering_it_does():
    network = network_of("AL LB AB", "AB:8", metrics={"AL": 5, "LB": 5, "AB": 5})
    assert normal(with_nodes(network, L={"lan": True})) == {"AL": 4, "LB": 4, "AB": 4}


def test_a_repair_that_doubles_back_congests_until_the_network_converges():
    plan = plan_of(ring(), "ti-lfa", risks=("link",))
    around = {"EA": [0, 6], "DE": [0, 6], "CD": [0, 6]}
    assert loads(plan, ["link:BC"], "repair") == {"AB": [6, 14], **around}
    assert loads(plan, ["link:BC"], "converged") == {"AB": [0, 8], **around}
    [(scenario, stress), *_] = sweep(failure_model(plan)).cases()
    assert (scenario.risks, scenario.lost, stress.dropped) == (("link:BC",), 2, 0)
    assert (stress.repair, stress.converged) == (1.4, 0.8)
    reverse = plan.links[0].reverse
    assert (reverse.primary, reverse.shared, reverse.free) == (8, 6, -4)
    assert [(d.exposed, d.reason) for d in plan.demands] == [(("link:BC",), "no_bandwidth")] * 2


def test_a_link_that_is_exactly_full_is_not_congested_though_its_load_came_in_thirds():
    network = network_of("AB AB2 AB3 BC BC2", "AC:0.1 AC:0.2", capacity=0.3)
    assert {d.status for d in plan_of(network, "ti-lfa", risks=("link",)).demands} == {"protected"}


def test_two_alternates_that_guard_only_their_links_loop_when_the_node_fails():
    #  S --- N
    #   \   / \ 10
    #     E --- D
    network = network_of("SE NE SN ED ND", "SD:4", metrics={"ND": 10})
    plan = plan_of(network, "lfa", risks=("link",))
    assert loads(plan, ["node:E"], "repair") == {"SN": [4, 4]}
    [hit] = failure_model(plan).hits(["node:E"])
    assert hit.explanation == "It loops until the network converges, and then arrives."
    assert Loop("node:E", "S", "D", "SE") in Repairs(network, "lfa", LINKS).summary().loops
    guarded = plan_of(network, "lfa", risks=("link", "node"))
    assert loads(guarded, ["node:E"], "repair") == {"SN": [4, 0], "ND": [4, 0]}


@pytest.mark.parametrize(
    ("strategy", "kinds", "expected"),
    [
        ("igp", ("link",), (None, (), ())),
        ("lfa", ("link",), ("lfa", ("EA", "DE", "CD"), ())),
        ("ti-lfa", ("link",), ("ti-lfa", ("EA", "DE", "CD"), ())),
        (
            "auto-bypass",
            ("link",),
            ("bypass", ("EA", "DE", "CD", "BC"), ("link:DE", "link:CD", "link:BC")),
        ),
        ("auto-bypass", ("link", "node"), ("bypass", ("EA", "DE", "CD"), ("link:DE", "link:CD"))),
    ],
)
def test_each_strategy_repairs_a_ring_in_its_own_way(strategy, kinds, expected):
    repair = Repairs(ring(), strategy, Settings(risks=kinds)).find("A", "C", "AB")
    assert (repair.kind, repair.links, repair.segments) == expected


def test_a_neighbour_on_a_ring_has_no_alternate_and_needs_a_segment():
    assert "send the traffic back" in Repairs(ring(), "lfa").find("A", "B", "AB").why
    assert Repairs(ring(), "ti-lfa").find("A", "B", "AB").segments == ("node:C",)


def test_a_demand_whose_end_has_failed_loads_nothing():
    plan = plan_of(ring("AC:6"), "ti-lfa")
    for end in ("node:A", "node:C"):
        assert loads(plan, [end], "repair") == loads(plan, [end], "converged") == {}


@pytest.mark.parametrize(
    ("strategy", "recovery", "after"),
    [
        # Detection and the switch. B sends the traffic back to A: 1 + 1 + 5 + 4 + 3 ms.
        ("ti-lfa", 30 + 10, 14),
        ("frbpc", 30 + 10, 14),
        # B's notice crosses one link of 1 ms, and costs a router's 10 ms.
        ("sh-sfp", 30 + 11 + 10, 12),
        # E is the last to hear of BC, from B by way of A.
        ("igp", 30 + (11 + 15) + 200 + 200, 12),
    ],
)
def test_recovery_time_and_delay(strategy, recovery, after):
    found = compare(ring("AC:6"), Experiment(strategies=(strategy,), settings=LINKS, trials=1))
    figures = [found.tallies[strategy].final(m).mean for m in ("recovery_time", "delay")]
    assert figures == [recovery, 3]
    assert found.tallies[strategy].final("delay_after").mean == after


def test_times_follow_their_settings_and_a_length_stands_in_for_a_delay():
    network = network_of("AB AB2", "AB:1")
    assert plan_of(network, "lfa").demands[0].delay_ms is None
    network = replace(network, links=tuple(replace(link, km=400) for link in network.links))
    plan = plan_of(network, "lfa", detection_ms=3, switch_ms=1)
    assert (plan.demands[0].delay_ms, plan.recovery_ms) == (2, 4)


def test_the_time_line_of_a_routed_failure():
    moments = failure_model(plan_of(ring(), "ti-lfa", risks=("link",))).timeline(["link:BC"])
    assert [(moment.stage, moment.at_ms, moment.dropped) for moment in moments] == [
        ("cut", 0, 6),
        ("detection", 30, 6),
        ("local repair", 40, 0),
        ("convergence", 456, 0),
    ]


def test_the_verdict_keeps_to_the_time_limit_and_compares_with_today():
    def verdict(limit):
        asked = {"today": "ti-lfa", "max_recovery_ms": limit, "settings": LINKS, "trials": 1}
        return compare(ring(), Experiment(strategies=("igp", "lfa"), **asked)).verdict()

    assert verdict(1000).startswith("igp fully protects all")
    assert "2 more demands" in verdict(1000)
    assert "from 140% to 80%" in verdict(1000)
    assert "igp fully" not in verdict(50)
    assert verdict(20).startswith("No strategy in this run has traffic back within 20 ms")


def test_buying_covers_the_worst_load_of_both_phases():
    def bought(strategy):
        experiment = Experiment(strategies=(strategy,), settings=LINKS)
        return what_to_buy(ring(), experiment, strategy, module=3)

    found = bought("ti-lfa")
    assert ("AB", 2, 16) in [(up.id, up.modules, up.capacity_after) for up in found.upgrades]
    assert (found.short_now, found.growth.factor, found.unprotectable) == (2, 0.714, ())
    assert "AB" not in [upgrade.id for upgrade in bought("igp").upgrades]
    assert [group.demands for group in bought("lfa").unprotectable] == [2]


@pytest.mark.parametrize("bandwidth", [8, 15, 25])
def test_a_demand_is_unavailable_while_it_is_cut_off_or_congested(bandwidth):
    network = network_of("AB AB2", f"AB:{bandwidth}")
    rates = Reliability().rates(network)
    link, node = rates["link:AB"].unavailability, rates["node:A"].unavailability
    enough_links = {8: 1 - link**2, 15: (1 - link) ** 2, 25: 0}[bandwidth]
    [found] = availability(failure_model(plan_of(network, "igp")), depth=4).demands
    assert found.down == pytest.approx(1 - enough_links * (1 - node) ** 2, rel=1e-6)


def test_a_setting_that_means_nothing_to_routers_is_refused_or_noted():
    with pytest.raises(InputError, match="offered load: lfa refuses no demand"):
        Experiment(strategies=("lfa",), traffic=Traffic(demands=9, offered_load=2))
    [note] = Experiment(strategies=("lfa",), settings=Settings(shortfall="reject")).notes(ring())
    assert note.endswith("does not apply there: shortfall.")


def test_a_network_past_the_limit_is_refused_with_the_limit():
    nodes = tuple(Node(str(number)) for number in range(limits.MAX_ROUTED_NODES + 1))
    network = Network("large", nodes, (Link("link", "0", "1", 1),))
    with pytest.raises(InputError, match=r"2,501 nodes.* at most 2,500 nodes"):
        Experiment(strategies=("igp",)).check_on(network)
