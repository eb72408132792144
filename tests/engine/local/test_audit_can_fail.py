"""Each test spoils a sound plan in one way."""

from dataclasses import replace

import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.runner import make_plan
from tests.engine.networks import network_of, plan_of, random_network

from .cases import varied_experiment
from .test_worked_examples import figure_1_of_2016, figure_2


def findings(document):
    return " | ".join(audit_plan(document).findings)


def give_back(parts, name, amount):
    parts[name] = round(parts[name] - amount, 9)
    parts["free"] = round(parts["free"] + amount, 9)


@pytest.fixture
def document():
    return plan_of(figure_2({}), "frbpc").to_dict()


@pytest.mark.parametrize(
    ("strategy", "part"), [("frbpc", "shared"), ("npp", "shared"), ("local-dedicated", "dedicated")]
)
def test_the_least_shortfall_on_any_link_is_found(strategy, part):
    tried = 0
    for seed in range(6):
        experiment = varied_experiment(strategy, seed, demands=25, operative_bypasses=True)
        document = make_plan(random_network(seed), experiment).to_dict()
        for link in document["links"]:
            if link["forward"][part]:
                give_back(link["forward"], part, 0.01)
                assert f"link '{link['id']}'" in findings(document)
                give_back(link["forward"], part, -0.01)
                tried += 1
    assert tried > 30


def test_freed_bandwidth_is_counted_exactly():
    for seed in range(8):
        experiment = varied_experiment("global", seed, demands=25, risks=("link", "node"))
        document = make_plan(random_network(seed), experiment).to_dict()
        for link in document["links"]:
            if link["reverse"]["shared"]:
                give_back(link["reverse"], "shared", 0.01)
                assert f"link '{link['id']}'" in findings(document)
                give_back(link["reverse"], "shared", -0.01)
    document = plan_of(figure_1_of_2016(), "global").to_dict()
    document["settings"]["frees_primary"] = False
    assert "link 'DG' (forward) shares 0.0, but carries 4.0 under node:C" in findings(document)


def test_a_missing_backup_is_found(document):
    del document["demands"][0]["backups"][0]
    assert "is cut by node:D, which it does not list as exposed" in findings(document)
    assert "is marked protected, but is partial" in findings(document)


def test_an_operative_backup_that_crosses_its_srlg_is_found(document):
    document["demands"][0]["backups"][-1]["links"] = ["DF", "AD", "AB", "BE", "EG"]
    assert "is cut by srlg:s" in findings(document)


def test_a_risk_listed_as_exposed_in_error_is_found(document):
    document["demands"][0]["exposed"] = ["link:AD"]
    assert "lists link:AD as exposed, but survives it" in findings(document)


@pytest.mark.parametrize(
    "backup",
    [
        {"from": "F", "to": "A", "links": ["CF", "AC"]},
        {"from": "E", "to": "G", "links": ["EG"]},
        {"from": "F", "to": "C", "links": ["CF"]},
        {"from": "D", "to": "F", "links": ["DF"]},
    ],
    ids=["merges upstream", "starts off the primary", "ends off it", "second at one PLR"],
)
def test_a_backup_out_of_place_is_found(document, backup):
    document["demands"][0]["backups"][-1] = backup
    assert "leave its primary in order and rejoin it further on" in findings(document)


def test_traffic_that_is_dropped_further_on_still_needs_its_first_backup():
    network = network_of("AB BC AX XB", "AC:2", srlgs={"s": "AB BC"}, no_risk=["AB"])
    document = plan_of(network, "frbpc").to_dict()
    assert "srlg:s" in document["demands"][0]["exposed"]
    give_back(document["links"][2]["forward"], "shared", 2)
    assert "carries 2.0 under srlg:s" in findings(document)


def test_a_symmetric_demand_without_its_way_back_is_found():
    plan = plan_of(network_of("AB BC CA", "AB:1"), "tdra")
    claimed = replace(plan, settings=replace(plan.settings, symmetric=True))
    assert "is carried one way only" in findings(claimed.to_dict())


def test_a_local_plan_cannot_claim_a_double_fault_class(document):
    document["demands"][0]["class"] = "sh-dfp"
    assert "double-fault class" in findings(document)
