import random
from itertools import product
from math import prod

import pytest

from simulations.engine.errors import InputError
from simulations.engine.failures import Recovery
from simulations.engine.failures.availability import availability
from simulations.engine.failures.reliability import Reliability
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic

from .. import oracle
from ..networks import network_of, plan_of, random_network


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_it_agrees_with_enumerating_every_state_and_the_bound_holds_when_it_stops_short(strategy):
    for seed in range(3):
        # Links this wide never run short, so the oracle needs to follow only the paths.
        network = random_network(seed, nodes=(3, 3), extra_links=(0.6, 1), capacity=(900, 999))
        plan = plan_of(network, strategy, Traffic(demands=4, bandwidth=(1, 2)), seed)
        cut, draw = oracle.failing(network), random.Random(seed)
        given = {risk: (draw.uniform(20, 200), draw.uniform(1, 9)) for risk in cut}
        shares = [mttr / (mtbf + mttr) for mtbf, mttr in given.values()]
        truth = {demand.id: 0 for demand in plan.demands}
        for state in product([False, True], repeat=len(cut)):
            weight = prod(u if failed else 1 - u for u, failed in zip(shares, state, strict=True))
            down = set().union(*(cut[r] for r, failed in zip(cut, state, strict=True) if failed))
            for demand in plan.demands:
                truth[demand.id] += 0 if oracle.walk(plan, demand, down)[0] else weight
        recovery, reliability = Recovery(plan), Reliability(given=given)
        for found in availability(recovery, reliability).demands:
            assert found.down == pytest.approx(truth[found.demand.id])
            assert found.error == pytest.approx(0, abs=1e-12)
        short = availability(recovery, reliability, depth=2)
        for found in short.demands:
            assert found.down < truth[found.demand.id] <= found.down + found.error + 1e-12
            assert found.error <= short.left_out


def test_a_lone_link_is_down_for_its_repair_time_once_a_year_for_each_thousand_km():
    plan = plan_of(network_of("AB", "AB:1"), "up")
    reliability = Reliability(default_km=2000, given={"node:A": (1, 0), "node:B": (1, 0)})
    [found] = availability(Recovery(plan), reliability).demands
    assert found.minutes_down == pytest.approx(2 * 12 * 60, rel=0.01)
    assert (found.against(0.999), found.against(0.99)) == ("misses", "meets")
    assert "2,000 km" in " ".join(reliability.assumptions(plan.network))


def test_a_target_within_the_error_bound_is_not_called_met():
    recovery = Recovery(plan_of(network_of("AB BC CA", "AB:1"), "de-sfp"))
    [found] = availability(recovery, depth=1).demands
    assert found.against(1 - found.down - found.error / 2) == "unsure"


def test_rates_for_a_risk_that_does_not_exist_are_refused():
    with pytest.raises(InputError, match="no link 'XY'"):
        Reliability(given={"link:XY": (9, 1)}).rates(network_of("AB"))
