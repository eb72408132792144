"""A deduction's counters in words, for its page and its command."""

from collections.abc import Sequence

from ..engine.deduction import Counter
from ..engine.figures import format_number
from ..engine.network import Network

__all__: list[str] = []


def counter_headers(network: Network) -> list[str]:
    unit = network.unit
    return ["Link or node", "Counter", f"Measured ({unit})", f"Fitted ({unit})", "Off by"]


def counter_cells(network: Network, counter: Counter) -> list[str]:
    measured, fitted = counter.measured, counter.fitted
    off_by = f"{round(100 * (fitted / measured - 1), 1) + 0.0:+,.1f}%" if measured else "–"
    return [
        counter.id,
        counter.describe(network),
        "–" if measured is None else format_number(measured),
        format_number(fitted),
        "0%" if off_by == "+0.0%" else off_by,
    ]


def worst_first(counters: Sequence[Counter]) -> list[Counter]:
    """The doubted ones, then those that are visibly off, then the rest in the network's order."""

    def badness(counter: Counter) -> tuple[bool, float]:
        error = 0 if counter.measured is None else abs(counter.fitted - counter.measured)
        return counter.doubt is not None, error * (error > 5e-4 * counter.fitted)

    return sorted(counters, key=badness, reverse=True)


def describe_misfit(misfit: float) -> str:
    if misfit < 5e-4:
        return "They reproduce the counters."
    return f"They miss the counters by {misfit:.1%} of their sum."
