"""What the PDF says, as a list of blocks. `_document.typ` decides how they look."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from simulations.engine.comparison import TABLE_METRICS, format_number
from simulations.engine.failures.sweep import Scenario
from simulations.engine.strategies import STRATEGIES
from simulations.engine.tally import Estimate

from ._chart import chart_svg
from ._command import command_parts
from ._map import NetworkMap
from ._metric_words import estimate_in_words, metric_heading
from ._run import FAILED, PASSED, Run
from ._settings import network_in_words, settings_rows
from ._summary import risk_in_words, summarize
from ._table import Cell, Table, plain
from ._text import counted, listed, printable, shorten
from ._typst import typeset

Block = dict[str, Any]

_CHARTED = ("protected", "survive_one", "partial", "rejected", "reserved", "usage")
_WORST_FAILURES = 10
_EXTRA_ROWS, _EXTRA_COLUMNS = 20, 10
_WEAK_SPOTS_NAMED = 30
_STRATEGIES_ACROSS = _FAULTS_ACROSS = 5
_LONGEST_CELL = 120
_COMMAND_WIDTH = 88
_PAGE_BREAK: Block = {"kind": "page-break"}


def pdf(run: Run) -> bytes:
    report = run.report
    sections = [_first_page, _figures, _failures, _random_faults, _weak_spots, _extras]
    sections += [_all_metrics, _repeating]
    document = {
        "title": shorten(run.title, 110),
        "footer": shorten(f"NetProtect {report.version} · {run.title}", 90),
        "alarm": "AUDIT FAILED: do not rely on this report" if run.with_audit(FAILED) else "",
        "blocks": [block for section in sections for block in section(run)],
    }
    return typeset(json.dumps(document, ensure_ascii=False))


def _text(kind: str, text: str, subject: str = "") -> Block:
    return {"kind": kind, "text": printable(text), "subject": printable(subject)}


def _table(
    headers: Sequence[str], rows: Iterable[Sequence[Cell]], numeric: Sequence[bool]
) -> Block:
    """Without any headers, it is a list of labelled lines."""
    most = _LONGEST_CELL if headers else 4 * _LONGEST_CELL
    cells = [[_cell(cell, most) for cell in row] for row in rows]
    shown = [shorten(header, most) for header in headers]
    # Each column gets room for its longest cell, within reason, and for its header's words.
    lengths = [
        max(4, *map(len, header.split()), *(min(len(row[column]), 32) for row in cells), 0)
        for column, header in enumerate(shown)
    ]
    lines = sum(1 + max(map(len, row)) // 30 for row in cells)
    layout = {"numeric": numeric, "widths": lengths, "long": lines > 36}
    return {"kind": "table", "headers": shown, "rows": cells, **layout}


def _cell(cell: Cell, most: int) -> str:
    value = plain(cell)
    if value is None:
        return "–"
    if isinstance(value, str):
        return shorten(value, most)
    # An availability is all in its nines: 0.99996 must not print as 1.
    is_nines = 0.99 < value < 1 or 99 < value < 100
    text = str(value)[:10] if is_nines else format_number(value)
    return text.rstrip("0").rstrip(".") if "." in text else text


def _strategy_cell(run: Run, name: str) -> str:
    audit = run.audit(name)
    return name if audit == PASSED else f"{name} ({'audit ' * (audit == FAILED)}{audit})"


def _first_page(run: Run) -> Iterator[Block]:
    facts = [shorten(run.network.name, 50), network_in_words(run)]
    if run.report.date:
        facts.append(run.report.date.isoformat())
    yield _text("subtitle", " · ".join(facts))
    warnings, findings = summarize(run)
    yield from (_text("warning", " ".join(lines), subject) for subject, lines in warnings)
    for subject, lines in findings:
        yield {"kind": "finding", "subject": subject, "lines": [*map(printable, lines)]}
    metrics = [metric for metric in TABLE_METRICS if metric in run.metrics]
    yield _table(
        ["Strategy", *(metric_heading(run, metric) for metric in metrics)],
        (
            [
                _strategy_cell(run, name),
                *(estimate_in_words(run.final(name, m), m) for m in metrics),
            ]
            for name in run.ranking
        ),
        [False] + [True] * len(metrics),
    )
    yield _text(
        "note",
        "Ranked by demands fully protected, then fewest rejected, then least bandwidth. Fully "
        "protected means the strategy's own guarantee: against one failure, or for a double-fault "
        "class against two. An SRLG is a group of links that fail together.",
    )
    yield _PAGE_BREAK


def _figures(run: Run) -> Iterator[Block]:
    if run.planned:
        yield _text("heading", "Where the capacity goes")
        svg = NetworkMap(run).svg(run.planned[0])
        yield {"kind": "image", "svg": svg, "text": f"Map of the plan of {run.planned[0]}"}
    yield _text("heading", "As demands arrive")
    for metric in _CHARTED:
        if any(found.mean for name in run.ranking if (found := run.final(name, metric))):
            text = printable(f"Chart of {metric_heading(run, metric)}")
            yield {"kind": "image", "svg": chart_svg(run, metric), "text": text}


def _failures(run: Run) -> Iterator[Block]:
    if not run.planned:
        return
    yield _text("heading", "Worst failures")
    yield _text(
        "lead",
        "Each single failure of the kinds planned for was applied to each strategy's first trial. "
        "Only carried demands can be lost, so a strategy that rejects more has less to lose. "
        "Demands that start or end at a failed node are not counted as lost.",
    )
    yield _table(
        [
            "Strategy",
            "Carried (demands)",
            "Exposed (demands)",
            "Failures that lose traffic",
            "Worst failure",
            f"It loses ({run.unit})",
        ],
        (_worst_row(run, name) for name in run.planned),
        [False, True, True, True, False, True],
    )
    best = run.planned[0]
    singles = run.outcome(best).failures
    harmful = singles.count()[1]
    if harmful:
        yield _text("subheading", f"Single failures under {best}")
        yield _scenario_table(run, islice(singles.scenarios(), min(harmful, _WORST_FAILURES)))
        yield from _left_out(harmful - _WORST_FAILURES, "further failure")
    for name in run.planned:
        if doubles := list(run.double_failures(name)):
            yield _text("subheading", f"Worst double failures under {name}")
            losing = [scenario for scenario in doubles if scenario.lost]
            if losing:
                yield _scenario_table(run, losing[: _WORST_FAILURES if name == best else 3])
            else:
                yield _text("paragraph", "None of those swept loses traffic.")


def _worst_row(run: Run, strategy: str) -> list[Cell]:
    outcome = run.outcome(strategy)
    tried, harmful = outcome.failures.count()
    worst = outcome.worst
    return [
        _strategy_cell(run, strategy),
        outcome.carried,
        outcome.exposed,
        f"{harmful:,} of {tried:,}",
        risk_in_words(worst.risks) if worst else None,
        worst.lost_bandwidth if worst else 0,
    ]


def _scenario_table(run: Run, scenarios: Iterable[Scenario]) -> Block:
    headers = ["Failure", f"Lost ({run.unit})", "Lost (demands)", "Recovered (demands)"]
    rows: Iterator[list[Cell]] = (
        [risk_in_words(s.risks), s.lost_bandwidth, s.lost, s.recovered, s.endpoint_down]
        for s in scenarios
    )
    return _table([*headers, "End node down (demands)"], rows, [False] + [True] * 4)


def _random_faults(run: Run) -> Iterator[Block]:
    faults = run.report.experiment.faults
    shown = sorted({*range(1, min(faults, _FAULTS_ACROSS - 1) + 1), faults})
    by_class: dict[tuple[str, str | None], dict[int | None, Estimate]] = defaultdict(dict)
    for row in run.report.comparison.fault_rows():
        if row.metric == "unrecovered":
            by_class[row.strategy, row.case][row.at] = Estimate(row.mean, row.ci95)
    if not by_class:
        return
    yield _text("heading", "Random faults")
    yield _text(
        "lead",
        "After each trial, random faults struck one after another. This is the share of each "
        "class's demands that was not recovered, leaving out those with an end node down.",
    )
    rows = (
        [_strategy_cell(run, name), case]
        + [estimate_in_words(by_class[name, case].get(at), "unrecovered") for at in shown]
        for name, case in sorted(by_class, key=lambda key: run.ranking.index(key[0]))
    )
    headers = ["Strategy", "Class", *(f"After {counted(at, 'fault')} (%)" for at in shown)]
    yield _table(headers, rows, [False, False] + [True] * len(shown))
    yield from _left_out(faults - len(shown), "more column")


def _left_out(count: int, noun: str) -> Iterator[Block]:
    if count > 0:
        yield _text("note", f"{counted(count, noun)} left out here; the workbook has them all.")


def _weak_spots(run: Run) -> Iterator[Block]:
    weak = run.weak_spots
    yield _text("heading", "Weak spots")
    if weak.components > 1:
        text = (
            f"The network is in {weak.components:,} pieces, and no traffic can pass between them."
        )
        yield _text("paragraph", text)
    if not weak.risks:
        yield _text("paragraph", "No single failure of a link, node or SRLG splits the network.")
        return
    yield _text(
        "lead",
        "Each of these splits the network when it fails. No strategy can protect the traffic that "
        "crosses it; only a new link can.",
    )
    kinds = {
        "bridge": weak.bridges,
        "cut node": weak.cut_nodes,
        "splitting SRLG": weak.splitting_srlgs,
    }
    for noun, names in kinds.items():
        shown = [shorten(name, 48) for name in names[:_WEAK_SPOTS_NAMED]]
        if len(names) > len(shown):
            shown.append(f"{len(names) - len(shown):,} more")
        if names:
            yield _text("paragraph", listed(shown), f"{counted(len(names), noun)}: ")


def _extras(run: Run) -> Iterator[Block]:
    for table in run.report._further_tables:
        yield from _extra(table)


def _extra(table: Table) -> Iterator[Block]:
    rows, headers = list(table.rows), table.headers[:_EXTRA_COLUMNS]
    yield _text("heading", shorten(table.title, 110))
    if table.note:
        yield _text("lead", table.note)
    if not rows or not headers:
        yield _text("paragraph", "Nothing to list.")
        return
    shown = [[*row, *[None] * len(headers)][: len(headers)] for row in rows[:_EXTRA_ROWS]]
    numeric = [not any(isinstance(c, str) for c in column) for column in zip(*shown, strict=True)]
    yield _table(headers, shown, numeric)
    yield from _left_out(len(rows) - len(shown), "more row")
    yield from _left_out(len(table.headers) - len(headers), "more column")


def _all_metrics(run: Run) -> Iterator[Block]:
    yield _text("heading", "Every metric")
    yield _text(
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
        headers = ["Metric", *(_strategy_cell(run, name) for name in names)]
        yield _table(headers, rows, [False] + [True] * len(names))
    yield _text("heading", "The strategies")
    strategies = (STRATEGIES[name] for name in run.ranking)
    yield _table([], ([s.name, f"{s.title}. {s.summary}"] for s in strategies), [False] * 2)


def _repeating(run: Run) -> Iterator[Block]:
    for name in run.with_audit(FAILED):
        yield _text("heading", f"What the audit found in the plan of {name}")
        for finding in run.report.audits[name].findings:
            yield _text("paragraph", shorten(finding, 400))
    yield _text("heading", "How to repeat this run")
    yield _table([], settings_rows(run, with_command=False), [False] * 2)
    lines = [""]
    for part in map(printable, command_parts(run.report.experiment, run.report.file_name)):
        if lines[-1] and len(lines[-1]) + len(part) > _COMMAND_WIDTH:
            lines.append("  ")
        lines[-1] += f"{part} "
    yield {"kind": "command", "text": "\\\n".join(lines).rstrip()}
