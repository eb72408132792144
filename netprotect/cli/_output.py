"""How commands print and write."""

import argparse
import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from simulations.engine.errors import InputError
from simulations.engine.wording import ESTIMATES

if TYPE_CHECKING:
    from simulations.engine.failures.sweep import Progress

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """A name from a file must not be able to steer the terminal."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def say(text: str = "", *, gap: bool = False) -> None:
    print("\n" * gap + printable(text))


def say_wrapped(text: str) -> None:
    width, indent = min(shutil.get_terminal_size().columns, 100), "  " * text.startswith("- ")
    print(textwrap.fill(printable(text), width, subsequent_indent=indent, break_on_hyphens=False))


def warn(text: str) -> None:
    print(f"warning: {printable(text)}", file=sys.stderr)


def warn_of_estimates(estimated: bool) -> None:
    if estimated:
        warn(ESTIMATES)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def print_json(document: Mapping[str, object], *, estimated: bool = False) -> None:
    """`estimated` marks results that rest on deduced demands."""
    mark = {"estimated": True} if estimated else {}
    print(json.dumps({**document, **mark}, allow_nan=False))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], align: str) -> None:
    """`align` has `<` or `>` for the first columns; its last goes for the rest."""
    lines = [headers, *([printable(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    sides = align.ljust(len(widths), align[-1])
    for line in lines:
        cells = (
            f"{cell:{side}{width}}" for cell, side, width in zip(line, sides, widths, strict=True)
        )
        print("  ".join(cells).rstrip())


def listed(names: Sequence[str], most: int = 12) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more or "none"


@contextmanager
def progress_bar(unit: str) -> Iterator["Progress"]:
    """On standard error, and only if that is a terminal."""
    from tqdm import tqdm

    # Its monitor thread would not survive the fork of the workers.
    tqdm.monitor_interval = 0
    with tqdm(unit=f" {unit}", leave=False, disable=None) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show


def check_output(path: Path, suffixes: Collection[str] = (), inputs: Sequence[str] = ()) -> None:
    """Before the work, so that none is wasted."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    if path.exists() and any(Path(name).exists() and path.samefile(name) for name in inputs):
        raise InputError(f"{path}: this is one of the files being read; choose another name")


def write_output(path: Path, data: bytes) -> None:
    """Whole or not at all: a full disk leaves the old file as it was."""
    unfinished = path.with_name(f".netprotect-{os.getpid()}.part")
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
            return
        try:
            unfinished.write_bytes(data)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from error
