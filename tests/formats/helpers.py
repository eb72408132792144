import io
from pathlib import Path

import pytest
from openpyxl import Workbook

from simulations.engine.errors import InputError
from simulations.formats import ReadOptions, Source, read_sources

SAMPLES = Path(__file__).parent / "samples"


def sample(name):
    return Source(name, (SAMPLES / name).read_bytes())


def misread(name, old="", new=""):
    data = (Path(__file__).parent / "misread" / name).read_bytes()
    assert old.encode() in data
    return Source(name, data.replace(old.encode(), new.encode()) if old else data)


def read(*files, base=None, **options):
    """Each file is a Source, or the content of a file called a.csv, b.csv and so on."""
    sources = [
        file
        if isinstance(file, Source)
        else Source(f"{'abcd'[index]}.csv", file.encode() if isinstance(file, str) else file)
        for index, file in enumerate(files)
    ]
    return read_sources(sources, ReadOptions(**options), base=base)


def refusal(*files, **options):
    with pytest.raises(InputError) as caught:
        read(*files, **options)
    return str(caught.value)


def warned(reading, text):
    return any(text in warning for warning in reading.warnings)


def capacities(reading):
    return [link.capacity for link in reading.network.links]


def node_ids(reading):
    return [node.id for node in reading.network.nodes]


def traffic(reading):
    return [(d.source, d.target, d.bandwidth) for d in reading.network.demands]


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    output = io.BytesIO()
    book.save(output)
    return Source("book.xlsx", output.getvalue())
