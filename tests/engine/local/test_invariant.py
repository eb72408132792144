from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.runner import make_plan
from simulations.engine.simulator import Simulator
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import draw_demands
from tests.engine import oracle
from tests.engine.networks import random_network

from .cases import FREES_PRIMARY, LOCAL, varied_experiment


def traffic_under(plan, down):
    """All that is on each (link, node that it leaves): also what is dropped further on."""
    on_primary, on_backup = Counter(), Counter()
    for demand in plan.demands:
        hops = oracle.crossings(plan.network, demand.source, demand.primary)
        nodes = [node for _, node in hops] + [demand.target]
        taken = {
            demand.backups[i].start: demand.backups[i] for i in oracle.walk(plan, demand, down)[1]
        }
        at, bandwidth = 0, oracle.exact(demand.bandwidth)
        while at < len(hops):
            if backup := taken.get(nodes[at]):
                for crossing in oracle.crossings(plan.network, backup.start, backup.links):
                    on_backup[crossing] += bandwidth
                at = nodes.index(backup.end)
            elif hops[at][0] in down:
                break
            else:
                on_primary[hops[at]] += bandwidth
                at += 1
    return on_primary, on_backup


@pytest.mark.parametrize("strategy", list(STRATEGIES))
def test_every_plan_passes_the_audit_under_every_setting(strategy):
    statuses = set()
    for seed in range(60):
        plan = Simulator(random_network(seed), varied_experiment(strategy, seed)).plan(strategy)
        assert audit_plan(plan.to_dict()).findings == (), seed
        statuses |= {demand.status for demand in plan.demands}
    assert len(statuses) == (2 if strategy == "up" else 4)


@pytest.mark.parametrize("strategy", LOCAL)
def test_a_walk_loses_just_what_is_exposed_and_fits_in_what_is_reserved(strategy):
    for seed in range(100, 116):
        network = random_network(seed)
        plan = make_plan(network, varied_experiment(strategy, seed, demands=40))
        for risk, down in oracle.failing(network, plan.settings.risks).items():
            for demand in plan.demands:
                if demand.primary and risk not in (
                    f"node:{demand.source}",
                    f"node:{demand.target}",
                ):
                    assert oracle.walk(plan, demand, down)[0] == (risk not in demand.exposed)
            on_primary, on_backup = traffic_under(plan, down)
            if plan.frees_primary:
                assert not oracle.overfull(plan, on_primary + on_backup, ("primary", "shared"))
            else:
                assert not oracle.overfull(plan, on_backup, ("dedicated", "shared"))


@pytest.mark.parametrize("strategy", ["frbpc", "npp"])
def test_operative_reservations_are_no_more_than_the_worst_failure_needs(strategy):
    for seed in range(15):
        network = random_network(seed)
        fixed = {"pooling": "per-direction", "operative_bypasses": True}
        plan = make_plan(network, varied_experiment(strategy, seed, demands=40, **fixed))
        worst = Counter()
        for down in oracle.failing(network, plan.settings.risks).values():
            worst |= traffic_under(plan, down)[1]
        for link, planned in zip(network.links, plan.links, strict=True):
            assert oracle.exact(planned.forward.shared) == worst[link.id, link.source]
            assert oracle.exact(planned.reverse.shared) == worst[link.id, link.target]


def books(placer):
    """The ledger down to each risk's load, the routers' tunnels, and the demands in service."""
    ledger, table = placer.ledger, placer.ledger.backup_load
    loads = table.cells[table.page_start[:, :, np.newaxis] + np.arange(16)]
    arrays = (ledger.primary, ledger.dedicated, ledger.shared, loads, placer.gauges.tunnels)
    carried = [demand for demand in placer.plan("any").demands if demand.primary]
    return [array.tolist() for array in arrays], carried


@pytest.mark.parametrize("strategy", list(STRATEGIES))
def test_a_rejected_demand_leaves_no_trace(strategy):
    rejections = 0
    for seed in range(14):
        experiment = varied_experiment(
            strategy, seed, demands=30, bandwidth=(0.1, 14), shortfall="reject"
        )
        placer = Simulator(random_network(seed, extra_links=(1, 2)), experiment)._start(strategy, 0)
        before = books(placer)
        for stop, event in enumerate(placer.demands.events, start=1):
            placer.play_events(stop)
            after = books(placer)
            if event >= 0 and not placer.book.in_service[event]:
                rejections += 1
                assert after == before, (seed, event)
            before = after
    assert rejections > 10


@pytest.mark.parametrize("strategy", list(STRATEGIES))
def test_releasing_every_demand_leaves_an_empty_ledger(strategy):
    loaded = 0
    for seed in range(25):
        one_pool = {"protection_share": None, "unlimited_primaries": False}
        experiment = varied_experiment(
            strategy, seed, **one_pool if strategy in FREES_PRIMARY else {}
        )
        simulator = Simulator(random_network(seed), experiment)
        demands = draw_demands(simulator.network, experiment.traffic, seed, 0)
        arrivals = np.arange(len(demands), dtype=np.int32)
        events = np.concatenate([arrivals, ~np.random.default_rng(seed).permutation(arrivals)])
        placer = STRATEGIES[strategy]._placer(
            simulator._topology, simulator.settings_for(strategy), replace(demands, events=events)
        )
        empty = books(placer)
        placer.play_events(len(demands))
        loaded += books(placer) != empty
        placer.play_events(len(events))
        assert books(placer) == empty, seed
    assert loaded > 15


def test_paths_outlive_the_growth_of_their_storage():
    network = random_network(3, nodes=(30, 30), capacity=(4_000, 9_000))
    experiment = varied_experiment("npp", 0, demands=4_000, symmetric=True, shortfall="degrade")
    placer = Simulator(network, experiment)._start("npp", 0)
    size = len(placer.lists.cells)
    placer.offer(4_000)
    assert len(placer.lists.cells) > size
    assert placer.offered == 4_000
    assert audit_plan(placer.plan("npp").to_dict()).passed
