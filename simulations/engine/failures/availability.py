"""Each demand's availability, by enumerating the states with few failures."""

from dataclasses import dataclass
from itertools import chain, combinations, islice
from math import comb, expm1, fsum, log1p
from typing import NamedTuple

import numpy as np

from ..plan import PlannedDemand
from ..risks import links_by_risk
from .recovery import Recovery
from .reliability import HOURS_A_YEAR, Reliability
from .sweep import Progress

MINUTES_A_YEAR = 60 * HOURS_A_YEAR
_STATES = 500_000
_DEMAND_VISITS = 60_000_000
_CHUNK = 2_000


class DemandAvailability(NamedTuple):
    """The true share of time down lies between `down` and `down + error`."""

    demand: PlannedDemand
    down: float
    error: float
    """The probability of the states left out in which the demand's primary is cut."""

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
    recovery: Recovery,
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
    risks = recovery._indices(list(down))
    odds = np.array([share / (1 - share) for share in down.values()])
    all_up = float(np.prod(1 / (1 + odds)))
    depth = min(depth or _affordable_depth(recovery, len(risks)), len(risks))
    total = sum(comb(len(risks), faults) for faults in range(1, depth + 1))
    extremes, covered, done = recovery._new_extremes(0), [all_up], 0
    for faults in range(1, depth + 1):
        states = combinations(range(len(risks)), faults)
        while len(chunk := np.fromiter(chain.from_iterable(islice(states, _CHUNK)), np.int64)):
            chunk = chunk.reshape(-1, faults)
            weights = all_up * odds[chunk].prod(axis=1)
            recovery._play(risks[chunk], extremes, weights)
            covered.append(float(weights.sum()))
            done += len(chunk)
            if on_progress:
                on_progress(done, total)
    errors = np.maximum(_odds_of_a_cut_primary(recovery, down) - extremes.weight_hit, 0)
    found = map(
        DemandAvailability, recovery._layout.demands, extremes.weight_down.tolist(), errors.tolist()
    )
    ranked = tuple(sorted(found, key=lambda result: -result.down))
    return Availability(ranked, depth, total + 1, max(0.0, 1 - fsum(covered)))


def _affordable_depth(recovery: Recovery, risks: int) -> int:
    # A link and a node each cut about one demand for each hop of a primary.
    hit_by_a_risk = 2 * int(recovery._layout.paths.first_hop[-1]) / max(risks, 1)
    depth, states = 1, risks
    while depth < risks:
        states += comb(risks, depth + 1)
        if states > _STATES or states * (depth + 1) * hit_by_a_risk > _DEMAND_VISITS:
            break
        depth += 1
    return depth


def _odds_of_a_cut_primary(recovery: Recovery, down: dict[str, float]) -> list[float]:
    cutting: dict[str, list[str]] = {link.id: [] for link in recovery.plan.network.links}
    for risk, links in links_by_risk(recovery.plan.network).items():
        for link in links if risk in down else ():
            cutting[link].append(risk)
    return [
        -expm1(fsum(log1p(-down[r]) for r in {r for link in d.primary for r in cutting[link]}))
        for d in recovery._layout.demands
    ]
