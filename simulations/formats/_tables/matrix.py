"""Demands as a matrix: a row for each source and a column for each target."""

import re
from collections import Counter
from collections.abc import Iterable

from simulations.engine.errors import InputError
from simulations.engine.wording import counted

from .._draft import DraftDemand
from .._names import is_blank
from .._types import ReadOptions
from .._units import rate_unit
from .._wording import quoted, some_of
from .cells import Cells, unit_in
from .header import TRANSPOSED_CORNER, label_column
from .layout import Layout
from .stray_rows import TOTAL


def add_matrix(layout: Layout, options: ReadOptions) -> None:
    corner = label_column(layout.body)
    header = layout.header_cells
    cells = Cells(layout, options, range(corner + 1, len(header)))
    label = "".join(header[corner : corner + 1])
    title_unit = cells.skip_titles()
    unit = rate_unit(label) or unit_in(label) or title_unit
    targets = {index: cells.name(header[index]) for index in range(corner + 1, len(header))}
    sources = [cells.name(cells.of(row)[corner]) for row in layout.body]
    _check_distinct(targets.values(), layout, "columns")
    _check_distinct(sources, layout, "rows")
    if totals := {name for name in (*sources, *targets.values()) if TOTAL.fullmatch(name)}:
        cells.warn(f"skipped the sums under {quoted(min(totals))}.")
    remarks = {i for i, name in targets.items() if name not in sources and _is_text(layout, i)}
    if remarks:
        cells.warn(f"columns not used: {some_of([layout.headers[i] for i in sorted(remarks)])}.")
    is_transposed = bool(TRANSPOSED_CORNER.match(label))
    unknown: list[str] = []
    columns = [f"column {quoted(name)}" for name in layout.headers]
    for source, row in zip(sources, layout.body, strict=True):
        row_place = layout.place(row)
        for index, text in enumerate(row.cells[corner + 1 : len(header)], start=corner + 1):
            target = targets[index]
            if not text or source in totals or target in totals or index in remarks:
                continue
            if source == target and text.lower() == "x":
                continue
            rate = cells.rate(row, index, unit)
            if rate is None and source != target and any(map(str.isalpha, text)):
                unknown.append(row_place)
            if rate and rate.value:
                place = f"{row_place}, {columns[index]}"
                if not (source and target):
                    raise InputError(f"{place}: the row or the column names no node")
                ends = (target, source) if is_transposed else (source, target)
                layout.draft.add_demand(DraftDemand(place, *ends, rate.value, unit=rate.unit))
    if unknown:
        cells.warn(
            f"took {counted(len(unknown), 'cell')} such as n/a for 0 (first in {unknown[0]})."
        )
    start, end = ("column", "row") if is_transposed else ("row", "column")
    cells.warn(f"read as a matrix of demands, from the node of each {start} to that of each {end}.")


def _is_text(layout: Layout, column: int) -> bool:
    cells = [cell for row in layout.body for cell in row.cells[column : column + 1]]
    return not all(map(is_blank, cells)) and not any(re.search(r"\d", cell) for cell in cells)


def _check_distinct(names: Iterable[str], layout: Layout, lines: str) -> None:
    for name, count in Counter(filter(None, names)).most_common(1):
        if count > 1:
            raise InputError(f"{layout.prefix}the matrix has {count} {lines} for {quoted(name)}")
