"""Chooses an output by its suffix or name."""

from collections.abc import Callable

from simulations.engine.errors import InputError
from simulations.engine.metrics import METRICS
from simulations.engine.settings import check_choice

from ._drawings.chart import chart_svg
from ._drawings.map import NetworkMap
from ._facts.report import AnyReport, FixReport, PlannerReport, PurchaseReport, Report
from ._facts.run import ComparisonFacts
from ._facts.table import table_csv
from ._kinds.comparison import comparison_contents
from ._sections.contents import Contents
from ._sections.tables import TABLES
from ._writers.archive import archive
from ._writers.pdf import pdf
from ._writers.typst import svg_to_png
from ._writers.workbook import workbook

_WRITERS: dict[str, Callable[[Contents], bytes]] = {
    ".pdf": pdf,
    ".xlsx": workbook,
    ".csv": lambda contents: table_csv(TABLES["summary"](contents)),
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


def render(report: AnyReport, suffix: str) -> bytes:
    """The report in the format of one of REPORT_SUFFIXES."""
    check_choice(suffix.lower(), REPORT_SUFFIXES, "report suffix")
    return _WRITERS[suffix.lower()](_contents(report))


def render_table(report: AnyReport, name: str) -> bytes:
    """One of TABLE_NAMES, as CSV."""
    check_choice(name, TABLE_NAMES, "table")
    return table_csv(TABLES[name](_contents(report)))


def render_image(report: AnyReport, name: str, suffix: str, strategy: str | None = None) -> bytes:
    """A chart, or the `map` of a strategy: by default, the one that ranks first.

    A comparison has a chart for each metric; the planner has `search`, and a fix the map `before`.
    """
    contents = _contents(report)
    run = contents.run
    check_choice(suffix.lower(), IMAGE_SUFFIXES, "image suffix")
    write = _IMAGE_WRITERS[suffix.lower()]
    if isinstance(run, ComparisonFacts) and name in METRICS:
        return write(chart_svg(run, name))
    check_choice(name, ("map", *contents.charts), "image")
    if name != "map":
        return write(contents.charts[name]())
    if not run.planned:
        raise InputError("map: the run has no plan to draw")
    strategy = strategy or run.planned[0]
    check_choice(strategy, run.planned, "strategy")
    return write(NetworkMap(run).svg(strategy))


def _contents(report: AnyReport) -> Contents:
    # The planning package loads the solver, so the kinds that need it are imported when asked for.
    match report:
        case Report():
            return comparison_contents(report)
        case PlannerReport():
            from ._kinds.planner import planner_contents

            return planner_contents(report)
        case PurchaseReport():
            from ._kinds.purchases import purchase_contents

            return purchase_contents(report)
        case FixReport():
            from ._kinds.fix import fix_contents

            return fix_contents(report)
