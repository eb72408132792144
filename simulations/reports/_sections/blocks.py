"""The pieces that the PDF is made of. `document.typ` decides how they look."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from simulations.engine.comparison import format_number
from simulations.engine.wording import counted

from .._facts.run import FAILED, PASSED, Run
from .._facts.table import Cell, plain
from .._facts.text import printable, shorten

Block = dict[str, Any]

_LONGEST_CELL = 120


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


def left_out(count: int, noun: str) -> Iterator[Block]:
    if count > 0:
        yield text_block(
            "note", f"{counted(count, noun)} left out here; the workbook has them all."
        )


def strategy_cell(run: Run, name: str) -> str:
    audit = run.audit(name)
    return name if audit == PASSED else f"{name} ({'audit ' * (audit == FAILED)}{audit})"
