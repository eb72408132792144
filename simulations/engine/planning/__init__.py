"""Capacity planning: the least spare capacity for known demands, and what to buy."""

from ._buy import what_to_buy
from ._optimize import (
    OPTIMIZABLE,
    Milestone,
    Optimization,
    Progress,
    check_optimizable,
    optimize,
    warm_planner,
)
from ._purchases import Growth, NewLink, Purchases, Unprotectable, Upgrade, proposal
from ._search import CLOSED_GAP

__all__ = [
    "CLOSED_GAP",
    "OPTIMIZABLE",
    "Growth",
    "Milestone",
    "NewLink",
    "Optimization",
    "Progress",
    "Purchases",
    "Unprotectable",
    "Upgrade",
    "check_optimizable",
    "optimize",
    "proposal",
    "warm_planner",
    "what_to_buy",
]
