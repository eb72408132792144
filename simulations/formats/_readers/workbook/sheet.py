"""What every kind of workbook gives, and its cells much as the operator sees them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ..._draft import Row
from ..._numbers import StoredNumber
from ..._units import PER_SECOND, PERCENT, whole

MAX_SHEET_ROWS = 1_048_576
SHOWN_UNIT = rf"{PER_SECOND}|[MGT]|km|mi|miles"

_UNIT_IN_FORMAT = re.compile(rf'" ?({SHOWN_UNIT}) ?"', re.IGNORECASE)


class Merged(NamedTuple):
    """Rows and columns count from 1."""

    top: int
    column: int
    bottom: int


@dataclass
class Sheet:
    """`merged` and `has_hidden_rows` are complete once `rows` has been read."""

    title: str
    is_hidden: bool
    rows: Iterable[Row] = ()
    merged: list[Merged] = field(default_factory=list)
    has_hidden_rows: bool = False


def shown_number(value: float, style: str) -> str:
    """`style` is one of Excel's number formats."""
    if style != "General":
        if re.fullmatch("00+", style) and value == int(value):
            return f"{int(value):0{len(style)}}"
        if re.fullmatch(r"[#0,. \\]*(?<!\\)%", style):
            return with_unit(value * 100, PERCENT)
        # A comma after the digits makes Excel show thousands, in which the unit is then meant.
        if unit := _UNIT_IN_FORMAT.search(style):
            commas = re.search(r"[0#](,+)(?![0#,])", style)
            return with_unit(value / 1000 ** len(commas[1] if commas else ""), unit[1])
    return StoredNumber(whole(value))


def with_unit(value: float, unit: str) -> str:
    """With decimals that cannot be taken for thousands."""
    digits = f"{value:.15g}" if unit == PERCENT else repr(whole(value))
    return f"{digits}{'0' * bool(re.search(r'[.][0-9]{3}$', digits))} {unit}"


def shown_date(value: datetime) -> str:
    return value.isoformat(" ").removesuffix(" 00:00:00")
