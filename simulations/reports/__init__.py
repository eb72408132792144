"""Reports on a run: PDF, workbook, CSV and images. Needs the engine, and no Django."""

from ._command import command_line, optimize_command_line
from ._render import (
    CONTENT_TYPES,
    IMAGE_SUFFIXES,
    REPORT_SUFFIXES,
    TABLE_NAMES,
    render,
    render_image,
    render_table,
)
from ._report import PlannerReport, Report
from ._table import Table, table_csv

__all__ = [
    "CONTENT_TYPES",
    "IMAGE_SUFFIXES",
    "REPORT_SUFFIXES",
    "TABLE_NAMES",
    "PlannerReport",
    "Report",
    "Table",
    "command_line",
    "optimize_command_line",
    "render",
    "render_image",
    "render_table",
    "table_csv",
]
