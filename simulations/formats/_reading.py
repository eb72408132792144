"""From files to a `Reading`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from simulations.engine.errors import InputError
from simulations.engine.network import Network

from ._archives import unpacked
from ._assembly import assemble
from ._assembly.nodes import UnknownNodeError
from ._document import Document
from ._draft import Draft, draft_of
from ._examples import example_draft
from ._readers import marked_format, recognise
from ._routers import Dump, assemble_dumps, lay_over, read_dump
from ._tables import Tables
from ._types import MappingError, Reading, ReadOptions, Source
from ._wording import located

_EXAMPLE_PREFIX = "example:"


def read_sources(
    sources: Iterable[Source], options: ReadOptions | None = None, *, base: Network | None = None
) -> Reading:
    """One network from one or more files. With `base`, they add to it and update its links."""
    return _read(list(sources), options or ReadOptions(), base)


def read_files(
    names: Iterable[str | Path], options: ReadOptions | None = None, *, base: Network | None = None
) -> Reading:
    """One network from paths and names such as `example:cost239`."""
    inputs = [
        name if name.startswith(_EXAMPLE_PREFIX) else Source.from_path(name)
        for name in map(str, names)
    ]
    return _read(inputs, options or ReadOptions(), base)


def load_example(name: str) -> Reading:
    """One of the networks that `list_examples` names."""
    return read_files([_EXAMPLE_PREFIX + name])


def _read(inputs: Sequence[Source | str], options: ReadOptions, base: Network | None) -> Reading:
    if not inputs:
        raise InputError("no file was given")
    notes: list[str] = []
    inputs = list(unpacked(inputs, notes.append))
    files = [_draft(item, options) for item in inputs]
    formats = tuple(dict.fromkeys(name for names, _ in files for name in names))
    drafts = [content for _, content in files if isinstance(content, Draft)]
    stored = None if base is None else replace(draft_of(base), file="the stored network")
    databases = None
    if dumps := [content for _, content in files if isinstance(content, Dump)]:
        advertised, databases = assemble_dumps(dumps, options)
        if stored:
            stored = lay_over(advertised, stored)
        else:
            drafts.insert(0, advertised)
    tables = Tables(drafts, options, stored)
    try:
        tables.fill_drafts()
        network, warnings = assemble(drafts, options, stored)
    except InputError as error:
        if tables.previews:
            doubts = tables.doubts if isinstance(error, UnknownNodeError) else ""
            raise MappingError(f"{error}{doubts}", tables.previews) from None
        raise
    return Reading(network, (*notes, *warnings), formats, tables.previews, databases)


def _draft(item: Source | str, options: ReadOptions) -> tuple[list[str], Draft | Dump]:
    if isinstance(item, str):
        return ["Example"], replace(example_draft(item.removeprefix(_EXAMPLE_PREFIX)), file=item)
    document = Document(item, options)
    with located(item.name):
        content: Draft | Dump
        # A terminal's log can start like JSON or XML, and pass for a table.
        marked = marked_format(document)
        if not marked and (dump := read_dump(document)):
            names, content = dump.formats, dump
        else:
            file_format = marked or recognise(document)
            names, content = [file_format.name], file_format.read(document)
    content.file = item.name
    content.warnings[:0] = document.warnings
    return names, content
