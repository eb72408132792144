import json
from functools import cache

import pytest

from simulations.engine.audit import _forwarding, _routed, audit_plan
from simulations.engine.errors import InputError
from simulations.formats import load_example
from simulations.formats.plan_file import plan_from_dict

from ..networks import network_of, plan_of

# The first demand is congested when BC fails, and the last is safe.
RING = network_of("AB BC CD DE EA", "AC:6 BA:8 DE:1")


@cache
def _written():
    return json.dumps(plan_of(RING, "ti-lfa", risks=("link",)).to_dict())


@pytest.fixture
def plan():
    return json.loads(_written())


def claim_protection(plan):
    plan["demands"][0] |= {"status": "protected", "exposed": [], "exposed_count": 0}


def hide_the_overload(plan):
    plan["links"][0]["reverse"] |= {"shared": 2, "free": 0}


def hide_behind_a_short_list(plan):
    plan["demands"][0] |= {"status": "protected", "exposed": []}


def pretend_to_be_wider(plan):
    plan["links"][0]["reverse"]["free"] = 6


def overlook_a_duct(plan):
    plan["settings"]["risks"].append("srlg")
    for link in (0, 4):
        plan["network"]["links"][link]["srlgs"] = ["duct"]


def round_away_the_metrics(plan):
    plan["network"]["links"][0]["metric"] = 1.4


@pytest.mark.parametrize(
    ("doctor", "finding"),
    [
        (claim_protection, "'d1' is cut or congested by link:BC, which it does not list"),
        (hide_the_overload, "link 'AB' (reverse) at worst carries 14, not 10"),
        (hide_behind_a_short_list, "'d1' is marked protected, but is exposed"),
        (pretend_to_be_wider, "do not add up to its capacity"),
        (round_away_the_metrics, "link 'AB' (forward) has the metric 1.4"),
        (overlook_a_duct, "'d1' is cut or congested by srlg:duct"),
        (lambda plan: plan.update(strategy="lfa"), "'d3' is cut or congested by link:DE"),
        (lambda plan: plan.update(strategy="rsvp"), "does not know the routed strategy"),
        (lambda plan: plan["demands"][2].update(bandwidth=2), "normally carries 2, not 1"),
        (lambda plan: plan["demands"][2].update(status="rejected"), "but is protected"),
        (lambda plan: plan["demands"][0]["exposed"].append("link:DE"), "but survives it"),
        (lambda plan: plan["demands"][0]["exposed"].append("link:XY"), "no such failure"),
        (lambda plan: plan["demands"][0].update(exposed_count=3), "counts 3 exposures, but 1"),
        (lambda plan: plan["network"]["nodes"][1].update(overload=True), "normally carries 0"),
        (lambda plan: plan["network"]["links"][1].update(metric=9), "normally carries 0"),
        (
            lambda plan: plan["links"][0]["sized_by"].update(reverse=["link:CD"]),
            "under link:CD carries 8, not 14",
        ),
        (lambda plan: plan["links"].pop(), "does not list each link"),
    ],
)
def test_a_doctored_plan_fails(plan, doctor, finding):
    assert audit_plan(plan).passed
    doctor(plan)
    assert finding in " ".join(audit_plan(plan).findings)


@pytest.mark.parametrize(
    "change",
    [{"format": "netprotect-plan"}, {"format": None}, {"version": 2}, {"scope": "local"}],
)
def test_a_format_version_or_scope_that_is_not_known_is_refused(plan, change):
    [finding] = audit_plan(plan | change).findings
    assert "the audit does not know the format" in finding
    with pytest.raises(InputError):
        plan_from_dict(plan | change)


def test_a_plan_reads_back_as_it_was_written(plan):
    assert plan_from_dict(plan).to_dict() == plan


def test_targets_that_are_routed_a_few_at_a_time_give_the_same_verdict(monkeypatch):
    monkeypatch.setattr(_forwarding, "_CELLS_AT_ONCE", 200)
    assert audit_plan(plan_of(load_example("backbone").network, "lfa").to_dict()).passed


def test_a_sample_says_so_and_holds_the_failure_behind_the_fullest_link(monkeypatch):
    monkeypatch.setattr(_routed, "_WORK", 1)
    plan = plan_of(load_example("backbone").network, "ti-lfa").to_dict()
    report = audit_plan(plan)
    assert (report.passed, report.risks, report.sampled_from) == (True, 4, 61)
    victim = next(demand for demand in plan["demands"] if demand["exposed"] == ["link:den-mci"])
    victim |= {"status": "protected", "exposed": [], "exposed_count": 0}
    assert not audit_plan(plan).passed
