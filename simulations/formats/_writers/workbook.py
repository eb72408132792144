"""A workbook with a sheet each for the links, nodes, demands and the network's name and unit."""

import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from xlsxwriter import Workbook

from simulations.engine.errors import InputError
from simulations.engine.network import Network

from .._fields import LINK_COLUMNS, LINK_DETAILS, LINK_FIELDS, NODE_DETAILS, NODE_FIELDS
from .._names import join_names
from .._readers.workbook import SETTINGS, SETTINGS_SHEET
from .._tables.roles import TABLE_ROLES
from .._wording import quoted

COLUMNS = {
    "Links": LINK_COLUMNS,
    "Nodes": tuple(name for name in NODE_FIELDS if name not in NODE_DETAILS),
    "Demands": tuple(role for role in TABLE_ROLES["demands"] if role != "unit"),
}
_DETAILS = {"Links": LINK_DETAILS, "Nodes": NODE_DETAILS}
"""Columns that a sheet has only if some row fills them in."""
_TEXT_COLUMNS = {name for name, kind in (NODE_FIELDS | LINK_FIELDS).items() if kind in (str, tuple)}
_LONGEST_CELL = 32_767


def write(network: Network) -> bytes:
    doc = network.to_dict()
    return write_sheets(doc, {key: doc[key] for key in SETTINGS if key in doc})


def write_sheets(
    items: Mapping[str, Sequence[Mapping[str, Any]]],
    settings: Mapping[str, str | bool],
    header_of: Callable[[str], str] = str,
) -> bytes:
    output = io.BytesIO()
    with Workbook(output, {"constant_memory": True}) as book:
        bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for title, usual in COLUMNS.items():
            rows = items.get(title.lower(), ())
            details = (name for name in _DETAILS.get(title, ()) if any(name in row for row in rows))
            columns = [*usual, *details]
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for index, column in enumerate(columns):
                # Formatted as text, so that Excel leaves a typed 007 or 1-2 alone.
                sheet.set_column(index, index, 18, as_text if column in _TEXT_COLUMNS else None)
            sheet.write_row(0, 0, list(map(header_of, columns)), bold)
            for row, item in enumerate(rows, start=1):
                _write_row(sheet, row, [item.get(column) for column in columns])
        sheet = book.add_worksheet(SETTINGS_SHEET)
        sheet.set_column(0, 1, 24, as_text)
        for row, setting in enumerate(settings.items()):
            _write_row(sheet, row, setting)
    return output.getvalue()


def _write_row(sheet: Any, row: int, values: Sequence[Any]) -> None:
    for column, value in enumerate(values):
        if isinstance(value, list):
            _write_text(sheet, row, column, join_names(value))
        elif isinstance(value, str):
            _write_text(sheet, row, column, value)
        elif value is True:
            _write_text(sheet, row, column, "yes")
        elif value is not None and float(f"{value:.16g}") == value:
            sheet.write_number(row, column, value)
        elif value is not None:
            # XlsxWriter keeps 16 digits of a number, and this one needs 17.
            _write_text(sheet, row, column, repr(value))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Always a string, never a formula or a link."""
    if len(text) > _LONGEST_CELL:
        raise InputError(f"{quoted(text)} is too long for a cell of a workbook")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and copy it in unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
