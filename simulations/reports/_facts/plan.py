"""What one plan comes to, of either kind. It is small, so it is kept when the plan is not."""

from math import fsum
from typing import NamedTuple, Self

from simulations.engine.failures import FailureModel
from simulations.engine.failures.sweep import Case, Sweep, WorstLoad, sweep
from simulations.engine.limits import is_overloaded
from simulations.engine.plan import Parts

from ..failure_tables import FullDirection, fullest_directions


class PlanFacts(NamedTuple):
    is_routed: bool
    counts_repair: bool
    """Whether what happens before the network has converged counts as a loss."""
    carried: int
    exposed: int
    """The carried demands that some single failure cuts or congests."""
    reserved: Parts
    """Added up over all directions."""
    failures: Sweep
    directions: list[FullDirection]
    """The fullest at its worst first."""
    congested: list[FullDirection]
    """Past their capacity with nothing failed, the fullest first."""

    @classmethod
    def of(cls, model: FailureModel) -> Self:
        parts = [way for link in model.plan.links for way in (link.forward, link.reverse)]
        failures, is_routed = sweep(model), model.plan.scope == "routed"
        normal = fullest_directions(model, [WorstLoad(way.primary, ()) for way in parts])
        return cls(
            is_routed=is_routed,
            counts_repair="repair" in model.phases,
            carried=len(model.demands),
            exposed=sum(bool(demand.exposed) for demand in model.demands),
            reserved=Parts(*map(fsum, zip(*parts, strict=True))),
            failures=failures,
            directions=fullest_directions(model, failures.worst_loads),
            congested=[d for d in normal if is_routed and is_overloaded(d.utilization)],
        )

    @property
    def worst(self) -> Case | None:
        """By loss, if any failure loses traffic."""
        first = next(self.failures.cases(), None)
        return first if first and first.scenario.lost else None

    @property
    def overloaded(self) -> list[FullDirection]:
        """A reserved plan has none: what does not fit is refused."""
        return [d for d in self.directions if self.is_routed and is_overloaded(d.utilization)]
