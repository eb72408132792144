"""Worst cases in words and figures, for pages, commands and reports alike."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..engine.failures import FailureModel
from ..engine.failures.model import PHASES
from ..engine.failures.sweep import Case, Stress, WorstLoad
from ..engine.figures import format_amounts, format_number, format_share
from ..engine.limits import utilization
from ..engine.network import Network
from ..engine.plan import AnyDemand

__all__: list[str] = []

_USERS_NAMED = 3


class FullDirection(NamedTuple):
    direction: int
    load: float
    utilization: float
    cause: tuple[str, ...]


def case_headers(model: FailureModel) -> list[str]:
    unit = model.plan.network.unit
    if model.plan.scope != "routed":
        return [f"Lost ({unit})", "Demands lost", "Recovered", "Utilization"]
    return [
        f"Dropped ({unit})",
        f"Dropped or congested ({unit})",
        "Such demands",
        "Utilization in repair",
        "Once converged",
    ]


def case_rows(model: FailureModel, cases: Sequence[Case]) -> list[list[str]]:
    """Under `case_headers`, each column to one precision."""
    lost = [
        format_amounts([case.scenario.lost_bandwidth for case in cases]),
        [f"{case.scenario.lost:,}" for case in cases],
    ]
    if model.plan.scope == "routed":
        dropped = [None if np.isnan(case.stress.dropped) else case.stress.dropped for case in cases]
        phases = [[_share(getattr(case.stress, phase)) for case in cases] for phase in PHASES]
        columns = [format_amounts(dropped), *lost, *phases]
    else:
        recovered = [f"{case.scenario.recovered:,}" for case in cases]
        columns = [*lost, recovered, [_share(case.stress.worst) for case in cases]]
    return [list(row) for row in zip(*columns, strict=True)]


def _share(utilization: float) -> str:
    """The sweeps that release 0.1.0 stored have none."""
    return "–" if np.isnan(utilization) else format_share(utilization)


def stress_headers(unit: str) -> list[str]:
    """For files, which keep every digit."""
    phases = ["Utilization in repair (fraction)", "Utilization once converged (fraction)"]
    return [f"Dropped ({unit})", *phases, "Fullest link", "Fullest from"]


def stress_cells(network: Network, stress: Stress) -> list[str | float | None]:
    """Under `stress_headers`."""
    link = network.links[stress.direction // 2]
    fullest = link.id, link.target if stress.direction % 2 else link.source
    figures = stress.dropped, stress.repair, stress.converged
    return [*figures, *(fullest if stress.worst > 0 else (None, None))]


def fullest_directions(model: FailureModel, worst: Sequence[WorstLoad]) -> list[FullDirection]:
    """Every direction, the fullest at its worst first."""
    loads = np.array([load for load, _ in worst], float)
    capacity = np.array([link.capacities for link in model.plan.network.links], float)
    if model.plan.settings.pooling == "per-link":
        # The two directions have their worst under different failures, so they are not added.
        capacity = capacity + capacity[:, ::-1]
    shares = list(map(utilization, loads.tolist(), capacity.ravel().tolist()))
    found = (
        FullDirection(at, load, shares[at], tuple(cause)) for at, (load, cause) in enumerate(worst)
    )
    return sorted(found, key=lambda each: -each.utilization)


def users_in_words(
    model: FailureModel,
    full: FullDirection,
    written: Callable[[str], str] = str,
    *,
    by_ends: bool = False,
) -> str:
    """The demands behind a direction's worst load, with what each puts there."""

    def name(demand: AnyDemand) -> str:
        parts = (demand.source, demand.target) if by_ends else (demand.id,)
        return " → ".join(map(written, parts))

    users, count = model.largest_users(full.direction, full.cause, _USERS_NAMED)
    named = ", ".join(f"{name(demand)} ({format_number(amount)})" for demand, amount in users)
    return named + f" and {count - len(users):,} more" * (count > len(users))
