"""Small networks for tests: written out, or drawn from a seed."""

import random

from simulations.engine.experiment import Experiment
from simulations.engine.network import Demand, Link, Network, Node
from simulations.engine.runner import make_plan
from simulations.engine.settings import Settings


def network_of(links, demands="", *, capacity=10, srlgs=None, no_risk=(), metrics=None):
    """`network_of("AB BC CA", "AB:2")`: one-letter nodes, and links named after their ends."""
    srlgs, metrics = srlgs or {}, metrics or {}
    capacities = capacity if isinstance(capacity, dict) else {}
    built = tuple(
        Link(
            name,
            name[0],
            name[1],
            capacities.get(name, 10) if capacities else capacity,
            metric=metrics.get(name, 1),
            srlgs=tuple(group for group, members in srlgs.items() if name in members.split()),
            no_risk=name in no_risk,
        )
        for name in links.split()
    )
    wanted = []
    for number, text in enumerate(demands.split(), start=1):
        ends, bandwidth, *stated = text.split(":")
        wanted.append(Demand(f"d{number}", ends[0], ends[1], float(bandwidth), *stated))
    nodes = sorted({end for link in built for end in (link.source, link.target)})
    return Network("test", tuple(map(Node, nodes)), built, tuple(wanted))


def random_network(seed, *, nodes=(5, 11), extra_links=(0.3, 1.6), capacity=(15, 60)):
    """Connected, with parallel and no-risk links, bridges, and SRLGs of every shape."""
    draw = random.Random(seed)
    names = [f"n{index}" for index in range(draw.randint(*nodes))]
    ends = [(name, draw.choice(names[:index])) for index, name in enumerate(names) if index]
    ends += [draw.sample(names, 2) for _ in range(round(len(names) * draw.uniform(*extra_links)))]
    groups = [[] for _ in ends]
    for number in range(draw.randint(0, len(names) // 2 + 1)):
        for member in _srlg_members(draw, ends):
            groups[member].append(f"s{number}")
    links = tuple(
        Link(
            f"l{index}",
            source,
            target,
            draw.randint(*capacity),
            metric=draw.randint(1, 3),
            km=draw.randint(10, 500),
            srlgs=tuple(groups[index]),
            no_risk=draw.random() < 0.07,
            reverse_capacity=draw.randint(*capacity) if draw.random() < 0.15 else None,
        )
        for index, (source, target) in enumerate(ends)
    )
    return Network(f"random {seed}", tuple(map(Node, names)), links)


def _srlg_members(draw, ends):
    """Two or three links: at one node, in a chain, or anywhere."""
    shape, members = draw.choice(["star", "chain", "scattered"]), [draw.randrange(len(ends))]
    node = draw.choice(ends[members[0]])
    for _ in range(draw.randint(1, 2)):
        others = [index for index in range(len(ends)) if index not in members]
        choices = [index for index in others if shape == "scattered" or node in ends[index]]
        if choices:
            members.append(draw.choice(choices))
            if shape == "chain":
                node = next(end for end in ends[members[-1]] if end != node)
    return members


def plan_of(network, strategy, traffic=None, seed=1, **settings):
    """The audited plan of one trial."""
    given = {"traffic": traffic} if traffic else {}
    experiment = Experiment(
        strategies=(strategy,), settings=Settings(**settings), seed=seed, **given
    )
    return make_plan(network, experiment)
