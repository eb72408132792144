"""The audit must refuse each way in which a plan can claim too much."""

from copy import deepcopy

import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.traffic import Traffic

from .networks import network_of, plan_of, random_network


@pytest.fixture
def plan():
    return plan_of(network_of("AB BC CA CD", "AB:2 AD:1"), "sh-sfp").to_dict()


def finding(document):
    report = audit_plan(document)
    assert not report.passed
    return " ".join(report.findings)


@pytest.mark.parametrize(("strategy", "part"), [("sh-sfp", "shared"), ("de-dfp", "dedicated")])
def test_every_reservation_is_needed_to_the_last_tenth(strategy, part):
    tried = 0
    for seed in range(6):
        traffic = Traffic(demands=20, bandwidth=(0.1, 4))
        document = plan_of(random_network(seed), strategy, traffic).to_dict()
        for index, link in enumerate(document["links"]):
            if link["forward"][part]:
                damaged = deepcopy(document)
                side = damaged["links"][index]["forward"]
                side[part], side["free"] = round(side[part] - 0.1, 6), round(side["free"] + 0.1, 6)
                assert repr(link["id"]) in finding(damaged)
                tried += 1
    assert tried > 20


def test_a_reservation_that_covers_one_fault_but_not_two_is_refused():
    network = network_of("AB AC CB AD DB", "AB:2", capacity={"AB": 99, "AC": 50, "CB": 50})
    document = plan_of(network, "sh-dfp").to_dict()
    document["links"][3]["forward"] |= {"shared": 0, "free": 10}
    assert "carries 2 under" in finding(document)


def test_a_hidden_exposure_is_refused(plan):
    plan["demands"][1]["exposed"].remove("link:CD")
    assert "cut by link:CD" in finding(plan)


def test_an_exposure_that_is_not_real_is_refused(plan):
    plan["demands"][0]["exposed"].append("link:AB")
    assert "but survives it" in finding(plan)


def test_a_status_that_is_too_good_is_refused(plan):
    plan["demands"][1]["status"] = "protected"
    assert "marked protected, but is partial" in finding(plan)


def test_a_backup_in_the_same_srlg_as_its_primary_is_refused(plan):
    for link in plan["network"]["links"][:2]:
        link["srlgs"] = ["duct"]
    assert "cut by srlg:duct" in finding(plan)


def test_a_path_that_does_not_join_up_is_refused(plan):
    plan["demands"][0]["backups"][0]["links"].reverse()
    assert "does not leave node" in finding(plan)


def test_an_unbooked_primary_is_refused(plan):
    plan["demands"][0]["bandwidth"] = 2.5
    assert "of primaries" in finding(plan)


def test_parts_beyond_the_capacity_are_refused(plan):
    plan["network"]["links"][0]["capacity"] = 9
    assert "add up to" in finding(plan)
