"""Rows that people and programs put between a table's items: sums, remarks and rules."""

import re
from collections import Counter
from functools import cached_property

from simulations.engine.errors import InputError

from .._draft import Row
from .._numbers import looks_numeric
from .._wording import quoted
from .layout import KIND_IN_NAME, Layout
from .roles import Columns, is_known_header

TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?|summe|gesamt", re.IGNORECASE)
_SUBTOTAL = re.compile(r".+ (sub)?total", re.IGNORECASE)
_RULE = re.compile(r"[-=+: ]*[-=]{3}[-=+: ]*")


class StrayRows:
    def __init__(self, layout: Layout, kind: str, columns: Columns) -> None:
        self._layout, self._kind = layout, kind
        self._ends = [columns[role][0] for role in ("source", "target") if role in columns]
        self._last_end = max(self._ends, default=0)
        self._has_comments = any(row.cells[0].startswith("#") for row in layout.above)

    def is_decoration(self, cells: list[str]) -> bool:
        """Whether the row says nothing, and so needs no mention."""
        return cells == self._layout.header_cells or all(map(_RULE.fullmatch, filter(None, cells)))

    def has_ends(self, cells: list[str]) -> bool:
        ends = self._ends
        return self._last_end < len(cells) and bool(ends and cells[ends[0]] and cells[ends[-1]])

    def is_remark(self, row: Row) -> bool:
        """Refuses a row at which a different table starts."""
        filled = [*filter(None, row.cells)]
        first, has_ends = filled[0], self.has_ends(row.cells)
        if TOTAL.fullmatch(first):
            # As in `Total, 12 links`: neither end is a node that any other row has.
            is_last = row.number == self._layout.body[-1].number
            is_apart = is_last and all(self.ends_seen[row.cells[i]] <= 1 for i in self._ends)
            return is_apart or not has_ends
        if first.startswith("#") and (self._has_comments or (len(filled), first[1:2]) == (1, " ")):
            return True
        if self._kind not in ("links", "demands"):
            return False
        if self._starts_another_table(filled) and not self._names_nodes(row.cells):
            raise InputError(
                f"{self._layout.place(row)}: another table seems to start at {quoted(first)}. "
                "Put each table on a sheet, or in a file, of its own."
            )
        if has_ends:
            return False
        return bool(_SUBTOTAL.fullmatch(first)) or (len(filled) == 1 and self._is_prose(first))

    def _is_prose(self, text: str) -> bool:
        """Not an item that was left unfinished, nor one whose cells were separated wrongly."""
        parts = [part.strip() for part in re.split(r"[,;|\t]", text)]
        return len(parts) < 3 and not any(p in self.ends_seen or looks_numeric(p) for p in parts)

    def _starts_another_table(self, filled: list[str]) -> bool:
        if len(filled) > 1:
            # Nearly every item has a number, which spares parsing its cells as headers.
            for cell in reversed(filled):
                if len(cell) == 1 or cell[0].isdigit():
                    return False
            return all(map(is_known_header, filled))
        other = "demands" if self._kind == "links" else "links"
        title = filled[0].lower()
        return len(title.split()) <= 3 and bool(re.search(KIND_IN_NAME[other], title))

    def _names_nodes(self, cells: list[str]) -> bool:
        """Router1 and Site A are usual headers, and as usual for nodes."""
        if not self.has_ends(cells):
            return False
        ends = [cells[index] for index in self._ends]
        if ends == [self._layout.header_cells[index] for index in self._ends]:
            return False
        is_numbered = ends[0][-1].isdigit() and sum(map(bool, cells)) == len(ends)
        return is_numbered or any(self.ends_seen[end] > 1 for end in ends)

    @cached_property
    def ends_seen(self) -> Counter[str]:
        """How often each name is an end of a complete row."""
        ends = ([c for i in self._ends for c in row.cells[i : i + 1]] for row in self._layout.body)
        return Counter(name for pair in ends if len(pair) == 2 and all(pair) for name in pair)
