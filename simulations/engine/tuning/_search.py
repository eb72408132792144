"""Rounds of annealing, each longer than the last.

The kernel weighs only the cases that are near the worst. After each stretch of moves all cases are
weighed here: one that has become bad joins the others, and a stretch that did harm is taken back.
"""

from collections.abc import Callable

import numpy as np

from .._kernel.jit import Amounts, Reals
from .._kernel.tuning.annealing import Stretch
from ..planning._clock import Clock
from ._workbench import Reading, Workbench

_CLOSE_ENOUGH = 1e-4
_HOTTEST, _COLDEST = 0.02, 0.0005
_SQUARINGS = (3, 4, 4, 5)
_PRICE_OF_A_CHANGE = 0.0002
_FIRST_ROUND, _GROWTH = 40, 1.5
"""The moves for each link that may change, and the factor from one round to the next."""
_WATCHED, _MEMORY = 16, 0.995
_SWEEPS_A_STRETCH, _SHORTEST_STRETCH = 6, 0.01


def as_good_as(utilization: float) -> float:
    """The most that is not worth another change. Passing the capacity always is."""
    return min(utilization * (1 + _CLOSE_ENOUGH), 1 if utilization <= 1 else np.inf)


class Search:
    def __init__(
        self, bench: Workbench, clock: Clock, most_changes: int, seed: int, sweep_seconds: float
    ) -> None:
        self._bench, self._clock, self.most_changes = bench, clock, most_changes
        self.best, self.reading = bench.unchanged, bench.start
        self.bound = 0.0
        """Nothing below it is looked for."""
        self.sweep_seconds = max(sweep_seconds, 1e-6)
        self._random = np.random.default_rng(seed)
        self._heat: Reals = bench.start.utilization / (bench.start.worst or 1)
        self._guards = np.zeros(0, np.int64)
        """The cases that have been seen to drop more than they did."""
        self.rounds, self._move_seconds, self._stride = 0, self.sweep_seconds / 4, 1.0

    @property
    def changes(self) -> int:
        return int(np.count_nonzero(self.best))

    @property
    def is_at_bound(self) -> bool:
        return self.reading.worst <= as_good_as(self.bound)

    def one_round(self, deadline: Callable[[], float]) -> None:
        """From hot to cold in so many moves or, if those do not fit, by the deadline."""
        bench, clock = self._bench, self._clock
        length = _FIRST_ROUND * len(bench.dials.free) * _GROWTH**self.rounds
        began, moves, was_at_bound = clock.seconds, 0, self.is_at_bound
        self.rounds += 1
        most = self.changes - 1 if was_at_bound else self.most_changes
        metrics, reading = self._starting_point(length, deadline() - began, most)
        while (left := deadline() - clock.seconds) > 0 and moves < length:
            done = max(moves / length, 1 - left / (deadline() - began))
            seconds = max(_SWEEPS_A_STRETCH * self.sweep_seconds, _SHORTEST_STRETCH) * self._stride
            count = int(min(min(seconds, left) / self._move_seconds, length / 20)) + 1
            affordable = min(length, (deadline() - began) / self._move_seconds)
            stretch = Stretch(
                moves=count,
                most_changes=most,
                temperature=self._temperature(affordable, done),
                price_of_a_change=_PRICE_OF_A_CHANGE,
                squarings=_SQUARINGS[int(done * len(_SQUARINGS))],
                scale=reading.worst,
            )
            metrics, reading = self._stretch(metrics, reading, stretch)
            moves += count
            clock.tick()
            if self.is_at_bound and (not was_at_bound or self.changes <= most):
                return

    def _starting_point(self, moves: float, seconds: float, most: int) -> tuple[Amounts, Reading]:
        """Every other round starts afresh, if it has the time to catch up."""
        has_time = moves * self._move_seconds < 2 * seconds
        if self.changes > most or (has_time and self.rounds % 2):
            return self._bench.unchanged, self._bench.start
        return self.best, self.reading

    def _temperature(self, moves: float, done: float) -> float:
        """A round with few moves for each link has no time to cool, and so starts cooler."""
        hottest = _HOTTEST * min(moves / len(self._bench.dials.free) / 400, 1) ** 0.5
        return float(hottest * (min(_COLDEST / hottest, 0.2)) ** done)

    def _stretch(
        self, metrics: Amounts, reading: Reading, stretch: Stretch
    ) -> tuple[Amounts, Reading]:
        watched = self._hottest(_WATCHED)
        began, seed = self._clock.seconds, int(self._random.integers(1, 2**31 - 1))
        last, best, lowest = self._bench.wander(metrics, watched, stretch, seed)
        taken = max(self._clock.seconds - began, 1e-6) / stretch.moves
        self._move_seconds = (self._move_seconds * taken**3) ** 0.25
        if self._is_better(best, lowest) and not np.array_equal(best, last):
            self.consider(best)
        if np.array_equal(last, metrics):
            return metrics, reading
        now = self.consider(last)
        expected = max(reading.worst, now.utilization[watched].max())
        is_kept = now.is_within(expected * (1 + stretch.temperature))
        self._stride = min(self._stride * 1.5, 1) if is_kept else max(self._stride * 0.7, 0.2)
        return (last, now) if is_kept else (metrics, reading)

    def _hottest(self, count: int) -> Amounts:
        return np.union1d(np.argsort(-self._heat)[:count], self._guards)

    def cases_for(self, seconds: float, weighings: float) -> Amounts:
        """As many of the worst as can be weighed so often for each change in the time."""
        sweeps = seconds / max(self.sweep_seconds * weighings * self.changes, 1e-9)
        return self._hottest(max(int(min(sweeps, 1) * len(self._heat)), 2 * _WATCHED))

    def consider(self, metrics: Amounts) -> Reading:
        """Weigh them in all cases, and keep them if they are the best yet."""
        began = self._clock.seconds
        reading = self._bench.weigh(metrics)
        self.sweep_seconds = self._clock.seconds - began
        self._heat = np.maximum(self._heat * _MEMORY, reading.utilization / (reading.worst or 1))
        self._guards = np.union1d(self._guards, reading.drops_more)
        if reading.is_allowed and self._is_better(metrics, reading.worst):
            self.best, self.reading = metrics, reading
        return reading

    def _is_better(self, metrics: Amounts, worst: float) -> bool:
        floor = as_good_as(self.bound)
        ratio = max(worst, floor) / max(self.reading.worst, floor)
        has_fewer_changes = int(np.count_nonzero(metrics)) < self.changes
        return ratio < 1 - 1e-9 or (ratio < 1 + 1e-9 and has_fewer_changes)
