"""Tables as an Excel workbook."""

import io
import re
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

import xlsxwriter

from simulations.engine.limits import is_overloaded

from .._facts.run import FAILED
from .._facts.table import Cell, Table, plain
from .._facts.text import printable
from .._sections.contents import Contents
from .._sections.tables import all_tables

MAX_ROWS = 1_048_576
_MAX_CELL = 32_767
_MAX_SHEET_NAME = 31
_CUT = " … [cut at Excel's limit for a cell; the CSV has all of it]"
_ROWS_MEASURED = 200
_UTILIZATION = re.compile(r"utilization.*\(fraction\)(, mean)?$", re.IGNORECASE)


def workbook(contents: Contents) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        book.set_properties({"title": printable(contents.run.title)[:255]})
        sheets = _Sheets(book)
        *tables, about = all_tables(contents)
        for table in tables:
            sheets.add(table)
        sheets.add(about, is_prose=True)
        if contents.warnings:
            book.worksheets()[-1].set_tab_color("#B3261E")
            book.worksheets()[-1].activate()
    return file.getvalue()


class _Sheets:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._header = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E9EDF1"}
        )
        self._prose = book.add_format({"text_wrap": True, "valign": "top"})
        self._alarm = book.add_format({"bold": True, "font_color": "white", "bg_color": "#B3261E"})
        # Excel keeps this name for itself.
        self._taken = {"history"}

    def add(self, table: Table, *, is_prose: bool = False) -> None:
        """Rows that one sheet cannot hold go on in the next."""
        rows = iter(table.rows)
        first = list(islice(rows, _ROWS_MEASURED))
        widths = [24, 120] if is_prose else _widths(table.headers, first)
        shares = {at for at, header in enumerate(table.headers) if _UTILIZATION.search(header)}
        sheet, line = self._new_sheet(table, widths), 0
        for row in chain(first, rows):
            if line + 1 == MAX_ROWS:
                sheet.autofilter(0, 0, line, len(widths) - 1)
                sheet, line = self._new_sheet(table, widths), 0
            line += 1
            for column, cell in enumerate(row):
                is_past = column in shares and isinstance(cell, float | int) and is_overloaded(cell)
                is_alarming = is_past or cell == FAILED
                style = self._prose if is_prose else self._alarm if is_alarming else None
                _write(sheet, line, column, cell, style)
        if widths and not is_prose:
            sheet.autofilter(0, 0, line, len(widths) - 1)

    def _new_sheet(self, table: Table, widths: Sequence[int]) -> Any:
        sheet = self._book.add_worksheet(self._free_name(table.title))
        sheet.freeze_panes(1, 0)
        for column, (header, width) in enumerate(zip(table.headers, widths, strict=True)):
            sheet.set_column(column, column, width)
            _write(sheet, 0, column, header, self._header)
        return sheet

    def _free_name(self, title: str) -> str:
        title = re.sub(r"[\[\]:*?/\\]", " ", printable(title))
        number = 1
        while True:
            ending = f" ({number})" if number > 1 else ""
            name = (_cut(title, _MAX_SHEET_NAME - len(ending)).strip("' ") or "Table") + ending
            if name.lower() not in self._taken:
                self._taken.add(name.lower())
                return name
            number += 1


def _widths(headers: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[int]:
    widths = [max(9, min(len(header), 16)) for header in headers]
    for row in rows:
        for column, cell in enumerate(row[: len(widths)]):
            if isinstance(cell, str):
                widths[column] = max(widths[column], min(len(cell), 50))
    return [width + 3 for width in widths]


def _cut(text: str, most: int) -> str:
    """Excel counts UTF-16 units."""
    return text.encode("utf-16-le")[: 2 * most].decode("utf-16-le", "ignore")


def _write(sheet: Any, line: int, column: int, cell: Cell, style: Any) -> None:
    value = plain(cell)
    if value is None or value == "":
        return
    if not isinstance(value, str):
        sheet.write_number(line, column, value, style)
        return
    # XlsxWriter copies such text into the file as XML, unless it is given in pieces.
    in_pieces = value.startswith("<r>") and value.endswith("</r>")
    # The limit is then checked on the escaped text, which is up to five times as long.
    most = _MAX_CELL // 6 if in_pieces else _MAX_CELL
    if _cut(value, most) != value:
        sheet.write_string(line, column, _cut(value, most - len(_CUT)) + _CUT, style)
    elif in_pieces:
        sheet.write_rich_string(line, column, "<", "r", value[2:], *([style] if style else []))
    else:
        sheet.write_string(line, column, value, style)
