import random
from dataclasses import replace
from itertools import permutations

import pytest

from simulations.engine.errors import InputError
from simulations.engine.failures import Recovery
from simulations.engine.plan import Backup, Parts, Plan, PlannedDemand, PlannedLink
from simulations.engine.settings import Settings
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic

from .. import oracle
from ..networks import network_of, plan_of, random_network

TRAFFIC = Traffic(demands=70, bandwidth=(1, 5))


def tight_plan(seed, strategy, **settings):
    network = random_network(seed, nodes=(5, 8), extra_links=(1.2, 2.2))
    return without_free(plan_of(network, strategy, TRAFFIC, seed, **settings))


def without_free(plan):
    """So that backups have only what was reserved for them."""
    links = (
        replace(link, forward=link.forward._replace(free=0), reverse=link.reverse._replace(free=0))
        for link in plan.links
    )
    return replace(plan, links=tuple(links))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_one_fault_loses_exactly_the_demands_exposed_to_it(strategy):
    for seed in range(12):
        pooling = "per-link" if seed % 3 == 0 else "per-direction"
        plan = tight_plan(seed, strategy, symmetric=seed % 4 == 0, pooling=pooling)
        recovery = Recovery(plan)
        for risk, down in oracle.failing(plan.network).items():
            expected = {
                demand.id: "endpoint_down"
                if risk in (f"node:{demand.source}", f"node:{demand.target}")
                else "lost_no_path"
                if risk in demand.exposed
                else "recovered"
                for demand in plan.demands
                if down & set(demand.primary)
            }
            assert recovery.state([risk]).outcomes == expected, (seed, risk)


@pytest.mark.parametrize("strategy", ["de-sfp", "local-dedicated", "sh-sfp"])
def test_bandwidths_that_no_decimal_holds_still_fit_their_reservation(strategy):
    """Their totals lie at and around powers of ten, where the scale of the integers changes."""
    rng = random.Random(strategy)
    for total in [0.01, 0.6, 1, 7, 10, 100, 1e6] * 6:
        weights = [rng.randint(1, 9) for _ in range(rng.randint(2, 6))]
        demands = " ".join(f"AB:{total * weight / sum(weights)!r}" for weight in weights)
        network = network_of("AB BC CA", demands, capacity=10 * total)
        plan = plan_of(network, strategy, symmetric=rng.random() < 0.5)
        outcomes = (
            Recovery(without_free(plan)).state([f"link:{plan.demands[0].primary[0]}"]).outcomes
        )
        assert set(outcomes.values()) == {"recovered"}, demands


@pytest.mark.parametrize("symmetric", [False, True])
def test_two_faults_lose_no_double_fault_demand_nor_one_already_moved(symmetric):
    seen = set()
    for seed in range(14):
        plan = tight_plan(seed, "mixed", symmetric=symmetric)
        recovery, cut = Recovery(plan), oracle.failing(plan.network)
        for first, second in permutations(cut, 2):
            before, after = (state.outcomes for state in recovery.steps([first, second]))
            seen |= set(after.values())
            for demand in plan.demands:
                if after.get(demand.id, "recovered") in ("recovered", "endpoint_down"):
                    continue
                place = (seed, first, second, demand.id)
                assert not (
                    demand.protection_class[3:] == "dfp" and demand.status == "protected"
                ), place
                if before.get(demand.id) == "recovered":
                    backup = demand.backups[oracle.walk(plan, demand, cut[first])[1][0]]
                    assert cut[second] & set(backup.links), place
    assert {"preempted", "lost_no_bandwidth", "lost_no_path"} <= seen


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_under_many_faults_nothing_is_recovered_over_a_link_that_cannot_carry_it(strategy):
    for seed in range(12):
        plan = tight_plan(seed, strategy, symmetric=seed % 4 == 0)
        recovery, cut, draw = Recovery(plan), oracle.failing(plan.network), random.Random(seed)
        for _ in range(15):
            risks = draw.sample(sorted(cut), draw.randint(2, 5))
            down = set().union(*(cut[risk] for risk in risks))
            state = recovery.state(risks)
            carried = [demand for demand in plan.demands if demand.primary]
            arriving = [d for d in carried if state.outcomes.get(d.id, "recovered") == "recovered"]
            assert all(oracle.walk(plan, demand, down)[0] for demand in arriving)
            load = oracle.loads(plan, arriving, down)
            assert not oracle.overfull(plan, load, ("primary", "dedicated", "shared")), (
                seed,
                risks,
            )
            for demand in carried:
                if state.outcomes.get(demand.id) == "lost_no_path":
                    assert not oracle.walk(plan, demand, down)[0]


def crowded_plan(*demands, shared, narrow=()):
    """Demand n has the link An to itself, and a backup from A over X and Y to n."""
    ends = "123"[: len(demands)]
    network = network_of("AX XY " + " ".join(f"A{end} Y{end}" for end in ends))
    planned = tuple(
        PlannedDemand(
            *(f"d{end}", "A", end, bandwidth, kind, "partial", None, (), (f"A{end}",)),
            (Backup("A", end, ("AX", "XY", f"Y{end}")),),
        )
        for end, (kind, bandwidth) in zip(ends, demands, strict=True)
    )
    room = {link.id: 0 if link.id in narrow else shared for link in network.links}
    links = tuple(PlannedLink(k, Parts(0, 9, v, 0), Parts(0, 0, 0, 0)) for k, v in room.items())
    return Recovery(Plan("mixed", "path", Settings(), network, planned, links))


FAULTS = ["link:A1", "link:A2", "link:A3"]


def test_a_double_fault_demand_preempts_those_activated_last():
    recovery = crowded_plan(("sh-sfp", 1), ("sh-sfp", 1), ("sh-dfp", 1), shared=2)
    assert recovery.state(FAULTS).outcomes == {
        "d1": "recovered",
        "d2": "preempted",
        "d3": "recovered",
    }
    assert recovery.state([FAULTS[1], FAULTS[0], FAULTS[2]]).outcomes["d1"] == "preempted"


def test_nobody_is_preempted_for_a_backup_that_still_would_not_fit():
    recovery = crowded_plan(("sh-sfp", 1), ("sh-sfp", 1), ("sh-dfp", 1), shared=2, narrow=["Y3"])
    assert list(recovery.state(FAULTS).outcomes.values()) == ["recovered"] * 2 + [
        "lost_no_bandwidth"
    ]


def test_dedicated_bandwidth_is_never_taken():
    recovery = crowded_plan(("de-sfp", 5), ("sh-dfp", 3), shared=2)
    assert recovery.state(FAULTS[:2]).outcomes == {"d1": "recovered", "d2": "lost_no_bandwidth"}


def test_a_repair_hands_the_bandwidth_to_a_demand_that_was_waiting():
    recovery = crowded_plan(("sh-sfp", 2), ("sh-sfp", 2), shared=2)
    assert recovery.state(FAULTS[:2]).outcomes["d2"] == "lost_no_bandwidth"
    assert recovery.state(FAULTS[1:2]).outcomes == {"d2": "recovered"}


def test_a_waiting_demand_gets_the_room_that_a_later_fault_frees():
    recovery = crowded_plan(("sh-sfp", 2), ("sh-sfp", 2), shared=2)
    outcomes = recovery.state([*FAULTS[:2], "link:Y1"]).outcomes
    assert outcomes == {"d1": "lost_no_path", "d2": "recovered"}


def test_the_loads_show_traffic_leaving_the_primary_for_the_backup():
    recovery = Recovery(plan_of(network_of("AB BC AC", "AC:2"), "sh-sfp"))
    assert recovery.state([]).loads[::2].tolist() == [[0, 0, 0], [0, 0, 0], [2, 0, 0]]
    assert recovery.state(["link:AC"]).loads[::2].tolist() == [[0, 0, 2], [0, 0, 2], [0, 0, 0]]


def test_a_local_backup_that_traffic_skips_is_active_but_not_operative():
    network = network_of("AB BC CD AC BD", srlgs={"duct": "AB BC"})
    backups = (Backup("A", "C", ("AC",)), Backup("B", "D", ("BD",)))
    demand = PlannedDemand(
        "d", "A", "D", 1, "sh-sfp", "partial", None, (), ("AB", "BC", "CD"), backups
    )
    links = tuple(PlannedLink(k.id, Parts(1, 0, 1, 8), Parts(0, 0, 0, 10)) for k in network.links)
    state = Recovery(Plan("tdra", "local", Settings(), network, (demand,), links)).state(
        ["srlg:duct"]
    )
    assert state.detours == (("d", 0, True), ("d", 1, False))


@pytest.mark.parametrize(
    ("risk", "message"),
    [("AB", "write it as link:ID"), ("link:ABX", "did you mean link:AB"), ("link:CA", "no-risk")],
)
def test_a_risk_that_cannot_fail_is_refused_by_name(risk, message):
    recovery = Recovery(plan_of(network_of("AB BC CA", "AB:1", no_risk=["CA"]), "up"))
    with pytest.raises(InputError, match=message):
        recovery.state([risk])
