"""Each demand's availability, by enumerating the states with few failures."""

from dataclasses import dataclass
from itertools import chain, combinations, islice
from math import comb, fsum
from typing import NamedTuple

import numpy as np

from ..plan import AnyDemand
from .model import FailureModel
from .reliability import HOURS_A_YEAR, Reliability
from .sweep import Progress, chunk_size

__all__ = ["MINUTES_A_YEAR", "Availability", "DemandAvailability", "availability"]


MINUTES_A_YEAR = 60 * HOURS_A_YEAR
_STATES = 500_000


class DemandAvailability(NamedTuple):
    """The true share of time down lies between `down` and `down + error`."""

    demand: AnyDemand
    down: float
    error: float
    """The probability of the states left out that can hit the demand."""

    @property
    def availability(self) -> float:
        return 1 - self.down

    @property
    def minutes_down(self) -> float:
        return self.down * MINUTES_A_YEAR

    @property
    def minutes_error(self) -> float:
        return self.error * MINUTES_A_YEAR

    def against(self, target: float) -> str:
        """`meets`, `misses`, or `unsure` where the states left out could decide it."""
        if self.down > 1 - target:
            return "misses"
        return "meets" if self.down + self.error <= 1 - target else "unsure"


@dataclass(frozen=True)
class Availability:
    demands: tuple[DemandAvailability, ...]
    """The carried demands, the least available first."""
    depth: int
    """The most failures at once that were counted."""
    states: int
    left_out: float
    """The probability of more failures than that."""


def availability(
    recovery: FailureModel,
    reliability: Reliability | None = None,
    *,
    depth: int | None = None,
    on_progress: Progress | None = None,
) -> Availability:
    """Every kind of risk counts, guarded or not. A state's failures strike at the same moment.

    Without `depth`, it goes as deep as a budget of work allows.
    """
    rates = (reliability or Reliability()).rates(recovery.plan.network)
    down = {risk: rate.unavailability for risk, rate in rates.items() if rate.unavailability}
    risks = recovery.indices(list(down))
    odds = np.array([share / (1 - share) for share in down.values()])
    all_up = float(np.prod(1 / (1 + odds)))
    depth = min(depth or _affordable_depth(recovery, len(risks)), len(risks))
    total = sum(comb(len(risks), faults) for faults in range(1, depth + 1))
    # A routed demand can be congested with nothing down.
    intact = recovery.play(np.full((1, 1), -1), np.array([all_up]))
    weight_hit, weight_down, covered, done = intact.weight_hit, intact.weight_down, [all_up], 0
    for faults in range(1, depth + 1):
        states, size = combinations(range(len(risks)), faults), chunk_size(recovery, faults)
        while len(chunk := np.fromiter(chain.from_iterable(islice(states, size)), np.int64)):
            chunk = chunk.reshape(-1, faults)
            weights = all_up * odds[chunk].prod(axis=1)
            played = recovery.play(risks[chunk], weights)
            weight_hit += played.weight_hit
            weight_down += played.weight_down
            covered.append(float(weights.sum()))
            done += len(chunk)
            if on_progress:
                on_progress(done, total)
    left_out, hit = max(0.0, 1 - fsum(covered)), recovery.odds_of_a_hit(down)
    errors = np.full_like(weight_hit, left_out) if hit is None else np.maximum(hit - weight_hit, 0)
    found = map(DemandAvailability, recovery.demands, weight_down.tolist(), errors.tolist())
    ranked = tuple(sorted(found, key=lambda result: -result.down))
    return Availability(ranked, depth, total + 1, left_out)


def _affordable_depth(model: FailureModel, risks: int) -> int:
    depth, states = 1, risks
    while depth < risks:
        states += comb(risks, depth + 1)
        if states > _STATES or not model.affords(states, depth + 1):
            break
        depth += 1
    return depth
