"""From the best metrics to a short list of changes, in the order in which to make them."""

from functools import cache

import numpy as np

from .._kernel.jit import Amounts
from .._kernel.tuning.retuning import AS_IT_IS
from ..planning._clock import Clock
from ._search import Search, as_good_as
from ._workbench import Workbench

_ATTEMPTS = 3
_MOST_FOR_EVERY_ORDER = 10


def trimmed(bench: Workbench, search: Search, clock: Clock, seconds: float) -> Amounts:
    """Without the changes that do not matter, and with the others no larger than they need be."""
    allowed = min(as_good_as(search.reading.worst), bench.start.worst)
    until = clock.seconds + seconds
    for _ in range(_ATTEMPTS):
        metrics, cases = search.best.copy(), search.cases_for(seconds / _ATTEMPTS, 12)
        for ease in (_undo, _shrink):
            for link in np.flatnonzero(metrics).tolist():
                if clock.seconds < until:
                    ease(bench, metrics, link, cases, allowed)
                    clock.tick()
        if search.consider(metrics.copy()).is_within(allowed):
            return metrics
        if clock.seconds > until:
            break
    return search.best


def _undo(bench: Workbench, metrics: Amounts, link: int, cases: Amounts, allowed: float) -> None:
    needed, metrics[link] = metrics[link], AS_IT_IS
    if not bench.weigh(metrics, cases).is_within(allowed):
        metrics[link] = needed


def _shrink(bench: Workbench, metrics: Amounts, link: int, cases: Amounts, allowed: float) -> None:
    dials = bench.dials
    enough = int(metrics[link])
    too_little = min(max(round(dials.metric[link]), dials.least - 1), dials.most + 1)
    while abs(enough - too_little) > 1:
        metrics[link] = middle = (enough + too_little) // 2
        if bench.weigh(metrics, cases).is_within(allowed):
            enough = middle
        else:
            too_little = middle
    metrics[link] = enough


def in_order(
    bench: Workbench, search: Search, metrics: Amounts, clock: Clock, seconds: float
) -> list[int]:
    """The changed links, so that the way passes the start by as little as can be, and gains early.

    Every order is tried if that fits in the time. If not, the best next step is taken each time.
    """
    links = np.flatnonzero(metrics).tolist()
    is_short = len(links) <= _MOST_FOR_EVERY_ORDER
    tries_all = is_short and search.sweep_seconds * 2 ** len(links) <= seconds
    cases = bench.all_cases if tries_all else search.cases_for(seconds, len(links) / 2)

    @cache
    def harm(made: frozenset[int]) -> tuple[bool, float]:
        partly = bench.unchanged.copy()
        partly[list(made)] = metrics[list(made)]
        reading = bench.weigh(partly, cases)
        clock.tick()
        return len(reading.drops_more) > 0, reading.worst

    @cache
    def best_way(made: frozenset[int]) -> tuple[bool, float, float, tuple[int, ...]]:
        """Whether it drops more, its peak, the sum over its steps, and its order."""
        if not made:
            return False, bench.start.worst, 0, ()
        drops, worst = harm(made)
        return min(
            (dropped or drops, max(peak, worst), total + worst, (*order, last))
            for last in made
            for dropped, peak, total, order in [best_way(made - {last})]
        )

    if tries_all:
        return list(best_way(frozenset(links))[-1])
    order: list[int] = []
    began, weighed = clock.seconds, 0
    last_seen = dict.fromkeys(links, (False, 0.0))
    while last_seen:
        # With too little time for them all, those that looked best before are looked at again.
        spent = clock.seconds - began
        affordable = (seconds - spent) * weighed / spent / len(last_seen) if spent else len(links)
        waiting = sorted(last_seen, key=last_seen.__getitem__)
        looked_at = waiting[: max(int(affordable), 0) if order else len(links)]
        for link in looked_at:
            if clock.seconds - began < seconds:
                last_seen[link], weighed = harm(frozenset([*order, link])), weighed + 1
        order.append(min(looked_at or waiting, key=last_seen.__getitem__))
        del last_seen[order[-1]]
    return order
