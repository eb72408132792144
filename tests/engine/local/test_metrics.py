import json
from dataclasses import replace
from math import isnan

import numpy as np
import pytest

from simulations.engine.errors import InputError
from simulations.engine.experiment import Batch, Experiment
from simulations.engine.runner import compare
from simulations.engine.settings import Settings
from simulations.engine.simulator import Simulator
from simulations.engine.tally import Tally
from simulations.engine.traffic import Traffic
from tests.engine.networks import network_of, random_network


def finals(network, strategy, **given):
    experiment = Experiment(**{"strategies": (strategy,), "trials": 1} | given)
    tally = compare(network, experiment).tallies[strategy]
    return {metric: values.mean() for metric, values in tally.finals.items()}


@pytest.mark.parametrize(
    ("strategy", "tunnels", "kept", "advertised"),
    [
        ("de-sfp", 2, 0, 2),
        ("sh-sfp", 2, 2 / 3, 2),
        ("local-dedicated", 2, 0, 2),
        ("kini", 2, 2 / 3, 4),
        ("tdra", 2, 2, 2 + 2 / 3),
        ("kini-facility", 1, 2 / 3, 6),
        ("fbc", 1, 4 / 3, 2),
        ("npp", 1, 2, 6),
    ],
)
def test_what_two_demands_on_a_triangle_cost_its_routers(strategy, tunnels, kept, advertised):
    # One risk loads two directions, and both ends of the link need to know of each.
    found = finals(network_of("AB BC CA", "AB:1 AB:1"), strategy)
    assert (found["tunnels"], found["tunnels_max"], found["backup_hops"]) == (tunnels, tunnels, 2)
    assert (found["values_kept"], found["values_advertised"]) == pytest.approx((kept, advertised))


def test_backup_distance_needs_the_length_of_every_link():
    network = network_of("AB BC CA", "AB:1")
    links = [replace(link, km=km) for link, km in zip(network.links, (5, 30, 40), strict=True)]
    assert finals(replace(network, links=tuple(links)), "tdra")["backup_km"] == 70
    links[0] = network.links[0]
    assert isnan(finals(replace(network, links=tuple(links)), "tdra")["backup_km"])


def test_a_backup_with_no_route_is_not_counted_as_refused():
    network = network_of("AB BC CA CD", "CD:1 AB:4 AB:4 AB:1", capacity={"BC": 5})
    found = finals(network, "tdra")
    assert (found["rrp"], found["first_refusal"]) == (pytest.approx(1 / 3), 3)
    assert isnan(finals(network, "sh-sfp")["rrp"])


def test_the_link_profile_divides_all_capacity():
    experiment = Experiment(strategies=("tdra",), trials=1)
    profile = compare(network_of("AB BC CA", "AB:6"), experiment).link_profile("tdra")
    shares = {part: found.mean for part, found in profile.items()}
    assert shares == {"primary": 0.1, "dedicated": 0, "shared": 0.2, "free": 0.7}


@pytest.mark.parametrize("strategy", ["de-sfp", "frbpc", "npp"])
def test_blocking_follows_erlangs_formula_where_two_links_protect_each_other(strategy):
    # Each demand takes one of 5 units on both links, and half of the load goes each way.
    expected = 1.0
    for servers in range(1, 6):
        expected = 4 * expected / (servers + 4 * expected)
    experiment = Experiment(
        strategies=(strategy,),
        traffic=Traffic(demands=5_000, bandwidth=(1, 1), offered_load=8),
        settings=Settings(shortfall="reject"),
        trials=8,
    )
    comparison = compare(network_of("AB AB2", capacity=5), experiment)
    [tally] = comparison.tallies.values()
    assert tally.final("blocking").mean == pytest.approx(expected, abs=0.012)
    assert "blocks" in comparison.verdict()


def test_blocking_is_not_given_before_the_network_has_filled():
    network = network_of("AB BC CA")
    assert isnan(
        finals(network, "tdra", traffic=Traffic(demands=300, offered_load=100))["blocking"]
    )
    assert isnan(finals(network, "tdra", traffic=Traffic(demands=300))["blocking"])


@pytest.mark.parametrize("strategy", ["mixed", "global", "npp"])
def test_watching_a_trial_changes_none_of_its_numbers(strategy):
    traffic = Traffic(demands=200, bandwidth=(1, 9), max_rejections=20)
    simulator = Simulator(random_network(2), Experiment(strategies=(strategy,), traffic=traffic))
    frames = []
    watched = simulator.run(Batch(strategy, 0, 1), frames.append).tally
    assert watched.to_dict() == simulator.run(Batch(strategy, 0, 1)).tally.to_dict()
    offered = [frame.offered for frame in frames]
    assert offered == sorted(set(offered))
    assert offered[-1] < 200
    # These are measured on the finished plan, after the last frame.
    later = dict.fromkeys(["recovery_time", "delay", "delay_after", "delay_max"], np.nan)
    at_the_end = {m: v[0] for m, v in watched.finals.items()}
    np.testing.assert_equal(frames[-1].metrics, at_the_end | later)
    assert frames[-1].metrics["rejected"] == 20


def faults_on_a_triangle(count):
    experiment = Experiment(
        strategies=("mixed",), settings=Settings(risks=("link",)), trials=60, faults=count
    )
    return compare(network_of("AB BC CA", "AB:1:up AB:1:sh-sfp"), experiment)


def test_random_faults_are_counted_by_class_after_each():
    rows = [row for row in faults_on_a_triangle(3).rows() if row.metric == "unrecovered"]
    lost = {(row.case, row.at): row.mean for row in rows}
    assert {case for case, _ in lost} == {"up", "sh-sfp"}
    assert (lost["sh-sfp", 1], lost["sh-sfp", 3], lost["up", 3]) == (0, 1, 1)
    assert lost["up", 1] == pytest.approx(1 / 3, abs=0.15)
    assert lost["sh-sfp", 2] == lost["up", 2] == pytest.approx(2 / 3, abs=0.15)


def test_a_stored_tally_keeps_its_faults():
    comparison = faults_on_a_triangle(2)
    stored = json.loads(json.dumps(comparison.tallies["mixed"].to_dict(), allow_nan=False))
    again = replace(comparison, tallies={"mixed": Tally.from_dict(stored)})
    assert list(again.fault_rows()) == list(comparison.fault_rows()) != []


def test_more_faults_than_risks_are_refused():
    with pytest.raises(InputError, match="only 3 risks"):
        faults_on_a_triangle(4)
