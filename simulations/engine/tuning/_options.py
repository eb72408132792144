"""The ways out for a network that congests, side by side. Each rests on an audited plan."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from statistics import mode
from typing import Any

import numpy as np

from ..audit import AuditReport, audit_plan
from ..errors import InputError
from ..experiment import Experiment
from ..failures import failure_model
from ..network import Network, check_quantity
from ..plan import AnyPlan, Plan
from ..planning._purchases import Upgrade, upgraded, with_fixed_demands, with_modules
from ..planning._routed_needs import RoutedNeeds
from ..runner import require_passed
from ..settings import check_choice
from ..simulator import Simulator
from ..strategies import ALL_STRATEGIES, STRATEGIES
from ._findings import Tuning

DEFAULT_RESERVED = "lean-local"
AS_IT_IS, TUNED, RESERVED, BOUGHT = OPTION_KINDS = ("as-it-is", "tuned", "reserved", "bought")


@dataclass(frozen=True)
class Option:
    kind: str
    strategy: str
    utilization: float
    """The worst, with nothing failed or any one thing."""
    lost: float
    """The bandwidth of the demands that the worst failure cuts or congests, and the `refused`."""
    refused: float
    """What is not carried even with nothing failed."""
    recovery_ms: float | None
    metrics_changed: int = 0
    tunnels: int = 0
    """Primaries and backups. A bypass that several demands share counts once."""
    modules: int = 0


@dataclass(frozen=True)
class Options:
    rows: tuple[Option, ...]
    """One for each of OPTION_KINDS."""
    total_demand: float
    module: float
    upgrades: tuple[Upgrade, ...]
    modules_after_tuning: int
    """What would still have to be bought once the metrics are changed."""

    def to_dict(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Options":
        rows = tuple(Option(**row) for row in stored["rows"])
        upgrades = tuple(Upgrade(**upgrade) for upgrade in stored["upgrades"])
        return cls(**{**stored, "rows": rows, "upgrades": upgrades})


def usual_module(network: Network) -> float:
    """The commonest capacity."""
    return mode([link.capacity for link in network.links if link.capacity] or [1])


def check_options(experiment: Experiment, reserved: str, module: float | None) -> None:
    check_choice(reserved, ALL_STRATEGIES, "reserved")
    if reserved not in STRATEGIES:
        raise InputError(f"reserved: {reserved} reserves nothing; try {DEFAULT_RESERVED}")
    STRATEGIES[reserved].check(experiment.settings, experiment.traffic)
    if module is not None:
        check_quantity(module, "module")


def weigh_options(
    network: Network,
    experiment: Experiment,
    tuning: Tuning,
    *,
    reserved: str = DEFAULT_RESERVED,
    module: float | None = None,
    on_plan: Callable[[str, AnyPlan, AuditReport], object] | None = None,
) -> Options:
    """`on_plan` is given each kind of option with its plan and audit, and may raise to cancel."""
    check_options(experiment, reserved, module)
    share = experiment.settings.protection_share
    network, routed = with_fixed_demands(network, experiment, tuning.strategy, share)
    module, tuned = module or usual_module(network), tuning.applied_to(network)
    modules = RoutedNeeds(network, routed).modules(module, new_links=0)
    ways = {
        AS_IT_IS: (network, routed),
        TUNED: (tuned, routed),
        RESERVED: (network, replace(routed, strategies=(reserved,))),
        BOUGHT: (upgraded(network, modules, module), routed),
    }
    effort = {TUNED: {"metrics_changed": len(tuning.changes)}}
    effort[BOUGHT] = {"modules": sum(modules.values())}
    rows, total = [], 0.0
    for kind, (changed, asked) in ways.items():
        plan = Simulator(changed, asked).plan(asked.strategies[0])
        require_passed(plan.strategy, audit := audit_plan(plan.to_dict()))
        rows.append(_option(kind, plan, effort.get(kind, {})))
        total = total or _tidy(sum(demand.bandwidth for demand in plan.demands))
        if on_plan:
            on_plan(kind, plan, audit)
    upgrades = (
        Upgrade(link.id, link.capacity, count, with_modules(link.capacity, count, module))
        for link in network.links
        if (count := modules[link.id])
    )
    still_needed = RoutedNeeds(tuned, routed).modules(module, new_links=0)
    return Options(tuple(rows), total, module, tuple(upgrades), sum(still_needed.values()))


def _option(kind: str, plan: AnyPlan, effort: dict[str, int]) -> Option:
    model = failure_model(plan)
    played = model.play(np.append(-1, model.indices(model.risks()))[:, None])
    refused = sum(demand.bandwidth for demand in plan.demands if demand.status == "rejected")
    return Option(
        kind=kind,
        strategy=plan.strategy,
        utilization=_tidy(model.utilizations(played.worst_load).max()),
        lost=_tidy(played.losses.lost_bandwidth.max() + refused),
        refused=_tidy(refused),
        recovery_ms=model.delays().recovery,
        tunnels=_count_tunnels(plan) if isinstance(plan, Plan) else 0,
        **effort,
    )


def _count_tunnels(plan: Plan) -> int:
    carried = [demand for demand in plan.demands if demand.primary]
    backups = [(backup.start, backup.links) for demand in carried for backup in demand.backups]
    shares_bypasses = STRATEGIES[plan.strategy].family == "Facility"
    return len(carried) + len(set(backups) if shares_bypasses else backups)


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")
