import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest

from simulations.engine.audit import audit_plan
from simulations.engine.errors import InputError
from simulations.engine.geography import link_lengths
from simulations.engine.network import Node
from simulations.engine.runner import make_plan
from simulations.engine.settings import Settings
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic
from tests.engine import oracle
from tests.engine.local.cases import varied_experiment
from tests.engine.networks import network_of, plan_of, random_network

LEAN = ("lean-path", "lean-local", "lean-facility")
ROOMY = {"nodes": (5, 7), "extra_links": (0.6, 1.5), "capacity": (900, 9_000)}


def limits_for(seed):
    draw = random.Random(seed)
    hops, km = {"max_backup_hops": draw.randint(1, 4)}, {"max_backup_km": draw.randint(300, 900)}
    return (hops, km, hops | km)[seed % 3]


def is_within(network, links, limits):
    km = sum(network.links[network.link_index[name]].km for name in links)
    return len(links) <= limits.get("max_backup_hops", 99) and km <= limits.get(
        "max_backup_km", 1e9
    )


def simple_paths(network, start, end):
    found = nx.all_simple_edge_paths(network.to_graph(), start, end)
    return [{key for _, _, key in edges} for edges in found]


@pytest.mark.parametrize("strategy", LEAN)
def test_no_backup_is_over_the_limit_under_any_setting(strategy):
    too_long_without = 0
    for seed in range(60):
        network, limits = random_network(seed), limits_for(seed)
        plans = []
        for given in (limits, {}):
            experiment = varied_experiment(strategy, seed, demands=30, **given)
            traffic = replace(
                experiment.traffic, class_shares={"sh-sfp": 2, "sh-dfp": 1, "de-dfp": 1}
            )
            plans.append(make_plan(network, replace(experiment, traffic=traffic)))
        limited, free = (
            all(is_within(network, b.links, limits) for d in plan.demands for b in d.backups)
            for plan in plans
        )
        assert limited, seed
        too_long_without += not free
    assert too_long_without > 30


@pytest.mark.parametrize("strategy", ["lean-local", "lean-facility"])
def test_a_link_or_node_is_exposed_only_if_no_detour_within_the_limit_avoids_it(strategy):
    seen = Counter()
    for seed in range(24):
        network, limits = random_network(seed, **ROOMY), limits_for(seed)
        network = replace(network, links=tuple(replace(k, no_risk=False) for k in network.links))
        traffic, risks = Traffic(demands=25, bandwidth=(1, 9)), ("link", "node")
        plan, cut = (
            plan_of(network, strategy, traffic, risks=risks, **limits),
            oracle.failing(network),
        )
        for demand in plan.demands:
            nodes = network.nodes_along(demand.source, demand.primary)
            for hop, link in enumerate(demand.primary):
                # A bypass that gets around the node gets around the link too.
                for risk, first in ((f"link:{link}", hop + 1), (f"node:{nodes[hop + 1]}", hop + 2)):
                    ends = nodes[first : hop + 3 if strategy == "lean-facility" else None]
                    if not ends:
                        continue
                    possible = any(
                        not path & cut[risk] and is_within(network, path, limits)
                        for end in ends
                        for path in simple_paths(network, nodes[hop], end)
                    )
                    assert possible == (risk not in demand.exposed), (seed, demand.id, risk)
                    seen[possible] += 1
            assert demand.reason == ("no_route" if demand.exposed else None)
    assert min(seen[True], seen[False]) > 100


@pytest.mark.parametrize(("kind", "backups"), [("sh-sfp", 1), ("sh-dfp", 2)])
def test_a_demand_is_protected_end_to_end_whenever_paths_within_the_limit_exist(kind, backups):
    seen = Counter()
    for seed in range(30):
        network, limits = random_network(seed, **ROOMY), limits_for(seed)
        network = replace(network, links=tuple(replace(k, no_risk=False) for k in network.links))
        traffic = Traffic(demands=14, bandwidth=(1, 9), class_shares={kind: 1})
        cut = oracle.failing(network)
        for demand in plan_of(network, "lean-path", traffic, **limits).demands:
            ends = {f"node:{demand.source}", f"node:{demand.target}"}
            paths = simple_paths(network, demand.source, demand.target)
            risks = [{risk for risk in cut if cut[risk] & path} - ends for path in paths]
            short = [r for r, p in zip(risks, paths, strict=True) if is_within(network, p, limits)]
            possible = any(
                not any(one & other for one, other in combinations((primary, *chosen), 2))
                for chosen in combinations(short, backups)
                for primary in risks
            )
            assert demand.reason == (None if possible else "no_route"), (seed, demand.id)
            seen[possible] += 1
    assert min(seen[True], seen[False]) > 30


@pytest.mark.parametrize("kind", ["sh-sfp", "sh-dfp"])
def test_a_route_that_nothing_can_cut_is_found_however_long_it_is(kind):
    ways = "AX XB AY YB XY AB"
    network = network_of(f"{ways} AC CD DE EF FG GH HI IB", f"AB:1:{kind}", srlgs={"duct": ways})
    [demand] = plan_of(network, "lean-path", risks=("srlg",), max_backup_hops=2).demands
    assert (demand.status, len(demand.primary), demand.backups) == ("protected", 8, ())


@pytest.mark.parametrize("strategy", LEAN)
def test_a_short_route_without_room_is_a_lack_of_bandwidth_and_no_short_route_one_of_route(
    strategy,
):
    network = network_of("AB AC CB AD DE EB", "AB:2", capacity={"AC": 1})
    if strategy == "lean-path":
        # Otherwise the long way round would do as the primary, and A-B as its backup.
        network = network_of("AF FB AC CB", "AB:2", capacity={"AC": 1})
    for hops, reason in ((2, "no_bandwidth"), (1, "no_route")):
        [demand] = plan_of(network, strategy, max_backup_hops=hops, shortfall="reject").demands
        assert demand.reason == reason


@pytest.mark.parametrize("strategy", LEAN)
def test_tenths_of_a_kilometre_add_up_to_the_limit(strategy):
    network = network_of("AB AC CB", "AB:1")
    links = (replace(k, km=km) for k, km in zip(network.links, (5, 0.1, 0.2), strict=True))
    network = replace(network, links=tuple(links))
    assert plan_of(network, strategy, max_backup_km=0.3).demands[0].status == "protected"
    assert plan_of(network, strategy, max_backup_km=0.2999).demands[0].status != "protected"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_plan_records_a_limit_only_if_its_strategy_applies_it(strategy):
    settings = plan_of(network_of("AB AC CB", "AB:1"), strategy, max_backup_hops=1).settings
    assert STRATEGIES[strategy].limits_length == (strategy in LEAN)
    assert settings.max_backup_hops == (1 if strategy in LEAN else None)


def test_the_audit_finds_a_backup_over_a_recorded_limit():
    nodes = (
        Node("A", lon=2.35, lat=48.85),
        Node("B", lon=13.4, lat=52.5),
        Node("C", lon=9, lat=45),
    )
    network = replace(network_of("AB AC CB", "AB:1"), nodes=nodes)
    document, km = plan_of(network, "sh-sfp").to_dict(), sum(link_lengths(network)[1:])

    def findings(**limits):
        return " ".join(audit_plan(document | {"settings": document["settings"] | limits}).findings)

    assert findings(max_backup_hops=2, max_backup_km=km) == ""
    assert "2 hops, over the limit of 1" in findings(max_backup_hops=1)
    assert "km, over the limit" in findings(max_backup_km=km - 0.001)
    del document["network"]["nodes"][2]["lon"]
    assert "unknown length" in findings(max_backup_km=km)


def test_a_limit_in_km_needs_the_length_of_every_link():
    with pytest.raises(InputError, match="max backup km: link 'AB' has no length"):
        plan_of(network_of("AB AC CB", "AB:1"), "lean-local", max_backup_km=100)


@pytest.mark.parametrize(
    "limit", [{"max_backup_hops": 0}, {"max_backup_km": 0}, {"max_backup_km": float("nan")}]
)
def test_a_limit_that_no_backup_could_meet_is_refused(limit):
    with pytest.raises(InputError, match="max backup"):
        Settings(**limit)
