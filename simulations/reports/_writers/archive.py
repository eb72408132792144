"""Every table and image in one zip file."""

import io
import re
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from .._drawings.map import NetworkMap
from .._facts.table import table_csv
from .._sections.contents import Contents
from .._sections.tables import all_tables
from .typst import svg_to_png


def archive(contents: Contents) -> bytes:
    file = io.BytesIO()
    with ZipFile(file, "w") as zipped:
        for name, content in _files(contents):
            entry = ZipInfo(name)
            entry.external_attr = 0o644 << 16
            if date := contents.run.report.date:
                entry.date_time = (date.year, date.month, date.day, 0, 0, 0)
            zipped.writestr(entry, content, ZIP_DEFLATED)
    return file.getvalue()


def _files(contents: Contents) -> Iterator[tuple[str, bytes]]:
    taken: set[str] = set()
    for table in all_tables(contents):
        name = stem = "-".join(re.findall(r"\w+", table.title.lower()))[:50] or "table"
        number = 1
        while name in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name)
        yield f"{name}.csv", table_csv(table)
    for name, svg in _images(contents):
        yield f"{name}.svg", svg.encode()
        yield f"{name}.png", svg_to_png(svg)


def _images(contents: Contents) -> Iterator[tuple[str, str]]:
    network_map = NetworkMap(contents.run)
    for strategy in contents.run.planned:
        yield f"maps/{strategy}", network_map.svg(strategy)
    for name, draw in contents.charts.items():
        yield f"charts/{name}", draw()
