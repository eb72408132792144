"""Places the same demands again and again, on other capacities or scaled."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from .._kernel.jit import Reals
from .._topology import Topology
from ..experiment import Experiment
from ..network import Network
from ..strategies import STRATEGIES, strategy_named
from ..strategies._placer import Placer
from ..traffic import draw_demands

# Where demands leave, the busiest moment is looked for at this many points.
_SAMPLES = 50
# Work is counted as demands times links, so that a result does not depend on the machine.
_WORK = 200_000_000
_MIN_TRIES, _MAX_TRIES = 12, 4_000


class Trial:
    def __init__(
        self, network: Network, experiment: Experiment, tick: Callable[[], object]
    ) -> None:
        """The experiment is one from `with_fixed_demands`. `tick` is called as the work goes on."""
        self.network, self.experiment, self._tick = network, experiment, tick
        self.topology = Topology(network, experiment.settings.risks)
        self.capacities = self.topology.capacities
        self.demands = draw_demands(network, experiment.traffic, experiment.seed, 0)
        work = len(self.demands) * max(len(network.links), 100)
        self.affordable_tries = min(max(_WORK // work, _MIN_TRIES), _MAX_TRIES)
        self._stride = max(1, 2_000_000 // len(network.links))

    @property
    def limits_length(self) -> bool:
        settings, strategy = self.experiment.settings, strategy_named(self.experiment.strategies[0])
        return strategy.limits_length and settings != settings.without_length_limit()

    def on(self, network: Network) -> "Trial":
        return Trial(network, self.experiment, self._tick)

    def place(self, capacities: Reals, factor: float = 1) -> Placer:
        """`capacities` is by direction."""
        placer = self._start(capacities, factor)
        for offered in range(0, len(self.demands), self._stride):
            placer.offer(min(offered + self._stride, len(self.demands)))
            self._tick()
        return placer

    def needs(self, capacities: Reals) -> tuple[Placer, Reals]:
        """Also returns, by direction, the least capacity that holds what was placed there."""
        placer, count = self._start(capacities, 1), len(self.demands)
        settings, needs = self.experiment.settings, np.zeros(len(capacities))
        step = min(self._stride, -(-count // _SAMPLES))
        for offered in range(0, count, step):
            placer.offer(min(offered + step, count))
            primary, dedicated, shared = placer.loads().T
            need = dedicated + shared
            if share := settings.protection_share:
                need = np.maximum(need / share, primary / (1 - share))
            elif not settings.unlimited_primaries:
                need += primary
            needs = np.maximum(needs, need)
            self._tick()
        return placer, needs

    def _start(self, capacities: Reals, factor: float) -> Placer:
        experiment, demands = self.experiment, self.demands
        if factor != 1:
            traffic = replace(experiment.traffic, scale=experiment.traffic.scale * factor)
            demands = draw_demands(self.network, traffic, experiment.seed, 0)
        # A copy keeps what the topology has already worked out, which no capacity changes.
        self.topology = copy(self.topology)
        self.topology.capacities = capacities
        strategy = STRATEGIES[experiment.strategies[0]]
        return strategy._placer(self.topology, experiment.settings, demands)
