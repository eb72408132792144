"""Simulated annealing on a high power of the utilizations.

A case is one phase of one failure. The worst are weighed first, so most moves are given up after a
few of them.
"""

from typing import NamedTuple

import numpy as np

from ..jit import Amounts, Reals, entry, hot, inner
from ..routed.convergence import Rerouted
from ..routed.loads import Shifts, Weighed, weigh_converged, weigh_repaired
from .moves import Aim, SoreSpot, chance, count_changes, move
from .retuning import Dials, Routes, retune

COST, WORST, FULLEST, DROPPED = range(4)
FIGURES = 4
MOVES, KEPT, WEIGHINGS = range(3)
# Keeps the powers clear of overflow, and of the subnormal numbers that are slow.
_SPAN = 30.0
# A move is given up unless it would pass with the cases still to come at this share of their cost.
_HOPE = 0.7


class Cases(NamedTuple):
    risks: Amounts
    """By case: a row with its risk, or -1."""
    is_repair: Amounts
    may_drop: Reals
    per_capacity: Reals
    """By direction."""
    shifts: Shifts
    rerouted: Rerouted
    weighed: Weighed


class Walk(NamedTuple):
    metrics: Amounts
    figures: Reals
    """By case: its COST, WORST utilization, FULLEST direction and the traffic DROPPED."""
    order: Amounts
    """The cases that are weighed."""
    best: Amounts
    """The metrics with the lowest worst utilization on the way."""
    tried: Amounts
    tried_figures: Reals
    aim: Aim
    counts: Amounts
    """The MOVES tried, those KEPT, and the WEIGHINGS of a case."""


class Stretch(NamedTuple):
    moves: int
    most_changes: int
    temperature: float
    """As a share of the worst utilization, like the next."""
    price_of_a_change: float
    squarings: int
    scale: float
    """About the worst utilization."""


@entry
def anneal(routes: Routes, dials: Dials, cases: Cases, walk: Walk, stretch: Stretch) -> float:
    """Weighs the cases, then moves. Returns the worst utilization of `best`.

    That is infinite if the first metrics make a demand too slow or drop too much.
    """
    is_allowed = retune(routes, dials, walk.metrics, np.bool_(True))
    for case in walk.order:
        is_allowed &= _weigh(routes, cases, stretch, case, walk.figures[case])
    _copy(walk.metrics, walk.best)
    return _wander(routes, dials, cases, walk, stretch) if is_allowed else np.inf


@hot
def _wander(routes: Routes, dials: Dials, cases: Cases, walk: Walk, stretch: Stretch) -> float:
    cost, lowest = _rank(walk)
    fewest = count_changes(walk.metrics)
    for _ in range(stretch.moves):
        _copy(walk.metrics, walk.tried)
        sore = _sore_spot(cases, walk, cost)
        if not move(routes.known, dials, walk.aim, walk.tried, sore, stretch.most_changes):
            continue
        walk.counts[MOVES] += 1
        changes = count_changes(walk.tried)
        leeway = -stretch.temperature * np.log(chance(walk.aim))
        leeway -= stretch.price_of_a_change * (changes - count_changes(walk.metrics))
        allowed = cost * np.exp(leeway * (1 << stretch.squarings)) * (1 + 1e-9)
        if retune(routes, dials, walk.tried, np.bool_(False)) and _passes(
            routes, cases, walk, stretch, cost, allowed
        ):
            walk.counts[KEPT] += 1
            _copy(walk.tried, walk.metrics)
            for case in walk.order:
                for figure in range(FIGURES):
                    walk.figures[case, figure] = walk.tried_figures[case, figure]
            cost, worst = _rank(walk)
            if worst < lowest * (1 - 1e-9) or (worst < lowest * (1 + 1e-9) and changes < fewest):
                lowest, fewest = worst, changes
                _copy(walk.metrics, walk.best)
    return lowest


@hot
def _passes(
    routes: Routes, cases: Cases, walk: Walk, stretch: Stretch, to_come: float, left: float
) -> bool:
    """Weighs the tried metrics. `to_come` is what the cases cost now, and `left` what they may."""
    for case in walk.order:
        walk.counts[WEIGHINGS] += 1
        if not _weigh(routes, cases, stretch, case, walk.tried_figures[case]):
            return False
        to_come -= walk.figures[case, COST]
        left -= walk.tried_figures[case, COST]
        if left < _HOPE * to_come:
            return False
    return True


@inner
def _weigh(routes: Routes, cases: Cases, stretch: Stretch, case: int, figures: Reals) -> bool:
    """False if it drops more than it may: dropping traffic would be an easy way to empty links."""
    row, weighed = cases.risks[case : case + 1], cases.weighed
    if cases.is_repair[case]:
        weigh_repaired(routes.known, routes.outage, cases.shifts, routes.courier, row, weighed)
    else:
        weigh_converged(routes.known, routes.outage, cases.shifts, cases.rerouted, row, weighed)
    cost, worst, fullest, per_scale = 0.0, 0.0, 0, 1 / stretch.scale
    for direction in range(len(cases.per_capacity)):
        share = weighed.load[0, direction] * cases.per_capacity[direction]
        if share > worst:
            worst, fullest = share, direction
        power = min(max(share * per_scale, 1 / _SPAN), _SPAN)
        for _ in range(stretch.squarings):
            power *= power
        cost += power
    figures[COST], figures[WORST], figures[FULLEST] = cost, worst, fullest
    figures[DROPPED] = weighed.dropped[0]
    return weighed.dropped[0] <= cases.may_drop[case]


@hot
def _rank(walk: Walk) -> tuple[float, float]:
    """Sorts the cases, the costliest first. Returns their cost and their worst utilization."""
    order, figures, cost, worst = walk.order, walk.figures, 0.0, 0.0
    for place in range(len(order)):
        case = order[place]
        cost, worst = cost + figures[case, COST], max(worst, figures[case, WORST])
        while place and figures[order[place - 1], COST] < figures[case, COST]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = case
    return cost, worst


@hot
def _sore_spot(cases: Cases, walk: Walk, cost: float) -> SoreSpot:
    """That of a case which is drawn by its cost."""
    left, place = chance(walk.aim) * cost, 0
    while place + 1 < len(walk.order) and left > walk.figures[walk.order[place], COST]:
        left, place = left - walk.figures[walk.order[place], COST], place + 1
    case = walk.order[place]
    return SoreSpot(cases.risks[case, 0], int(walk.figures[case, FULLEST]))


@hot
def _copy(source: Amounts, target: Amounts) -> None:
    for link in range(len(source)):
        target[link] = source[link]
