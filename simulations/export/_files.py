"""The files of an export, and their names."""

import io
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ._dialects import Dialect
from ._words import Names, plain

ROLLBACK_FOLDER = "rollback"
_LONGEST_STEM = 60


class RouterFile(NamedTuple):
    router: str
    name: str
    text: str
    rollback: str


@dataclass(frozen=True)
class Export:
    files: tuple[RouterFile, ...]
    notes: tuple[str, ...]
    """To be read before anything is applied."""

    def contents(self) -> Iterator[tuple[str, str]]:
        """Every file's path and text."""
        yield from ((file.name, file.text) for file in self.files)
        yield from ((f"{ROLLBACK_FOLDER}/{file.name}", file.rollback) for file in self.files)

    def to_dict(self) -> dict[str, Any]:
        return {"files": [file._asdict() for file in self.files], "notes": list(self.notes)}

    def to_zip(self) -> bytes:
        notes = "\n".join(textwrap.fill(note, 100) + "\n" for note in self.notes)
        archive = io.BytesIO()
        with ZipFile(archive, "w") as zipped:
            for name, text in [("notes.txt", notes), *self.contents()]:
                entry = ZipInfo(name)
                entry.external_attr = 0o644 << 16
                zipped.writestr(entry, text, ZIP_DEFLATED)
        return archive.getvalue()


def assemble(
    dialect: Dialect,
    subject: str,
    routers: Iterable[str],
    write: Callable[[str], tuple[Iterable[str], Iterable[str]]],
    notes: Sequence[str],
) -> Export:
    """`write` gives a router's lines, and those of its rollback."""
    notes = [*dialect.notes, *notes]
    stems, files = _stems(list(routers)), []
    for router, stem in stems.items():
        lines, undoing = write(router)
        title = f"{subject} for {router[:100]}, written by NetProtect."
        text = _joined(dialect, [title, *notes], lines)
        rollback = _joined(dialect, [f"Undoes: {title}", *dialect.notes], undoing)
        files.append(RouterFile(router, stem + dialect.suffix, text, rollback))
    renamed = [
        f"{file.router!r} in {file.name}"
        for file in files
        if stems[file.router] != file.router.replace(" ", "-")
    ]
    if renamed:
        notes.append(f"Not every name can be a file's: {', '.join(renamed)}.")
    return Export(tuple(files), tuple(notes))


def _stems(routers: Sequence[str]) -> Mapping[str, str]:
    wanted = {r: "-".join(re.findall(r"\w[\w.-]*", r)).strip(".") or "router" for r in routers}
    # A router whose name needs no change is the first to have it.
    names, in_turn = Names(_LONGEST_STEM), sorted(routers, key=lambda r: wanted[r] != r)
    given = {router: names.like(wanted[router]) for router in in_turn}
    return {router: given[router] for router in routers}


def _joined(dialect: Dialect, paragraphs: Sequence[str], lines: Iterable[str]) -> str:
    heading = [
        f"{dialect.comment} {line}"
        for paragraph in paragraphs
        if dialect.comment
        for line in textwrap.wrap(
            plain(paragraph), 76, subsequent_indent="  ", break_on_hyphens=False
        )
    ]
    return "\n".join([*heading, *lines, ""])
