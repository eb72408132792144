"""Metrics as people read them. Only the CSV files and the workbook keep fractions."""

from simulations.engine.comparison import format_estimate
from simulations.engine.metrics import FAULT_METRICS, METRICS
from simulations.engine.tally import Estimate

from .._facts.run import ComparisonRun


def is_fraction(metric: str) -> bool:
    return (METRICS | FAULT_METRICS)[metric].unit == "fraction"


def metric_heading(run: ComparisonRun, metric: str) -> str:
    return f"{METRICS[metric].title} (%)" if is_fraction(metric) else run.heading(metric)


def estimate_in_words(found: Estimate | None, metric: str) -> str:
    if found and is_fraction(metric):
        found = Estimate(100 * found.mean, found.ci95 and 100 * found.ci95)
    return " ".join(format_estimate(found)).removesuffix("± 0").strip()
