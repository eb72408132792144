import random

import pytest

from simulations.engine.traffic import Traffic

from . import oracle
from .networks import network_of, plan_of, random_network

CLASSES = ("up", "sh-sfp", "de-sfp", "sh-dfp", "de-dfp", "mixed")


def varied_settings(seed):
    draw = random.Random(seed)
    return {
        "risks": draw.choice(
            [("link",), ("link", "srlg"), ("node",), *[("link", "node", "srlg")] * 3]
        ),
        "shortfall": draw.choice(["degrade", "degrade", "reject"]),
        "symmetric": draw.random() < 0.25,
        "pooling": draw.choice(["per-direction"] * 3 + ["per-link"]),
    }


@pytest.mark.parametrize("strategy", CLASSES)
def test_a_demand_survives_all_but_its_exposed_risks_within_what_is_reserved(strategy):
    statuses = set()
    for seed in range(40):
        network, traffic = random_network(seed), Traffic(demands=45, bandwidth=(0.1, 6))
        plan = plan_of(network, strategy, traffic, seed, **varied_settings(seed))
        statuses |= {demand.status for demand in plan.demands}
        carried = [demand for demand in plan.demands if demand.status != "rejected"]
        for risk, down in oracle.failing(network, plan.settings.risks).items():
            alive = [d for d in carried if risk not in (f"node:{d.source}", f"node:{d.target}")]
            arriving = [demand for demand in alive if oracle.walk(plan, demand, down)[0]]
            assert arriving == [demand for demand in alive if risk not in demand.exposed]
            load = oracle.loads(plan, arriving, down)
            assert not oracle.overfull(plan, load, ("primary", "dedicated", "shared")), (seed, risk)
    everything = {"protected", "partial", "unprotected", "rejected"}
    assert statuses == ({"unprotected", "rejected"} if strategy == "up" else everything)


def test_tenths_add_up_exactly():
    plan = plan_of(network_of("AB", "AB:0.1 AB:0.2 AB:0.000001", capacity=0.3), "up")
    assert [demand.status for demand in plan.demands] == ["unprotected"] * 2 + ["rejected"]
    assert plan.links[0].forward == (0.3, 0, 0, 0)


def test_backups_that_no_one_failure_needs_together_share_bandwidth():
    # A-B and C-D are backed up over the middle link E-F.
    network = network_of("AB CD AE CE EF FB FD", "AB:3 CD:4", capacity={"AB": 99, "CD": 99})
    shared, dedicated = (plan_of(network, name).links[4] for name in ("sh-sfp", "de-sfp"))
    assert (shared.forward.shared, dedicated.forward.dedicated) == (4, 7)
    assert shared.sized_by[0] == ("link:CD",)


def test_an_srlg_across_both_primaries_ends_the_sharing():
    network = network_of(
        "AB CD AE CE EF FB FD", "AB:3 CD:4", capacity={"AB": 99, "CD": 99}, srlgs={"duct": "AB CD"}
    )
    assert plan_of(network, "sh-sfp").links[4].forward.shared == 7


def test_a_demand_behind_a_bridge_is_exposed_to_that_alone_or_refused():
    network = network_of("AB BC CA CD", "AD:1")
    [demand] = plan_of(network, "sh-sfp").demands
    assert (demand.status, demand.reason) == ("partial", "no_route")
    assert demand.exposed == ("link:CD", "node:C")
    refused = plan_of(network, "sh-sfp", shortfall="reject")
    assert (refused.demands[0].status, refused.demands[0].reason) == ("rejected", "no_route")
    assert all(link.forward.free == link.reverse.free == 10 for link in refused.links)


def test_a_no_risk_link_is_shared_by_primary_and_backup_and_reserved_once():
    network = network_of("AB BC CA CD", "AD:1", no_risk=["CD"])
    plan = plan_of(network, "de-sfp", risks=("link",))
    assert plan.demands[0].status == "protected"
    assert plan.links[3].forward == (1, 0, 0, 9)


def test_a_double_fault_demand_with_two_paths_keeps_them_and_is_partial():
    [demand] = plan_of(network_of("AB BC CA", "AB:1"), "sh-dfp").demands
    assert (demand.status, len(demand.backups), demand.exposed) == ("partial", 1, ())


def test_mixed_follows_a_stated_class_and_draws_the_others():
    network = network_of("AB BC CA", "AB:1:up AB:1")
    plan = plan_of(network, "mixed", Traffic(class_shares={"de-sfp": 1}))
    assert [demand.protection_class for demand in plan.demands] == ["up", "de-sfp"]
