"""Blank files for an operator to fill in."""

from .workbook import COLUMNS, write_sheets


def blank_csv() -> bytes:
    # With a byte-order mark, Excel saves what is typed as UTF-8.
    return (",".join(map(_header, COLUMNS["Links"])) + "\r\n").encode("utf-8-sig")


def blank_workbook() -> bytes:
    return write_sheets({}, {"name": ""}, _header)


def _header(role: str) -> str:
    return f"{role} (Gb/s)" if role.endswith(("capacity", "bandwidth")) else role
