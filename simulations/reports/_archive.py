"""Every table and image in one zip file."""

import io
import re
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ._chart import chart_svg
from ._map import NetworkMap
from ._run import Run
from ._table import table_csv
from ._tables import all_tables
from ._typst import svg_to_png


def archive(run: Run) -> bytes:
    file = io.BytesIO()
    with ZipFile(file, "w") as zipped:
        for name, content in _files(run):
            entry = ZipInfo(name)
            entry.external_attr = 0o644 << 16
            if date := run.report.date:
                entry.date_time = (date.year, date.month, date.day, 0, 0, 0)
            zipped.writestr(entry, content, ZIP_DEFLATED)
    return file.getvalue()


def _files(run: Run) -> Iterator[tuple[str, bytes]]:
    taken: set[str] = set()
    for table in all_tables(run):
        name = stem = "-".join(re.findall(r"\w+", table.title.lower()))[:50] or "table"
        number = 1
        while name in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name)
        yield f"{name}.csv", table_csv(table)
    for name, svg in _images(run):
        yield f"{name}.svg", svg.encode()
        yield f"{name}.png", svg_to_png(svg)


def _images(run: Run) -> Iterator[tuple[str, str]]:
    network_map = NetworkMap(run)
    for strategy in run.planned:
        yield f"maps/{strategy}", network_map.svg(strategy)
    for metric in run.metrics:
        yield f"charts/{metric}", chart_svg(run, metric)
