"""Reads the tables of all files together, since what one holds can depend on the others."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import PureWindowsPath

from simulations.engine.errors import InputError

from .._draft import MAX_CELLS, Draft, check_room
from .._names import UniqueIds, tidy
from .._types import ReadOptions, TablePreview
from .._wording import located, quoted, some_of
from .items import ADD_ITEMS
from .kinds import choose_ends, find_side_tables, settle_kinds
from .layout import Layout, check_choices
from .matrix import add_matrix
from .records import Records
from .roles import TABLE_KINDS, TABLE_ROLES

_ANY_TABLE = "*"
_ALL_ROLES = dict.fromkeys(role for roles in TABLE_ROLES.values() for role in roles)


class Tables:
    def __init__(self, drafts: Sequence[Draft], options: ReadOptions, stored: Draft | None) -> None:
        self._options = options
        self._drafts, self._stored = drafts, stored
        self._layouts: list[Layout] = []
        for name in options.kinds.values():
            if name not in TABLE_KINDS:
                raise InputError(f"{quoted(name)} is not a kind of table: {', '.join(TABLE_KINDS)}")
        keys = UniqueIds(())
        for draft in drafts:
            file = tidy(PureWindowsPath(draft.file).name)
            for table in draft.tables:
                key = keys.take(None, f"{file}:{table.name}" if table.name else file)
                kind = options.kinds.get(key) or options.kinds.get(_ANY_TABLE)
                chosen = {**options.columns.get(_ANY_TABLE, {}), **options.columns.get(key, {})}
                if kind == "links" and not table.kind:
                    draft.stated_links.add(key)
                self._layouts.append(Layout(draft, table, key, kind, chosen))
        has_links = stored is not None or any(draft.links for draft in drafts)
        self.doubts = settle_kinds(self._layouts, has_links)
        """For the end of an error, which a table of the wrong kind may have caused."""
        choose_ends(self._layouts)

    @property
    def previews(self) -> tuple[TablePreview, ...]:
        return tuple(layout.preview() for layout in self._layouts)

    def fill_drafts(self) -> None:
        self._check_options()
        # The links of other formats come first: a table of the same links only adds to them.
        of_formats = [t for t in self._layouts if t.table.kind or t.draft.verbatim]
        for layout in of_formats:
            self._fill(layout)
        is_whole = self._stored is not None or any(draft.from_routers for draft in self._drafts)
        find_side_tables(self._layouts, self._drafts, is_whole)
        for layout in self._layouts:
            if layout not in of_formats:
                self._fill(layout)
        self._warn_of_added_demands()

    def _warn_of_added_demands(self) -> None:
        """Sheets of demands are as often alternatives, one for each year, as they are parts."""
        traffic = [layout for layout in self._layouts if layout.kind in ("demands", "matrix")]
        for earlier, layout in pairwise(traffic):
            if layout.draft is earlier.draft:
                layout.draft.warn(
                    f"{layout.prefix}its demands were added to those of {quoted(earlier.name)}. "
                    "To leave a table out, set its kind."
                )

    def _fill(self, layout: Layout) -> None:
        with located(layout.draft.file):
            check_choices(layout, self._options.columns.get(layout.key, {}))
            if layout.kind == "links":
                layout.take_capacity_from_labels()
            self._read(layout, layout.kind or "links")

    def _read(self, layout: Layout, kind: str) -> None:
        if kind != "ignore":
            check_room(len(layout.body) * len(layout.headers), MAX_CELLS, "cells")
        if kind == "ignore":
            layout.draft.warn(f"{layout.prefix}this table was not used. To use it, set its kind.")
        elif kind == "matrix":
            add_matrix(layout, self._options)
        else:
            layout.check_complete(kind)
            ADD_ITEMS[kind](Records(layout, kind, self._options), layout.draft)

    def _check_options(self) -> None:
        keys = [layout.key for layout in self._layouts]
        for key in (*self._options.kinds, *self._options.columns):
            if key != _ANY_TABLE and key not in keys:
                known = f"the tables are {some_of(keys, 12)}" if keys else "these files have none"
                raise InputError(f"there is no table {quoted(key)}; {known}")
        for chosen in self._options.columns.values():
            if unknown := chosen.keys() - _ALL_ROLES.keys():
                raise InputError(f"{some_of(unknown)} is not a role: {', '.join(_ALL_ROLES)}")
        for role, header in self._options.columns.get(_ANY_TABLE, {}).items():
            if header and all(layout.index_of(header) is None for layout in self._layouts):
                raise InputError(f"no table has a column {quoted(header)} for the {role}")
