"""A link's reservable share limits the reserved strategies, and not the routed ones."""

import random
from dataclasses import replace

import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.experiment import Experiment
from simulations.engine.planning import proposal, what_to_buy
from simulations.engine.runner import make_plan
from simulations.engine.settings import Settings
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic

from .networks import network_of, plan_of, random_network


def with_shares(network, shares):
    links = zip(network.links, shares, strict=True)
    return replace(network, links=tuple(replace(link, reservable=share) for link, share in links))


def with_random_shares(seed):
    network = random_network(seed, capacity=(10, 30))
    shares = random.Random(seed).choices([None, 0, 0.25, 0.5, 0.75, 1.5], k=len(network.links))
    return with_shares(network, shares)


@pytest.mark.parametrize(("seed", "strategy"), list(enumerate(STRATEGIES)))
def test_a_plan_is_that_of_links_cut_down_to_their_shares(seed, strategy):
    def cut_down(link):
        share = 1 if link.reservable in (None, 1.5) else link.reservable
        forward, reverse = (capacity * share for capacity in link.capacities)
        return replace(link, capacity=forward, reverse_capacity=reverse, reservable=None)

    network = with_random_shares(seed)
    plan, of_smaller, of_whole = (
        plan_of(each, strategy, Traffic(demands=60, bandwidth=(1, 6)), seed)
        for each in (
            network,
            replace(network, links=tuple(map(cut_down, network.links))),
            with_shares(network, [None] * len(network.links)),
        )
    )
    assert (plan.demands, plan.links) == (of_smaller.demands, of_smaller.links)
    assert plan.demands != of_whole.demands


def test_a_share_is_taken_exactly_and_the_audit_holds_a_plan_to_it():
    network = with_shares(network_of("AB", "AB:2.1 AB:0.000001", capacity=3), [0.7])
    plan = plan_of(network, "up")
    assert [demand.status for demand in plan.demands] == ["unprotected", "rejected"]
    document = plan.to_dict()
    document["network"]["links"][0]["reservable"] = 0.6
    assert not audit_plan(document).passed


def test_routers_fill_the_whole_link():
    network = with_shares(network_of("AB", "AB:8"), [0.5])
    assert plan_of(network, "igp").worst_utilization == 0.8


def test_only_a_share_of_each_module_is_bought_for_reservations():
    network = with_shares(network_of("AB BC", "AB:25 AC:1"), [0.5, 0])
    purchases = what_to_buy(network, Experiment(strategies=("up",)), "up", module=10)
    assert [(up.id, up.capacity_after) for up in purchases.upgrades] == [("AB", 50)]
    assert "nothing may be reserved" in " ".join(group.why for group in purchases.unprotectable)


@pytest.mark.parametrize(
    ("seed", "strategy", "pooling"),
    [(1, "sh-sfp", "per-direction"), (2, "frbpc", "per-link"), (3, "lean-local", "per-direction")],
)
def test_upgrades_hold_within_the_shares(seed, strategy, pooling):
    network, traffic = with_random_shares(seed), Traffic(demands=30, bandwidth=(1, 9))
    settings = Settings(pooling=pooling)
    experiment = Experiment(strategies=(strategy,), traffic=traffic, settings=settings)
    purchases = what_to_buy(network, experiment, strategy, module=10)
    assert purchases.upgrades
    assert all(
        network.links[network.link_index[up.id]].reservable != 0 for up in purchases.upgrades
    )
    after = make_plan(*proposal(network, experiment, purchases, upgrades=True, new_links=False))
    endless = make_plan(network, replace(experiment, capacity=1e9))
    for bought, ideal in zip(after.demands, endless.demands, strict=True):
        assert bought.status == "protected" or ideal.status != "protected"
