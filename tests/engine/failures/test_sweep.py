from collections import Counter
from itertools import combinations

import pytest

from simulations.engine.errors import InputError
from simulations.engine.failures import Recovery
from simulations.engine.failures.sweep import count_scenarios, sample_sequences, sweep
from simulations.engine.strategies import STRATEGIES

from .. import oracle
from ..networks import network_of, plan_of
from .test_recovery import tight_plan

LOST = ("lost_no_path", "lost_no_bandwidth", "preempted")


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_single_failures_lose_what_the_audit_found_exposed(strategy):
    for seed in range(8):
        plan = tight_plan(seed, strategy)
        cut = oracle.failing(plan.network)
        scenarios = list(sweep(Recovery(plan)).scenarios())
        assert sorted(scenario.risks[0] for scenario in scenarios) == sorted(cut)
        for scenario in scenarios:
            [risk] = scenario.risks
            exposed = [demand.bandwidth for demand in plan.demands if risk in demand.exposed]
            assert (scenario.lost, scenario.lost_bandwidth) == (len(exposed), sum(exposed))
            moved = [
                len(oracle.route(plan, demand, cut[risk])) - len(demand.primary)
                for demand in plan.demands
                if cut[risk] & set(demand.primary) and oracle.walk(plan, demand, cut[risk])[0]
            ]
            assert scenario.added_hops == (sum(moved) / len(moved) if moved else None)
        lost = [scenario.lost_bandwidth for scenario in scenarios]
        assert lost == sorted(lost, reverse=True)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_pair_is_listed_once_in_the_order_that_loses_more(strategy):
    for seed in range(2):
        plan = tight_plan(seed, strategy)
        recovery, bandwidth = Recovery(plan), {d.id: d.bandwidth for d in plan.demands}
        found, peak = sweep(recovery, 2), recovery.state([]).loads.sum(axis=1)
        pairs = sorted(sorted(scenario.risks) for scenario in found.scenarios(2))
        assert pairs == list(map(list, combinations(sorted(oracle.failing(plan.network)), 2)))
        for scenario in found.scenarios():
            lost = []
            for risks in (scenario.risks, scenario.risks[::-1]):
                state = recovery.state(risks)
                lost.append(sum(bandwidth[d] for d, end in state.outcomes.items() if end in LOST))
                peak = peak.clip(min=state.loads.sum(axis=1))
            assert scenario.lost_bandwidth == lost[0] >= lost[1]
        assert [worst.load for worst in found.worst_loads] == peak.tolist()
        for direction, worst in enumerate(found.worst_loads):
            assert recovery.state(worst.cause).loads[direction].sum() == worst.load


def test_worst_loads_agree_with_a_walk_of_each_failure():
    plan = tight_plan(3, "mixed")
    peak = Counter()
    for down in [set(), *oracle.failing(plan.network).values()]:
        arriving = [d for d in plan.demands if d.primary and oracle.walk(plan, d, down)[0]]
        peak |= oracle.loads(plan, arriving, down)
    expected = [
        peak[link.id, end] for link in plan.network.links for end in (link.source, link.target)
    ]
    assert [worst.load for worst in sweep(Recovery(plan)).worst_loads] == expected


def test_sampled_sequences_approach_the_true_share_lost():
    # Of the three links, the demand uses one; any two leave it its primary one time in three.
    recovery = Recovery(plan_of(network_of("AB BC CA", "AB:1"), "sh-sfp", risks=("link",)))
    one, two, three = sample_sequences(recovery, 900).unrecovered["sh-sfp"]
    assert (one.mean, three.mean) == (0, 1)
    assert abs(two.mean - 2 / 3) < 2 * two.ci95 < 0.1


def test_a_sweep_past_the_limit_is_refused_by_name():
    with pytest.raises(InputError, match="limit of 2,000,000 failure scenarios"):
        count_scenarios(3_000, 2)


def test_a_failure_is_expected_to_take_longer_where_it_hits_longer_paths():
    ring = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    links = " ".join(map("".join, zip(ring, ring[1:] + "A", strict=True)))
    # Both plans have 120 hops in all, so a failure hits as many demands in one as in the other.
    short, long = (
        Recovery(plan_of(network_of(links, demands, capacity=1000), "frbpc"))
        for demands in ("AB:1 " * 120, "AM:1 " * 10)
    )
    assert long.seconds_for(1) > 3 * short.seconds_for(1)
