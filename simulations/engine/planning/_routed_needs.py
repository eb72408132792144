"""What a routed strategy needs. Its routes do not depend on capacity, so one sweep tells all."""

from collections.abc import Mapping

import numpy as np

from .. import limits
from .._routed.assessment import Assessment
from .._routed.routing import Routing
from ..audit import audit_plan
from ..errors import AuditError, InputError
from ..experiment import Experiment
from ..failures import failure_model
from ..network import Network
from ..plan import RoutedPlan
from ..runner import require_passed
from ..strategies._routed import heeded_by_routed
from ..traffic import draw_demands
from ._purchases import Growth, Unprotectable, upgraded

_NO_PATH = "no path joins their ends"
_NO_REPAIR = "some failure leaves part of their traffic with no way round"


class RoutedNeeds:
    def __init__(self, network: Network, experiment: Experiment) -> None:
        """The experiment is one from `with_fixed_demands`."""
        self._network, self._experiment = network, experiment
        settings = heeded_by_routed(experiment.settings)
        self._routing = Routing(network, experiment.strategies[0], settings)
        demands = draw_demands(network, experiment.traffic, experiment.seed, 0)
        assessment = Assessment(self._routing, demands, len(demands))
        self.plan: RoutedPlan = assessment.plan()
        self.congested = assessment.count_congested()
        self._worst = assessment.swept.worst_load

    def modules(self, module: float, new_links: int) -> dict[str, int]:
        """Each of the last `new_links` links gets at least one."""
        lacking = self._worst / (1 + limits.TOLERANCE / 2) - self._routing.capacity
        lacking = lacking.reshape(-1, 2).max(axis=1) / module
        if max(self._worst.max() + module, lacking.max()) > limits.MAX_QUANTITY:
            raise InputError(f"module: one link would pass the limit of {limits.MAX_QUANTITY:g}")
        least = np.arange(len(lacking)) >= len(lacking) - new_links
        counts = np.maximum(np.ceil(lacking), least).astype(np.int64).tolist()
        return dict(zip(self._network.link_index, counts, strict=True))

    def left_over(self, modules: Mapping[str, int], module: float) -> tuple[Unprotectable, ...]:
        """Routes the demands afresh on the upgraded network, and audits that."""
        after = RoutedNeeds(upgraded(self._network, modules, module), self._experiment)
        require_passed(after.plan.strategy, audit_plan(after.plan.to_dict()))
        if after.congested:
            raise AuditError("the upgrades did not hold when the demands were routed afresh")
        statuses = [demand.status for demand in after.plan.demands]
        rejected = statuses.count("rejected")
        counts = {_NO_REPAIR: len(statuses) - statuses.count("protected") - rejected}
        counts[_NO_PATH] = rejected
        return tuple(Unprotectable(count, why) for why, count in counts.items() if count)

    def growth(self) -> Growth:
        shares = self._routing.utilization(self._worst)
        fullest = int(shares.argmax())
        if not shares[fullest]:
            return Growth(None)
        cause = self.plan.links[fullest // 2].sized_by[fullest % 2]
        [(demand, _)], _ = failure_model(self.plan).largest_users(fullest, cause, 1)
        factor = 0.0 if shares[fullest] >= limits.UNBOUNDED else 1 / float(shares[fullest])
        step = 10.0 ** (np.floor(np.log10(factor or 1e-4)) - 2)
        holds = np.floor(factor / step + 1e-6) * step
        below, above = (float(f"{value:.3g}") for value in (holds, holds + step))
        return Growth(below, above, demand.id, demand.source, demand.target)
