"""What the planner returns: sound plans, honest reasons, progress, and refusals."""

from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.planning import OPTIMIZABLE, _clock, check_optimizable, optimize
from simulations.engine.runner import make_plan
from simulations.engine.settings import Settings
from simulations.engine.traffic import Traffic
from simulations.formats import load_example
from tests.engine import oracle
from tests.engine.networks import network_of, random_network
from tests.engine.planning.brute_force import experiment_for, spare_of, with_demands

each_strategy = pytest.mark.parametrize("strategy", OPTIMIZABLE)
RULES = [
    {},
    {"shortfall": "reject"},
    {"pooling": "per-link"},
    {"protection_share": 0.4},
    {"unlimited_primaries": True},
    {"nearest_merge": True, "risks": ("link", "srlg")},
]


@pytest.fixture
def counted_time(monkeypatch):
    """A clock that gains a millisecond whenever it is read."""
    ticks = count()
    monkeypatch.setattr(_clock, "monotonic", lambda: next(ticks) / 1000)


@each_strategy
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.usefixtures("counted_time")
def test_a_plan_on_tight_links_keeps_every_promise(strategy, seed):
    network = with_demands(random_network(seed, capacity=(5, 40)), seed, 30, (0.1, 0.2, 3, 7))
    result = optimize(network, experiment_for(strategy, **RULES[seed % 6]), time_limit=0.3)
    plan = result.plan
    assert audit_plan(plan.to_dict()).passed
    assert 0 <= result.lower_bound <= result.spare == spare_of(plan)
    assert [demand.id for demand in plan.demands] == [demand.id for demand in network.demands]
    for demand in plan.demands:
        assert (demand.reason is None) == (demand.status == "protected")
        assert plan.settings.shortfall == "degrade" or demand.status in ("protected", "rejected")
    carried = [demand for demand in plan.demands if demand.primary]
    for down in oracle.failing(network, plan.settings.risks).values():
        arriving = [demand for demand in carried if oracle.walk(plan, demand, down)[0]]
        assert not oracle.overfull(plan, oracle.loads(plan, arriving, down), ("primary", "shared"))


@each_strategy
def test_each_shortfall_has_its_reason(strategy):
    network = network_of("AB BC CA CD EF", "AB:1 AD:1 AE:1 AB:11 BC:8", capacity={"CA": 3})
    plan = optimize(network, experiment_for(strategy, risks=("link",))).plan
    assert [(demand.status, demand.reason, demand.exposed) for demand in plan.demands] == [
        ("protected", None, ()),
        ("partial", "no_route", ("link:CD",)),
        ("rejected", "no_route", ()),
        ("rejected", "no_bandwidth", ()),
        ("unprotected", "no_bandwidth", ("link:BC",)),
    ]


def test_backups_make_room_for_each_other():
    # Both shortest backups want X, and only the first demand's can go by Y instead.
    network = network_of("AB AX XB AY YZ ZB", "AB:4 AB:6", capacity={"AX": 6, "AY": 4})
    result = optimize(network, experiment_for("sh-sfp"))
    assert [demand.backups[0].links[0] for demand in result.plan.demands] == ["AY", "AX"]
    assert (result.spare, result.lower_bound, result.shortest_spare) == (24, 24, 20)


@each_strategy
def test_a_longer_primary_is_taken_where_only_its_backup_has_room(strategy):
    # AB1 shares a duct with each of AB2 and AB3, so its only backup is the thin AB4.
    network = network_of(
        "AB1 AB2 AB3 AB4",
        "AB:6",
        capacity={"AB4": 1},
        srlgs={"east": "AB1 AB2", "west": "AB1 AB3"},
        metrics={"AB2": 2, "AB3": 3, "AB4": 4},
    )
    (demand,) = optimize(network, experiment_for(strategy)).plan.demands
    assert (demand.status, demand.primary) == ("protected", ("AB2",))


def test_the_demands_are_those_of_the_first_trial_on_the_capacity_given():
    network = random_network(3)
    experiment = Experiment(strategies=("frbpc",), traffic=Traffic(demands=6), seed=9, capacity=900)
    planned, placed = optimize(network, experiment).plan, make_plan(network, experiment)
    assert planned.network == placed.network
    offered = [[(d.source, d.target, d.bandwidth) for d in p.demands] for p in (planned, placed)]
    assert offered[0] == offered[1]


@pytest.mark.usefixtures("counted_time")
def test_on_polska_the_plan_and_the_bound_close_in_on_each_other():
    network, seen = load_example("sndlib/polska").network, []
    experiment = experiment_for("sh-sfp", risks=("link",))
    result = optimize(network, experiment, time_limit=3, on_progress=seen.append)
    assert result.gap == pytest.approx(1 - result.lower_bound / result.spare)
    assert result.gap < 0.05
    assert result.spare < 0.8 * result.shortest_spare
    for earlier, later in pairwise(result.history):
        assert earlier.lower_bound <= later.lower_bound <= later.spare <= earlier.spare
    assert result.history[-1][1:] == (result.spare, result.lower_bound)
    sides = [side[:3] for link in result.plan.links for side in (link.forward, link.reverse)]
    assert np.array_equal(seen[-1].loads, sides)
    assert all(p.loads[:, 2].sum() == p.spare for p in seen if p.spare is not None)


@pytest.mark.parametrize("phase", ["Placing demands", "Moving backups", "Solving exactly"])
def test_raising_from_the_progress_call_cancels(phase, monkeypatch):
    monkeypatch.setattr(_clock, "_REPORT_EVERY", 0)
    monkeypatch.setattr("simulations.engine.planning._exact._FEW_OPTIONS", 10_000)
    calls = count()

    def cancel(progress):
        if progress.phase == phase and next(calls) == (70 if phase == "Solving exactly" else 2):
            raise InterruptedError

    network = load_example("sndlib/polska").network
    with pytest.raises(InterruptedError):
        optimize(network, experiment_for("sh-sfp", risks=("link",)), on_progress=cancel)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"strategies": ("npp",)}, "strategy"),
        ({"traffic": Traffic(offered_load=5)}, "offered load"),
        ({"traffic": Traffic(max_rejections=5)}, "max rejections"),
        ({"traffic": Traffic(demands=100_001)}, "limit of 100,000"),
        ({"settings": Settings(max_backup_hops=4)}, "backup length"),
        ({"settings": Settings(symmetric=True)}, "symmetric"),
    ],
)
def test_what_the_planner_cannot_honour_is_refused(changes, place):
    with pytest.raises(InputError, match=place):
        check_optimizable(network_of("AB", "AB:1"), replace(experiment_for("sh-sfp"), **changes))


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf")])
def test_a_time_limit_must_be_a_positive_number(seconds):
    with pytest.raises(InputError, match="time limit"):
        optimize(network_of("AB", "AB:1"), experiment_for("sh-sfp"), time_limit=seconds)


@each_strategy
def test_a_plan_with_nothing_to_protect_has_no_gap(strategy):
    result = optimize(network_of("AB BC", "AC:1"), experiment_for(strategy))
    assert (result.spare, result.lower_bound, result.gap) == (0, 0, 0)
    assert "1 of 1 demands" in result.assumptions[-1]
