"""Reads the cells of one table, with the decimal mark and the units that the table implies."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from simulations.engine.errors import InputError
from simulations.engine.wording import counted

from .._draft import Rate, Row
from .._names import is_blank, tidy
from .._numbers import SettleMark, evident_mark, read_rate
from .._types import ReadOptions
from .._units import PER_SECOND, rate_unit
from .._wording import quoted
from .layout import Layout

T = TypeVar("T")

_UNIT_IN_TITLE = re.compile(
    rf"(?:^|\b(?:in|sum of) |[(\[]|[:,] ?)({PER_SECOND})(?!\w)", re.IGNORECASE
)
_UNIT_IN_NAME = re.compile(rf"(?<![a-z\d])(?<!\d )({PER_SECOND})(?![a-z])", re.IGNORECASE)
_RATES_KEPT = 1000
"""A column of speeds has few that differ."""


class Cells:
    def __init__(self, layout: Layout, options: ReadOptions, numeric: Sequence[int]) -> None:
        self._layout, self._options, self._numeric = layout, options, numeric
        self._marks: dict[tuple[int, str], str] = {}
        self._rates: dict[object, Rate | None] = {}
        self._evidence: dict[int, set[str | None]] = {}
        self.name: Callable[[str], str] = str if layout.draft.verbatim else tidy

    def warn(self, message: str) -> None:
        self._layout.draft.warn(self._layout.prefix + message)

    def of(self, row: Row) -> list[str]:
        """The row's cells, one for each header."""
        width = len(self._layout.headers)
        if any(row.cells[width:]):
            raise InputError(
                f"{self._layout.place(row)}: there are more cells than the {width} in the header. "
                f"Put a value that holds {quoted(self._layout.table.separator)} in quotes."
            )
        return row.cells + [""] * (width - len(row.cells))

    def read(self, row: Row, index: int, parse: Callable[[str, SettleMark], T]) -> T | None:
        """The value in a column, or None if there is none."""
        text = row.cells[index] if index < len(row.cells) else ""
        # NaN is a fault in whatever wrote the file, and not a way to say "none".
        if is_blank(text) and text.lower() != "nan":
            return None
        try:
            return parse(text, partial(self._settle, index))
        except InputError as error:
            column = quoted(self._layout.headers[index])
            raise InputError(f"{self._layout.place(row)}, column {column}: {error}") from None

    def rate(self, row: Row, index: int, unit_if_bare: str | None) -> Rate | None:
        text = row.cells[index] if index < len(row.cells) else ""
        # Each column may have its own decimal mark.
        key = None if text.isalnum() else index, text, type(text), unit_if_bare
        if key in self._rates:
            return self._rates[key]
        found = self.read(row, index, _read_amount)
        rate = found and Rate(found[0], found[1] or unit_if_bare)
        if len(self._rates) < _RATES_KEPT:
            self._rates[key] = rate
        return rate

    def skip_titles(self) -> str | None:
        """Say what stands above the header. Give the unit that it, or the table's name, states."""
        above, where = self._layout.above, "above the header"
        if above:
            first = next(filter(None, above[0].cells))
            self.warn(f"skipped {counted(len(above), 'row')} {where}, from {quoted(first)}.")
        stated = {unit_in(cell) for row in above for cell in row.cells} - {None}
        if not stated and (named := _UNIT_IN_NAME.search(self._layout.name)):
            stated, where = {rate_unit(named[1])}, f"the name {quoted(self._layout.name)}"
        if len(stated) != 1 or self._options.unit:
            return None
        unit = stated.pop()
        self.warn(f"took the unit {unit} from {where}. If that is wrong, set the unit.")
        return unit

    def _settle(self, index: int, digits: str) -> str:
        written = "," if "," in digits else "."
        if (index, written) not in self._marks:
            self._marks[index, written] = self._options.decimal or self._infer(index, digits)
        return self._marks[index, written]

    def _infer(self, index: int, digits: str) -> str:
        """The mark that the column's other numbers prove, or else those of the whole table."""
        marks = self._marks_in(index) or set().union(*map(self._marks_in, self._numeric))
        is_guess = not marks and not self._layout.table.kind
        if not marks and self._layout.table.point_is_usual:
            marks = {"."}
        if len(marks) != 1:
            raise InputError(
                f"{quoted(digits)} may be {re.sub('[.,]', '', digits)} or a number with three "
                "decimals. Set the decimal mark."
            )
        mark = "," if "," in marks else "."
        if is_guess or mark == "," or "," in digits:
            meant = digits.replace("," if mark == "." else ".", "").replace(",", ".")
            self.warn(
                f"{quoted(digits)} was read as {float(meant):g}, and others like it alike. "
                "If that is wrong, set the decimal mark."
            )
        return mark

    def _marks_in(self, index: int) -> set[str | None]:
        if index not in self._evidence:
            texts = {row.cells[index] for row in self._layout.body if index < len(row.cells)}
            self._evidence[index] = set(map(evident_mark, texts)) - {None}
        return self._evidence[index]


def unit_in(text: str) -> str | None:
    """The unit in a title such as `Peak traffic in Mb/s`."""
    found = _UNIT_IN_TITLE.search(text)
    return rate_unit(found[1]) if found else None


def _read_amount(text: str, settle: SettleMark) -> tuple[float, str | None]:
    value, unit = read_rate(text, settle)
    if value < 0:
        raise InputError(f"the value must not be negative, but is {quoted(text)}")
    return value, unit
