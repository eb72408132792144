"""Searches for the split into primary and protection pools that suits a strategy best."""

from dataclasses import replace

import numpy as np

from . import limits
from ._kernel.placing.book import PROTECTED, REJECTED
from ._topology import Topology
from .experiment import Experiment
from .settings import Settings
from .strategies._strategy import Reserved
from .traffic import draw_demands

_SHARES = [percent / 100 for percent in range(5, 101, 5)]
_MAX_PILOTS = 5
_PILOT_DEMANDS = 5_000


def with_best_split(strategy: Reserved, topology: Topology, experiment: Experiment) -> Settings:
    """The share that fully protects most demands in a few pilot trials, and then rejects fewest.

    Pilots are numbered after all real trials, so the choice is not fitted to the demands that it
    is judged on, and does not depend on how many trials there are or where they run.
    """
    network, traffic = topology.network, experiment.traffic
    count = traffic.count_on(network)
    trials_differ = traffic.demands or traffic.shuffle or traffic.offered_load
    pilots = min(max(_PILOT_DEMANDS // count, 1), _MAX_PILOTS) if trials_differ else 1
    candidates = [replace(experiment.settings, protection_share=share) for share in _SHARES]
    scores = [(0, 0)] * len(candidates)
    for pilot in range(pilots):
        demands = draw_demands(network, traffic, experiment.seed, limits.MAX_TRIALS + pilot)
        for index, settings in enumerate(candidates):
            placer = strategy._placer(topology, settings, demands)
            placer.offer(count, traffic.max_rejections)
            by_status = np.bincount(placer.book.status, minlength=REJECTED + 1).tolist()
            protected, accepted = scores[index]
            accepted += placer.offered - by_status[REJECTED]
            scores[index] = (protected + by_status[PROTECTED], accepted)
    best = [c for c, score in zip(candidates, scores, strict=True) if score == max(scores)]
    # Under a light load many tie. The middle one leaves the most room on either side.
    return best[len(best) // 2]
