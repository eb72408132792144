"""Bytes to text, however the file was saved."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress

from simulations.engine.errors import InputError

from ._other_kinds import refuse_other_binary
from ._wording import quoted

# UTF-32 comes first because its mark begins like that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{0,100}encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Western words do not have four accents in a row. Shift JIS pairs a high byte with any other.
_OTHER_SCRIPT = re.compile("[\udca1-\udcff]{4}|(?:[\udc81-\udc90][^\x00-\x3f]){3}")
_STRAY_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)
}
_CODE_FENCE = re.compile(r"\A\s*```\w*(\n.*\n)```\s*\Z", re.DOTALL)
_SAMPLE_BYTES = 4096


def decode(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    """The file's text, with `\\n` for every line end. `encoding` is for what is not Unicode."""
    refuse_other_binary(data)
    text = _decode(data.removeprefix(codecs.BOM_UTF8), encoding, warn)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Fixed-width exports pad with NUL, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")
    if fenced := _CODE_FENCE.match(text):
        text = fenced[1]
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _decode(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    if wide := _wide_encoding(data):
        return _decode_as(data, wide)
    sample = data[:_SAMPLE_BYTES]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > 1 + len(sample) / 50:
        raise InputError("this is neither text nor a workbook")
    with suppress(UnicodeDecodeError):
        return data.decode()
    if encoding:
        return _decode_as(data, encoding)
    if declared := _XML_ENCODING.match(data):
        return _decode_as(data, declared[1].decode())
    return _guess_windows_1252(data, warn)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = (data[start:_SAMPLE_BYTES:2].count(0) for start in (0, 1))
    if max(even, odd) > len(data[:_SAMPLE_BYTES]) / 4 > 5 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start + 1:,} is not valid {encoding} text") from None
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a known text encoding") from None


def _guess_windows_1252(data: bytes, warn: Callable[[str], None]) -> str:
    text = data.decode(errors="surrogateescape")
    stray = len(text) - len(data.decode(errors="ignore"))
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    # UTF-8 with a few letters pasted in from elsewhere keeps its own letters.
    if stray > non_ascii - stray:
        text = data.decode("ascii", "surrogateescape")
    if other_script := _OTHER_SCRIPT.search(text):
        line = text.count("\n", 0, other_script.start()) + 1
        raise InputError(
            f"line {line} is neither Unicode nor Western European text. Save the file as UTF-8, "
            "or set the encoding, such as cp1251, gbk, cp932 or cp949."
        )
    first = next(_STRAY_BYTE.finditer(text)).start()
    text = text.translate(_STRAY_AS_WINDOWS_1252)
    line = text.count("\n", 0, first) + 1
    excerpt = text[max(first - 10, text.rfind("\n", 0, first) + 1) : first + 12].splitlines()[0]
    warn(
        f"line {line} is not UTF-8 and was read as Windows-1252: {quoted(excerpt)}. "
        "If that looks wrong, set the encoding."
    )
    return text
