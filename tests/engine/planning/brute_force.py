"""The least spare capacity of a tiny network, by trying every backup. Uses no planner logic."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

import networkx as nx

from simulations.engine.experiment import Experiment
from simulations.engine.network import Demand
from simulations.engine.plan import Backup
from simulations.engine.settings import Settings
from tests.engine import oracle
from tests.engine.networks import random_network


def experiment_for(strategy, capacity=None, **settings):
    return Experiment(strategies=(strategy,), settings=Settings(**settings), capacity=capacity)


def with_demands(network, seed, count, sizes=(1, 2, 2.5, 4, 7)):
    draw, names = random.Random(seed), list(network.node_index)
    demands = (Demand(f"d{n}", *draw.sample(names, 2), draw.choice(sizes)) for n in range(count))
    return replace(network, demands=tuple(demands))


def tiny_network(seed, capacity=(200, 300)):
    network = random_network(seed, nodes=(4, 6), extra_links=(0.5, 0.9), capacity=capacity)
    return with_demands(network, seed, 5)


def simple_paths(network, source, target):
    paths = nx.all_simple_edge_paths(network.to_graph(), source, target)
    return [tuple(key for _, _, key in edges) for edges in paths]


def backup_choices(plan, demand):
    """For the demand or each of its hops: no backup, and every one that could do anything."""
    network = plan.network
    nodes = network.nodes_along(demand.source, demand.primary)
    spans = [(demand.source, [demand.target], set(demand.primary))]
    if plan.scope == "local":
        spans = [(nodes[at], nodes[at + 1 :], {link}) for at, link in enumerate(demand.primary)]
    for start, ends, guarded in spans:
        paths = ((end, path) for end in ends for path in simple_paths(network, start, end))
        yield [None, *(Backup(start, end, path) for end, path in paths if guarded - set(path))]


def failures_of(plan, demand):
    """The links that each risk on the primary takes down, the demand's end nodes aside."""
    ends = (f"node:{demand.source}", f"node:{demand.target}")
    failures = oracle.failing(plan.network, plan.settings.risks).items()
    return {risk: down for risk, down in failures if risk not in ends and down & {*demand.primary}}


def least_exposure(plan, demand):
    failures = failures_of(plan, demand).values()

    distinct = []
    for hop, choice in enumerate(backup_choices(plan, demand)):
        # Backups that merge at one node, and survive the same failures of their hop, are alike.
        met = [down for down in failures if plan.scope == "path" or demand.primary[hop] in down]
        kinds = {b and (b.end, *(down.isdisjoint(b.links) for down in met)): b for b in choice}
        distinct.append(kinds.values())
    protected = (replace(demand, backups=tuple(filter(None, b))) for b in product(*distinct))
    return min(sum(not oracle.walk(plan, d, down)[0] for down in failures) for d in protected)


def possible_loads(plan, demand):
    """By pool and risk, for each set of backups that exposes the demand to nothing more."""
    network, failures = plan.network, failures_of(plan, demand)
    held = oracle.crossings(network, demand.source, demand.primary) if plan.scope == "path" else ()
    for backups in product(*backup_choices(plan, demand)):
        protected, load = replace(demand, backups=tuple(filter(None, backups))), Counter()
        walks = {risk: oracle.walk(plan, protected, down) for risk, down in failures.items()}
        if all(arrives or risk in demand.exposed for risk, (arrives, _) in walks.items()):
            for risk, (_, taken) in walks.items():
                for start, _, links in (protected.backups[index] for index in taken):
                    for crossing in set(oracle.crossings(network, start, links)).difference(held):
                        load[pool_of(plan, *crossing), risk] += demand.bandwidth
            yield load


def pool_of(plan, link, start):
    return link if plan.settings.pooling == "per-link" else (link, start)


def least_spare(plan):
    """Over all plans that have this one's primaries, expose no more, and fit.

    Bandwidths must be halves or whole numbers, which add up exactly.
    """
    room = Counter()
    for link, planned in zip(plan.network.links, plan.links, strict=True):
        for start, parts in ((link.source, planned.forward), (link.target, planned.reverse)):
            room[pool_of(plan, link.id, start)] += parts.shared + parts.free
    options = []
    for demand in plan.demands:
        if demand.primary:
            options.append([])
            for load in sorted(possible_loads(plan, demand), key=Counter.total):
                if not any(lighter <= load for lighter in options[-1]):
                    options[-1].append(load)

    def complete(load, remaining, best):
        peaks = Counter()
        for (pool, _), amount in load.items():
            peaks[pool] = max(peaks[pool], amount)
        if peaks.total() >= best or not peaks <= room:
            return best
        if not remaining:
            return peaks.total()
        for option in remaining[0]:
            best = complete(load + option, remaining[1:], best)
        return best

    return float(complete(Counter(), options, float("inf")))


def spare_of(plan):
    parts = [side for link in plan.links for side in (link.forward, link.reverse)]
    return float(sum(oracle.exact(side.shared) + oracle.exact(side.dedicated) for side in parts))
