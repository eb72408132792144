from dataclasses import replace

import pytest

from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.network import Demand
from simulations.engine.runner import compare, make_plan
from simulations.engine.settings import Settings
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic
from tests.engine.networks import network_of, plan_of, random_network

from .cases import FREES_PRIMARY, LOCAL
from .test_worked_examples import backups_of, link_named


@pytest.mark.parametrize("strategy", LOCAL)
def test_before_a_cut_node_the_backup_merges_at_the_next_hop(strategy):
    network = network_of("AB BC AC CD", "AD:1")
    plan = plan_of(network, strategy)
    [demand] = plan.demands
    assert backups_of(plan) == ["ABC"]
    assert (demand.status, demand.reason) == ("partial", "no_route")
    assert demand.exposed == ("link:CD", "node:C")
    [refused] = plan_of(network, strategy, shortfall="reject").demands
    assert (refused.status, refused.reason) == ("rejected", "no_route")


@pytest.mark.parametrize("strategy", LOCAL)
def test_a_backup_gives_up_only_the_srlg_that_no_route_avoids(strategy):
    srlgs = {"everywhere": "AB AC AD", "short": "AB CB"}
    plan = plan_of(network_of("AB AC CB AD DE EB", "AB:1", srlgs=srlgs), strategy)
    assert (backups_of(plan), plan.demands[0].exposed) == (["ADEB"], ("srlg:everywhere",))


@pytest.mark.parametrize("strategy", LOCAL)
def test_a_backup_without_bandwidth_is_not_retried_in_a_weaker_form(strategy):
    network = network_of("AB AC CB AD DB", "AB:1", srlgs={"s": "AB CB"}, capacity={"AD": 0})
    [demand] = plan_of(network, strategy).demands
    assert (demand.status, demand.reason, demand.backups) == ("unprotected", "no_bandwidth", ())


def test_a_demand_between_two_islands_has_no_route_and_one_too_large_no_bandwidth():
    plan = plan_of(network_of("AB CD", "AC:1 AB:11"), "tdra")
    assert [demand.reason for demand in plan.demands] == ["no_route", "no_bandwidth"]


def test_kini_goes_around_a_link_where_the_backup_would_have_fitted_by_sharing():
    network = network_of("AB CD AE CE EF FB FD", "AB:3 CD:3", capacity={"EF": 4})
    assert backups_of(plan_of(network, "tdra"), 1) == ["CEFD"]
    assert backups_of(plan_of(network, "kini"), 1) == ["CEABFD"]


def test_a_backup_merges_anywhere_downstream_unless_told_to_take_the_nearest_node():
    network = network_of("AB BC CD AX XD", "AD:1", metrics={"AX": 2, "XD": 2})
    assert backups_of(plan_of(network, "tdra"))[0] == "AXD"
    assert backups_of(plan_of(network, "tdra", nearest_merge=True))[0] == "AXDC"


def test_a_bypass_moves_with_all_its_demands_or_leaves_the_newcomer_exposed():
    capacity = {"AB": 99, "AC": 3, "AD": 6}
    network = network_of("AB AC CB AD DE EB", "AB:3 AB:3 AB:3", capacity=capacity)
    first = plan_of(replace(network, demands=network.demands[:1]), "npp")
    assert backups_of(first) == ["ACB"]
    plan = plan_of(network, "npp")
    assert [backups_of(plan, index) for index in range(3)] == [["ADEB"], ["ADEB"], []]
    assert (plan.demands[2].reason, plan.demands[2].exposed) == ("no_bandwidth", ("link:AB",))
    assert link_named(plan, "AC").forward.shared == 0


def test_a_bypass_can_leave_out_the_demands_that_an_srlg_keeps_from_it():
    capacity = {"AB": 99, "BD": 99}
    network = network_of("AB BD AG GD BG", "AD:3", srlgs={"s": "AB BD"}, capacity=capacity)
    assert link_named(plan_of(network, "npp"), "GD").forward.shared == 6
    assert link_named(plan_of(network, "npp", operative_bypasses=True), "GD").forward.shared == 3


def test_the_way_back_is_listed_with_a_status_of_its_own():
    network = network_of("AB AC CB", "AB:2")
    links = (*network.links[:2], replace(network.links[2], reverse_capacity=1))
    network = replace(network, links=links)
    out, back = plan_of(network, "tdra", symmetric=True).demands
    assert (out.id, out.status, out.reason) == ("d1", "protected", None)
    assert (back.id, back.source, back.status) == ("d1:back", "B", "unprotected")
    both = plan_of(network, "tdra", symmetric=True, shortfall="reject").demands
    assert [(demand.status, demand.reason) for demand in both] == [("rejected", "no_bandwidth")] * 2


def test_an_id_that_the_way_back_needs_is_refused():
    demands = (Demand("x", "A", "B", 1), Demand("x:back", "B", "A", 1))
    with pytest.raises(InputError, match=r"'x:back'.*rename"):
        plan_of(replace(network_of("AB"), demands=demands), "tdra", symmetric=True)


@pytest.mark.parametrize("split", [{"protection_share": 0.5}, {"unlimited_primaries": True}])
@pytest.mark.parametrize("strategy", FREES_PRIMARY)
def test_freed_bandwidth_is_refused_with_split_pools_and_departures(strategy, split):
    traffic = Traffic(demands=9, offered_load=2)
    with pytest.raises(
        InputError, match=f"{strategy} counts on the bandwidth that a failure frees"
    ):
        Experiment(strategies=("tdra", strategy), traffic=traffic, settings=Settings(**split))


def fbc_experiment(**changes):
    traffic = Traffic(demands=300, bandwidth=(1, 2))
    return Experiment(**{"strategies": ("fbc",), "traffic": traffic, "trials": 4} | changes)


def test_fbc_picks_the_split_that_protects_most_and_records_it():
    network = random_network(5, extra_links=(1.5, 2))
    own = plan_of(network, "up", Traffic(demands=200, bandwidth=(1, 2))).demands
    network = replace(
        network, demands=tuple(Demand(d.id, d.source, d.target, d.bandwidth) for d in own)
    )

    def protected(plan):
        return sum(demand.status == "protected" for demand in plan.demands)

    by_share = {
        n / 20: protected(plan_of(network, "fbc", protection_share=n / 20)) for n in range(1, 21)
    }
    chosen = plan_of(network, "fbc")
    assert len(set(by_share.values())) > 5
    assert protected(chosen) == by_share[chosen.settings.protection_share] == max(by_share.values())


def test_fbc_keeps_one_split_whatever_the_trials_and_workers():
    network = random_network(5, extra_links=(1.5, 2))
    share = make_plan(network, fbc_experiment(trials=1)).settings.protection_share
    alone, together = (compare(network, fbc_experiment(), workers=count) for count in (1, 2))
    assert list(alone.rows(curves=True)) == list(together.rows(curves=True))
    assert set(alone.tallies["fbc"].finals["protection_share"]) == {share}


def test_the_split_for_fbc_leaves_other_strategies_with_one_pool():
    simulator = Simulator(random_network(5), fbc_experiment(strategies=("fbc", "npp")))
    assert simulator.settings_for("fbc").splits_pools
    assert not simulator.settings_for("npp").splits_pools
