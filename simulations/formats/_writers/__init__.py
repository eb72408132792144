"""The formats that can be written. To add one, write a module here and list it in `_WRITERS`."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from simulations.engine.errors import InputError
from simulations.engine.network import Network

from .._wording import quoted
from . import graphml, netprotect_json, templates, workbook

T = TypeVar("T")

_WRITERS: dict[str, Callable[[Network], bytes]] = {
    ".json": netprotect_json.write,
    ".graphml": graphml.write,
    ".xlsx": workbook.write,
}
_TEMPLATES = {".csv": templates.blank_csv, ".xlsx": templates.blank_workbook}
WRITABLE_SUFFIXES = tuple(_WRITERS)


def write_network(network: Network, suffix: str) -> bytes:
    """A file that reads back to an equal network."""
    return _for_suffix(_WRITERS, suffix)(network)


def blank_template(suffix: str) -> bytes:
    """Headers for the operator to type under: links as CSV, or every table as a workbook."""
    return _for_suffix(_TEMPLATES, suffix)()


def _for_suffix(choices: Mapping[str, T], suffix: str) -> T:
    if suffix.lower() not in choices:
        raise InputError(f"cannot write {quoted(suffix)} files; use {', '.join(choices)}")
    return choices[suffix.lower()]
