from collections import Counter
from dataclasses import replace
from itertools import permutations

import pytest

from simulations.engine.failures import Recovery
from simulations.engine.runner import make_plan
from simulations.engine.traffic import Traffic
from tests.engine import oracle
from tests.engine.local.cases import varied_experiment
from tests.engine.networks import network_of, plan_of, random_network

MIXES = [
    {"sh-dfp": 1},
    {"sh-sfp": 2, "sh-dfp": 1},
    dict.fromkeys(("up", "sh-sfp", "de-sfp", "sh-dfp", "de-dfp"), 1),
]


def pools_of(plan, demand, links):
    """The directions that a path takes, each with its pool."""
    by_id, found = {link.id: link for link in plan.network.links}, set()
    for name, node in oracle.crossings(plan.network, demand.source, links):
        for start in (
            (by_id[name].source, by_id[name].target) if plan.settings.symmetric else [node]
        ):
            found.add((name, start, (name, None if plan.settings.pooling == "per-link" else start)))
    return found


def owed(plan, first, second):
    """By pool: the shared traffic that is guaranteed when these links fail, and then those."""
    load = Counter()
    for demand in plan.demands:
        if not demand.protection_class.startswith("sh-") or not demand.backups:
            continue
        taken = oracle.walk(plan, demand, first | second)[1]
        if demand.protection_class == "sh-sfp" and taken != oracle.walk(plan, demand, first)[1]:
            continue
        for index in taken:
            backup = pools_of(plan, demand, demand.backups[index].links)
            for _, _, pool in backup - pools_of(plan, demand, demand.primary):
                load[pool] += oracle.exact(demand.bandwidth)
    return load


@pytest.mark.parametrize("shares", MIXES)
def test_each_pool_shares_exactly_what_its_worst_pair_of_faults_needs(shares):
    sized_by_two = 0
    for seed in range(14):
        network = random_network(seed, nodes=(5, 7), extra_links=(0.8, 2))
        experiment = varied_experiment("lean-path", seed, demands=30)
        traffic = replace(experiment.traffic, class_shares=shares)
        plan = make_plan(network, replace(experiment, traffic=traffic))
        cut = oracle.failing(network, plan.settings.risks) | {None: set()}
        loads = {pair: owed(plan, *map(cut.get, pair)) for pair in permutations(cut, 2)}
        per_link = plan.settings.pooling == "per-link"
        for link, planned in zip(network.links, plan.links, strict=True):
            sides = (link.source, link.target), (planned.forward, planned.reverse), planned.sized_by
            for start, parts, risks in zip(*sides, strict=True):
                pool = (link.id, None if per_link else start)
                shared = oracle.exact(parts.shared) * (1 + per_link)
                assert shared == max((load[pool] for load in loads.values()), default=0), seed
                assert not shared or loads[(*risks, None)[:2]][pool] == shared, seed
                sized_by_two += len(risks) == 2
    assert sized_by_two > 30


def test_a_primary_that_both_faults_cut_is_counted_once():
    network = network_of("AB BC AD DC AE EC", "AC:3:sh-dfp")
    exact, published = (plan_of(network, name, risks=("link",)) for name in ("lean-path", "sh-dfp"))
    assert max(link.forward.shared for link in exact.links) == 3
    assert max(link.forward.shared for link in published.links) == 6


@pytest.mark.parametrize("shares", MIXES[1:])
def test_two_faults_lose_no_double_fault_demand_nor_one_already_moved(shares):
    seen, traffic = set(), Traffic(demands=70, bandwidth=(1, 5), class_shares=shares)
    for seed in range(10):
        network = random_network(seed, nodes=(5, 8), extra_links=(1.2, 2.2))
        pooling = "per-link" if seed % 3 == 0 else "per-direction"
        plan = plan_of(
            network, "lean-path", traffic, seed, symmetric=seed % 2 == 0, pooling=pooling
        )
        nothing_free = (
            replace(k, forward=k.forward._replace(free=0), reverse=k.reverse._replace(free=0))
            for k in plan.links
        )
        recovery, cut = Recovery(replace(plan, links=tuple(nothing_free))), oracle.failing(network)
        for first, second in permutations(cut, 2):
            before, after = (state.outcomes for state in recovery.steps([first, second]))
            seen |= set(after.values())
            for demand in plan.demands:
                place = (seed, first, second, demand.id)
                if before.get(demand.id) not in (None, "recovered", "endpoint_down"):
                    assert first in demand.exposed, place
                if after.get(demand.id, "recovered") in ("recovered", "endpoint_down"):
                    continue
                if demand.protection_class.endswith("dfp"):
                    assert (demand.status, after[demand.id]) != ("protected", "lost_no_path"), place
                    assert after[demand.id] == "lost_no_path", place
                if before.get(demand.id) == "recovered":
                    backup = demand.backups[oracle.walk(plan, demand, cut[first])[1][0]]
                    assert cut[second] & set(backup.links), place
    assert {"preempted", "lost_no_bandwidth", "lost_no_path"} <= seen
