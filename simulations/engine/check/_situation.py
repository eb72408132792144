"""A plan with some risks taken out, and how one more failure leaves it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..failures import FailureModel
from ..failures.model import PHASES, Flags, Reals
from ..limits import TOLERANCE
from ..plan import AnyDemand
from ..risks import links_by_risk


def exceeds(value: Any, limit: Any) -> Any:
    """Of numbers or arrays, by more than rounding."""
    return value > limit * (1 + TOLERANCE)


class Aftermath(NamedTuple):
    """Each array has a row for each phase that counts."""

    utilization: Reals
    """By direction."""
    lost: Reals
    """By place in the situation's `demands`. Congestion is no loss here."""
    traffic_on: Callable[[int], Reals]
    """Like the next, as in `Impact`: the carried demands come first among the `demands`."""
    crossing: Callable[[Flags], Flags]


class Situation:
    """None stands for no further failure."""

    def __init__(self, model: FailureModel, down: Sequence[str] = ()) -> None:
        self.model, self.network, self._down = model, model.plan.network, list(down)
        self._impact = model.impacts(down)
        rejected = [demand for demand in model.plan.demands if demand.status == "rejected"]
        self.demands: list[AnyDemand] = [*model.demands, *rejected]
        ends = [(f"node:{demand.source}", f"node:{demand.target}") for demand in rejected]
        self._rejected_ends = np.array(ends, object).reshape(-1, 2)
        self._never_carried = np.array([demand.bandwidth for demand in rejected], float)
        self._never_carried *= [set(pair).isdisjoint(down) for pair in ends]

    @cached_property
    def failures(self) -> list[str]:
        """Those that would take down anything more."""
        cut = links_by_risk(self.network)
        gone = {link for risk in self._down for link in cut[risk]}
        return [risk for risk in self.model.risks() if not gone.issuperset(cut[risk])]

    def screen(self, failures: Sequence[str]) -> tuple[Reals, Reals]:
        """By failure: the worst utilization and the traffic lost. Far quicker than `after`."""
        rows = np.array([self.model.indices([*self._down, failure]) for failure in failures])
        played, phases = self.model.play(rows), [PHASES.index(p) for p in self.model.phases]
        return played.utilization[:, phases].max(axis=1), played.dropped

    def after(self, failure: str | None) -> Aftermath:
        impact = self._impact(failure)
        never_carried = self._never_carried * (self._rejected_ends != failure).all(axis=1)
        return Aftermath(
            np.array([self.model.utilizations(load) for load in impact.offered]),
            np.array([np.append(dropped, never_carried) for dropped in impact.dropped]),
            impact.traffic_on,
            impact.crossing,
        )
