import numpy as np
import pytest

from simulations.engine.comparison import Comparison
from simulations.engine.experiment import Experiment
from simulations.engine.runner import compare
from simulations.engine.tally import Tally
from simulations.engine.traffic import Traffic

from .networks import network_of

_USUAL = {"protected": 100, "rejected": 0, "capacity": 800, "utilization": 0.9, "recovery_time": 40}


def verdict(strategies, **asked):
    """Of one trial of 100 demands."""
    tallies = {}
    for name, given in strategies.items():
        finals = _USUAL | given
        finals["accepted"] = 100 - finals["rejected"]
        finals["usage"] = finals["capacity"] / finals["accepted"]
        tallies[name] = Tally({k: np.array([v], float) for k, v in finals.items()}, {})
    return Comparison(tallies, [100], "Gb/s", **asked).verdict()


def test_it_leads_with_the_capacity_in_all_and_the_worst_utilization():
    assert verdict({"a": {}, "b": {"protected": 99, "capacity": 700}}).startswith(
        "a fully protects all the demands, using 800 Gb/s of link capacity in all. Its worst "
        "utilization is 90%, and its recovery time about 40 ms. b comes next, protecting 1 fewer "
        "demand and using 700 Gb/s."
    )


def test_trials_that_stop_early_are_compared_by_the_demand():
    assert "8 Gb/s of link capacity for each demand" in verdict({"a": {}}, stops_early=True)


def test_it_says_what_a_change_gains_against_today():
    today = {"protected": 60, "capacity": 1000, "utilization": 1.4}
    assert verdict({"ti-lfa": today, "a": {}}, today="ti-lfa").endswith(
        "Against today's ti-lfa, which needs 1,000 Gb/s, that is 20% less capacity, and it fully "
        "protects 40 more demands. The worst utilization goes from 140% to 90%, and the recovery "
        "time stays at about 40 ms."
    )


def test_it_says_what_meeting_the_time_costs_against_today():
    today, quick = {"capacity": 500, "recovery_time": 500}, {"protected": 80, "rejected": 12}
    text = verdict({"igp": today, "a": quick}, today="igp", max_recovery_ms=50)
    assert text.startswith("a fully protects 80.0% of the demands")
    assert "60% more capacity, and it fully protects 20 fewer demands" in text
    assert "turns away 12 of the demands that are carried today" in text
    assert text.endswith("left out: igp (about 500 ms).")


def test_nothing_is_recommended_that_is_slow_or_never_recovers():
    strategies = {"a": {"recovery_time": 50.2}, "up": {"recovery_time": np.nan}}
    assert verdict(strategies, max_recovery_ms=50) == (
        "No strategy in this run has traffic back within 50 ms: a (about 50.2 ms) and up (never)."
    )


def test_what_the_igp_alone_protects_is_said_to_wait_for_convergence():
    text = verdict({"igp": {"recovery_time": 500}}, today="igp")
    assert "all the demands once the network has converged" in text
    assert text.endswith("about 500 ms. It is what the routers run today.")


@pytest.mark.parametrize("shuffle", [False, True])
def test_a_lead_in_one_trial_may_be_chance_only_if_trials_differ(shuffle):
    experiment = Experiment(strategies=("sh-sfp", "up"), traffic=Traffic(shuffle=shuffle), trials=1)
    text = compare(network_of("AB BC CA", "AB:2 BC:1"), experiment).verdict()
    assert "up comes next, protecting 2 fewer demands" in text
    assert ("whether that is chance" in text) == shuffle
