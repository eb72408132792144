"""A network's own demands as its routers carry them."""

from .failures import FailureModel, failure_model
from .network import Network
from .plan import RoutedDemand, RoutedPlan
from .settings import Settings, check_choice
from .strategies import ROUTED_STRATEGIES

__all__: list[str] = []


def routed_model(network: Network, strategy: str, settings: Settings | None = None) -> FailureModel:
    """Ready for failures without the sweep that makes a plan, so its plan claims nothing."""
    check_choice(strategy, ROUTED_STRATEGIES, "strategy")
    demands = tuple(
        RoutedDemand(d.id, d.source, d.target, d.bandwidth, "unprotected", None, (), 0, None, None)
        for d in network.demands
    )
    plan = RoutedPlan(
        strategy, settings or Settings(), network, demands, (), metric_decimals=0, recovery_ms=None
    )
    return failure_model(plan)
