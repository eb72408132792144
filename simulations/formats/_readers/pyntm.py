"""pyNTM models: several tables in one file, with an interface for each direction of a link."""

import re

from simulations.engine.wording import counted

from .._document import Document
from .._draft import Draft, DraftTable, Row
from .delimited import split_rows

_KIND_OF_SECTION = {"INTERFACES_TABLE": "links", "NODES_TABLE": "nodes", "DEMANDS_TABLE": "demands"}
_LAST_REQUIRED = ("capacity", "circuit_id")
_OPTIONAL = ("rsvp_enabled", "percent_reservable_bandwidth")
_INTERFACE_HEADERS = {
    *("node_object_name", "remote_node_object_name", "name", "cost"),
    *(*_LAST_REQUIRED, *_OPTIONAL),
}
_NO_NAME = ("''", '""')


def matches(document: Document) -> bool:
    return bool(re.search(r'(?m)^"?INTERFACES_TABLE\b', document.head))


def read(document: Document) -> Draft:
    draft = Draft(directed=True, surely_geographic=False)
    sections: list[tuple[str, list[Row]]] = [("the start of the file", [])]
    rows, separator = split_rows(document.text)
    for number, cells in rows:
        if re.fullmatch("[A-Z_]+_TABLE", cells[0]) and not any(cells[1:]):
            sections.append((cells[0], []))
        else:
            sections[-1][1].append(Row(number, ["" if c in _NO_NAME else c for c in cells]))
    for name, rows in sections:
        if rows and name in _KIND_OF_SECTION:
            kind = _KIND_OF_SECTION[name]
            if kind == "links":
                if any(map(_holds_several_headers, rows[0].cells)):
                    rows = [Row(number, " ".join(cells).split()) for number, cells in rows]
                # An interface's name is its router's own; circuit_id is what both ends share.
                header = ["interface" if cell == "name" else cell for cell in rows[0].cells]
                # pyNTM reads these by their position, whether or not the header names them.
                if header[-1] in (*_LAST_REQUIRED, _OPTIONAL[0]):
                    width = max(len(row.cells) for row in rows)
                    header += [name for name in _OPTIONAL if name not in header]
                    del header[width:]
                rows[0] = Row(rows[0].number, header)
            draft.tables.append(
                DraftTable(name, rows, "line", kind, point_is_usual=separator != ";")
            )
        elif rows:
            draft.warn(f"{name} was not used ({counted(len(rows), 'line')}).")
    return draft


def _holds_several_headers(cell: str) -> bool:
    """Then spaces stand in for tabs."""
    return " " in cell and set(cell.split()) <= _INTERFACE_HEADERS
