"""Whether backups gain much from the primary bandwidth that a failure frees."""

from functools import partial

from ..experiment import Experiment
from ..settings import POOLINGS, Settings
from ..traffic import Traffic
from ._study import Recipe, Study, plain


def _recipe(name: str, example: str, demands: int, pooling: str) -> Recipe:
    experiment = Experiment(
        strategies=("tdra", "global"),
        traffic=Traffic(demands=demands, bandwidth=(1, 10)),
        settings=Settings(unlimited_primaries=True, pooling=pooling),
        trials=100,
        sample_every=50,
    )
    return Recipe(f"{name}/{pooling}", example, partial(plain, name=name, capacity=200), experiment)


SHARING = Study(
    name="sharing",
    title="Restrained and global sharing",
    citation=(
        "M.-Y. Saidi and B. Cousin, Resource Saving: Which Resource Sharing Strategy to Protect "
        "Primary Shortest Paths?, IEEE CCNC 2016."
    ),
    stand_in=(
        "COST 239 is the paper's own network; SNDlib janos-us (mean degree 3.23) stands in for "
        "its Long Haul (3.21)."
    ),
    curves=("bpr", "pbwu"),
    findings=(
        "On Long Haul, the two strategies' BPR is never more than 0.08 apart.",
        "On COST 239 under load they are further apart, with global sharing ahead.",
        "One pool for each link refuses slightly fewer backups than one for each direction.",
    ),
    recipes=tuple(
        _recipe(*network, pooling)
        for network in (("cost239", "cost239", 5_000), ("janos-us", "sndlib/janos-us", 1_500))
        for pooling in POOLINGS
    ),
)
