"""Excel workbooks: a table on each sheet."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import NETWORK_FORMAT

from .._document import Document
from .._draft import MAX_CELLS, Draft, Row, Table, check_room
from .._json import check_size
from .._names import tidy
from .._numbers import StoredNumber
from .._tables.marks import YES_OR_NO
from .._units import PER_SECOND, stated_unit, whole
from .._wording import located, quoted
from .delimited import filled_rows

SETTINGS_SHEET = "Network"
SETTINGS: tuple[str, ...] = ("name", "unit", "format", "estimated")

_ZIP, _OLD_OFFICE, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"
_MAX_SHEETS = 200
_MAX_SHEET_ROWS = 1_048_576
# Real sheets pack 10 to 30 times, and parts other than cells and their text are small.
_MAX_PACKING, _SMALL_PART_BYTES = 100, 10 * 2**20
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+):([A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN_ROW = re.compile(rb'<row [^<>]*hidden="(?:1|true)"')
_UNIT_IN_FORMAT = re.compile(rf'" ?({PER_SECOND}|[MGT]|km|mi|miles) ?"', re.IGNORECASE)


def matches(document: Document) -> bool:
    return document.data.startswith((_ZIP, _OLD_OFFICE, _GZIP))


def read(document: Document) -> Draft:
    if document.data.startswith(_OLD_OFFICE):
        raise InputError("this is an .xls workbook or has a password; save it as plain .xlsx")
    if document.data.startswith(_GZIP):
        raise InputError("this file is compressed; unpack it first")
    try:
        with warnings.catch_warnings(action="ignore"), ZipFile(io.BytesIO(document.data)) as parts:
            _check_parts(parts)
            return _read_sheets(document.data, parts)
    except InputError:
        raise
    except Exception as error:
        # openpyxl has no error of its own: damage comes out as any of a dozen built-in ones.
        raise InputError(f"the workbook is damaged: {quoted(error)}") from error


def _check_parts(parts: ZipFile) -> None:
    entries = parts.infolist()
    check_size(sum(e.file_size for e in entries), limits.MAX_UNPACKED_BYTES, "its unpacked size")
    for entry in entries:
        if entry.file_size > _SMALL_PART_BYTES and (
            entry.file_size > _MAX_PACKING * entry.compress_size
            or re.search(r"styles|workbook|Content_Types|\.rels|docProps", entry.filename)
        ):
            raise InputError(f"its part {quoted(entry.filename)} unpacks to more than a workbook's")
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", entry.filename) for entry in entries):
        raise InputError("this archive is not an .xlsx workbook; unpack it, or save it as .xlsx")


def _read_sheets(data: bytes, parts: ZipFile) -> Draft:
    draft = Draft()
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets: list[Any] = list(book.worksheets)
    limits.check_count(len(sheets), _MAX_SHEETS, "sheets")
    tally = _Tally()
    # The settings come first because they say whether names are to be kept to the letter.
    for sheet in sorted(sheets, key=lambda sheet: sheet.title != SETTINGS_SHEET):
        name = tidy(sheet.title)
        if sheet.sheet_state != "visible":
            draft.warn(f"the hidden sheet {quoted(name)} was not used. To use it, show it.")
            continue
        with located(name):
            # The mode that reads in bounded memory hides merged cells and formulas.
            markup = parts.read(sheet._worksheet_path)
            if formula := _UNCALCULATED.search(markup):
                raise InputError(
                    f"the formula in {formula[1].decode()} has no saved value; "
                    "open the workbook in a spreadsheet program and save it"
                )
            if _HIDDEN_ROW.search(markup):
                draft.warn(f"{name}: rows that are hidden or filtered out were read too.")
            rows = filled_rows(_rows(sheet, tally))
            _fill_merged(rows, markup)
            if name == SETTINGS_SHEET and _read_settings(rows, draft):
                continue
        if not draft.verbatim:
            rows = filled_rows(Row(n, [_stripped(cell) for cell in cells]) for n, cells in rows)
        if rows:
            draft.tables.append(Table(name, rows, point_is_usual=False))
    return draft


@dataclass
class _Tally:
    """Cells of all sheets, with the empty ones that pad a row."""

    cells: int = 0


def _rows(sheet: Any, tally: _Tally) -> Iterator[Row]:
    # Many programs write a size that is wrong.
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        limits.check_count(number, _MAX_SHEET_ROWS, "rows")
        tally.cells += len(cells)
        check_room(tally.cells, MAX_CELLS, "cells")
        yield Row(number, [_text(cell) for cell in cells])


def _text(cell: Any) -> str:
    """The cell much as the operator sees it."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    style = cell.number_format
    if style != "General":
        if re.fullmatch("00+", style) and isinstance(value, int):
            return f"{value:0{len(style)}}"
        # A comma after the digits makes Excel show thousands, in which the unit is then meant.
        if unit := _UNIT_IN_FORMAT.search(style):
            commas = re.search(r"[0#](,+)(?![0#,])", style)
            return f"{value / 1000 ** len(commas[1] if commas else ''):.16e} {unit[1]}"
    return StoredNumber(whole(value))


def _stripped(cell: str) -> str:
    return cell if isinstance(cell, StoredNumber) else cell.strip()


def _fill_merged(rows: list[Row], markup: bytes) -> None:
    """A cell that is merged down several rows, such as one SRLG beside its links, is in each."""
    position = {row.number: index for index, row in enumerate(rows)}
    filled_to: dict[int, int] = {}
    ranges = (
        (*coordinate_to_tuple(first.decode()), coordinate_to_tuple(last.decode())[0])
        for first, last in _MERGED.findall(markup)
    )
    for top, column, bottom in sorted(ranges):
        if top not in position or top <= filled_to.get(column, 0):
            continue
        filled_to[column] = bottom
        value = rows[position[top]].cells[column - 1 : column]
        index = position[top] + 1
        while value and index < len(rows) and rows[index].number <= bottom:
            cells = rows[index].cells
            cells += [""] * (column - len(cells))
            cells[column - 1] = cells[column - 1] or value[0]
            index += 1


def _read_settings(rows: list[Row], draft: Draft) -> bool:
    """Take the name and unit from a sheet that holds nothing else."""
    settings = {cells[0].strip().lower(): "".join(cells[1:2]) for _, cells in rows}
    if not settings.keys() <= set(SETTINGS):
        return False
    draft.verbatim = settings.get("format") == NETWORK_FORMAT
    draft.estimated = YES_OR_NO.get(settings.get("estimated", "").strip().lower(), False)
    draft.name, unit = settings.get("name", ""), settings.get("unit", "")
    draft.unit = stated_unit(unit, draft.verbatim)
    return True
