"""The rows of a table with one item a row, read by role."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from simulations.engine.errors import InputError
from simulations.engine.wording import counted

from .._draft import Rate, Row
from .._names import is_blank, is_spreadsheet_error, split_names
from .._numbers import SettleMark, StoredNumber, looks_numeric, read_km
from .._types import ReadOptions
from .._units import km_per, named_unit, rate_unit
from .._wording import located, quoted, some_of
from .cells import Cells
from .layout import Layout
from .marks import YES_OR_NO, marked_columns
from .roles import NUMERIC_ROLES, RATE_ROLES, parse_header
from .stray_rows import StrayRows

T = TypeVar("T")

_COUNTER_ROLES = ("load", "reverse_load", "ingress", "egress")
_MEASURES = ("load", "reverse_load", "delay_ms")
_REMARKS_NAMED = 8
_NOTHING = frozenset(("", "-"))
_LENGTH_IN_TITLE = re.compile(r"\bin (miles|metres|meters|feet)\b", re.IGNORECASE)


class Records:
    """Iterating moves from row to row; the other methods read the current one."""

    def __init__(self, layout: Layout, kind: str, options: ReadOptions) -> None:
        self.layout = layout
        self.columns = layout.columns(kind)
        self._used = {index for indexes in self.columns.values() for index in indexes}
        # A table that people keep has sums, remarks and repeats; one that a program wrote has not.
        self.is_typed = not (layout.draft.verbatim or layout.table.kind)
        self.bare_unit = named_unit(options.unit)
        self.is_verbatim = layout.draft.verbatim
        self._numeric = {r: self.columns[r][0] for r in NUMERIC_ROLES if r in self.columns}
        counters = [self.columns[role][0] for role in _COUNTER_ROLES if role in self.columns]
        self._cells = Cells(layout, options, [*self._numeric.values(), *counters])
        self.warn = self._cells.warn
        self._title_unit = self._cells.skip_titles()
        self._body = layout.body
        self.units_below: dict[str, str] = {}
        """By role, what a row of units gives for counters and delays."""
        self._units = self._column_units()
        self.stray = StrayRows(layout, kind, self.columns)
        self._marked = self._find_marked_columns() if kind in ("links", "interfaces") else set()
        self._left_out: dict[str, list[tuple[str, str]]] = {}
        self._remarks: list[Row] = []
        self._row = Row(0, [])
        self.place = ""
        self._warn_of_unused_columns()
        self._warn_of_doubtful_metric()

    def __iter__(self) -> Iterator["Records"]:
        for row in self._body:
            self._row = Row(row.number, self._cells.of(row))
            self.place = self.layout.place(row)
            if not self.is_typed or self._holds_an_item():
                yield self
        self._warn_of_remarks()
        for role, cells in self._left_out.items():
            self.warn(
                f"column {quoted(self.header(role))}: left out {counted(len(cells), 'cell')} that "
                f"could not be read (first {quoted(cells[0][1])} in {cells[0][0]})."
            )

    def header(self, role: str) -> str:
        return self.layout.headers[self.columns[role][0]]

    def leave_out(self, role: str) -> None:
        self._left_out.setdefault(role, []).append((self.place, self.cell(role)))

    @property
    def row(self) -> list[str]:
        return self._row.cells

    def cell(self, role: str) -> str:
        return self._row.cells[self.columns[role][0]] if role in self.columns else ""

    def cells(self, role: str) -> list[str]:
        return [self._row.cells[index] for index in self.columns.get(role, [])]

    def name(self, role: str) -> str | None:
        if role not in self.columns:
            return None
        text = self._row.cells[self.columns[role][0]]
        if self.is_typed and is_spreadsheet_error(text):
            raise InputError(f"{self.place}: the {role} is the spreadsheet error {quoted(text)}")
        return self._cells.name(text) or None

    def required_name(self, role: str) -> str:
        return self.required(role, self.name(role))

    def required(self, role: str, value: T | None) -> T:
        if value is None:
            header = quoted(self.header(role))
            raise InputError(f"{self.place}, column {header}: the {role} is missing")
        return value

    def value(self, role: str, parse: Callable[[str, SettleMark], T]) -> T | None:
        if role not in self.columns:
            return None
        return self._cells.read(self._row, self.columns[role][0], parse)

    def rate(self, role: str) -> Rate | None:
        if role not in self.columns:
            return None
        unit = self._unit_cell() or self._units.get(role)
        if role == "reverse_capacity":
            unit = unit or self._units.get("capacity")
        return self._cells.rate(self._row, self.columns[role][0], unit or self._title_unit)

    def unit_in_header(self, role: str) -> str | None:
        with located(f"{self.layout.prefix}column {quoted(self.header(role))}"):
            return rate_unit(parse_header(self.header(role)).note)

    def unit_of_row(self) -> str | None:
        return self._unit_cell() or self._title_unit

    def _unit_cell(self) -> str | None:
        return self.value("unit", _read_unit) if "unit" in self.columns else None

    def km(self) -> float | None:
        if "km" not in self.columns:
            return None
        unit = self.cell("length_unit") or self._units.get("km", "km")
        return self.value("km", lambda text, settle: read_km(text, settle, unit))

    def srlgs(self) -> list[str]:
        names = []
        for index in self.columns.get("srlgs", []):
            if index not in self._marked:
                names += self._cells.read(self._row, index, _read_srlgs) or []
            elif YES_OR_NO.get(self._row.cells[index].lower()):
                names.append(self.layout.headers[index])
        return names

    def _find_marked_columns(self) -> set[int]:
        if self.layout.draft.verbatim:
            return set()
        stray = self.stray
        rows = [
            r for r in self._body if stray.has_ends(r.cells) and not stray.is_decoration(r.cells)
        ]
        marked = marked_columns(rows, self.columns.get("srlgs", []))
        if marked:
            headers = some_of([self.layout.headers[index] for index in sorted(marked)])
            self.warn(f"the links that are marked in a column were made one SRLG: {headers}.")
        return marked

    def _holds_an_item(self) -> bool:
        cells = self._row.cells
        if self.stray.is_decoration(cells):
            return False
        if self.stray.is_remark(self._row):
            self._remarks.append(self._row)
            return False
        return not _NOTHING.issuperset(map(cells.__getitem__, self._used))

    def _column_units(self) -> dict[str, str]:
        """From the headers, or from a row of units just below them."""
        header = self.layout.header_cells
        notes = {role: parse_header(header[i]).note for role, i in self._numeric.items()}
        if "km" in notes and parse_header(header[self._numeric["km"]]).word == "miles":
            notes["km"] = "miles"
        titles = " ".join(cell for row in self.layout.above for cell in row.cells)
        if notes.get("km") == "" and (stated := _LENGTH_IN_TITLE.search(titles)):
            notes["km"] = stated[1]
            self.warn(f"took the lengths to be in {stated[1]}, as it says above the header.")
        if self._body and (below := self._units_in(self._body[0])):
            self.units_below = {role: below.pop(role) for role in _MEASURES if role in below}
            notes |= below
            self._body = self._body[1:]
        units = {}
        for role, note in notes.items():
            column = f"column {quoted(self.layout.headers[self._numeric[role]])}"
            with located(self.layout.prefix + column):
                unit = rate_unit(note) if role in RATE_ROLES else note if km_per(note) else None
            if unit:
                units[role] = unit
            elif note and "metric" not in role:
                self.warn(f"{column}: {quoted(note)} is not a known unit and was left out.")
        return units

    def _units_in(self, row: Row) -> dict[str, str]:
        cells = [cell.strip("()[]") for cell in self._cells.of(row)]
        ends = [cells[i] for role in ("source", "target") for i in self.columns.get(role, [])]
        measures = {role: self.columns[role][0] for role in _MEASURES if role in self.columns}
        columns = self._numeric | (measures if ends else {})
        notes = {role: cells[i] for role, i in columns.items() if not is_blank(cells[i])}
        is_data = not all(map(is_blank, ends)) or any(map(looks_numeric, notes.values()))
        return {} if is_data else notes

    def _warn_of_remarks(self) -> None:
        word = self.layout.table.row_word
        for row in self._remarks[:_REMARKS_NAMED]:
            self.warn(f"skipped {word} {row.number}, {quoted(next(filter(None, row.cells)))}.")
        if (more := len(self._remarks) - _REMARKS_NAMED) > 0:
            self.warn(f"skipped {counted(more, f'more {word}')} of sums or remarks.")

    def _warn_of_doubtful_metric(self) -> None:
        """In a spreadsheet a cost may be money, and in a drawing a weight may be a line's width."""
        if "metric" in self.columns:
            header = self.header("metric")
            word = parse_header(header).word
            if word == "weight" or (word == "cost" and self.is_typed):
                self.warn(
                    f"{quoted(header)} was read as the routing metric. If not, set the columns."
                )

    def _warn_of_unused_columns(self) -> None:
        unused = [
            header
            for index, header in enumerate(self.layout.headers)
            if index not in self._used
            and any(any(row.cells[index : index + 1]) for row in self._body)
        ]
        if unused:
            self.warn(f"columns not used: {some_of(unused, 20)}. To use one, set the columns.")


def _read_unit(text: str, _: SettleMark) -> str | None:
    return named_unit(text)


def _read_srlgs(text: str, _: SettleMark) -> list[str]:
    if isinstance(text, StoredNumber) and not text.removesuffix(".0").isdigit():
        raise InputError(
            f"{quoted(text)} is stored as one number but may be a list of SRLGs. Store it as text."
        )
    if is_spreadsheet_error(text):
        raise InputError(f"{quoted(text)} is a spreadsheet error, not the name of an SRLG")
    return split_names(text)
