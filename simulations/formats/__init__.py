"""Reading and writing network files. docs/formats.md describes each format.

A reader in `_readers` turns one file into a `Draft`, `_tables` fills in the drafts whose data is
in columns, and `_assembly` makes one `Network` of them all. Routers' dumps are read by `_routers`.
"""

from ._examples import Example, list_examples
from ._json import load_json
from ._readers.netprotect_json import network_from_dict
from ._reading import load_example, read_files, read_sources
from ._routers import ROUTER_COMMANDS as ROUTER_COMMANDS
from ._tables.roles import TABLE_KINDS, TABLE_ROLES
from ._types import MappingError, Reading, ReadOptions, Source, TablePreview
from ._units import RATE_UNITS
from ._writers import WRITABLE_SUFFIXES, blank_template, write_network

__all__ = [
    "RATE_UNITS",
    "TABLE_KINDS",
    "TABLE_ROLES",
    "WRITABLE_SUFFIXES",
    "Example",
    "MappingError",
    "ReadOptions",
    "Reading",
    "Source",
    "TablePreview",
    "blank_template",
    "list_examples",
    "load_example",
    "load_json",
    "network_from_dict",
    "read_files",
    "read_sources",
    "write_network",
]
