"""CSV, TSV and their relatives: one table of text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

from simulations.engine import limits
from simulations.engine.errors import InputError

from .._document import Document
from .._draft import MAX_CELLS, Draft, DraftTable, Row
from .._other_kinds import refuse_other_text
from .._tables.roles import is_known_header

_MAX_ROWS = limits.MAX_DEMANDS + 1_000
_MAX_COLUMNS = 16_384
_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t;,]*(?=\n)', re.IGNORECASE)


def matches(document: Document) -> bool:
    return not (document.is_xml or document.is_json)


def read(document: Document) -> Draft:
    refuse_other_text(document.head)
    rows, separator = split_rows(document.text)
    if not rows:
        raise InputError("the table is empty")
    # Where the comma is the decimal mark, spreadsheets separate cells by something else.
    return Draft(
        tables=[DraftTable("", rows, point_is_usual=separator in ", ", separator=separator)]
    )


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that hold anything, and the separator of their cells."""
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _likeliest_separator(text)
    if separator not in _SEPARATORS + " :":
        raise InputError(f"line 1: {separator!r} cannot separate cells")
    limits.check_count(text.count(separator), MAX_CELLS, "cells")
    return filled_rows(_parse(text, separator)), separator


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    kept = []
    for row in rows:
        if len(row.cells) > _MAX_COLUMNS:
            raise InputError(f"row {row.number} is past the limit of {_MAX_COLUMNS:,} columns")
        if any(row.cells):
            kept.append(row)
        if len(kept) > _MAX_ROWS:
            raise InputError(
                f"there are more rows than the limit of {limits.MAX_DEMANDS:,} demands"
            )
    return kept


def _parse(text: str, separator: str) -> Iterator[Row]:
    if separator != " " and '"' in text:
        text = re.sub(rf'(?<=[^"\n{separator}]") +(?=[{separator}\n])', "", text)
    # Strict, because a quote that is left open would swallow the rows after it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if cells:
                yield Row(line, [cell.strip() for cell in cells])
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"row {line}: a quote does not close with its cell, or a cell is too long ({error})"
        ) from None


def _likeliest_separator(text: str) -> str:
    sample = "\n".join(text.lstrip()[:200_000].split("\n", 60)[:60])

    def split(separator: str) -> list[list[str]]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True))
        return [row for row in rows if len(row) > 1]

    @cache
    def evidence(separator: str) -> tuple[int, int, int]:
        rows = split(separator)
        # Single letters are usual headers, but as often the names of nodes.
        headers = (sum(len(c) > 1 and is_known_header(c) for c in row[:100]) for row in rows)
        return max(headers, default=0), len(rows), sum(map(len, rows))

    best = max(_SEPARATORS, key=evidence)
    if not evidence(best)[0] < 2 <= evidence(" ")[0]:
        return best
    # Names may hold commas, if the header has none and spaces split every row as they split it.
    header, *rows = ([cell for cell in row if cell] for row in split(" "))
    is_even = best not in "".join(header) and all(len(row) == len(header) for row in rows)
    return " " if evidence(best)[1] < 2 or (is_even and len(rows) >= evidence(best)[1]) else best
