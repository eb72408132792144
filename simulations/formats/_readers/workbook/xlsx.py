"""Excel's `.xlsx`, transitional and strict."""

import io
import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import NETWORK_FORMAT

from ..._archives import check_parts
from ..._draft import Row
from .sheet import Merged, Sheet, shown_date, shown_number

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+):([A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN_ROW = re.compile(rb'<row [^<>]*hidden="(?:1|true)"')
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_OWN_SETTINGS = "xl/worksheets/sheet4.xml"


def sheets(data: bytes, parts: ZipFile) -> Iterator[Sheet]:
    # A million demands take more than 200 MB of markup.
    check_parts(parts, limits.MAX_UNPACKED_BYTES * (2 if _is_own(parts) else 1))
    books = (name for name in parts.namelist() if re.fullmatch(r"xl/workbook\w*\.xml", name))
    if _STRICT.search(parts.read(next(books))):
        data = _as_transitional(parts)
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    for source in book.worksheets:
        sheet = Sheet(source.title, source.sheet_state != "visible")
        sheet.rows = _rows(source, sheet, parts)
        yield sheet


def _is_own(parts: ZipFile) -> bool:
    if _OWN_SETTINGS not in parts.namelist():
        return False
    with parts.open(_OWN_SETTINGS) as part:
        return NETWORK_FORMAT.encode() in part.read(10_000)


def _as_transitional(parts: ZipFile) -> bytes:
    """For cells and their formats, the two differ only in the names of their namespaces."""
    output = io.BytesIO()
    with ZipFile(output, "w") as copy:
        for name in parts.namelist():
            markup = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", parts.read(name))
            copy.writestr(name, markup)
    return output.getvalue()


def _rows(source: Any, sheet: Sheet, parts: ZipFile) -> Iterator[Row]:
    _read_markup(parts.read(source._worksheet_path), sheet)
    # Many programs write a size that is wrong.
    source.reset_dimensions()
    for number, cells in enumerate(source.iter_rows(), start=1):
        yield Row(number, [_text(cell) for cell in cells])


def _read_markup(markup: bytes, sheet: Sheet) -> None:
    """The mode that reads in bounded memory hides merged cells and formulas."""
    if formula := _UNCALCULATED.search(markup):
        raise InputError(
            f"the formula in {formula[1].decode()} has no saved value; "
            "open the workbook in a spreadsheet program and save it"
        )
    sheet.has_hidden_rows = bool(_HIDDEN_ROW.search(markup))
    sheet.merged = [
        Merged(*coordinate_to_tuple(first.decode()), coordinate_to_tuple(last.decode())[0])
        for first, last in _MERGED.findall(markup)
    ]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if isinstance(value, datetime):
        return shown_date(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return shown_number(value, cell.number_format)
