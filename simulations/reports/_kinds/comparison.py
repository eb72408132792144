"""The parts of a report that only a comparison has."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain

from simulations.engine.comparison import TABLE_METRICS
from simulations.engine.metrics import FAULT_METRICS, METRICS
from simulations.engine.strategies import STRATEGIES
from simulations.engine.tally import Estimate
from simulations.engine.wording import counted

from .._drawings.chart import chart_svg
from .._facts.report import Report
from .._facts.run import ComparisonRun
from .._facts.table import Table
from .._sections.blocks import Block, image_block, left_out, strategy_cell, table_block, text_block
from .._sections.contents import Contents
from .._sections.tables import Rows
from .._wording.metrics import estimate_in_words, metric_heading
from .comparison_findings import findings, warnings

_CHARTED = ("protected", "survive_one", "partial", "rejected", "reserved", "usage")
_STRATEGIES_ACROSS = _FAULTS_ACROSS = 5


def comparison_contents(report: Report) -> Contents:
    run = ComparisonRun(report)
    return Contents(
        run,
        warnings=list(warnings(run)),
        findings=partial(findings, run),
        summary=partial(_summary_table, run),
        charts={metric: partial(chart_svg, run, metric) for metric in run.metrics},
        under_findings=partial(_ranking, run),
        after_map=partial(_curves, run),
        after_failures=partial(_random_faults, run),
        appendix=partial(_all_metrics, run),
        own_tables=lambda: [_fault_table(run)] if report.experiment.faults else [],
        glossary=[(METRICS[metric].title, METRICS[metric].description) for metric in run.metrics],
    )


def _summary_table(run: ComparisonRun) -> Table:
    headers = ["Rank", "Strategy", "Trials", "Audit"]
    for metric in run.metrics:
        headers += [f"{run.heading(metric)}, mean", f"{run.heading(metric)}, 95% half-width"]

    def rows() -> Rows:
        for rank, name in enumerate(run.ranking, start=1):
            trials = run.report.comparison.tallies[name].trials
            estimates = (run.final(name, metric) or (None, None) for metric in run.metrics)
            yield [rank, name, trials, run.audit(name), *chain.from_iterable(estimates)]

    note = (
        "Means at the end of the trials. A metric that does not apply is empty, "
        "and so is the half-width of a single trial."
    )
    return Table("Summary", headers, rows(), note)


def _fault_table(run: ComparisonRun) -> Table:
    headers = ["Strategy", "Class", "Metric", "Faults so far"]
    headers += ["Mean (fraction)", "95% half-width (fraction)", "Audit"]
    rows: Rows = (
        [name, case, FAULT_METRICS[metric].title, at, mean, margin, run.audit(name)]
        for name, metric, case, at, mean, margin, _ in run.report.comparison.fault_rows()
    )
    note = " ".join(f"{metric.title}: {metric.description}" for metric in FAULT_METRICS.values())
    return Table("Random faults", headers, rows, note)


def _ranking(run: ComparisonRun) -> Iterator[Block]:
    metrics = [metric for metric in TABLE_METRICS if metric in run.metrics]
    yield table_block(
        ["Strategy", *(metric_heading(run, metric) for metric in metrics)],
        (
            [
                strategy_cell(run, name),
                *(estimate_in_words(run.final(name, m), m) for m in metrics),
            ]
            for name in run.ranking
        ),
        [False] + [True] * len(metrics),
    )
    yield text_block(
        "note",
        "Ranked by demands fully protected, then fewest rejected, then least bandwidth. Fully "
        "protected means the strategy's own guarantee: against one failure, or for a double-fault "
        "class against two. An SRLG is a group of links that fail together.",
    )


def _curves(run: ComparisonRun) -> Iterator[Block]:
    yield text_block("heading", "As demands arrive")
    for metric in _CHARTED:
        if any(found.mean for name in run.ranking if (found := run.final(name, metric))):
            yield image_block(chart_svg(run, metric), f"Chart of {metric_heading(run, metric)}")


def _random_faults(run: ComparisonRun) -> Iterator[Block]:
    faults = run.report.experiment.faults
    shown = sorted({*range(1, min(faults, _FAULTS_ACROSS - 1) + 1), faults})
    by_class: dict[tuple[str, str | None], dict[int | None, Estimate]] = defaultdict(dict)
    for row in run.report.comparison.fault_rows():
        if row.metric == "unrecovered":
            by_class[row.strategy, row.case][row.at] = Estimate(row.mean, row.ci95)
    if not by_class:
        return
    yield text_block("heading", "Random faults")
    yield text_block(
        "lead",
        "After each trial, random faults struck one after another. This is the share of each "
        "class's demands that was not recovered, leaving out those with an end node down.",
    )
    rows = (
        [strategy_cell(run, name), case]
        + [estimate_in_words(by_class[name, case].get(at), "unrecovered") for at in shown]
        for name, case in sorted(by_class, key=lambda key: run.ranking.index(key[0]))
    )
    headers = ["Strategy", "Class", *(f"After {counted(at, 'fault')} (%)" for at in shown)]
    yield table_block(headers, rows, [False, False] + [True] * len(shown))
    yield from left_out(faults - len(shown), "more column")


def _all_metrics(run: ComparisonRun) -> Iterator[Block]:
    yield text_block("heading", "Every metric")
    yield text_block(
        "lead",
        f"At the end of a trial ({run.trials}). A mean is over the trials in which the metric has "
        "a value; a dash means that it has none. The workbook defines each metric.",
    )
    for start in range(0, len(run.ranking), _STRATEGIES_ACROSS):
        names = run.ranking[start : start + _STRATEGIES_ACROSS]
        rows = (
            [metric_heading(run, m), *(estimate_in_words(run.final(name, m), m) for name in names)]
            for m in run.metrics
            if any(run.final(name, m) for name in names)
        )
        headers = ["Metric", *(strategy_cell(run, name) for name in names)]
        yield table_block(headers, rows, [False] + [True] * len(names))
    yield text_block("heading", "The strategies")
    strategies = (STRATEGIES[name] for name in run.ranking)
    yield table_block([], ([s.name, f"{s.title}. {s.summary}"] for s in strategies), [False] * 2)
