"""The table of options, the words around a fix, and what is refused."""

import json

import pytest

from simulations.engine.errors import InputError
from simulations.engine.traffic import Traffic
from simulations.engine.tuning import Options, Tuning, TuningRules, tune, weigh_options
from simulations.formats import load_example
from simulations.reports import fix_tables

from ..networks import network_of
from .cases import WORSE_ON_THE_WAY, asked, plain_cases, plain_worst, tuned, with_metrics, worst_of

#   B       All 15 go over AD. Any one failure leaves two ways, which could carry 7.5 each.
#  / \
# A---D
#  \ /
#   C
DIAMOND = network_of("AD AB BD AC CD", "AD:15")
SPUR = network_of("AB BC CA CD", "AD:13")


def test_each_option_has_the_figures_of_its_own_plan():
    found, plans = tuned(DIAMOND, "igp"), {}
    options = weigh_options(
        DIAMOND,
        asked("igp"),
        found,
        module=2,
        on_plan=lambda kind, plan, _: plans.update({kind: plan}),
    )
    as_it_is, fixed, reserved, bought = options.rows
    assert [(change.link, change.after) for change in found.changes] == [("AD", 2)]
    assert (as_it_is.utilization, as_it_is.lost) == (1.5, 15)
    assert (fixed.utilization, fixed.lost, fixed.metrics_changed) == (0.75, 0, 1)
    # A tunnel is not split, so no link can take this demand.
    assert (reserved.refused, reserved.lost, reserved.tunnels) == (15, 15, 0)
    assert "refusing 15" in fix_tables.options_table(options, DIAMOND).note
    assert [(up.id, up.modules) for up in options.upgrades] == [("AD", 3)]
    assert (bought.modules, bought.lost, options.modules_after_tuning) == (3, 0, 0)
    assert bought.utilization == worst_of(plain_cases(plans["bought"].network, "igp")) == 15 / 16
    stored = json.loads(json.dumps([found.to_dict(), options.to_dict()]))
    assert (Tuning.from_dict(stored[0]), Options.from_dict(stored[1])) == (found, options)


def test_tunnels_are_counted_and_recover_sooner_than_the_igp():
    network = network_of("AB BC CA", "AB:4 AB:3")
    found = tuned(network, "igp")
    for strategy, tunnels in {"sh-sfp": 4, "frbpc": 4, "npp": 3}.items():
        rows = weigh_options(network, asked("igp"), found, reserved=strategy).rows
        assert (rows[2].tunnels, rows[2].utilization, rows[2].lost) == (tunnels, 0.7, 0)
        assert rows[2].recovery_ms < rows[0].recovery_ms


@pytest.mark.parametrize("pattern", ["uniform", "gravity"])
def test_every_option_meets_the_same_generated_demands(pattern):
    experiment = asked("ti-lfa", traffic=Traffic(demands=30, bandwidth=(1, 4), pattern=pattern))
    found, offered = tune(DIAMOND, experiment, TuningRules(max_changes=0)), set()

    def note(kind, plan, audit):
        offered.add(tuple((d.source, d.target, d.bandwidth) for d in plan.demands))

    options = weigh_options(DIAMOND, experiment, found, on_plan=note)
    assert len(offered) == 1
    assert options.rows[0].utilization == pytest.approx(found.before)
    assert options.rows[3].utilization <= 1 < found.before


def test_it_says_when_capacity_must_be_bought_and_only_then():
    found = tuned(SPUR, "igp")
    words = " ".join(fix_tables.bound_in_words(found, SPUR))
    assert (found.needs_capacity, found.changes) == (True, ())
    assert "capacity must be bought" in words
    assert "130% or more" in words
    stuck = tuned(DIAMOND, "igp", pinned=list(DIAMOND.link_index))
    words = " ".join(fix_tables.bound_in_words(stuck, DIAMOND))
    assert (stuck.needs_capacity, stuck.after) == (False, 1.5)
    assert "does not rule out a fix" in words


def test_a_step_that_is_worse_than_the_start_is_pointed_out():
    found = tuned(WORSE_ON_THE_WAY, "igp", max_changes=2)
    assert (found.before, found.after) == (1.3, 0.95)
    alone = [
        plain_worst(with_metrics(WORSE_ON_THE_WAY, {change.link: change.after}), "igp")
        for change in found.changes
    ]
    assert found.changes[0].utilization == min(alone) == 1.55
    assert list(fix_tables.cautions(found)) == [
        "After step 1 the network is worse off than at the start, at up to 155%. "
        "Go on to the next step without a pause."
    ]
    assert list(fix_tables.cautions(tuned(DIAMOND, "igp"))) == []


def test_progress_can_cancel_it():
    class Stop(Exception):
        pass

    def stop(now):
        assert now.lower_bound <= now.best <= now.before
        raise Stop

    with pytest.raises(Stop):
        tune(load_example("backbone").network, asked("ti-lfa"), on_progress=stop)


@pytest.mark.parametrize(
    ("strategy", "rules", "message"),
    [
        ("npp", {}, "npp lays its own paths"),
        ("igp", {"pinned": ["AD1"]}, "no link 'AD1'; did you mean 'AD'"),
        ("igp", {"min_metric": 5, "max_metric": 4}, "below the min metric"),
        ("igp", {"min_metric": 0}, "min metric: must be 1 to"),
        ("igp", {"max_changes": -1}, "must not be negative"),
        ("igp", {"max_delay_growth": 0.1}, "neither a delay nor a length"),
        ("igp", {"time_limit": float("nan")}, "time limit"),
    ],
)
def test_rules_that_cannot_be_kept_are_refused(strategy, rules, message):
    with pytest.raises(InputError, match=message):
        tune(DIAMOND, asked(strategy), TuningRules(**rules))
