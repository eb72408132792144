"""Seeded experiments that between them use every setting."""

import random

from simulations.engine.experiment import Experiment
from simulations.engine.settings import Settings
from simulations.engine.strategies import STRATEGIES
from simulations.engine.traffic import Traffic

LOCAL = [name for name, strategy in STRATEGIES.items() if strategy.family != "End to end"]
PUBLISHED = [name for name in LOCAL if not name.startswith("lean-")]
FREES_PRIMARY = ("global", "lean-local", "lean-facility")


def varied_experiment(strategy, seed, *, demands=60, bandwidth=(0.1, 6), **fixed):
    draw = random.Random(f"experiment {seed}")
    pools = draw.choice([{}, {}, {"protection_share": 0.35}, {"unlimited_primaries": True}])
    chosen = {
        "risks": draw.choice(
            [("link",), ("link", "srlg"), ("node",), ("srlg",), *[("link", "node", "srlg")] * 5]
        ),
        "shortfall": draw.choice(["degrade", "degrade", "reject"]),
        "symmetric": draw.random() < 0.3,
        "pooling": draw.choice(["per-direction", "per-direction", "per-link"]),
        "nearest_merge": draw.random() < 0.3,
        "operative_bypasses": draw.random() < 0.4,
    }
    settings = Settings(**chosen | pools | fixed)
    leave = draw.random() < 0.4 and not (strategy in FREES_PRIMARY and settings.splits_pools)
    traffic = Traffic(
        demands=demands,
        bandwidth=bandwidth,
        pattern=draw.choice(["uniform", "gravity"]),
        offered_load=demands / 2 if leave else None,
    )
    return Experiment(
        strategies=(strategy,), traffic=traffic, settings=settings, seed=seed, trials=1
    )
