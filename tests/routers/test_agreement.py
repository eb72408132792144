"""Next hops and repairs, against those that FRR's IS-IS computes for the same network."""

import random
from collections import Counter, defaultdict
from dataclasses import replace

import pytest

from simulations.engine.network import Link, Network, Node
from simulations.engine.repairs import Repairs
from simulations.engine.settings import Settings

from ..engine.routed.plain import Plain, cost_of, links_of
from .lab import Lab

LINKS = Settings(risks=("link",))


def ring_with_chords(seed=3, routers=14):
    """Sparse enough to need segments, with ties, and with one pair of parallel links."""
    draw, names = random.Random(seed), [f"r{number}" for number in range(routers)]
    ends = list(zip(names, names[1:] + names[:1], strict=True))
    while len(ends) < routers + 5:
        if (pair := tuple(draw.sample(names, 2))) not in ends and pair[::-1] not in ends:
            ends.append(pair)
    metrics = [draw.choice((10, 10, 10, 20, 20, 70)) for _ in ends]
    rows = enumerate(zip([*ends, ends[0]], [*metrics, metrics[0]], strict=True))
    links = tuple(Link(f"l{number}", *pair, 10, metric) for number, (pair, metric) in rows)
    return Network("ring with chords", tuple(map(Node, names)), links)


def by_pair(repairs):
    found = defaultdict(list)
    for repair in repairs:
        found[repair.plr, repair.destination].append(repair)
    return found


def check_next_hops(ours, lab):
    assert {pair: {repair.link for repair in found} for pair, found in ours.items()} == {
        (router, destination): {hop.link for hop in hops}
        for router in lab.routers
        for destination, hops in lab.next_hops(router).items()
    }


def test_real_routers_choose_the_same_next_hops_with_a_lan_overload_and_asymmetric_metrics():
    plain = ring_with_chords(seed=5, routers=12)
    nodes = [replace(node, overload=node.id == "r4") for node in plain.nodes]
    # Not the parallel pair: FRR can take the dearer of two links to one neighbour.
    links = [
        replace(k, reverse_metric=30) if k.id in ("l3", "l6", "l12") else k for k in plain.links
    ]
    links += [Link(f"lan-{name}", name, "lan", 10, 20) for name in ("r1", "r5", "r9")]
    network = Network("mixed", (*nodes, Node("lan", lan=True)), tuple(links))
    ours = by_pair(Repairs(network, "igp", LINKS))
    with Lab(network) as lab:
        check_next_hops(ours, lab)
    assert any(len(hops) > 1 for hops in ours.values())
    assert any(hop.link.startswith("lan") for hops in ours.values() for hop in hops)


@pytest.mark.parametrize("strategy", ["lfa", "ti-lfa"])
def test_real_routers_choose_the_same_next_hops_and_link_repairs(strategy):
    network, seen = ring_with_chords(), Counter()
    plain, ours = Plain(network, strategy, ("link",)), by_pair(Repairs(network, strategy, LINKS))
    with Lab(network, protection=strategy) as lab:
        check_next_hops(ours, lab)
        backups = {router: lab.backups(router) for router in lab.routers}

    for (plr, destination), (repair, *_) in ours.items():
        theirs = backups[plr].get(destination, [])
        seen[repair.kind] += 1
        if repair.kind == "ecmp":
            # Only where all lead to one neighbour does FRR hold a backup as well.
            assert not theirs or len({hop.end for hop in plain.next_hops(plr, destination)}) == 1
            continue
        assert bool(theirs) == bool(repair.kind), (repair, theirs)
        if not theirs:
            continue
        # FRR keeps every repair that ties, of which the engine takes one.
        assert repair.links[0] in {hop.link for hop in theirs}, (repair, theirs)
        mine = plain.expand(plr, destination, repair.links[0], repair.segments)
        assert repair.link not in links_of(mine)
        ways = {hop: plain.expand(plr, destination, hop.link, hop.segments) for hop in theirs}
        sound = {hop: paths for hop, paths in ways.items() if repair.link not in links_of(paths)}
        # Where ways round tie over several neighbours, FRR can give one of them labels that suit
        # only another, and that bring the traffic back to the failed link.
        assert sound, (repair, theirs)
        assert sound == ways or len({hop.neighbour for hop in theirs}) > 1
        seen["unsound in FRR"] += len(ways) - len(sound)
        # It keeps every LFA too, of which the engine takes the cheapest.
        costs = {cost_of(path) for paths in sound.values() for path in paths}
        assert {min(costs)} == set(map(cost_of, mine)), (repair, theirs)
        assert len(costs) == 1 or strategy == "lfa"
        for hop in sound:
            if hop.link == repair.links[0]:
                assert len(repair.segments) <= len(hop.segments), (repair, hop)
                seen["the same segments"] += hop.segments == repair.segments
        seen.update(segment[:4] for segment in repair.segments)
    print(dict(seen))
    cases = ("ecmp", "lfa", None) if strategy == "lfa" else ("ecmp", "ti-lfa", "node", "link")
    assert all(seen[case] for case in cases)
    assert strategy == "lfa" or not seen[None]
