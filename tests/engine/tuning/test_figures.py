"""What tuning reports, against routers that list every path, brute force and a plain programme."""

from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

from simulations.engine.network import UNUSABLE_METRIC

from ..networks import network_of
from ..routed.cases import RISKS, ROUTED, routed_network, seeds
from ..routed.plain import Plain
from .cases import LINKS, plain_cases, plain_worst, tuned, with_metrics, worst_of

SMALL = {"nodes": (5, 7), "extra_links": (0.8, 1.3)}


def connected(seed, **shape):
    """Without the demands that have no path to begin with."""
    network = routed_network(seed, **shape)
    paths = Plain(network, "igp", LINKS).paths
    return replace(network, demands=tuple(d for d in network.demands if paths(d.source, d.target)))


def dropped(network, cases):
    return {
        name: sum(
            demand.bandwidth * (1 - phase.trips[demand.id].ends["arrived"])
            for demand in network.demands
            if demand.id in phase.trips
        )
        for name, phase in cases.items()
    }


@pytest.mark.parametrize("strategy", ROUTED)
def test_every_step_has_the_figure_that_it_claims_and_the_end_is_no_worse(strategy):
    improved = 0
    for seed in seeds(strategy, 4):
        network, risks = connected(seed, **SMALL), RISKS[seed % len(RISKS)]
        found = tuned(network, strategy, risks, max_changes=3)
        start = cases = plain_cases(network, strategy, risks)
        assert found.before == pytest.approx(worst_of(start))
        made, was_dropped = {}, dropped(network, start)
        for change in found.changes:
            made[change.link] = change.after
            cases = plain_cases(with_metrics(network, made), strategy, risks)
            assert change.utilization == pytest.approx(worst_of(cases)), seed
            assert change.is_worse == (worst_of(cases) > worst_of(start) + 1e-9)
            drops = dropped(network, cases)
            assert change.drops_more == any(drops[c] > was_dropped[c] for c in drops), seed
        assert found.applied_to(network) == with_metrics(network, made)
        assert found.after == pytest.approx(worst_of(cases))
        assert found.peak_after.normal == pytest.approx(float(cases[None, "converged"].utilization))
        assert found.lower_bound <= found.after <= found.before
        assert bool(made) == (found.after < found.before)
        assert not any(change.drops_more for change in found.changes[-1:])
        improved += bool(made)
    assert improved


def flow_programme(network, failed):
    """The least utilization that any routing reaches, with a commodity for each destination."""
    plain = Plain(network, "igp", LINKS)
    plain = Plain(network, "igp", LINKS, plain.cut_by(failed) if failed else ())
    hops, nodes = plain.hops, network.node_index
    sent = np.zeros((len(nodes), len(nodes)))
    for demand in network.demands:
        if plain.paths(demand.source, demand.target):
            sent[nodes[demand.target], nodes[demand.source]] += demand.bandwidth
            sent[nodes[demand.target], nodes[demand.target]] -= demand.bandwidth
    leaves = np.array([[(hop.start == n) - (hop.end == n) for hop in hops] for n in nodes])
    capacity = [[-network.links[hop.number // 2].capacities[hop.number % 2]] for hop in hops]
    barred = [hop.end in plain.overloaded - {target} for target in nodes for hop in hops]
    return linprog(
        [0] * len(barred) + [1],
        A_ub=np.hstack([np.tile(np.eye(len(hops)), len(nodes)), capacity]),
        b_ub=np.zeros(len(hops)),
        A_eq=np.pad(np.kron(np.eye(len(nodes)), leaves), ((0, 0), (0, 1))),
        b_eq=sent.ravel(),
        bounds=[(0, 0 if is_barred else None) for is_barred in (*barred, False)],
    ).fun


def test_the_bound_is_the_flow_programme_of_the_worst_failure():
    for seed in seeds("igp", 6):
        network, risks = connected(seed, **SMALL), RISKS[seed % len(RISKS)]
        found = tuned(network, "igp", risks, max_changes=0, looks=50_000)
        least = {r: flow_programme(network, r) for r, _ in plain_cases(network, "igp", risks)}
        assert found.is_bound_exact
        assert found.lower_bound == pytest.approx(max(least.values()), rel=1e-5), seed
        assert found.lower_bound == pytest.approx(least[found.bound_risk], rel=1e-5)
        assert tuned(network, "igp", risks, looks=1).lower_bound <= max(least.values()) + 1e-9


def tiny(seed):
    """Four routers, all joined."""
    draw, links = np.random.default_rng(seed), "AB BC CD DA AC BD"
    capacities = {link: int(draw.integers(10, 40)) for link in links.split()}
    demands = " ".join(f"{a}{b}:{draw.integers(1, 15)}" for a, b in ("AB", "AC", "DB", "CA"))
    return network_of(links, demands, capacity=capacities)


@pytest.mark.parametrize("strategy", ["igp", "ti-lfa"])
def test_it_finds_the_optimum_of_a_tiny_network(strategy):
    gains = []
    for seed in seeds(strategy, 2):
        network = tiny(seed)
        # Every way to set two links to 1, 2 or 3, and to set any number to 1 or 2.
        choices = [
            metrics
            for metrics in product((1, 2, 3), repeat=6)
            if metrics.count(1) >= 4 or 3 not in metrics
        ]
        worst = {
            metrics: plain_worst(with_metrics(network, dict(by_link)), strategy)
            for metrics in choices
            for by_link in [zip(network.link_index, metrics, strict=True)]
        }
        few = tuned(network, strategy, max_changes=2, max_metric=3)
        free = tuned(network, strategy, max_metric=2)
        assert few.after == pytest.approx(min(w for m, w in worst.items() if m.count(1) >= 4))
        assert free.after == pytest.approx(min(w for m, w in worst.items() if 3 not in m))
        assert few.lower_bound <= min(worst.values()) + 1e-9
        gains.append(few.before - few.after)
    assert max(gains) > 0


def test_no_other_order_of_the_changes_has_a_lower_peak():
    longest = 0
    for seed in seeds("igp", 4):
        network = connected(seed, nodes=(7, 8), extra_links=(0.9, 1.2))
        found = tuned(network, "igp", max_changes=3, looks=1_500)
        new = {change.link: change.after for change in found.changes}
        worst = {
            frozenset(made): plain_worst(with_metrics(network, {m: new[m] for m in made}), "igp")
            for size in range(len(new) + 1)
            for made in combinations(new, size)
        }
        peaks = [
            max(worst[frozenset(order[:made])] for made in range(len(new) + 1))
            for order in permutations(new)
        ]
        assert peaks[0] == pytest.approx(min(peaks)), seed
        longest = max(longest, len(new))
    assert longest == 3


def repair_gaps(network):
    plain = Plain(network, "lfa", LINKS)
    return {
        (plr, target)
        for plr, target in permutations(network.node_index, 2)
        if any(plain.repair(hop, target) is None for hop in plain.next_hops(plr, target))
    }


def test_every_repair_that_is_lost_is_reported():
    reported = 0
    for seed in range(0, 16, 2):
        network = connected(seed, **SMALL)
        found = tuned(network, "lfa", max_changes=2)
        lost = repair_gaps(found.applied_to(network)) - repair_gaps(network)
        assert {(r.plr, r.destination) for r in found.lost_repairs if r.is_gone} == lost, seed
        assert found.lost_repair_count == len(found.lost_repairs)
        reported += len(lost)
    assert reported


def test_pins_the_range_and_the_count_hold_and_a_link_out_of_service_stays_out():
    changed = 0
    for seed in seeds("igp", 8):
        network = connected(seed, **SMALL)
        pinned = [change.link for change in tuned(network, "igp", max_changes=1).changes]
        found = tuned(network, "igp", pinned=pinned, min_metric=2, max_metric=5, max_changes=2)
        after = found.applied_to(network)
        moved = [(a, b) for a, b in zip(network.links, after.links, strict=True) if a != b]
        assert len(moved) == len(found.changes) <= 2
        for was, now in moved:
            assert now.id not in pinned
            assert UNUSABLE_METRIC not in was.metrics
            assert now.metrics in [(metric, metric) for metric in range(2, 6)]
        changed += len(moved)
    assert changed


def test_no_delay_grows_past_its_bound_and_the_largest_growth_is_reported():
    def growth(network, found):
        before, after = (
            plain_cases(each, "igp", ())[None, "converged"].trips
            for each in (network, found.applied_to(network))
        )
        return max(after[name].delay / before[name].delay for name in before)

    held_back = 0
    for seed in seeds("igp", 8):
        network = connected(seed, **SMALL)
        free, bounded = tuned(network, "igp"), tuned(network, "igp", max_delay_growth=0.2)
        assert growth(network, bounded) <= 1.2 + 1e-9
        if (factor := growth(network, free)) > 1.2:
            assert free.delay_growth.after_ms / free.delay_growth.before_ms == pytest.approx(factor)
            held_back += bool(bounded.changes)
    assert held_back
