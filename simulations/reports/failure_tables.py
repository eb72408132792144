"""Worst cases in words and figures, for pages, commands and reports alike."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..engine.comparison import format_number, format_share
from ..engine.failures import FailureModel
from ..engine.failures.sweep import Case, WorstLoad
from ..engine.limits import utilization

__all__ = ["FullDirection", "case_cells", "case_headers", "fullest_directions", "users_in_words"]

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


def case_cells(model: FailureModel, case: Case) -> list[str]:
    """Under `case_headers`."""
    scenario, stress = case
    lost = [format_number(scenario.lost_bandwidth), f"{scenario.lost:,}"]
    if model.plan.scope != "routed":
        return [*lost, f"{scenario.recovered:,}", _share(stress.worst)]
    return [format_number(stress.dropped), *lost, _share(stress.repair), _share(stress.converged)]


def _share(utilization: float) -> str:
    """The sweeps that release 0.1.0 stored have none."""
    return "–" if np.isnan(utilization) else format_share(utilization)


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
    model: FailureModel, full: FullDirection, written: Callable[[str], str] = str
) -> str:
    """The demands behind a direction's worst load, with what each puts there."""
    users, count = model.largest_users(full.direction, full.cause, _USERS_NAMED)
    named = ", ".join(f"{written(demand.id)} ({format_number(amount)})" for demand, amount in users)
    return named + f" and {count - len(users):,} more" * (count > len(users))
