"""Improves the backups and the bound in turn, and always knows the best of each."""

from collections import Counter
from collections.abc import Callable, Iterator
from math import ceil, gcd

import numpy as np

from ._admission import Admission
from ._backups import SHARP, Backups, paths_in
from ._bound import Bound
from ._clock import Clock
from ._groups import Groups
from ._requests import Request

CLOSED_GAP = 1e-5
"""Below this the solver's tolerances decide."""
_SAMPLES = 60


class Search:
    def __init__(
        self,
        admission: Admission,
        backups: Backups,
        random: np.random.Generator,
        on_change: Callable[[], object],
    ) -> None:
        self._admission, self._backups, self._random = admission, backups, random
        self._on_change = on_change
        self._table = backups.table
        self._unit = gcd(*backups.packed.bandwidth.tolist()) or 1
        self._best, self.peaks = backups.snapshot(), self._table.peak.copy()
        self.spare, self.lower_bound = int(self.peaks.sum()), 0
        self._bound: Bound | None = None
        self._latest, self._stuck_at = self._best, -1
        self._groups = Groups(backups, random)

    @property
    def is_closed(self) -> bool:
        return self.spare - self.lower_bound <= CLOSED_GAP * self.spare

    def hand_over(self) -> None:
        """Give the placements the best backups so far."""
        self._admission.take_paths(paths_in(self._best))

    def prove(self, bound: float) -> None:
        # Any plan's spare capacity is a sum of bandwidths, so a multiple of their common divisor.
        rounded = ceil(bound / self._unit) * self._unit
        if rounded > self.lower_bound:
            self.lower_bound = rounded
            self._on_change()

    def anneal(self, sweeps: int, clock: Clock, share: float) -> Iterator[None]:
        """Re-route each backup in turn, over the sweeps or the share of the time left.

        The smooth maximum gets sharper and the noise calmer. The bound's prices draw backups
        towards the routes that a plan free to split them would use.
        """
        backups, started, seconds = self._backups, clock.seconds, share * clock.left
        for sweep in range(sweeps):
            done = max(sweep / sweeps, (clock.seconds - started) / max(seconds, 1e-9))
            if done >= 1 or self.is_closed:
                break
            if self._bound:
                np.multiply(self._bound.prices, 1 - 0.7 * done, out=self._table.price)
            smoothing = backups.typical_bandwidth * 0.5 * 0.2**done
            steps = backups.sweep(self._random, smoothing, noise=0.5 - 0.3 * done)
            yield from self._keeping_the_best(steps)
            if sweep % max(sweeps // _SAMPLES, 1) == 0:
                self._groups.remember_paths()
        yield from self._polish()
        self._latest = backups.snapshot()
        backups.restore(self._best)
        yield from self._polish()

    def _polish(self) -> Iterator[None]:
        """Give each backup the fewest hops that cost no more spare capacity."""
        self._table.price[:] = 0
        yield from self._keeping_the_best(self._backups.sweep(self._random, SHARP))

    def move_groups(self, patience: int, clock: Clock) -> Iterator[None]:
        """Until `patience` groups in a row have saved nothing.

        Once that has happened to the best plan, start from where annealing last ended instead.
        """
        self._backups.restore(self._latest if self.spare == self._stuck_at else self._best)
        failures = 0
        while failures < patience and self._groups.is_affordable and not self.is_closed:
            before = self._table.peak.sum()
            yield from self._keeping_the_best(self._groups.move_one(clock))
            failures = 0 if self._table.peak.sum() < before else failures + 1
        self._stuck_at = self.spare

    def _keeping_the_best(self, steps: Iterator[None]) -> Iterator[None]:
        for _ in steps:
            routed, before = self._backups.routes.length > 0, self._best.length > 0
            spare, protects_more = int(self._table.peak.sum()), (routed & ~before).any()
            # The bound so far holds only for plans that keep all the protection of the best.
            if routed[before].all() and (protects_more or spare <= self.spare):
                if protects_more:
                    self._bound = None
                self._best, self.peaks = self._backups.snapshot(), self._table.peak.copy()
                self.spare = spare
                self._on_change()
            yield

    def raise_bound(self, rounds: int) -> Iterator[None]:
        if self._bound is None:
            self.hand_over()
            scheme, needs = self._admission.scheme, Counter[Request]()
            for design, placement, bandwidth in self._admission.carried():
                exposed = design.exposed
                if not all(placement.backups):
                    exposed = scheme.walk(design.primary, placement.routed()).exposed
                for request in scheme.essentials(design.primary, exposed):
                    needs[request] += bandwidth
                yield
            self._backups.restore(self._best)
            self._bound = Bound(scheme.finder, needs, self._table)
        for _ in range(rounds):
            if self.is_closed:
                return
            for _ in self._bound.raise_once():
                self.prove(self._bound.value)
                yield
