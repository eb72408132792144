"""Reports on a run: PDF, workbook, CSV and images. Needs the engine, and no Django."""

from ._facts.command import (
    command_line,
    fix_command_line as fix_command_line,
    optimize_command_line,
)
from ._facts.report import AnyReport as AnyReport, FixReport, PlannerReport, PurchaseReport, Report
from ._facts.table import Table, table_csv
from ._render import (
    CONTENT_TYPES,
    IMAGE_SUFFIXES,
    REPORT_SUFFIXES,
    TABLE_NAMES,
    render,
    render_image,
    render_table,
)

__all__ = [
    "CONTENT_TYPES",
    "IMAGE_SUFFIXES",
    "REPORT_SUFFIXES",
    "TABLE_NAMES",
    "FixReport",
    "PlannerReport",
    "PurchaseReport",
    "Report",
    "Table",
    "command_line",
    "optimize_command_line",
    "render",
    "render_image",
    "render_table",
    "table_csv",
]
