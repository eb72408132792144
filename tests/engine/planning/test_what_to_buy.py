"""Proposals are checked by planning on them, and new links with networkx."""

import json
import random
from dataclasses import replace

import networkx as nx
import pytest

from simulations.engine.errors import InputError
from simulations.engine.experiment import Experiment
from simulations.engine.network import Link, Network, Node
from simulations.engine.planning import Purchases, _trial, proposal, what_to_buy
from simulations.engine.runner import compare, make_plan
from simulations.engine.settings import Settings
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic
from tests.engine.networks import network_of, random_network
from tests.engine.planning.brute_force import experiment_for

VARIANTS = [
    {"traffic": Traffic(demands=40, scale=30)},
    {"traffic": Traffic(demands=40, pattern="gravity", scale=3), "capacity": 100},
    {"traffic": Traffic(demands=40, scale=30), "settings": Settings(shortfall="reject")},
    {
        "traffic": Traffic(demands=30, scale=20),
        "settings": Settings(symmetric=True, pooling="per-link"),
    },
    {"traffic": Traffic(demands=40, scale=20), "settings": Settings(protection_share=0.3)},
]


def offered(plan):
    return [(d.id, d.source, d.target, d.bandwidth, d.protection_class) for d in plan.demands]


def lacking(plan):
    return [demand.id for demand in plan.demands if demand.reason == "no_bandwidth"]


def not_protected(plan):
    return {d.id.removesuffix(":back") for d in plan.demands if d.status != "protected"}


def replanned(network, experiment, purchases, upgrades=True, new_links=False):
    return make_plan(
        *proposal(network, experiment, purchases, upgrades=upgrades, new_links=new_links)
    )


@pytest.mark.parametrize(("seed", "strategy"), list(enumerate(STRATEGIES)))
def test_a_proposal_holds_when_the_same_demands_are_placed_on_it(seed, strategy):
    network = random_network(seed, extra_links=(0.2, 0.7), capacity=(10, 30))
    experiment = Experiment(strategies=(strategy,), seed=seed, **VARIANTS[seed % len(VARIANTS)])
    before = make_plan(network, experiment)
    assert lacking(before)
    purchases = what_to_buy(network, experiment, strategy, module=2.5)
    assert Purchases.from_dict(json.loads(json.dumps(purchases.to_dict()))) == purchases
    for new_links, unprotectable in (
        (False, purchases.unprotectable),
        (True, purchases.unprotectable_with_new_links),
    ):
        after = replanned(network, experiment, purchases, new_links=new_links)
        assert offered(after) == offered(before)
        assert not lacking(after)
        assert len(not_protected(after)) == sum(group.demands for group in unprotectable)
    alone = replanned(network, experiment, purchases, upgrades=False, new_links=True)
    assert offered(alone) == offered(before)
    added = tuple(link.to_link() for link in purchases.new_links)
    assert alone.network.links == before.network.links + added


@pytest.mark.parametrize("strategy", ["sh-sfp", "frbpc"])
@pytest.mark.parametrize("seed", range(4))
def test_upgrades_give_what_endless_capacity_would_and_no_module_is_idle(strategy, seed):
    network = random_network(seed, capacity=(10, 30))
    experiment = Experiment(strategies=(strategy,), traffic=Traffic(demands=50, bandwidth=(1, 9)))

    def exposure(plan):
        return [len(demand.exposed) if demand.primary else 999 for demand in plan.demands]

    endless = exposure(make_plan(network, replace(experiment, capacity=1e9)))

    def is_enough(purchases):
        plan = replanned(network, experiment, purchases)
        return not lacking(plan) and all(map(int.__le__, exposure(plan), endless))

    purchases = what_to_buy(network, experiment, strategy, module=10)
    assert purchases.upgrades
    assert is_enough(purchases)
    for upgrade in purchases.upgrades:
        assert upgrade.capacity_after == upgrade.capacity + 10 * upgrade.modules
        fewer = (replace(u, modules=u.modules - (u is upgrade)) for u in purchases.upgrades)
        assert not is_enough(replace(purchases, upgrades=tuple(fewer)))


def test_a_ring_needs_the_modules_that_can_be_counted_by_hand():
    network = network_of("AB BC CA CD", "AB:25 AD:1", capacity=10)
    purchases = what_to_buy(network, experiment_for("de-sfp"), "de-sfp", module=10)
    assert {u.id: u.capacity_after for u in purchases.upgrades} == {"AB": 30, "BC": 30, "CA": 30}
    assert (purchases.short_now, purchases.unprotectable_count) == (1, 1)
    assert "bridge" in purchases.unprotectable[0].why
    assert purchases.unprotectable_with_new_links == ()


@pytest.mark.parametrize("strategy", ["lean-path", "lean-local", "lean-facility"])
def test_no_capacity_is_bought_for_a_backup_that_would_be_too_long(strategy):
    network = network_of("AB BC CD DA", "AC:5")
    purchases = what_to_buy(
        network, experiment_for(strategy, max_backup_hops=1), strategy, module=5
    )
    assert purchases.upgrades == ()
    assert purchases.unprotectable_count == 1
    assert "limit on length" in purchases.unprotectable[0].why


def test_no_link_of_unknown_length_is_proposed_where_backups_are_limited_in_km():
    network = network_of("AB BC", "AC:5")
    network = replace(network, links=tuple(replace(link, km=10) for link in network.links))
    experiment = experiment_for("lean-path", max_backup_km=100)
    purchases = what_to_buy(network, experiment, "lean-path", module=5)
    assert (purchases.new_links, purchases.new_links_cut_short) == ((), True)


def test_demands_that_have_left_again_count_too():
    network = network_of("AB BC CA", capacity=10)
    traffic = Traffic(demands=300, bandwidth=(2, 2), offered_load=15)
    experiment = Experiment(strategies=("de-sfp",), traffic=traffic)
    purchases = what_to_buy(network, experiment, "de-sfp", module=2)
    network, experiment = proposal(network, experiment, purchases, upgrades=True, new_links=False)
    assert purchases.short_now > 30
    finals = compare(network, replace(experiment, trials=1)).tallies["de-sfp"].finals
    assert finals["protected"].tolist() == [300]


def test_a_search_that_is_cut_short_says_so_and_still_holds(monkeypatch):
    monkeypatch.setattr(_trial, "_MAX_TRIES", 4)
    network = random_network(1, capacity=(10, 30))
    experiment = Experiment(strategies=("npp",), traffic=Traffic(demands=80, bandwidth=(1, 9)))
    purchases = what_to_buy(network, experiment, "npp", module=1)
    assert any("cut short" in note for note in purchases.notes)
    assert not lacking(replanned(network, experiment, purchases))


@pytest.mark.parametrize("scale", [0.2, 1, 20])
@pytest.mark.parametrize("strategy", ["sh-sfp", "frbpc"])
def test_growth_ends_where_the_named_demand_falls_short(strategy, scale):
    network, traffic = random_network(2), Traffic(demands=30, bandwidth=(1, 3), scale=scale)
    experiment = Experiment(strategies=(strategy,), traffic=traffic)
    growth = what_to_buy(network, experiment, strategy, module=50).growth

    def lacking_at(factor):
        scaled = replace(traffic, scale=scale * factor)
        return lacking(make_plan(network, replace(experiment, traffic=scaled)))

    assert not lacking_at(growth.factor)
    assert lacking_at(growth.short_at)[0] == growth.demand
    assert growth.factor < growth.short_at <= 1.011 * growth.factor
    assert (growth.factor < 1) == bool(lacking_at(1))


@pytest.mark.parametrize(
    ("network", "factor"),
    [
        (network_of("AB BC CA", "AB:4"), 2.5),
        (network_of("AB BC CA", "AB:4", capacity={"BC": 0}), 0),
        (network_of("AB CD", "AC:4"), None),
    ],
)
def test_growth_can_be_worked_out_by_hand(network, factor):
    assert (
        what_to_buy(network, experiment_for("sh-sfp"), "sh-sfp", module=1).growth.factor == factor
    )


def weak_spots_of(graph):
    bridges = {next(iter(graph[one][other])) for one, other in nx.bridges(graph)}
    return bridges, set(nx.articulation_points(graph))


@pytest.mark.parametrize("seed", range(12))
def test_new_links_remove_the_weak_spots_that_they_name_and_leave_none(seed):
    draw, network = random.Random(seed), random_network(seed, nodes=(6, 16), extra_links=(0, 0.3))
    nodes = tuple(
        Node(node.id, draw.uniform(0, 20), draw.uniform(40, 55)) if seed % 3 else node
        for node in network.nodes
    )
    links = tuple(replace(link, no_risk=False) for link in network.links[seed % 4 :])
    network = replace(network, nodes=nodes, links=links)
    experiment = Experiment(strategies=("sh-sfp",), traffic=Traffic(demands=5))
    purchases = what_to_buy(network, experiment, "sh-sfp", module=10)
    graph = network.to_graph()
    bridges, cut_nodes = weak_spots_of(graph)
    assert sorted(bridges) == sorted(b for link in purchases.new_links for b in link.bridges)
    assert sorted(cut_nodes) == sorted(n for link in purchases.new_links for n in link.cut_nodes)
    for link in purchases.new_links:
        assert link.joins_parts != nx.has_path(graph, link.source, link.target)
        graph.add_edge(link.source, link.target, key=link.id)
        bridges, cut_nodes = weak_spots_of(graph)
        assert bridges.isdisjoint(link.bridges)
        assert cut_nodes.isdisjoint(link.cut_nodes)
        assert link.capacity >= 10
    assert nx.is_biconnected(graph)
    assert not purchases.new_links_cut_short
    if seed % 3:
        distances = [link.km for link in purchases.new_links]
        assert distances == sorted(distances)


def test_a_stub_is_tied_to_the_nearest_node_that_helps():
    places = {"A": (0, 0), "B": (4, 0), "C": (2, 3), "D": (4.5, 1)}
    network = network_of("AB BC CA CD", "AD:1")
    network = replace(network, nodes=tuple(Node(name, *at) for name, at in places.items()))
    (link,) = what_to_buy(network, experiment_for("sh-sfp"), "sh-sfp", module=10).new_links
    assert ({link.source, link.target}, link.bridges, link.cut_nodes) == (
        {"B", "D"},
        ("CD",),
        ("C",),
    )
    assert link.km == pytest.approx(124.3, abs=0.1)


def test_a_list_of_new_links_that_is_cut_short_says_so():
    spokes = tuple(Link(f"l{n}", "0", str(n), 100) for n in range(1, 50))
    network = Network("star", tuple(Node(str(n)) for n in range(50)), spokes)
    experiment = Experiment(strategies=("sh-sfp",), traffic=Traffic(demands=3))
    purchases = what_to_buy(network, experiment, "sh-sfp", module=10)
    assert (len(purchases.new_links), purchases.new_links_cut_short) == (20, True)
    assert sum(len(link.bridges) for link in purchases.new_links) == 40


def test_progress_rises_to_one():
    seen, network = [], network_of("AB BC CA CD", "AD:25")
    what_to_buy(network, experiment_for("sh-sfp"), "sh-sfp", module=1, on_progress=seen.append)
    assert seen == sorted(seen)
    assert 0 <= seen[0] < seen[-1] == 1


def test_a_proposal_for_another_network_is_refused():
    network, experiment = network_of("AB BC CA", "AB:25"), experiment_for("sh-sfp")
    purchases = what_to_buy(network, experiment, "sh-sfp", module=10)
    with pytest.raises(InputError, match="not as it was"):
        proposal(network.with_capacity(5), experiment, purchases, upgrades=True, new_links=False)


@pytest.mark.parametrize("module", [0, -1, float("nan"), 1e-30])
def test_a_module_that_cannot_be_bought_is_refused(module):
    with pytest.raises(InputError, match="module"):
        what_to_buy(network_of("AB", "AB:25"), experiment_for("up"), "up", module=module)
