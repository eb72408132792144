"""What the PDF says, as a list of blocks."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from .._facts.run import FAILED, RunFacts
from .._facts.text import printable, shorten
from .._sections.blocks import Block, any_table, table_block, text_block
from .._sections.contents import Contents
from .._wording.settings import network_in_words, settings_rows
from .typst import typeset

_EXTRA_ROWS = 20
_LONG_NOTE = 200
_COMMAND_WIDTH = 88
_PAGE_BREAK: Block = {"kind": "page-break"}


def pdf(contents: Contents) -> bytes:
    run = contents.run
    blocks = chain(
        _first_page(contents),
        *(section() for section in contents.sections),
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
    yield from contents.over_findings()
    for subject, lines in contents.statements():
        yield {"kind": "finding", "subject": subject, "lines": [*map(printable, lines)]}
    yield from contents.under_findings()
    yield _PAGE_BREAK


def _extras(run: RunFacts) -> Iterator[Block]:
    said_under: dict[str, str] = {}
    for table in run.report._further_tables:
        first = said_under.setdefault(table.note, table.title)
        if first != table.title and len(table.note) > _LONG_NOTE:
            table = replace(table, note=f"What is said under “{first}” holds here too.")
        yield from any_table(table, _EXTRA_ROWS)


def _repeating(run: RunFacts) -> Iterator[Block]:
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
