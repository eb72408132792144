"""A deduction's counters in words, for its page and its command."""

from collections.abc import Sequence

from ..engine.deduction import Counter
from ..engine.figures import format_amounts
from ..engine.network import Network

__all__: list[str] = []


def counter_headers(network: Network) -> list[str]:
    unit = network.unit
    return ["Link or node", "Counter", f"Measured ({unit})", f"Fitted ({unit})", "Off by"]


def counter_rows(network: Network, counters: Sequence[Counter]) -> list[list[str]]:
    """Under `counter_headers`, both loads to one precision."""
    loads = format_amounts([load for each in counters for load in (each.measured, each.fitted)])
    return [
        [each.id, each.describe(network), measured, fitted, _off_by(each)]
        for each, measured, fitted in zip(counters, loads[::2], loads[1::2], strict=True)
    ]


def _off_by(counter: Counter) -> str:
    if not counter.measured:
        return "–"
    percent = round(100 * (counter.fitted / counter.measured - 1), 1)
    return f"{percent:+,.1f}%" if percent else "0%"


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
