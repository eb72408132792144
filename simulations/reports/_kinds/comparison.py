"""The parts of a report that only a comparison has."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from simulations.engine.limits import is_overloaded
from simulations.engine.metrics import FAULT_METRICS, METRICS
from simulations.engine.strategies import ALL_STRATEGIES
from simulations.engine.tally import Estimate
from simulations.engine.timing import timing_assumptions
from simulations.engine.wording import counted

from .._drawings.chart import capacity_svg, chart_svg
from .._facts.report import Report
from .._facts.run import ComparisonFacts
from .._facts.table import Table
from .._sections.blocks import Block, image_block, left_out, strategy_cell, table_block, text_block
from .._sections.contents import Contents
from .._sections.failures import worst_failures
from .._sections.network import capacity_maps, weak_spots
from .._sections.repairs import repair_coverage, repair_tables
from .._sections.tables import Rows
from .._wording.metrics import joined, means_in_words, metric_heading
from ..ranking_tables import figures_of
from .comparison_findings import findings, warnings

_LEADING = ("protected", "capacity", "utilization", "recovery_time", "blocking")
_SHORTFALLS = ("partial", "unprotected", "rejected")
_TIMES = ("recovery_time", "delay", "delay_after", "delay_max")
_UPKEEP = ("reserved", "usage", "backup_hops", "tunnels", "tunnels_max", "values_advertised")
_FAULTS_ACROSS = 5
# Where every strategy protects all but this share of the demands, the curves are one line.
_VISIBLY_APART = 0.02


def comparison_contents(report: Report) -> Contents:
    run = ComparisonFacts(report)
    glossary = [(METRICS[metric].title, METRICS[metric].description) for metric in run.metrics]
    if _has_times(run):
        glossary.append(("Times and delays", _timing(run)))
    sections = [
        *(capacity_maps, worst_failures, _side_by_side, _times, repair_coverage),
        *(_random_faults, weak_spots),
    ]
    return Contents(
        run,
        warnings=list(warnings(run)),
        findings=partial(findings, run),
        summary=partial(_summary_table, run),
        charts={m: partial(chart_svg, run, m) for m in run.metrics if METRICS[m].has_curve},
        under_findings=partial(_ranking, run),
        sections=[partial(section, run) for section in sections],
        appendix=partial(_strategies, run),
        own_tables=lambda: [
            *[_fault_table(run)] * bool(report.experiment.faults),
            *repair_tables(run),
        ],
        glossary=glossary,
    )


def _summary_table(run: ComparisonFacts) -> Table:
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


def _fault_table(run: ComparisonFacts) -> Table:
    headers = ["Strategy", "Class", "Metric", "Faults so far"]
    headers += ["Mean (fraction)", "95% half-width (fraction)", "Audit"]
    rows: Rows = (
        [name, case, FAULT_METRICS[metric].title, at, mean, margin, run.audit(name)]
        for name, metric, case, at, mean, margin, _ in run.report.comparison.fault_rows()
    )
    note = " ".join(f"{metric.title}: {metric.description}" for metric in FAULT_METRICS.values())
    return Table("Random faults", headers, rows, note)


def _metric_table(run: ComparisonFacts, metrics: Sequence[str]) -> Block:
    """Without the metrics that no strategy has."""
    metrics = [metric for metric in metrics if metric in run.metrics]
    columns = [means_in_words(run, metric) for metric in metrics]
    rows = (
        [
            strategy_cell(run, name) + " (too slow)" * (not run.report.comparison.is_in_time(name)),
            *(column[name] for column in columns),
        ]
        for name in run.ranking
    )
    headers = ["Strategy", *(metric_heading(run, metric) for metric in metrics)]
    return table_block(headers, rows, [False] + [True] * len(metrics))


def _means(run: ComparisonFacts, metric: str) -> list[float]:
    return [found.mean for name in run.ranking if (found := run.final(name, metric))]


def _ranking(run: ComparisonFacts) -> Iterator[Block]:
    metrics = [*_LEADING, *(metric for metric in _SHORTFALLS if any(_means(run, metric)))]
    if _means(run, "survive_one") != _means(run, "protected"):
        metrics.append("survive_one")
    if "capacity" not in run.metrics:
        # Release 0.1.0 measured only this.
        metrics.append("usage")
    yield _metric_table(run, metrics)
    note = (
        "Ranked by demands fully protected, then fewest rejected, then least capacity for each "
        "demand carried. Fully protected means against one failure, or for a double-fault class "
        f"against two{'; congestion counts as a loss' * bool(run.routed)}. "
    )
    for name in run.routed:
        if name in run.planned and not run.facts(name).counts_repair:
            note += f"{name} is judged only once the network has converged. "
    yield text_block("note", f"{note}An SRLG is a group of links that fail together.")


def _side_by_side(run: ComparisonFacts) -> Iterator[Block]:
    """Only the charts that show what the ranked table does not."""
    charts = {}
    if "capacity" in run.metrics and len(run.ranking) > 1:
        charts["capacity"] = capacity_svg(run)
    # With the network's own demands, a curve shows only the order of its file, which the first
    # trial keeps even when the others are shuffled.
    traffic, trials = run.report.experiment.traffic, run.report.experiment.trials
    if traffic.demands is not None or (traffic.shuffle and trials > 1):
        protected, offered = _means(run, "protected"), run.report.comparison.sample_points[-1]
        if max(protected) and offered - min(protected) > _VISIBLY_APART * offered:
            charts["protected"] = chart_svg(run, "protected")
        if run.routed and any(map(is_overloaded, _means(run, "utilization"))):
            charts["utilization"] = chart_svg(run, "utilization")
    if charts:
        yield text_block("heading", "Side by side" if run.ranking[1:] else "As demands arrive")
    for metric, svg in charts.items():
        yield image_block(svg, f"Chart of {metric_heading(run, metric)}")


def _has_times(run: ComparisonFacts) -> bool:
    return any(metric in run.metrics for metric in _TIMES)


def _timing(run: ComparisonFacts) -> str:
    return " ".join(timing_assumptions(run.network, run.report.experiment.settings))


def _times(run: ComparisonFacts) -> Iterator[Block]:
    if not _has_times(run):
        return
    yield text_block("heading", "Time and delay")
    lead = (
        "Over the single failures of the first trial. The recovery time is the longest wait of "
        "traffic that is not lost; a dash means that none comes back."
    )
    if set(run.routed) - {"igp"}:
        lead += " What a router cannot repair counts as lost, though convergence may bring it back."
    if "delay" in run.metrics:
        lead += " Delays are one way, and means over the demands but for the longest."
    yield text_block("lead", lead)
    yield text_block("assumption", _timing(run))
    yield _metric_table(run, _TIMES)


def _random_faults(run: ComparisonFacts) -> Iterator[Block]:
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
    lines = sorted(by_class, key=lambda key: run.ranking.index(key[0]))
    columns = [
        joined(figures_of("unrecovered", [by_class[line].get(at) for line in lines]))
        for at in shown
    ]
    rows = (
        [strategy_cell(run, name), case, *cells]
        for (name, case), *cells in zip(lines, *columns, strict=True)
    )
    headers = ["Strategy", "Class", *(f"After {counted(at, 'fault')} (%)" for at in shown)]
    yield table_block(headers, rows, [False, False] + [True] * len(shown))
    yield from left_out(faults - len(shown), "more column")


def _strategies(run: ComparisonFacts) -> Iterator[Block]:
    yield text_block("heading", "The strategies, and what they take to run")
    strategies = (ALL_STRATEGIES[name] for name in run.ranking)
    yield table_block([], ([s.name, f"{s.title}. {s.summary}"] for s in strategies), [False] * 2)
    yield _metric_table(run, _UPKEEP)
    yield text_block(
        "note",
        f"At the end of a trial ({run.trials}). A dash means that a metric does not apply. "
        "The workbook has every metric, and defines each.",
    )
