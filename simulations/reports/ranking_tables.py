"""A comparison's metrics as people read them, for pages, commands and reports alike."""

from collections.abc import Sequence

from ..engine.comparison import Comparison
from ..engine.figures import Figure, format_column, format_share
from ..engine.limits import UNBOUNDED
from ..engine.metrics import FAULT_METRICS, METRICS
from ..engine.tally import Estimate

__all__: list[str] = []

# These say what is safe, so nearly all must not read as all.
_OF_THE_DEMANDS = ("protected", "survive_one", "accepted")


def metric_unit(comparison: Comparison, metric: str) -> str:
    unit = comparison.unit_of(metric)
    return "%" if unit == "fraction" else unit


def metric_column(
    comparison: Comparison, metric: str, strategies: Sequence[str] | None = None
) -> list[Figure]:
    """In `metric_unit` and to one precision. By default, in the order of the ranking."""
    names = comparison.ranking() if strategies is None else strategies
    offered = comparison.sample_points[-1] if metric in _OF_THE_DEMANDS else None
    return figures_of(metric, [comparison.tallies[name].final(metric) for name in names], offered)


def figures_of(
    metric: str, column: Sequence[Estimate | None], whole: float | None = None
) -> list[Figure]:
    """Fractions become percentages."""
    if metric == "utilization":
        return [_utilization(found) if found else ("–", "") for found in column]
    if (METRICS | FAULT_METRICS)[metric].unit != "fraction":
        return format_column(column, whole)
    shown = [f and Estimate(round(100 * f.mean, 9), f.ci95 and 100 * f.ci95) for f in column]
    return format_column(shown, 100)


def _utilization(found: Estimate) -> Figure:
    margin = round(100 * (found.ci95 or 0)) if found.mean < UNBOUNDED else 0
    return format_share(found.mean).removesuffix("%"), f"± {margin:,}" if margin else ""
