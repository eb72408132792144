from collections import Counter
from dataclasses import replace

import pytest

from simulations.engine.network import PROTECTION_CLASSES
from simulations.engine.runner import make_plan
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic
from tests.engine import oracle
from tests.engine.local.cases import FREES_PRIMARY, varied_experiment
from tests.engine.local.test_invariant import traffic_under
from tests.engine.networks import network_of, plan_of, random_network

from .test_length_limits import LEAN


def classes_of(plan):
    return [demand.protection_class for demand in plan.demands]


def test_lean_path_follows_a_stated_class_and_takes_sh_sfp_for_the_others():
    network = network_of("AB BC CA", "AB:1:de-sfp " + "AB:0.1 " * 9)
    assert classes_of(plan_of(network, "lean-path")) == ["de-sfp"] + ["sh-sfp"] * 9


def test_given_shares_lean_path_draws_the_classes_that_mixed_does():
    traffic = Traffic(demands=50, class_shares=dict.fromkeys(PROTECTION_CLASSES, 1))
    lean, mixed = (plan_of(random_network(1), name, traffic) for name in ("lean-path", "mixed"))
    assert classes_of(lean) == classes_of(mixed)
    assert set(classes_of(lean)) == set(PROTECTION_CLASSES)


def test_with_room_to_spare_lean_path_protects_every_demand_that_mixed_does():
    traffic = Traffic(
        demands=40, bandwidth=(1, 9), class_shares=dict.fromkeys(PROTECTION_CLASSES, 1)
    )
    for seed in range(40):
        network = random_network(seed, capacity=(2_000, 9_000))
        lean, mixed = (
            [(d.status == "protected", d.reason) for d in plan_of(network, name, traffic).demands]
            for name in ("lean-path", "mixed")
        )
        assert lean == mixed, seed


def test_a_backup_uses_a_full_link_whose_reservation_it_can_share():
    network = network_of("AB CD AE CE EF FB FD", "AB:3 CD:3", capacity={"EF": 3})
    one_way = tuple(replace(link, reverse_capacity=0) for link in network.links)
    plan = plan_of(replace(network, links=one_way), "lean-path")
    assert [demand.backups[0].links[1] for demand in plan.demands] == ["EF", "EF"]
    assert plan.links[4].forward == (0, 0, 3, 0)


@pytest.mark.parametrize("strategy", LEAN)
def test_a_primary_that_cannot_be_protected_gives_way_to_one_that_can(strategy):
    # Every way around A-B runs through one of its ducts.
    network = network_of("AB AC CB AD DB", "AB:1", srlgs={"north": "AB AC", "south": "AB DB"})
    network = replace(network, links=tuple(replace(k, capacity=99) for k in network.links))
    [demand] = plan_of(network, strategy).demands
    assert (demand.status, len(demand.primary)) == ("protected", 2)


@pytest.mark.parametrize("strategy", LEAN)
def test_the_unit_of_bandwidth_changes_no_path(strategy):
    for seed in range(8):
        network, chosen = random_network(seed), []
        for factor in (1, 1_000, 0.125):
            links = tuple(
                replace(
                    k, capacity=k.capacities[0] * factor, reverse_capacity=k.capacities[1] * factor
                )
                for k in network.links
            )
            traffic = Traffic(demands=60, bandwidth=(1, 6), scale=factor)
            plan = plan_of(replace(network, links=links), strategy, traffic)
            chosen.append([(demand.primary, demand.backups) for demand in plan.demands])
        assert chosen[0] == chosen[1] == chosen[2], seed


def test_only_three_strategies_count_on_freed_bandwidth():
    network = network_of("AB BC CA", "AB:1")
    assert {name for name in STRATEGIES if plan_of(network, name).frees_primary} == {*FREES_PRIMARY}


@pytest.mark.parametrize("strategy", ["lean-local", "lean-facility"])
def test_a_link_shares_exactly_what_its_worst_failure_adds_to_its_primaries(strategy):
    for seed in range(20):
        network = random_network(seed)
        experiment = varied_experiment(strategy, seed, demands=40, pooling="per-direction")
        plan, worst = make_plan(network, experiment), Counter()
        for down in [set(), *oracle.failing(network, plan.settings.risks).values()]:
            worst |= sum(traffic_under(plan, down), Counter())
        for link, planned in zip(network.links, plan.links, strict=True):
            for start, parts in ((link.source, planned.forward), (link.target, planned.reverse)):
                held = oracle.exact(parts.primary) + oracle.exact(parts.shared)
                assert held == worst[link.id, start], seed
