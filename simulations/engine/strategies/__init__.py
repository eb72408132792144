"""The table of strategies, which feeds the form, the command line and the docs."""

from ..settings import check_choice
from ._end_to_end import EndToEnd
from ._strategy import Strategy

__all__ = ["STRATEGIES", "Strategy", "strategy_named"]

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
)

STRATEGIES: dict[str, Strategy] = {strategy.name: strategy for strategy in _DECLARED}


def strategy_named(name: str) -> Strategy:
    check_choice(name, STRATEGIES, "strategy")
    return STRATEGIES[name]
