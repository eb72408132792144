"""Decides what a table holds and which column plays which role."""

import re
from collections.abc import Mapping
from pathlib import PureWindowsPath

from simulations.engine import limits
from simulations.engine.errors import InputError

from .._draft import Draft, DraftTable, Row
from .._fields import LINK_DETAILS
from .._names import UniqueIds, loose, tidy
from .._numbers import is_rate_with_unit, looks_numeric
from .._types import TablePreview
from .._wording import quoted, some_of
from .header import (
    find_matrix_header,
    find_named_header,
    find_widest_row,
    label_column,
    mend_header,
)
from .roles import (
    TABLE_ROLES,
    Columns,
    guess_columns,
    is_neighbour,
    missing_roles,
    sites_and_devices,
    telling_kinds,
)

_SAMPLE_ROWS = 5
_LABEL = re.compile(r"(edge[ _]?)?label", re.IGNORECASE)
KIND_IN_NAME = {
    "srlgs": "srlg|srg|risk|(?<![a-z])duct",
    "demands": "demand|traffic|flow|lsp|service",
    "links": "link|circuit|edge|topolog|trunk|capacit",
    "nodes": "node|site|router|pops|cities",
}
_NOT_TRAFFIC = re.compile(
    r"distance|latenc|delay|adjacen|(?<![a-z])(km|miles|ms|costs?(?![ -]?\d)|metrics?)\b"
)


class Layout:
    """`kind` is None while the table alone does not tell; `candidates` are then its choices."""

    def __init__(
        self, draft: Draft, table: DraftTable, key: str, kind: str | None, chosen: Mapping[str, str]
    ) -> None:
        self.draft, self.table, self.key, self._chosen = draft, table, key, chosen
        self.kind = kind or table.kind
        self.is_stated = self.kind is not None
        if not (table.kind or draft.verbatim):
            mend_header(table.rows)
        self.candidates: list[str] = []
        named = 0 if table.kind else find_named_header(table.rows, chosen.values())
        self._set_header(find_widest_row(table.rows) if named is None else named, named is None)
        if self.kind is None:
            self.candidates = self._fitting_kinds()
        if self.candidates and self._ends_head_rows_too():
            self.candidates = []
        if self.kind == "matrix" or not (self.kind or self.candidates):
            matrix_header = find_matrix_header(table.rows)
            if matrix_header is not None:
                self._set_header(matrix_header, may_be_data=False)
                self.kind = self.kind or ("ignore" if self._is_not_traffic() else "matrix")
        if len(self.candidates) == 1:
            self.kind = self.candidates[0]

    @property
    def name(self) -> str:
        """That of the sheet, or else of the file."""
        return self.table.name or PureWindowsPath(self.draft.file).stem

    @property
    def prefix(self) -> str:
        """What a message starts with to point at this table within its file."""
        return f"{self.table.name}: " if self.table.name else ""

    def place(self, row: Row) -> str:
        if self.table.kind or not self.table.name:
            return f"{self.table.row_word} {row.number}"
        return f"{self.table.name}, {self.table.row_word} {row.number}"

    def columns(self, kind: str) -> Columns:
        """The usual headers' roles, overruled by the operator's choices."""
        if kind not in self._guessed:
            self._guessed[kind] = guess_columns(kind, self.header_cells)
        columns = dict(self._guessed[kind])
        for role, header in self._chosen.items():
            if role not in TABLE_ROLES[kind]:
                continue
            index = self.index_of(header)
            if not header:
                columns.pop(role, None)
            elif index is not None and index not in columns.get(role, []):
                columns = {
                    other: kept
                    for other, indexes in columns.items()
                    if (kept := [i for i in indexes if i != index])
                } | {role: [index]}
        return columns

    def values(self, role: str) -> list[str]:
        """Each row's cell for a role of links."""
        indexes = self.columns("links").get(role)
        return self.cells_under(indexes[0]) if indexes else [""] * len(self.body)

    def cells_under(self, index: int) -> list[str]:
        return ["".join(row.cells[index : index + 1]) for row in self.body]

    def site_ends(self) -> list[int]:
        """The columns of the sites, if the devices in them were taken for the ends of links."""
        if self.kind != "links" or {"source", "target"} & self._chosen.keys():
            return []
        sites, devices = sites_and_devices(self.header_cells)
        return sites if devices == self._ends() else []

    def use_sites(self) -> None:
        sites = (self.headers[index] for index in self.site_ends())
        self._chosen = {**self._chosen, **dict(zip(("source", "target"), sites, strict=True))}

    def take_capacity_from_labels(self) -> None:
        """In a drawing, the speed is all that is written beside a line."""
        columns = self.columns("links")
        if "capacity" in columns or "capacity" in self._chosen:
            return
        for index, header in enumerate(self.headers):
            if _LABEL.fullmatch(header) and [index] not in columns.values():
                labels = set(self.cells_under(index)) - {""}
                if labels and all(map(is_rate_with_unit, labels)):
                    self._chosen = {**self._chosen, "capacity": header}
                    self.draft.warn("the labels of the edges were read as their capacities.")
                    return

    @property
    def is_per_end(self) -> bool:
        """Whether a row is what one router says of its own interface."""
        target = self.columns("interfaces").get("target")
        return not target or is_neighbour(self.headers[target[0]])

    def _ends(self) -> list[int]:
        columns = self.columns("links")
        return [columns[role][0] for role in ("source", "target") if role in columns]

    def _ends_head_rows_too(self) -> bool:
        """As in a matrix of nodes that are called Site A and Site B."""
        ends = {self.header_cells[index] for index in self._ends()}
        rows = self.body[: limits.MAX_NODES]
        corner = label_column(rows)
        labels = {cell for row in rows for cell in row.cells[corner : corner + 1]}
        return len(ends) == 2 and ends <= labels and find_matrix_header(self.table.rows) is not None

    def index_of(self, header: str) -> int | None:
        if header in self.headers:
            return self.headers.index(header)
        return next((i for i, own in enumerate(self.headers) if loose(own) == loose(header)), None)

    def check_complete(self, kind: str) -> None:
        if missing := missing_roles(kind, self.columns(kind)):
            lack = "" if any(self.header_cells) else "there is no header row; "
            raise InputError(
                f"{self.prefix}{lack}found no column for the {' and '.join(missing)} of {kind} "
                f"among {some_of(self.headers, 12)}. Set the columns, or the kind of table."
            )

    def preview(self) -> TablePreview:
        kind, width = self.kind or "links", len(self.headers)
        sample = tuple(
            tuple(tidy(cell)[:200] for cell in [*row.cells, *[""] * width][:width])
            for row in self.body[:_SAMPLE_ROWS]
        )
        mapping = {role: self.headers[indexes[0]] for role, indexes in self.columns(kind).items()}
        return TablePreview(self.key, kind, self.headers, sample, mapping)

    def _set_header(self, index: int, may_be_data: bool) -> None:
        rows = self.table.rows
        headless = may_be_data and self.kind != "matrix" and self._is_data(index)
        self.above, self.body = rows[:index], rows[index + (not headless) :]
        cells = [] if headless else rows[index].cells
        width = len(rows[index].cells)
        if headless or not self.table.separator:
            width = max(len(row.cells) for row in rows[index:])
        self.header_cells = [*cells, *[""] * (width - len(cells))]
        self._guessed: dict[str, Columns] = {}
        names = [tidy(cell) for cell in self.header_cells]
        unique = UniqueIds(names)
        self.headers = tuple(unique.take(name, f"column {i + 1}") for i, name in enumerate(names))

    def _is_data(self, index: int) -> bool:
        """A header holds no numbers, and does not come up again in the rows below."""
        cells = set(self.table.rows[index].cells) - {""}
        below = self.table.rows[index + 1 : index + 1000]
        return any(map(looks_numeric, cells)) or any(cells & set(row.cells) for row in below)

    def _is_not_traffic(self) -> bool:
        """Whether a matrix says of itself that it holds something else."""
        corner = self.header_cells[label_column(self.body)]
        said = " ".join([self.name, corner, *(" ".join(row.cells) for row in self.above)]).lower()
        return bool(_NOT_TRAFFIC.search(said)) and not re.search(KIND_IN_NAME["demands"], said)

    def _fitting_kinds(self) -> list[str]:
        columns = {kind: self.columns(kind) for kind in ("links", "demands", "srlgs", "nodes")}
        fitting = [kind for kind in columns if not missing_roles(kind, columns[kind])]
        name = self.name.lower()
        named = [kind for kind in fitting if re.search(KIND_IN_NAME[kind], name)]
        is_placed = "nodes" in fitting and _is_placed(columns["nodes"])
        if not is_placed and self._holds_interfaces():
            return ["links", "interfaces"] if "links" in fitting else ["interfaces"]
        if "links" not in fitting:
            # Half-recognised links must not pass for a list of nodes or of SRLGs.
            if {"source", "target", "capacity"} & columns["links"].keys():
                return ["nodes"] if is_placed else []
            has_details = {"ingress", "egress", "overload", "sid"} & columns["nodes"].keys()
            if "nodes" in fitting and (is_placed or has_details or named == ["nodes"]):
                return ["nodes"]
            width = sum(map(bool, self.header_cells))
            if "srlgs" in fitting and ("srlgs" in named or width <= 4):
                return ["srlgs"]
            return fitting if fitting == ["nodes"] and width == 1 else []
        # Ends and SRLGs alone may describe links, or only the groups of links listed elsewhere.
        own = columns["links"].keys()
        may_be_srlgs = "srlgs" in own and not own & {"capacity", "metric", "commit_rate"}
        fitting = [k for k in fitting if k != "nodes" and (k != "srlgs" or may_be_srlgs)]
        telling = telling_kinds(self.header_cells)
        here = {role for role, header in self._chosen.items() if self.index_of(header) is not None}
        if here & {"bandwidth", "capacity"} == {"bandwidth"} and "demands" in fitting:
            telling = telling or {"demands"}
        if len(named := [kind for kind in named if kind in fitting]) == 1:
            if not telling or named[0] in telling or named == ["srlgs"]:
                return named
        elif len(telling) == 1 and not may_be_srlgs:
            return list(telling)
        is_bare = fitting == ["links"] and not (telling or here or "capacity" in own)
        return ["links", "ignore"] if is_bare else fitting

    def _holds_interfaces(self) -> bool:
        """Whether the rows seem to add to links, which would then be listed elsewhere."""
        columns = self.columns("interfaces")
        roles = columns.keys()
        if missing_roles("interfaces", columns):
            return False
        if {"source", "target"} <= roles:
            if self.is_per_end:
                return "demands" not in telling_kinds(self.header_cells) or "reverse_load" in roles
            if roles & {"capacity", "metric", "commit_rate", "km"} or self.draft.verbatim:
                return False
            return "reverse_load" in roles or ("srlgs" in roles and bool(roles & {*LINK_DETAILS}))
        if "interface" in roles and roles & {"source", "address"}:
            return True
        figures = roles & {"capacity", "metric", "commit_rate", "km", "reservable", "reverse_load"}
        if "address" in roles:
            return bool(figures or "srlgs" in roles)
        # With no ends, `name, speed` may be anything: the id must be called that of a link.
        id_header = self.headers[columns["id"][0]] if "id" in roles else ""
        is_of_links = re.search(KIND_IN_NAME["links"], id_header.lower())
        return bool(figures and is_of_links) and len(columns) == len(self.headers)


def _is_placed(columns: Columns) -> bool:
    return bool({"lon", "lat", "x", "y"} & columns.keys())


def check_choices(layout: Layout, chosen: Mapping[str, str]) -> None:
    """Refuse a header that was chosen for this very table but is not in it."""
    for role, header in chosen.items():
        applies = role in TABLE_ROLES[layout.kind or "links"]
        if applies and header and layout.index_of(header) is None:
            raise InputError(
                f"{layout.prefix}there is no column {quoted(header)} for the {role}; "
                f"the columns are {some_of(layout.headers, 12)}"
            )
