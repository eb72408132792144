"""Reports on a run. Needs the engine, and no Django."""

from ._command import command_line
from ._table import Table, table_csv

__all__ = ["Table", "command_line", "table_csv"]
