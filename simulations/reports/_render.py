"""Chooses an output by its suffix or name."""

from collections.abc import Callable

from simulations.engine.errors import InputError
from simulations.engine.metrics import METRICS
from simulations.engine.settings import check_choice

from ._archive import archive
from ._chart import chart_svg
from ._map import NetworkMap
from ._pdf import pdf
from ._report import Report
from ._run import Run
from ._table import table_csv
from ._tables import TABLES
from ._typst import svg_to_png
from ._workbook import workbook

_WRITERS: dict[str, Callable[[Run], bytes]] = {
    ".pdf": pdf,
    ".xlsx": workbook,
    ".csv": lambda run: table_csv(TABLES["summary"](run)),
    ".zip": archive,
}
_IMAGE_WRITERS: dict[str, Callable[[str], bytes]] = {".svg": str.encode, ".png": svg_to_png}

REPORT_SUFFIXES = tuple(_WRITERS)
IMAGE_SUFFIXES = tuple(_IMAGE_WRITERS)
TABLE_NAMES = tuple(TABLES)
CONTENT_TYPES = {
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".csv": "text/csv; charset=utf-8",
    ".zip": "application/zip",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}


def render(report: Report, suffix: str) -> bytes:
    """The report in the format of one of REPORT_SUFFIXES."""
    check_choice(suffix.lower(), REPORT_SUFFIXES, "report suffix")
    return _WRITERS[suffix.lower()](Run(report))


def render_table(report: Report, name: str) -> bytes:
    """One of TABLE_NAMES, as CSV."""
    check_choice(name, TABLE_NAMES, "table")
    return table_csv(TABLES[name](Run(report)))


def render_image(report: Report, name: str, suffix: str, strategy: str | None = None) -> bytes:
    """A metric's chart, or the `map` of a strategy: by default, the one that ranks first."""
    check_choice(name, ("map", *METRICS), "image")
    check_choice(suffix.lower(), IMAGE_SUFFIXES, "image suffix")
    write, run = _IMAGE_WRITERS[suffix.lower()], Run(report)
    if name != "map":
        return write(chart_svg(run, name))
    if not run.planned:
        raise InputError("map: the run has no plan to draw")
    strategy = strategy or run.planned[0]
    check_choice(strategy, run.planned, "strategy")
    return write(NetworkMap(run).svg(strategy))
