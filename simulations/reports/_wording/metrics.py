"""Metrics as people read them. Only the CSV files and the workbook keep fractions."""

from collections.abc import Iterable

from simulations.engine.figures import Figure
from simulations.engine.metrics import FAULT_METRICS, METRICS

from .._facts.run import ComparisonFacts
from ..ranking_tables import metric_column, metric_unit


def is_fraction(metric: str) -> bool:
    return (METRICS | FAULT_METRICS)[metric].unit == "fraction"


def metric_heading(run: ComparisonFacts, metric: str) -> str:
    unit, title = metric_unit(run.report.comparison, metric), METRICS[metric].title
    return title if not unit or unit in title.lower() else f"{title} ({unit})"


def joined(figures: Iterable[Figure]) -> list[str]:
    return [" ".join(figure).strip() for figure in figures]


def means_in_words(run: ComparisonFacts, metric: str) -> dict[str, str]:
    """By strategy, to one precision, so that a sentence agrees with the table beside it."""
    figures = metric_column(run.report.comparison, metric, run.ranking)
    return dict(zip(run.ranking, joined(figures), strict=True))
