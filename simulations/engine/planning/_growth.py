"""How far all demands can grow together before one falls short of bandwidth.

A larger factor can succeed where a smaller one failed, as routes change. So the factors are
scanned upwards, and only the step that holds the first failure is narrowed down.
"""

from functools import cache

import numpy as np

from .. import limits
from .._kernel.placing import book
from ._purchases import Growth
from ._trial import Trial

_MAX_SCAN = 40
_SMALLEST = 1e-6


def find_growth(trial: Trial) -> Growth:
    @cache
    def first_short(factor: float) -> int | None:
        reasons = trial.place(trial.capacities, factor).book.reason
        short = np.flatnonzero(reasons == book.NO_BANDWIDTH)
        return int(short[0]) if len(short) else None

    largest = max(float(trial.demands.bandwidth.max()), trial.experiment.traffic.scale)
    # A demand that is larger than every link fits nowhere, if it has a route at all.
    beyond_all = 2 * float(trial.capacities.max() / trial.demands.bandwidth.min())
    high, doubled = 1.0, []
    while first_short(high) is None:
        if high > beyond_all or 4 * high * largest > limits.MAX_QUANTITY:
            return Growth(None)
        doubled.append(high)
        high = _rounded(2 * high)
    low, steps = float(high > 1), min(trial.affordable_tries // 4, _MAX_SCAN)
    for factor in sorted({*map(_rounded, np.linspace(low, high, steps + 1)[1:]), *doubled}):
        if first_short(factor) is not None:
            high = factor
            break
        low = factor
    while low < (middle := _rounded((low + high) / 2)) < high and high > _SMALLEST:
        low, high = (middle, high) if first_short(middle) is None else (low, middle)
    demand, demands, nodes = first_short(high), trial.demands, trial.network.nodes
    assert demand is not None
    source, target = nodes[demands.source[demand]].id, nodes[demands.target[demand]].id
    return Growth(low, high, demands.id_of(demand), source, target)


def _rounded(factor: float) -> float:
    return float(f"{factor:.3g}")
