"""The pieces that the PDF is made of. `document.typ` decides how they look."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from simulations.engine.figures import format_amounts
from simulations.engine.wording import counted

from .._facts.run import FAILED, NOT_AUDITED, RunFacts
from .._facts.table import Cell, Table, plain
from .._facts.text import printable, shorten

Block = dict[str, Any]

_LONGEST_CELL = 160
_MOST_COLUMNS = 10


def image_block(svg: str, description: str) -> Block:
    return {"kind": "image", "svg": svg, "text": printable(description)}


def text_block(kind: str, text: str, subject: str = "") -> Block:
    return {"kind": kind, "text": printable(text), "subject": printable(subject)}


def table_block(
    headers: Sequence[str], rows: Iterable[Sequence[Cell]], numeric: Sequence[bool]
) -> Block:
    """Without any headers, it is a list of labelled lines."""
    # A lone column holds sentences, whose middle matters as much as their ends.
    most = _LONGEST_CELL if len(headers) > 1 else 8 * _LONGEST_CELL
    columns = (_column([*map(plain, column)], most) for column in zip(*rows, strict=True))
    cells = [list(row) for row in zip(*columns, strict=True)]
    shown = [shorten(header, most) for header in headers]
    # Each column gets room for its longest cell, within reason, and for its header's words.
    lengths = [
        max(4, *map(len, header.split()), *(_room(row[column]) for row in cells), 0)
        for column, header in enumerate(shown)
    ]
    lines = sum(1 + max(map(len, row)) // 30 for row in cells)
    layout = {"numeric": numeric, "widths": lengths, "long": lines > 36}
    return {"kind": "table", "headers": shown, "rows": cells, **layout}


def _room(text: str) -> int:
    """A name should stay on one line. A long list takes several, however wide it is."""
    return min(len(text), 32 if len(text) < 64 else 48)


def _column(cells: Sequence[Cell], most: int) -> list[str]:
    numbers = [None if isinstance(cell, str) else cell for cell in cells]
    amounts = format_amounts(numbers)
    for place, (cell, amount) in enumerate(zip(cells, amounts, strict=True)):
        if isinstance(cell, str):
            amounts[place] = shorten(cell, most)
        # An availability is all in its nines: 0.99996 must not print as 1.
        elif cell and (0.999 < cell < 1 or 99.9 < cell < 100) and amount.startswith("1"):
            amounts[place] = str(cell)[:10]
    return amounts


def any_table(table: Table, most_rows: int) -> Iterator[Block]:
    """Under its title and note. An empty one gets no heading, and only its note is kept."""
    rows, headers = list(table.rows), table.headers[:_MOST_COLUMNS]
    title = shorten(table.title, 110)
    if not rows or not headers:
        if table.note:
            yield text_block("paragraph", table.note, f"{title}: none. ")
        return
    yield text_block("heading", title)
    if table.note:
        yield text_block("lead", table.note)
    shown = [[*row, *[None] * len(headers)][: len(headers)] for row in rows[:most_rows]]
    numeric = [not any(isinstance(c, str) for c in column) for column in zip(*shown, strict=True)]
    yield table_block(headers, shown, numeric)
    yield from left_out(len(rows) - len(shown), "more row")
    yield from left_out(len(table.headers) - len(headers), "more column")


def left_out(count: int, noun: str) -> Iterator[Block]:
    if count > 0:
        yield text_block(
            "note", f"{counted(count, noun)} left out here; the workbook has them all."
        )


def strategy_cell(run: RunFacts, name: str) -> str:
    doubts = {FAILED: " (audit FAILED)", NOT_AUDITED: " (not audited)"}
    return run.named(name) + doubts.get(run.audit(name), "")
