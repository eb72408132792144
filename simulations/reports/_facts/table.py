"""A table, and its CSV form."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from math import isfinite
from numbers import Integral

from .text import printable

Cell = str | float | int | None

# Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@＝＋－＠])')


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    note: str = ""


def plain(cell: Cell) -> Cell:
    """Printable text, a finite built-in number, or None."""
    if cell is None:
        return None
    if isinstance(cell, str):
        return printable(cell)
    if isinstance(cell, Integral):
        return int(cell)
    if not isfinite(cell):
        return None
    return int(cell) if cell == int(cell) and abs(cell) < 2**53 else float(cell)


def table_csv(table: Table) -> bytes:
    """The headers and rows, in UTF-8 with the byte order mark that Excel needs."""
    text = io.StringIO()
    rows = chain([table.headers], table.rows)
    csv.writer(text).writerows([_inert(plain(cell)) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: Cell) -> Cell:
    return _FORMULA_START.sub(r"\1'", cell) if isinstance(cell, str) else cell
