"""The planner's primaries, optimum and bound against brute force."""

from dataclasses import replace
from itertools import count

import pytest

from simulations.engine.planning import OPTIMIZABLE, _admission, _bound, _clock, _exact, optimize
from tests.engine.networks import network_of
from tests.engine.planning.brute_force import (
    experiment_for,
    least_exposure,
    least_spare,
    simple_paths,
    spare_of,
    tiny_network,
)

RISKS = [("link", "node", "srlg"), ("link", "srlg"), ("link",), ("node", "srlg")]
each_strategy = pytest.mark.parametrize("strategy", OPTIMIZABLE)


def tiny_case(strategy, seed):
    """Every third has links too small for some backups, and every fifth one pool for a link."""
    network = tiny_network(seed, capacity=(6, 16) if seed % 3 == 0 else (200, 300))
    pooling = "per-link" if seed % 5 == 0 else "per-direction"
    return network, experiment_for(strategy, risks=RISKS[seed % 4], pooling=pooling)


@each_strategy
@pytest.mark.parametrize("seed", range(20))
def test_the_optimum_and_the_bound_are_those_of_brute_force(strategy, seed):
    result = optimize(*tiny_case(strategy, seed))
    assert result.lower_bound == result.spare == spare_of(result.plan) == least_spare(result.plan)
    assert result.gap == 0


@each_strategy
@pytest.mark.parametrize("seed", range(20, 26))
def test_the_bound_holds_wherever_the_time_limit_stops_the_work(strategy, seed, monkeypatch):
    # A clock that moves on whenever it is read stops the same step on every machine.
    monkeypatch.setattr(_clock, "monotonic", count().__next__)
    monkeypatch.setattr(_exact, "_MAX_OPTIONS", 0)
    if seed % 2:
        monkeypatch.setattr(_bound, "_MAX_WORK", 0)
    optimum = {}
    for limit in (1, 60, 150, 600):
        result = optimize(*tiny_case(strategy, seed), time_limit=limit)
        protection = tuple((demand.primary, demand.exposed) for demand in result.plan.demands)
        if protection not in optimum:
            optimum[protection] = least_spare(result.plan)
        assert result.lower_bound <= optimum[protection] <= result.spare
    assert result.lower_bound >= 0.75 * optimum[protection]


@each_strategy
@pytest.mark.parametrize("seed", range(30, 38))
def test_each_primary_is_the_shortest_of_those_with_the_least_exposure(strategy, seed):
    network = tiny_network(seed)
    plan = optimize(network, experiment_for(strategy, risks=RISKS[seed % 2])).plan
    metric = {link.id: link.metric for link in network.links}
    for demand in plan.demands:
        ranks = (
            (least_exposure(plan, replace(demand, primary=primary)), sum(map(metric.get, primary)))
            for primary in simple_paths(network, demand.source, demand.target)
        )
        assert (len(demand.exposed), sum(map(metric.get, demand.primary))) == min(ranks)


def test_a_trap_gives_way_to_the_shortest_primary_that_has_a_backup():
    #   S - A - B - T is shortest, and leaves no second path.
    network = network_of("SA AB BT SB AT", "ST:1", metrics={"SB": 4, "AT": 3})
    (demand,) = optimize(network, experiment_for("sh-sfp")).plan.demands
    assert (demand.status, demand.primary) == ("protected", ("SA", "AT"))


@pytest.mark.parametrize("links", ["SA AB BT SB AT", "SA AB BT SB AT TU", "US SA AB AB2 BT SB AT"])
def test_a_trap_is_still_protected_when_the_search_for_the_shortest_gives_up(links, monkeypatch):
    network = network_of(links, "ST:1 TS:1" + " SU:1" * ("U" in links), metrics={"SB": 4, "AT": 3})
    experiment = experiment_for("sh-sfp")
    thorough = optimize(network, experiment).plan
    monkeypatch.setattr(_admission, "_SEARCH_WORK", 0)
    hurried = optimize(network, experiment).plan
    assert [d.exposed for d in hurried.demands] == [d.exposed for d in thorough.demands]
    assert hurried.demands[0].status == "protected"


def test_a_backup_may_merge_late_to_spare_a_later_one_an_srlg():
    network = network_of(
        "AB BC CD AX XC XD CY YD BX",
        "AD:4 CD:4",
        capacity=50,
        srlgs={"duct": "AB CD"},
        metrics={"AX": 3, "XD": 5, "BX": 3},
    )
    result = optimize(network, experiment_for("frbpc"))
    assert result.plan.demands[0].backups[0].end == "D"
    assert result.lower_bound == result.spare == least_spare(result.plan)
