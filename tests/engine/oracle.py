"""Slow, obvious answers to check the engine against. Uses none of its logic."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx


def exact(number):
    return Fraction(repr(number))


def failing(network, kinds=("link", "node", "srlg")):
    """The links that each risk takes down."""
    cut = {}
    for link in network.links:
        names = [f"node:{link.source}", f"node:{link.target}", *(f"srlg:{s}" for s in link.srlgs)]
        for name in names + ([] if link.no_risk else [f"link:{link.id}"]):
            if name.split(":")[0] in kinds:
                cut.setdefault(name, set()).add(link.id)
    return cut


def crossings(network, start, links):
    """A path as (link, the node that it leaves)."""
    by_id, node, hops = {link.id: link for link in network.links}, start, []
    for name in links:
        hops.append((name, node))
        node = by_id[name].target if node == by_id[name].source else by_id[name].source
    return hops


def walk(plan, demand, down):
    """Whether the demand arrives, bandwidth aside, and the backups that it takes on the way."""
    if plan.scope == "path":
        if not down & set(demand.primary):
            return True, []
        intact = [i for i, backup in enumerate(demand.backups) if not down & set(backup.links)]
        return bool(intact), intact[:1]
    hops = crossings(plan.network, demand.source, demand.primary)
    nodes = [node for _, node in hops] + [demand.target]
    at, taken = 0, []
    while at < len(hops):
        if hops[at][0] not in down:
            at += 1
            continue
        usable = [
            index
            for index, backup in enumerate(demand.backups)
            if backup.start == nodes[at] and not down & set(backup.links)
        ]
        if not usable:
            return False, taken
        taken.append(usable[0])
        at = nodes.index(demand.backups[usable[0]].end)
    return True, taken


def route(plan, demand, down):
    """The crossings of a demand that arrives."""
    primary = crossings(plan.network, demand.source, demand.primary)
    for index in reversed(walk(plan, demand, down)[1]):
        backup = demand.backups[index]
        nodes = [node for _, node in crossings(plan.network, demand.source, demand.primary)]
        start = nodes.index(backup.start)
        end = [*nodes, demand.target].index(backup.end)
        primary[start:end] = crossings(plan.network, backup.start, backup.links)
    return primary


def loads(plan, demands, down):
    """What these arriving demands put on each (link, node that it leaves)."""
    by_id, total = {link.id: link for link in plan.network.links}, Counter()
    for demand in demands:
        for name, node in route(plan, demand, down):
            both = plan.settings.symmetric and plan.scope == "path"
            for start in (by_id[name].source, by_id[name].target) if both else (node,):
                total[name, start] += exact(demand.bandwidth)
    return total


def overfull(plan, load, parts):
    """The links on which `load` is more than the named parts of the plan."""
    found = []
    for link, planned in zip(plan.network.links, plan.links, strict=True):
        over = [
            load[link.id, start] - sum(exact(getattr(side, part)) for part in parts)
            for start, side in ((link.source, planned.forward), (link.target, planned.reverse))
        ]
        if (sum(over) if plan.settings.pooling == "per-link" else max(over)) > 0:
            found.append(link.id)
    return found


def cheapest_disjoint(network, source, target, count, kinds):
    """By brute force, at 1 / capacity a link. None if there are no such paths."""
    by_id, cut = {link.id: link for link in network.links}, failing(network, kinds)
    ends = {f"node:{source}", f"node:{target}"}
    paths = []
    for edges in nx.all_simple_edge_paths(network.to_graph(), source, target):
        links = {key for _, _, key in edges}
        risks = {risk for risk, down in cut.items() if down & links} - ends
        cost = sum(1 / by_id[key].capacities[start != by_id[key].source] for start, _, key in edges)
        # A path that nothing can cut may serve as its own backup.
        paths += [(cost, risks)] * (1 if risks else count)
    costs = [
        sum(cost for cost, _ in chosen)
        for chosen in combinations(paths, count)
        if all(not one[1] & other[1] for one, other in combinations(chosen, 2))
    ]
    return min(costs, default=None)
