"""The table of strategies, which feeds the form, the command line and the docs."""

from .._kernel.local_rules import BY_ESTIMATE, BY_EXTRA, BY_ROOM, Rules
from ..settings import check_choice
from ._end_to_end import EndToEnd
from ._local import Local
from ._strategy import RouterState, Strategy

__all__ = ["STRATEGIES", "Strategy", "strategy_named"]

_EXACT_LOADS = RouterState(keeps_risk_loads=True, advertises_loads=True)

_DECLARED: tuple[Strategy, ...] = (
    EndToEnd(
        "up",
        "Unprotected",
        "One path and no backup: the baseline for what protection costs.",
        protection_class="up",
    ),
    EndToEnd(
        "sh-sfp",
        "Shared, single fault",
        "One backup path, sharing its bandwidth with backups that no one failure needs as well.",
        protection_class="sh-sfp",
    ),
    EndToEnd(
        "de-sfp",
        "Dedicated, single fault",
        "One backup path with bandwidth of its own.",
        protection_class="de-sfp",
    ),
    EndToEnd(
        "sh-dfp",
        "Shared, double fault",
        "Two backup paths on shared bandwidth, sized for any two failures at once.",
        protection_class="sh-dfp",
    ),
    EndToEnd(
        "de-dfp",
        "Dedicated, double fault",
        "Two backup paths, each with bandwidth of its own.",
        protection_class="de-dfp",
    ),
    EndToEnd(
        "mixed",
        "Mixed classes",
        "Each demand gets the class that it states, or one drawn from the given shares.",
        protection_class=None,
    ),
    Local(
        "local-dedicated",
        "Dedicated detours",
        "A detour around every hop of every demand, each with bandwidth of its own.",
        Rules(dedicated=True, counts_on_sharing=False),
    ),
    Local(
        "kini",
        "Kini",
        "Shared detours, routed only over links that would have room if nothing were shared.",
        Rules(counts_on_sharing=False),
        router_state=RouterState(link_figures=2),
    ),
    Local(
        "tdra",
        "TDRA",
        "Shared detours, routed with exact knowledge of what each failure puts on each link.",
        Rules(),
        router_state=_EXACT_LOADS,
    ),
    Local(
        "frbpc",
        "FRBPC",
        "Like TDRA, but a detour ignores the SRLGs whose failure keeps traffic from reaching it.",
        Rules(operative_only=True),
        router_state=_EXACT_LOADS,
    ),
    Local(
        "global",
        "Global sharing",
        "Like TDRA, but detours also use the primary bandwidth that their failure frees.",
        Rules(frees_primary=True),
        router_state=_EXACT_LOADS,
    ),
    Local(
        "kini-facility",
        "Kini, facility",
        "One bypass for all demands on a hop, routed by a cautious estimate of what it can share.",
        Rules(facility=True, primary_cost=BY_ROOM, backup_cost=BY_ESTIMATE),
        router_state=RouterState(link_figures=3),
    ),
    Local(
        "fbc",
        "FBC",
        "The shortest bypass that fits in a fixed part of each link, set aside for protection.",
        Rules(facility=True, primary_cost=BY_ROOM),
        router_state=RouterState(keeps_link_loads=False, keeps_risk_loads=True),
        needs_split=True,
    ),
    Local(
        "npp",
        "NPP",
        "The bypass that adds the least bandwidth, known exactly, with no fixed pool set aside.",
        Rules(facility=True, primary_cost=BY_ROOM, backup_cost=BY_EXTRA),
        router_state=RouterState(link_figures=3, keeps_risk_loads=True),
    ),
)

STRATEGIES: dict[str, Strategy] = {strategy.name: strategy for strategy in _DECLARED}


def strategy_named(name: str) -> Strategy:
    check_choice(name, STRATEGIES, "strategy")
    return STRATEGIES[name]
