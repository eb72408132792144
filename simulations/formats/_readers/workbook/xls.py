"""Excel's `.xls`, from before 2007."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from simulations.engine.errors import InputError

from ..._draft import Row
from .sheet import Merged, Sheet, shown_date, shown_number

_BOOK_STREAMS = ("workbook", "book")


def sheets(data: bytes) -> Iterator[Sheet]:
    try:
        _check_chains(data)
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError):
        raise InputError(
            "this Office file has a password, is damaged or is no workbook; save it as plain .xlsx"
        ) from None
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        yield Sheet(
            source.name,
            source.visibility != 0,
            _rows(source, book),
            [Merged(top + 1, left + 1, bottom) for top, bottom, left, _ in source.merged_cells],
            any(row.hidden for row in source.rowinfo_map.values()),
        )
        book.unload_sheet(index)


def _check_chains(data: bytes) -> None:
    """xlrd follows a small stream's sectors for ever if damage has joined them in a circle."""
    container = xlrd.compdoc.CompDoc(data, logfile=io.StringIO())
    seen: set[int] = set()
    for entry in container.dirlist:
        if entry.name.lower() in _BOOK_STREAMS and entry.tot_size < container.min_size_std_stream:
            sector = entry.first_SID
            while sector >= 0:
                if sector in seen:
                    raise xlrd.compdoc.CompDocError
                seen.add(sector)
                sector = container.SSAT[sector]


def _rows(source: Any, book: Any) -> Iterator[Row]:
    for index in range(source.nrows):
        yield Row(index + 1, [_text(cell, book) for cell in source.row(index)])


def _text(cell: Any, book: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return shown_number(cell.value, (style and style.format_str) or "General")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return shown_date(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
