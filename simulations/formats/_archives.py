"""Unpacks `.zip` and `.gz` files, and keeps all files within the limits of size."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from zipfile import ZipFile

from simulations.engine import limits
from simulations.engine.errors import InputError
from simulations.engine.network import NETWORK_FORMAT

from ._json import check_size
from ._names import tidy
from ._types import Source
from ._wording import located, quoted, some_of

ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"

_MAX_FILES = 200
# Real sheets pack 10 to 30 times, and parts other than cells and their text are small.
_MAX_PACKING, _SMALL_PART_BYTES = 100, 10 * 2**20
_OF_THE_SYSTEM = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|~\$|Thumbs\.db$|desktop\.ini$)|/$")
_FOR_PEOPLE = re.compile(
    r"(^|/)(readme|licen[cs]e)[^/]*$|\.(md|pdf|png|jpe?g|gif|svg|docx?|pptx?|vsdx?)$", re.IGNORECASE
)
_OWN_MARK = re.compile(rf'"format": ?"{NETWORK_FORMAT}"|"graph_format">{NETWORK_FORMAT}<'.encode())


def unpacked(inputs: Iterable[Source | str], warn: Callable[[str], None]) -> Iterator[Source | str]:
    """The inputs, with the files of each archive in its place."""
    total, limit = 0, limits.MAX_UPLOAD_BYTES
    for item in inputs:
        if isinstance(item, str):
            yield item
            continue
        for source in _files_in(item, warn):
            # A million demands, as NetProtect writes them, are more than may be uploaded.
            own = limits.MAX_UNPACKED_BYTES if _OWN_MARK.search(source.data[:5000]) else 0
            with located(source.name):
                check_size(len(source.data), own or limits.MAX_UPLOAD_BYTES)
            total, limit = total + len(source.data), max(limit, own)
            check_size(total, limit, "the size of the files together")
            yield source


def _files_in(source: Source, warn: Callable[[str], None]) -> Iterator[Source]:
    if not source.data.startswith(ZIP):
        yield _without_gzip(source)
        return
    try:
        with ZipFile(io.BytesIO(source.data)) as archive:
            if is_workbook(archive):
                yield source
                return
            with located(source.name):
                names = _wanted(archive, lambda message: warn(f"{source.name}: {message}"))
            for name in names:
                with archive.open(name) as file:
                    data = file.read(archive.getinfo(name).file_size)
                yield _without_gzip(Source(f"{source.name}/{tidy(name)}", data))
    except InputError:
        raise
    except Exception as error:
        # Each method of compression has errors of its own.
        raise InputError(f"{source.name}: the archive is damaged: {quoted(error)}") from None


def _wanted(archive: ZipFile, warn: Callable[[str], None]) -> list[str]:
    entries = [entry for entry in archive.infolist() if not _OF_THE_SYSTEM.search(entry.filename)]
    names = sorted({entry.filename for entry in entries})
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError("this office document is no .xlsx, .xls or .ods workbook; save it as one")
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError("the archive has a password; unpack it first")
    check_size(sum(e.file_size for e in entries), limits.MAX_UNPACKED_BYTES, "its unpacked size")
    if notes := [name for name in names if _FOR_PEOPLE.search(name)]:
        warn(f"files not used: {some_of(notes, 10)}.")
    wanted = [name for name in names if not _FOR_PEOPLE.search(name)]
    limits.check_count(len(wanted), _MAX_FILES, "files")
    if not wanted:
        raise InputError("the archive holds no file that can be read")
    return wanted


def _without_gzip(source: Source) -> Source:
    if not source.data.startswith(_GZIP):
        return source
    try:
        with gzip.open(io.BytesIO(source.data)) as file:
            data = file.read(limits.MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{source.name}: the archive is damaged: {quoted(error)}") from None
    return Source(re.sub(r"\.gz$", "", source.name, flags=re.IGNORECASE), data)


def is_workbook(archive: ZipFile) -> bool:
    names = archive.namelist()
    if "mimetype" in names:
        with archive.open("mimetype") as part:
            return b"opendocument.spreadsheet" in part.read(200)
    return any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in names)


def check_parts(workbook: ZipFile, limit: int) -> None:
    entries = workbook.infolist()
    check_size(sum(entry.file_size for entry in entries), limit, "its unpacked size")
    for entry in entries:
        if entry.file_size > _SMALL_PART_BYTES and (
            entry.file_size > _MAX_PACKING * entry.compress_size
            or re.search(r"styles|workbook|Content_Types|\.rels|docProps", entry.filename)
        ):
            raise InputError(f"its part {quoted(entry.filename)} unpacks to more than a workbook's")
