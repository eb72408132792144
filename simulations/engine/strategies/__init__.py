"""The table of strategies, which feeds the form, the command line and the docs."""

from .._kernel.local.rules import BY_ESTIMATE, BY_EXTRA, BY_PRICE, BY_ROOM, Rules
from .._kernel.placing.prices import Tariff
from ..settings import check_choice
from ._end_to_end import EndToEnd
from ._local import Local
from ._routed import Routed
from ._strategy import Reserved, RouterState, Strategy

__all__ = ["ALL_STRATEGIES", "ROUTED_STRATEGIES", "STRATEGIES", "Strategy", "strategy_named"]

_EXACT_LOADS = RouterState(keeps_risk_loads=True, advertises_loads=True)
_LEAN_RULES = Rules(
    primary_cost=BY_PRICE, backup_cost=BY_PRICE, operative_only=True, frees_primary=True
)
_TARIFF = Tariff(steepness=6.0, per_hop=0.5, for_sharing=0.2, primaries=3, reuse=1.5)

_DECLARED: tuple[Reserved, ...] = (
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
        "Two shared backups for any two failures, by a rule so cautious that it can cost more "
        "than dedicated ones; lean-path is exact.",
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
    EndToEnd(
        "lean-path",
        "Lean, end to end",
        "Each demand's class (else sh-sfp), on paths chosen to share most and spare busy links.",
        protection_class=None,
        usual_class="sh-sfp",
        router_state=RouterState(advertises_loads=True),
        _tariff=_TARIFF,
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
        "lean-local",
        "Lean, one to one",
        "FRBPC's detours with freed bandwidth too, routed to share most and spare busy links.",
        _LEAN_RULES,
        router_state=_EXACT_LOADS,
        # A detour may merge anywhere downstream, so more holds it back.
        _tariff=_TARIFF._replace(per_hop=1.25),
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
    Local(
        "lean-facility",
        "Lean, facility",
        "Bypasses that also use freed bandwidth, routed to share most and spare busy links.",
        _LEAN_RULES._replace(facility=True),
        router_state=_EXACT_LOADS,
        _tariff=_TARIFF,
    ),
)

_ROUTED = (
    Routed(
        "igp",
        "IGP alone",
        "Shortest paths with ECMP and no fast reroute: traffic is back once the IGP has converged.",
    ),
    Routed(
        "lfa",
        "LFA",
        "The router beside a failure turns to a loop-free neighbour, where it has one.",
    ),
    Routed(
        "ti-lfa",
        "TI-LFA",
        "The router beside a failure sends traffic along its next shortest path, by segments.",
    ),
    Routed(
        "auto-bypass",
        "Automatic bypasses",
        "RSVP-TE's usual set-up: the shortest bypass around each hop, whatever the bandwidth.",
    ),
)

STRATEGIES: dict[str, Reserved] = {strategy.name: strategy for strategy in _DECLARED}
"""Those that reserve bandwidth, and make a `Plan`."""
ROUTED_STRATEGIES: dict[str, Strategy] = {strategy.name: strategy for strategy in _ROUTED}
"""Those that do not, and make a `RoutedPlan`."""
ALL_STRATEGIES: dict[str, Strategy] = {**ROUTED_STRATEGIES, **STRATEGIES}


def strategy_named(name: str) -> Strategy:
    check_choice(name, ALL_STRATEGIES, "strategy")
    return ALL_STRATEGIES[name]
