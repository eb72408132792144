"""Finds the header of a table below any titles and notes."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise, zip_longest

from .._draft import Row
from .._names import is_blank, loose
from .._numbers import looks_numeric
from .._units import PER_SECOND
from .roles import guess_columns, is_known_header

_SEARCHED_ROWS = 50
_FROM, _TO = "(from|source|src)", r"(to|target|dest\w*|dst)"
TRANSPOSED_CORNER = re.compile(rf"{_TO}\W+{_FROM}\b", re.I)
_MATRIX_CORNER = re.compile(rf"|{PER_SECOND}|{_FROM}\W+{_TO}|{_TO}\W+{_FROM}", re.I)


def mend_header(rows: list[Row]) -> None:
    """Gives a matrix the corner that R leaves out, and makes one row of a header on two."""
    number, first = rows[0]
    below = [(row.cells[0], len(row.cells)) for row in rows[1 : len(first) + 2]]
    if len(first) > 1 and below == [(name, len(first) + 1) for name in first]:
        rows[0] = Row(number, ["", *first])
    for index, (upper, lower) in enumerate(pairwise(rows[:_SEARCHED_ROWS])):
        if _is_subdivided(upper.cells, lower.cells):
            rows[index : index + 2] = [Row(upper.number, _joined(upper.cells, lower.cells))]
            return


def _is_subdivided(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether A-End and Z-End, say, each span the same headers, such as Site and Port."""
    if all(upper) and len(upper) >= len(lower):
        return False
    columns = guess_columns("links", upper)
    ends = [columns[role][0] for role in ("source", "target") if role in columns]
    return (
        len(ends) == 2
        and max(ends) + 1 < len(lower)
        and not any(any(upper[index + 1 : index + 2]) for index in ends)
        and lower[ends[0] : ends[0] + 2] == lower[ends[1] : ends[1] + 2]
        and not any(map(looks_numeric, lower))
    )


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    headers, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or spanning
        headers.append(above if below in ("", above) else f"{spanning} {below}".strip())
    return headers


def find_named_header(rows: Sequence[Row], chosen: Collection[str]) -> int | None:
    """The row with the most headers that are usual, or that the operator has chosen."""
    chosen = set(map(loose, chosen))
    best, best_score = None, 0
    for index, (_, cells) in enumerate(rows[:_SEARCHED_ROWS]):
        named = {cell for cell in cells if is_known_header(cell) or loose(cell) in chosen} - {""}
        # One usual word may as well be a label in a block of details, or a node's name.
        if len(named) == 1 and _filled(cells) < max(_filled(r.cells) for r in rows[index:][:5]):
            continue
        if len(named) > best_score and not _names_nodes(cells, rows[index + 1 :]):
            best, best_score = index, len(named)
    return best


def _names_nodes(cells: Sequence[str], below: Sequence[Row]) -> bool:
    """`A, B` heads two columns of link ends, unless A and B are nodes themselves."""
    letters = {cell for cell in cells if len(cell) == 1 and is_known_header(cell)} - set("xXyY")
    columns = guess_columns("links", cells)
    ends = [cells[columns[role][0]] for role in ("source", "target") if role in columns]
    if not letters or (len(ends) == 2 and letters.isdisjoint(ends)):
        return False
    return any(map(looks_numeric, cells)) or any(not letters.isdisjoint(r.cells) for r in below)


def find_matrix_header(rows: Sequence[Row]) -> int | None:
    """The row that names the targets, above rows that each begin with a source."""
    for index, (_, cells) in enumerate(rows[:_SEARCHED_ROWS]):
        below = rows[index + 1 : index + 5001]
        corner = label_column(below)
        targets = {loose(cell) for cell in cells[corner + 1 :]} - {""}
        if len(targets) < 2 or not below or looks_numeric(cells[corner]):
            continue
        body = [
            cell for row in below[:20] for cell in row.cells[corner + 1 :] if not is_blank(cell)
        ]
        if 2 * sum(map(looks_numeric, body)) < len(body):
            continue
        sources = {loose(row.cells[corner]) for row in below if len(row.cells) > corner}
        shared = len(sources & targets)
        square = shared > 1 and 2 * shared > min(len(sources), len(targets))
        if (square and loose(cells[corner]) not in sources - {""}) or (
            _MATRIX_CORNER.fullmatch(cells[corner]) and not any(map(looks_numeric, targets))
        ):
            return index
    return None


def label_column(rows: Sequence[Row]) -> int:
    """The first column that holds anything: a sheet's table need not start in column A."""
    return min((next(i for i, cell in enumerate(r.cells) if cell) for r in rows[:50]), default=0)


def find_widest_row(rows: Sequence[Row]) -> int:
    """The first row that is about as full as any, for a table with headers of its own."""
    widths = [_filled(row.cells) for row in rows[:_SEARCHED_ROWS]]
    return next(index for index, width in enumerate(widths) if 3 * width > 2 * max(widths))


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))
