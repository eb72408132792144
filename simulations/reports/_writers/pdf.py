"""What the PDF says, as a list of blocks."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from simulations.engine.failures.sweep import Scenario
from simulations.engine.wording import counted, listed

from .._drawings.map import NetworkMap
from .._facts.run import FAILED, Run
from .._facts.table import Cell, Table
from .._facts.text import printable, shorten
from .._sections.blocks import Block, image_block, left_out, strategy_cell, table_block, text_block
from .._sections.contents import Contents
from .._wording.settings import network_in_words, settings_rows
from .._wording.statements import risk_in_words
from .typst import typeset

_WORST_FAILURES = 10
_EXTRA_ROWS, _EXTRA_COLUMNS = 20, 10
_WEAK_SPOTS_NAMED = 30
_COMMAND_WIDTH = 88
_PAGE_BREAK: Block = {"kind": "page-break"}


def pdf(contents: Contents) -> bytes:
    run = contents.run
    blocks = chain(
        _first_page(contents),
        _map(run),
        contents.after_map(),
        _failures(run),
        contents.after_failures(),
        _weak_spots(run),
        _extras(run),
        contents.appendix(),
        _repeating(run),
    )
    document = {
        "title": shorten(run.title, 110),
        "footer": shorten(f"NetProtect {run.report.version} · {run.title}", 90),
        "alarm": "AUDIT FAILED: do not rely on this report" if run.with_audit(FAILED) else "",
        "blocks": list(blocks),
    }
    return typeset(document)


def _first_page(contents: Contents) -> Iterator[Block]:
    run = contents.run
    facts = [shorten(run.network.name, 50), network_in_words(run)]
    if run.report.date:
        facts.append(run.report.date.isoformat())
    yield text_block("subtitle", " · ".join(facts))
    for subject, lines in contents.warnings:
        yield text_block("warning", " ".join(lines), subject)
    for subject, lines in contents.statements():
        yield {"kind": "finding", "subject": subject, "lines": [*map(printable, lines)]}
    yield from contents.under_findings()
    yield _PAGE_BREAK


def _map(run: Run) -> Iterator[Block]:
    if run.planned:
        yield text_block("heading", "Where the capacity goes")
        svg = NetworkMap(run).svg(run.planned[0])
        yield image_block(svg, f"Map of the plan of {run.planned[0]}")


def _failures(run: Run) -> Iterator[Block]:
    if not run.planned:
        return
    yield text_block("heading", "Worst failures")
    yield text_block(
        "lead",
        f"Each single failure of the kinds planned for was applied to {run.shown}"
        f"{' of each strategy' * (len(run.planned) > 1)}. "
        "Only carried demands can be lost, so a plan that rejects more has less to lose. "
        "Demands that start or end at a failed node are not counted as lost.",
    )
    yield table_block(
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
        yield text_block("subheading", f"Single failures under {best}")
        yield _scenario_table(run, islice(singles.scenarios(), min(harmful, _WORST_FAILURES)))
        yield from left_out(harmful - _WORST_FAILURES, "further failure")
    for name in run.planned:
        if doubles := list(run.double_failures(name)):
            yield text_block("subheading", f"Worst double failures under {name}")
            losing = [scenario for scenario in doubles if scenario.lost]
            if losing:
                yield _scenario_table(run, losing[: _WORST_FAILURES if name == best else 3])
            else:
                yield text_block("paragraph", "None of those swept loses traffic.")


def _worst_row(run: Run, strategy: str) -> list[Cell]:
    outcome = run.outcome(strategy)
    tried, harmful = outcome.failures.count()
    worst = outcome.worst
    return [
        strategy_cell(run, strategy),
        outcome.carried,
        outcome.exposed,
        f"{harmful:,} of {tried:,}",
        risk_in_words(run, worst.risks) if worst else None,
        worst.lost_bandwidth if worst else 0,
    ]


def _scenario_table(run: Run, scenarios: Iterable[Scenario]) -> Block:
    headers = ["Failure", f"Lost ({run.unit})", "Lost (demands)", "Recovered (demands)"]
    rows: Iterator[list[Cell]] = (
        [risk_in_words(run, s.risks), s.lost_bandwidth, s.lost, s.recovered, s.endpoint_down]
        for s in scenarios
    )
    return table_block([*headers, "End node down (demands)"], rows, [False] + [True] * 4)


def _weak_spots(run: Run) -> Iterator[Block]:
    weak = run.weak_spots
    yield text_block("heading", "Weak spots")
    if weak.components > 1:
        text = (
            f"The network is in {weak.components:,} pieces, and no traffic can pass between them."
        )
        yield text_block("paragraph", text)
    if not weak.risks:
        yield text_block(
            "paragraph", "No single failure of a link, node or SRLG splits the network."
        )
        return
    yield text_block(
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
            yield text_block("paragraph", listed(shown), f"{counted(len(names), noun)}: ")


def _extras(run: Run) -> Iterator[Block]:
    for table in run.report._further_tables:
        yield from _extra(table)


def _extra(table: Table) -> Iterator[Block]:
    rows, headers = list(table.rows), table.headers[:_EXTRA_COLUMNS]
    yield text_block("heading", shorten(table.title, 110))
    if table.note:
        yield text_block("lead", table.note)
    if not rows or not headers:
        yield text_block("paragraph", "Nothing to list.")
        return
    shown = [[*row, *[None] * len(headers)][: len(headers)] for row in rows[:_EXTRA_ROWS]]
    numeric = [not any(isinstance(c, str) for c in column) for column in zip(*shown, strict=True)]
    yield table_block(headers, shown, numeric)
    yield from left_out(len(rows) - len(shown), "more row")
    yield from left_out(len(table.headers) - len(headers), "more column")


def _repeating(run: Run) -> Iterator[Block]:
    for name in run.with_audit(FAILED):
        yield text_block("heading", f"What the audit found in the plan of {name}")
        for finding in run.report.audits[name].findings:
            yield text_block("paragraph", shorten(finding, 400))
    yield text_block("heading", "How to repeat this run")
    yield table_block([], settings_rows(run, with_command=False), [False] * 2)
    lines = [""]
    for part in map(printable, run.command):
        if lines[-1] and len(lines[-1]) + len(part) > _COMMAND_WIDTH:
            lines.append("  ")
        lines[-1] += f"{part} "
    yield {"kind": "command", "text": "\\\n".join(lines).rstrip()}
