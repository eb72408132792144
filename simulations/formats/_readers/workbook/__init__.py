"""Workbooks: a table on each sheet.

python-calamine reads all these kinds, but without the number formats that hold units and
leading zeros, and as a dense grid, which one stray cell makes too large.
"""

import io
import warnings
from collections.abc import Iterable, Iterator
from zipfile import ZipFile

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import NETWORK_FORMAT

from ..._archives import ZIP, is_workbook
from ..._document import Document
from ..._draft import MAX_CELLS, Draft, DraftTable, Row, check_room
from ..._names import tidy
from ..._numbers import StoredNumber
from ..._tables.marks import YES_OR_NO
from ..._units import stated_unit
from ..._wording import located, quoted
from ..delimited import filled_rows
from . import ods, xls, xlsx
from .sheet import MAX_SHEET_ROWS, Merged, Sheet

SETTINGS_SHEET = "Network"
SETTINGS: tuple[str, ...] = ("name", "unit", "format", "estimated")

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MAX_SHEETS = 200


def matches(document: Document) -> bool:
    return document.data.startswith((ZIP, _OLD_OFFICE))


def read(document: Document) -> Draft:
    data = document.data
    try:
        with warnings.catch_warnings(action="ignore"):
            if data.startswith(_OLD_OFFICE):
                return _read_sheets(xls.sheets(data))
            with ZipFile(io.BytesIO(data)) as parts:
                if not is_workbook(parts):
                    raise InputError("this is an archive within an archive; unpack it first")
                is_ods = "content.xml" in parts.namelist()
                return _read_sheets(ods.sheets(parts) if is_ods else xlsx.sheets(data, parts))
    except InputError:
        raise
    except Exception as error:
        # The libraries have no error of their own: damage raises any of a dozen built-in ones.
        raise InputError(f"the workbook is damaged: {quoted(error)}") from error


def _read_sheets(sheets: Iterable[Sheet]) -> Draft:
    draft = Draft()
    cells = 0

    def counted(rows: Iterable[Row]) -> Iterator[Row]:
        """With the empty cells that pad a row."""
        nonlocal cells
        for row in rows:
            limits.check_count(row.number, MAX_SHEET_ROWS, "rows")
            cells += len(row.cells)
            check_room(cells, MAX_CELLS, "cells")
            yield row

    for number, sheet in enumerate(sheets, start=1):
        limits.check_count(number, _MAX_SHEETS, "sheets")
        name = tidy(sheet.title)
        if sheet.is_hidden:
            draft.warn(f"the hidden sheet {quoted(name)} was not used. To use it, show it.")
            continue
        with located(name):
            rows = filled_rows(counted(sheet.rows))
            if sheet.has_hidden_rows:
                draft.warn(f"{name}: rows that are hidden or filtered out were read too.")
            _fill_merged(rows, sheet.merged)
            if not (name == SETTINGS_SHEET and _read_settings(rows, draft)):
                draft.tables.append(DraftTable(name, rows, point_is_usual=False))
    # Only now is it known whether names are to be kept to the letter.
    for table in () if draft.verbatim else draft.tables:
        table.rows = filled_rows(Row(n, list(map(_stripped, row))) for n, row in table.rows)
    draft.tables = [table for table in draft.tables if table.rows]
    return draft


def _stripped(cell: str) -> str:
    return cell if isinstance(cell, StoredNumber) else cell.strip()


def _fill_merged(rows: list[Row], merged: Iterable[Merged]) -> None:
    """A cell that is merged down several rows, such as one SRLG beside its links, is in each."""
    position = {row.number: index for index, row in enumerate(rows)}
    filled_to: dict[int, int] = {}
    for top, column, bottom in sorted(merged):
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
