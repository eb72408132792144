"""OpenDocument spreadsheets, read a row at a time."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from simulations.engine import limits
from simulations.engine.errors import InputError

from ..._archives import check_parts
from ..._draft import Row
from ..._numbers import StoredNumber, plain_number
from ..._units import PERCENT
from .sheet import SHOWN_UNIT, Merged, Sheet, with_unit

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_UNIT_BEHIND = re.compile(rf"(?<=\d) ?({SHOWN_UNIT}) ?$", re.IGNORECASE)
_MAX_COLUMNS = 16_384
_MOST_SPACES = 100

_Events = Iterator[tuple[str, Element]]


def sheets(parts: ZipFile) -> Iterator[Sheet]:
    check_parts(parts, limits.MAX_UNPACKED_BYTES)
    markup = parts.read("content.xml")
    if not markup.lstrip(b"\xef\xbb\xbf \n").startswith(b"<"):
        raise InputError("the workbook has a password; save it without one")
    styles = parts.read("styles.xml") if "styles.xml" in parts.namelist() else b""
    shows_thousands = b"display-factor" in markup or b"display-factor" in styles
    hidden = set()
    events: _Events = iterparse(io.BytesIO(markup), ("start", "end"))
    for event, element in events:
        if (event, element.tag) == ("end", f"{_STYLE}style"):
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                hidden.add(element.get(f"{_STYLE}name"))
        elif (event, element.tag) == ("start", f"{_TABLE}table"):
            title, style = element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name")
            sheet = Sheet(title, style in hidden)
            sheet.rows = _rows(events, sheet, shows_thousands)
            yield sheet
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            element.clear()


def _rows(events: _Events, sheet: Sheet, shows_thousands: bool) -> Iterator[Row]:
    number = 1
    for event, element in events:
        if (event, element.tag) == ("end", f"{_TABLE}table"):
            return
        if (event, element.tag) != ("end", f"{_TABLE}table-row"):
            continue
        cells = _cells(element, number, sheet, shows_thousands)
        repeats = _count(element, "number-rows-repeated")
        if cells:
            sheet.has_hidden_rows |= element.get(f"{_TABLE}visibility", "visible") != "visible"
            yield from (Row(number + copy, list(cells)) for copy in range(repeats))
        number += repeats
        element.clear()


def _cells(row: Element, number: int, sheet: Sheet, shows_thousands: bool) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in row:
        repeats = _count(cell, "number-columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell, shows_thousands)):
            limits.check_count(column + repeats, _MAX_COLUMNS, "columns")
            cells += [""] * (column - len(cells)) + [text] * repeats
            if (height := _count(cell, "number-rows-spanned")) > 1:
                sheet.merged.append(Merged(number, column + 1, number + height - 1))
        column += repeats
    return cells


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(_TABLE + name, 1)))


def _text(cell: Element, shows_thousands: bool) -> str:
    shown = "\n".join("".join(_pieces(line)) for line in cell.findall(f"{_TEXT}p"))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown)
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", shown)
    if kind not in ("float", "percentage", "currency") or shown.startswith("#"):
        return "#VALUE!" if re.fullmatch(r"Err:\d+", shown) else shown
    value = plain_number(cell.get(f"{_OFFICE}value"), "a number")
    if kind == "percentage":
        return with_unit(value * 100, PERCENT)
    if unit := _UNIT_BEHIND.search(shown):
        # Only what is shown tells whether the unit is that of the value or of its thousands.
        return shown if shows_thousands else with_unit(value, unit[1])
    return shown if re.fullmatch(r"0\d+", shown) else StoredNumber(value)


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag == f"{_TEXT}s":
            yield " " * min(int(child.get(f"{_TEXT}c", 1)), _MOST_SPACES)
        yield {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(child.tag, "")
        yield from _pieces(child)
        yield child.tail or ""
