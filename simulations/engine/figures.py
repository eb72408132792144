"""Numbers as commands, pages and reports write them."""

from collections.abc import Sequence
from math import copysign, floor, log10

from .limits import UNBOUNDED, is_overloaded
from .tally import Estimate

__all__: list[str] = []

Figure = tuple[str, str]
"""A mean and its margin. The margin is empty where there is none to show."""


def _rounded(value: float, decimals: int = 0) -> float:
    """Halves go up, whatever noise a sum has left, as they do in the pages' scripts."""
    return round(value + copysign(10.0 ** (-6 - decimals), value), decimals) + 0.0


def format_number(value: float) -> str:
    """Whole numbers as they are, others to about four digits, never with an exponent."""
    if value == round(value) or abs(value) >= 1000:
        return f"{_rounded(value):,.0f}"
    decimals = 3 - int(f"{value:e}".split("e")[1]) - (abs(value) < 1)
    text = f"{_rounded(value, decimals):,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def format_share(utilization: float) -> str:
    """In whole percent, and never 100% for a link that is past its capacity."""
    if utilization >= UNBOUNDED:
        return "∞"
    percent = int(_rounded(100 * utilization))
    return f"{max(percent, 101 * is_overloaded(utilization)):,}%"


def format_estimate(found: Estimate | None) -> Figure:
    """The mean and its margin, both to the decimal place that the margin supports."""
    return format_column([found])[0]


def format_column(column: Sequence[Estimate | None], whole: float | None = None) -> list[Figure]:
    """All to one decimal place. A part is never rounded to nothing, or up to `whole`."""
    decimals = _decimals([found for found in column if found])
    step = 10.0**-decimals

    def figure(found: Estimate) -> Figure:
        mean, margin = _rounded(found.mean, decimals), _rounded(found.ci95 or 0, decimals)
        if whole is not None and found.mean < whole <= mean:
            mean -= step
        text = f"<{step:.{decimals}f}" if found.mean > 0 >= mean else f"{mean:,.{decimals}f}"
        return text, f"± {margin:,.{decimals}f}" if margin else ""

    return [figure(found) if found else ("–", "") for found in column]


def _decimals(column: Sequence[Estimate]) -> int:
    largest = max((abs(found.mean) for found in column), default=0)
    widest = max((found.ci95 or 0 for found in column), default=0)
    if not largest:
        return 0
    # Three digits of the largest mean, but no more than two of the widest margin.
    decimals = 2 - floor(log10(largest))
    if widest:
        decimals = min(decimals + (100 <= largest < 1000), 1 - floor(log10(widest)))
    else:
        while decimals > 0 and all(f.mean == round(f.mean, decimals - 1) for f in column):
            decimals -= 1
    return max(decimals, 0)


def format_amounts(column: Sequence[float | None]) -> list[str]:
    """To one decimal place. Amounts that somebody could have typed keep all their digits."""
    given = [value for value in column if value is not None]
    for decimals in range(3 + all(abs(value) < 100 for value in given)):
        if all(abs(value - round(value, decimals)) <= 1e-9 * abs(value) for value in given):
            return ["–" if value is None else f"{value:,.{decimals}f}" for value in column]
    estimates = [None if value is None else Estimate(value, None) for value in column]
    return [mean for mean, _ in format_column(estimates)]


def format_cells(column: Sequence[str | float | None]) -> list[str]:
    """Like `format_amounts`, for a column in which text is kept."""
    amounts = format_amounts([None if isinstance(cell, str) else cell for cell in column])
    return [a if isinstance(a, str) else b for a, b in zip(column, amounts, strict=True)]
