"""The papers' figures. Metrics, and links too small to use, steer paths to where they are drawn."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

from simulations.engine.failures import Recovery
from simulations.engine.traffic import Traffic
from tests.engine import oracle
from tests.engine.networks import network_of, plan_of, random_network

from .test_invariant import traffic_under


def nodes_of(plan, start, links):
    last = next(link for link in plan.network.links if link.id == links[-1])
    nodes = "".join(node for _, node in oracle.crossings(plan.network, start, links))
    return nodes + (last.target if nodes[-1] == last.source else last.source)


def backups_of(plan, index=0):
    return [nodes_of(plan, backup.start, backup.links) for backup in plan.demands[index].backups]


def link_named(plan, name):
    return next(link for link in plan.links if link.id == name)


def operative_and_idle(plan, risk):
    detours = Recovery(plan).state([risk]).detours
    starts = [(plan.demands[0].backups[d.backup].start, d.operative) for d in detours]
    return tuple("".join(plr for plr, on in starts if on == wanted) for wanted in (True, False))


def test_2009_figure_1_the_second_backup_is_active_but_carries_nothing():
    network = network_of("AB BD AF FG GD BC CE EH HG", "AD:3", srlgs={"s": "AB BD"})
    tdra = plan_of(network, "tdra")
    assert backups_of(tdra) == ["AFGD", "BCEHGD"]
    assert operative_and_idle(tdra, "srlg:s") == ("A", "B")
    assert link_named(tdra, "GD").forward.shared == 6
    assert link_named(plan_of(network, "frbpc"), "GD").forward.shared == 3


def figure_2(metrics):
    links = "AD DF FG AC CF AB BE EG"
    metrics = dict.fromkeys(links.split()[3:], 2) | metrics
    return network_of(links, "AG:3", srlgs={"s": "AD DF FG"}, metrics=metrics)


def test_2009_figure_2a_both_backups_are_operative():
    plan = plan_of(figure_2({}), "frbpc")
    first, _, last = backups_of(plan)
    assert (first, last) == ("ACF", "FCABEG")
    assert operative_and_idle(plan, "srlg:s") == ("AF", "")
    assert plan.demands[0].status == "protected"


@pytest.mark.parametrize(("strategy", "reserved"), [("frbpc", 3), ("tdra", 6)])
def test_2009_figure_2b_an_inoperative_backup_needs_no_bandwidth_of_its_own(strategy, reserved):
    plan = plan_of(figure_2({"AC": 9}), strategy)
    assert backups_of(plan)[0] == "ABEG"
    assert link_named(plan, "AB").forward.shared == reserved


def test_2009_figure_2b_an_inoperative_backup_may_cross_the_srlg():
    network = figure_2({"AC": 9})
    assert backups_of(plan_of(network, "frbpc"))[-1] == "FDABEG"
    assert backups_of(plan_of(network, "tdra"))[-1] == "FCABEG"


def test_a_backup_passed_by_an_inoperative_one_is_still_operative_and_reserved_for():
    # A===B===C===D---E, with the detours A-X-C, B-Y-D and C-Z-E. The second demand's only hop,
    # F===G, is in the SRLG too, and its detour shares C-Z.
    detours = "AX XC BY YD CZ ZE FC ZG"
    network = network_of(
        f"AB BC CD DE FG {detours}",
        "AE:2 FG:3",
        srlgs={"s": "AB BC CD FG"},
        metrics=dict.fromkeys(detours.split(), 1.25) | {"BY": 1.1, "YD": 1.1},
    )
    plan = plan_of(network, "frbpc")
    assert backups_of(plan)[:3] == ["AXC", "BYD", "CZE"]
    assert operative_and_idle(replace(plan, demands=plan.demands[:1]), "srlg:s") == ("AC", "B")
    assert [demand.status for demand in plan.demands] == ["protected"] * 2
    shared = link_named(plan, "CZ")
    assert (shared.forward.shared, shared.sized_by[0]) == (5, ("srlg:s",))


def figure_1_of_2016():
    links = "DC CF DG GF CB BE EF AC AB"
    metrics = {"GF": 2.5, "AB": 1.5, "CF": 1.5, "DG": 1.5}
    return network_of(links, "AG:4 DF:4", metrics=metrics, capacity=20)


def test_2016_figure_1_backups_for_different_risks_share():
    plan = plan_of(figure_1_of_2016(), "tdra")
    assert [nodes_of(plan, d.source, d.primary) for d in plan.demands] == ["ACDG", "DCF"]
    assert (backups_of(plan, 0)[0], backups_of(plan, 1)) == ("ABEFG", ["DGF", "CBEF"])
    assert link_named(plan, "BE").forward.shared == link_named(plan, "EF").forward.shared == 4


def test_2016_figure_1_a_backup_takes_the_place_of_a_primary_that_its_failure_moves():
    restrained, shared = (plan_of(figure_1_of_2016(), name) for name in ("tdra", "global"))
    assert backups_of(shared, 1) == backups_of(restrained, 1)
    assert link_named(restrained, "DG").forward == (4, 0, 4, 12)
    assert link_named(shared, "DG").forward == (4, 0, 0, 16)


def test_2016_lemma_every_backup_crosses_a_direction_that_its_failure_does_not_free():
    checked = helped = 0
    for seed in range(12):
        network, draw = random_network(seed), random.Random(seed)
        links = tuple(replace(link, metric=draw.uniform(1, 4)) for link in network.links)
        network = replace(network, links=links)
        traffic = Traffic(demands=50, bandwidth=(1, 2))
        plan = plan_of(network, "global", traffic, seed, unlimited_primaries=True)
        intact = traffic_under(plan, set())[0]
        for down in oracle.failing(network, ("link", "node")).values():
            freed = intact - traffic_under(plan, down)[0]
            for demand in plan.demands:
                for index in oracle.walk(plan, demand, down)[1]:
                    backup = demand.backups[index]
                    on_way = [
                        freed[c] for c in oracle.crossings(network, backup.start, backup.links)
                    ]
                    assert min(on_way) == 0
                    checked += 1
                    helped += max(on_way) > 0
    assert checked > 1_000
    assert helped > 100


def test_npp_activation_sets_are_the_bypasses_that_a_link_or_a_node_switches_on():
    # I-J with two more neighbours at each end, and a long way round through the hub H.
    spokes = [f"H{node}" for node in "IJABXY"]
    ends = " ".join(f"{one}{other}:1" for one, other in permutations("IJABXY", 2))
    network = network_of(" ".join(["IJ AI BI JX JY", *spokes]), ends, capacity=1_000)
    links = tuple(replace(k, capacity=100) if k.id in spokes else k for k in network.links)
    plan = plan_of(replace(network, links=links), "npp")
    demands, recovery = {demand.id: demand for demand in plan.demands}, Recovery(plan)

    def activated(risk):
        backups = [demands[d.demand].backups[d.backup] for d in recovery.state([risk]).detours]
        assert len(set(backups)) == len({(backup.start, backup.end) for backup in backups})
        return {backup.start + backup.end for backup in backups}

    assert activated("link:IJ") == {"IJ", "JI", "IX", "IY", "JA", "JB"}
    assert activated("node:J") == {one + other for one, other in permutations("IXY", 2)}
