"""Backups that an SRLG's failure activates but leaves without traffic."""

from dataclasses import replace

import numpy as np

from ..experiment import Experiment
from ..network import Network
from ..settings import Settings
from ..traffic import Traffic
from ._study import Recipe, Study, plain

_SRLGS = 25
_SEED = 1


def _with_srlgs(network: Network) -> Network:
    """Different groups of two or three links at a node, which always keeps another link."""
    network = plain(network, "germany50 with 25 SRLGs", 200)
    graph, random = network.to_graph(), np.random.default_rng(_SEED)
    stars = [[key for _, _, key in graph.edges(node, keys=True)] for node in graph]
    stars = [star for star in stars if len(star) >= 3]
    groups: list[set[str]] = []
    while len(groups) < _SRLGS:
        star = stars[random.integers(len(stars))]
        size = min(random.integers(2, 4), len(star) - 1)
        group = {str(star[index]) for index in random.permutation(len(star))[:size]}
        if group not in groups:
            groups.append(group)
    links = (
        replace(link, srlgs=tuple(f"s{n}" for n, group in enumerate(groups, 1) if link.id in group))
        for link in network.links
    )
    return replace(network, links=tuple(links))


_EXPERIMENT = Experiment(
    strategies=("kini", "tdra", "frbpc"),
    traffic=Traffic(demands=1_500, bandwidth=(1, 10)),
    settings=Settings(unlimited_primaries=True),
    trials=100,
    sample_every=20,
)

SRLG = Study(
    name="srlg",
    title="Operative backups under SRLG failures",
    citation=(
        "M. Y. Saidi, B. Cousin and J.-L. Le Roux, Backup Path Classification Based on Failure "
        "Risks for Efficient Backup Path Computation, Networking 2009."
    ),
    stand_in=(
        "SNDlib germany50 (50 nodes, 88 links) with 25 seeded SRLGs stands in for the paper's "
        "drawn network of 50 nodes, 87 links and 25 SRLGs."
    ),
    curves=("rrp", "nspb", "reserved", "backup_hops"),
    finals=("first_refusal",),
    paper={
        ("tdra", "first_refusal", None, 1_500): 240,
        ("frbpc", "first_refusal", None, 1_500): 400,
    },
    findings=(
        "FRBPC refuses fewer backups than TDRA, and TDRA fewer than Kini.",
        "FRBPC refuses its first backup after 400 demands, TDRA after 240.",
        "NSPB is up to 1.1 times as high under TDRA and Kini as under FRBPC.",
    ),
    recipes=(Recipe(None, "sndlib/germany50", _with_srlgs, _EXPERIMENT),),
)
