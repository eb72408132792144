"""Loads, outcomes, plans and repairs, against routers that list every path."""

import random
from dataclasses import replace

import pytest

from simulations.engine.failures import failure_model
from simulations.engine.failures.sweep import sweep
from simulations.engine.repairs import Repairs
from simulations.engine.risks import RISK_KINDS
from simulations.engine.settings import Settings

from .cases import RISKS, ROUTED, routed_network, routed_plan, seeds
from .plain import Hop, Phase, Plain, phases


def approx(values):
    return pytest.approx([float(value) for value in values], rel=1e-9, abs=1e-9)


def plain_of(plan):
    """Without the demands that have no path to begin with."""
    plain = Plain(plan.network, plan.strategy, plan.settings.risks)
    carried = [d for d in plan.network.demands if plain.paths(d.source, d.target)]
    return Plain(replace(plan.network, demands=tuple(carried)), plan.strategy, plain.kinds)


def counted(plan, found):
    return [found["converged"]] if plan.strategy == "igp" else list(found.values())


def check_state(model, failed, found):
    state = model.state(failed)
    for name, phase in found.items():
        assert state.offered[name].tolist() == approx(phase.load), (failed, name)
    cut_off = set().union(*(phase.cut_off for phase in counted(model.plan, found)))
    congested = set().union(*(phase.congested for phase in counted(model.plan, found)))
    for outcome, expected in {
        "lost_no_path": cut_off,
        "lost_no_bandwidth": congested - cut_off,
        "endpoint_down": {d.id for d in model.demands} - set(found["repair"].trips),
    }.items():
        assert {d for d, its in state.outcomes.items() if its == outcome} == expected, failed
    return cut_off | congested


@pytest.mark.parametrize("strategy", ROUTED)
def test_every_single_failure_and_the_plan_that_sums_them_up(strategy):
    for seed in seeds(strategy, 10):
        plan = routed_plan(seed, strategy)
        model, plain = failure_model(plan), plain_of(plan)
        normal, exposed = Phase(plain), {d.id: [] for d in plain.network.demands}
        worst, delays = normal.load, {name: trip.delay for name, trip in normal.trips.items()}
        # Those too that the routers do not guard against.
        cases = {case.scenario.risks: case for case in sweep(model, kinds=RISK_KINDS).cases()}
        for risk in model.risks(RISK_KINDS):
            found, (scenario, stress) = phases(plain, [risk]), cases[risk,]
            lost = check_state(model, [risk], found)
            assert scenario.lost == len(lost)
            assert [stress.repair, stress.converged] == approx(
                phase.utilization for phase in found.values()
            )
            for name in lost if risk in model.risks() else ():
                exposed[name].append(risk)
            for phase in counted(plan, found) if risk in model.risks() else ():
                worst = list(map(max, worst, phase.load))
                for name in phase.trips.keys() - phase.cut_off:
                    delays[name] = max(delays[name], phase.trips[name].delay)

        sides = [side for link in plan.links for side in (link.forward, link.reverse)]
        assert [side.primary for side in sides] == approx(normal.load)
        assert [side.primary + side.shared for side in sides] == approx(worst)
        assert {d.id: list(d.exposed) for d in plan.demands if d.status != "rejected"} == exposed
        for demand in model.demands:
            is_safe = not exposed[demand.id] and demand.id not in normal.congested
            assert (demand.status == "protected") == is_safe
            expected = normal.trips[demand.id].delay, delays[demand.id]
            assert [demand.delay_ms, demand.worst_delay_ms] == approx(expected), (seed, demand)


@pytest.mark.parametrize("strategy", ROUTED)
def test_a_later_fault_is_repaired_on_the_tables_that_the_earlier_ones_left(strategy):
    for seed in seeds(strategy, 10):
        plan = routed_plan(seed, strategy)
        model, plain, draw = failure_model(plan), plain_of(plan), random.Random(seed)
        for length in (2, 2, 3):
            failed = draw.sample(model.risks(RISK_KINDS), length)
            gone = frozenset().union(*map(plain.cut_by, failed[:-1]))
            before = Plain(plain.network, strategy, plain.kinds, gone)
            lost = check_state(model, failed, phases(before, failed))
            assert model.losses([failed]).lost.tolist() == [len(lost)]


@pytest.mark.parametrize("strategy", ROUTED)
def test_the_demands_named_on_a_direction_are_those_that_load_it(strategy):
    for seed in seeds(strategy, 6):
        plan = routed_plan(seed, strategy)
        model, plain = failure_model(plan), plain_of(plan)
        for direction, (load, cause) in list(enumerate(sweep(model).worst_loads))[::5]:
            found = counted(plan, phases(plain, cause))
            amounts = model.traffic_on(direction, cause).tolist()
            assert [sum(amounts)] == approx([load])
            assert any(
                amounts
                == approx(
                    d.bandwidth * phase.trips[d.id].shares[direction] if d.id in phase.trips else 0
                    for d in model.demands
                )
                for phase in found
            )


@pytest.mark.parametrize("strategy", ROUTED)
def test_every_next_hop_has_the_repair_that_the_rules_give_it(strategy):
    for seed in seeds(strategy, 16):
        network, kinds = routed_network(seed), RISKS[seed % len(RISKS)]
        plain, expected = Plain(network, strategy, kinds), {}
        routers = [node.id for node in network.nodes if not node.lan]
        for plr, target in ((a, b) for a in routers for b in routers):
            for hop in plain.next_hops(plr, target):
                expected[plr, target, hop.link] = None
                if repair := plain.repair(hop, target):
                    segments = tuple(
                        f"link:{s.link}" if isinstance(s, Hop) else f"node:{s}"
                        for s in repair.segments
                    )
                    left = {r[:4] for r in plain.risks_of(hop, target) if r not in repair.kept}
                    first = repair.firsts[0].link
                    expected[plr, target, hop.link] = repair.kind, first, segments, left
        found = {
            (r.plr, r.destination, r.link): r.kind
            and (r.kind, r.links[0], r.segments, set(r.unprotected))
            for r in Repairs(network, strategy, Settings(risks=kinds))
        }
        assert found == expected, seed
