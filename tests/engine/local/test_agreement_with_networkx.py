import random
from dataclasses import replace

import pytest

from simulations.engine.experiment import Batch
from simulations.engine.simulator import Simulator
from tests.engine.networks import random_network
from tests.reference import EndToEnd, run_trial

from .cases import PUBLISHED, varied_experiment


def without_ties(network, seed, **changes):
    """Metrics and capacities so irregular that no two paths cost the same."""
    draw = random.Random(seed)
    links = tuple(
        replace(
            link,
            metric=draw.uniform(1, 3),
            reverse_metric=draw.uniform(1, 3),
            capacity=draw.randint(150_000, 600_000),
            reverse_capacity=draw.randint(150_000, 600_000),
            **changes,
        )
        for link in network.links
    )
    return replace(network, links=links)


def check_agreement(network, experiment):
    """Returns how many demands of each status the two agreed on."""
    [strategy] = experiment.strategies
    simulator = Simulator(network, experiment)
    result = simulator.run(Batch(strategy, 0, 1))
    plan = result.plan
    plain = run_trial(network, replace(experiment, settings=plan.settings), strategy)

    def ids(path):
        return tuple(hop.link for hop in path)

    assert {
        demand.id: (demand.primary, [b.links for b in demand.backups], set(demand.exposed))
        for demand in plan.demands
        if demand.status != "rejected"
    } == {
        name: (ids(primary), [ids(backup) for backup in backups], exposed)
        for name, (primary, backups, exposed) in plain.paths().items()
    }
    halves = 2 if plan.settings.pooling == "per-link" else 1
    for link, planned in zip(network.links, plan.links, strict=True):
        ends = (link.source, link.target)
        for way, parts in ((ends, planned.forward), (ends[::-1], planned.reverse)):
            pool = plain.pool[*way, link.id]
            held = (plain.primary[pool], plain.dedicated[pool], plain.shared[pool])
            assert tuple(halves * part for part in parts[:3]) == held
    for metric, expected in plain.curves.items():
        curve = [e.mean if e else float("nan") for e in result.tally.curves[metric].estimates()]
        assert curve == pytest.approx(expected, nan_ok=True), metric
    return plain.statuses


@pytest.mark.parametrize("strategy", PUBLISHED)
def test_a_local_strategy_gives_the_same_paths_reservations_and_metrics(strategy):
    # Unlimited primaries all have the same room, and so tie wherever they are routed by it.
    fixed = {"unlimited_primaries": False} if strategy in ("kini-facility", "fbc", "npp") else {}
    if strategy == "global":
        fixed = {"nearest_merge": False}
    statuses = set()
    for seed in range(25):
        experiment = varied_experiment(strategy, seed, bandwidth=(1, 60_000), **fixed)
        network = without_ties(random_network(seed), seed)
        statuses |= set(check_agreement(network, replace(experiment, sample_every=10)))
    assert statuses == {"protected", "partial", "unprotected", "rejected"}


@pytest.mark.parametrize("strategy", EndToEnd.strategies)
def test_an_end_to_end_class_gives_the_same_paths_reservations_and_metrics(strategy):
    accepted = rejected = 0
    for seed in range(10):
        experiment = varied_experiment(
            strategy,
            seed,
            demands=90,
            bandwidth=(1, 120_000),
            risks=("link", "node") if seed % 2 else ("link",),
            shortfall="reject",
            symmetric=False,
            protection_share=None,
            unlimited_primaries=False,
        )
        network = random_network(seed, extra_links=(1.2, 2))
        network = without_ties(network, seed, srlgs=(), no_risk=False)
        statuses = check_agreement(network, replace(experiment, sample_every=10))
        rejected += statuses.pop("rejected", 0)
        accepted += statuses.total()
    assert accepted > 100
    assert rejected > 10
