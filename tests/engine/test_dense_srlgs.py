"""`optical150.csv` is a made-up IP network whose SRLGs are the fibres below it."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import block_diag, hstack, identity, kron, lil_array

from netprotect.cli import main
from simulations.engine.experiment import Batch, Experiment
from simulations.engine.runner import compare
from simulations.engine.simulator import Simulator
from simulations.engine.traffic import Traffic
from simulations.formats import read_files

from . import oracle
from .networks import plan_of, random_network

OPTICAL = Path(__file__).with_name("optical150.csv")


def has_disjoint_paths(network, source, target, count):
    """As an integer program: a flow for each path, which may cross only the risks that it owns."""
    ends = {f"node:{source}", f"node:{target}"}
    risks = [links for risk, links in oracle.failing(network).items() if risk not in ends]
    members = [(r, network.link_index[link]) for r, links in enumerate(risks) for link in links]
    arcs, node = 2 * len(network.links), network.node_index
    flow, owns = (lil_array((n, arcs + len(risks))) for n in (len(node), len(members)))
    for at, link in enumerate(network.links):
        flow[node[link.source], 2 * at] = flow[node[link.target], 2 * at + 1] = 1
        flow[node[link.target], 2 * at] = flow[node[link.source], 2 * at + 1] = -1
    for row, (risk, at) in enumerate(members):
        owns[row, [2 * at, 2 * at + 1, arcs + risk]] = 1, 1, -1
    supply = np.zeros(len(node))
    supply[[node[source], node[target]]] = 1, -1
    owners = kron(
        np.ones((1, count)), hstack([lil_array((len(risks), arcs)), identity(len(risks))])
    )
    rules = [
        LinearConstraint(block_diag([flow] * count), *[np.tile(supply, count)] * 2),
        LinearConstraint(block_diag([owns] * count), ub=0),
        LinearConstraint(owners, ub=1),
    ]
    whole = np.tile(np.arange(flow.shape[1]) >= arcs, count)
    return milp(np.zeros(len(whole)), constraints=rules, integrality=whole, bounds=(0, 1)).success


def is_cut_by(count, network, source, target):
    """Whether so many risks can part two nodes. One of them lies on any path that is left."""
    ends, graph = {f"node:{source}", f"node:{target}"}, network.to_graph()
    risks = [set(links) for risk, links in oracle.failing(network).items() if risk not in ends]

    def search(down, left):
        def weight(start, end, parallel):
            return 1 if parallel.keys() - down else None

        try:
            nodes = nx.bidirectional_dijkstra(graph, source, target, weight)[1]
        except nx.NetworkXNoPath:
            return True
        path = {min(graph[start][end].keys() - down) for start, end in pairwise(nodes)}
        return left > 0 and any(search(down | links, left - 1) for links in risks if links & path)

    return search(set(), count)


@pytest.fixture(scope="module")
def optical():
    return read_files([OPTICAL]).network


def test_few_demands_are_given_up_on_and_those_said_to_have_no_route_have_none(optical):
    demands = plan_of(optical, "sh-dfp", Traffic(demands=100, bandwidth=(1, 9))).demands
    reasons = Counter(demand.reason for demand in demands)
    assert reasons[None] > 15
    assert reasons["search_limit"] < 10
    for reason in (None, "no_route"):
        for demand in [demand for demand in demands if demand.reason == reason][:4]:
            assert is_cut_by(2, optical, demand.source, demand.target) == (reason == "no_route")


def scattered(seed, each=2):
    """Wide, with many SRLGs of links that lie anywhere."""
    network = random_network(seed, nodes=(12, 16), extra_links=(1.5, 2.2), capacity=(900, 999))
    groups = np.random.default_rng(seed).integers(
        len(network.links), size=(len(network.links), each)
    )
    links = (
        replace(link, srlgs=tuple({f"s{group}": 0 for group in own}), no_risk=False)
        for link, own in zip(network.links, groups, strict=True)
    )
    return replace(network, links=tuple(links))


@pytest.mark.parametrize(("strategy", "count"), [("de-sfp", 2), ("de-dfp", 3)])
def test_no_route_is_claimed_only_at_a_cut_or_where_an_integer_program_finds_none(strategy, count):
    seen = Counter()
    for seed in range(10):
        network = scattered(seed, each={2: 4, 3: 2}[count])
        for demand in plan_of(network, strategy, Traffic(demands=6, bandwidth=(1, 9))).demands:
            ends = demand.source, demand.target
            if demand.reason == "no_route" and not is_cut_by(count - 1, network, *ends):
                assert not has_disjoint_paths(network, *ends, count), seed
            seen[demand.reason] += 1
    assert min(seen[None], seen["no_route"]) >= 5


@pytest.mark.parametrize("strategy", ["sh-dfp", "lean-path"])
def test_what_earlier_trials_learnt_of_a_pair_changes_no_later_trial(strategy):
    traffic = Traffic(demands=150, bandwidth=(20, 90), class_shares={"sh-sfp": 1, "sh-dfp": 2})
    for seed in range(2):
        network, experiment = scattered(seed), Experiment(strategies=(strategy,), traffic=traffic)
        learnt = Simulator(network, experiment)
        learnt.run(Batch(strategy, 1, 4))
        assert learnt.plan(strategy) == Simulator(network, experiment).plan(strategy)


def test_the_verdict_and_the_command_say_how_many_demands_were_given_up_on(
    optical, tmp_path, capsys
):
    experiment = Experiment(strategies=("up", "sh-dfp"), traffic=Traffic(demands=100), trials=1)
    plan = Simulator(optical, experiment).plan("sh-dfp")
    stopped = [demand.reason == "search_limit" for demand in plan.demands]
    assert any(stopped)
    found = compare(optical, experiment)
    curve = found.tallies["sh-dfp"].curves["given_up"].mean.tolist()
    assert curve == [sum(stopped[:point]) for point in found.sample_points]
    assert f"gave up on some demands ({sum(stopped)} under sh-dfp)" in found.verdict()
    main(["plan", str(OPTICAL), "--strategy=sh-dfp", "--demands=100", f"-o{tmp_path}/plan.json"])
    assert f"gave up on {sum(stopped)} demand" in capsys.readouterr().out
