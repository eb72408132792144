"""The parts of a report that only a fix has: the options first, then the changes to make."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from .. import fix_tables
from .._drawings.map import NetworkMap
from .._facts.command import fix_command, written
from .._facts.report import FixReport
from .._facts.run import RunFacts
from .._facts.table import Cell, Table
from .._facts.text import percent
from .._sections.blocks import Block, any_table, image_block, table_block, text_block
from .._sections.contents import Contents
from .._sections.failures import worst_failures
from .._sections.network import paired_map, weak_spots
from .._wording.statements import audit_passes, audit_warnings, caveats, exposure_to_failures

# A list of changes, or an order, has to be whole.
_MOST_ROWS, _MOST_LOST_REPAIRS = 8_000, 40


def fix_contents(report: FixReport) -> Contents:
    tuning, options = report.tuning, report.options
    experiment = replace(report.experiment, today=None)
    report, reserved = replace(report, experiment=experiment), options.rows[2].strategy
    command = fix_command(experiment, report.file_name, report.rules, reserved, options.module)
    run = RunFacts(
        report,
        [tuning.strategy],
        "the tuned network" if tuning.changes else "the network as it is",
        command,
        own_settings=list(_own_settings(report)),
        subject="Fix",
    )
    before = replace(report, plan=report.plan_before)
    as_it_is = RunFacts(before, run.ranking, "the network as it is", command)
    maps = [as_it_is, run] if tuning.changes else [run]
    return Contents(
        run,
        warnings=list(audit_warnings(run)),
        findings=partial(_findings, run, report),
        summary=partial(_summary_table, run, report),
        charts={"before": lambda: NetworkMap(as_it_is).svg(tuning.strategy)},
        over_findings=partial(_options, report),
        under_findings=partial(any_table, fix_tables.changes_table(tuning), _MOST_ROWS)
        if tuning.changes
        else tuple,
        sections=[
            partial(_maps, maps),
            partial(_further_tables, report),
            *(partial(each, run) for each in (worst_failures, weak_spots)),
        ],
        own_tables=lambda: [
            fix_tables.changes_table(tuning),
            fix_tables.lost_repairs_table(tuning),
            fix_tables.bought_table(options, report.network),
        ],
    )


def _own_settings(report: FixReport) -> Iterator[tuple[str, str]]:
    rules = report.rules
    least, most = rules.range_on(report.plan_before.network)
    yield "Strategy", report.tuning.strategy
    yield "Most changes", "any number" if rules.max_changes is None else f"{rules.max_changes:,}"
    yield "New metrics", f"{least:,} to {most:,}"
    if rules.pinned:
        yield "Pinned links", ", ".join(rules.pinned)
    if rules.max_delay_growth is not None:
        yield "Delay may grow by", percent(rules.max_delay_growth)
    yield "Time limit", f"{written(rules.time_limit, '')} s"


def _options(report: FixReport) -> Iterator[Block]:
    table = fix_tables.options_table(report.options, report.network)
    yield table_block(table.headers, table.rows, [False, True, True, True, False])
    yield text_block("note", table.note)


def _findings(run: RunFacts, report: FixReport) -> dict[str, Sequence[str]]:
    tuning, network = report.tuning, report.network
    findings: dict[str, Sequence[str]] = {
        "Tuned metrics": [
            *fix_tables.outcome_in_words(tuning, network),
            *fix_tables.bound_in_words(tuning, network),
        ]
    }
    if cautions := list(fix_tables.cautions(tuning)):
        findings["Take care"] = cautions
    trust = [*audit_passes(run), *caveats(run)]
    if report.experiment.traffic.demands is not None:
        trust.append("The demands were generated, not measured.")
    left = list(exposure_to_failures(run, tuning.strategy))
    return findings | {"What is left": left, "How far to trust it": trust}


def _maps(runs: Sequence[RunFacts]) -> Iterator[Block]:
    yield text_block("heading", "Before and after" if runs[1:] else "Where the capacity goes")
    for run in runs:
        network_map = paired_map(run) if runs[1:] else NetworkMap(run)
        yield image_block(network_map.svg(run.ranking[0]), f"Map of {run.shown}")


def _further_tables(report: FixReport) -> Iterator[Block]:
    if report.tuning.lost_repairs:
        yield from any_table(fix_tables.lost_repairs_table(report.tuning), _MOST_LOST_REPAIRS)
    if report.options.upgrades:
        yield from any_table(fix_tables.bought_table(report.options, report.network), _MOST_ROWS)


def _summary_table(run: RunFacts, report: FixReport) -> Table:
    """The options again, in figures that a spreadsheet can work with."""
    headers = ["Option", "Strategy", "Worst utilization (fraction)", f"Traffic lost ({run.unit})"]
    headers += ["Recovery (ms)", "Metrics changed", "Tunnels", "Modules", f"Module ({run.unit})"]
    rows: list[list[Cell]] = [
        [
            *(fix_tables.OPTION_TITLES[row.kind], row.strategy, row.utilization, row.lost),
            *(row.recovery_ms, row.metrics_changed, row.tunnels, row.modules),
            report.options.module if row.modules else None,
        ]
        for row in report.options.rows
    ]
    return Table("Summary", headers, rows)
